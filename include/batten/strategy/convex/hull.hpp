#pragma once

#include <batten/core/task.hpp>

// How far the points of a line or a loop lie inside their hull. It is taken along them, so that of a spiral goes round
// more than once.

namespace batten::detail::convex {

struct Dents {
  double sense = 1;            // 1 if the points turn left, and -1 if right.
  std::vector<Vec<2>> ways{};  // From each point to the hull.
  std::size_t deepest = 0;

  [[nodiscard]] double depth() const { return ways[deepest].norm(); }
};

/// By Graham's scan. A loop starts at the point farthest from its first, which is on the hull.
inline Dents dents_for(const Task<2>& problem, double sense) {
  const std::vector<Vec<2>>& points = problem.points;
  const auto reach = [&](const Vec<2>& point) { return (point - points[0]).squared_norm(); };
  const auto start = static_cast<std::size_t>(
      problem.options.closed ? std::ranges::max_element(points, {}, reach) - points.begin() : 0);
  const auto at = [&](std::size_t k) { return points[k % points.size()]; };
  std::vector<std::size_t> hull;
  for (std::size_t k = start; k <= start + chord_count(problem); hull.push_back(k++)) {
    const auto turns_wrongly = [&] {
      const Vec<2> side = at(hull.back()) - at(hull.end()[-2]);
      const Vec<2> next = at(k) - at(hull.back());
      // Noise may lead a little way back, which is no turn.
      return sense * cross(side, next) <= 0 || (side.dot(next) < 0 && side.norm() < 2 * problem.options.tolerance);
    };
    while (hull.size() > 1 && turns_wrongly()) hull.pop_back();
  }
  Dents dents{sense, std::vector<Vec<2>>(points.size(), Vec<2>{})};
  for (std::size_t side = 1; side < hull.size(); ++side) {
    for (std::size_t k = hull[side - 1] + 1; k < hull[side]; ++k) {
      const Vec<2>& way = dents.ways[k % points.size()] =
          -offset_from_segment(at(k), at(hull[side - 1]), at(hull[side]));
      if (way.norm() > dents.depth()) dents.deepest = k % points.size();
    }
  }
  return dents;
}

/// For the sense in which they are shallower.
inline Dents dents_of(const Task<2>& problem) {
  Dents left = dents_for(problem, 1);
  Dents right = dents_for(problem, -1);
  return std::move(left.depth() <= right.depth() ? left : right);
}

}  // namespace batten::detail::convex
