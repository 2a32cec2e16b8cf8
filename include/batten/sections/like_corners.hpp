#pragma once

#include <batten/sections/section.hpp>

// Sections with the same corners, such as a glyph's masters, are matched by those, however far apart they are.

namespace batten::detail::sections {

/// The polygon of a section's corners, and of its ends if it is open.
template <int Dim>
std::vector<Vec<Dim>> corner_polygon(const Section<Dim>& section) {
  const bool closed = section.problem.options.closed;
  std::vector<Vec<Dim>> polygon;
  polygon.reserve(section.corners.size() + 2);
  if (!closed) polygon.push_back(section.problem.points.front());
  for (const Corner<Dim>& corner : section.corners) polygon.push_back(corner.apex);
  if (!closed) polygon.push_back(section.problem.points.back());
  return polygon;
}

/// The sum of the squared differences between the vertices, and between the directions of the sides. There is none
/// unless the polygons have as many sides, and each points about the way that its like does.
template <int Dim>
std::optional<double> polygon_unlikeness(const std::vector<Vec<Dim>>& own, const std::vector<Vec<Dim>>& other,
                                         bool closed) {
  constexpr double least_cosine = 0.7;  // 45 degrees.
  if (own.size() != other.size()) return std::nullopt;
  double sum = 0;
  for (std::size_t k = closed ? 0 : 1, count = own.size(); k < count; ++k) {
    const std::size_t before = (k + count - 1) % count;
    const double cosine = (own[k] - own[before]).normalized().dot((other[k] - other[before]).normalized());
    if (!(cosine > least_cosine)) return std::nullopt;
    sum += 2 * (1 - cosine) + (own[k] - other[k]).squared_norm();
  }
  return sum;
}

/// Whether the corners of two oriented sections correspond one to one, in their order.
template <int Dim>
bool has_like_corners(const Section<Dim>& own, const Section<Dim>& other) {
  return polygon_unlikeness(corner_polygon(own), corner_polygon(other), own.problem.options.closed).has_value();
}

/// The corner of a loop from which its corners, taken in one direction, are most like those of an oriented loop.
template <int Dim>
std::optional<std::size_t> like_first_corner(const Section<Dim>& own, const Section<Dim>& other, bool backwards) {
  std::vector<Vec<Dim>> polygon = corner_polygon(own);
  const std::vector<Vec<Dim>> target = corner_polygon(other);
  if (backwards) std::ranges::reverse(polygon);
  std::optional<std::size_t> best;
  double least = unlimited;
  for (std::size_t shift = 0; shift < polygon.size(); ++shift) {
    if (const double sum = polygon_unlikeness(polygon, target, true).value_or(unlimited); sum < least)
      std::tie(best, least) = std::pair(backwards ? polygon.size() - 1 - shift : shift, sum);
    std::rotate(polygon.begin(), polygon.begin() + 1, polygon.end());
  }
  return best;
}

}  // namespace batten::detail::sections
