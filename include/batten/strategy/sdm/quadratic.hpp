#pragma once

#include <batten/spline/distance_terms.hpp>
#include <batten/strategy/sdm/strip.hpp>

// The quadratic model of a strip's objective, and its minimum.

namespace batten::detail::sdm {

/// The paper's squared distance (2) to a curve whose foot has this jet: along = d / (d + |rho|).
/// At a corner, or where a foot is held back to keep the order, the offset is not normal to the curve.
/// Taking it out of the tangent then turns the term, by degrees, into the distance to the point.
template <int Dim>
BATTEN_INLINE DistanceTerm<Dim> squared_distance(const Vec<Dim>& offset, const Jet<Dim>& foot, double weight) {
  constexpr double standstill = 1e-100;  // Below this squared speed there is no tangent,
  constexpr double touching = 1e-28;     // and below this squared distance the offset's direction is rounding.
  const double speed2 = foot.first.squared_norm();
  if (speed2 < standstill) return {offset, Vec<Dim>{}, 1, weight};
  const double distance2 = offset.squared_norm();
  Vec<Dim> tangent = foot.first * (1 / std::sqrt(speed2));
  const double bend2 = (foot.second - tangent * tangent.dot(foot.second)).squared_norm();
  const double ratio = std::sqrt(distance2 * bend2);  // d / |rho|, times the squared speed.
  if (distance2 > touching) tangent -= offset * (tangent.dot(offset) / distance2);
  return {offset, tangent, ratio / (speed2 + ratio), weight};
}

/// Moves a strip's free control points to the minimum of the terms plus `damping` times their squared moves.
/// Returns by how much that should lower the terms.
template <int Dim>
double move_to_minimum(const DistanceTerms<Dim>& terms, Strip<Dim>& strip, double damping) {
  constexpr double longest_move = 1e3;  // In the unit frame. Only a singular system asks for more.
  const auto held = [&](End end) -> std::size_t { return end == End::joined ? strip.degree : end == End::clamped; };
  const std::size_t first = held(strip.head);
  const std::size_t count = strip.closed() ? strip.spans() : strip.control.size() - first - held(strip.tail);
  const Unknowns unknown{count, strip.closed(), first};
  NormalEquations<double> equations = terms.equations(count, strip.closed(), unknown, damping);
  const std::vector<double> pulls = equations.pull;
  const std::vector<double>& moves = equations.solve();
  double fall = 0;
  for (std::size_t k = 0; k < moves.size(); ++k) {
    if (!(std::abs(moves[k]) < longest_move)) return 0;
    fall += moves[k] * (pulls[k] + damping * moves[k]);
  }
  for (std::size_t i = 0; i < strip.control.size(); ++i) {
    for (std::size_t a = 0; unknown(i) < count && a < Dim; ++a) strip.control[i][a] += moves[unknown(i) * Dim + a];
  }
  return fall;
}

/// The weights of a span's control points at each of its even samples. Only the spans near a clamped
/// end differ from the rest.
class SampleWeights {
 public:
  /// Sample k is at (k + `shift`) / `samples` of its span. `order` is that of the derivative.
  SampleWeights(const std::vector<double>& knots, std::size_t degree, std::size_t samples, double shift = 0,
                std::size_t order = 0)
      : stride_(degree + 1) {
    for (std::size_t span = 0; span + 2 * degree + 1 < knots.size(); ++span) {
      const bool uniform = span > 0 && knots[span + 2 * degree] - knots[span] == static_cast<double>(2 * degree);
      starts_.push_back(uniform ? starts_.back() : weights_.size());
      if (uniform) continue;
      weights_.resize(weights_.size() + samples * stride_);
      for (std::size_t k = 0; k < samples; ++k) {
        const double u = static_cast<double>(span) + (static_cast<double>(k) + shift) / static_cast<double>(samples);
        basis(&knots[span + 1], degree, u, order, &weights_[starts_.back() + k * stride_]);
      }
    }
  }

  [[nodiscard]] const double* operator()(std::size_t span, std::size_t k) const {
    return &weights_[starts_[span] + k * stride_];
  }

  /// The curve, or its derivative, at sample k of a span.
  template <int Dim>
  [[nodiscard]] Vec<Dim> blend(const std::vector<Vec<Dim>>& control, std::size_t span, std::size_t k) const {
    const double* const weights = (*this)(span, k);
    Vec<Dim> sum = weights[0] * control[span];
    for (std::size_t j = 1; j < stride_; ++j) sum += weights[j] * control[span + j];
    return sum;
  }

 private:
  std::size_t stride_;
  std::vector<double> weights_;
  std::vector<std::size_t> starts_;
};

/// Places the control points so that each sample comes near its foot. With `along` at 1 this is plain
/// least squares; near 0 the samples are free to slide along the target's tangents.
template <int Dim>
void fit_to_feet(const Target<Dim>& target, Strip<Dim>& strip, double along) {
  constexpr double damping = 1e-13;  // Only keeps the system regular.
  const std::size_t m = strip.samples_per_span();
  const SampleWeights weights(strip.knots(), strip.degree, m);
  DistanceTerms<Dim> terms;
  terms.reset(strip.control.size(), strip.degree);
  for (std::size_t span = 0; span < strip.spans(); ++span) {
    for (std::size_t k = 0; k < m; ++k) {
      const Jet<Dim> foot = target.at(strip.feet[span * m + k]).jet;
      const Vec<Dim> offset = weights.blend(strip.control, span, k) - foot.point;
      terms.add(span, weights(span, k), {offset, foot.first.normalized(), along, 1});
    }
  }
  move_to_minimum(terms, strip, damping);
}

}  // namespace batten::detail::sdm
