#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <batten/core/hints.hpp>
#include <cstddef>

// g++ 12 takes the "undefined" values in its own vector intrinsics for mistakes.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace batten::detail {

/// N doubles side by side, in Eigen's vector instructions. Each operation is evaluated at once: Eigen's
/// expression types gain nothing in registers, and each new one takes time to compile.
template <std::size_t N>
class Lanes {
 public:
  Lanes() = default;
  /// The same value in every lane.
  Lanes(double value) : values_(Values::Constant(value)) {}

  static Lanes load(const double* from) { return of(Eigen::Map<const Values>(from)); }
  void store(double* to) const { Eigen::Map<Values>{to} = values_; }

  double& operator[](std::size_t lane) { return values_.data()[lane]; }
  double operator[](std::size_t lane) const { return values_.data()[lane]; }

  friend Lanes operator+(const Lanes& a, const Lanes& b) { return of(a.values_ + b.values_); }
  friend Lanes operator-(const Lanes& a, const Lanes& b) { return of(a.values_ - b.values_); }
  friend Lanes operator*(const Lanes& a, const Lanes& b) { return of(a.values_ * b.values_); }
  friend Lanes operator/(const Lanes& a, const Lanes& b) { return of(a.values_ / b.values_); }
  Lanes& operator+=(const Lanes& other) { return *this = *this + other; }
  Lanes& operator-=(const Lanes& other) { return *this = *this - other; }

  [[nodiscard]] Lanes min(const Lanes& other) const { return of(values_.min(other.values_)); }
  [[nodiscard]] Lanes max(const Lanes& other) const { return of(values_.max(other.values_)); }
  [[nodiscard]] Lanes clamp(const Lanes& low, const Lanes& high) const { return max(low).min(high); }
  [[nodiscard]] Lanes sqrt() const { return of(values_.sqrt()); }

  [[nodiscard]] double sum() const { return values_.sum(); }
  [[nodiscard]] double least() const { return values_.minCoeff(); }
  [[nodiscard]] double greatest() const { return values_.maxCoeff(); }

 private:
  using Values = Eigen::Array<double, static_cast<int>(N), 1>;

  template <class Expression>
  static Lanes of(const Eigen::ArrayBase<Expression>& expression) {
    Lanes result;
    result.values_ = expression.derived();
    return result;
  }

  Values values_;
};

/// How many doubles the kernels handle at once: a vector register, or two if they are narrow.
inline constexpr std::size_t lanes = EIGEN_MAX_STATIC_ALIGN_BYTES >= 64 ? 8 : 4;

using Pack = Lanes<lanes>;

inline Pack load(const double* from) { return Pack::load(from); }
inline void store(double* to, const Pack& pack) { pack.store(to); }

/// Stores no more than `room` lanes.
inline void store(double* to, const Pack& pack, std::size_t room) {
  if (room >= lanes) return pack.store(to);
  std::array<double, lanes> values;
  pack.store(values.data());
  for (std::size_t i = 0; i + 1 < lanes; ++i) {
    if (i < room) to[i] = values[i];
  }
}

/// 1 in the first `count` lanes, and 0 in the others.
inline Pack leading(std::size_t count) {
  static constexpr std::array<double, 16> mask{1, 1, 1, 1, 1, 1, 1, 1};
  return load(mask.data() + 8 - std::min(count, lanes));
}

/// 1 where a lane is above 1e-300, and 0 where it is 0.
inline Pack is_positive(const Pack& pack) { return (pack * 1e300).min(1); }

/// `count` rounded up to whole packs.
constexpr std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }

}  // namespace batten::detail

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
