#pragma once

#include <batten/knots/bending.hpp>
#include <batten/knots/tuning.hpp>

// Holds a model to the limits of bending that its samples carry: a proof for a finished window, and a barrier that
// steers the optimiser.

namespace batten::detail {

using NodeValues = Lanes<std::size(curvature_nodes)>;

/// The limits along one span.
template <int Dim>
class SpanLimits {
 public:
  SpanLimits(const SplineModel<Dim>& model, std::size_t span)
      : t_(model.samples[Samples<Dim>::t]),
        limits_(model.samples[Samples<Dim>::curvature]),
        piece_(model.piece(span)),
        low_(std::max<std::size_t>(model.first[span], 1) - 1),
        high_(std::min(model.first[span + 1], model.samples.size() - 1)) {}

  /// No limit along the span is lower.
  [[nodiscard]] double lowest() const { return lowest_of(low_, std::max(high_, low_ + 1) - 1); }

  /// The lowest limit from u0 to u1.
  [[nodiscard]] double within(double u0, double u1) const { return lowest_of(gap_at(u0), gap_at(u1)); }

  /// The limit at each of `curvature_nodes`.
  [[nodiscard]] NodeValues at_nodes() const {
    constexpr std::size_t many = 24;  // Among more samples, a search for each node is quicker than a pass over all.
    if (high_ - low_ > many) {
      double each[std::size(curvature_nodes)];
      for (std::size_t k = 0; k < std::size(each); ++k) each[k] = after(gap_at(curvature_nodes[k]));
      return NodeValues::load(each);
    }
    const NodeValues t = NodeValues::load(curvature_nodes) * piece_.width() + piece_.start;
    NodeValues found = after(low_);
    for (std::size_t i = low_ + 1; i < high_; ++i)
      found = found.unless_less(t_[i], t, std::max(limits_[i], limits_[i + 1]));
    return found;
  }

 private:
  /// Of the gaps that start at the samples from `i` to `last`.
  [[nodiscard]] double lowest_of(std::size_t i, std::size_t last) const {
    Pack packed = after(last);
    for (; i + lanes <= last; i += lanes) packed = packed.min(load(limits_ + i).max(load(limits_ + i + 1)));
    double found = packed.least();
    for (; i < last; ++i) found = std::min(found, after(i));
    return found;
  }

  /// The sample that starts the gap in which u lies.
  [[nodiscard]] std::size_t gap_at(double u) const {
    const double t = piece_.start + u * piece_.width();
    return bisect(low_ + 1, std::max(high_, low_ + 1), [&](std::size_t i) { return t_[i] < t; }) - 1;
  }

  /// A gap takes the larger limit of its two ends.
  [[nodiscard]] double after(std::size_t i) const { return std::max(limits_[i], limits_[std::min(i + 1, high_)]); }

  const double* t_;
  const double* limits_;
  Piece<Dim> piece_;
  std::size_t low_;
  std::size_t high_;
};

/// A place where the curvature is close to its limit or over it.
struct Kink {
  std::size_t span;
  double u;
  double excess = 0;  // The logarithm of the curvature over the foot of the barrier.

  [[nodiscard]] bool is_over_limit() const { return excess > -std::log(tuning.curvature.barrier_start); }
};

/// A place that is over its limit, with the limits multiplied by `leeway`. If there is none, that is proved.
template <int Dim>
BATTEN_NOINLINE std::optional<Kink> first_kink(const SplineModel<Dim>& model, double leeway) {
  for (std::size_t span = 0; span < model.spans(); ++span) {
    if (model.width(span) == 0) continue;
    const SpanLimits<Dim> limits(model, span);
    const auto within = [&](double u0, double u1) { return limits.within(u0, u1); };
    const Bending<Dim> bending(*model.problem, model.piece(span));
    if (const std::optional<double> u = bending.excess_over({limits.lowest(), within}, leeway)) return Kink{span, *u};
  }
  return {};
}

/// The squared bending at each of `curvature_nodes`.
template <int Dim>
NodeValues bending_at_nodes(const SplineModel<Dim>& model, std::size_t span) {
  double squared[std::size(curvature_nodes)];
  if (model.problem->is_timed()) {
    const Bending<Dim> bending(*model.problem, model.piece(span));
    for (std::size_t k = 0; k < std::size(squared); ++k) squared[k] = std::pow(bending.at(curvature_nodes[k]), 2);
  } else {
    model.kernels->curvatures(model, span, squared);
  }
  return NodeValues::load(squared);
}

/// Looks for kinks at a few steps along each span, and at the `watched` places, where the proof has found one between
/// those steps. Returns the sum of their squared excesses.
template <int Dim>
BATTEN_NOINLINE double find_kinks(const SplineModel<Dim>& model, double leeway, const std::vector<Kink>& watched,
                                  std::vector<Kink>& kinks) {
  const auto& tuned = tuning.curvature;
  kinks.clear();
  double sum = 0;
  const auto add = [&](std::size_t span, double u, double squared_ratio) {
    if (!(squared_ratio > 1)) return;
    kinks.push_back({span, u, std::min(std::log(squared_ratio) / 2, tuned.max_log_excess)});
    sum += kinks.back().excess * kinks.back().excess;
  };
  for (std::size_t span = 0; span < model.spans(); ++span) {
    if (model.width(span) == 0) continue;
    const SpanLimits<Dim> limits(model, span);
    for (const Kink& place : watched) {
      if (place.span != span) continue;
      const double bending = Bending<Dim>(*model.problem, model.piece(span)).at(place.u);
      add(span, place.u, std::pow(bending / (tuned.barrier_start * leeway * limits.within(place.u, place.u)), 2));
    }
    const NodeValues barrier = limits.at_nodes() * (tuned.barrier_start * leeway);
    const NodeValues ratio = bending_at_nodes(model, span) / (barrier * barrier);
    if (ratio.greatest() <= 1) continue;
    double each[std::size(curvature_nodes)];
    ratio.store(each);
    for (std::size_t k = 0; k < std::size(each); ++k) add(span, curvature_nodes[k], each[k]);
  }
  return sum;
}

}  // namespace batten::detail
