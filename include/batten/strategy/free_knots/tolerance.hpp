#pragma once

#include <batten/corners/detect.hpp>
#include <batten/knots/fair.hpp>
#include <batten/knots/fewest.hpp>
#include <batten/knots/polish.hpp>
#include <batten/knots/simplify.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/strategy/free_knots/standard_form.hpp>
#include <batten/strategy/free_knots/straighten.hpp>
#include <batten/strategy/free_knots/waypoints.hpp>

// The default strategy's search for the fewest control points within a tolerance.

namespace batten::detail::free_knots {

/// Whether the last resort is a motion. A graph's x must keep its pace, so it cannot slow down for a turn.
template <int Dim>
bool may_slow_down(const Task<Dim>& problem) {
  return problem.is_timed() && !problem.is_graph && problem.degree > 1;
}

/// The curve that keeps the promise whatever the points are.
template <int Dim>
BATTEN_COLD Solution<Dim> last_resort(const Task<Dim>& problem) {
  if (may_slow_down(problem)) return with_end_states(problem, motion_through_points(problem, find_corners(problem)));
  return trace_polyline(problem, first_parameters(problem));
}

/// To rest exactly where the points do, a spline with simple knots must imitate a jump in acceleration, and overshoots
/// it many times over.
template <int Dim>
BATTEN_COLD bool has_spikes(const SplineModel<Dim>& model, const std::vector<Corner<Dim>>& corners) {
  const Task<Dim>& problem = *model.problem;
  // Spikes come from knots that pile up, beyond those of an interpolating spline.
  if (model.size() <= std::max(problem.points.size() + 2, model.fewest()) + problem.degree * corners.size())
    return false;
  const double hermite = peak_bending(problem, with_end_states(problem, motion_through_points(problem, corners)).curve);
  return peak_bending<Dim>(problem, model) >
         tuning.fallback.max_acceleration_ratio * (hermite + tuning.curvature.min_turning);
}

/// A model with a corner at each point, if it keeps the promise.
template <int Dim>
BATTEN_COLD ModelPointer<Dim> cornered_model(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  std::vector<Corner<Dim>> corners;
  for (std::size_t i = problem.options.closed ? 0 : 1; i < chord_count(problem); ++i) {
    corners.push_back({i, 0, problem.points[i]});
  }
  ModelPointer<Dim> model = empty_model(problem, kernels, first_parameters(problem), corners);
  lay_out(*model, {});
  return refine(*model, 0) ? std::move(model) : nullptr;
}

/// Whether knots have piled up more closely than the result's numbers can keep them. Pruning does not undo that.
template <int Dim>
bool has_slivers(const SplineModel<Dim>& model) {
  for (std::size_t span = 0; span < model.spans(); ++span) {
    if (model.width(span) > 0 && model.width(span) < model.problem->rounding * model.period()) return true;
  }
  return false;
}

template <int Dim>
struct FirstModel {
  ModelPointer<Dim> model;
  bool is_fallback = false;  // Whether it has corners that nobody asked for.
};

/// A model that keeps the promise. Where corridors are too narrow to turn in, rounding each corner would
/// take knots without end: the polyline itself then has fewer. A motion gets no model in that case.
template <int Dim>
BATTEN_COLD FirstModel<Dim> first_model(const Task<Dim>& problem, const Kernels<Dim>& kernels, bool prunes) {
  const std::vector<Corner<Dim>> corners = find_corners(problem);
  ModelPointer<Dim> model = corners.empty() && can_simplify(problem) ? simplified_model(problem, kernels) : nullptr;
  if (!model) model = refined_model(problem, kernels, corners);
  const std::size_t polyline = problem.degree * problem.points.size() + tuning.fallback.spare_control_points;
  if (model && may_slow_down(problem) && has_spikes(*model, corners)) return {};
  if (model && model->size() <= (prunes && !has_slivers(*model) ? tuning.fallback.max_pruning_ratio : 1) * polyline)
    return {std::move(model)};
  if (may_slow_down(problem) || (!model && gives_up(problem))) return {};
  ModelPointer<Dim> cornered = cornered_model(problem, kernels);
  if (!cornered || (model && model->size() <= cornered->size())) return {std::move(model)};
  const bool has_more = problem.degree > 1 && cornered->joints.size() > corners.size();
  return {std::move(cornered), has_more};
}

/// Prunes a model as far as the tolerance allows, or further if the cap asks for it, and fairs it.
template <int Dim>
BATTEN_COLD Solution<Dim> finish_model(ModelPointer<Dim> model, bool prunes) {
  const Task<Dim>& problem = *model->problem;
  const Constraints& constraints = problem.options.constraints;
  const std::size_t cap = constraints.max_control_points > 0 ? constraints.max_control_points : none;
  const bool shrinks = prunes || model->size() > cap;
  if (!shrinks && !constraints.fair) return solution_of(*model);
  if (prunes && !model->limits_corners && needs_standard_form(*model)) {
    const Kernels<Dim>& kernels = *model->kernels;
    if (std::optional<Solution<Dim>> steady = fewest_in_standard_form(model, cap)) return std::move(*steady);
    if (!model) model = refined_model(problem, kernels, {});
    if (!model) return last_resort(problem);
  }
  const double least_leg =
      problem.options.fewest == Fewest::segments ? tuning.pacing.min_leg_for_segments : tuning.pacing.min_leg;
  const ListPointer<Dim> list = shrinks ? fewest_from(std::move(model), least_leg) : list_of(std::move(model));
  if (list->size() > cap) {
    prune_to(*list, cap);
    polish(*list);
  }
  if (constraints.fair) fair(*list, 1);
  return list->solution();
}

/// The fewest control points within the tolerance, or the least error if the cap allows fewer still. Corners may keep
/// it above the cap. Pruning may draw a tight bend into a near-cusp, which fairing cannot undo on so few knots. With
/// `keeps_round`, the curve is then pruned again with a limit on such bends, which may cost control points.
template <int Dim>
BATTEN_COLD Solution<Dim> fewest_within_tolerance(const Task<Dim>& problem, const Kernels<Dim>& kernels,
                                                  bool keeps_round) {
  const bool prunes = problem.options.effort != Effort::fast && !problem.interpolates();
  FirstModel<Dim> first = first_model(problem, kernels, prunes);
  if (!first.model) return last_resort(problem);
  keeps_round = keeps_round && prunes && problem.degree > 1 && problem.options.keep_shape;
  const double peak = keeps_round ? peak_bending<Dim>(problem, *first.model) : 0;
  const double most = tuning.fallback.max_curvature_ratio * std::max(peak, tuning.curvature.min_turning);
  Solution<Dim> solution = finish_model(std::move(first.model), prunes);
  if (keeps_round && !problem.should_stop() && peak_bending(problem, solution.curve) > most) {
    if (ModelPointer<Dim> again = first_model(problem, kernels, prunes).model) {
      again->limits_corners = true;
      solution = finish_model(std::move(again), prunes);
    }
  }
  solution = straightened(problem, std::move(solution));
  solution.is_fallback = first.is_fallback;
  return solution;
}

}  // namespace batten::detail::free_knots
