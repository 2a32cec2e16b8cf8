// The count of a short curve under small changes of its input.

#include <batten/fit.hpp>
#include <random>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/shapes.hpp"

namespace {

/// A convex outline with nearly flat sides, on which pruning has many local minima.
support::Points2 flat_oval(double power) {
  return support::trace(400, true, [=](double s) {
    const Eigen::Vector2d ray(std::cos(support::tau * s), std::sin(support::tau * s));
    const double radius = std::pow(ray.array().abs().pow(power).sum(), -1 / power);
    return Eigen::Vector2d(1.4 * radius * ray.x(), radius * ray.y());
  });
}

}  // namespace

TEST_CASE("A slightly looser tolerance seldom costs a control point, and never many") {
  int rises = 0;
  for (const double power : {2.7, 3.3, 4.1, 4.6, 5.2, 5.9}) {
    const support::Points2 points = flat_oval(power);
    double least = 1e9;
    double before = 1e9;
    for (int step = 0; step < 10; ++step) {
      const double tolerance = 1e-4 * std::pow(1.03, step);
      const auto result = batten::fit(points, {.tolerance = tolerance, .closed = true});
      const auto count = static_cast<double>(result.curve.size());
      CAPTURE(power, step);
      CHECK(result.ok());
      CHECK(count <= 1.15 * least + 1);
      rises += count > before ? 1 : 0;
      least = std::min(least, count);
      before = count;
    }
  }
  CHECK(rises <= 4);
}

TEST_CASE("A short loop has the same count from any first point, and its domain starts at that point's span") {
  // At the middle tolerance, the legs are about as long as the second start needs.
  const double tolerance = GENERATE(1e-2, 8e-4, 1e-4);
  support::Points2 points = flat_oval(GENERATE(4.6, 5.9));
  const batten::Options options{.tolerance = tolerance, .closed = true};
  const std::size_t count = support::checked_fit<3>(points, options).curve.size();
  for (int start = 0; start < 6; ++start) {
    std::rotate(points.begin(), points.begin() + 61, points.end());
    const auto result = support::checked_fit<3>(points, options);
    CHECK(result.curve.size() == count);
    CHECK(std::abs(result.parameters.front()) <= result.curve.knots()[4] + 1e-3);
  }
}

TEST_CASE("A short open curve is the same in both directions") {
  support::Points2 points = flat_oval(3.3);
  points.resize(230);
  const batten::Options options{.tolerance = 1e-4};
  const auto forwards = support::checked_fit<3>(points, options).curve;
  std::reverse(points.begin(), points.end());
  const auto backwards = support::checked_fit<3>(points, options).curve;
  for (const double t : {0.0, 0.2, 0.45, 0.9}) CHECK((forwards(t) - backwards(1 - t)).norm() < 1e-12);
}

TEST_CASE("Noise just within a fine tolerance costs few control points, wherever that tolerance lies") {
  std::mt19937 random(3);
  for (const double tolerance : {1e-4, 1.1e-4, 1.2e-4, 1.3e-4, 1.4e-4}) {
    support::Points2 points = flat_oval(2);
    const batten::Options options{.tolerance = tolerance, .closed = true};
    const std::size_t clean = batten::fit(points, options).curve.size();
    for (Eigen::Vector2d& point : points) point += point.normalized() * (random() % 2 == 0 ? 0.7 : -0.7) * tolerance;
    CAPTURE(tolerance);
    CHECK(support::checked_fit<3>(points, options).curve.size() <= 3 * clean);
  }
}
