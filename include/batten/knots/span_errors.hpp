#pragma once

#include <batten/knots/corridors.hpp>
#include <batten/knots/direction.hpp>
#include <batten/knots/project.hpp>
#include <batten/knots/ringing.hpp>
#include <batten/knots/start.hpp>
#include <batten/knots/tuning.hpp>

namespace batten::detail {

/// The share of a mean's budget that is spent, so that the rounding of its sum cannot pass it.
inline constexpr double within_mean = 1 - 1e-9;

/// Which spans of a measured model break the promise, and the breaks to try next.
template <int Dim>
class SpanErrors {
 public:
  /// `checks_ringing` also counts it as a breach if the curve rings.
  SpanErrors(const SplineModel<Dim>& model, bool checks_ringing)
      : model_(model), tallies_(model.spans()), bad_(model.spans()) {
    const auto& tuned = tuning.refinement;
    const Norm norm = model.problem->options.norm;
    model.for_each_span([&](std::size_t span) {
      const std::size_t begin = model.first[span];
      const std::size_t end = model.first[span + 1];
      tallies_[span] = norm == Norm::max ? tally_for_maximum(model.samples, begin, end)
                                         : tally(model.samples, begin, end, norm, false);
    });
    const std::size_t missed = norm == Norm::max ? mark_missed_points() : mark_largest_sums();
    const bool dense = model.samples.size() > tuned.dense_samples_per_span * bad_.size();
    if (dense ? missed == 0 : missed * tuned.corridor_check_spans <= bad_.size()) {
      mark_strays(checks_ringing);
      if (model_.degree > 1 && checks_ringing && !model.problem->is_timed()) mark_ringing();
    }
    holds_ = missed == 0 && std::count(bad_.begin(), bad_.end(), 0) == std::ssize(bad_);
  }

  /// Those of a model that is a copy of the spans from `first` on of a longer one, across its seam if need be.
  SpanErrors(const SplineModel<Dim>& model, const SpanErrors& whole, std::ptrdiff_t first)
      : model_(model), bad_(model.spans()) {
    for (char& bad : bad_) bad = whole.bad_[static_cast<std::size_t>(wrap(first++, std::ssize(whole.bad_)))];
  }

  [[nodiscard]] bool holds() const { return holds_; }

  /// Counts a span as breaking the promise of shape.
  void mark_misshapen(std::size_t span) {
    bad_[span] = misshapen;
    holds_ = false;
  }

  [[nodiscard]] bool is_bad(std::size_t span) const { return bad_[span] != 0; }
  [[nodiscard]] bool is_misshapen(std::size_t span) const { return bad_[span] >= misshapen; }

  /// Makes each misshapen span wait until the spans near it are about as narrow, and marks those. The error of a wide
  /// span spreads along the curve, and falls to about half with each knot. Where the spans shrink more quickly than
  /// that, the curve swings to and fro however often they are halved.
  BATTEN_COLD void grade() {
    for (std::size_t span = 0; span < bad_.size(); ++span) {
      if (bad_[span] != misshapen) continue;
      for (const bool onwards : {false, true}) {
        std::size_t other = span;
        for (std::size_t steps = 0; steps < tuning.refinement.graded_spans; ++steps) {
          other = beside(other, onwards);
          if (model_.width(other) <= tuning.refinement.max_graded_ratio * model_.width(span)) continue;
          bad_[other] = std::max<char>(bad_[other], 1);
          bad_[span] = waiting;
        }
      }
    }
  }

  /// Whether to halve a span: if it is bad, or much wider than a bad neighbour, since it may then be the true cause.
  [[nodiscard]] bool needs_split(std::size_t span) const {
    const double narrowest = narrowest_span * std::max(std::abs(model_.start()), std::abs(model_.end()));
    const double width = model_.width(span);
    const auto crowds = [&](std::size_t other) {
      return bad_[other] != 0 && width > tuning.refinement.max_width_ratio * model_.width(other);
    };
    if (bad_[span] == waiting) return false;
    return width > narrowest && (bad_[span] != 0 || crowds(before(span)) || crowds(after(span)));
  }

  /// The breaks with those spans halved.
  [[nodiscard]] std::vector<double> split_bad_spans() const {
    std::vector<double> breaks;
    breaks.reserve(2 * bad_.size() + 2);
    for (std::size_t span = 0; span < bad_.size(); ++span) {
      breaks.push_back(model_.knots[span + model_.degree]);
      if (needs_split(span)) breaks.push_back(breaks.back() + model_.width(span) / 2);
    }
    return breaks;
  }

  /// Places all breaks anew so that the spans' errors even out, as in de Boor's equidistribution.
  [[nodiscard]] std::vector<double> equidistribute() const {
    std::vector<double> breaks;
    breaks.reserve(2 * bad_.size());
    for (std::size_t begin = 0, end = 1; end <= bad_.size(); ++end) {
      if (end < bad_.size() && !model_.is_joint(model_.knots[end + model_.degree])) continue;
      equidistribute(begin, end, breaks);
      begin = end;
    }
    return breaks;
  }

 private:
  static constexpr char misshapen = 2;
  static constexpr char waiting = 3;  // Misshapen, but not to be halved yet.

  /// The nearest span that is not empty, before or after. At an open curve's end it is the span itself.
  [[nodiscard]] BATTEN_NOINLINE std::size_t beside(std::size_t span, bool after) const {
    const std::size_t last = bad_.size() - 1;
    for (std::size_t other = span, steps = 0; steps < model_.degree; ++steps) {
      if (other == (after ? last : 0) && !model_.closed) break;
      other = after ? (other < last ? other + 1 : 0) : (other > 0 ? other - 1 : last);
      if (model_.width(other) > 0) return other;
    }
    return span;
  }

