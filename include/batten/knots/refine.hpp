#pragma once

#include <batten/knots/seed.hpp>
#include <batten/knots/stretch.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/parameters.hpp>
#include <batten/spline/polyline_spline.hpp>

// Refinement: least squares on more and more knots, until the promise holds.

namespace batten::detail {

/// Refits a model that has its first knots until it keeps the promise, and returns whether it does. The
/// first `redistribution_rounds` place all knots anew; later ones only add knots, so the error keeps falling. There is
/// no valid curve before it ends, so it goes on after a request to stop, until the fit is overdue. A caller that has
/// another curve sets the `most` control points that it has a use for. It then gives up above those, and on any
/// request. If it `checks_ringing`, it also adds knots where the curve rings.
template <int Dim>
BATTEN_NOINLINE bool refine(SplineModel<Dim>& model, int redistribution_rounds, std::size_t most = none,
                            bool checks_ringing = true) {
  const auto& tuned = tuning.refinement;
  const Task<Dim>& problem = *model.problem;
  // Far more than the polyline has: only rounding can ask for so many.
  const std::size_t most_spans = 16 * model.degree * problem.points.size() + 64;
  LinearFit<Dim> linear;
  std::optional<bool> simple;
  bool is_fitted = false;
  checks_ringing = checks_ringing && problem.options.keep_shape && !problem.interpolates();
  for (int round = 0; round < tuned.max_rounds && model.spans() <= most_spans && model.size() <= most; ++round) {
    if (!is_fitted) fit_model(model, linear);
    SpanErrors<Dim> errors(model, checks_ringing && round < tuned.ringing_rounds);
    if constexpr (Dim == 2) {
      if (errors.holds() && problem.keeps_geometry()) {
        mark_crossings(model, errors, simple, is_ring(problem));
        redistribution_rounds = 0;
      }
    }
    if (problem.observed()) problem.proceed("refine", model, error_of(model));
    if (errors.holds()) return true;
    if (most != none ? problem.should_stop() : round >= tuned.usual_rounds && gives_up(problem)) break;
    if (round >= tuned.stalled_round) errors.grade();
    is_fitted = round >= redistribution_rounds && refine_stretches(model, errors, round, simple);
    if (is_fitted) continue;
    const std::vector<double> breaks =
        round < redistribution_rounds ? errors.equidistribute() : errors.split_bad_spans();
    if (round >= redistribution_rounds && breaks.size() == model.spans()) break;
    ready_samples(model, errors, round);
    lay_out(model, breaks);
  }
  return false;
}

/// The caller's parameters, or chord lengths over the domain of the caller's knots or over [0, 1]. There
/// is one for each chord's start, and one for the end.
template <int Dim>
BATTEN_NOINLINE std::vector<double> first_parameters(const Task<Dim>& problem) {
  const Constraints& constraints = problem.options.constraints;
  if (!constraints.parameters.empty()) return constraints.parameters;
  std::vector<double> t = chord_parameters(problem);
  if (constraints.knots.empty()) return t;
  const double start = constraints.knots[problem.degree];
  const double end = constraints.knots[constraints.knots.size() - problem.degree - 1];
  for (double& value : t) value = std::lerp(start, end, value);
  return t;
}

/// A model that keeps the promise, from nothing. There is none only if rounding defeats refinement, or if `refine`
/// gives up for the sake of `most`.
template <int Dim>
BATTEN_NOINLINE ModelPointer<Dim> refined_model(const Task<Dim>& problem, const Kernels<Dim>& kernels,
                                                const std::vector<Corner<Dim>>& corners, std::size_t most = none) {
  std::vector<double> t = first_parameters(problem);
  ModelPointer<Dim> model = empty_model(problem, kernels, t, corners);
  // One span interpolates a body that never moves.
  const auto is_elsewhere = [&](const Vec<Dim>& point) { return point != problem.points[0]; };
  const bool exact = problem.interpolates() && std::ranges::any_of(problem.points, is_elsewhere);
  lay_out(*model, exact ? interpolating_breaks(*model, t) : seed_breaks(*model));
  t = std::vector<double>();  // Refinement can use its memory, and fresh pages are slow.
  if (!refine(*model, !exact && problem.options.norm == Norm::max ? tuning.refinement.redistribution_rounds : 0, most))
    return {};
  return model;
}

template <int Dim>
BATTEN_NOINLINE Solution<Dim> solution_of(const SplineModel<Dim>& model) {
  return {model, feet_of_points(model.samples)};
}

}  // namespace batten::detail
