#include <batten/io/write_csv.hpp>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/documents.hpp"

using namespace support;
using batten::CurveData;
using batten::Document;

TEST_CASE("CSV samples lie on the curve") {
  const auto rows = [](const Document& document, std::size_t samples, const std::string& header) {
    std::ostringstream out;
    batten::write_csv(out, document, samples);
    REQUIRE(out.str().starts_with(header));
    return numbers_in(out.str().substr(header.size()));
  };
  const CurveData curve = ring(3, true, 3);
  const std::vector<double> values = rows({.curves = {curve}, .tolerance = 0.1}, 0, "t,x,y,z\n");
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % 4 > 0)
      CHECK_THAT(values[i], WithinAbs(evaluate(curve, values[i - i % 4])[static_cast<int>(i % 4) - 1], 1e-9));
    if (i % 4 == 0 || i < 4) continue;
    const double middle = (values[i - i % 4] + values[i - i % 4 - 4]) / 2;
    CHECK_THAT((values[i] + values[i - 4]) / 2, WithinAbs(evaluate(curve, middle)[static_cast<int>(i % 4) - 1], 0.1));
  }
  // A straight line at uneven speed.
  const CurveData line{2, false, {0, 0, 0, 1, 1, 1}, Eigen::MatrixXd{{0, 0}, {1, 0}, {8, 0}}};
  const std::vector<double> even = rows({.curves = {line, line}}, 5, "curve,t,x,y\n");
  REQUIRE(even.size() == 40);
  for (std::size_t i = 0; i < 10; ++i) CHECK_THAT(even[4 * i + 2], WithinAbs(2.0 * static_cast<double>(i % 5), 1e-8));
}

TEST_CASE("CSV samples a function as the curve (x, y)") {
  std::ostringstream table;
  batten::write_csv(table, {.curves = {parabola()}}, 3);
  CHECK(table.str() == "t,x,y\n1,1,1\n2,2,4\n3,3,9\n");
}

TEST_CASE("CSV has a column for each of many coordinates") {
  const CurveData curve = ring(3, false, 7);
  std::ostringstream table;
  batten::write_csv(table, {.curves = {curve}}, 5);
  const std::string header = "t,x1,x2,x3,x4,x5,x6,x7\n";
  REQUIRE(table.str().starts_with(header));
  const std::vector<double> values = numbers_in(table.str().substr(header.size()));
  REQUIRE(values.size() == 40);
  for (std::size_t i = 0; i < 40; i += 8) {
    CHECK((Eigen::Map<const Eigen::VectorXd>(&values[i + 1], 7) - evaluate(curve, values[i])).norm() < 1e-9);
  }
}
