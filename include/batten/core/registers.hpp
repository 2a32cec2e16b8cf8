#pragma once

#include <Eigen/Core>
#include <cstddef>

namespace batten::detail {

/// How many doubles a vector register holds. The switch that turns Eigen's vectorisation off does so here too.
#if !defined(__GNUC__) || defined(EIGEN_DONT_VECTORIZE)
inline constexpr std::size_t register_width = 1;
#elif defined(__AVX512F__)
inline constexpr std::size_t register_width = 8;
#elif defined(__AVX__)
inline constexpr std::size_t register_width = 4;
#else
inline constexpr std::size_t register_width = 2;
#endif

}  // namespace batten::detail
