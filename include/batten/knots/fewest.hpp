#pragma once

#include <batten/knots/pacing.hpp>
#include <batten/knots/separate.hpp>
#include <batten/knots/tuning.hpp>

// From a model that keeps the promise to the fewest control points: which starts are pruned, and how hard.

namespace batten::detail {

/// Whether a refined model's legs are so long, and have so many points, that order six may pay.
template <int Dim>
bool is_fine(const SplineModel<Dim>& model, double least_leg) {
  const auto& tuned = tuning.pacing;
  const Task<Dim>& problem = *model.problem;
  if (model.degree < 2 || model.degree > tuned.max_degree || problem.is_timed()) return false;
  if (leg_length(model) / problem.options.tolerance < least_leg) return false;
  const double points_each = static_cast<double>(problem.points.size()) / static_cast<double>(model.size());
  return model.size() <= tuned.always_try_size || points_each >= tuned.min_points_per_control_point;
}

/// What normal effort does for one start. There is no list if its knots cannot be made simple.
template <int Dim>
ListPointer<Dim> pruned(ListPointer<Dim> list) {
  const auto& tuned = tuning.removal;
  const Options& options = list->whole().problem->options;
  const bool segments = options.fewest == Fewest::segments;
  const bool simple = list->whole().multiplicity == 1;
  // Under a mean, a poorly optimised removal would spend the budget of the others.
  if (simple && !segments && options.norm == Norm::max) prune(*list, tuned.quick_pass);
  const bool is_coarse =
      simple && options.norm == Norm::max && leg_length<Dim>(list->whole()) < tuned.coarse_leg * options.tolerance;
  prune(*list, segments ? tuned.segment_pass : is_coarse ? tuned.coarse_pass : tuned.main_pass);
  if (simple || segments) return list;
  if (!separate_knots(*list)) return {};
  prune(*list, tuned.separated_pass);
  return list;
}

/// Whether the final pass is likely to pay. On a smooth curve of middling size it removes either no knot or nearly half
/// of them, so there a few trials decide.
template <int Dim>
BATTEN_COLD bool deserves_final_pass(KnotList<Dim>& list) {
  const auto& tuned = tuning.removal;
  const Options& options = list.whole().problem->options;
  if (options.fewest != Fewest::control_points) return false;
  if (list.size() <= tuned.final_pass_max_size) return true;
  if (options.norm != Norm::max || list.size() > tuned.final_trials_max_size) return false;
  if (leg_length(list.solution().curve) < tuned.final_trials_min_leg * options.tolerance) return false;
  return KnotRemover<Dim>(list, all_nodes(list), unlimited, list.whole().fewest())
      .removes_any(tuned.final_pass, tuned.final_trials);
}

/// The slower passes, which only the best start gets.
template <int Dim>
void prune_further(KnotList<Dim>& list) {
  const auto& tuned = tuning.removal;
  const Options& options = list.whole().problem->options;
  if (deserves_final_pass(list)) prune(list, tuned.final_pass);
  if (options.effort == Effort::best) prune(list, tuned.best_pass);
}

/// In place of `prune_further`, for a short curve under the maximum norm whose tolerance may rise `level` times. At
/// normal effort, a higher level takes the same steps and then more, so it never keeps more control points.
template <int Dim>
BATTEN_COLD void prune_in_steps(KnotList<Dim>& list, double level) {
  const auto& tuned = tuning.removal;
  const bool is_final = deserves_final_pass(list);
  if (is_final) list.forget_costs();
  KnotRemover<Dim> remover(list, all_nodes(list), unlimited, list.whole().fewest());
  Patience patience = is_final ? tuned.final_pass : tuned.separated_pass;
  if (level > 1 && !list.whole().closed && list.size() <= tuning.steadiness.patient_max_size)
    patience.bound_extrapolation = tuning.steadiness.patient_extrapolation;
  remover.prune_in_steps(patience, level);
  if (list.whole().problem->options.effort == Effort::best) prune(list, tuned.best_pass, level);
}

/// The pruned curve of the paced start, if there is one. Where its polynomials meet, that start may have a needle of
/// curvature, which sets its own limit. So the result is dropped unless it keeps the limits of the `refined` model too.
/// `goal` is as for `Pacer`.
template <int Dim>
BATTEN_COLD ListPointer<Dim> pruned_from_paced(SplineModel<Dim>& refined, double goal) {
  constexpr double rounding = 1.001;  // A span that only just passed the proof must pass it again.
  ModelPointer<Dim> paced = paced_model(refined, goal);
  ListPointer<Dim> list = paced ? pruned(list_of(std::move(paced))) : nullptr;
  if (!list || !refined.problem->options.keep_shape) return list;
  limit_curvature(refined);
  const bool segments = refined.problem->options.fewest == Fewest::segments;
  limit_as(list->samples(), refined.samples,
           segments ? tuning.pacing.max_curvature_ratio_for_segments : tuning.pacing.max_curvature_ratio);
  Window<Dim> whole;
  return whole.open_whole(*list) && !first_kink(whole.model, rounding) ? std::move(list) : nullptr;
}

/// The smaller of the pruned curves from a refined model and from a paced one.
template <int Dim>
BATTEN_COLD ListPointer<Dim> best_start(ModelPointer<Dim> refined, double least_leg) {
  const auto& tuned = tuning.pacing;
  ListPointer<Dim> list;
  for (const double goal : {tuned.segment_tolerance, tuned.second_segment_tolerance}) {
    if (!list && is_fine(*refined, least_leg)) list = pruned_from_paced(*refined, goal);
  }
  const bool segments = refined->problem->options.fewest == Fewest::segments;
  const double share = segments ? tuned.skip_first_start_below_for_segments : tuned.skip_first_start_below;
  if (!list || static_cast<double>(list->size()) > share * static_cast<double>(refined->size())) {
    ListPointer<Dim> other = pruned(list_of(std::move(refined)));
    if (!list || other->size() <= list->size()) list = std::move(other);
  }
  return list;
}

/// The fewest control points that the problem's effort finds from a refined model.
template <int Dim>
BATTEN_COLD ListPointer<Dim> fewest_from(ModelPointer<Dim> refined, double least_leg) {
  ListPointer<Dim> list = best_start(std::move(refined), least_leg);
  prune_further(*list);
  return list;
}

/// A model that keeps the promise, from a solution's knots and parameters. Where the solution has a knot whose
/// multiplicity is the degree, the model has a corner at the nearest point.
template <int Dim>
ModelPointer<Dim> model_from(const Task<Dim>& problem, const Kernels<Dim>& kernels, const Solution<Dim>& start) {
  const Spline<Dim>& curve = start.curve;
  const std::vector<double>& knots = curve.knots;
  std::vector<double> t = start.parameters;
  if (curve.closed) t.push_back(curve.end());
  t.front() = curve.start();
  t.back() = curve.end();
  const double step = narrowest_step * curve.period();
  for (std::size_t i = 1; i + 1 < t.size(); ++i) t[i] = std::max(t[i], t[i - 1] + step);
  for (std::size_t i = t.size() - 2; i > 0; --i) t[i] = std::min(t[i], t[i + 1] - step);
  std::vector<double> breaks;
  std::vector<Corner<Dim>> corners;
  for (std::size_t i = 1; i + curve.degree < knots.size(); ++i) {
    if (knots[i] == knots[i + 1] || knots[i] < t.front() || knots[i] >= t.back()) continue;
    const std::size_t point = nearest_foot(t, knots[i]);
    const bool sharp = curve.degree > 1 && knots[i + 1 - curve.degree] == knots[i] && point + 1 < t.size();
    if (sharp && (point > 0 || curve.closed)) {
      corners.push_back({point, 0, problem.points[point]});
    } else {
      breaks.push_back(knots[i]);
    }
  }
  ModelPointer<Dim> model = empty_model(problem, kernels, t, corners);
  lay_out(*model, breaks);
  return refine(*model, 0) ? std::move(model) : nullptr;
}

/// Refits a solution, adding knots until it keeps the promise. Then, if asked, removes all the knots that it can.
/// Its corners stay.
template <int Dim>
Solution<Dim> refit(const Task<Dim>& problem, const Kernels<Dim>& kernels, const Solution<Dim>& start, bool remove,
                    double least_leg) {
  ModelPointer<Dim> model = model_from(problem, kernels, start);
  if (!model) return trace_polyline(problem, chord_parameters(problem));
  return remove ? fewest_from(std::move(model), least_leg)->solution() : solution_of(*model);
}

BATTEN_COMPILED_ONCE(refit<2>);

}  // namespace batten::detail
