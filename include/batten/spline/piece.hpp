#pragma once

#include <batten/spline/basis.hpp>
#include <batten/spline/bezier.hpp>

namespace batten::detail {

/// A point of a curve with its first two derivatives.
template <int Dim>
struct Jet {
  Vec<Dim> point;
  Vec<Dim> first;
  Vec<Dim> second;
};

/// One span as the polynomial sum of coefficients[k] u^k, with u = (t - start) / (end - start).
template <int Dim, int Degree>
struct Piece {
  static constexpr std::size_t degree = Degree;

  std::array<Vec<Dim>, Degree + 1> coefficients;
  double start = 0;
  double end = 1;

  [[nodiscard]] double width() const { return end - start; }
  [[nodiscard]] double local(double t) const { return (t - start) / width(); }

  [[nodiscard]] Vec<Dim> at(double u) const {
    Vec<Dim> point = coefficients[degree];
    BATTEN_UNROLL
    for (std::size_t k = 1; k <= degree; ++k) point = point * u + coefficients[degree - k];
    return point;
  }

  /// Derivatives are with respect to u.
  [[nodiscard]] Jet<Dim> jet(double u) const {
    Jet<Dim> jet{coefficients[degree], Vec<Dim>::Zero(), Vec<Dim>::Zero()};
    BATTEN_UNROLL
    for (std::size_t k = 1; k <= degree; ++k) {
      jet.second = jet.second * u + 2 * jet.first;
      jet.first = jet.first * u + jet.point;
      jet.point = jet.point * u + coefficients[degree - k];
    }
    return jet;
  }

  /// The derivative with respect to t, as a polynomial in u.
  [[nodiscard]] Piece derivative() const {
    Piece slope = *this;
    BATTEN_UNROLL
    for (std::size_t k = 1; k <= degree; ++k) {
      slope.coefficients[k - 1] = coefficients[k] * (static_cast<double>(k) / width());
    }
    slope.coefficients[degree].setZero();
    return slope;
  }

  /// The part from u0 to u1 in Bézier form: a Taylor shift, then sums as in Pascal's triangle.
  [[nodiscard]] Bezier<double, Dim, Degree> bezier(double u0 = 0, double u1 = 1) const {
    std::array<Vec<Dim>, Degree + 1> c = coefficients;
    BATTEN_UNROLL
    for (std::size_t i = 0; i < degree; ++i) {
      BATTEN_UNROLL
      for (std::size_t k = degree; k > i; --k) c[k - 1] += u0 * c[k];
    }
    double factor = 1;  // (u1 - u0)^k / binomial(degree, k)
    BATTEN_UNROLL
    for (std::size_t k = 1; k <= degree; ++k) {
      factor *= (u1 - u0) * (static_cast<double>(k) / static_cast<double>(degree + 1 - k));
      c[k] *= factor;
    }
    BATTEN_UNROLL
    for (std::size_t i = 0; i < degree; ++i) {
      BATTEN_UNROLL
      for (std::size_t k = degree; k > i; --k) c[k] += c[k - 1];
    }
    return {c, start + u0 * width(), start + u1 * width()};
  }

  /// A bound on the second derivative by u, from the hull of that derivative's Bézier points.
  [[nodiscard]] double bend() const {
    const std::array<Vec<Dim>, Degree + 1> b = bezier().control_points;
    double largest = 0;
    BATTEN_UNROLL
    for (std::size_t k = 2; k <= degree; ++k) {
      largest = std::max(largest, (b[k] - 2 * b[k - 1] + b[k - 2]).squaredNorm());
    }
    return Degree * (Degree - 1) * std::sqrt(largest);
  }
};

/// A span's polynomial, from its basis and its Degree + 1 control points. These are taken relative to
/// the first, which keeps the small high-order coefficients accurate far from the origin.
template <int Degree, Real Scalar, int Dim>
Piece<Dim, Degree> make_piece(const BasisMatrix<Degree>& basis, const Scalar* knots,
                              const Point<Scalar, Dim>* control) {
  Piece<Dim, Degree> piece{{}, knots[Degree - 1], knots[Degree]};
  const Vec<Dim> origin = control[0].template cast<double>();
  piece.coefficients.fill(Vec<Dim>::Zero());
  BATTEN_UNROLL
  for (std::size_t j = 1; j <= Degree; ++j) {
    const Vec<Dim> offset = control[j].template cast<double>() - origin;
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= Degree; ++k) piece.coefficients[k] += basis[j][k] * offset;
  }
  piece.coefficients[0] += origin;
  return piece;
}

/// A span's polynomial, from its 2 * Degree knots and its Degree + 1 control points.
template <int Degree, Real Scalar, int Dim>
BATTEN_KERNEL Piece<Dim, Degree> make_piece(const Scalar* knots, const Point<Scalar, Dim>* control) {
  return make_piece<Degree>(power_basis<Degree>(local_knots<Degree>(knots)), knots, control);
}

}  // namespace batten::detail
