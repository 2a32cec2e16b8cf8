#include <batten/fit_curve.hpp>
#include <batten/foot/fast_marching.hpp>
#include <batten/foot/laguerre.hpp>
#include <map>

#include "support/catch.hpp"
#include "support/hard_cases.hpp"
#include "support/laws.hpp"
#include "support/shapes.hpp"

using batten::Parametric;
using batten::Sdm;
using Eigen::Vector2d;
using support::tau;
using support::to_cloud;
using Curve = batten::BSpline<double, 2>;

namespace {

support::Outcome fit(const support::Points2& points, const batten::Options& options, const Sdm<>& settings = {}) {
  return support::fitter<2, 3>(settings)(to_cloud(points), options);
}

/// Fits, checks the promise, and returns the number of control points.
std::size_t count(const support::Points2& points, const batten::Options& options, const Sdm<>& settings = {}) {
  const support::Outcome result = fit(points, options, settings);
  support::check_promise(to_cloud(points), options, result);
  return result.curve.size();
}

support::Points2 ellipse(int points, double a, double b) {
  return support::trace(points, true, [=](double s) { return Vector2d(a * std::cos(tau * s), b * std::sin(tau * s)); });
}

double farthest(const batten::CurveData& curve, const support::Cloud& points) {
  return std::ranges::max(support::distances(curve, points));
}

/// How far one result's curve is from another's.
double apart(const support::Outcome& a, const support::Outcome& b) {
  return farthest(a.curve, support::sample(b.curve, 4));
}

}  // namespace

TEST_CASE("Sdm obeys the laws") {
  support::check_laws(support::fitter<2, 3>(Sdm{}), 2);
  support::check_laws(support::fitter<2, 3, float>(Sdm<batten::FastMarching>{}), 2);
  support::check_laws(support::fitter<2, 3>(Sdm<batten::Laguerre>{.samples_per_span = 5}), 2);
  support::check_laws(support::fitter<2, 3>(Sdm<batten::FastMarching>{.provider = {.polish = false}}), 2);
  support::check_laws(support::fitter<3, 5>(Sdm{}), 3);
}

TEST_CASE("The squared distance weighs the tangent by d / (d + rho)") {
  // The foot is on a circle of radius 2, passed at speed 3, and the sample is 0.5 outside it.
  const auto term = batten::detail::sdm::squared_distance<2>({0.5, 0}, {{2, 0}, {0, 3}, {-4.5, 1}}, 1);
  CHECK_THAT(term.along, WithinRel(0.5 / (0.5 + 2), 1e-12));
  CHECK(batten::detail::to_point(term.tangent) == Vector2d(0, 1));
}

TEST_CASE("The caller's start converges within twenty steps, whichever way it runs") {
  const double way = GENERATE(1.0, -1.0);
  const batten::Options options{.tolerance = 0.002, .closed = true};
  const Sdm<> settings{.adjust = false, .start = Curve::periodic(ellipse(12, 3, 3 * way))};
  CHECK(count(ellipse(200, 2, 1), options, settings) == 12);
}

TEST_CASE("Without polishing, the grids and not the target's cubics decide each step") {
  const double tolerance = 1e-3;
  const auto minimised = [&](const batten::FastMarching& provider, int steps) {
    const Sdm<batten::FastMarching> sdm{.max_iterations = steps,
                                        .adjust = false,
                                        .start = Curve::periodic(ellipse(16, 2.3, 1.3)),
                                        .provider = provider};
    return support::fitter<2, 3>(sdm)(to_cloud(ellipse(400, 2, 1)), {.tolerance = tolerance, .closed = true});
  };
  // The start is far outside the band, so the first step rests on the coarse grid.
  CHECK(apart(minimised({.cells = 64}, 1), minimised({.cells = 256}, 1)) < 1e-9);
  const double coarse = apart(minimised({.cells = 64, .polish = false}, 1), minimised({}, 1));
  const double fine = apart(minimised({.cells = 512, .polish = false}, 1), minimised({}, 1));
  CHECK(coarse > 1e-5);
  CHECK(fine < coarse / 2);
  // The last steps rest on the band, whose error shows in the curve, but stays within the tolerance.
  const support::Outcome read = minimised({.polish = false}, 20);
  CHECK(read.report.promise_kept);
  CHECK(apart(read, minimised({}, 20)) > 1e-3 * tolerance);
}

