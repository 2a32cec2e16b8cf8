#include <batten/fit_graph.hpp>
#include <batten/fit_noisy.hpp>
#include <batten/spline/frenet.hpp>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/misshape.hpp"

using namespace support;
using batten::Constraints;
using batten::Options;
using Eigen::Vector2d;

namespace {

/// From rest to rest in 4 s with the least jerk, along a bent path.
Points2 move(int count) {
  return trace(count, false, [](double s) {
    const double along = s * s * s * (10 - 15 * s + 6 * s * s);
    return Vector2d(3 + std::sin(2 * along), std::cos(1 + 2.5 * along));
  });
}

std::vector<double> times(int count, double first = 0) {
  return trace(count, false, [=](double s) { return first + 4 * s; });
}

Constraints at_rest(int count) {
  return {.parameters = times(count),
          .start_velocity = {0, 0},
          .end_velocity = {0, 0},
          .start_acceleration = {0, 0},
          .end_acceleration = {0, 0}};
}

template <class Curve>
void check_states(const Curve& curve, const Constraints& asked, double slack = 1e-8) {
  const auto check = [&](const batten::Tangent& state, double t, int order) {
    if (!state.empty()) CHECK((curve.derivative(t, order) - Vector2d(state[0], state[1])).norm() <= slack);
  };
  check(asked.start_velocity, curve.start(), 1);
  check(asked.end_velocity, curve.end(), 1);
  check(asked.start_acceleration, curve.start(), 2);
  check(asked.end_acceleration, curve.end(), 2);
}

}  // namespace

TEST_CASE("An arm starts and ends at rest, for a few more control points and no harder acceleration") {
  const double tolerance = GENERATE(1e-2, 1e-3, 1e-5);
  const auto loose = checked_fit(move(300), {.tolerance = tolerance, .constraints = {.parameters = times(300)}});
  const auto held = checked_fit(move(300), {.tolerance = tolerance, .constraints = at_rest(300)});
  check_states(held.curve, at_rest(300), 1e-10);
  CHECK(held.curve.size() <= loose.curve.size() + 4);
  CHECK(peak_acceleration(held.curve) <= 1.3 * peak_acceleration(loose.curve));
}

TEST_CASE("Each state may be given alone, at each degree and effort") {
  const int given = GENERATE(range(1, 16));
  CAPTURE(given);
  Options options{.tolerance = 2e-3, .constraints = {.parameters = times(120, 1.7e9)}};
  Constraints& c = options.constraints;
  if ((given & 1) != 0) c.start_velocity = {0.05, -0.02};
  if ((given & 2) != 0) c.end_velocity = {-0.01, 0.03};
  if ((given & 4) != 0) c.start_acceleration = {0.2, 0.1};
  if ((given & 8) != 0) c.end_acceleration = {0, -0.3};
  const auto result = checked_fit(move(120), options);
  check_states(result.curve, c);
  CHECK(result.curve.size() <= 16);
  check_states(checked_fit<2>(move(120), options).curve, c);
  check_states(checked_fit<5>(move(120), options).curve, c);
  options.effort = batten::Effort::fast;
  check_states(checked_fit(move(120), options).curve, c);
}

TEST_CASE("The states hold with a count, knots, fairing, pins and noise") {
  Options options{.tolerance = 5e-3, .constraints = at_rest(200)};
  const auto with = [&](auto change) {
    Options changed = options;
    change(changed.constraints);
    check_states(checked_fit(move(200), changed).curve, changed.constraints);
  };
  with([](Constraints& c) { c.control_points = 14; });
  with([](Constraints& c) { c.knots = {0, 0, 0, 0, 0.4, 0.8, 1.2, 1.6, 2, 2.4, 2.8, 3.2, 3.6, 4, 4, 4, 4}; });
  with([](Constraints& c) { c.fair = true; });
  with([](Constraints& c) { c.through = {3, 100, 197}; });
  with([](Constraints& c) { c.free_ends = true; });
  Points2 noisy = move(200);
  for (std::size_t i = 0; i < noisy.size(); ++i) noisy[i].y() += 2e-3 * std::sin(double(i * i));
  const auto smoothed = batten::fit(batten::Noisy{noisy}, {.constraints = at_rest(200)});
  CHECK(smoothed.ok());
  check_states(smoothed.curve, at_rest(200));
}

TEST_CASE("Waypoints with velocities give the clamped spline, and with no acceleration the natural one") {
  // A cubic is its own clamped spline, and a line its own natural one.
  const auto cubic = [](double t) { return Vector2d(t + t * t * t / 20, 2 * t - t * t / 4); };
  const std::vector<double> t{0, 0.7, 1.5, 2, 3.2, 4};
  Points2 points(t.size());
  std::ranges::transform(t, points.begin(), cubic);
  const auto clamped =
      checked_fit(points, {.constraints = {.parameters = t, .start_velocity = {1, 2}, .end_velocity = {3.4, 0}}});
  CHECK(clamped.curve.size() == t.size() + 2);
  for (const double at : {0.3, 1.1, 2.6, 3.8}) CHECK((clamped.curve(at) - cubic(at)).norm() < 1e-10);
  const Constraints natural{.parameters = t, .start_acceleration = {0, 0}, .end_acceleration = {0, 0}};
  const auto relaxed = checked_fit(points, {.constraints = natural});
  CHECK(relaxed.curve.size() == t.size() + 2);
  check_states(relaxed.curve, natural);
  const auto hop = checked_fit(Points2{{0, 0}, {1, 2}}, {.constraints = at_rest(2)});
  CHECK(hop.curve.size() == 6);
  check_states(hop.curve, at_rest(2));
}

