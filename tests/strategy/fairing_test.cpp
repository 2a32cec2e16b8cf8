#include <batten/fit.hpp>
#include <random>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/misshape.hpp"
#include "support/shapes.hpp"

using batten::Norm;
using batten::Options;
using Eigen::Vector2d;
using support::checked_fit;
using support::noisy_wave;
using support::Points2;
using Curve = batten::BSpline<double, 2>;

namespace {

/// The signed curvatures of a fine polyline on a plane curve.
std::vector<double> curvatures(const batten::CurveData& curve) {
  const support::Cloud line = support::sample(curve, 40);
  std::vector<double> values;
  for (Eigen::Index i = 1; i + 1 < line.rows(); ++i) {
    const Vector2d in = line.row(i) - line.row(i - 1);
    const Vector2d out = line.row(i + 1) - line.row(i);
    values.push_back(2 * std::atan2(in.x() * out.y() - in.y() * out.x(), in.dot(out)) / (in.norm() + out.norm()));
  }
  return values;
}

/// The sum of all rises and falls of the curvature.
double variation(const batten::CurveData& curve) {
  const std::vector<double> values = curvatures(curve);
  double sum = 0;
  for (std::size_t i = 1; i < values.size(); ++i) sum += std::abs(values[i] - values[i - 1]);
  return sum;
}

/// A logarithmic spiral, whose curvature falls from 0.98 to 0.13.
Points2 spiral() {
  return support::trace(200, false, [](double s) {
    return Vector2d(std::exp(2 * s) * std::cos(10 * s), std::exp(2 * s) * std::sin(10 * s));
  });
}

/// An ellipse with noise of 0.003. Its curvature runs between 1/4 and 2, so it varies by 7 in all.
Points2 noisy_ellipse() {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> noise(-0.003, 0.003);
  return support::trace(300, true, [&](double s) {
    return Vector2d(2 * std::cos(support::tau * s), std::sin(support::tau * s) + noise(random));
  });
}

/// A planner's path on a grid of 0.1. It leaves the origin at 45 degrees, and then takes three bends of radius 2.
Points2 grid_path(double first_straight) {
  Points2 points{{0, 0}, {0.1, -0.1}, {0.2, -0.2}};
  Vector2d at(0.3, -0.3);
  double heading = 0;
  for (const auto& [length, curvature] :
       {std::pair(first_straight, 0.0), {4, -0.5}, {3, 0}, {4.5, 0.5}, {3, 0}, {3.5, -0.5}, {3, 0}}) {
    for (long k = std::lround(length / 0.12); k > 0; --k, heading += 0.12 * curvature) {
      points.emplace_back((at * 10).array().round() / 10);
      at += 0.12 * Vector2d(std::cos(heading), std::sin(heading));
    }
  }
  return points;
}

}  // namespace

TEST_CASE("Fairing lowers the variation of curvature, and keeps the count and the promise") {
  const Norm norm = GENERATE(Norm::max, Norm::rms, Norm::mean);
  double before = 0;
  double after = 0;
  // One curve in seven is pruned so tightly that fairing gains under 5%, so the gain is that of several.
  for (int count = 148; count < 154; ++count) {
    const Points2 points = noisy_wave(count, 0.03);
    Options options{.tolerance = 0.06, .norm = norm};
    const Curve plain = checked_fit(points, options).curve;
    options.constraints.fair = true;
    const Curve faired = checked_fit(points, options).curve;
    CHECK(faired.size() == plain.size());
    before += variation(plain);
    after += variation(faired);
  }
  // Pruning leaves little of a mean distance to spend.
  CHECK(after < (norm == Norm::mean ? 1 : 0.95) * before);
}

TEST_CASE("With control points to spare, a faired spiral has monotone curvature") {
  // The longer one is faired in several windows.
  const std::size_t count = GENERATE(48U, 120U);
  const Curve curve =
      checked_fit(spiral(), {.tolerance = 0.003, .constraints = {.control_points = count, .fair = true}}).curve;
  CHECK(curve.size() == count);
  CHECK(std::ranges::is_sorted(curvatures(curve), std::greater{}));
}

TEST_CASE("A faired ellipse does not follow its noise, whatever else is asked") {
  const Points2 points = noisy_ellipse();
  Options options{.tolerance = 0.01, .closed = true, .constraints = {.control_points = 30, .fair = true}};
  batten::Constraints& c = options.constraints;
  SECTION("Nothing else") {}
  SECTION("Many windows") { c.control_points = 90; }
  SECTION("A mean") { options.norm = GENERATE(Norm::rms, Norm::mean); }
  SECTION("Pins") { c.through = {0, 100}; }
  SECTION("Tangents") {
    options.closed = false;
    c.start_tangent = {0, 1};
    c.end_tangent = {0.04, 1};
  }
  SECTION("Parameters") {
    for (int i = 0; i <= 300; ++i) c.parameters.push_back(i);
  }
  SECTION("Knots") {
    c.control_points = 0;
    for (int i = -3; i <= 33; ++i) c.knots.push_back(i);
  }
  const Curve curve = checked_fit(points, options).curve;
  CHECK(variation(curve) < 7);
  CHECK(std::ranges::min(curvatures(curve)) > 0);
}