TEST_CASE("As published, the target is read off the grids") {
  const batten::Options options{.tolerance = 1e-3, .closed = true};
  const support::Cloud points = to_cloud(support::flower(300));
  const auto control = [&](const auto& strategy) {
    return support::fitter<2, 3>(strategy)(points, options).curve.control_points;
  };
  const support::Cloud read = control(Sdm<batten::FastMarching>{.provider = {.polish = false}});
  CHECK(control(Sdm<>{.as_published = true}) == read);
  CHECK(control(Sdm<batten::FastMarching>{.as_published = true}) == read);
  CHECK_THROWS_WITH(control(Sdm<batten::Laguerre>{.as_published = true}), mentions("no other provider"));
  CHECK_THROWS_WITH((support::fitter<3, 5>(Sdm<>{.as_published = true})(support::Cloud::Random(9, 3), {})),
                    mentions("in the plane"));
}

TEST_CASE("Insertion mends a start that is too small, and removal one that is too large") {
  std::map<std::string, std::size_t, std::less<>> sizes;
  batten::Options options{.tolerance = 0.004, .closed = true};
  options.observer = [&](const batten::Iteration& step) {
    sizes[std::string(step.stage)] = step.control_points;
    return true;
  };
  const support::Points2 flower = support::flower(300);
  CHECK(count(flower, options, {.start = Curve::periodic(ellipse(4, 2, 2))}) <= 26);
  CHECK(sizes.at("minimise") == 4);
  CHECK(sizes.at("insert") >= sizes.at("remove"));
  sizes.clear();
  CHECK(count(flower, options, {.start = Curve::periodic(support::flower(100))}) <= 26);
  CHECK(!sizes.contains("insert"));
}

TEST_CASE("Fairness straightens the curve") {
  const auto bending = [](double fairness) {
    const support::Cloud c =
        fit(support::wave(), {.tolerance = 0.3}, {.fairness = fairness, .adjust = false}).curve.control_points;
    const Eigen::Index n = c.rows() - 2;
    return (c.topRows(n) - 2 * c.middleRows(1, n) + c.bottomRows(n)).squaredNorm();
  };
  CHECK(bending(100) < 0.7 * bending(0));
}

TEST_CASE("Close branches and narrow inlets are followed") {
  const support::Points2 spiral = support::trace(900, false, [](double s) {
    return Vector2d((1 + 0.009 * s) * std::cos(3 * tau * s), (1 + 0.009 * s) * std::sin(3 * tau * s));
  });
  CHECK(count(spiral, {.tolerance = 1e-3}) <= 30);
  const support::Points2 inlet = support::trace(600, false, [](double s) {
    return Vector2d(s < 0.4 ? s : s < 0.6 ? 0.4 + 0.02 * (s - 0.4) : s - 0.196, std::max(0.0, 0.1 - std::abs(s - 0.5)));
  });
  CHECK(count(inlet, {.tolerance = 1e-3}) <= 16);
}

TEST_CASE("A huddle of points before a long chord stays where it is") {
  support::Points2 points = ellipse(30, 0.002, 0.001);
  points.insert(points.begin(), Vector2d(-1, 0.3));
  points.emplace_back(-1, -0.4);
  CHECK(count(points, {.tolerance = 0.01}) <= 7);
}

TEST_CASE("Sparse points and fine tolerances do not waste control points") {
  CHECK(count(ellipse(32, 5, 3), {.tolerance = 1e-3, .closed = true}) <= 14);
  CHECK(count(ellipse(600, 5, 3), {.tolerance = 1e-6, .closed = true}) <= 100);
}

TEST_CASE("Where a single insertion would jolt the curve, every span is halved") {
  double least = 1;
  batten::Options options{.tolerance = 1e-9, .closed = true};
  options.observer = [&](const batten::Iteration& step) {
    if (step.stage == "insert") CHECK(step.error <= 4 * least);
    if (step.stage == "insert") least = std::min(least, step.error);
    return step.stage != "remove";
  };
  const support::Outcome result = fit(support::flower(3000), options);
  CHECK(result.report.promise_kept);
  CHECK(result.curve.size() < 2200);
}

