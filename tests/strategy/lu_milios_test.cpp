#include <batten/foot/laguerre.hpp>
#include <batten/strategy/lu_milios.hpp>
#include <random>

#include "support/catch.hpp"
#include "support/laws.hpp"
#include "support/shapes.hpp"

using batten::LuMilios;
using support::to_cloud;
using Curve = batten::BSpline<double, 2>;
namespace detail = batten::detail;
namespace lu = detail::lu_milios;

namespace {

support::Outcome fit(const support::Points2& points, const batten::Options& options, const LuMilios<>& settings = {}) {
  return support::fitter<2, 3>(settings)(to_cloud(points), options);
}

/// A rough coast, full of inlets a few tolerances deep.
support::Points2 coast(unsigned seed) {
  std::mt19937 random(seed);
  const auto jitter = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  support::Points2 points{{0, 0}};
  for (double heading = 0; points.size() < 400; heading = 0.8 * heading + 2 * jitter()) {
    points.emplace_back(points.back() + (1.2 + jitter()) * Eigen::Vector2d(std::cos(heading), std::sin(heading)));
  }
  return points;
}

/// An open cubic on uniform knots, with all but its end control points free.
lu::Section<2> section_of(const support::Points2& control) {
  lu::Section<2> section{.curve = detail::to_spline(Curve::clamped(control)), .unknowns = control.size() - 2};
  for (std::ptrdiff_t j = 0; j + 1 < std::ssize(control); ++j) section.slot.push_back(j - 1);
  section.slot.push_back(-1);
  return section;
}

}  // namespace

TEST_CASE("LuMilios obeys the laws") {
  support::check_laws(support::fitter<2, 3>(LuMilios{}), 2);
  support::check_laws(support::fitter<2, 3>(LuMilios<batten::Laguerre>{.max_iterations = 300}), 2);
  support::check_laws(support::fitter<3, 2>(LuMilios{}), 3);
  support::check_laws(support::fitter<2, 3>(LuMilios<>{.as_published = true}), 2);
}

TEST_CASE("The gradient agrees with finite differences") {
  const bool closed = GENERATE(false, true);
  // Neither penalty, then the spacing's, then the corridors'.
  const lu::Penalties penalty =
      GENERATE(lu::Penalties{0, 0.5, 10, 10, 0}, lu::Penalties{1e3, 0.2, 10, 1, 0}, lu::Penalties{0, 0.5, 10, 0.02, 0});
  detail::Task<2> problem{.points = detail::to_vecs(support::flower(40)), .options = {.closed = closed}};
  std::swap(problem.points[20], problem.points[21]);  // These two will share a foot.
  const std::vector<double> weights = lu::Outline<2>(problem, 0.1).weights(5);
  auto start = detail::fit_on_breaks(problem, detail::chord_parameters(problem), detail::uniform_breaks(15), 3);
  lu::Section<2> section = lu::Splicer<2>(problem, weights, start).whole();
  lu::SectionCost<2> objective(section, penalty);
  std::vector<double> x = section.coordinates();
  std::vector<double> gradient(x.size());
  for (int round = 0; round < 4; ++round, objective.accept()) objective.evaluate(x, gradient);

  const double size = std::sqrt(std::inner_product(gradient.begin(), gradient.end(), gradient.begin(), 0.0));
  REQUIRE(size > 1e-3);
  const auto value_at = [&](std::size_t i, double step) {
    std::vector<double> moved = x;
    std::vector<double> unused(x.size());
    moved[i] += step;
    return objective.evaluate(moved, unused);
  };
  // A shared foot is found afresh in each evaluation, to about four digits.
  for (std::size_t i = 0; i < x.size(); ++i) {
    CHECK_THAT((value_at(i, 1e-7) - value_at(i, -1e-7)) / 2e-7, WithinAbs(gradient[i], 2e-4 * size));
  }
}

TEST_CASE("Where Newton's method fails, Laguerre's finds the foot") {
  // The old foot is the apex of an arch, where the distance is now greatest, so Newton's method stands still.
  const support::Points2 control{{-1, 0}, {-1, 4}, {1, 4}, {1, 0}};
  const Eigen::Vector2d point(0, 1);
  lu::Section<2> section = section_of(control);
  section.data.add({-1, 0}, 0, 1);
  section.data.add(detail::to_vec(point), 0.5, 1);
  section.data.add({1, 0}, 1, 1);
  const lu::Spans<2> spans(section);
  lu::Feet<2> feet(spans, section.data);
  feet.update();
  const double nearest = support::distances(Curve::clamped(control), to_cloud(support::Points2{point}))[0];
  CHECK(nearest < 1);
  CHECK_THAT((detail::to_point(feet.places()[1].jet.point) - point).norm(), WithinRel(nearest, 1e-6));
}

TEST_CASE("The spacing penalty pulls out a loop that no point sees") {
  const auto length_after = [](double spacing_weight) {
    lu::Section<2> section = section_of(
        {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5.5, 1}, {3.5, 1}, {5, 0}, {6, 0}, {7, 0}, {8, 0}, {9, 0}});
    // The points are on the curve, but for the loop, which crosses itself at x = 4.5.
    const detail::Piecewise<2> curve(section.curve);
    double crossing = 0;
    while (curve.jet(crossing).point.x() < 4.5) crossing += 1e-3;
    for (int i = 0; i <= 200; ++i) {
      const double t = i / 200.0;
      if (t < crossing || t > 1 - crossing) section.data.add(curve.jet(t).point, t, 1);
    }
    const lu::Controls controls{300, 50, 50, 1, {spacing_weight, 0.5, 10, 0.1, 1e3}};  // No wall is near.
    for (int run = 0; run < 5; ++run) lu::minimize(section, controls, 0, 50, [] { return true; });
    const support::Cloud samples = support::sample(detail::to_data(section.curve), 20);
    return (samples.bottomRows(samples.rows() - 1) - samples.topRows(samples.rows() - 1)).rowwise().norm().sum();
  };
  CHECK(length_after(0) > 10.2);
  CHECK(length_after(1) < 9.4);
}

