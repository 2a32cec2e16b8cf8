#pragma once

#include <Eigen/Core>
#include <batten/core/hints.hpp>
#include <batten/core/registers.hpp>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <utility>

namespace batten::detail {

template <std::size_t Width>
struct Register {
#if defined(__GNUC__)
  using Type [[gnu::vector_size(8 * Width)]] = double;
#endif
};

template <>
struct Register<1> {
  using Type = double;
};

// Registers are passed by reference throughout. A build without AVX has no convention for passing its registers by
// value.

#if BATTEN_DISPATCHES
// These are not `BATTEN_INLINE`. They can be inlined only once their callers are part of a function for AVX2.

[[gnu::target("avx2")]] inline void take_root(Register<4>::Type& value) { value = __builtin_ia32_sqrtpd256(value); }

[[gnu::target("avx2")]] inline void lower_to(Register<4>::Type& value, const Register<4>::Type& most) {
  value = __builtin_ia32_minpd256(most, value);
}

[[gnu::target("avx2")]] inline void raise_to(Register<4>::Type& value, const Register<4>::Type& least) {
  value = __builtin_ia32_maxpd256(least, value);
}

/// Outside such a function, g++ fills a register lane by lane.
[[gnu::target("avx2")]] inline void broadcast(Register<4>::Type& to, double value) { to = value - Register<4>::Type{}; }
#endif

#if defined(__GNUC__) && defined(EIGEN_VECTORIZE_SSE2)
// Where the bound is a constant, g++ turns the comparisons below into four instructions. These take one.

BATTEN_INLINE void lower_to(Register<2>::Type& value, const Register<2>::Type& most) {
  value = _mm_min_pd(most, value);
}
BATTEN_INLINE void raise_to(Register<2>::Type& value, const Register<2>::Type& least) {
  value = _mm_max_pd(least, value);
}
#endif

template <class R>
BATTEN_INLINE void lower_to(R& value, const R& most) {
  value = most < value ? most : value;
}

template <class R>
BATTEN_INLINE void raise_to(R& value, const R& least) {
  value = value < least ? least : value;
}

template <class R>
BATTEN_INLINE void broadcast(R& to, double value) {
  to = value - R{};
}

template <class R>
BATTEN_INLINE void take_root(R& value) {
  if constexpr (sizeof(R) == sizeof(double)) {
    value = std::sqrt(value);
#if defined(EIGEN_VECTORIZE_AVX512)
  } else if constexpr (sizeof(R) == 64) {
    value = _mm512_maskz_sqrt_pd(0xff, value);
#endif
#if defined(EIGEN_VECTORIZE_AVX)
  } else if constexpr (sizeof(R) == 32) {
    value = _mm256_sqrt_pd(value);
#endif
#if defined(EIGEN_VECTORIZE_SSE2)
  } else if constexpr (sizeof(R) == 16) {
    value = _mm_sqrt_pd(value);
#endif
  } else {
    for (std::size_t lane = 0; lane < sizeof(R) / sizeof(double); ++lane) value[lane] = std::sqrt(value[lane]);
  }
}

struct Plus {
  template <class R>
  BATTEN_INLINE R operator()(const R& a, const R& b) const {
    return a + b;
  }
};

struct Least {
  template <class R>
  BATTEN_INLINE R operator()(const R& a, const R& b) const {
    return b < a ? b : a;
  }
};

/// Combines the halves of a register until `Width` lanes are left. Lane by lane, g++ takes three times as long.
template <std::size_t Width, class R, class Combine>
BATTEN_INLINE auto fold(const R& all, Combine combine) {
  if constexpr (sizeof(R) == Width * sizeof(double)) {
    return all;
  } else if constexpr (sizeof(R) == 64) {
    using Half = typename Register<sizeof(R) / 16>::Type;
    return fold<Width>(combine(Half{all[0], all[1], all[2], all[3]}, Half{all[4], all[5], all[6], all[7]}), combine);
  } else {
    using Half = typename Register<sizeof(R) / 16>::Type;
    return combine(Half{all[0], all[1]}, Half{all[2], all[3]});
  }
}

/// The widest register of at most `most` doubles that `n` doubles fill exactly. `n` is a multiple of 4.
constexpr std::size_t width_for(std::size_t n, std::size_t most) { return n % most == 0 ? most : 4; }

inline constexpr double leading_ones[16]{1, 1, 1, 1, 1, 1, 1, 1};

/// N doubles side by side, with each operation written out for each of their registers, which hold up to `Width`.
template <std::size_t N, std::size_t Width = register_width,
          class Registers = std::make_index_sequence<N / width_for(N, Width)>>
class Lanes;

template <std::size_t N, std::size_t Width, std::size_t... K>
class Lanes<N, Width, std::index_sequence<K...>> {
 public:
  Lanes() = default;
  /// The same value in every lane.
  BATTEN_INLINE Lanes(double value) { (broadcast(r_[K], value), ...); }

