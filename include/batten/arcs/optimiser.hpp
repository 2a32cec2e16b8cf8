#pragma once

#include <batten/arcs/residuals.hpp>
#include <batten/numeric/normal_equations.hpp>

// Gauss-Newton steps over a window of pieces. The unknowns are each joint's place and each piece's half angle. A joint
// that must be smooth adds a stiff equation for the turn between its two pieces.

namespace batten::detail::arcs {

class Optimiser {
 public:
  /// The joints at its ends are held, and so are the tangents there if they are smooth. A whole loop has no ends.
  Chain window;

  /// The polyline must outlive it. `steps` is as for `Residuals`.
  explicit Optimiser(const Polyline& line, std::vector<std::size_t> steps = {})
      : line_(line), residuals_(line, std::move(steps)), matcher_(line, 1) {}

  void open(std::span<const Joint> joints, bool is_loop) {
    window.assign(joints.begin(), joints.end());
    is_loop_ = is_loop;
    leaving_ = piece_of(window, 0).leaving();
    arriving_ = piece_of(window, window.size() - 2).arriving();
  }

  /// Lowers the largest distance until the window keeps the promise, and returns whether it does. It gives up when the
  /// distance falls too slowly.
  bool make_valid(double patience = 1) {
    double best = unlimited;
    double excess = tuned.max_excess * patience;
    for (int step = 0; step <= tuned.max_steps * patience;
         ++step, excess *= std::pow(tuned.excess_decay, 1 / patience)) {
      const double largest = residuals_.measure(window);
      const double kink = largest_kink();
      if (largest <= tuned.goal && kink < smooth_enough && matcher_.admits(window)) return true;
      best = std::min(best, largest);
      if (!is_finite(largest) || (step > 1 && best > 1 + excess)) break;
      // With the distances low enough, a step has only the kinks to close.
      const bool only_kinks = largest <= tuned.goal && kink >= smooth_enough;
      advance(only_kinks ? 0 : largest > 3 ? 2 : largest > 1.4 ? 6 : 18, largest);
    }
    return false;
  }

  /// Lowers the sum of squares for as long as the window keeps the promise. Returns that sum, or none if the window
  /// never kept the promise.
  std::optional<double> make_nearest() {
    constexpr double least_gain = 0.02;
    std::optional<double> best;
    Chain kept;
    for (int step = 0; step <= tuned.polish_steps; ++step) {
      const double largest = residuals_.measure(window);
      const double sum = residuals_.sum_of_squares();
      if (!is_finite(largest)) break;
      if (largest <= 1 && sum < best.value_or(unlimited) && close_kinks() && matcher_.admits(window)) {
        const bool is_done = best && sum > (1 - least_gain) * *best;
        best = sum;
        kept = window;
        if (is_done) break;
      } else if (best && step > 2) {
        break;
      }
      advance(2, largest, tuned.polish_damping);
    }
    if (best) window = std::move(kept);
    return best;
  }

  [[nodiscard]] double sum_of_squares() {
    residuals_.measure(window);
    return residuals_.sum_of_squares();
  }

 private:
  static constexpr double smooth_enough = 1e-7;  // Radians.

  [[nodiscard]] std::size_t pieces() const { return window.size() - 1; }

  /// The angle from the tangent that arrives at a joint to the one that leaves it.
  [[nodiscard]] double kink_at(std::size_t k) const {
    const std::size_t before = k > 0 ? k - 1 : pieces() - 1;
    const bool has_before = k > 0 || is_loop_;
    const Vec<2> in = has_before ? window[before + 1].at - window[before].at : leaving_;
    const Vec<2> out = k < pieces() ? window[k + 1].at - window[k].at : arriving_;
    const double angles = (has_before ? window[before].half_angle : 0) + (k < pieces() ? window[k].half_angle : 0);
    return std::remainder(turn_between(in, out) - angles, 2 * pi);
  }

  [[nodiscard]] double largest_kink() const {
    double largest = 0;
    for (std::size_t k = 0; k < window.size() - (is_loop_ ? 1 : 0); ++k) {
      if (window[k].smooth) largest = std::max(largest, std::abs(kink_at(k)));
    }
    return largest;
  }

  bool close_kinks() {
    constexpr int most_steps = 3;  // Newton's method doubles the digits in each.
    for (int step = 0; largest_kink() >= smooth_enough; ++step) {
      if (step == most_steps) return false;
      advance(0, 1);
      residuals_.measure(window);
    }
    return true;
  }

  /// A step on the sum of the residuals to this power, or with 0 one that changes them as little as it can.
  void advance(int power, double largest, double damping = tuned.damping) {
    equations_.reset({3 * pieces() + (is_loop_ ? 0 : 2), is_loop_}, 7);
    const double weight = add_residuals(power, largest);
    for (std::size_t k = 0; k < window.size() - (is_loop_ ? 1 : 0); ++k) {
      if (window[k].smooth) add_kink(k);
    }
    for (std::size_t k = 0; k < window.size() - (is_loop_ ? 1 : 0); ++k)
      restrain(k, damping * weight * largest * largest + 1e-9);
    move(equations_.solve());
  }

