#pragma once

#include <batten/core/platform.hpp>

// Hints to the compiler. They change the speed of the program and of its build, and at most the rounding of its
// arithmetic. Other compilers go without.

// Large and cold functions skip some of g++'s optimisation passes. That saves an eighth of the time to compile a fit,
// and adds under 2% to its run time. Before version 12, the attribute would also reset the flags of the command line.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12 && defined(__OPTIMIZE__)
#define BATTEN_SKIPPED_PASSES                                                                                       \
  "no-schedule-insns2,no-gcse,no-rerun-cse-after-loop,no-cse-follow-jumps,no-tree-vrp,no-tree-pta,no-crossjumping," \
  "no-tree-tail-merge"
#define BATTEN_FEWER_PASSES gnu::optimize(BATTEN_SKIPPED_PASSES)
#define BATTEN_FEWEST_PASSES                                                                                       \
  gnu::optimize(BATTEN_SKIPPED_PASSES,                                                                             \
                "no-tree-pre,no-thread-jumps,no-tree-vectorize,no-expensive-optimizations,no-tree-loop-optimize,"  \
                "no-tree-dominator-opts,no-forward-propagate,no-dse,no-tree-sink,no-if-conversion,no-tree-slsr,"   \
                "no-move-loop-invariants,no-cprop-registers,no-tree-bit-ccp,no-optimize-strlen,no-store-merging,"  \
                "no-shrink-wrap,no-lra-remat,no-tree-copy-prop,no-tree-dse,no-tree-fre,no-tree-forwprop,"          \
                "no-tree-ch,no-peephole2,no-ssa-phiopt,no-reorder-blocks,no-caller-saves,no-ssa-backprop,no-ree,"  \
                "no-tree-phiprop,no-compare-elim,no-combine-stack-adjustments,no-ipa-modref,no-ipa-sra,no-ipa-cp," \
                "no-ipa-vrp,no-ipa-bit-cp,no-ipa-icf,no-tree-reassoc,no-partial-inlining,no-code-hoisting,"        \
                "no-isolate-erroneous-paths-dereference")
#else
#define BATTEN_FEWER_PASSES
#define BATTEN_FEWEST_PASSES
#endif

#if defined(__GNUC__)
/// Unrolls a loop whose count is known at compile time, which g++ does not do at -O2.
#define BATTEN_UNROLL _Pragma("GCC unroll 16")
/// For arithmetic on vectors and packs, where a call would cost more than the work. It holds in debug builds too.
#define BATTEN_INLINE [[gnu::always_inline]] inline
/// For a large function: it is compiled once, and not in each of its callers.
#define BATTEN_NOINLINE [[gnu::noinline, BATTEN_FEWER_PASSES]]
/// For what runs once in a fit, or on an error: it is compiled small and quickly, and not copied into its callers.
#define BATTEN_COLD [[gnu::cold, gnu::noinline, BATTEN_FEWEST_PASSES]]
#else
#define BATTEN_UNROLL
#define BATTEN_INLINE inline
#define BATTEN_NOINLINE
#define BATTEN_COLD
#endif

#if defined(__clang__)
/// For a large function that a kernel calls. It must become part of the kernel's copy for AVX2, but clang++'s `flatten`
/// inlines only one level of calls.
#define BATTEN_IN_KERNEL BATTEN_INLINE
#else
#define BATTEN_IN_KERNEL
#endif

#if defined(__AVX__)
/// For a loop with a large body. With narrower registers, unrolling it gains nothing and takes longer to compile.
#define BATTEN_UNROLL_IF_WIDE BATTEN_UNROLL
#else
#define BATTEN_UNROLL_IF_WIDE
#endif

#if defined(BATTEN_COMPILED)
#include <batten/core/build_flags.hpp>
/// Leaves one instance of a function template to the library `batten::compiled`, whose sources are in `src/`.
#define BATTEN_COMPILED_ONCE(...) extern template decltype(__VA_ARGS__) __VA_ARGS__
#else
#define BATTEN_COMPILED_ONCE(...) static_assert(true)
#endif
/// In those sources, makes the instance.
#define BATTEN_INSTANTIATE(...) template decltype(__VA_ARGS__) __VA_ARGS__
