#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

// Points and rectangles for the search of a zero set. That code depends on no type of the caller's, so
// every file that includes it would compile it, used or not. Hence it has no Eigen vectors, and its
// heavier parts are marked `template <class = void>`, which puts them off until they are used.

namespace batten::detail::evolution {

struct Xy {
  double x = 0;
  double y = 0;

  bool operator==(const Xy&) const = default;
};

inline Xy operator+(Xy a, Xy b) { return {a.x + b.x, a.y + b.y}; }
inline Xy operator-(Xy a, Xy b) { return {a.x - b.x, a.y - b.y}; }
inline Xy operator*(double factor, Xy a) { return {factor * a.x, factor * a.y}; }
inline double dot(Xy a, Xy b) { return a.x * b.x + a.y * b.y; }
inline double cross(Xy a, Xy b) { return a.x * b.y - a.y * b.x; }
inline double length(Xy a) { return std::sqrt(dot(a, a)); }
inline double distance(Xy a, Xy b) { return length(a - b); }
inline Xy unit(Xy a) { return (1 / length(a)) * a; }
inline Xy between(Xy a, Xy b, double share) { return a + share * (b - a); }

/// The order by x, and then by y.
inline bool precedes(Xy a, Xy b) { return a.x != b.x ? a.x < b.x : a.y < b.y; }

/// Turned clockwise by a right angle.
inline Xy right_of(Xy a) { return {a.y, -a.x}; }

/// The angle from `a` to `b`, between -pi and pi.
inline double angle(Xy a, Xy b) { return std::atan2(cross(a, b), dot(a, b)); }

/// The unit vector at a share of the full circle.
inline Xy heading(double turns) {
  return {std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns)};
}

inline double distance_to_chord(Xy point, Xy from, Xy to) {
  const double along = dot(point - from, to - from);
  return distance(point, along > 0 ? between(from, to, std::min(along / dot(to - from, to - from), 1.0)) : from);
}

struct Rect {
  Xy min;
  Xy max;

  [[nodiscard]] Xy centre() const { return between(min, max, 0.5); }
  [[nodiscard]] Xy size() const { return max - min; }
  /// The distance from the centre to a corner.
  [[nodiscard]] double radius() const { return length(size()) / 2; }
  /// The point at shares of the width and the height.
  [[nodiscard]] Xy at(Xy shares) const { return min + Xy{shares.x * size().x, shares.y * size().y}; }
  [[nodiscard]] Xy clamp(Xy p) const { return {std::clamp(p.x, min.x, max.x), std::clamp(p.y, min.y, max.y)}; }
  [[nodiscard]] bool contains(Xy p) const { return clamp(p) == p; }
  [[nodiscard]] Rect grown(double margin) const { return {min - Xy{margin, margin}, max + Xy{margin, margin}}; }

  [[nodiscard]] bool meets(const Rect& other) const {
    return min.x <= other.max.x && other.min.x <= max.x && min.y <= other.max.y && other.min.y <= max.y;
  }

  [[nodiscard]] Rect joined(const Rect& other) const {
    return {{std::min(min.x, other.min.x), std::min(min.y, other.min.y)},
            {std::max(max.x, other.max.x), std::max(max.y, other.max.y)}};
  }
};

inline Rect around(Xy point, double margin = 0) { return Rect{point, point}.grown(margin); }

}  // namespace batten::detail::evolution
