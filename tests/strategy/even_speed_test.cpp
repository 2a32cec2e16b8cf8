#include <batten/strategy/even_speed.hpp>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/misshape.hpp"

using namespace support;
using batten::Options;
using Eigen::Vector2d;

namespace {

template <int Degree = 3, class Point>
auto evenly(const std::vector<Point>& points, const Options& options) {
  auto result = batten::fit<Degree>(points, options, batten::EvenSpeed{});
  check_promise(points, options, result);
  CHECK(speed_ratio(result.curve) <= 1.1);
  return result;
}

/// An ellipse that is twelve times as long as it is wide, from tail to tail.
Points2 slender() {
  return trace(120, false, [](double s) {
    return Vector2d(std::cos(tau * (0.02 + 0.96 * s)), std::sin(tau * (0.02 + 0.96 * s)) / 12);
  });
}

}  // namespace

TEST_CASE("EvenSpeed obeys the laws of a strategy") { check_laws(fitter<2, 3>(batten::EvenSpeed{}), 2); }

TEST_CASE("The speed is even round a tight nose, with few control points") {
  CHECK(speed_ratio(checked_fit(slender(), {.tolerance = 1e-4}).curve) > 5);
  std::size_t even = 0;
  for (const Points2& points : {slender(), wave(), flower()}) {
    for (const double tolerance : {1e-2, 1e-3, 1e-4}) {
      const auto result = evenly(points, {.tolerance = tolerance});
      CHECK(result.report.notes.empty());
      even += result.curve.size();
    }
  }
  CHECK(even <= 370);
}

TEST_CASE("The speed is even with noise, corners, pins and conditions at the ends") {
  evenly(noisy_wave(2000, 0.02), {.tolerance = 0.03});
  evenly(flower(), {.tolerance = 1e-3, .closed = true, .constraints = {.fair = true}});
  evenly(flower(15), {.tolerance = 0, .closed = true});
  evenly(helix(), {.tolerance = 1e-3});
  evenly<1>(wave(), {.tolerance = 0.02});
  evenly<2>(wave(), {.tolerance = 0.01, .constraints = {.free_ends = true}});
  const Points2 roof = trace(101, false, [](double s) { return Vector2d(s, -std::abs(s - 0.3) + s * s / 3); });
  CHECK(evenly(roof, {.tolerance = 1e-3, .constraints = {.corner_angle = 30}}).curve.size() <= 8);
  const batten::Constraints ends{.start_tangent = {1, 1}, .through = {70}, .start_curvature = -0.1};
  CHECK_THAT(batten::curvature(evenly(wave(), {.tolerance = 0.01, .constraints = ends}).curve, 0),
             WithinAbs(-0.1, 1e-9));
}

TEST_CASE("Corners between bent sides cost an even curve few control points") {
  for (const int lobes : {3, 5, 7}) {
    const Points2 clover = trace(1500, true, [&](double s) {
      const double radius = 1 + 0.6 * std::abs(std::sin(lobes * tau * s / 2)) + 0.2 * std::cos(tau * s);
      return Vector2d(radius * std::cos(tau * s), radius * std::sin(tau * s));
    });
    for (const double tolerance : {0.03, 0.01, 0.003}) {
      CAPTURE(lobes, tolerance);
      const auto result = evenly(clover, {.tolerance = tolerance, .closed = true, .constraints = {.corner_angle = 30}});
      CHECK(std::ssize(result.curve.control_points()) <= 20 * lobes);
    }
  }
}

TEST_CASE("A path that turns straight back can be even only with a corner") {
  const auto result = evenly(Points2{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {2, 0}, {1, 0}}, {.tolerance = 0.01});
  CHECK(has_note(result.report, "polyline"));
}
