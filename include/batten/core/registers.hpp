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

// A build for any x86 processor also gets kernels for AVX2, which are chosen when the processor has it. They leave out
// fused multiply-add, so they give the same numbers to the last bit. MSVC's runtime lacks the test for the processor,
// and g++ does not align the stack for AVX on Windows.
#if defined(__GNUC__) && defined(__x86_64__) && defined(__OPTIMIZE__) && !defined(__AVX__) && \
    !defined(EIGEN_DONT_VECTORIZE) && !defined(_WIN32) && !defined(__CYGWIN__) && !defined(BATTEN_NO_DISPATCH)
#define BATTEN_DISPATCHES 1
#else
#define BATTEN_DISPATCHES 0
#endif

}  // namespace batten::detail
