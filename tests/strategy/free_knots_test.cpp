#include <batten/fit.hpp>
#include <complex>
#include <random>

#include "support/catch.hpp"
#include "support/laws.hpp"
#include "support/shapes.hpp"

using batten::FreeKnots;
using support::fitter;

namespace {

support::Fitter at_fast_effort(const support::Fitter& fit) {
  return [fit](const support::Cloud& points, batten::Options options) {
    options.effort = batten::Effort::fast;
    return fit(points, options);
  };
}

}  // namespace

TEST_CASE("FreeKnots obeys the laws at normal and fast effort") {
  support::check_laws(fitter<2, 3>(FreeKnots{}), 2);
  support::check_laws(at_fast_effort(fitter<2, 3>(FreeKnots{})), 2);
}

TEST_CASE("FreeKnots obeys the laws with the fewest segments") {
  const auto fit = [](const support::Cloud& points, batten::Options options) {
    options.fewest = batten::Fewest::segments;
    return fitter<2, 3>(FreeKnots{})(points, options);
  };
  support::check_shapes(fit, 2);
}

TEST_CASE("FreeKnots obeys the laws in float") { support::check_laws(fitter<2, 3, float>(FreeKnots{}), 2); }

TEST_CASE("FreeKnots obeys the laws at other degrees, and in 3D") {
  support::check_laws(fitter<2, 1>(FreeKnots{}), 2);
  support::check_laws(fitter<2, 2>(FreeKnots{}), 2);
  support::check_laws(fitter<3, 5>(FreeKnots{}), 3);
}

TEST_CASE("FreeKnots needs few more control points than the spline that was sampled") {
  const batten::BSpline<double, 2> source({0, 0, 0, 0, 0.15, 0.3, 0.6, 0.8, 1, 1, 1, 1},
                                          {{0, 0}, {1, 4}, {4, 5}, {5, 0}, {8, -3}, {11, 1}, {10, 5}, {15, 6}});
  const support::Points2 points = support::trace(400, false, [&](double t) { return source(t); });
  std::size_t sum = 0;
  // These lie far enough apart that no two fits share their standard form.
  for (const double tolerance : {0.0005, 0.0008, 0.0012, 0.0018, 0.0027, 0.004, 0.006, 0.009}) {
    const auto result = batten::fit(points, {.tolerance = tolerance});
    support::check_promise(points, {.tolerance = tolerance}, result);
    sum += result.curve.size();
  }
  CHECK(sum <= 8 * (source.size() + 2));
}

TEST_CASE("Tolerance 0 gives a control point for each point") {
  const support::Points2 points = support::flower(40);
  for (const bool closed : {false, true}) {
    const auto result = batten::fit(points, {.closed = closed});
    support::check_promise(points, {.closed = closed}, result);
    CHECK(result.curve.size() == points.size());
  }
}

TEST_CASE("Between sparse points the curve follows the shape that they came from") {
  const auto circle = [](double s) { return Eigen::Vector2d(std::cos(support::tau * s), std::sin(support::tau * s)); };
  const auto result = batten::fit(support::trace(16, true, circle), {.tolerance = 0.001, .closed = true});
  const support::Cloud samples = support::sample(result.curve, 32);
  // The corridors alone would allow 0.1.
  CHECK((samples.rowwise().norm().array() - 1).abs().maxCoeff() < 0.004);
}

TEST_CASE("The promise holds at every tolerance, and looser ones need no more control points") {
  const support::Points2 points = support::wave(300);
  std::size_t finer = points.size();
  for (const double tolerance : {1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0}) {
    const auto result = batten::fit(points, {.tolerance = tolerance});
    support::check_promise(points, {.tolerance = tolerance}, result);
    CHECK(result.curve.size() <= finer);
    CHECK(result.curve.size() <=
          batten::fit(points, {.tolerance = tolerance, .effort = batten::Effort::fast}).curve.size());
    finer = result.curve.size();
  }
}

TEST_CASE("Under rms the promise holds where the farthest point is repeated") {
  // The chord between two copies has no length, so the curve touches the edge of its corridor.
  support::Points2 points(20, {123, 123});
  points.insert(points.end(), 4, {-1, -1});
  points.insert(points.end(), 8, {123, 123});
  points.emplace_back(123, 0);
  const batten::Options options{.tolerance = 4.1875, .norm = batten::Norm::rms, .constraints = {.fair = true}};
  const auto result = batten::fit(points, options);
  support::check_promise(points, options, result);
  CHECK(result.report.max_error > options.tolerance);
}

TEST_CASE("A fit that is stopped at any iteration returns a valid curve") {
  const support::Points2 points = support::flower(200);
  for (const std::size_t last : {0U, 4U, 8U}) {
    batten::Options options{.tolerance = 1e-4, .closed = true};
    options.observer = [&](const batten::Iteration& iteration) { return iteration.index < last; };
    const auto result = batten::fit(points, options);
    CHECK(result.report.promise_kept);
    CHECK(support::breach(support::to_cloud(points), options, support::outcome(result)).empty());
  }
}

TEST_CASE("The cancel flag and the time limit give the refined curve") {
  const support::Points2 points = support::flower(200);
  const std::atomic<bool> cancel = true;
  const auto fast = batten::fit(points, {.tolerance = 1e-3, .effort = batten::Effort::fast});
  for (const batten::Options& options :
       {batten::Options{.tolerance = 1e-3, .cancel = &cancel}, batten::Options{.tolerance = 1e-3, .time_limit = 0}}) {
    const auto result = batten::fit(points, options);
    CHECK(result.report.status == batten::Status::stopped);
    CHECK(result.report.promise_kept);
    CHECK(result.curve == fast.curve);
  }
}

TEST_CASE("A polygon at degree 1 comes back as its vertices") {
  const auto polygon = batten::BSpline<double, 2, 1>::periodic({{0, 0}, {4, 0}, {5, 3}, {2, 5}, {-1, 3}});
  const support::Points2 points = support::trace(200, true, [&](double t) { return polygon(t); });
  CHECK(batten::fit<1>(points, {.tolerance = 0.001, .closed = true}).curve.size() == 5);
}

TEST_CASE("Pruning ties no loops at noisy corners") {
  const auto star =
      batten::BSpline<double, 2, 1>::periodic({{1, 0}, {0.2, 0.3}, {-0.3, 0.9}, {-0.4, 0}, {-0.4, -0.9}, {0.2, -0.3}});
  std::mt19937 random(5);
  std::uniform_real_distribution<double> noise(-0.01, 0.01);
  for (int trial = 0; trial < 12; ++trial) {
    support::Points2 points = support::trace(500, true, [&](double t) { return star(t); });
    for (Eigen::Vector2d& point : points) point += Eigen::Vector2d{noise(random), noise(random)};
    const auto result = batten::fit(points, {.tolerance = 0.007, .closed = true, .norm = batten::Norm::rms});
    const support::Cloud line = support::sample(result.curve, 200);
    const auto step = [&](Eigen::Index i) {
      return std::complex(line(i + 1, 0) - line(i, 0), line(i + 1, 1) - line(i, 1));
    };
    double turn = 0;
    for (Eigen::Index i = 0; i + 1 < line.rows(); ++i) turn += std::arg(step((i + 1) % (line.rows() - 1)) / step(i));
    CHECK_THAT(turn, WithinAbs(support::tau, 1e-6));
  }
}
