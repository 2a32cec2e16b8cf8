#include <batten/spline/arc_length.hpp>
#include <batten/steps/corners.hpp>
#include <batten/steps/prepare.hpp>
#include <random>

#include "../../bench/support.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace {

using batten::Options;
using batten::detail::Corner;
using Eigen::Vector2d;
using support::Points2;
using support::tau;

/// The corners, in the caller's coordinates.
template <class Vector, int Dim = Vector::SizeAtCompileTime>
std::vector<Corner<Dim>> corners_of(const std::vector<Vector>& points, const Options& options) {
  const auto problem = batten::detail::prepare<Dim>(points, options, 3, 1e-16);
  std::vector<Corner<Dim>> corners = batten::detail::find_corners(problem);
  for (Corner<Dim>& corner : corners) corner.apex = problem.frame.from_unit(corner.apex);
  return corners;
}

Options loop(double tolerance, double angle = 30) {
  return {.tolerance = tolerance, .closed = true, .constraints = {.corner_angle = angle}};
}

Points2 polygon(int sides, double radius, double phase = 0.3) {
  return support::trace(sides, true, [&](double s) {
    return Vector2d(radius * std::cos(tau * s + phase) + phase, radius * std::sin(tau * s + phase));
  });
}

/// Even steps round a polygon. None falls on a vertex but by chance.
template <class Vector>
std::vector<Vector> sampled(std::vector<Vector> vertices, double step) {
  const Vector start = 0.37 * vertices.front() + 0.63 * vertices.back();
  vertices.push_back(start);
  std::rotate(vertices.begin(), vertices.end() - 1, vertices.end());
  const auto outline = batten::BSpline<double, Vector::SizeAtCompileTime, 1>::periodic(vertices);
  return even_samples(outline, static_cast<std::size_t>(length(outline) / step));
}

Points2 pixels(const Points2& vertices) {
  Points2 points = sampled(vertices, 0.2);
  for (Vector2d& point : points) point = {std::round(point.x()), std::round(point.y())};
  return points;
}

Points2 noisy(Points2 points, double amplitude) {
  std::mt19937 engine(1);
  for (Vector2d& point : points) {
    for (int d = 0; d < 2; ++d) point[d] += amplitude * (static_cast<double>(engine() % 1001) / 500 - 1);
  }
  return points;
}

/// Checks that each vertex is found, and found once.
template <class Vector, int Dim>
void check_found(const std::vector<Corner<Dim>>& corners, const std::vector<Vector>& vertices, double within) {
  REQUIRE(corners.size() == vertices.size());
  for (const Vector& vertex : vertices) {
    CHECK(std::ranges::count_if(corners, [&](const auto& c) { return (c.apex - vertex).norm() <= within; }) == 1);
  }
  CHECK(std::ranges::is_sorted(corners, {}, &Corner<Dim>::point));
}

}  // namespace

TEST_CASE("a polygon's vertices are corners if they turn by more than the angle") {
  const double tolerance = GENERATE(0.0, 1e-6, 1.0);
  check_found(corners_of(polygon(3, 100), loop(tolerance)), polygon(3, 100), 1e-9);
  check_found(corners_of(polygon(8, 100), loop(tolerance, 44)), polygon(8, 100), 1e-9);
  CHECK(corners_of(polygon(8, 100), loop(tolerance, 46)).empty());
}

TEST_CASE("corners between even samples are put where the sides meet") {
  const Points2 vertices = polygon(GENERATE(3, 4, 7), 100);
  const Points2 points = sampled(vertices, 4.1);
  Options options = loop(GENERATE(1e-3, 1.0));
  options.bulge = 2;
  check_found(corners_of(points, options), vertices, 0.05);

  options.bulge = 0.1;
  for (const Corner<2>& corner : corners_of(points, options)) {
    const Vector2d& from = points[corner.point];
    const Vector2d& to = points[(corner.point + 1) % points.size()];
    const double room = 0.8 * (options.tolerance + 0.1 * (to - from).norm());
    CHECK(batten::detail::squared_distance_to_segment(corner.apex, from, to) <= room * room + 1e-9);
    CHECK((corner.along >= 0 && corner.along < 1));
  }
}

TEST_CASE("corners are found in space") {
  const std::vector<Eigen::Vector3d> vertices{{0, 0, 0}, {90, 0, 20}, {80, 70, -30}, {0, 60, 40}};
  Options options = loop(0.1);
  options.bulge = 2;
  check_found(corners_of(sampled(vertices, 3), options), vertices, 0.05);
}

TEST_CASE("pixels and noise neither hide a corner nor add one") {
  const Points2 vertices = polygon(GENERATE(3, 4, 6), 60, GENERATE(0.05, 0.3, 0.7));
  check_found(corners_of(pixels(vertices), loop(1)), vertices, 3);
  check_found(corners_of(noisy(sampled(vertices, 0.3), 0.6), loop(1)), vertices, 3);
}

TEST_CASE("circles have no corners: small, rasterised or noisy") {
  const Points2 circle = polygon(300, GENERATE(0.2, 3.0, 5.5, 10.0, 24.0, 80.0), GENERATE(0.0, 0.4));
  CHECK(corners_of(circle, loop(1)).empty());
  CHECK(corners_of(noisy(circle, 0.6), loop(1)).empty());
  if (circle[0].x() > 1) CHECK(corners_of(pixels(circle), loop(1)).empty());
}

TEST_CASE("a slanted staircase has no corners at the scale of its steps, and many below it") {
  const double slope = GENERATE(0.1, 0.45, 1.0);
  Points2 stairs{{0, 0}};
  for (int x = 1; x < 100; ++x) {
    stairs.emplace_back(x, stairs.back().y());
    stairs.emplace_back(x, std::round(slope * x));
  }
  CHECK(corners_of(stairs, {.tolerance = 1, .constraints = {.corner_angle = 20}}).empty());
  CHECK(corners_of(stairs, {.tolerance = 0.01, .constraints = {.corner_angle = 20}}).size() >= 19);
}

TEST_CASE("a rounded corner is a corner only when the tolerance hides the rounding") {
  Points2 rounded;
  for (int i = 0; i < 4 * 21; ++i) {
    const int quadrant = i / 21;
    const double centre = tau * (quadrant + 0.5) / 4;
    const double angle = tau * (i - quadrant) / 80;
    rounded.emplace_back(100 * std::cos(centre) + std::cos(angle), 100 * std::sin(centre) + std::sin(angle));
  }
  CHECK(corners_of(rounded, loop(0.2)).empty());
  CHECK(corners_of(rounded, loop(1)).size() == 4);
}

TEST_CASE("marked corners are kept, merged with those found, and left out at an open curve's ends") {
  const Points2 points{{0, 0}, {50, 0}, {99, 0}, {100, 0}, {100, 50}, {150, 50}};
  Options options{.tolerance = 1, .constraints = {.corners = {5, 2, 0, 1}}};
  check_found(corners_of(points, options), Points2{{50, 0}, {99, 0}}, 1e-9);
  options.constraints.corner_angle = 30;
  check_found(corners_of(points, options), Points2{{50, 0}, {99, 0}, {100, 50}}, 1e-9);
}

TEST_CASE("glyphs have the corners that their designer drew, at any tolerance") {
  const double tolerance = GENERATE(0.01, 0.3, 3.0);
  CHECK(corners_of(bench::load("serif-S"), loop(tolerance)).size() == 6);
  CHECK(corners_of(bench::load("serif-ampersand"), loop(tolerance)).size() == 17);
}
