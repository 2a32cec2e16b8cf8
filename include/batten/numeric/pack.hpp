#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <batten/core/hints.hpp>
#include <cstddef>

namespace batten::detail {

/// How many doubles the kernels handle at once: a vector register, or two if they are narrow.
inline constexpr std::size_t lanes = EIGEN_MAX_STATIC_ALIGN_BYTES >= 64 ? 8 : 4;

using Pack = Eigen::Array<double, lanes, 1>;

inline Pack splat(double value) { return Pack::Constant(value); }
inline Pack load(const double* from) { return Eigen::Map<const Pack>(from); }
inline void store(double* to, const Pack& pack) { Eigen::Map<Pack>{to} = pack; }

/// Stores no more than `room` lanes.
inline void store(double* to, const Pack& pack, std::size_t room) {
  if (room >= lanes) return store(to, pack);
  std::array<double, lanes> values;
  store(values.data(), pack);
  for (std::size_t i = 0; i + 1 < lanes; ++i) {
    if (i < room) to[i] = values[i];
  }
}

/// 1 in the first `count` lanes, and 0 in the others.
inline Pack leading(std::size_t count) {
  static constexpr std::array<double, 16> mask{1, 1, 1, 1, 1, 1, 1, 1};
  return load(mask.data() + 8 - std::min(count, lanes));
}

inline Pack clamp(const Pack& pack, double low, double high) { return pack.max(splat(low)).min(splat(high)); }

/// 1 where a lane is above 1e-300, and 0 where it is 0.
inline Pack is_positive(const Pack& pack) { return Pack(pack * splat(1e300)).min(splat(1)); }

/// `count` rounded up to whole packs.
constexpr std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }

}  // namespace batten::detail
