#pragma once

#include <algorithm>
#include <map>
#include <queue>

#include "shapes.hpp"

namespace support {

/// A winding aisle in which a vehicle is known to have a way, and the path that a planner on a grid finds through it.
struct Aisle {
  static constexpr double radius = 1.5;     // Of the vehicle's tightest turn.
  static constexpr double clearance = 0.4;  // Half its width.

  Points2 known;                  // The way, every 2 cm. It starts along x.
  Eigen::Vector2d last_heading;   // Of the way.
  std::vector<Points2> walls{2};  // On its left and on its right.
  Points2 path;
};

struct AisleShape {
  int sections = 1;         // Each has a straight, and then three bends that a straight follows.
  double play = 0.35;       // The room that the vehicle has to either side of the known way.
  double slack = 1.15;      // The known way's least radius, over the vehicle's.
  std::size_t spacing = 5;  // Of the walls' points, in points of the way.
};

/// The shortest way over the cells of a 10 cm grid that are within `reach` of some points, by Dijkstra's method.
inline Points2 plan_on_grid(const Points2& free, double reach) {
  using Cell = std::pair<long, long>;
  const auto cell_of = [](const Eigen::Vector2d& p) { return Cell(std::lround(10 * p.x()), std::lround(10 * p.y())); };
  const auto place = [](const Cell& c) { return Eigen::Vector2d(0.1 * double(c.first), 0.1 * double(c.second)); };
  std::map<Cell, std::pair<double, Cell>> best;  // The distance to the goal, and the next cell.
  for (const Eigen::Vector2d& point : free) {
    for (long k = 0; k < 81; ++k) {
      const Cell cell(cell_of(point).first + k / 9 - 4, cell_of(point).second + k % 9 - 4);
      if ((place(cell) - point).norm() <= reach) best[cell].first = 1e9;
    }
  }
  std::priority_queue<std::pair<double, Cell>> open;
  open.emplace(best[cell_of(free.back())].first = 0, cell_of(free.back()));
  for (; !open.empty();) {
    const Cell cell = open.top().second;
    open.pop();
    for (long k = 0; k < 9; ++k) {
      const auto next = best.find({cell.first + k / 3 - 1, cell.second + k % 3 - 1});
      if (next == best.end()) continue;
      const double distance = best[cell].first + (place(next->first) - place(cell)).norm();
      if (distance >= next->second.first) continue;
      next->second = {distance, cell};
      open.emplace(-distance, next->first);
    }
  }
  Points2 path;
  for (Cell cell = cell_of(free.front()); best[cell].first > 0; cell = best[cell].second) path.push_back(place(cell));
  path.push_back(free.back());
  return path;
}

inline Aisle aisle(unsigned seed, const AisleShape& shape = {}) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) { return low + (high - low) * double(random()) / 0x1p32; };
  Aisle made;
  made.known.emplace_back(0, 0);
  double heading = 0;
  const auto add_walls = [&] {
    const Eigen::Vector2d left =
        Eigen::Vector2d(-std::sin(heading), std::cos(heading)) * (Aisle::clearance + shape.play);
    made.walls[0].emplace_back(made.known.back() + left);
    made.walls[1].emplace_back(made.known.back() - left);
  };
  const auto drive = [&](double length, double turn) {
    const int steps = int(length * 50);
    for (int k = 0; k < steps; ++k) {
      if ((made.known.size() - 1) % shape.spacing == 0) add_walls();
      const double middle = heading + turn / steps / 2;
      made.known.emplace_back(made.known.back() + Eigen::Vector2d(std::cos(middle), std::sin(middle)) * length / steps);
      heading += turn / steps;
    }
  };
  for (int k = 0; k < 3 * shape.sections; ++k) {
    if (k % 3 == 0) drive(between(4, 7), 0);
    const double turn = (heading > 0 ? -1 : 1) * between(1.4, 2.0);
    drive(std::abs(turn) * Aisle::radius * shape.slack * between(1, 1.2), turn);
    drive(between(3.5, 6.5), 0);
  }
  add_walls();
  made.last_heading = {std::cos(heading), std::sin(heading)};
  made.path = plan_on_grid(made.known, std::clamp(shape.play - 0.02, 0.1, 0.4));
  return made;
}

}  // namespace support