  [[nodiscard]] std::size_t before(std::size_t span) const { return beside(span, false); }
  [[nodiscard]] std::size_t after(std::size_t span) const { return beside(span, true); }

  /// Returns how many spans have a point too far away. A span's error spills into its neighbours, which
  /// often recover once it is split, so only the worst of them are marked.
  std::size_t mark_missed_points() {
    std::size_t missed = 0;
    for (std::size_t span = 0; span < bad_.size(); ++span) {
      const double worst = tallies_[span].worst;
      if (worst <= 1 && is_finite(tallies_[span].sum)) continue;
      ++missed;
      const double beside = std::max(tallies_[before(span)].worst, tallies_[after(span)].worst);
      if (!(worst < tuning.refinement.local_peak_ratio * beside)) bad_[span] = 1;
    }
    return missed;
  }

  void mark_strays(bool checks_ringing) {
    model_.for_each_span([&](std::size_t span) {
      if (bad_[span] == 0 && !stays_in_corridors(model_, span)) bad_[span] = 1;
      const Breach breach = bad_[span] == 0 ? breach_of_course(model_, span, 0) : Breach::none;
      if (breach != Breach::none) bad_[span] = breach == Breach::bows ? 1 : misshapen;
      if (bad_[span] == 0 && model_.rule != nullptr && !model_.rule->holds(model_, span)) bad_[span] = 1;
      if (bad_[span] == 0 && checks_ringing && misses_pseudo_samples(span)) bad_[span] = 1;
    });
  }

  [[nodiscard]] bool misses_pseudo_samples(std::size_t span) const {
    const Norm norm = model_.problem->options.norm;
    const double most = tuning.pseudo_samples.max_residual;
    return norm == Norm::max &&
           tally(model_.samples, model_.first[span], model_.first[span + 1], norm, true).worst > most * most;
  }

  /// Around each knot at which the curve rings, marks the span that fits worst and has the points to gain by a split.
  BATTEN_NOINLINE void mark_ringing() {
    const Ringing<Dim> ringing(model_);
    const std::size_t spans = bad_.size();
    for (std::size_t knot = 0; knot < spans + (model_.closed ? 0 : 1); ++knot) {
      const std::size_t right = std::min(knot, spans - 1);
      const std::size_t left = knot < spans ? before(knot) : right;
      if (model_.width(right) == 0 || !ringing.peaks_at(knot, left, right)) continue;
      const auto error_in = [&](std::size_t span) { return ringing.chords_in(span) < 2 ? 0 : tallies_[span].worst; };
      std::size_t cause = right;
      for (const std::size_t other : {before(before(left)), before(left), left, after(right), after(after(right))}) {
        if (error_in(other) > error_in(cause)) cause = other;
      }
      if (bad_[cause] == 0 && error_in(cause) > 0) bad_[cause] = 1;
    }
  }

  /// Under a mean: the spans that add most to it, as many as should bring it within the tolerance.
  BATTEN_COLD std::size_t mark_largest_sums() {
    double excess = 0;
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t span = 0; span < bad_.size(); ++span) {
      const Tally& own = tallies_[span];
      excess += own.sum - own.mass * within_mean;
      if (own.sum > 0) order.emplace_back(own.sum - own.mass / 2, span);
      if (misses_pin(*model_.problem, model_.samples, model_.first[span], model_.first[span + 1])) bad_[span] = 1;
    }
    std::make_heap(order.begin(), order.end());
    for (std::size_t k = 0, count = order.size(); k < count && !(excess <= 0) && 2 * k <= count; ++k) {
      std::pop_heap(order.begin(), order.end());
      const Tally& own = tallies_[order.back().second];
      bad_[order.back().second] = 1;
      order.pop_back();
      excess -= std::max(own.sum - own.mass, 0.0);
    }
    return static_cast<std::size_t>(std::count(bad_.begin(), bad_.end(), 1));
  }

  /// How many spans should take this one's place. The error goes as width^(degree + 1), but there is no
  /// use in more spans than points.
  [[nodiscard]] double demand(std::size_t span) const {
    const auto& tuned = tuning.refinement;
    if (model_.width(span) == 0) return 0;
    const std::size_t begin = model_.first[span];
    const std::size_t end = model_.first[span + 1];
    const std::size_t chords = begin < end ? model_.samples.chord(end - 1) - model_.samples.chord(begin) : 0;
    const double excess = tallies_[span].worst / tuned.target_squared_error;
    const double wanted = model_.degree == 3 ? std::sqrt(std::sqrt(std::sqrt(excess)))  // The usual case, and quicker.
                                             : std::pow(excess, 0.5 / static_cast<double>(model_.degree + 1));
    return std::clamp(
        wanted, tuned.min_split_factor,
        std::clamp(static_cast<double>(chords), tuned.max_split_factor_if_sparse, tuned.max_split_factor));
  }

  void equidistribute(std::size_t begin, std::size_t end, std::vector<double>& breaks) const {
    std::vector<double> sums(end - begin + 1);
    for (std::size_t k = 0; begin + k < end; ++k) sums[k + 1] = sums[k] + demand(begin + k);
    const auto count = static_cast<std::size_t>(2 * sums.back() + 1) / 2;
    for (std::size_t k = 1, i = 0; k < count; ++k) {
      const double at = sums.back() * static_cast<double>(k) / static_cast<double>(count);
      while (sums[i + 1] <= at) ++i;
      const double share = (at - sums[i]) / (sums[i + 1] - sums[i]);
      breaks.push_back(model_.knots[begin + i + model_.degree] + share * model_.width(begin + i));
    }
  }

  const SplineModel<Dim>& model_;
  std::vector<Tally> tallies_;
  std::vector<char> bad_;
  bool holds_ = false;
};

}  // namespace batten::detail
