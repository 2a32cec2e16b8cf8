// That the curves of a zero set meet only where the zeros do, and turn its kinks.

#include <batten/fit_implicit.hpp>
#include <batten/io/formula.hpp>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/misshape.hpp"

using namespace batten;
using support::Cloud;

namespace {

ZeroSetResult<> zeros_of(const std::string& formula, bool tracing, const Options& options, double half = 1.2) {
  const ZeroSet zeros{Formula(formula), {{-half, -half}, {half, half}}};
  return tracing ? fit(zeros, options, Tracing{}) : fit(zeros, options);
}

/// How often two polylines cross.
int crossings(const Cloud& a, const Cloud& b) {
  const auto straddles = [](const Cloud& p, Eigen::Index i, const Cloud& q, Eigen::Index j) {
    const auto side = [&](Eigen::Index k) {
      return (q(j + 1, 0) - q(j, 0)) * (p(k, 1) - q(j, 1)) - (q(j + 1, 1) - q(j, 1)) * (p(k, 0) - q(j, 0));
    };
    return side(i) * side(i + 1) < 0;
  };
  int count = 0;
  for (Eigen::Index i = 0; i + 1 < a.rows(); ++i) {
    for (Eigen::Index j = 0; j + 1 < b.rows(); ++j) count += straddles(a, i, b, j) && straddles(b, j, a, i) ? 1 : 0;
  }
  return count;
}

/// How often the curves cross each other, and how many cross themselves.
int crossings(const ZeroSetResult<>& result) {
  std::vector<Cloud> lines;
  int count = 0;
  for (const auto& curve : result.curves) {
    const Cloud line = support::sample(curve, 150);
    for (const Cloud& other : lines) count += crossings(line, other);
    if (support::touches_itself(line.topRows(line.rows() - 1), curve.closed(), 0)) ++count;
    lines.push_back(line);
  }
  return count;
}

std::size_t control_points(const ZeroSetResult<>& result) {
  std::size_t count = 0;
  for (const auto& curve : result.curves) count += curve.size();
  return count;
}

}  // namespace

TEST_CASE("branches closer than two tolerances cross only where the zeros do") {
  const bool tracing = GENERATE(false, true);
  const auto [formula, curves, meetings, most] = GENERATE(table<std::string, std::size_t, int, std::size_t>({
      {"(x^2+y^2-1)*(x^2+y^2-1.012)", 2, 0, 16},
      {"(x^2+y^2-1)*((x-0.2)^2+y^2-0.6397)", 2, 0, 14},  // The gap is less than the sag of the first chords.
      {"(y-0.3*sin(3*x))^2-1e-5", 2, 0, 20},
      {"y^2-x^4-1e-9", 2, 0, 16},
      {"sin(6*x)*sin(6*y)-1e-6", 18, 0, 170},
      {"(x^2+y^2-1)*(x^2+y^2-1.012)*(y-0.3*x-0.1)", 3, 4, 24},  // Each circle meets the line, but not the other.
  }));
  CAPTURE(tracing, formula);
  const ZeroSetResult<> result = zeros_of(formula, tracing, {.tolerance = 0.01});
  CHECK(result.proved);
  CHECK(result.curves.size() == curves);
  CHECK(crossings(result) == meetings);
  CHECK(control_points(result) <= most);
}

TEST_CASE("evolved circles that are kept apart stay evolved, and within the tolerance") {
  const Effort effort = GENERATE(Effort::fast, Effort::normal);
  const ZeroSetResult<> result =
      zeros_of("(x^2+y^2-1)*(x^2+y^2-1.004004)", false, {.tolerance = 0.01, .effort = effort});
  REQUIRE((result.proved && result.curves.size() == 2));
  CHECK(result.report.traced == 0U);
  CHECK(crossings(result) == 0);
  for (const auto& curve : result.curves) {
    const Eigen::ArrayXd radii = support::sample(curve, 50).rowwise().norm();
    CHECK((radii - 1.001).abs().maxCoeff() <= 0.009);
  }
}

TEST_CASE("a thin branch does not cross itself") {
  const bool tracing = GENERATE(false, true);
  const Effort effort = GENERATE(Effort::fast, Effort::normal);
  const std::string formula = GENERATE("(x^2+y^2-0.6)^2+1e-7*(x-0.5)", "(y-0.4*sin(2*x))^2+1e-8*(x^2-0.8)");
  CAPTURE(tracing, formula);
  const ZeroSetResult<> result = zeros_of(formula, tracing, {.tolerance = 0.01, .effort = effort});
  REQUIRE((result.proved && result.curves.size() == 1));
  CHECK(crossings(result) == 0);
}

TEST_CASE("curves that cannot be kept apart are not ok") {
  // The y axis is a crease of f for most of its length, so each of its sides has a contour.
  const ZeroSetResult<> result = zeros_of("abs(x*y)-0.01*x", true, {.tolerance = 0.01});
  CHECK(result.report.status == Status::not_reached);
  CHECK_FALSE(result.proved);
  CHECK_THAT(result.report.message, mentions("is not clear of"));
}

TEST_CASE("a polygon of zeros is one loop, with a span for each side and a corner at each vertex") {
  const bool tracing = GENERATE(false, true);
  const double tolerance = GENERATE(2e-4, 1e-6);
  // The first two have their vertices on the grid of seeds. Then come a needle, and one smaller than the tolerance.
  const auto [width, height, x] = GENERATE(
      table<double, double, double>({{1, 1, 0}, {0.5, 1.5, 0}, {0.7, 0.9, 0.123}, {1.7, 0.02, 0.1}, {1e-5, 1e-5, 0}}));
  const std::string formula = detail::text("abs(x-", x, ")/", width, "+abs(y)/", height, "-1");
  CAPTURE(tracing, tolerance, formula);
  const ZeroSetResult<> result = zeros_of(formula, tracing, {.tolerance = tolerance}, 2);
  REQUIRE((result.proved && result.curves.size() == 1));
  CHECK(result.curves[0].closed());
  CHECK(result.curves[0].size() <= (height == 0.02 ? 24 : 12));  // The needle's blunt vertices may be rounded.
  Cloud tips(2, 2);
  tips << x - width, 0, x + width, 0;
  for (const double miss : support::distances(result.curves[0], tips)) CHECK(miss < 1e-8);
}

TEST_CASE("lines that cross at a kink of f are two straight curves, however fine the tolerance") {
  const ZeroSetResult<> result = zeros_of("abs(x)-abs(y)", true, {.tolerance = 1e-7});
  CHECK(result.proved);
  CHECK(control_points(result) == 8);
}

TEST_CASE("a branch that ends up as its polyline gets a note") {
  using namespace batten::detail;
  const Task<2> task{.points = {{0, 0}, {1, 0}, {2, 1}, {2, 3}}};
  const bool kinks = GENERATE(false, true);
  implicit::BranchState branch{.zeros = {.points = task.points}, .necks = {}, .evolved = {}};
  if (kinks) branch.zeros.corners = {1, 2};
  branch.fit.curve = trace_polyline(task, chord_parameters(task)).curve;
  branch.fit.report.points = 4;
  implicit::ZeroSetOutcome outcome{};
  const Options options;
  Monitor monitor(options);
  implicit::add_curves(outcome, {branch}, monitor);
  CHECK(outcome.report.notes.size() == (kinks ? 0 : 1));
}