TEST_CASE("Inserting knots keeps the shape") {
  const bool closed = GENERATE(false, true);
  const Curve curve = closed ? Curve::periodic(support::flower(5)) : Curve::clamped(support::wave(7));
  std::vector<double> breaks = detail::breaks_of(curve.knots(), 3);
  breaks.insert(breaks.end(), {0.01, 0.1, 0.55, 0.99});
  std::sort(breaks.begin(), breaks.end());
  const Curve finer = detail::to_bspline<double, 3>(detail::subdivide(detail::to_spline(curve), breaks));
  CHECK(finer.size() == curve.size() + 4);
  for (int i = 0; i <= 40; ++i) CHECK((finer(i / 40.0) - curve(i / 40.0)).norm() < 1e-13);
}

TEST_CASE("Control points that the promise does not need are removed, unless the method runs as published") {
  const support::Points2 points = support::trace(1000, true, [](double s) {
    return Eigen::Vector2d(std::sin(3 * support::tau * s + 0.5), std::sin(2 * support::tau * s));
  });
  bool removed = false;
  batten::Options options{.tolerance = 0.003, .closed = true, .norm = GENERATE(batten::Norm::max, batten::Norm::rms)};
  options.observer = [&](const batten::Iteration& step) {
    removed = removed || step.stage == "remove";
    return true;
  };
  const std::size_t published = fit(points, options, {.as_published = true}).curve.size();
  CHECK(!removed);
  const support::Outcome result = fit(points, options);
  CHECK(removed);
  support::check_promise(to_cloud(points), options, result);
  CHECK(4 * result.curve.size() <= 3 * published);
}

TEST_CASE("A break that is taken out can be put back, beside the seam too") {
  const bool closed = GENERATE(false, true);
  const detail::Spline<2> whole =
      detail::to_spline(closed ? Curve::periodic(support::flower(5)) : Curve::clamped(support::wave(7)));
  for (std::size_t index = 1; index < whole.spans(); ++index) {
    detail::Spline<2> curve = whole;
    lu::BreakRemoval<2> removal(curve, index);
    CHECK(detail::to_bspline<double, 3>(curve).size() == whole.size() - 1);
    removal.undo();
    CHECK(curve.knots == whole.knots);
    CHECK(curve.control == whole.control);
  }
}

TEST_CASE("Inlets do not trap the optimiser") {
  const support::Points2 points = coast(GENERATE(1U, 2U, 3U));
  const batten::Options options{.tolerance = 0.5};
  const support::Outcome result = fit(points, options);
  support::check_promise(to_cloud(points), options, result);
  CHECK(result.curve.size() < 2 * points.size() / 3);
}

TEST_CASE("Noise within the tolerance is not taken for corners, however dense the points") {
  support::Points2 points = support::flower(6000);
  std::mt19937 random(5);
  for (Eigen::Vector2d& point : points) {
    for (double& coordinate : point) coordinate += static_cast<double>(random() % 1001) * 1e-5 - 0.005;
  }
  const support::Outcome result = fit(points, {.tolerance = 0.012, .closed = true});
  CHECK(result.report.promise_kept);
  CHECK(result.curve.size() < 40);
}

TEST_CASE("LuMilios honours weights, and refuses what it cannot do") {
  const support::Points2 points = support::wave(120);
  batten::Options options{.tolerance = 0.1, .constraints = {.weights = std::vector<double>(120, 1)}};
  options.norm = GENERATE(batten::Norm::max, batten::Norm::rms);
  std::fill_n(options.constraints.weights.begin(), 30, 100);
  support::check_promise(to_cloud(points), options, fit(points, options));
  CHECK_THROWS_WITH(fit(points, {.constraints = {.fair = true}}), mentions("fair"));
  CHECK_THROWS_WITH(fit(points, {}, {.max_iterations = -1}), mentions("max_iterations is -1"));
  CHECK_THROWS_WITH(fit(points, {}, {.spacing = 0}), mentions("spacing is 0"));
}

TEST_CASE("BFGS finds the bottom of Rosenbrock's valley") {
  struct Valley {
    static double evaluate(const std::vector<double>& x, std::vector<double>& gradient) {
      const double height = x[1] - x[0] * x[0];
      gradient = {-400 * x[0] * height - 2 * (1 - x[0]), 200 * height};
      return 100 * height * height + (1 - x[0]) * (1 - x[0]);
    }
    static void precondition(std::vector<double>& /*vector*/) {}
    static bool accept() { return true; }
  };
  const std::size_t memory = GENERATE(4U, 200U);
  std::vector<double> x{-1.2, 1};
  detail::Bfgs(Valley{}, memory).minimize(x, 200, 0);
  CHECK_THAT(x[0], WithinAbs(1, 1e-7));
  CHECK_THAT(x[1], WithinAbs(1, 1e-7));
}
