#pragma once

#include <batten/core/result.hpp>
#include <batten/pipeline/pipeline.hpp>
#include <batten/spline/bspline.hpp>
#include <batten/strategy/strategy.hpp>

// The thin layer that knows the caller's scalar, degree and strategy. All below it is compiled once for each dimension.

namespace batten::detail {

template <int Dim>
Problem<Dim> to_problem(const Task<Dim>& task) {
  return {to_points(task.points), task.options, task.sources, {to_point(task.frame.centre), task.frame.scale},
          task.rounding,          task.monitor};
}

template <int Dim>
Task<Dim> to_task(const Problem<Dim>& problem, std::size_t degree) {
  Task<Dim> task{
      to_vecs(problem.points), problem.options, problem.sources, {to_vec(problem.frame.centre), problem.frame.scale},
      problem.rounding,        problem.monitor, degree};
  task.course = course_of(task);
  return task;
}

template <Real Scalar, int Degree, int Dim>
Result<Scalar, Dim, Degree> to_result(Outcome<Dim>&& outcome) {
  Result<Scalar, Dim, Degree> result{to_bspline<Scalar, Degree>(outcome.curve), {}, std::move(outcome.report)};
  if constexpr (std::same_as<Scalar, double>) {
    result.parameters = std::move(outcome.parameters);
  } else {
    result.parameters.assign(outcome.parameters.begin(), outcome.parameters.end());
  }
  return result;
}

/// The public `fit` of one of the library's own strategies.
template <int Degree, int Dim, BuiltIn S>
Candidate<Dim, Degree> fit_problem(const S& strategy, const Problem<Dim>& problem) {
  Solution<Dim> solution = Method<S>::template solve<Degree>(strategy, to_task(problem, Degree));
  return {to_bspline<double, Degree>(solution.curve), std::move(solution.parameters)};
}

template <class S>
constexpr bool honoured_by(Constraint constraint) {
  if constexpr (requires { S::honours(constraint); }) return static_cast<bool>(S::honours(constraint));
  return false;
}

/// Throws if the options ask for something that the strategy would ignore.
template <class S>
void require_suited(const Options& options, Require require = {}) {
  require_honoured(options.constraints, S::name, honoured_by<S>, require);
  require(options.fewest != Fewest::segments || saves_segments<S>, Setting{S::name},
          " cannot fit for the fewest segments");
}

/// How the pipeline fits with a strategy, which must outlive the recipe. Throws if the options hold a constraint that
/// it would ignore.
template <Real Scalar, int Degree, int Dim, Strategy<Dim, Degree> S>
Recipe<Dim> recipe_for(const S& strategy, const Options& options) {
  static_assert(Degree >= 1 && Degree <= max_degree, "the degree of a fit must be from 1 to 31");
  require_suited<S>(options);
  const auto solve = [](const void* settings, const Task<Dim>& task) -> Solution<Dim> {
    const S& own = *static_cast<const S*>(settings);
    if constexpr (BuiltIn<S>) {
      return Method<S>::template solve<Degree>(own, task);
    } else {
      Candidate<Dim, Degree> candidate = own.template fit<Degree>(to_problem(task));
      return {to_spline(candidate.curve), std::move(candidate.parameters)};
    }
  };
  Recipe<Dim> recipe{solve, &strategy, Degree, std::same_as<Scalar, float>, promises_shape<S>};
  if constexpr (requires { &Method<S>::template check<Dim>; }) {
    recipe.check = [](const void* settings, const Task<Dim>& task, const Spline<Dim>& curve,
                      const std::vector<double>& t) {
      return Method<S>::check(*static_cast<const S*>(settings), task, curve, t);
    };
  }
  if constexpr (requires { Method<S>::grid(strategy); }) recipe.grid = Method<S>::grid(strategy);
  return recipe;
}

/// `run_pipeline`, for a strategy. The caller concludes the monitor.
template <Real Scalar, int Degree, int Dim, Strategy<Dim, Degree> S>
Result<Scalar, Dim, Degree> run(std::vector<Vec<Dim>> points, const Options& options, const S& strategy,
                                Monitor& monitor) {
  const Recipe<Dim> recipe = recipe_for<Scalar, Degree, Dim>(strategy, options).advising();
  return to_result<Scalar, Degree>(run_pipeline(std::move(points), options, recipe, monitor));
}

}  // namespace batten::detail
