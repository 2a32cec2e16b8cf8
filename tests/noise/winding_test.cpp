#include <batten/fit_unordered.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::Noisy;
using batten::Norm;
using batten::Status;
using batten::Unordered;
using Eigen::Vector2d;
using Eigen::Vector3d;
using namespace support;

namespace {

double length_of(const Cloud& line) {
  return (line.bottomRows(line.rows() - 1) - line.topRows(line.rows() - 1)).rowwise().norm().sum();
}

/// Its turns are half a unit apart, and its points evenly spaced.
Points2 spiral(int count, double turns) {
  const double first = 0.4 * 0.4;
  const double last = std::pow(0.4 + turns / 2, 2);
  return trace(count, false, [&](double s) -> Vector2d {
    const double radius = std::sqrt(first + s * (last - first));
    return radius * Vector2d(std::cos(2 * tau * radius), std::sin(2 * tau * radius));
  });
}

template <class Vector>
void check_found(const std::vector<Vector>& truth, double deviation, bool closed = false, unsigned seed = 7) {
  const auto result = batten::fit(Noisy{Unordered{Noise(deviation, seed).on(truth)}}, {.closed = closed});
  INFO(result.report.message);
  REQUIRE(result.ok());
  CHECK_THAT(result.report.noise, WithinRel(deviation, 0.2));
  CHECK_THAT(length_of(sample(result.curve, 32)), WithinRel(length_of(to_cloud(truth)), 0.05));
  CHECK(result.report.notes.empty());
}

}  // namespace

TEST_CASE("without a tolerance, the curve follows every turn of a spiral") {
  const int count = GENERATE(300, 1500);
  const double turns = GENERATE(1.3, 2.0, 3.0);
  const double deviation = GENERATE(0.005, 0.03);
  const unsigned seed = GENERATE(1U, 2U);
  CAPTURE(count, turns, deviation, seed);
  check_found(spiral(count, turns), deviation, false, seed);
}

TEST_CASE("a sparse row beside a dense one is not taken for its noise") {
  const int sparse = GENERATE(60, 100, 150);
  const Points2 hairpin =
      joined(joined(segment(900, {1, 0}, {0, 0}), segment(12, {0, 0}, {0, 0.1})), segment(sparse, {0, 0.1}, {1, 0.1}));
  CAPTURE(sparse);
  check_found(hairpin, 0.003);
}

TEST_CASE("turns that are eight deviations apart are told apart") {
  check_found(spiral(4000, 3), 0.0625);
  check_found(
      trace(1500, false, [](double s) { return Vector3d(std::cos(3 * tau * s), std::sin(3 * tau * s), 1.2 * s); }),
      0.05);
  const Points3 coil = trace(1500, true, [](double s) {
    const double radius = 1 + 0.25 * std::cos(10 * tau * s);
    return Vector3d(radius * std::cos(tau * s), radius * std::sin(tau * s), 0.25 * std::sin(10 * tau * s));
  });
  check_found(coil, 0.05, true);
}

TEST_CASE("turns that are too close to follow are not called one row of noise") {
  const Points2 hairpin =
      joined(joined(segment(3000, {4, 0}, {0, 0}), segment(75, {0, 0}, {0, 0.1})), segment(3000, {0, 0.1}, {4, 0.1}));
  const auto result = batten::fit(Noisy{Unordered{Noise(0.018).on(hairpin)}});
  CHECK(result.report.status == Status::not_one_curve);
  CHECK_THAT(result.report.message, mentions("several rows"));
}

TEST_CASE("a clump that may be left out is not a second row") {
  namespace detail = batten::detail;
  const auto plain = [](const Points2& points) {
    std::vector<detail::Vec<2>> copy;
    for (const Vector2d& point : points) copy.push_back({point.x(), point.y()});
    return copy;
  };
  const detail::order::Line<2> middle{plain(circle(24, 1)), true};
  const auto cloud = plain(Noise(0.01).on(joined(circle(1000, 1), Points2(20, Vector2d(2, 0)))));
  CHECK(detail::order::straddles(middle, cloud, 0));
  CHECK_FALSE(detail::order::straddles(middle, cloud, 0.05));
}

TEST_CASE("under a mean, a few far strays leave a cloud one curve") {
  const Points2 strays = GENERATE(Points2{{4, 1}}, Points2{{3, 2}, {-2, 3}, {0, -40}}, circle(6, 0.02, {3, 2}));
  const double deviation = GENERATE(0.0, 0.02);
  CAPTURE(strays.size(), deviation);
  const Points2 cloud = shuffled(joined(Noise(deviation).on(circle(400, 1)), strays));
  double mean = 0;
  for (const Vector2d& point : cloud) mean += std::abs(point.norm() - 1) / static_cast<double>(cloud.size());

  const auto result = batten::fit(Unordered{cloud}, {.tolerance = 1.2 * mean, .closed = true, .norm = Norm::mean});
  INFO(result.report.message);
  REQUIRE(result.ok());
  const std::vector<double> off = distances(result.curve, to_cloud(cloud));
  CHECK(std::accumulate(off.begin(), off.end(), 0.0) <= 1.2 * mean * static_cast<double>(cloud.size()));
  CHECK(departure(result.curve, circle(2000, 1)) < 0.15);

  const auto strict = batten::fit(Unordered{cloud}, {.tolerance = 0.1 * mean, .closed = true, .norm = Norm::mean});
  CHECK(strict.report.status == Status::not_reached);
  CHECK_THAT(strict.report.message, mentions("Noisy::outliers") || mentions("too thick"));
  CHECK(departure(strict.curve, circle(2000, 1)) < 0.15);
}
