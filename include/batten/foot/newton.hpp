#pragma once

#include <batten/foot/newton_step.hpp>
#include <batten/foot/span_locator.hpp>

namespace batten {
namespace detail {

/// Feet on one piece by Newton's method on the slope of the squared distance, kept inside a bracket.
struct NewtonSolver {
  template <int Dim>
  static double downhill(const ShiftedPiece<Dim>& piece, double from, double to) {
    // s runs from `from` towards `to`. The distance falls at `low`; once bracketed, it has risen by `high`.
    const double sign = to > from ? 1 : -1;
    double low = 0;
    double high = sign * (to - from);
    bool bracketed = false;
    double s = 0;
    double height = 0;
    for (int step = 0; step < most_steps; ++step) {
      const Jet<Dim> jet = piece.jet(from + sign * s);
      const bool over_a_hill = s - low > shortest_climb && jet.point.squared_norm() > height;
      if (sign * jet.point.dot(jet.first) > 0 || over_a_hill) {
        high = s;
        bracketed = true;
      } else {
        low = s;
        height = jet.point.squared_norm();
      }
      if (high - low <= narrowest_bracket) return bracketed ? from + sign * low : to;
      const bool convex = distance_bend(jet, {}) > 0 && !over_a_hill;
      const double move = convex ? std::min(sign * newton_step(jet, {}, 0), longest_step) : longest_step;
      if (std::abs(move) <= last_step && s + move < high) return from + sign * std::max(s + move, low);
      s = s + move > low && s + move < high ? s + move : bracketed ? (low + high) / 2 : high;
    }
    return from + sign * low;
  }

  template <int Dim>
  static double nearest(const ShiftedPiece<Dim>& piece) {
    double room[2 * max_degree];
    const std::span<double> slope = piece.distance_slope(room);
    to_bernstein(slope.data(), slope.size() - 1);
    return isolate(piece, slope, 0, 1, piece.nearer(0, 1));
  }

 private:
  static constexpr int most_steps = 64;               // Enough to close the bracket by halving alone.
  static constexpr double longest_step = 0.25;        // A longer one could jump to another branch of the same piece.
  static constexpr double last_step = 1e-8;           // Convergence is quadratic, so only rounding is left after it.
  static constexpr double shortest_climb = 1e-4;      // Over a shorter way two distances differ only by rounding.
  static constexpr double narrowest_bracket = 1e-14;  // Some tens of roundings of u.
  static constexpr double finest_stretch = 0x1p-40;   // Where halving stops at a multiple root.

  /// The nearest of `best` and the minima from u0 to u1. The slope has no more roots there than its Bézier
  /// coefficients have changes of sign, so halving leaves each minimum alone in a bracket. `slope` is used up.
  template <int Dim>
  static double isolate(const ShiftedPiece<Dim>& piece, std::span<double> slope, double u0, double u1, double best) {
    int changes = 0;
    for (std::size_t k = 1; k < slope.size(); ++k) changes += (slope[k - 1] < 0) != (slope[k] < 0) ? 1 : 0;
    if (changes == 0 || (changes == 1 && slope[0] >= 0)) return best;
    if (changes == 1 || u1 - u0 <= finest_stretch) return piece.nearer(best, downhill(piece, u0, u1));
    double left[2 * max_degree];
    de_casteljau(left, slope.data(), slope.size() - 1, 0.5);
    const double middle = (u0 + u1) / 2;
    return isolate(piece, slope, middle, u1, isolate(piece, {left, slope.size()}, u0, middle, best));
  }
};

template <int Dim>
struct NewtonLocator : SpanLocator<Dim, NewtonSolver> {
  explicit NewtonLocator(const Spline<Dim>& curve) : SpanLocator<Dim, NewtonSolver>(curve) {}

  /// See `AnyLocator`.
  [[nodiscard]] std::optional<Contact<Dim>> contact(const Vec<Dim>& point, double hint, std::size_t guess) const {
    return quick_contact(this->curve(), point, hint, guess);
  }
};

}  // namespace detail

/// The default `FootProvider`: Newton's method, for any dimension and degree. With a hint it goes downhill
/// from there. Without one it starts from a k-d tree's nearest sample, then tries every minimum of every
/// span that could be nearer, so the foot is the global one.
struct Newton {
  /// A `FootLocator` for the curve. It is cheap to make, and any number of threads may share it. Feet are
  /// exact to rounding, whatever the tolerance. Coordinates beyond 1e150 throw `InvalidInput`.
  template <Real Scalar, int Dim, int Degree>
  [[nodiscard]] auto over(const BSpline<Scalar, Dim, Degree>& curve, double tolerance = 0) const {
    return detail::PublicLocator<Newton, Dim>(*this, curve, tolerance);
  }
};

template <>
struct detail::Locate<Newton> {
  template <int Dim>
  static NewtonLocator<Dim> over(const Newton& /*provider*/, const Spline<Dim>& curve, double /*tolerance*/) {
    return NewtonLocator<Dim>(curve);
  }
};

/// The point of the curve that is nearest to `point`. For many points, keep `Newton{}.over(curve)` and ask that.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] Foot<Dim> closest_point(const BSpline<Scalar, Dim, Degree>& curve,
                                      const typename BSpline<Scalar, Dim, Degree>::Point& point) {
  return Newton{}.over(curve).foot(point.template cast<double>());
}

}  // namespace batten