  /// Returns the mean weight of a piece.
  double add_residuals(int power, double largest) {
    constexpr double least_weight = 2e-3;  // It keeps every piece determined.
    // Newton's step is 1 / (power - 1) of the reweighted least-squares step. A somewhat longer one converges sooner.
    const double pull = power == 0 ? 0 : std::pow(power - 1, -tuned.power);
    double total = 0;
    for (const Residual& residual : residuals_.all) {
      double weight = residual.mass;
      if (power > 2) {
        const double fourth = std::pow(residual.value * residual.value / (largest * largest), 2);
        weight = (power == 6 ? fourth : fourth * fourth * fourth * fourth) + least_weight;
      }
      equations_.add(3 * residual.piece, residual.slopes, weight, -pull * residual.value);
      total += weight;
    }
    return total / static_cast<double>(pieces());
  }

  /// The direction of a chord c turns by left(c) . dc / c^2.
  void add_kink(std::size_t k) {
    constexpr double rigid = 1e5;
    const std::size_t before = k > 0 ? k - 1 : is_loop_ ? pieces() - 1 : 0;
    double slopes[8]{};
    double length = 0;
    const auto add = [&](std::size_t piece, double* own, double sign) {
      const Vec<2> chord = window[piece + 1].at - window[piece].at;
      const Vec<2> turn = left_of(chord) * (sign / chord.squared_norm());
      const double parts[5]{-turn.x(), -turn.y(), -1, turn.x(), turn.y()};
      for (std::size_t j = 0; j < 5; ++j) own[j] += parts[j];
      length = length > 0 ? std::min(length, chord.norm()) : chord.norm();
    };
    const bool has_both = k < pieces() && (k > 0 || is_loop_);
    if (k > 0 || is_loop_) add(before, slopes, -1);
    if (k < pieces()) add(k, has_both ? slopes + 3 : slopes, 1);
    const double lever = std::max(length / line_.tolerance(static_cast<std::size_t>(window[k].site)), 1.0);
    equations_.add(3 * before, {slopes, has_both ? 8U : 5U}, rigid * lever * lever, -kink_at(k));
  }

  /// The shorter of the chords of the pieces at a joint.
  [[nodiscard]] double size_at(std::size_t k) const {
    const auto chord = [&](std::size_t piece) { return (window[piece + 1].at - window[piece].at).norm(); };
    return std::min(chord(k > 0 ? k - 1 : is_loop_ ? pieces() - 1 : 0), chord(std::min(k, pieces() - 1)));
  }

  [[nodiscard]] bool is_held(std::size_t k) const { return window[k].held || (!is_loop_ && (k == 0 || k == pieces())); }

  /// Damps a joint's variables, or holds them.
  void restrain(std::size_t k, double damping) {
    constexpr double held = 1e200;
    const double size = size_at(k);
    for (const std::size_t j : {3 * k, 3 * k + 1})
      equations_.matrix(j, j) += is_held(k) ? held : damping / (size * size);
    if (k < pieces()) equations_.matrix(3 * k + 2, 3 * k + 2) += window[k].held_angle ? held : damping;
  }

  void move(const std::vector<double>& step) {
    const std::size_t count = window.size() - (is_loop_ ? 1 : 0);
    double largest = tuned.max_move;
    for (std::size_t k = 0; k < count; ++k) {
      const Vec<2> own{step[3 * k], step[3 * k + 1]};
      if (k == pieces()) break;
      const std::size_t next = k + 1 < count ? 3 * k + 3 : 0;
      const double stretch =
          (Vec<2>{step[next], step[next + 1]} - own).norm() / (window[k + 1].at - window[k].at).norm();
      largest = std::max({largest, stretch, std::abs(step[3 * k + 2])});
    }
    const double share = tuned.max_move / largest;
    for (std::size_t k = 0; k < count; ++k) {
      Joint& joint = window[k];
      if (!is_held(k)) joint.at += Vec<2>{step[3 * k], step[3 * k + 1]} * share;
      if (k < pieces() && !joint.held_angle)
        joint.half_angle =
            std::clamp(joint.half_angle + step[3 * k + 2] * share, -tuned.max_half_angle, tuned.max_half_angle);
    }
    find_sites();
  }

  void find_sites() {
    const auto lap = static_cast<double>(line_.chords());
    for (std::size_t k = 0; k < pieces(); ++k) {
      Joint& joint = window[k];
      if (is_held(k) || !joint.at.is_finite()) continue;
      const double low = k > 0 ? window[k - 1].site : std::max(window[pieces() - 1].site - lap, 0.0);
      joint.site = line_.nearest_site(joint.at, joint.site, low, window[k + 1].site);
      if (k > 0) continue;
      window.back() = joint;
      window.back().site += lap;
    }
    if (is_loop_) window.back().half_angle = window.front().half_angle;
  }

  const Polyline& line_;
  Residuals residuals_;
  Matcher matcher_;
  NormalEquations<double> equations_;
  bool is_loop_ = false;
  Vec<2> leaving_{};
  Vec<2> arriving_{};
};

}  // namespace batten::detail::arcs
