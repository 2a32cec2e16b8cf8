#include <batten/fit.hpp>

#include "support/catch.hpp"

// Refinement of a long curve by stretches, and the grading of the spans around a fault that lasts.

using namespace batten::detail;

namespace {

constexpr std::size_t count = 24'000;

/// A wavy ring with 12 points in each wave. They are unevenly spaced, so the feet move.
std::vector<Vec<2>> wavy_ring() {
  std::vector<Vec<2>> points(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double step = static_cast<double>(i) + 0.3 * std::sin(static_cast<double>(i));
    const double angle = 2 * std::numbers::pi * step / count;
    points[i] = Vec<2>{std::cos(angle), std::sin(angle)} * (4000 + 2 * std::sin(2000 * angle));
  }
  return points;
}

Task<2> task_of(const batten::Options& options) {
  return prepare(wavy_ring(), options, 3, std::numeric_limits<double>::epsilon());
}

/// Has the stretch around one span refined, as if that span were misshapen.
bool refine_around(SplineModel<2>& model, std::size_t span) {
  SpanErrors<2> errors(model, false);
  errors.mark_misshapen(span);
  std::optional<bool> simple;
  return refine_stretches(model, errors, 0, simple);
}

double largest_miss(const Task<2>& problem, const Solution<2>& solution) {
  const Piecewise<2> curve(solution.curve);
  double largest = 0;
  for (std::size_t i = 0; i < count; ++i)
    largest = std::max(largest, (curve.jet(solution.parameters[i]).point - problem.points[i]).norm());
  return largest;
}

}  // namespace

TEST_CASE("A fault at an end or at the seam is mended without moving the rest of the curve") {
  const bool closed = GENERATE(false, true);
  const Task<2> problem = task_of({.tolerance = 0.1, .closed = closed});
  const ModelPointer<2> model = refined_model(problem, kernels_for<2, 3>(), {});
  REQUIRE(model->spans() >= tuning.stretches.min_spans);
  for (const std::ptrdiff_t from_seam : {0, -1, 5, -15}) {
    CAPTURE(closed, from_seam);
    const Spline<2> before = *model;
    REQUIRE(refine_around(*model, static_cast<std::size_t>(wrap(from_seam, std::ssize(model->first) - 1))));
    CHECK(model->size() > before.size());
    CHECK(std::includes(&model->knots[3], &model->knots[model->spans() + 4], &before.knots[3],
                        &before.knots[before.spans() + 4]));
    for (const double t : {0.01, 0.3, 0.99}) CHECK(point_at(*model, t) == point_at(before, t));
    const Solution<2> solution = solution_of(*model);
    REQUIRE(solution.parameters.size() == count);
    CHECK(largest_miss(problem, solution) <= problem.options.tolerance);
    CHECK(check_shape(problem, Piecewise<2>(solution.curve), solution.parameters).empty());
  }
}

TEST_CASE("A corner in a stretch keeps its point") {
  const std::size_t point = GENERATE(count / 2, count - 10);
  const Task<2> problem = task_of({.tolerance = 0.1, .closed = true, .constraints = {.corners = {point}}});
  const ModelPointer<2> model = refined_model(problem, kernels_for<2, 3>(), {{point, 0, problem.points[point]}});
  const double knot = model->joints.front().knot;
  REQUIRE(refine_around(*model, find_span(model->knots, 3, knot)));
  CHECK(std::count(model->knots.begin(), model->knots.end(), knot) == 3);
  CHECK(solution_of(*model).parameters[point] == knot);
}

TEST_CASE("A stretch is refined no further once a fault has reached its fixed end") {
  const Task<2> problem = task_of({.tolerance = 0.1});
  const ModelPointer<2> model = refined_model(problem, kernels_for<2, 3>(), {});
  SpanErrors<2> errors(*model, false);
  errors.mark_misshapen(1000);
  Splicer<2> splicer(*model);
  const auto splits = [&](std::ptrdiff_t begin) {
    return splicer.copy({begin, 1020}) && split_stretch(splicer, {splicer.part, errors, begin}, 0);
  };
  errors.mark_misshapen(1010);
  CHECK(splits(990));
  CHECK(!splits(999));
}

TEST_CASE("A fault of shape beside wider spans is not halved without end") {
  const std::vector<std::array<double, 2>> points{
      {0, 0},        {-0.43, 0.29}, {-4.65, 0.63}, {-7.72, 0.96}, {-6.56, 1.23},  {-4.23, 1.48}, {-4.67, 1.76},
      {-5.47, 2.06}, {-6.71, 2.36}, {-8.54, 2.67}, {-9.31, 2.96}, {-10.35, 3.26}, {-9.83, 3.53}, {-8.05, 3.79}};
  int rounds = 0;
  const auto tally_rounds = [&](const batten::Iteration& /*iteration*/) { return ++rounds > 0; };
  const auto result = batten::fit(points, {.tolerance = 1, .effort = batten::Effort::fast, .observer = tally_rounds});
  CHECK(result.ok());
  CHECK(rounds < 40);
}
