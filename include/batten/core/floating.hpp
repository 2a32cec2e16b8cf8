#pragma once

#include <batten/core/hints.hpp>
#include <batten/core/platform.hpp>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

// Infinity and NaN, in a way that survives -ffast-math. That flag makes `std::isfinite` always true, and a constant
// infinity undefined. The processor still has both, so here their bits pass through a volatile, out of the optimiser's
// sight. No other header may use the standard's functions for them.

namespace batten::detail {

inline constexpr std::uint64_t infinity_bits = 0x7ff0'0000'0000'0000U;

/// A bound above every finite number, for comparing with. It is not `is_finite`.
inline constexpr double unlimited =
    assumes_finite ? std::numeric_limits<double>::max() : std::bit_cast<double>(infinity_bits);

/// The bits without the sign. They are in the order of the sizes, with NaN last.
BATTEN_INLINE std::uint64_t size_bits(double value) {
  const volatile auto bits = std::bit_cast<std::uint64_t>(value);
  return bits << 1U >> 1U;
}

BATTEN_INLINE double from_bits(std::uint64_t bits) {
  if constexpr (!assumes_finite) return std::bit_cast<double>(bits);
  const volatile std::uint64_t hidden = bits;
  return std::bit_cast<double>(std::uint64_t{hidden});
}

/// Infinity itself, for computing with.
BATTEN_INLINE double plus_infinity() { return from_bits(infinity_bits); }

BATTEN_INLINE double not_a_number() { return from_bits(0x7ff8'0000'0000'0000U); }

BATTEN_INLINE bool is_finite(double value) {
  if constexpr (assumes_finite) {
    return size_bits(value) < std::bit_cast<std::uint64_t>(unlimited);
  } else {
    return std::abs(value) < unlimited;
  }
}

inline bool all_finite(const double* values, std::ptrdiff_t count) {
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    if (!is_finite(values[i])) return false;
  }
  return true;
}

BATTEN_INLINE bool is_nan(double value) {
  if constexpr (assumes_finite) {
    return size_bits(value) > infinity_bits;
  } else {
    return !(std::abs(value) <= unlimited);
  }
}

/// Whether it is finite, and neither zero nor subnormal.
BATTEN_INLINE bool is_normal(double value) {
  return is_finite(value) && std::abs(value) >= std::numeric_limits<double>::min();
}

}  // namespace batten::detail
