#pragma once

#include <array>
#include <batten/core/hints.hpp>
#include <concepts>
#include <cstddef>

// The Degree + 1 basis functions that are not zero on one span. `knots` points at the 2 * Degree knots
// that the span depends on, so the span runs from knots[Degree - 1] to knots[Degree].

namespace batten::detail {

/// Writes the basis functions' derivatives of the given order at `t`; order 0 gives their values.
template <std::floating_point Scalar>
void basis(const Scalar* knots, std::size_t degree, Scalar t, std::size_t order, Scalar* n) {
  n[0] = order > degree ? 0 : 1;
  // Cox and de Boor's recurrence. In the last `order` rounds its linear factors are differentiated.
  for (std::size_t k = 1; k <= degree; ++k) {
    const bool derive = k + order > degree;
    Scalar carried = 0;
    for (std::size_t j = 0; j < k; ++j) {
      const Scalar low = knots[degree - k + j];
      const Scalar high = knots[degree + j];
      const Scalar rising = n[j] * ((derive ? static_cast<Scalar>(k) : t - low) / (high - low));
      n[j] = carried + (derive ? -rising : n[j] - rising);
      carried = rising;
    }
    n[k] = carried;
  }
}

template <int Degree, std::floating_point Scalar>
std::array<Scalar, Degree + 1> basis(const Scalar* knots, Scalar t, int order = 0) {
  std::array<Scalar, Degree + 1> values{};
  basis(knots, Degree, t, static_cast<std::size_t>(order), values.data());
  return values;
}

/// Writes a span's knots in its own variable u, which runs from 0 to 1 across it.
BATTEN_INLINE void local_knots(const double* knots, std::size_t degree, double* local) {
  const double start = knots[degree - 1];
  const double scale = 1 / (knots[degree] - start);
  for (std::size_t i = 0; i < 2 * degree; ++i) local[i] = (knots[i] - start) * scale;
}

}  // namespace batten::detail