TEST_CASE("Fairing leaves a corner sharp, and makes the arcs beside it round") {
  // A lens of two unit arcs, which meet at points 0 and 50 with a turn of 60 degrees.
  const Points2 points = support::trace(100, true, [](double s) {
    const double angle = support::tau * (1.0 / 12 + 2 * std::fmod(s, 0.5) / 3);
    return Vector2d(Vector2d(std::cos(angle), std::sin(angle) - 0.5) * (s < 0.5 ? 1 : -1));
  });
  const Options options{
      .tolerance = 0.002, .closed = true, .constraints = {.corners = {0, 50}, .control_points = 30, .fair = true}};
  const std::vector<double> values = curvatures(checked_fit(points, options).curve);
  // The polyline starts at one corner, and so turns only at the other.
  CHECK(std::ranges::count_if(values, [](double value) { return std::abs(value - 1) > 0.02; }) == 1);
}

TEST_CASE("A faired helix has even curvature") {
  const Options options{.tolerance = 0.01, .constraints = {.control_points = 30, .fair = true}};
  const auto result = batten::fit<4>(support::helix(), options);
  support::check_promise(support::helix(), options, result);
  const support::Cloud line = support::sample(result.curve, 20);
  const double expected = 1 / (1 + std::pow(1 / support::tau, 2));
  double worst = 0;
  for (Eigen::Index i = 1; i + 1 < line.rows(); ++i) {
    const Eigen::Vector3d in = line.row(i) - line.row(i - 1);
    const Eigen::Vector3d out = line.row(i + 1) - line.row(i);
    const double curvature = 2 * (out.normalized() - in.normalized()).norm() / (in.norm() + out.norm());
    worst = std::max(worst, std::abs(curvature - expected));
  }
  CHECK(worst < 0.03);
}

TEST_CASE("Spare control points do not make a faired path bend much more tightly") {
  const Points2 points = grid_path(GENERATE(3.0, 4.0, 5.0, 6.0));
  Options options{.tolerance = GENERATE(0.12, 0.3), .bulge = 0, .constraints = {.start_tangent = {1, 0}}};
  const std::size_t fewest = batten::fit(points, options).curve.size();
  options.constraints.fair = true;
  double gentlest = 1e9;
  for (const std::size_t spare : {0U, 2U, 5U, 9U, 14U, 20U, 27U, 35U, 45U}) {
    options.constraints.control_points = fewest + spare;
    const double peak = support::peak_curvature(checked_fit(points, options).curve, 200);
    INFO("tolerance " << options.tolerance << ", " << spare << " to spare");
    CHECK(peak < 1.45 * gentlest);
    gentlest = std::min(gentlest, peak);
  }
  CHECK(gentlest < (options.tolerance > 0.2 ? 0.6 : 4));
}

TEST_CASE("Fairing does not lose a tolerance that the count can meet") {
  const Points2 points{{-0.0235, -0.0059}, {0.8662, 0.5834},  {1.2047, 1.0921}, {2.3255, 1.5672}, {2.4726, -0.1305},
                       {1.9097, 1.5434},   {1.8220, 2.8061},  {0.1592, 2.5782}, {2.0115, 2.3316}, {3.0682, 0.6815},
                       {2.9095, -0.8520},  {3.2855, -0.6950}, {5.3236, 0.2706}};
  int met = 0;
  for (int k = 0; k < 20; ++k) {
    Options options{.tolerance = 0.015 * std::pow(1.05, k), .constraints = {.control_points = 11}};
    if (!batten::fit(points, options).ok()) continue;
    options.constraints.fair = true;
    checked_fit(points, options);
    ++met;
  }
  CHECK(met > 5);
}

TEST_CASE("Sparse waypoints are faired without a cusp, and no tighter with more control points") {
  const Points2 points{{2.36, -0.47},  {4.03, -1.76},  {6.59, -3.0},   {6.96, -4.38},  {9.46, -4.73},
                       {11.27, -4.09}, {12.26, -2.09}, {12.87, -1.31}, {11.03, -0.66}, {10.73, -0.44}};
  Options options{.tolerance = GENERATE(0.01, 0.05), .constraints = {.fair = true}};
  double gentlest = 6;
  for (const std::size_t count : {0U, 14U, 22U, 33U, 44U, 60U}) {
    options.constraints.control_points = count;
    const double peak = support::peak_curvature(checked_fit(points, options).curve, 300);
    INFO("tolerance " << options.tolerance << ", count " << count);
    CHECK(peak < 1.3 * gentlest);
    gentlest = std::min(gentlest, peak);
  }
}
