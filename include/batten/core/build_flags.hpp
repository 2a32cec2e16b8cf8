#pragma once

#include <batten/core/platform.hpp>
#include <batten/core/registers.hpp>
#include <concepts>

// `batten::compiled` shares types and inline functions with its callers, so both must be built alike. The settings that
// matter are spelled out in the type of one function's parameter. The library defines that function for its own
// settings, and each caller asks for it with its own. If they differ, the linker prints the name and the caller's
// settings.

namespace batten::detail {

#if defined(__AVX512DQ__)
using InstructionSet = struct Avx512dq;
#elif defined(__AVX512F__)
using InstructionSet = struct Avx512f;
#elif defined(__AVX2__)
using InstructionSet = struct Avx2;
#elif defined(__AVX__)
using InstructionSet = struct Avx;
#elif defined(__SSE4_2__)
using InstructionSet = struct Sse42;
#elif defined(__SSE4_1__)
using InstructionSet = struct Sse41;
#elif defined(__SSSE3__)
using InstructionSet = struct Ssse3;
#elif defined(__SSE3__)
using InstructionSet = struct Sse3;
#elif defined(__SSE2__) || defined(_M_X64)
using InstructionSet = struct Sse2;
#elif defined(__ARM_FEATURE_SVE)
using InstructionSet = struct Sve;
#elif defined(__ARM_NEON)
using InstructionSet = struct Neon;
#elif defined(__VSX__)
using InstructionSet = struct Vsx;
#elif defined(__ALTIVEC__)
using InstructionSet = struct Altivec;
#elif defined(__wasm_simd128__)
using InstructionSet = struct WasmSimd;
#else
using InstructionSet = struct NoSimd;
#endif

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
using Fusing = struct Fma;
#else
using Fusing = struct NoFma;
#endif

#if defined(_LIBCPP_ABI_VERSION)
template <int Version>
struct LibcxxAbi;
using LibraryAbi = LibcxxAbi<_LIBCPP_ABI_VERSION>;
#elif defined(__GLIBCXX__)
template <int On>
struct GlibcxxUseCxx11Abi;
using LibraryAbi = GlibcxxUseCxx11Abi<_GLIBCXX_USE_CXX11_ABI>;
#else
using LibraryAbi = struct OtherStandardLibrary;
#endif

// Assertions alone, such as _GLIBCXX_ASSERTIONS, change no layout.
#if defined(_GLIBCXX_DEBUG) || defined(_LIBCPP_ABI_BOUNDED_ITERATORS)
inline constexpr int container_debug_level = 1;
#elif defined(_ITERATOR_DEBUG_LEVEL)
inline constexpr int container_debug_level = _ITERATOR_DEBUG_LEVEL;
#else
inline constexpr int container_debug_level = 0;
#endif

template <int Doubles>
struct PackWidth;
template <int HeapBytes, int StaticBytes>
struct EigenAlignment;
/// Whether Eigen aligns what malloc returns, and so must free it itself. With g++ the address sanitizer changes that.
template <bool On>
struct EigenOwnMalloc;
template <std::integral Type>
struct EigenIndex;
template <bool On>
struct EigenRowMajor;
template <bool On>
struct FastMath;
template <bool On>
struct FiniteMathOnly;
template <bool On>
struct Exceptions;
template <int Level>
struct DebugContainers;

template <class...>
struct Flags {};

using BuildFlags =
    Flags<InstructionSet, Fusing, PackWidth<register_width>,
          EigenAlignment<EIGEN_MAX_ALIGN_BYTES, EIGEN_MAX_STATIC_ALIGN_BYTES>,
          EigenOwnMalloc<EIGEN_DEFAULT_ALIGN_BYTES != 0 && !EIGEN_MALLOC_ALREADY_ALIGNED>, EigenIndex<Eigen::Index>,
          EigenRowMajor<EIGEN_DEFAULT_MATRIX_STORAGE_ORDER_OPTION == Eigen::RowMajor>, FastMath<fast_math>,
          FiniteMathOnly<assumes_finite>, Exceptions<BATTEN_HAS_EXCEPTIONS == 1>, LibraryAbi,
          DebugContainers<container_debug_level>>;

/// Does nothing. It is defined in `src/build_flags.cpp`.
bool batten_compiled_has_other_flags_than_its_caller_build_both_with_the_same(BuildFlags callers) noexcept;

#if defined(BATTEN_COMPILED)
/// Each source file has its own, and calls the function as the program starts. No optimiser or linker may drop that
/// call, as it may a reference that nothing uses.
[[maybe_unused]] static const bool flags_agree =
    batten_compiled_has_other_flags_than_its_caller_build_both_with_the_same({});
#endif

}  // namespace batten::detail