TEST_CASE("Tolerance 0 gives a span for each chord, on uniform knots") {
  const support::Points2 points = support::flower(500);
  CHECK(count(points, {.closed = true}) == 500);
  CHECK(count(points, {}) == 502);
  CHECK_THAT(fit(points, {}).curve.knots[4], WithinRel(1.0 / 499, 1e-12));
}

TEST_CASE("With no tolerance and no bulge the curve is the polyline, in float too") {
  for (unsigned seed = 5; seed < 100; seed += 8) {  // These fold back along straight lines.
    support::HardCase input = support::hard_case(seed, 2, true);
    INFO(input.description);
    input.options.tolerance = input.options.bulge = 0;
    const support::Outcome result = support::fitter<2, 3, float>(Sdm{})(input.points, input.options);
    support::check_promise(input.points, input.options, result);
    CHECK(result.curve.size() <= 3 * static_cast<std::size_t>(input.points.rows()));
  }
  CHECK(count({{0, 0}, {1, 2}, {1.5, 3}, {7, 14}, {8, 16}}, {.bulge = 0}) == 4);
}

TEST_CASE("A function is approximated between its samples too") {
  const auto rose = [](double t) { return Vector2d(std::cos(3 * t) * std::cos(t), std::cos(3 * t) * std::sin(t)); };
  const auto result = batten::fit(Parametric{rose, 0, tau / 2}, {.tolerance = 1e-3, .closed = true});
  CHECK(result.ok());
  CHECK(result.curve.size() <= 20);
  CHECK(farthest(result.curve, to_cloud(support::trace(2000, true, [&](double s) { return rose(s * tau / 2); }))) <=
        1e-3);

  const auto root = batten::fit(Parametric{[](double t) { return std::array{t, std::sqrt(t)}; }}, {.tolerance = 1e-4});
  CHECK(root.ok());
  CHECK(farthest(root.curve, to_cloud(support::trace(2000, false, [](double s) { return Vector2d(s * s, s); }))) <=
        1e-4);
}

TEST_CASE("A spline is simplified, within the tolerance both ways") {
  const Curve target = Curve::periodic(support::flower(150));
  const auto result = batten::fit(target, {.tolerance = 0.005});
  CHECK(result.ok());
  CHECK(result.curve.closed());
  CHECK(result.curve.size() <= 26);
  CHECK(farthest(result.curve, support::sample(target, 8)) <= 0.005);
  CHECK(farthest(target, support::sample(result.curve, 40)) <= 0.005);
  CHECK(batten::fit(Curve::periodic(ellipse(4, 1, 1)), {.tolerance = 100}).ok());
}

TEST_CASE("Bad settings and targets are refused by name") {
  const support::Points2 points = support::wave(20);
  CHECK_THROWS_WITH(fit(points, {}, {.samples_per_span = 1}), mentions("samples_per_span is 1"));
  CHECK_THROWS_WITH(fit(points, {}, {.max_iterations = 0}), mentions("max_iterations is 0"));
  CHECK_THROWS_WITH(fit(points, {}, {.fairness = std::nan("")}), mentions("fairness is nan"));
  CHECK_THROWS_WITH(fit(points, {}, {.start = Curve::periodic(points)}), mentions("start is closed"));
  CHECK_THROWS_WITH(fit(points, {}, {.start = Curve::clamped(ellipse(5, 1e9, 1))}), mentions("the limit is 100"));
  const auto step = [](double t) { return Vector2d(t, t < 0.3 ? 0 : 1 / t); };
  CHECK_THROWS_WITH(batten::fit(Parametric{step}, {.tolerance = 0.01}), mentions("the function jumps at 0."));
  CHECK_THROWS_WITH(batten::fit(Parametric{step, 1, 0}, {.tolerance = 0.01}), mentions("increasing"));
  CHECK_THROWS_WITH(batten::fit(Parametric{step}, {}), mentions("tolerance is 0"));
}
