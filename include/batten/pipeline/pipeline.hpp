#pragma once

#include <batten/pipeline/advice.hpp>
#include <batten/pipeline/conclude.hpp>
#include <batten/pipeline/prepare.hpp>
#include <batten/pipeline/spikes.hpp>

namespace batten::detail {

/// A strategy, a degree and a scalar, as values.
template <int Dim>
struct Recipe {
  Solution<Dim> (*solve)(const void* settings, const Task<Dim>& problem);
  const void* settings;
  std::size_t degree;
  bool in_float;
  bool promises_shape;  // Whether a breach of shape makes the fit fall short, or only gives a note.
  OwnCheck<Dim> check = nullptr;
  bool advises = false;  // Whether the points are the caller's whole input, so that notes may advise on them.
  bool of_graph = false;
  double grid = 0;  // See `Precision`.
  const SpanRule<Dim>* rule = nullptr;

  [[nodiscard]] Recipe advising() const {
    return {solve, settings, degree, in_float, promises_shape, check, true, false, grid};
  }
  [[nodiscard]] Recipe for_graph(const SpanRule<Dim>* form) const {
    return {solve, settings, degree, in_float, promises_shape, check, true, true, 0, form};
  }
};

/// Where knots have piled up, rounding them to float can make a sliver cross itself. That is a matter of luck, and a
/// lower tolerance gives other knots. Replaces the `result` if such a fit is ok.
template <int Dim>
BATTEN_COLD void try_tighter(const Task<Dim>& problem, const Request<Dim>& request, const Recipe<Dim>& recipe,
                             Outcome<Dim>& result) {
  constexpr double share = 0.6;  // Low enough to pass a standard tolerance, which would give the same knots.
  constexpr int most_tries = 3;
  Task<Dim> tighter = problem;
  for (int tries = 0; tries < most_tries && !result.ok() && !problem.should_stop(); ++tries) {
    scale_tolerances(tighter.options, share, tighter.rounding);
    Outcome<Dim> other = conclude(problem, request, recipe.solve(recipe.settings, tighter));
    if (other.ok()) result = std::move(other);
  }
}

/// What all fits of ordered points share: validate, merge repeats, move to the unit frame, run the
/// strategy, move back, check the promise, report. The caller concludes the monitor.
template <int Dim>
Outcome<Dim> run_pipeline(std::vector<Vec<Dim>> points, const Options& options, const Recipe<Dim>& recipe,
                          Monitor& monitor) {
  require(!points.empty(), "there are no points");
  const Request<Dim> request{options,
                             points.size(),
                             points.front(),
                             points.back(),
                             {recipe.in_float, recipe.grid},
                             recipe.promises_shape,
                             recipe.check,
                             recipe.settings};
  Task<Dim> problem = prepare(std::move(points), options, recipe.degree, request.precision.epsilon());
  problem.monitor = &monitor;
  problem.is_graph = recipe.of_graph;
  problem.rule = recipe.rule;
  if (recipe.grid > 0 && !options.closed) problem.options.constraints.free_ends = true;
  std::optional<Task<Dim>> calm = without_spikes(problem);
  Outcome<Dim> result = conclude(problem, request, recipe.solve(recipe.settings, calm ? *calm : problem));
  if (calm && !result.ok()) result = conclude(problem, request, recipe.solve(recipe.settings, problem));
  if (recipe.in_float && result.report.cause.code == Code::crosses_itself)
    try_tighter(problem, request, recipe, result);
  if (recipe.advises) advise(result, problem);
  return result;
}

BATTEN_COMPILED_ONCE(run_pipeline<2>);
BATTEN_COMPILED_ONCE(run_pipeline<3>);

}  // namespace batten::detail
