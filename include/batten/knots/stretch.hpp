#pragma once

#include <batten/knots/round.hpp>
#include <batten/knots/splice.hpp>

// Refines a long curve only where it still breaks the promise. A round on the whole curve costs a pass over all points,
// and tips a few other spans over the tolerance, so such rounds would grow in number with its length.

namespace batten::detail {

/// The stretches around the bad spans, in order and apart. There are none if the curve is better refined whole.
template <int Dim>
BATTEN_COLD std::vector<SpanRange> find_stretches(const SplineModel<Dim>& model, const SpanErrors<Dim>& errors) {
  const auto spans = static_cast<std::ptrdiff_t>(model.spans());
  const auto reach = static_cast<std::ptrdiff_t>(model.degree + tuning.stretches.margin * model.multiplicity);
  const auto is_bad = [&](std::ptrdiff_t span) { return errors.is_bad(static_cast<std::size_t>(wrap(span, spans))); };
  // The bad spans that are to share a stretch with the seam are counted back from it.
  std::ptrdiff_t start = 0;
  for (std::ptrdiff_t span = -1; model.closed && span > start - 2 * reach - 1 && span > -spans; --span) {
    if (is_bad(span)) start = span;
  }
  std::vector<SpanRange> stretches;
  for (std::ptrdiff_t span = start; span < start + spans; ++span) {
    if (!is_bad(span)) continue;
    if (stretches.empty() || stretches.back().end + reach <= span) stretches.push_back({span - reach, span});
    stretches.back().end = std::max(span, std::ptrdiff_t{0}) + reach + 1;
  }
  constexpr std::ptrdiff_t ruled = 3;  // The spans that the conditions at an end may involve.
  std::ptrdiff_t covered = 0;
  for (SpanRange& stretch : stretches) {
    if (!model.closed && stretch.begin < ruled) stretch.begin = 0;
    if (!model.closed && stretch.end > spans - ruled) stretch.end = spans;
    covered += stretch.end - stretch.begin;
  }
  if (static_cast<double>(covered) > tuning.stretches.max_share * static_cast<double>(spans)) stretches.clear();
  return stretches;
}

/// Halves the bad spans of a stretch, and returns whether it did. It does not if a fault has reached a span that must
/// stay: knots would pile up beside it.
template <int Dim>
BATTEN_COLD bool split_stretch(Splicer<Dim>& splicer, const SpanErrors<Dim>& errors, int round) {
  SplineModel<Dim>& part = splicer.part;
  const std::size_t front = splicer.front_margin();
  const std::size_t back = splicer.back_margin();
  std::vector<double> knots;
  for (std::size_t k = 0; k < part.knots.size(); ++k) {
    knots.push_back(part.knots[k]);
    const std::size_t span = k - part.degree;
    if (k < part.degree || span >= part.spans() || !errors.needs_split(span)) continue;
    if (span < front || span + back >= part.spans()) return false;
    for (std::size_t copy = 0; copy < part.multiplicity; ++copy) knots.push_back(part.knots[k] + part.width(span) / 2);
  }
  if (knots.size() == part.knots.size()) return false;
  ready_samples(part, errors, round);
  const std::vector<Vec<Dim>> held = part.control;
  set_knots(part, std::move(knots));
  std::copy_n(held.data(), front, part.control.data());
  std::copy_n(held.data() + held.size() - back, back, part.control.data() + part.control.size() - back);
  return true;
}

/// Does the rounds from number `round` on for one stretch, which has these `errors`. Returns whether it added a knot.
template <int Dim>
BATTEN_COLD bool refine_stretch(Splicer<Dim>& splicer, const SpanErrors<Dim>& errors, int round, LinearFit<Dim>& linear,
                                std::optional<bool>& simple) {
  SplineModel<Dim>& part = splicer.part;
  const std::size_t most_spans = tuning.stretches.max_growth * part.spans();
  if (!split_stretch(splicer, errors, round)) return false;
  for (int done = 1;; ++done) {
    fit_model(part, linear);
    if (done == tuning.stretches.max_rounds || part.spans() > most_spans) return true;
    SpanErrors<Dim> own(part, false);
    if constexpr (Dim == 2) {
      if (own.holds() && simple.value_or(false)) mark_crossings(part, own, simple, false);
    }
    if (round + done >= tuning.refinement.stalled_round) own.grade();
    if (own.holds() || !split_stretch(splicer, own, round + done)) return true;
  }
}

/// Refines the stretches that need it, if the curve is long and those are few. Returns whether it changed the model,
/// which is then fitted and measured. A mean or a form is a matter of the whole. `simple` is as for `mark_crossings`.
template <int Dim>
BATTEN_COLD bool refine_stretches(SplineModel<Dim>& model, const SpanErrors<Dim>& errors, int round,
                                  std::optional<bool>& simple) {
  const bool is_local = model.problem->options.norm == Norm::max && model.rule == nullptr;
  if (!is_local || model.spans() < tuning.stretches.min_spans) return false;
  const std::vector<SpanRange> stretches = find_stretches(model, errors);
  if (stretches.empty()) return false;
  Splicer<Dim> splicer(model);
  LinearFit<Dim> linear;
  bool changed = false;
  for (const SpanRange& stretch : stretches) {
    if (!splicer.copy(stretch) ||
        !refine_stretch(splicer, {splicer.part, errors, stretch.begin}, round, linear, simple))
      continue;
    splicer.keep();
    changed = true;
  }
  if (changed) splicer.finish();
  return changed;
}

}  // namespace batten::detail
