#include <batten/fit_noisy.hpp>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/clouds.hpp"
#include "support/misshape.hpp"

using batten::Effort;
using batten::Options;
using Eigen::Vector2d;
using support::peak_acceleration;
using support::Points2;

namespace {

struct Log {
  std::vector<double> times;
  Points2 points;

  void add(double time, const Vector2d& point) {
    times.push_back(time);
    points.push_back(point);
  }

  /// A fit that has passed the brute-force check, which for a motion includes a continuous velocity.
  template <int Degree = 3>
  batten::Result<double, 2, Degree> fit(Options options) const {
    options.constraints.parameters = times;
    if (options.closed) options.constraints.parameters.push_back(times.back() + 1);
    return support::checked_fit<Degree>(points, options);
  }
};

/// 1.4 m each second with noise of 0.4 m, and two halts in which nothing is logged.
Log walk(int variant) {
  support::Noise noise(0.4);
  Log log;
  Vector2d at(0, 0);
  double time = 0;
  for (int i = 0; i < 70 + variant; ++i) {
    time += i == 15 + variant ? 40 + 15 * variant : i == 50 ? 120 : 1;
    const double heading = std::sin(0.04 * i + variant);
    at += 1.4 * Vector2d(std::cos(heading), std::sin(heading));
    const double across = noise();
    log.add(time, at + Vector2d(across, noise()));
  }
  return log;
}

Log waypoints() {
  return {{0, 1.9, 2.6, 4.5, 5.5, 6.7, 8.4},
          {{-0.2, 0.1}, {-0.9, 0.5}, {0.1, -0.3}, {0.6, -0.4}, {-0.1, -0.7}, {-0.3, -0.6}, {-0.5, 0.5}}};
}

}  // namespace

TEST_CASE("A walk with halts is a small curve that slows down gently") {
  double sizes = 0;
  for (int variant = 0; variant < 10; ++variant) {
    const auto result = walk(variant).fit({.tolerance = 3});
    CHECK(result.report.notes.empty());
    CHECK(peak_acceleration(result.curve) < 0.5);
    sizes += static_cast<double>(result.curve.size());
  }
  CHECK(sizes / 10 < 13);
}

TEST_CASE("A move from rest to rest has about its true acceleration") {
  // The move with the least jerk along a line peaks at 10 / sqrt(3), and this bend adds little.
  Log log;
  for (int i = 0; i <= 200; ++i) {
    const double t = i / 200.0;
    const double along = t * t * t * (10 - 15 * t + 6 * t * t);
    log.add(t, {along, 0.1 * along * along});
  }
  const auto result =
      log.fit({.tolerance = GENERATE(3e-4, 1e-3, 2e-3), .effort = GENERATE(Effort::fast, Effort::normal)});
  CHECK(result.curve.size() <= 14);
  CHECK(peak_acceleration(result.curve) < 1.3 * 10 / std::sqrt(3.0));
}

TEST_CASE("Removing knots does not make a motion's acceleration spike") {
  double kept = 0;
  double waived = 0;
  for (int variant = 0; variant < 25; ++variant) {
    Log log;  // It brakes along y, and speeds up along x.
    for (int t = 0; t < 120; ++t)
      log.add(t, {2 * std::log1p(std::exp((t - 40 - variant) / 2.0)), 3 * std::log1p(std::exp((60 - t) / 3.0))});
    const double calm = peak_acceleration(log.fit({.tolerance = 0.5, .effort = Effort::fast}).curve);
    kept = std::max(kept, peak_acceleration(log.fit({.tolerance = 0.5}).curve) / calm);
    waived = std::max(waived, peak_acceleration(log.fit({.tolerance = 0.5, .keep_shape = false}).curve) / calm);
  }
  CHECK(kept < 1.25);
  CHECK(waived > 1.25);
}

TEST_CASE("Steps of time that are too unlike for the arithmetic still give a curve") {
  Log log = waypoints();
  log.times[1] = 1e-300;
  CHECK(log.fit({.tolerance = 0.01}).curve.size() <= 14);
}

TEST_CASE("With room to swing, waypoints get the interpolating spline whose knots are their times") {
  const Log log = waypoints();
  const std::vector<double> knots{0, 0, 0, 0, 2.6, 4.5, 5.5, 8.4, 8.4, 8.4, 8.4};
  CHECK(log.fit({.bulge = 100}).curve.knots() == knots);
}

TEST_CASE("Where the corridors bind, a motion slows down for the turn") {
  // Stopping at each waypoint would take 6 * 1.28 / 0.7^2 = 15.7.
  CHECK(peak_acceleration(waypoints().fit({.tolerance = GENERATE(0.0, 1e-4, 0.01)}).curve) < 12);
}

TEST_CASE("Across a gap in a dense log, the turn back to the chord is spread over the gap") {
  Log log;  // The true acceleration is 2.5, and the true path leaves the corridor of the gap.
  for (int i = 0; i < 600; ++i) {
    if (i < 200 || i > 260) log.add(i / 10.0, 10 * Vector2d(std::cos(i / 20.0), std::sin(i / 20.0)));
  }
  CHECK(peak_acceleration(log.fit({.tolerance = 0.01}).curve) < 12);
  CHECK(peak_acceleration(log.fit({.tolerance = 0.01, .bulge = 10}).curve) < 3.5);
}

TEST_CASE("An exact motion that starts from rest has no spike where it sets off") {
  Log log;
  for (int i = 0; i <= 200; ++i) {
    const double t = std::clamp(i / 100.0 - 0.5, 0.0, 1.0);
    log.add(i / 100.0, t * t * t * (10 - 15 * t + 6 * t * t) * Vector2d(0.6, 0.8));
  }
  CHECK(peak_acceleration(log.fit({}).curve, 4) < 1.1 * 10 / std::sqrt(3.0));
}

TEST_CASE("A motion that must keep to its chords stops at each turn, and says so") {
  Options options{.closed = GENERATE(false, true), .bulge = 0};
  if (GENERATE(false, true)) options.constraints.corners = {0, 3};
  const Log log = waypoints();
  for (const batten::Report& report :
       {log.fit<2>(options).report, log.fit<3>(options).report, log.fit<5>(options).report})
    CHECK(support::has_note(report, "the acceleration jumps"));
}

TEST_CASE("A body that waits at a waypoint stays there") {
  Log log = waypoints();
  log.points[3] = log.points[2];
  const double tolerance = GENERATE(0.0, 1e-3);
  const auto result = log.fit({.tolerance = tolerance, .constraints = {.start_tangent = {-1, 0}}});
  for (const double time : {2.7, 3.5, 4.4})
    CHECK((support::evaluate(result.curve, time) - log.points[2]).norm() <= tolerance + 1e-12);
}

TEST_CASE("A body that never moves gets a constant curve") {
  const Vector2d place = GENERATE(0.0, 1e-30, 3.7, 1e200) * Vector2d(1, -2);
  Options options{.tolerance = GENERATE(0.0, 0.01) * place.x(), .closed = GENERATE(false, true)};
  for (int i = 0; i < 20; ++i) options.constraints.parameters.push_back(i * i);
  const Points2 points(20, place);
  for (const auto& result : {batten::fit(points, options), batten::fit(batten::Noisy{points}, options)}) {
    INFO(place.x() << ' ' << options.tolerance << ' ' << options.closed << result.report.message);
    CHECK(result.ok());
    CHECK(result.curve.size() == 4);
    for (const Vector2d& control : result.curve.control_points()) CHECK(control == place);
  }
}
