#include <batten/fit.hpp>
#include <batten/strategy/dominant_points.hpp>
#include <random>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/misshape.hpp"
#include "support/shapes.hpp"

using batten::Effort;
using batten::Fewest;
using batten::Norm;
using batten::Options;
using Eigen::Vector2d;
using support::Points2;
using Curve = batten::BSpline<double, 2>;

namespace {

template <int Degree = 3>
auto checked_curve(const Points2& points, const Options& options) {
  return support::checked_fit<Degree>(points, options).curve;
}

/// The most equal knots inside the domain.
std::size_t highest_multiplicity(const batten::CurveData& curve) {
  const auto p = static_cast<std::ptrdiff_t>(curve.degree) + (curve.closed ? 0 : 1);
  const std::vector<double> inner(curve.knots.begin() + p, curve.knots.end() - p);
  std::ptrdiff_t highest = 0;
  for (const double knot : inner) highest = std::max(highest, std::ranges::count(inner, knot));
  return static_cast<std::size_t>(highest);
}

Points2 ellipse(int count) {
  return support::trace(count, true,
                        [](double s) { return Vector2d(2 * std::cos(support::tau * s), std::sin(support::tau * s)); });
}

/// A flower traced in pixels.
Points2 pixels() {
  Points2 points = support::flower(400);
  for (Vector2d& point : points) point = (40 * point).array().round();
  return points;
}

std::size_t douglas_peucker_sides(const Points2& points, std::size_t first, std::size_t last, double tolerance) {
  std::size_t farthest = first;
  double largest = tolerance;
  for (std::size_t i = first + 1; i < last; ++i) {
    const double distance = support::distance_to_segment(points[i], points[first], points[last]);
    if (distance > largest) std::tie(farthest, largest) = std::pair(i, distance);
  }
  if (farthest == first) return 1;
  return douglas_peucker_sides(points, first, farthest, tolerance) +
         douglas_peucker_sides(points, farthest, last, tolerance);
}

}  // namespace

TEST_CASE("On smooth data the count grows as the sixth root of the accuracy, with simple knots") {
  const Norm norm = GENERATE(Norm::max, Norm::rms);
  const Points2 points = ellipse(800);
  const Curve coarse = checked_curve(points, {.tolerance = 1e-4, .closed = true, .norm = norm});
  const Curve fine = checked_curve(points, {.tolerance = 1e-7, .closed = true, .norm = norm});
  // A thousand times the accuracy takes 3.2 times the control points at order six, and 5.6 at order four.
  CHECK(10 * fine.size() < 42 * coarse.size());
  CHECK(highest_multiplicity(fine) == 1);
}

TEST_CASE("Samples of one polynomial give one polynomial") {
  const auto cubic = Curve::clamped({{0, 0}, {0.3, 1}, {2, 1.5}, {2.5, -1}});
  CHECK(checked_curve(support::trace(300, false, cubic), {.tolerance = 1e-7}).size() == 4);
  const auto parabola = batten::BSpline<double, 2, 2>::clamped({{0, 0}, {0.4, 2}, {3, 0}});
  CHECK(checked_curve<2>(support::trace(300, false, parabola), {.tolerance = 1e-7}).size() == 3);
  // At even speed, so few points need nearly a control point each.
  const int count = GENERATE(40, 70, 100);
  CHECK(checked_curve<2>(support::trace(count, false, parabola), {.tolerance = 1e-6}).size() == 3);
  CHECK(checked_curve(support::trace(count, false, cubic), {.tolerance = 1e-8}).size() == 4);
}

TEST_CASE("Order six serves between corners, and with tangents and exact points") {
  const Points2 points = support::trace(601, false, [](double s) {
    return Vector2d(s + 0.1 * std::sin(6 * s), std::abs(std::sin(support::tau * s)) / 3);
  });
  Options options{.tolerance = 1e-7, .constraints = {.through = {100}, .corners = {300}}};
  options.constraints.start_tangent = {1.6, support::tau / 3};
  const Curve curve = checked_curve(points, options);
  options.effort = Effort::fast;
  CHECK(2 * curve.size() < checked_curve(points, options).size());
  CHECK(highest_multiplicity(curve) == 3);
}

TEST_CASE("Best effort never has more control points, and mostly fewer") {
  const Norm norm = GENERATE(Norm::max, Norm::rms);
  std::size_t saved = 0;
  for (const double scale : {0.8, 0.9, 1.0, 1.1, 1.2}) {
    for (const auto& [points, tolerance] : {std::pair(pixels(), 0.6), std::pair(support::flower(), 1e-3)}) {
      Options options{
          .tolerance = scale * (norm == Norm::max ? tolerance : tolerance / 2), .closed = true, .norm = norm};
      const std::size_t normal = batten::fit(points, options).curve.size();
      options.effort = Effort::best;
      const std::size_t best = checked_curve(points, options).size();
      REQUIRE(best <= normal);
      saved += normal - best;
    }
  }
  INFO("norm " << static_cast<int>(norm));
  CHECK(saved >= 3);
}

