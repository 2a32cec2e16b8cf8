// A given number of control points, a cap and a given start, for the two published methods that take them.

#include <batten/spline/edit.hpp>
#include <batten/strategy/lu_milios.hpp>
#include <batten/strategy/sdm.hpp>

#include "support/catch.hpp"
#include "support/hard_cases.hpp"
#include "support/shapes.hpp"

using batten::LuMilios;
using batten::Options;
using batten::Sdm;
using support::Outcome;
using support::to_cloud;

namespace {

template <class S>
Outcome fit(const support::Points2& points, const Options& options, const S& strategy) {
  return support::fitter<2, 3>(strategy)(to_cloud(points), options);
}

double largest_distance(const Outcome& result, const support::Points2& points) {
  return std::ranges::max(support::distances(result.curve, to_cloud(points)));
}

}  // namespace

TEMPLATE_TEST_CASE("A given count is met, with about the error at which the method needs it", "", Sdm<>, LuMilios<>) {
  const bool closed = GENERATE(false, true);
  const TestType strategy{.as_published = GENERATE(false, true)};
  const support::Points2 points = closed ? support::flower(300) : support::wave(200);
  constexpr double tolerance = 2e-3;
  const std::size_t needed = fit(points, {.tolerance = tolerance, .closed = closed}, strategy).curve.size();
  double last_error = 10;
  for (const std::size_t count : {std::size_t{4}, needed * 2 / 3, needed, 2 * needed}) {
    CAPTURE(closed, strategy.as_published, count);
    const Outcome result = fit(points, {.closed = closed, .constraints = {.control_points = count}}, strategy);
    CHECK(result.report.status == batten::Status::ok);
    CHECK(result.curve.size() == count);
    const double error = largest_distance(result, points);
    CHECK(error < last_error);
    if (count >= needed) CHECK(error < (count == needed ? 1.3 : 0.25) * tolerance);
    last_error = error;
  }
}

TEMPLATE_TEST_CASE("A count with a tolerance meets both, and a cap binds only if it must", "", Sdm<>, LuMilios<>) {
  const support::Points2 points = support::flower(300);
  Options options{.tolerance = 2e-3, .closed = true};
  const Outcome free = fit(points, options, TestType{});
  options.constraints = {.control_points = free.curve.size() + GENERATE(0U, 1U, 5U)};
  const Outcome counted = fit(points, options, TestType{});
  support::check_promise(to_cloud(points), options, counted);
  CHECK(counted.curve.size() == options.constraints.control_points);

  options.constraints = {.max_control_points = free.curve.size()};
  CHECK(fit(points, options, TestType{}).curve.control_points == free.curve.control_points);
  options.constraints = {.max_control_points = free.curve.size() / 2};
  const Outcome capped = fit(points, options, TestType{});
  CHECK(capped.report.cause.code == batten::Remark::Code::tolerance_missed);
  CHECK(capped.curve.size() == free.curve.size() / 2);
}

TEST_CASE("Without adjustment, Sdm minimises a start of the given count") {
  const support::Points2 points = support::flower(300);
  double last_error = 2;  // The flower's width.
  for (const std::size_t count : {5U, 20U, 60U}) {
    const Outcome result =
        fit(points, {.closed = true, .constraints = {.control_points = count}}, Sdm<>{.adjust = false});
    CHECK(result.curve.size() == count);
    CHECK(largest_distance(result, points) < last_error / 2);
    last_error = largest_distance(result, points);
  }
  CHECK(last_error < 2e-3);
}

TEMPLATE_TEST_CASE("Hard cases get their count, or keep under their cap", "", Sdm<>, LuMilios<>) {
  for (const unsigned seed : support::hard_seeds()) {
    support::HardCase input = support::hard_case(seed, 2, false);
    batten::Constraints& c = input.options.constraints;
    const std::size_t count = 4 + seed * 7 % 31;
    (seed % 3 == 0 ? c.max_control_points : c.control_points) = count;
    CAPTURE(input.description, count);
    Outcome result;
    try {
      result = support::fitter<2, 3>(TestType{.as_published = seed % 5 == 0})(input.points, input.options);
    } catch (const batten::InvalidInput& error) {
      CHECK_THAT(error.what(), mentions("distinct points"));
      continue;
    }
    CHECK((c.control_points > 0 ? result.curve.size() == count : result.curve.size() <= count));
    if (result.report.promise_kept && input.options.tolerance > 0)
      CHECK(support::breach(input.points, input.options, result).empty());
  }
}

