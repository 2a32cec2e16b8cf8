#pragma once

#include <array>
#include <batten/core/point.hpp>
#include <concepts>
#include <cstddef>

// The Degree + 1 basis functions that are not zero on one span. `knots` points at the 2 * Degree knots
// that the span depends on, so the span runs from knots[Degree - 1] to knots[Degree].

namespace batten::detail {

/// The basis functions' derivatives of the given order at `t`; order 0 gives their values.
template <int Degree, Real Scalar>
std::array<Scalar, Degree + 1> basis(const Scalar* knots, Scalar t, int order = 0) {
  std::array<Scalar, Degree + 1> values{};
  if (order > Degree) return values;
  Scalar* const n = values.data();
  n[0] = 1;
  // Cox and de Boor's recurrence. In the last `order` rounds its linear factors are differentiated.
  for (int k = 1; k <= Degree; ++k) {
    const bool derive = k > Degree - order;
    Scalar carried = 0;
    for (int j = 0; j < k; ++j) {
      const Scalar low = knots[Degree - k + j];
      const Scalar high = knots[Degree + j];
      const Scalar rising = n[j] * ((derive ? static_cast<Scalar>(k) : t - low) / (high - low));
      n[j] = carried + (derive ? -rising : n[j] - rising);
      carried = rising;
    }
    n[k] = carried;
  }
  return values;
}

/// A number, or several side by side in an Eigen array.
template <class T>
concept Lanewise = std::floating_point<T> || std::derived_from<T, Eigen::ArrayBase<T>>;

/// Entry [j][k] is the coefficient of u^k in basis function j.
template <int Degree, Lanewise T = double>
using BasisMatrix = std::array<std::array<T, Degree + 1>, Degree + 1>;

/// The basis functions as polynomials in u, the variable in which the knots are given. This is Cox and
/// de Boor's recurrence with polynomials for values.
template <int Degree, Lanewise T>
BasisMatrix<Degree, T> power_basis(const std::array<T, 2 * Degree>& knots) {
  constexpr std::size_t p = Degree;
  BasisMatrix<Degree, T> n;
  for (auto& function : n) function.fill(T(0.0));
  n[0][0] = T(1.0);
  for (std::size_t k = 1; k <= p; ++k) {
    for (std::size_t j = k; j-- > 0;) {
      const T low = knots[p - k + j];
      const T inverse = 1.0 / (knots[p + j] - low);
      T shifted = T(0.0);
      for (std::size_t power = 0; power <= k; ++power) {
        const T scaled = n[j][power] * inverse;
        const T rising = shifted - low * scaled;
        n[j + 1][power] += rising;
        n[j][power] -= rising;
        shifted = scaled;
      }
    }
  }
  return n;
}

/// A span's knots in its own variable u, which runs from 0 to 1 across it.
template <int Degree, Real Scalar>
std::array<double, 2 * Degree> local_knots(const Scalar* knots) {
  const double start = knots[Degree - 1];
  const double scale = 1 / (knots[Degree] - start);
  std::array<double, 2 * Degree> local;
  for (std::size_t i = 0; i < local.size(); ++i) local[i] = (knots[i] - start) * scale;
  return local;
}

}  // namespace batten::detail