  // Every copy goes register by register. g++ may copy a struct or its members in narrower pieces, and a load of the
  // whole must then wait until they have reached the cache.
  BATTEN_INLINE Lanes(const Lanes& other) : r_{other.r_[K]...} {}

  BATTEN_INLINE Lanes& operator=(const Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    ((r_[K] = other.r_[K]), ...);
    return *this;
  }

  BATTEN_INLINE static Lanes load(const double* from) {
    return {Each{}, R(reinterpret_cast<const Unaligned*>(from + K * width)->value)...};
  }

  BATTEN_INLINE void store(double* to) const { ((reinterpret_cast<Unaligned*>(to + K * width)->value = r_[K]), ...); }

  /// Stores no more than `room` lanes.
  BATTEN_INLINE void store(double* to, std::size_t room) const {
    if (room >= N) return store(to);
    double values[N];
    store(values);
    for (std::size_t i = 0; i + 1 < N; ++i) {
      if (i < room) to[i] = values[i];
    }
  }

  /// 1 in the first `count` lanes, and 0 in the others.
  BATTEN_INLINE static Lanes leading(std::size_t count) requires(N <= 8) {
    return load(leading_ones + 8 - (count < N ? count : N));
  }

  BATTEN_INLINE double operator[](std::size_t lane) const {
    if constexpr (width == 1) {
      return r_[lane];
    } else {
      return r_[lane / width][lane % width];
    }
  }

  BATTEN_INLINE friend Lanes operator+(const Lanes& a, const Lanes& b) { return {Each{}, a.r_[K] + b.r_[K]...}; }
  BATTEN_INLINE friend Lanes operator-(const Lanes& a, const Lanes& b) { return {Each{}, a.r_[K] - b.r_[K]...}; }
  BATTEN_INLINE friend Lanes operator*(const Lanes& a, const Lanes& b) { return {Each{}, a.r_[K] * b.r_[K]...}; }
  BATTEN_INLINE friend Lanes operator*(const Lanes& a, double b) { return {Each{}, a.r_[K] * b...}; }
  BATTEN_INLINE friend Lanes operator/(const Lanes& a, const Lanes& b) { return {Each{}, a.r_[K] / b.r_[K]...}; }
  BATTEN_INLINE void operator+=(const Lanes& other) { ((r_[K] += other.r_[K]), ...); }
  BATTEN_INLINE void operator-=(const Lanes& other) { ((r_[K] -= other.r_[K]), ...); }
  /// Adds a product, in one step even in a debug build.
  BATTEN_INLINE void add(const Lanes& a, const Lanes& b) { ((r_[K] += a.r_[K] * b.r_[K]), ...); }
  BATTEN_INLINE void add(const Lanes& a, double b) { ((r_[K] += a.r_[K] * b), ...); }