TEST_CASE("A fine fit at best effort is valid wherever it is stopped") {
  const Points2 points = ellipse(200);
  Options options{.tolerance = 1e-5, .closed = true, .effort = Effort::best};
  for (std::size_t last = 0, seen = 0; last <= seen; last += 3) {
    options.observer = [&](const batten::Iteration& iteration) { return (seen = iteration.index + 3) < last + 3; };
    const auto result = batten::fit(points, options);
    CHECK(result.report.promise_kept);
    CHECK(support::breach(support::to_cloud(points), options, support::outcome(result)).empty());
    CHECK(highest_multiplicity(result.curve) == 1);
    if (result.ok()) break;
  }
}

TEST_CASE("Fewest segments gives fewer Béziers, which share their tangents") {
  const bool closed = GENERATE(false, true);
  const Points2 points = closed ? support::flower(500) : support::wave(500);
  Options options{.tolerance = 1e-5, .closed = closed};
  const std::size_t smooth = batten::fit(points, options).curve.bezier_pieces().size();
  options.fewest = Fewest::segments;
  const auto pieces = checked_curve(points, options).bezier_pieces();
  CHECK(3 * pieces.size() < 2 * smooth);
  for (std::size_t k = closed ? 0 : 1; k < pieces.size(); ++k) {
    const auto& in = pieces[(k + pieces.size() - 1) % pieces.size()].control_points;
    const auto& out = pieces[k].control_points;
    CHECK(((in[3] - in[2]).normalized() - (out[1] - out[0]).normalized()).norm() < 1e-9);
  }
}

TEST_CASE("With fewest segments a side between corners is one straight segment") {
  const Points2 points = support::trace(200, true, [](double s) {
    return s < 0.5 ? Vector2d(std::sin(support::tau * s), std::cos(support::tau * s)) : Vector2d(0, 4 * s - 3);
  });
  const Options options{
      .tolerance = 1e-3, .closed = true, .constraints = {.corner_angle = 45}, .fewest = Fewest::segments};
  // A cubic follows a quarter of a circle to 3e-4, and half of one only to 0.01.
  const auto pieces = checked_curve(points, options).bezier_pieces();
  CHECK(pieces.size() == 3);
  const auto stem = std::ranges::min_element(pieces, {}, [](const auto& piece) { return piece(0.5).x(); });
  CHECK(support::distance_to_segment((*stem)(0.3), (*stem)(0), (*stem)(1)) < 1e-14);
  CHECK(checked_curve<2>(points, options).bezier_pieces().size() <= 7);
}

TEST_CASE("Fewest segments is refused where it would be ignored") {
  const Options options{.tolerance = 0.01, .fewest = Fewest::segments};
  CHECK_THROWS_WITH(batten::fit(support::wave(), options, batten::DominantPoints{}), mentions("fewest segments"));
  CHECK_THROWS_WITH(batten::fit(support::wave(), {.constraints = {.control_points = 9}, .fewest = Fewest::segments}),
                    mentions("control_points"));
}

TEST_CASE("A count that the tolerance alone reaches is enough") {
  for (const auto& [points, tolerance] : {std::pair(pixels(), 1.0), std::pair(ellipse(400), 1e-6)}) {
    Options options{.tolerance = tolerance, .closed = true};
    const std::size_t fewest = batten::fit(points, options).curve.size();
    for (const std::size_t count : {fewest, fewest + 3}) {
      options.constraints.control_points = count;
      CHECK(checked_curve(points, options).size() == count);
    }
  }
}

TEST_CASE("A fixed count on noise gives that count, and a curve nearer to the truth than the points are") {
  const auto [count, sigma] = GENERATE(std::pair(400, 0.03), std::pair(5000, 0.02));
  const Norm norm = GENERATE(Norm::rms, Norm::mean, Norm::max);
  std::mt19937 random(3);
  std::normal_distribution<double> noise(0, sigma);
  Points2 points = ellipse(count);
  for (Vector2d& point : points) point = Vector2d{point.x() / 2 + noise(random), point.y() + noise(random)};
  const auto result = batten::fit(points, {.closed = true, .norm = norm, .constraints = {.control_points = 12}});
  CHECK(result.ok());
  CHECK(result.curve.size() == 12);
  const Eigen::ArrayXd off = support::sample(result.curve, 20).rowwise().norm().array() - 1;
  CHECK(std::sqrt(off.square().mean()) < (norm == Norm::max ? 2 : 0.5) * sigma);
}

TEST_CASE("Control points to spare are not spent on folds into the noise") {
  const Norm norm = GENERATE(Norm::rms, Norm::mean, Norm::max);
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 0.02);
  Points2 points = ellipse(1000);
  for (Vector2d& point : points) point += Vector2d{noise(random), noise(random)};
  const auto result = batten::fit(points, {.closed = true, .norm = norm, .constraints = {.control_points = 24}});
  // The ellipse's own is 2.
  CHECK(support::peak_curvature(support::sample(result.curve, 50)) < 6);
}

TEST_CASE("A fast polyline has fewer vertices than Douglas and Peucker's, all of them points") {
  for (const auto& [points, tolerance] : {std::pair(pixels(), 1.0), std::pair(support::wave(2000), 1e-3)}) {
    const auto line = checked_curve<1>(points, {.tolerance = tolerance, .bulge = 0, .effort = Effort::fast});
    CHECK(line.size() <= douglas_peucker_sides(points, 0, points.size() - 1, tolerance));
    for (const Vector2d& vertex : line.control_points()) {
      CHECK(std::ranges::any_of(points, [&](const Vector2d& point) { return (point - vertex).norm() < 1e-12; }));
    }
  }
}
