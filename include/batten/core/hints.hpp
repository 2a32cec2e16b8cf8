#pragma once

// Hints for the innermost loops. They change only the speed, and other compilers go without.

#if defined(__GNUC__)
/// Unrolls a loop whose count is known at compile time, which g++ does not do at -O2.
#define BATTEN_UNROLL _Pragma("GCC unroll 16")
/// Inlines all that a kernel calls, so that its Eigen expressions stay in registers.
#define BATTEN_KERNEL [[gnu::flatten]]
#else
#define BATTEN_UNROLL
#define BATTEN_KERNEL
#endif

#if defined(__AVX512F__)
/// For a loop with a large body. With fewer and narrower registers, unrolling it only makes the code slower.
#define BATTEN_UNROLL_IF_WIDE BATTEN_UNROLL
#else
#define BATTEN_UNROLL_IF_WIDE
#endif
