#pragma once

#include <batten/knots/model.hpp>

// The velocity that the points of a motion suggest at one of them.

namespace batten::detail {

template <int Dim>
struct Velocity {
  Vec<Dim> value;
  double uncertainty = 0;  // How far off it may be.
};

/// The chords around one point of a motion: up to three on either side, and none past a corner.
template <int Dim>
class Neighbourhood {
 public:
  /// For the point at the start of `chord`, or at its end, as seen from that chord.
  BATTEN_NOINLINE Neighbourhood(const Task<Dim>& problem, const std::vector<Joint<Dim>>& joints, std::size_t chord,
                                bool at_end)
      : problem_(problem),
        origin_(chord + 3 * chord_count(problem) + (at_end ? 1 : 0) - centre),
        first_(at_end ? centre - 1 : centre),
        end_(first_ + 1) {
    const auto starts_smoothly = [&](std::size_t k) {
      const Joint<Dim>* const before = joint_on(joints, index(k - 1));
      return (problem.options.closed || index(k) > 0) && joint_on(joints, index(k)) == nullptr &&
             (before == nullptr || before->corner.along == 0);
    };
    while (first_ > 0 && starts_smoothly(first_)) --first_;
    while (end_ < 2 * centre && starts_smoothly(end_)) ++end_;
    for (std::size_t k = first_; k < end_; ++k) unit_ = std::max(unit_, chord_time(problem, index(k)));
    const auto step = [&](std::size_t k) { return chord_time(problem, index(k)) / unit_; };
    for (std::size_t k = centre; k < end_; ++k) times_[k + 1] = times_[k] + step(k);
    for (std::size_t k = centre; k > first_; --k) times_[k - 1] = times_[k] - step(k - 1);
    for (std::size_t k = first_; k < end_; ++k) slopes_[k] = chord_at(problem, index(k)) / step(k);
  }

  /// What the points suggest, whatever the corridors allow.
  [[nodiscard]] BATTEN_NOINLINE Velocity<Dim> velocity() const {
    Velocity<Dim> found = end_ - first_ < 3 ? Velocity<Dim>{polynomial_slope(first_, end_)} : weighted_cubics();
    if (is_inner()) {
      keep_convex(found.value);
      limit_by_longer_step(found);
    }
    found = {found.value / unit_, found.uncertainty / unit_};
    // Steps may be too unlike for the arithmetic.
    return found.value.is_finite() && is_finite(found.uncertainty) ? found : Velocity<Dim>{};
  }

  /// Whether the motion passes smoothly through the point, and does not start, end or turn a corner there.
  [[nodiscard]] bool is_inner() const { return has(centre - 1) && has(centre); }

 private:
  static constexpr std::size_t centre = 3;  // The point's place. Chord k runs from place k to place k + 1.

  [[nodiscard]] std::size_t index(std::size_t k) const { return (origin_ + k) % chord_count(problem_); }
  [[nodiscard]] bool has(std::size_t k) const { return k >= first_ && k < end_; }

  /// The divided difference over chords k and k + 1.
  [[nodiscard]] Vec<Dim> second_difference(std::size_t k) const {
    return (slopes_[k + 1] - slopes_[k]) / (times_[k + 2] - times_[k]);
  }

  /// The derivative at time 0 of the polynomial over one to three chords, from Newton's form.
  [[nodiscard]] Vec<Dim> polynomial_slope(std::size_t k, std::size_t end) const {
    const double* const t = times_ + k;
    Vec<Dim> slope = slopes_[k];
    if (end > k + 1) slope -= second_difference(k) * (t[0] + t[1]);
    if (end <= k + 2) return slope;
    const Vec<Dim> third = (second_difference(k + 1) - second_difference(k)) / (t[3] - t[0]);
    return slope + third * (t[0] * t[1] + t[1] * t[2] + t[0] * t[2]);
  }

  /// A mean of the cubics through four points in a row, weighted as in a WENO scheme. On smooth data it is about as
  /// close as the interpolating spline. Beside a step the calmest cubic outweighs the others, so it does not overshoot
  /// as that spline does. The uncertainty is the cubics' spread.
  [[nodiscard]] BATTEN_NOINLINE Velocity<Dim> weighted_cubics() const {
    constexpr double least_error = 1e-50;  // Keeps the weight of a straight line finite.
    Vec<Dim> sum{};
    double squares = 0;
    double weights = 0;
    for (std::size_t k = first_; k + 3 <= end_; ++k) {
      // A cubic's error goes as the product of the times to its other points, and as the data's roughness.
      double error = second_difference(k).squared_norm() + second_difference(k + 1).squared_norm();
      for (std::size_t i = k; i <= k + 3; ++i) error *= i == centre ? 1 : std::abs(times_[i]);
      const double weight = std::pow(error + least_error, -2);
      const Vec<Dim> slope = polynomial_slope(k, k + 3);
      sum += slope * weight;
      squares += slope.squared_norm() * weight;
      weights += weight;
    }
    const Vec<Dim> mean = sum / weights;
    return {mean, std::sqrt(std::max(squares / weights - mean.squared_norm(), 0.0))};
  }

  /// Where the points bend one way throughout, the velocity lies between those of the two chords. A cubic over very
  /// uneven steps may not, and would give a decay a hump.
  void keep_convex(Vec<Dim>& velocity) const {
    const Vec<Dim> turn = slopes_[centre] - slopes_[centre - 1];
    const auto agrees = [&](std::size_t k) { return !has(k) || !has(k + 1) || second_difference(k).dot(turn) > 0; };
    if (!agrees(centre - 2) || !agrees(centre) || !(turn.squared_norm() > 0)) return;
    const double share = (velocity - slopes_[centre - 1]).dot(turn) / turn.squared_norm();
    velocity += turn * (std::clamp(share, 0.0, 1.0) - share);
  }

  /// A short step shows the velocity only to within two tolerances over its time, and a long step beside it would
  /// magnify that error. So the velocity moves towards the long step's own, by at most that error.
  void limit_by_longer_step(Velocity<Dim>& velocity) const {
    const double before = -times_[centre - 1];
    const double after = times_[centre + 1];
    const Vec<Dim> change = slopes_[before > after ? centre - 1 : centre] - velocity.value;
    const double leeway = 2 * problem_.tolerance(index(centre)) * std::abs(1 / before - 1 / after);
    const double moved = std::min(change.norm(), leeway);
    velocity.value += change.normalized() * moved;
    velocity.uncertainty += moved;
  }

  const Task<Dim>& problem_;
  std::size_t origin_;  // The index of chord 0, before it is wrapped around.
  std::size_t first_;
  std::size_t end_;
  double unit_ = 0;  // Of time, in which the rest is held.
  double times_[2 * centre + 1]{};
  Vec<Dim> slopes_[2 * centre]{};
};

}  // namespace batten::detail