TEST_CASE("The last resort for a motion has the states too") {
  const Points2 points{{0, 0}, {1, 0}, {1, 0}, {1, 1}, {3, 1}};
  Constraints c = at_rest(5);
  c.end_velocity = {0.5, 0};
  const auto result = checked_fit(points, {.bulge = 0, .constraints = c});
  CHECK(has_note(result.report, "acceleration jumps"));
  check_states(result.curve, c);
}

TEST_CASE("Two curves join with equal curvature") {
  const double tolerance = GENERATE(1e-2, 1e-4);
  const auto part = [](double from) {
    return trace(100, false, [=](double s) { return Vector2d(from + 2 * s, std::sin(from + 2 * s)); });
  };
  const batten::Tangent tangent{1, std::cos(2.0)};
  const double bend = -std::sin(2.0) / std::pow(1 + std::cos(2.0) * std::cos(2.0), 1.5);
  const auto first =
      checked_fit(part(0), {.tolerance = tolerance, .constraints = {.end_tangent = tangent, .end_curvature = bend}});
  const auto second = checked_fit<4>(
      part(2),
      {.tolerance = tolerance, .constraints = {.start_tangent = tangent, .fair = true, .start_curvature = bend}});
  CHECK_THAT(batten::curvature(first.curve, 1), WithinAbs(bend, 1e-10));
  CHECK_THAT(batten::curvature(second.curve, 0), WithinAbs(bend, 1e-10));
  CHECK(first.curve.size() <= checked_fit(part(0), {.tolerance = tolerance}).curve.size() + 2);
  CHECK(peak_curvature(first.curve, 50) < 1.3);
}

TEST_CASE("In space the curvature has no sign, and bends towards the points") {
  const double rate = 2 * tau;
  const double bend = rate * rate / (rate * rate + 4);
  const Options options{.tolerance = 1e-3, .constraints = {.start_tangent = {0, rate, 2}, .start_curvature = bend}};
  const auto result = batten::fit(helix(), options);
  check_promise(helix(), options, result);
  CHECK_THAT(batten::curvature(result.curve, 0), WithinAbs(bend, 1e-10));
  CHECK(batten::normal(result.curve, 0).x() < -0.99);
}

TEST_CASE("States that make no sense are refused by name") {
  const auto fit = [](const Constraints& c) { return batten::fit(move(5), {.tolerance = 1, .constraints = c}); };
  CHECK_THROWS_WITH(fit({.start_velocity = {0, 0}}), mentions("start_velocity needs parameters"));
  CHECK_THROWS_WITH(fit({.start_tangent = {0, 0}}), mentions("a zero start_velocity"));
  CHECK_THROWS_WITH(fit({.parameters = times(5), .end_acceleration = {0}}), mentions("end_acceleration has 1 values"));
  CHECK_THROWS_WITH(fit({.end_tangent = {1, 0}, .parameters = times(5), .end_velocity = {1, 0}}),
                    mentions("leave out end_tangent"));
  CHECK_THROWS_WITH(fit({.end_curvature = 0}), mentions("end_curvature needs end_tangent"));
  CHECK_THROWS_WITH(fit({.end_tangent = {1, 0}, .parameters = times(5), .end_curvature = 0}),
                    mentions("without parameters"));
  CHECK_THROWS_WITH(batten::fit<1>(move(5), {.constraints = at_rest(5)}), mentions("degree of at least 2"));
  const std::vector<double> x = times(5);
  CHECK_THROWS_WITH(batten::fit(batten::Graph{x, x}, {.constraints = {.start_velocity = {0}}}),
                    mentions("a graph cannot"));
}

TEST_CASE("Two poses are joined by one gentle curve, not by their chord with a kink at each end") {
  const std::optional<double> curvature = GENERATE(std::optional<double>(), std::optional<double>(0));
  const auto radius_to = [&](const Vector2d& goal, const batten::Tangent& heading) {
    const Constraints poses{
        .start_tangent = {1, 0}, .end_tangent = heading, .start_curvature = curvature, .end_curvature = curvature};
    return 1 / peak_curvature(checked_fit(Points2{{0, 0}, goal}, {.tolerance = 0.01, .constraints = poses}).curve, 200);
  };
  CHECK(radius_to({20, 3.5}, {1, 0}) > 14);  // Two arcs, the gentlest lane change of all, have a radius of 29.
  CHECK(radius_to({10, 10}, {0, 1}) > 2);
}
