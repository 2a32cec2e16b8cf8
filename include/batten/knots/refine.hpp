#pragma once

#include <batten/knots/linear_fit.hpp>
#include <batten/knots/seed.hpp>
#include <batten/knots/span_errors.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/parameters.hpp>
#include <batten/spline/polyline_spline.hpp>
#include <batten/verify/shape.hpp>
#include <optional>

// Refinement: least squares on more and more knots, until the promise holds.

namespace batten::detail {

/// The least-squares curve on the model's knots, measured at its feet.
template <int Dim>
BATTEN_NOINLINE void fit_model(SplineModel<Dim>& model, LinearFit<Dim>& linear,
                               double pseudo_mass = tuning.pseudo_samples.weight) {
  using S = Samples<Dim>;
  const Task<Dim>& problem = *model.problem;
  const double tolerance = problem.options.tolerance;
  add_pseudo_samples(model);
  S& samples = model.samples;
  model.for_each_run([&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; i += lanes) {
      store(samples[S::weight] + i, base_weights(samples, i, tolerance, pseudo_mass) * load(samples[S::prior] + i));
    }
  });
  linear.solve(model);
  const bool fine = tolerance < tuning.refinement.interpolation_tolerance && samples.size() > problem.points.size();
  if (fine || may_have_pins(problem)) linear.snap(model, fine ? tolerance * tolerance : pin_limit(problem));
  if (model.rule != nullptr) model.rule->enforce(model);
  project(model, tuning.refinement.max_foot_step);
  measure(model);
}

/// Prepares the samples for the next solve. Their parameters go a little of the way back from the feet, or if `stalled`
/// all the way: feet on a poor curve bunch up, and samples with one parameter could never be told apart again. Under
/// the maximum norm, those that stay far away gain weight.
template <int Dim>
BATTEN_NOINLINE void carry_over(SplineModel<Dim>& model, bool stalled = false) {
  const auto& tuned = tuning.refinement;
  using S = Samples<Dim>;
  S& samples = model.samples;
  const double kept = stalled ? 0 : tuned.foot_retention;
  const bool emphasise = model.problem->options.norm == Norm::max;
  model.for_each_run([&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; i += lanes) {
      const Pack base = load(samples[S::base] + i);
      store(samples[S::t] + i, base + (load(samples[S::t] + i) - base) * kept);
      const Pack gain = (load(samples[S::error] + i) * tuned.reweighting_slope + tuned.min_weight_factor)
                            .clamp(tuned.min_weight_factor, tuned.max_weight_factor);
      if (emphasise) store(samples[S::prior] + i, (load(samples[S::prior] + i) * gain).clamp(1, tuned.max_weight));
    }
  });
}

/// Marks the spans where a plane curve crosses itself, if its points do not. `simple` remembers whether they do.
template <int Dim>
void mark_crossings(const SplineModel<Dim>& model, SpanErrors<Dim>& errors, std::optional<bool>& simple) {
  const auto piece = [&](std::size_t span) { return model.piece(span); };
  const SpanTree tree(piece, model.spans(), is_ring(*model.problem), 0, model.spans());
  const Clearance clearance{.gap = 2 * model.problem->rounding};  // The caller gets the curve rounded.
  if (!simple && tree.crossings(1, clearance).empty()) return;
  if (!simple) simple = points_are_simple(*model.problem);
  if (!*simple) return;
  for (const Crossing& crossing : tree.crossings(none, clearance)) {
    errors.mark_misshapen(crossing.first);
    errors.mark_misshapen(crossing.second);
  }
}

/// Refits a model that has its first knots until it keeps the promise, and returns whether it does. The
/// first `redistribution_rounds` place all knots anew; later ones only add knots, so the error keeps falling. There is
/// no valid curve before it ends, so it gives up only for a caller that has another, and sets the `most` control points
/// that it has a use for: when it has more, or on a request to stop. If it `checks_ringing`, it also adds knots where
/// the curve rings.
template <int Dim>
BATTEN_NOINLINE bool refine(SplineModel<Dim>& model, int redistribution_rounds, std::size_t most = none,
                            bool checks_ringing = true) {
  const auto& tuned = tuning.refinement;
  const Task<Dim>& problem = *model.problem;
  // Far more than the polyline has: only rounding can ask for so many.
  const std::size_t most_spans = 16 * model.degree * problem.points.size() + 64;
  LinearFit<Dim> linear;
  std::optional<bool> simple;
  checks_ringing = checks_ringing && problem.options.keep_shape && !problem.interpolates();
  for (int round = 0; round < tuned.max_rounds && model.spans() <= most_spans && model.size() <= most; ++round) {
    fit_model(model, linear);
    SpanErrors<Dim> errors(model, checks_ringing && round < tuned.ringing_rounds);
    if constexpr (Dim == 2) {
      if (errors.holds() && problem.keeps_geometry()) {
        mark_crossings(model, errors, simple);
        redistribution_rounds = 0;
      }
    }
    if (problem.observed()) problem.proceed("refine", model, error_of(model));
    if (errors.holds()) return true;
    if (most != none && problem.should_stop()) break;
    const std::vector<double> breaks =
        round < redistribution_rounds ? errors.equidistribute() : errors.split_bad_spans();
    if (round >= redistribution_rounds && breaks.size() == model.spans()) break;
    bool stalled = false;
    for (std::size_t span = 0; span < model.spans(); ++span) {
      if (!errors.is_misshapen(span)) continue;
      flatten_onto_chords(model, span);
      stalled = round >= tuned.foot_reset_round;
    }
    carry_over(model, stalled);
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
  const std::vector<double> t = first_parameters(problem);
  ModelPointer<Dim> model = empty_model(problem, kernels, t, corners);
  // One span interpolates a body that never moves.
  const auto is_elsewhere = [&](const Vec<Dim>& point) { return point != problem.points[0]; };
  const bool exact = problem.interpolates() && std::ranges::any_of(problem.points, is_elsewhere);
  lay_out(*model, exact ? interpolating_breaks(*model, t) : seed_breaks(*model));
  if (!refine(*model, !exact && problem.options.norm == Norm::max ? tuning.refinement.redistribution_rounds : 0, most))
    return {};
  return model;
}

template <int Dim>
BATTEN_NOINLINE Solution<Dim> solution_of(const SplineModel<Dim>& model) {
  return {model, feet_of_points(model.samples)};
}

}  // namespace batten::detail
