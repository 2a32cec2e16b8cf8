#include <batten/io/write_picture.hpp>
#include <batten/io/write_svg.hpp>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/documents.hpp"

using namespace support;
using batten::CurveData;
using batten::Document;

namespace {

/// What follows `lead`, up to the character `end`.
std::string after(const std::string& whole, const std::string& lead, char end = '"') {
  const std::size_t from = whole.find(lead);
  REQUIRE(from != std::string::npos);
  return whole.substr(from + lead.size(), whole.find(end, from + lead.size()) - from - lead.size());
}

}  // namespace

TEST_CASE("a plain SVG path is the curve") {
  const int degree = GENERATE(1, 2, 3);
  const bool closed = GENERATE(false, true);
  const CurveData curve = ring(degree, closed);
  const std::string data = after(written(batten::write_svg, {.curves = {curve}}), " d=\"");
  CHECK(data.ends_with('Z') == closed);
  const auto spans = std::count(data.begin(), data.end(), " LQC"[degree]);
  REQUIRE(spans == curve.control_points.rows() - degree);
  const std::vector<double> values = numbers_in(data);
  for (int span = 0; span < spans; ++span) {
    CurveData piece = ring(degree, false, 2, degree + 1);
    for (int i = 0; i < 2 * degree + 2; ++i) piece.control_points(i / 2, i % 2) = values.begin()[2 * span * degree + i];
    const double t = (span + 0.3) / static_cast<double>(spans);
    CHECK_THAT(evaluate(piece, 0.3)[0], WithinAbs(evaluate(curve, t)[0], 1e-7));
    CHECK_THAT(evaluate(piece, 0.3)[1], WithinAbs(-evaluate(curve, t)[1], 1e-7));
  }
}

TEST_CASE("sections get the same commands, although a piece of one is straight") {
  CurveData straight = ring(3, false, 2, 4);
  straight.control_points << 0, 0, 1, 0, 2, 0, 3, 0;
  const auto cubics = [](const Document& document) {
    return std::ranges::count(written(batten::write_svg, document), 'C');
  };
  CHECK(cubics({.curves = {straight, straight}}) == 0);
  CHECK(cubics({.curves = {straight, ring(3, false, 2, 4)}}) == 2);
}

TEST_CASE("SVG keeps its numbers moderate, whatever the data's units and place") {
  for (const auto& [radius, centre] :
       {std::pair{1e-12, 0.0}, {1e12, 0.0}, {20.0, 5.4e6}, {1e-200, 0.0}, {1e200, 0.0}}) {
    const Document document{.curves = {ring(5, true, 2, 8, radius, centre)}};
    for (const auto write : {batten::write_svg, batten::write_picture}) {
      const std::string svg = written(write, document);
      const std::vector<double> box = numbers_in(after(svg, "viewBox=\""));
      const std::vector<double> values =
          numbers_in(after(svg.substr(svg.find(write == batten::write_svg ? "<path" : "\"curve\"")), " d=\""));
      CHECK((box[2] >= 10 && box[2] <= 11000 && std::abs(box[0]) < 1e5));
      REQUIRE(values.size() >= 50);
      for (std::size_t i = 0; i < values.size(); ++i) {
        CHECK_THAT(values[i], WithinAbs(box[i % 2] + box[2 + i % 2] / 2, 0.6 * box[2 + i % 2]));
      }
    }
  }
}

TEST_CASE("the picture marks the worst point, plots the errors and escapes its text") {
  Document document{.title = "<a>&\x01\xFF",
                    .curves = {ring(1, false, 2, 2)},
                    .report = {.points = 3, .max_error = 8, .worst_point = 1}};
  document.sources.push_back({Eigen::MatrixXd{{100, 0}, {0, 8}, {-100, 2}}, {0, 0.5, 1}});
  const std::string svg = written(batten::write_picture, document);
  CHECK(after(svg, "<title>", '<') == "&#60;a&#62;&#38; \xC3\xBF");
  CHECK_THAT(svg, mentions("cx=\"440\""));
  const std::vector<double> bars = numbers_in(after(svg.substr(svg.find("\"errors\"")), " d=\""));
  REQUIRE(bars.size() == 12);
  CHECK(bars[1] == bars[3]);
  CHECK_THAT((bars[5] - bars[7]) / (bars[9] - bars[11]), WithinRel(4, 1e-3));
}

TEST_CASE("the picture shows the notes, and marks their points through all the sources") {
  Document document{.sources = {{Eigen::MatrixXd{{100, 0}, {-100, 0}}}, {Eigen::MatrixXd{{0, 8}}}}};
  CHECK_THAT(written(batten::write_picture, document), !mentions("note"));
  document.report = {.notes = std::vector<std::string>(11, "a <fold>"), .noted_points = {2, 99}};
  const std::string svg = written(batten::write_picture, document);
  CHECK_THAT(svg, mentions("note: a &#60;fold&#62;") && mentions("and 3 more notes") && mentions(">noted point<"));
  const std::vector<double> mark = numbers_in(after(svg.substr(svg.find("\"noted\"")), " d=\""));
  const std::vector<double> dot = numbers_in(after(svg.substr(svg.find("\"points\"")), "M440,", 'h'));
  REQUIRE(mark.size() == 8);
  CHECK_THAT((mark[0] + mark[4]) / 2, WithinAbs(440, 0.1));
  CHECK_THAT((mark[1] + mark[5]) / 2, WithinAbs(dot.at(0), 0.1));
}

TEST_CASE("the picture shows the noise and the outliers") {
  Document document{.curves = {ring(3, true)}, .report = {.points = 2, .noise = 0.25, .outliers = {1}}};
  document.sources.push_back({Eigen::MatrixXd{{90, 0}, {1e9, 0}, {0, 90}}, {0, 0.1, 0.25}});
  const std::string picture = written(batten::write_picture, document);
  CHECK_THAT(picture, mentions("1 outlier, noise 0.25"));
  CHECK_THAT(picture, mentions(R"(class="outlier")"));
  document.report.outliers.clear();
  CHECK_THAT(written(batten::write_picture, document), !mentions(R"(class="outlier")"));
}

TEST_CASE("the picture of many points is small") {
  const Document many{.curves = {ring(3, true, 3)}, .sources = {{ring(1, false, 3, 50'000).control_points}}};
  CHECK(written(batten::write_picture, many).size() < 100'000);
}
