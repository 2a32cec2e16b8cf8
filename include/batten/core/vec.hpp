#pragma once

#include <algorithm>
#include <batten/core/floating.hpp>
#include <batten/core/hints.hpp>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <utility>

// The vector type of the inside. Eigen's expressions gain nothing at this size, and each new one takes time to compile.

namespace batten::detail {

template <int Dim>
struct Vec;

/// The coordinates of a `Vec`, and its arithmetic written out for each of them.
template <int Dim, class Axes>
struct Coordinates;

template <int Dim, std::size_t... D>
struct Coordinates<Dim, std::index_sequence<D...>> {
  using V = Vec<Dim>;

  double values[Dim];

  BATTEN_INLINE friend V operator+(const V& a, const V& b) { return {a.values[D] + b.values[D]...}; }
  BATTEN_INLINE friend V operator-(const V& a, const V& b) { return {a.values[D] - b.values[D]...}; }
  BATTEN_INLINE friend V operator-(const V& a) { return {-a.values[D]...}; }
  BATTEN_INLINE friend V operator*(const V& a, double factor) { return {a.values[D] * factor...}; }
  BATTEN_INLINE friend V operator*(double factor, const V& a) { return {a.values[D] * factor...}; }
  BATTEN_INLINE friend V operator/(const V& a, double divisor) { return {a.values[D] / divisor...}; }
  BATTEN_INLINE friend void operator+=(V& a, const V& b) { ((a.values[D] += b.values[D]), ...); }
  BATTEN_INLINE friend void operator-=(V& a, const V& b) { ((a.values[D] -= b.values[D]), ...); }
  BATTEN_INLINE friend void operator*=(V& a, double factor) { ((a.values[D] *= factor), ...); }
  BATTEN_INLINE friend void operator/=(V& a, double divisor) { ((a.values[D] /= divisor), ...); }
  BATTEN_INLINE friend bool operator==(const V& a, const V& b) { return ((a.values[D] == b.values[D]) && ...); }

  [[nodiscard]] BATTEN_INLINE double dot(const V& other) const { return (... + (values[D] * other.values[D])); }
  [[nodiscard]] BATTEN_INLINE double squared_norm() const { return (... + (values[D] * values[D])); }
  [[nodiscard]] V min(const V& other) const { return {std::min(values[D], other.values[D])...}; }
  [[nodiscard]] V max(const V& other) const { return {std::max(values[D], other.values[D])...}; }
  [[nodiscard]] bool is_finite() const { return (detail::is_finite(values[D]) && ...); }

  /// The largest size of a coordinate.
  [[nodiscard]] double max_norm() const {
    double largest = 0;
    ((largest = std::max(largest, std::abs(values[D]))), ...);
    return largest;
  }
};

/// A point or a direction, in double whatever the caller's scalar. `Vec<Dim>{}` is zero.
template <int Dim>
struct Vec : Coordinates<Dim, std::make_index_sequence<static_cast<std::size_t>(Dim)>> {
  Vec() = default;

  template <std::convertible_to<double>... T>
  requires(sizeof...(T) == Dim) BATTEN_INLINE Vec(T... coordinates)
      : Vec::Coordinates{{static_cast<double>(coordinates)...}} {}

  template <std::integral Axis>
  BATTEN_INLINE double& operator[](Axis axis) {
    return this->values[axis];
  }

  template <std::integral Axis>
  BATTEN_INLINE double operator[](Axis axis) const {
    return this->values[axis];
  }

  [[nodiscard]] BATTEN_INLINE double x() const { return this->values[0]; }
  [[nodiscard]] BATTEN_INLINE double y() const { return this->values[1]; }
  [[nodiscard]] BATTEN_INLINE double z() const { return this->values[2]; }
  [[nodiscard]] BATTEN_INLINE double norm() const { return std::sqrt(this->squared_norm()); }

  /// Of length 1, or zero if this is.
  [[nodiscard]] Vec normalized() const {
    const double length = norm();
    return length > 0 ? *this / length : *this;
  }
};

/// Positive if `b` points to the left of `a`.
BATTEN_INLINE double cross(const Vec<2>& a, const Vec<2>& b) { return a.x() * b.y() - a.y() * b.x(); }

/// A unit vector at right angles to the unit vector `direction`: the nearest to `side`, or any if that has no part
/// across it.
template <int Dim>
BATTEN_NOINLINE Vec<Dim> normal_towards(Vec<Dim> side, const Vec<Dim>& direction) {
  constexpr double parallel = 1e-20;  // Of the squared length. Rounding would decide the direction of a smaller part.
  Vec<Dim> across = side - direction * side.dot(direction);
  if (!(across.squared_norm() > parallel * side.squared_norm())) {
    side = {};
    side[std::abs(direction[0]) < std::abs(direction[1]) ? 0 : 1] = 1;
    across = side;
  }
  return (across - direction * across.dot(direction)).normalized();
}

/// An axis-aligned box. The default one is empty, and overlaps none.
template <int Dim>
struct Bounds {
  Vec<Dim> min = filled(1e308);
  Vec<Dim> max = filled(-1e308);

  static Vec<Dim> filled(double value) {
    Vec<Dim> all;
    for (double& coordinate : all.values) coordinate = value;
    return all;
  }

  void add(const Vec<Dim>& point) { *this = {min.min(point), max.max(point)}; }
  void add(const Bounds& other) { *this = {min.min(other.min), max.max(other.max)}; }

  [[nodiscard]] Vec<Dim> size() const { return max - min; }
  [[nodiscard]] Vec<Dim> centre() const { return min + size() / 2; }
  [[nodiscard]] Vec<Dim> clamp(const Vec<Dim>& point) const { return point.max(min).min(max); }
  [[nodiscard]] bool contains(const Vec<Dim>& point) const { return overlaps({point, point}); }
  [[nodiscard]] Bounds widened(double by) const { return {min - filled(by), max + filled(by)}; }

  [[nodiscard]] bool overlaps(const Bounds& other) const {
    for (int d = 0; d < Dim; ++d) {
      if (!(min[d] <= other.max[d] && other.min[d] <= max[d])) return false;
    }
    return true;
  }
};

/// `i` modulo `n`, in [0, n) for negative `i` too.
template <std::signed_integral T>
constexpr T wrap(T i, T n) {
  return ((i % n) + n) % n;
}

/// The way to `point` from the nearest point of a segment.
template <int Dim>
BATTEN_INLINE Vec<Dim> offset_from_segment(const Vec<Dim>& point, const Vec<Dim>& from, const Vec<Dim>& to) {
  const Vec<Dim> chord = to - from;
  const Vec<Dim> offset = point - from;
  const double length2 = chord.squared_norm();
  const double along = length2 > 0 ? std::min(std::max(offset.dot(chord), 0.0), length2) / length2 : 0.0;
  return offset - along * chord;
}

template <int Dim>
double squared_distance_to_segment(const Vec<Dim>& point, const Vec<Dim>& from, const Vec<Dim>& to) {
  return offset_from_segment(point, from, to).squared_norm();
}

}  // namespace batten::detail
