#pragma once

#include <batten/knots/round.hpp>

// Refines a long curve only where it still breaks the promise. A round on the whole curve costs a pass over all points,
// and tips a few other spans over the tolerance, so such rounds would grow in number with its length.

namespace batten::detail {

/// The spans from `begin` up to `end`.
struct SpanRange {
  std::size_t begin;
  std::size_t end;
};

/// The stretches around the bad spans, in order and apart. There are none if the curve is better refined whole. Bad
/// spans at the ends of the domain are left to a round on the whole curve.
template <int Dim>
BATTEN_COLD std::vector<SpanRange> find_stretches(const SplineModel<Dim>& model, const SpanErrors<Dim>& errors) {
  constexpr std::size_t ruled = 3;  // The spans that the conditions at an end may involve.
  const std::size_t reach = model.degree + tuning.stretches.margin * model.multiplicity;
  std::vector<SpanRange> stretches;
  for (std::size_t span = reach + ruled, faults = 0; span + reach + ruled < model.spans(); ++span) {
    if (!errors.is_bad(span)) continue;
    if (++faults * tuning.stretches.spans_per_fault > model.spans()) return {};
    if (stretches.empty() || stretches.back().end + reach <= span) stretches.push_back({span - reach, span});
    stretches.back().end = span + reach + 1;
  }
  return stretches;
}

/// Refines copies of stretches whose outer control points are held, and then splices them all into the curve.
template <int Dim>
class StretchRefiner {
 public:
  /// `simple` is as for `mark_crossings`.
  BATTEN_COLD StretchRefiner(SplineModel<Dim>& whole, std::optional<bool>& simple) : whole_(whole), simple_(simple) {
    part_.degree = whole.degree;
    part_.problem = whole.problem;
    part_.course = whole.course;
    part_.kernels = whole.kernels;
    part_.multiplicity = whole.multiplicity;
    part_.front.held = part_.back.held = whole.degree;
    part_.joints = whole.joints;
    part_.flattened = whole.flattened;
  }

  /// Stretches must come in order. Returns whether it added a knot.
  BATTEN_COLD bool refine(const SpanRange& range, const SpanErrors<Dim>& errors, int round) {
    if (whole_.first[range.begin] == whole_.first[range.end]) return false;
    copy(range);
    if (!split(SpanErrors<Dim>(part_, errors, range.begin), round)) return false;
    for (int done = 1;; ++done) {
      fit_model(part_, linear_);
      SpanErrors<Dim> own(part_, false);
      if constexpr (Dim == 2) {
        if (own.holds() && simple_.value_or(false)) mark_crossings(part_, own, simple_, false);
      }
      if (own.holds() || done == tuning.stretches.max_rounds || !split(own, round + done)) break;
    }
    keep(range);
    return true;
  }

  /// Leaves the whole curve measured.
  BATTEN_COLD void splice() {
    keep_spline_up_to(whole_.knots.size());
    whole_.knots = std::move(knots_);
    whole_.control = std::move(control_);
    whole_.flattened = std::move(part_.flattened);
    whole_.samples.insert(added_, whole_.threads);
    whole_.find_spans();
    whole_.update_pieces();
    measure(whole_);
  }

 private:
  using S = Samples<Dim>;
  using Ends = std::pair<double, double>;

  BATTEN_COLD void copy(const SpanRange& range) {
    const std::size_t p = whole_.degree;
    part_.knots.assign(&whole_.knots[range.begin], &whole_.knots[range.end + 2 * p + 1]);
    part_.control.assign(&whole_.control[range.begin], &whole_.control[range.end + p]);
    part_.samples.reset(whole_.first[range.end] - whole_.first[range.begin]);
    part_.samples.copy(0, whole_.samples, whole_.first[range.begin], part_.samples.size(), S::spare);
    part_.find_spans();
    // A round moves the feet back towards their first parameters. Those may lie far outside the stretch, and the spans
    // that the feet left behind would be halved for ever.
    bases_ = ends_of(S::base);
    const Ends feet = ends_of(S::t);
    if (feet.first < feet.second) map_bases(feet);  // A map onto one value could not be undone.
  }

