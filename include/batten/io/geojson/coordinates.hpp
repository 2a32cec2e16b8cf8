#pragma once

// A geometry's coordinates, as they are parsed.

#include <batten/core/error.hpp>
#include <batten/core/vec.hpp>
#include <span>

namespace batten::detail::io {

/// The member "coordinates" or "bbox". It may come before the type that gives it a meaning.
struct Coordinates {
  std::string shape{};  // '[' and ']' for each array, and 'n' for each number.
  std::vector<double> numbers{};
  std::vector<const char*> brackets{};  // Where each is in the text.

  /// Whether all numbers are at this depth, in positions. Arrays above those may be empty, as may an empty point.
  [[nodiscard]] bool is_nested(int depth) const {
    int level = 0;
    for (std::size_t i = 0; i < shape.size(); ++i) {
      level += shape[i] == '[' ? 1 : shape[i] == ']' ? -1 : 0;
      if (level > depth || (shape[i] == 'n' && level < depth)) return false;
      if (shape[i] == '[' && level == depth && shape.compare(i + 1, 2, "nn") != 0) return shape == "[]";
    }
    return true;
  }
};

/// What a geometry's type says of its coordinates.
struct GeometryKind {
  bool rings;
  bool points;
  int depth;  // Of the numbers.

  explicit GeometryKind(std::string_view type)
      : rings(type.ends_with("Polygon")),
        points(type.ends_with("Point")),
        depth((rings    ? 3
               : points ? 1
                        : 2) +
              (type.starts_with("Multi") ? 1 : 0)) {}
};

/// The largest longitude and latitude.
inline constexpr double globe[]{180, 90};

/// Programs that cut a map at the antimeridian miss it by less than this.
inline constexpr double globe_rounding = 1e-9;

inline bool is_on_globe(const Vec<2>& point) {
  return std::abs(point.x()) <= globe[0] + globe_rounding && std::abs(point.y()) <= globe[1] + globe_rounding;
}

/// The point, exactly on the antimeridian or a pole if only rounding keeps it off.
inline Vec<2> held_to_globe(Vec<2> point) {
  for (const int axis : {0, 1}) {
    if (std::abs(std::abs(point[axis]) - globe[axis]) <= globe_rounding)
      point[axis] = std::copysign(globe[axis], point[axis]);
  }
  return point;
}

/// Counts up to three.
inline std::size_t count_distinct(std::span<const Vec<2>> points) {
  std::vector<Vec<2>> seen;
  for (std::size_t i = 0; i < points.size() && seen.size() < 3; ++i) {
    if (std::find(seen.begin(), seen.end(), points[i]) == seen.end()) seen.push_back(points[i]);
  }
  return seen.size();
}

/// A side along the antimeridian or a pole is a cut through the shape. These are the points at which one ends.
inline std::vector<std::size_t> ends_of_cuts(std::span<const Vec<2>> points, bool closed) {
  const std::size_t count = points.size() - (closed && points[0] == points.back() ? 1 : 0);
  std::vector<std::size_t> ends;
  for (std::size_t i = 0; i < count; ++i) {
    const auto ends_cut = [&](int axis) {
      const double value = points[i][axis];
      return std::abs(value) == globe[axis] &&
             (points[(i + 1) % count][axis] == value) != (points[(i + count - 1) % count][axis] == value);
    };
    if (ends_cut(0) || ends_cut(1)) ends.push_back(i);
  }
  return ends;
}

/// Whether one of a feature's lists, which have these lengths, seems to hold a value for each of so many positions.
inline bool has_value_for_each(std::span<const std::size_t> lengths, std::size_t positions) {
  return positions > 2 && std::binary_search(lengths.begin(), lengths.end(), positions);
}

}  // namespace batten::detail::io
