#pragma once

#include <algorithm>
#include <batten/spline/patch.hpp>
#include <cmath>

namespace batten::detail {

/// The zero of a field nearest to a point, by branch and bound over squares that may hold one. It is much
/// slower than Newton's method, and good only to 1e-4 of a cell or of the distance, but no sharp tip defeats it.
template <int Degree>
class ZeroSearch {
 public:
  /// `known` is a zero to improve on. The grid must outlive the search.
  ZeroSearch(const KnotGrid<Degree>& grid, const Vec<2>& point, const Vec<2>& known)
      : grid_(&grid), at_(grid.to_cells(point)), best_(known), distance_((known - point).norm()) {}

  [[nodiscard]] const Vec<2>& best() const { return best_; }

  void search(const Patch<Degree>& patch) {
    if (distance_to(patch) >= (1 - 1e-4) * distance_ || patch.one_signed()) return;
    if (patch.depth == deepest) {
      best_ = grid_->from_cells(nearest_in(patch));
      distance_ = distance_to(patch);
      return;
    }
    const std::array<Patch<Degree>, 4> quarters = patch.quarters();
    std::array<std::pair<double, std::size_t>, 4> order;
    for (std::size_t k = 0; k < 4; ++k) order[k] = {distance_to(quarters[k]), k};
    std::sort(order.begin(), order.end());
    for (const auto& entry : order) search(quarters[entry.second]);
  }

 private:
  static constexpr int deepest = 16;

  [[nodiscard]] Vec<2> nearest_in(const Patch<Degree>& patch) const {
    const double side = patch.side();
    return {std::clamp(at_.x(), patch.x * side, (patch.x + 1) * side),
            std::clamp(at_.y(), patch.y * side, (patch.y + 1) * side)};
  }

  [[nodiscard]] double distance_to(const Patch<Degree>& patch) const {
    const Vec<2> way = nearest_in(patch) - at_;
    return Vec<2>(way.x() * grid_->cell.x(), way.y() * grid_->cell.y()).norm();
  }

  const KnotGrid<Degree>* grid_;
  Vec<2> at_;  // The point, in cells.
  Vec<2> best_;
  double distance_;
};

}  // namespace batten::detail
