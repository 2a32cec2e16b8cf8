#pragma once

// One Bézier segment with given ends and end tangents, fitted to a part of a track.

#include <array>
#include <batten/numeric/normal_equations.hpp>
#include <batten/simplify/track.hpp>
#include <numeric>
#include <optional>

namespace batten::detail::simplify {

/// It is a plain aggregate with its formulas written out, since searches try millions.
struct Cubic {
  Vec<2> from;
  Vec<2> first;
  Vec<2> second;
  Vec<2> to;

  static Cubic of_quadratic(const Vec<2>& from, const Vec<2>& handle, const Vec<2>& to) {
    return {from, from + (handle - from) * 2 / 3, to + (handle - to) * 2 / 3, to};
  }

  [[nodiscard]] Vec<2> at(double u) const {
    const double v = 1 - u;
    return v * v * (v * from + 3 * u * first) + u * u * (3 * v * second + u * to);
  }

  [[nodiscard]] Vec<2> slope(double u) const {
    const double v = 1 - u;
    return 3 * (v * v * (first - from) + 2 * u * v * (second - first) + u * u * (to - second));
  }

  [[nodiscard]] double bend() const {
    return 6 *
           std::sqrt(std::max((from - 2 * first + second).squared_norm(), (first - 2 * second + to).squared_norm()));
  }
};

struct Line {
  Vec<2> from;
  Vec<2> to;

  [[nodiscard]] Vec<2> at(double u) const { return u < 1 ? from + u * (to - from) : to; }
  [[nodiscard]] static double bend() { return 0; }
};

/// The ends of a segment, and the unit tangents with which it leaves and arrives.
struct Ends {
  Vec<2> from;
  Vec<2> out;
  Vec<2> in;
  Vec<2> to;

  [[nodiscard]] Cubic with_handles(double first, double second) const {
    return {from, from + first * out, to - second * in, to};
  }

  /// The handle of the quadratic with these ends, if their tangents meet between them.
  [[nodiscard]] std::optional<Vec<2>> apex() const {
    const double turn = cross(out, in);
    const double before = cross(to - from, in);
    if (!(before * turn > 0 && cross(out, to - from) * turn > 0)) return std::nullopt;
    return from + before / turn * out;
  }
};

/// A cubic, and how it lies to some points of a track.
class HandleFit {
 public:
  /// A point of the track, and its foot.
  struct Probe {
    Vec<2> point;
    double u;
    Vec<2> normal;
    double error;  // Of the curve, along the normal.

    /// The weights of the four Bézier points.
    [[nodiscard]] std::array<double, 4> weights() const {
      const double v = 1 - u;
      return {v * v * v, 3 * u * v * v, 3 * u * u * v, u * u * u};
    }
  };

  /// Measures a cubic against the track between two places.
  HandleFit(const Cubic& cubic, const Track& track, double from, double to) : cubic_(cubic) {
    std::array<double, count + 2> lengths{};
    const auto share = [](std::size_t k) { return static_cast<double>(k) / (count + 1); };
    for (std::size_t k = 1; k < lengths.size(); ++k)
      lengths[k] = lengths[k - 1] + (cubic.at(share(k)) - cubic.at(share(k - 1))).norm();
    for (std::size_t k = 0, i = 1; k < count; ++k) {
      const double length = share(k + 1) * lengths.back();
      while (i <= count && lengths[i] < length) ++i;
      const double step = lengths[i] - lengths[i - 1];
      const double u = share(i) - (step > 0 ? (lengths[i] - length) / step * share(1) : 0);
      probes_[k] = {track.at(from + share(k + 1) * (to - from)), u, {}, 0};
    }
    find_feet();
  }

  /// What a fit may do besides choosing the handles' lengths.
  struct Freedom {
    bool turns_first = false;
    bool turns_second = false;
    bool balanced = false;  // Both must go the same share of the way to the apex, which must exist.
  };

  /// Chooses the handles for about the least largest error: by Gauss-Newton steps on the distances along the normals,
  /// with Lawson's weights.
  static HandleFit best(Ends ends, const Track& track, double from, double to, const Freedom& freedom) {
    constexpr int plain_steps = 3;
    constexpr int steps = 8;
    constexpr double usual_tension = 0.6;   // A circle has 0.55, and the rounds of letters have more.
    constexpr double widest_cosine = -0.3;  // Of the turn. Beyond that the apex is too far away to aim at.
    constexpr double least_weight = 0.1;
    const double length = std::max(to - from, (ends.to - ends.from).norm());
    const std::optional<Vec<2>> apex = ends.apex();
    // From equal handles, the fit to a quarter of a long ellipse ends in a poor local minimum.
    const bool aims_at_apex = apex && (freedom.balanced || ends.out.dot(ends.in) > widest_cosine);
    const Cubic start = aims_at_apex ? ends.with_handles(usual_tension * (*apex - ends.from).norm(),
                                                         usual_tension * (ends.to - *apex).norm())
                                     : ends.with_handles(length / 3, length / 3);
    HandleFit fit(start, track, from, to);
    HandleFit least = fit;
    std::array<double, count> weights{};
    weights.fill(1);
    for (int step = 0; step < steps && fit.error() > 0; ++step) {
      const double largest = fit.error();
      for (std::size_t k = 0; k < count && step >= plain_steps; ++k)
        weights[k] *= std::abs(fit.probes_[k].error) / largest + least_weight;
      fit.step(ends, freedom, weights, length);
      if (fit.error() < least.error()) least = fit;
    }
    return least;
  }