TEST_CASE("LuMilios keeps the knots of the caller's start, whichever way it runs and wherever its seam is") {
  // A figure of eight, so that a foot on the wrong branch would show.
  const support::Points2 control{{0, 0}, {1, 1}, {2, 1}, {2, -1}, {1, -1}, {-1, 1}, {-2, 1}, {-2, -1}, {-1, -1}};
  const auto truth = batten::BSpline<double, 2>::periodic({0, 1, 1.5, 3, 4, 7, 8, 8.5, 10, 12}, control);
  const double seam = GENERATE(0.0, 5.0);
  const support::Points2 points = support::trace(200, true, [&](double s) { return truth(seam + 12 * s); });
  const auto moved = transformed(truth, 1.03);
  const LuMilios<> strategy{.start = GENERATE(false, true) ? reversed(moved) : moved, .as_published = true};
  const Options options{.tolerance = 2e-3, .closed = true};
  const Outcome result = fit(points, options, strategy);
  support::check_promise(to_cloud(points), options, result);
  REQUIRE(result.curve.size() == control.size());
  // The result runs as the points do.
  for (std::size_t i = 0; i < result.curve.knots.size(); ++i)
    CHECK_THAT(12 * result.curve.knots[i], WithinAbs(truth.knots()[i], 1e-9));
}

TEMPLATE_TEST_CASE("A start that is far off costs few control points", "", Sdm<>, LuMilios<>) {
  const bool closed = GENERATE(false, true);
  const support::Points2 points = support::flower(300);
  const Options options{.tolerance = 2e-3, .closed = closed};
  const Outcome own = fit(points, options, TestType{});
  TestType strategy{.start = own.curve};
  const auto [scale, shift] = GENERATE(table<double, double>({{1, 1}, {1, 30}, {3, 0}, {0.2, 0.5}}));
  CAPTURE(closed, scale, shift);
  strategy.start->control_points = scale * own.curve.control_points.array() + shift;
  const Outcome result = fit(points, options, strategy);
  support::check_promise(to_cloud(points), options, result);
  CHECK(result.curve.size() <= own.curve.size() * 5 / 4);
}

TEST_CASE("A start that is no curve is refused by name") {
  const support::Points2 points = support::wave(50);
  const auto fit_from = [&](const batten::CurveData& start) {
    return fit(points, {.tolerance = 0.01}, LuMilios<>{.start = start});
  };
  batten::CurveData start{3, false, {0, 0, 0, 0, 1, 1, 1, 1}, Eigen::MatrixXd::Ones(4, 2)};
  CHECK_THROWS_WITH(fit_from(start), mentions("start is a single point"));
  start.control_points(2, 1) = std::numeric_limits<double>::quiet_NaN();
  CHECK_THROWS_WITH(fit_from(start), mentions("of start is not finite"));
  CHECK_THROWS_WITH(fit_from({}), mentions("start has no control points"));
}

TEMPLATE_TEST_CASE("A start may have a corner, and must be of the fit's kind", "", Sdm<>, LuMilios<>) {
  const support::Points2 points =
      support::trace(101, false, [](double s) { return Eigen::Vector2d(s, std::abs(s - 0.5)); });
  const batten::BSpline<double, 2> vee({0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2},
                                       {{0, 0.6}, {0.2, 0.3}, {0.3, 0.2}, {0.5, 0}, {0.7, 0.2}, {0.8, 0.3}, {1, 0.6}});
  const Options options{.tolerance = 2e-3};
  const Outcome result = fit(points, options, TestType{.start = vee});
  support::check_promise(to_cloud(points), options, result);
  CHECK(result.curve.size() <= 8);
  CHECK_THROWS_WITH(fit(points, {.closed = true}, TestType{.start = vee}), mentions("start is open"));
}
