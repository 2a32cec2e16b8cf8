#include <batten/fit.hpp>
#include <batten/strategy/convex.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/laws.hpp"

using batten::Convex;
using namespace support;

namespace {

using Xy = Eigen::Vector2d;

/// A square with round corners and nearly flat sides, on which a free fit ripples.
Points2 squircle(int count) {
  const auto flattened = [](double value) { return std::copysign(std::pow(std::abs(value), 0.25), value); };
  return trace(count, true, [&](double s) {
    return Xy(1.5 * flattened(std::cos(tau * s + 0.01)), flattened(std::sin(tau * s + 0.01)));
  });
}

/// The sharpest turn to the right between the chords of dense samples, in radians.
double right_turn(const batten::CurveData& curve) {
  const Cloud points = sample(curve, 40);
  double sharpest = 0;
  for (Eigen::Index i = 2; i < points.rows(); ++i) {
    const Xy in = (points.row(i - 1) - points.row(i - 2)).normalized();
    const Xy out = (points.row(i) - points.row(i - 1)).normalized();
    sharpest = std::max(sharpest, in.y() * out.x() - in.x() * out.y());
  }
  return sharpest;
}

}  // namespace

TEST_CASE("a convex fit has no inflection where a free one has, for few more control points") {
  for (const bool closed : {true, false}) {
    Points2 points = Noise(2e-4).on(squircle(600));
    if (!closed) points.resize(400);
    const batten::Options options{.tolerance = 2e-3, .closed = closed};
    const auto free = batten::fit(points, options);
    const auto result = batten::fit(points, options, Convex{});
    check_promise(points, options, result);
    CHECK(right_turn(free.curve) > 1e-6);
    CHECK(right_turn(result.curve) < 1e-9);
    CHECK(2 * result.curve.size() <= 3 * free.curve.size());
  }
}

TEST_CASE("a convex fit turns the way that its points do, in each degree") {
  Points2 points = squircle(300);
  std::ranges::reverse(points);
  const batten::Options options{.tolerance = 1e-3, .closed = true};
  const auto check = [&](const auto& result) {
    check_promise(points, options, result);
    batten::CurveData mirrored = result.curve;
    mirrored.control_points.col(0) *= -1;
    CHECK(right_turn(mirrored) < 1e-9);
  };
  check(batten::fit<1>(points, options, Convex{}));
  check(batten::fit<2>(points, options, Convex{}));
  check(batten::fit<5>(points, options, Convex{}));
}

TEST_CASE("a polygon that goes back and forth by left turns does not pass for convex") {
  const batten::detail::Spline<2> zigzag{3, false, {0, 0, 0, 0, 1, 1, 1, 1}, {{0, 0}, {2, 0}, {1.9, 1e-6}, {3, -2e-5}}};
  CHECK(right_turn(to_data(zigzag)) > 1e-9);
  CHECK(least_height(zigzag, 0, 1) < 0);
}

TEST_CASE("a dent deeper than the tolerance allows is named, and the curve is still convex") {
  const Points2 points = trace(200, true, [](double s) {
    const double radius = 1 - 0.2 * std::exp(-400 * (s - 0.5) * (s - 0.5));
    return Xy(radius * std::cos(tau * s), radius * std::sin(tau * s));
  });
  const auto result = batten::fit(points, {.tolerance = 0.01, .closed = true}, Convex{});
  CHECK(result.report.status == batten::Status::not_reached);
  CHECK(result.report.cause.code == batten::Remark::Code::form_missed);
  CHECK_THAT(result.report.message, mentions("point 100"));
  CHECK(right_turn(result.curve) < 1e-9);
  CHECK(batten::fit(points, {.tolerance = 0.1, .closed = true}, Convex{}).ok());
}
