#include <batten/strategy/dominant_points.hpp>

#include "support/catch.hpp"
#include "support/laws.hpp"
#include "support/shapes.hpp"

using batten::DominantPoints;
using support::to_cloud;

namespace {

support::Outcome fit(const support::Points2& points, const batten::Options& options, const DominantPoints& settings) {
  return support::fitter<2, 3>(settings)(to_cloud(points), options);
}

}  // namespace

TEST_CASE("DominantPoints obeys the laws") {
  support::check_laws(support::fitter<2, 3>(DominantPoints{}), 2);
  support::check_laws(support::fitter<3, 4>(DominantPoints{}), 3);
}

TEST_CASE("DominantPoints keeps the promise with other settings") {
  const DominantPoints settings = GENERATE(DominantPoints{.exponent = 0.5}, DominantPoints{.exponent = 0},
                                           DominantPoints{.curvature_share = 1}, DominantPoints{.one_by_one = 0});
  support::check_shapes(support::fitter<2, 3>(settings), 2);
}

TEST_CASE("As published, DominantPoints keeps the promise, and each round adds one point however many there are") {
  support::check_shapes(support::fitter<2, 3>(DominantPoints{.as_published = true}), 2);
  std::size_t last = 0;
  batten::Options options{.tolerance = 1e-4, .closed = true};
  options.observer = [&](const batten::Iteration& step) {
    CHECK((last == 0 || step.control_points == last + 1));
    last = step.control_points;
    return true;
  };
  const DominantPoints strategy{.one_by_one = 0, .as_published = true};
  CHECK(support::fitter<2, 3>(strategy)(support::to_cloud(support::flower(600)), options).report.promise_kept);
}

TEST_CASE("Each round adds one dominant point, and the knots are their averages") {
  support::Points2 points = support::wave(150);
  points.insert(points.begin(), 3, Eigen::Vector2d(points[0]));  // Indices must count these repeats.
  std::vector<std::size_t> counts;
  std::vector<std::size_t> chosen;
  const auto count = [&](const batten::Iteration& iteration) {
    return counts.emplace_back(iteration.control_points) > 0;
  };
  const support::Outcome result = fit(points, {.tolerance = 0.003, .observer = count}, {.chosen = &chosen});
  REQUIRE(counts.size() > 5);
  for (std::size_t i = 1; i < counts.size(); ++i) CHECK(counts[i] == counts[i - 1] + 1);

  REQUIRE(chosen.size() == result.curve.size());
  CHECK(chosen.front() == 0);
  CHECK(chosen.back() == points.size() - 1);
  std::vector<double> arc{0};
  for (std::size_t i = 1; i < points.size(); ++i) arc.push_back(arc.back() + (points[i] - points[i - 1]).norm());
  for (std::size_t j = 1; j + 3 < chosen.size(); ++j) {
    const double mean = (arc[chosen[j]] + arc[chosen[j + 1]] + arc[chosen[j + 2]]) / (3 * arc.back());
    CHECK_THAT(result.curve.knots[j + 3], WithinAbs(mean, 1e-12));
  }
}

TEST_CASE("Three points get their parabola") {
  const support::Outcome result = fit({{-1, 0}, {0, 1}, {1, 0}}, {.tolerance = 0.01}, {});
  const support::Cloud samples = support::sample(result.curve, 10);
  CHECK((1 - samples.col(0).array().square() - samples.col(1).array()).abs().maxCoeff() < 1e-12);
}

TEST_CASE("Features are the ends, the tall peaks and the deepest troughs between") {
  using batten::detail::dominant::features;
  const std::vector<double> curvature{3, 2, 9, 4, 0.2, 0.3, 0.1, 5, 8, 1};
  CHECK(features(curvature, 0.25, false) == std::vector<std::size_t>{0, 1, 2, 6, 8, 9});
  CHECK(features(curvature, 0.05, false) == std::vector<std::size_t>{0, 1, 2, 4, 5, 6, 8, 9});
  CHECK(features({9, 1, 2, 7, 3, 2, 4}, 0.25, true) == std::vector<std::size_t>{0, 1, 3, 5});
}

TEST_CASE("The shape index mixes total curvature and arc length") {
  const std::vector<double> t{0, 0.25, 0.5, 0.75, 1};
  const batten::detail::dominant::ShapeIndex shape({0, 0, 0, 4, 8}, t, t, 0.8);
  CHECK_THAT(shape.of(0, 3), WithinAbs(0.8 * 0.25 + 0.2 * 0.75, 1e-15));
  CHECK(shape.middle(0, 4) == 3);
}

TEST_CASE("DominantPoints honours tolerances for each point, and refuses what it cannot do") {
  const support::Points2 points = support::wave(120);
  batten::Options options{.constraints = {.tolerances = std::vector<double>(120, 0.1)}};
  std::fill_n(options.constraints.tolerances.begin(), 30, 1e-3);
  support::check_promise(to_cloud(points), options, fit(points, options, {}));
  CHECK_THROWS_WITH(fit(points, {.constraints = {.corners = {5}}}, {}), mentions("corners"));
  CHECK_THROWS_WITH(fit(points, {}, {.exponent = 2}), mentions("exponent is 2: it must be from 0 to 1"));
  CHECK_THROWS_WITH(fit(points, {}, {.curvature_share = std::nan("")}), mentions("curvature_share is nan"));
}

TEST_CASE("Least squares gives back a spline from its own points") {
  using Curve = batten::BSpline<double, 2>;
  const bool closed = GENERATE(false, true);
  const Curve curve = closed ? Curve::periodic(support::flower(9)) : Curve::clamped(support::wave(9));
  batten::detail::Observations<2> data;
  for (int i = 0; i <= 50; ++i) {
    const double t = i / 50.0 + (closed ? 0.3 : 0);
    data.add(batten::detail::to_vec(curve(t)), t, 1 + i % 3);
  }
  const Curve found = batten::detail::to_bspline<double, 3>(
      batten::detail::least_squares(data, batten::detail::breaks_of(curve.knots(), 3), 3, closed));
  CHECK((to_cloud(found.control_points()) - to_cloud(curve.control_points())).norm() < 1e-12);
}
