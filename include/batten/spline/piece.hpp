#pragma once

#include <batten/spline/bezier_segment.hpp>
#include <utility>

// One polynomial piece of a curve whose degree is known only at run time, by powers.

namespace batten::detail {

/// A view of one span as the polynomial sum of coefficients[k] u^k, with u = (t - start) / (end - start).
template <int Dim>
struct Piece {
  const Vec<Dim>* coefficients;
  std::size_t degree;
  double start;
  double end;

  [[nodiscard]] double width() const { return end - start; }
  [[nodiscard]] double local(double t) const { return (t - start) / width(); }

  [[nodiscard]] Vec<Dim> at(double u) const {
    Vec<Dim> point = coefficients[degree];
    up_to_degree(degree, [&](std::size_t k) { point = point * u + coefficients[degree - k]; });
    return point;
  }

  /// Derivatives are with respect to u.
  [[nodiscard]] BATTEN_INLINE Jet<Dim> jet(double u) const {
    if (degree == 3) {  // The usual case, written out.
      const Vec<Dim> a = coefficients[3] * u;
      const Vec<Dim> b = a + coefficients[2];
      const Vec<Dim> c = b * u + coefficients[1];
      return {c * u + coefficients[0], (a + b) * u + c, 2 * (a + b + a)};
    }
    Jet<Dim> jet{coefficients[degree], {}, {}};
    for (std::size_t k = degree; k-- > 0;) {
      jet.second = jet.second * u + 2 * jet.first;
      jet.first = jet.first * u + jet.point;
      jet.point = jet.point * u + coefficients[k];
    }
    return jet;
  }

  /// A bound on the second derivative by u.
  [[nodiscard]] double bend() const {
    if (degree != 3) return hull().bend();
    const Vec<Dim> at_end = coefficients[2] + 3 * coefficients[3];
    return 2 * std::sqrt(std::max(coefficients[2].squared_norm(), at_end.squared_norm()));
  }

  /// The part from u0 to u1 in Bézier form: a Taylor shift, then a change of basis. A cubic needs only its ends.
  [[nodiscard]] BATTEN_NOINLINE Hull<Dim> hull(double u0 = 0, double u1 = 1) const {
    Hull<Dim> part{{coefficients, degree}, start + u0 * width(), start + u1 * width()};
    Vec<Dim>* const c = part.points.data();
    if (degree == 3) {
      const Jet<Dim> from = jet(u0);
      const Jet<Dim> to = jet(u1);
      const double third = (u1 - u0) * (1.0 / 3);
      c[0] = from.point;
      c[1] = from.point + from.first * third;
      c[2] = to.point - to.first * third;
      c[3] = to.point;
      return part;
    }
    for (std::size_t i = 0; i < degree && u0 != 0; ++i) {
      for (std::size_t k = degree; k > i; --k) c[k - 1] += u0 * c[k];
    }
    to_bernstein(c, degree, u1 - u0);
    return part;
  }
};

/// Writes the degree + 1 coefficients of a span that is not empty. `knots` points at its 2 * degree knots.
///
/// Coefficient k is binomial(degree, k) times the blossom at k unit steps and degree - k times the span's start.
/// De Boor's rounds at the start give the span's left control points as if it were clamped there, and differences
/// of those give the rest. All is relative to the first control point, which keeps it accurate far from the origin.
template <int Dim>
void expand_span(const double* knots, const Vec<Dim>* control, std::size_t degree, Vec<Dim>* coefficients) {
  const std::size_t p = degree;
  const double start = knots[p - 1];
  Vec<Dim>* const d = coefficients;
  for (std::size_t j = 0; j <= p; ++j) d[j] = control[j] - control[0];
  for (std::size_t k = 1; k < p; ++k) {
    for (std::size_t j = 0; j + k < p; ++j) {
      d[j] += (d[j + 1] - d[j]) * ((start - knots[j + k - 1]) / (knots[j + p] - knots[j + k - 1]));
    }
  }
  const double width = knots[p] - start;
  for (std::size_t k = 1; k <= p; ++k) {
    const double factor = width * static_cast<double>(p + 1 - k) / static_cast<double>(k);
    for (std::size_t j = p; j >= k; --j) d[j] = (d[j] - d[j - 1]) * (factor / (knots[p + j - k] - start));
  }
  d[0] += control[0];
}

}  // namespace batten::detail
