#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <concepts>
#include <cstddef>

namespace batten {

/// The scalar types that a curve can hold.
template <class T>
concept Real = std::same_as<T, float> || std::same_as<T, double>;

/// A point or a direction.
template <Real Scalar, int Dim>
using Point = Eigen::Matrix<Scalar, Dim, 1>;

/// An axis-aligned box, by its lowest and its highest corner.
template <Real Scalar = double, int Dim = 2>
struct Box {
  Point<Scalar, Dim> min;
  Point<Scalar, Dim> max;
};

namespace detail {

/// All fitting is done in double, whatever the caller's scalar.
template <int Dim>
using Vec = Point<double, Dim>;

/// `i` modulo `n`, in [0, n) for negative `i` too.
template <std::signed_integral T>
constexpr T wrap(T i, T n) {
  return ((i % n) + n) % n;
}

/// The way to `point` from the nearest point of a segment.
template <int Dim>
Vec<Dim> offset_from_segment(const Vec<Dim>& point, const Vec<Dim>& from, const Vec<Dim>& to) {
  const Vec<Dim> chord = to - from;
  const Vec<Dim> offset = point - from;
  const double length2 = chord.squaredNorm();
  const double along = length2 > 0 ? std::clamp(offset.dot(chord) / length2, 0.0, 1.0) : 0.0;
  return offset - along * chord;
}

template <int Dim>
double squared_distance_to_segment(const Vec<Dim>& point, const Vec<Dim>& from, const Vec<Dim>& to) {
  return offset_from_segment(point, from, to).squaredNorm();
}

}  // namespace detail
}  // namespace batten