  [[nodiscard]] BATTEN_INLINE Lanes min(const Lanes& b) const {
    Lanes least = *this;
    (lower_to(least.r_[K], b.r_[K]), ...);
    return least;
  }
  [[nodiscard]] BATTEN_INLINE Lanes max(const Lanes& b) const {
    Lanes greatest = *this;
    (raise_to(greatest.r_[K], b.r_[K]), ...);
    return greatest;
  }
  [[nodiscard]] BATTEN_INLINE Lanes clamp(const Lanes& low, const Lanes& high) const { return max(low).min(high); }

  [[nodiscard]] BATTEN_INLINE Lanes sqrt() const {
    Lanes roots = *this;
    (take_root(roots.r_[K]), ...);
    return roots;
  }

  /// `then` in the lanes where `a` is less than `b`, and this in the others.
  [[nodiscard]] BATTEN_INLINE Lanes unless_less(const Lanes& a, const Lanes& b, const Lanes& then) const {
    return {Each{}, (a.r_[K] < b.r_[K] ? then.r_[K] : r_[K])...};
  }

  [[nodiscard]] BATTEN_INLINE double sum() const {
    if constexpr (width == 1) {
      return (... + r_[K]);
    } else {
      const auto two = fold<2>((... + r_[K]), Plus{});
      return two[0] + two[1];
    }
  }

  /// Adds the sums of two packs to two numbers, which takes hardly longer than one of them.
  BATTEN_INLINE static void add_sums(const Lanes& a, const Lanes& b, double* to) {
    if constexpr (width == 1) {
      to[0] += a.sum();
      to[1] += b.sum();
    } else {
      using Two = typename Register<2>::Type;
      const Two x = fold<2>((... + a.r_[K]), Plus{});
      const Two y = fold<2>((... + b.r_[K]), Plus{});
      const Two both = Two{to[0], to[1]} + (Two{x[0], y[0]} + Two{x[1], y[1]});
      std::memcpy(to, &both, sizeof both);
    }
  }

  [[nodiscard]] BATTEN_INLINE double least() const {
    R all = r_[0];
    ((all = Least{}(all, r_[K])), ...);
    if constexpr (width == 1) {
      return all;
    } else {
      const auto two = fold<2>(all, Least{});
      return Least{}(two[0], two[1]);
    }
  }

  [[nodiscard]] double greatest() const { return -(*this * -1).least(); }

 private:
  static constexpr std::size_t width = width_for(N, Width);
  using R = typename Register<width>::Type;
  struct Each {};
#if defined(__GNUC__)
  struct [[gnu::packed, gnu::may_alias]] Unaligned {
#else
  struct Unaligned {
#endif
    R value;
  };

  template <class... Rs>
  BATTEN_INLINE Lanes(Each /*tag*/, const Rs&... registers) : r_{registers...} {}

  R r_[N / width];
};

/// Lanes for at least `N` values.
template <std::size_t N, std::size_t Width>
using LanesFor = Lanes<(N + 3) / 4 * 4, Width>;

/// How many doubles the kernels handle at once: a vector register, or two if they are narrow.
inline constexpr std::size_t lanes = register_width == 8 ? 8 : 4;

template <std::size_t Width>
using PackOf = Lanes<lanes, Width>;
using Pack = PackOf<register_width>;

BATTEN_INLINE Pack load(const double* from) { return Pack::load(from); }
BATTEN_INLINE void store(double* to, const Pack& pack) { pack.store(to); }
BATTEN_INLINE void store(double* to, const Pack& pack, std::size_t room) { pack.store(to, room); }
BATTEN_INLINE Pack leading(std::size_t count) { return Pack::leading(count); }

/// 1 where a lane is above 1e-300, and 0 where it is 0.
BATTEN_INLINE Pack is_positive(const Pack& pack) { return (pack * 1e300).min(1); }

/// `count` rounded up to whole packs.
constexpr std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }

}  // namespace batten::detail
