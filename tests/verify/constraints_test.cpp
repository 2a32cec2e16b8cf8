#include <batten/fit.hpp>
#include "support/catch.hpp"
#include "support/shapes.hpp"

using batten::Constraints;
using batten::Norm;
using batten::Options;
using batten::Status;
using support::Points2;

namespace {

/// Says that it honours every constraint, and fits with others of its own.
struct Wilful {
  static constexpr std::string_view name = "Wilful";
  Constraints instead{};

  static constexpr bool honours(batten::Constraint /*constraint*/) { return true; }

  template <int Degree>
  [[nodiscard]] batten::Candidate<2, Degree> fit(batten::Problem<2> problem) const {
    problem.options.constraints = instead;
    return batten::FreeKnots{}.fit<Degree>(problem);
  }
};

template <class Scalar>
std::vector<Eigen::Vector2<Scalar>> outline(bool closed) {
  std::vector<Eigen::Vector2<Scalar>> points;
  for (const Eigen::Vector2d& point : closed ? support::flower(40) : support::wave(40)) {
    points.emplace_back(point.cast<Scalar>());
  }
  return points;
}

/// Uneven values that a float cannot hold.
std::vector<double> stamps(std::size_t count) {
  std::vector<double> values;
  for (double i = 0; values.size() < count; ++i) values.push_back(0.7 + 0.1 * i + 0.001 * i * i);
  return values;
}

std::string fault(bool closed, const Constraints& asked, const Constraints& instead) {
  const Options options{.tolerance = 0.05, .closed = closed, .effort = batten::Effort::fast, .constraints = asked};
  const batten::Report report = batten::fit(outline<double>(closed), options, Wilful{instead}).report;
  CHECK(report.status == (report.message.empty() ? Status::ok : Status::not_reached));
  return report.message;
}

template <class Scalar, int Degree>
void check_honest_fits(bool closed, Norm norm) {
  const std::vector<std::size_t> corners{0, 7, 8, 25, 39};
  const std::vector<double> knots = batten::detail::knots_over(stamps(12), Degree, closed);
  const std::vector<double> times = stamps(closed ? 41 : 40);
  for (const Constraints& constraints :
       {Constraints{.corners = corners}, Constraints{.corners = corners, .control_points = 20},
        Constraints{.corners = corners, .parameters = times}, Constraints{.knots = knots}}) {
    const bool fixed = constraints.control_points > 0 || !constraints.knots.empty();
    const Options options{.tolerance = fixed ? 0 : 0.05, .closed = closed, .norm = norm, .constraints = constraints};
    CHECK(batten::fit<Degree>(outline<Scalar>(closed), options).report.message == "");
  }
}

}  // namespace

TEST_CASE("A strategy that ignores corners, knots or parameters falls short") {
  const bool closed = GENERATE(false, true);
  CHECK(fault(closed, {.corners = {20}}, {}) == "the curve has no corner at point 20");
  CHECK(fault(closed, {.corners = {9, 20}}, {.corners = {9, 21}}) == "the curve has no corner at point 20");
  CHECK(fault(closed, {.corners = {20}}, {.corners = {9, 20}}).empty());
  CHECK(fault(closed, {.corners = {0}}, {}).empty() == !closed);

  std::vector<double> breaks = batten::detail::uniform_breaks(30);
  const std::vector<double> even = batten::detail::knots_over(breaks, 3, closed);
  breaks[10] += 1e-6;
  CHECK_THAT(fault(closed, {.knots = even}, {}), mentions("knots, not the 37 given"));
  CHECK_THAT(fault(closed, {.knots = even}, {.knots = batten::detail::knots_over(breaks, 3, closed)}),
             mentions("knot 13 is"));

  const std::vector<double> times = stamps(closed ? 41 : 40);
  std::vector<double> late = times;
  late.back() += 0.01;
  CHECK_THAT(fault(closed, {.parameters = times}, {}), mentions("point 0 has the parameter"));
  CHECK_THAT(fault(closed, {.parameters = times}, {.parameters = late}), mentions(closed ? "runs from" : "point 39"));
}

TEST_CASE("Honest corners, knots and parameters pass, in float and at degree 1 too") {
  const bool closed = GENERATE(false, true);
  const Norm norm = GENERATE(Norm::max, Norm::rms);
  CAPTURE(closed, norm);
  check_honest_fits<double, 3>(closed, norm);
  check_honest_fits<float, 3>(closed, norm);
  check_honest_fits<float, 1>(closed, norm);
}

TEST_CASE("Without a tolerance, a curve that leaves the data is ok, with a note") {
  // The cubic through these has y = t (3 - t), and so bows away from each chord.
  const Points2 points{{0, 0}, {1, 2}, {3, 2}, {4, 0}};
  Options options{.bulge = 0.01,
                  .constraints = {.knots = {0, 0, 0, 0, 3, 3, 3, 3}, .parameters = {0, 1, 2, 3}},
                  .keep_shape = false};
  const auto result = batten::fit(points, options);
  CHECK(result.ok());
  CHECK(result.report.noted_points == std::vector<std::size_t>{0});
  CHECK(result.report.notes == std::vector<std::string>{"the curve leaves the data after point 0"});

  options.bulge = 10;
  CHECK(batten::fit(points, options).report.notes.empty());
}

TEST_CASE("A curve that lacks a state at an end is not ok") {
  const std::vector<double> t = stamps(40);
  CHECK_THAT(fault(false, {.parameters = t, .start_velocity = {0, 0}}, {.parameters = t}), mentions("start_velocity"));
  CHECK_THAT(fault(false, {.parameters = t, .end_acceleration = {1, 0}}, {.parameters = t}),
             mentions("end_acceleration"));
  CHECK_THAT(fault(false, {.end_tangent = {1, 1}, .end_curvature = 0}, {.end_tangent = {1, 1}}),
             mentions("end_curvature"));
}