  [[nodiscard]] const Cubic& cubic() const { return cubic_; }
  [[nodiscard]] const auto& probes() const { return probes_; }

  [[nodiscard]] double error() const {
    double largest = 0;
    for (const Probe& probe : probes_) largest = std::max(largest, std::abs(probe.error));
    return largest;
  }

  /// The largest error of a cubic close to this one, to the first order. It stops counting at `enough`.
  [[nodiscard]] double error_of(const Cubic& other, double enough) const {
    double largest = 0;
    for (std::size_t k = 0; k < count && largest <= enough; ++k) {
      const Probe& probe = probes_[(k * 4 + count / 2) % count];  // The middle first, and then widely spread.
      largest = std::max(largest, std::abs(probe.normal.dot(other.at(probe.u) - probe.point)));
    }
    return largest;
  }

  /// How far a cubic's second handle should move along a direction for it to come closest to this one.
  [[nodiscard]] double shift_of_second(const Cubic& other, const Vec<2>& direction) const {
    double squares = damping;
    double pull = 0;
    for (const Probe& probe : probes_) {
      const double slope = probe.weights()[2] * probe.normal.dot(direction);
      squares += slope * slope;
      pull += slope * (probe.error - probe.normal.dot(other.at(probe.u) - probe.point));
    }
    return pull / squares;
  }

 private:
  static constexpr std::size_t count = 11;  // The error of a good fit changes sign up to five times.
  static constexpr double damping = 1e-6;   // The handles of a straight segment are not determined.

  void find_feet() {
    constexpr int steps = 3;
    constexpr double longest_step = 0.1;
    for (Probe& probe : probes_) {
      for (int step = 0; step < steps; ++step) {
        const Vec<2> slope = cubic_.slope(probe.u);
        const double change =
            slope == Vec<2>{} ? 0 : slope.dot(probe.point - cubic_.at(probe.u)) / slope.squared_norm();
        probe.u = std::clamp(probe.u + std::clamp(change, -longest_step, longest_step), 0.0, 1.0);
      }
      const Vec<2> tangent = cubic_.slope(probe.u).normalized();
      probe.normal = {-tangent.y(), tangent.x()};
      probe.error = probe.normal.dot(cubic_.at(probe.u) - probe.point);
    }
  }

  /// Moves the handles for the least weighted squares, and turns the tangents of `ends` with them.
  void step(Ends& ends, const Freedom& freedom, const std::array<double, count>& weights, double length) {
    const Vec<2> handles[]{cubic_.first - cubic_.from, cubic_.second - cubic_.to};
    const auto across = [](const Vec<2>& v, bool turns) { return turns ? Vec<2>{-v.y(), v.x()} : Vec<2>{}; };
    // For each unknown, the moves of the two handles.
    const std::array<Vec<2>, 2> moves[]{
        {freedom.balanced ? handles[0] / length : ends.out, freedom.balanced ? handles[1] / length : Vec<2>{}},
        {Vec<2>{}, freedom.balanced ? Vec<2>{} : -ends.in},
        {across(ends.out, freedom.turns_first), Vec<2>{}},
        {Vec<2>{}, across(ends.in, freedom.turns_second)}};
    NormalEquations<double> equations({std::size(moves)}, std::size(moves) - 1);
    for (std::size_t k = 0; k < count; ++k) {
      const Probe& probe = probes_[k];
      std::array<double, std::size(moves)> slopes{};
      for (std::size_t i = 0; i < slopes.size(); ++i)
        slopes[i] = probe.normal.dot(probe.weights()[1] * moves[i][0] + probe.weights()[2] * moves[i][1]);
      equations.add(std::size_t{0}, slopes, weights[k], -probe.error);
    }
    equations.damp(damping * std::accumulate(weights.begin(), weights.end(), 0.0));
    const std::vector<double>& changes = equations.solve();
    // A shorter handle makes a kink, and a longer one a loop.
    const auto moved = [&](std::size_t end, const Vec<2>& tangent) {
      Vec<2> handle = handles[end];
      for (std::size_t i = 0; i < changes.size(); ++i) handle += changes[i] * moves[i][end];
      return handle + (std::clamp(handle.dot(tangent), length / 32, length) - handle.dot(tangent)) * tangent;
    };
    cubic_ = {ends.from, ends.from + moved(0, ends.out), ends.to + moved(1, -ends.in), ends.to};
    if (freedom.turns_first) ends.out = (cubic_.first - ends.from).normalized();
    if (freedom.turns_second) ends.in = (ends.to - cubic_.second).normalized();
    find_feet();
  }

  Cubic cubic_;
  std::array<Probe, count> probes_{};
};

}  // namespace batten::detail::simplify
