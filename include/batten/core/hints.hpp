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
