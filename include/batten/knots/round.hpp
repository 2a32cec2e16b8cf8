#pragma once

#include <batten/knots/linear_fit.hpp>
#include <batten/knots/span_errors.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/verify/shape.hpp>
#include <optional>

// The steps of one round of refinement, on a whole curve or on a stretch of it.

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
    double* const t = samples[S::t];
    double* const prior = samples[S::prior];
    const double* const base = samples[S::base];
    const double* const error = samples[S::error];
    const Pack share = kept;
    for (std::size_t i = begin; i < end; i += lanes)
      store(t + i, load(base + i) + (load(t + i) - load(base + i)) * share);
    if (!emphasise) return;
    for (std::size_t i = begin; i < end; i += lanes) {
      const Pack gain =
          (load(error + i) * tuned.reweighting_slope + tuned.min_weight_factor).min(tuned.max_weight_factor);
      store(prior + i, (load(prior + i) * gain).clamp(1, tuned.max_weight));
    }
  });
}

/// Whether a fit is so late that it should make do with the last resort. That has too many control points for a count.
template <int Dim>
bool gives_up(const Task<Dim>& problem) {
  return !limits_count(problem.options.constraints) && problem.is_overdue();
}

/// Marks the spans where a plane curve crosses itself, if its points do not. `simple` remembers whether they do. A
/// `ring` ends where it starts.
template <int Dim>
void mark_crossings(const SplineModel<Dim>& model, SpanErrors<Dim>& errors, std::optional<bool>& simple, bool ring) {
  const auto piece = [&](std::size_t span) { return model.piece(span); };
  const SpanTree tree(piece, model.spans(), ring, 0, model.spans());
  const Clearance clearance{.gap = 2 * model.problem->rounding};  // The caller gets the curve rounded.
  if (!simple && tree.crossings(1, clearance).empty()) return;
  if (!simple) simple = points_are_simple(*model.problem);
  if (!*simple) return;
  tree.any_pair(clearance.gap, [&](std::size_t a, std::size_t b) {
    const bool is_known = errors.is_misshapen(a) && errors.is_misshapen(b);
    if (is_known || !Intersection::of(tree[a], tree[b], clearance)) return false;
    errors.mark_misshapen(a);
    errors.mark_misshapen(b);
    return gives_up(*model.problem);
  });
}

/// What ends round number `round`, before its bad spans are split.
template <int Dim>
BATTEN_NOINLINE void ready_samples(SplineModel<Dim>& model, const SpanErrors<Dim>& errors, int round) {
  bool stalled = false;
  for (std::size_t span = 0; span < model.spans(); ++span) {
    if (!errors.is_misshapen(span)) continue;
    flatten_onto_chords(model, span);
    stalled = round >= tuning.refinement.stalled_round;
  }
  carry_over(model, stalled);
}

}  // namespace batten::detail
