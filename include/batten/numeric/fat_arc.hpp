#pragma once

#include <array>
#include <batten/core/spline.hpp>
#include <span>

namespace batten::detail {

/// The control points of a plane Bézier curve, of at most `max_degree`. Two make a straight segment.
using BezierPoints = std::span<const Vec<2>>;

/// The region between two concentric circles, or two parallel lines. It encloses long curves that run side by side far
/// more tightly than a box does (Sederberg, White and Zundel, "Fat arcs", 1989).
///
/// The circles are level sets of f = bend |p|^2 + normal . p, where p is the offset from the origin. With a unit
/// normal, f is about the signed distance from the circle through the origin.
class FatArc {
 public:
  /// The values of f on some region. The default is empty.
  struct Levels {
    double low = unlimited;
    double high = -unlimited;

    template <std::same_as<double>... Values>
    BATTEN_INLINE static Levels of(double first, Values... others) {
      Levels all{first, first};
      (all.add({others, others}), ...);
      return all;
    }

    BATTEN_INLINE void add(const Levels& other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
  };

  /// The whole plane.
  FatArc() = default;

  /// An empty one, about the circle through the ends and the middle of a curve. Any other circle would be correct too.
  explicit FatArc(BezierPoints curve) : levels_{} {
    const std::size_t degree = curve.size() - 1;
    Vec<2> middle{};
    for (std::size_t k = 1; k <= degree; ++k) middle += (curve[k] - curve[0]) * binomials[degree][k];
    middle /= static_cast<double>(1ULL << degree);
    const Vec<2> end = curve.back() - curve[0];
    const Vec<2> tangent = middle * end.squared_norm() - end * middle.squared_norm();
    const double length = tangent.norm();
    origin_ = curve[0];
    if (!(length > 0)) return;
    normal_ = Vec<2>{tangent.y(), -tangent.x()} / length;
    bend_ = cross(middle, end) / length;
  }

  [[nodiscard]] const Levels& levels() const { return levels_; }

  /// Widens it to enclose a curve, and returns the levels of that curve.
  Levels enclose(BezierPoints curve) {
    const Levels own = levels_of(curve, 0);
    levels_.add(own);
    return own;
  }

  /// False if the curve is proved to stay farther away than `margin`.
  [[nodiscard]] bool may_reach(BezierPoints curve, double margin) const {
    if (levels_.high == unlimited) return true;
    const double at_front = polar(curve[0] - origin_, curve[0] - origin_);
    if (levels_.low <= at_front && at_front <= levels_.high) return true;  // A quick answer.
    const Levels own = levels_of(curve, margin);
    return !(own.high < levels_.low || levels_.high < own.low);
  }

 private:
  /// Bounds f within `margin` of a curve.
  [[nodiscard]] BATTEN_NOINLINE Levels levels_of(BezierPoints curve, double margin) const {
    const Levels found = curve.size() == 4 ? on_cubic(curve) : on_curve(curve);
    const double reach = (curve[0] - origin_).max_norm() + (curve.back() - origin_).max_norm();
    // The gradient of f has the length sqrt(1 + 4 bend f), which is at most 1 + 2 bend f.
    const double steepest = 1 + 2 * std::max(std::max(bend_ * found.low, bend_ * found.high), 0.0);
    const double slack =
        margin * (steepest + std::abs(bend_) * margin) + rounding * reach * (1 + std::abs(bend_) * reach);
    return {found.low - slack, found.high + slack};
  }

  /// The polar form of f, at two offsets from the origin.
  [[nodiscard]] BATTEN_INLINE double polar(const Vec<2>& p, const Vec<2>& q) const {
    return bend_ * p.dot(q) + (normal_.dot(p) + normal_.dot(q)) / 2;
  }

  /// On a curve, f is a polynomial of twice the degree. Each of its Bézier coefficients is a weighted mean of the polar
  /// form at the pairs of points whose indices have the same sum.
  [[nodiscard]] BATTEN_INLINE Levels on_curve(BezierPoints curve) const {
    const std::size_t degree = curve.size() - 1;
    if (degree == 1) {
      const Vec<2> a = curve[0] - origin_;
      const Vec<2> b = curve[1] - origin_;
      return Levels::of(polar(a, a), polar(a, b), polar(b, b));
    }
    Levels found;
    for (std::size_t sum = 0; sum <= 2 * degree; ++sum) {
      double value = 0;
      double total = 0;
      for (std::size_t i = sum - std::min(sum, degree); i <= std::min(sum, degree); ++i) {
        const double weight = binomials[degree][i] * binomials[degree][sum - i];
        value += weight * polar(curve[i] - origin_, curve[sum - i] - origin_);
        total += weight;
      }
      found.add({value / total, value / total});
    }
    return found;
  }

  /// The usual case, written out.
  [[nodiscard]] BATTEN_INLINE Levels on_cubic(BezierPoints curve) const {
    const Vec<2> a = curve[0] - origin_;
    const Vec<2> b = curve[1] - origin_;
    const Vec<2> c = curve[2] - origin_;
    const Vec<2> d = curve[3] - origin_;
    return Levels::of(polar(a, a), polar(a, b), 0.4 * polar(a, c) + 0.6 * polar(b, b),
                      0.1 * polar(a, d) + 0.9 * polar(b, c), 0.4 * polar(b, d) + 0.6 * polar(c, c), polar(c, d),
                      polar(d, d));
  }

  /// Of the terms of f at the curve's ends. Its other points may be farther out.
  static constexpr double rounding = 1e-13;
  static constexpr auto binomials = [] {
    std::array<std::array<double, max_degree + 1>, max_degree + 1> rows{};
    for (std::size_t n = 0; n <= max_degree; ++n) {
      for (std::size_t k = 0; k <= n; ++k) rows[n][k] = k == 0 ? 1 : rows[n - 1][k - 1] + rows[n - 1][k];
    }
    return rows;
  }();

  Vec<2> origin_{};
  Vec<2> normal_{1, 0};
  double bend_ = 0;
  Levels levels_{-unlimited, unlimited};
};

}  // namespace batten::detail
