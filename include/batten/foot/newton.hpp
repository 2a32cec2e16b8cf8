#pragma once

#include <batten/foot/span_locator.hpp>

namespace batten {
namespace detail {

/// Feet on one piece by Newton's method on the slope of the squared distance, kept inside a bracket.
struct NewtonSolver {
  template <int Dim, int Degree>
  static double downhill(const Piece<Dim, Degree>& piece, double from, double to) {
    // s runs from `from` towards `to`. The distance falls at `low`; once bracketed, it has risen by `high`.
    const double sign = to > from ? 1 : -1;
    double low = 0;
    double high = sign * (to - from);
    bool bracketed = false;
    double s = 0;
    double height = 0;
    for (int step = 0; step < 64; ++step) {
      const Jet<Dim> jet = piece.jet(from + sign * s);
      const double slope = sign * jet.point.dot(jet.first);
      const double bend = jet.first.squaredNorm() + jet.point.dot(jet.second);
      // Over a short way the two distances differ only by rounding.
      const bool over_a_hill = s - low > 1e-4 && jet.point.squaredNorm() > height;
      if (slope > 0 || over_a_hill) {
        high = s;
        bracketed = true;
      } else {
        low = s;
        height = jet.point.squaredNorm();
      }
      if (high - low <= 1e-14) return bracketed ? from + sign * low : to;
      const double move = bend > 0 && !over_a_hill ? std::min(-slope / bend, longest_step) : longest_step;
      // Convergence is quadratic, so after a step this short only rounding is left.
      if (std::abs(move) <= 1e-8 && s + move < high) return from + sign * std::max(s + move, low);
      s = s + move > low && s + move < high ? s + move : bracketed ? (low + high) / 2 : high;
    }
    return from + sign * low;
  }

  template <int Dim, int Degree>
  static double nearest(const Piece<Dim, Degree>& piece) {
    const std::array<double, 2 * Degree> powers = distance_slope(piece);
    Piece<1, 2 * Degree - 1> slope;
    for (std::size_t k = 0; k < powers.size(); ++k) slope.coefficients[k][0] = powers[k];
    return isolate(piece, slope.bezier(), nearer(piece, 0, 1), 40);
  }

 private:
  /// A longer step could jump to another branch of the same piece.
  static constexpr double longest_step = 0.25;

  /// The nearest of `best` and the minima on a stretch. The slope has no more roots there than its Bézier
  /// coefficients have changes of sign, so halving leaves each minimum alone in a bracket.
  template <int Dim, int Degree, int SlopeDegree>
  static double isolate(const Piece<Dim, Degree>& piece, const Bezier<double, 1, SlopeDegree>& slope, double best,
                        int depth) {
    const auto falls = [&](std::size_t k) { return slope.control_points[k][0] < 0; };
    int changes = 0;
    for (std::size_t k = 0; k < SlopeDegree; ++k) changes += falls(k) != falls(k + 1) ? 1 : 0;
    if (changes == 0 || (changes == 1 && !falls(0))) return best;
    if (changes == 1 || depth == 0) return nearer(piece, best, downhill(piece, slope.start, slope.end));
    const auto [left, right] = slope.split();
    return isolate(piece, right, isolate(piece, left, best, depth - 1), depth - 1);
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
  [[nodiscard]] auto over(const BSpline<Scalar, Dim, Degree>& curve, double /*tolerance*/ = 0) const {
    return detail::SpanLocator<Dim, Degree, detail::NewtonSolver>(curve);
  }
};

/// The point of the curve that is nearest to `point`. For many points, keep `Newton{}.over(curve)` and ask that.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] Foot<Dim> closest_point(const BSpline<Scalar, Dim, Degree>& curve,
                                      const typename BSpline<Scalar, Dim, Degree>::Point& point) {
  return Newton{}.over(curve).foot(point.template cast<double>());
}

}  // namespace batten