  [[nodiscard]] Ends ends_of(std::size_t column) const {
    return {part_.samples[column][0], part_.samples[column][part_.samples.size() - 1]};
  }

  /// Shifts and scales the first parameters, so that they have these ends.
  void map_bases(const Ends& to) {
    const auto [low, high] = ends_of(S::base);
    double* const base = part_.samples[S::base];
    for (std::size_t i = 0; i < part_.samples.size(); ++i)
      base[i] = std::lerp(to.first, to.second, high > low ? (base[i] - low) / (high - low) : 0);
  }

  /// Halves the bad spans, but for those at either end on which the curve beyond depends. Returns whether there were
  /// any.
  BATTEN_COLD bool split(const SpanErrors<Dim>& errors, int round) {
    const std::size_t p = part_.degree;
    std::vector<double> knots;
    for (std::size_t k = 0; k < part_.knots.size(); ++k) {
      knots.push_back(part_.knots[k]);
      if (k < 2 * p || k >= part_.spans() || !errors.needs_split(k - p)) continue;
      for (std::size_t copy = 0; copy < part_.multiplicity; ++copy)
        knots.push_back(part_.knots[k] + part_.width(k - p) / 2);
    }
    if (knots.size() == part_.knots.size()) return false;
    ready_samples(part_, errors, round);
    const std::vector<Vec<Dim>> held = part_.control;
    set_knots(part_, std::move(knots));
    std::copy_n(held.data(), p, part_.control.data());
    std::copy_n(&held[held.size() - p], p, &part_.control[part_.control.size() - p]);
    return true;
  }

  /// Appends the whole curve's own knots and control points that come before index `end`.
  BATTEN_COLD void keep_spline_up_to(std::size_t end) {
    for (; taken_ < end; ++taken_) {
      knots_.push_back(whole_.knots[taken_]);
      if (taken_ < whole_.control.size()) control_.push_back(whole_.control[taken_]);
    }
  }

  /// The stretch's samples overwrite those that it was copied from. The surplus is to go in after those.
  BATTEN_COLD void keep(const SpanRange& range) {
    const std::size_t p = whole_.degree;
    keep_spline_up_to(range.begin + p);
    for (std::size_t k = p; k < part_.control.size(); ++k) {
      knots_.push_back(part_.knots[k]);
      control_.push_back(part_.control[k]);
    }
    taken_ = range.end + p;
    map_bases(bases_);
    const std::size_t begin = whole_.first[range.begin];
    const std::size_t end = whole_.first[range.end];
    whole_.samples.copy(begin, part_.samples, 0, end - begin, S::weight);
    for (std::size_t i = end - begin; i < part_.samples.size(); ++i) added_.push_back({end, part_.samples.get(i)});
  }

  SplineModel<Dim>& whole_;
  std::optional<bool>& simple_;
  SplineModel<Dim> part_;
  Ends bases_{};  // Of the stretch's first parameters, as the whole curve has them.
  LinearFit<Dim> linear_;
  std::vector<double> knots_;  // Of the new curve, so far.
  std::vector<Vec<Dim>> control_;
  std::size_t taken_ = 0;  // How many of the old knots these stand for.
  std::vector<Insertion<Dim>> added_;
};

/// Does the rounds from number `round` on for the stretches that need them, if the curve is long and those are few.
/// Returns whether it changed the model, which is then fitted and measured. A mean or a form is a matter of the whole.
template <int Dim>
BATTEN_COLD bool refine_stretches(SplineModel<Dim>& model, const SpanErrors<Dim>& errors, int round,
                                  std::optional<bool>& simple) {
  const bool is_local = model.problem->options.norm == Norm::max && model.rule == nullptr;
  if (!is_local || model.spans() < tuning.stretches.min_spans) return false;
  const std::vector<SpanRange> stretches = find_stretches(model, errors);
  if (stretches.empty()) return false;
  StretchRefiner<Dim> refiner(model, simple);
  bool changed = false;
  for (const SpanRange& stretch : stretches) changed = refiner.refine(stretch, errors, round) || changed;
  if (changed) refiner.splice();
  return changed;
}

}  // namespace batten::detail
