#pragma once

#include <batten/strategy/drivable/post.hpp>

// Chooses the side on which to pass an obstacle that stands on the path. The strip along the path is laid out flat as a
// grid, with a row for each station and a lane for each offset. The route through its free cells that strays least from
// the middle lane has each obstacle on one side.

namespace batten::detail::drivable {

class Strip {
 public:
  /// Each post's `offset` is from the path, and those from `first` on are obstacles. The strip is `reach` wide to
  /// either side.
  Strip(std::span<const Post<2>> posts, std::size_t first, const Piecewise<2>& curve, double reach, double clearance)
      : lane_width_(reach / middle) {
    // Rows as long as the lanes are wide would be too many on a long path with few obstacles.
    const double most_rows = 8 * static_cast<double>(posts.size()) + 256;
    row_length_ = std::max({lane_width_, clearance / 2, curve.period() / most_rows});
    blocked_.resize(static_cast<std::size_t>(curve.period() / row_length_) + 1);
    for (std::size_t i = first; i < posts.size(); ++i) {
      const Post<2>& from = posts[i];
      const Post<2>& to = from.next != no_post ? posts[from.next] : from;
      if (from.is_at_end(curve) || to.is_at_end(curve)) continue;
      const double cells =
          std::max(std::abs(to.t - from.t) / row_length_, std::abs(to.offset - from.offset) / lane_width_);
      const int steps = static_cast<int>(std::min(2 * cells, most_rows)) + 1;
      for (int k = 0; k <= steps; ++k) {
        const double share = static_cast<double>(k) / steps;
        block(std::lerp(from.t, to.t, share), std::lerp(from.offset, to.offset, share), clearance);
      }
    }
    find_route();
  }

  /// Whether the route touches no obstacle.
  [[nodiscard]] bool is_free() const { return is_free_; }

  /// Whether the route has the post on its left.
  [[nodiscard]] bool is_left(const Post<2>& post) const {
    return post.offset >= (static_cast<double>(route_[row_at(post.t)]) - middle) * lane_width_;
  }

 private:
  static constexpr std::size_t middle = 32;  // The lane of the path.
  static constexpr std::size_t lanes = 2 * middle + 1;
  static constexpr double collision = 1e9;  // The cost of a cell that is blocked.

  [[nodiscard]] std::size_t row_at(double t) const {
    return static_cast<std::size_t>(std::clamp(t / row_length_, 0.0, static_cast<double>(blocked_.size() - 1)));
  }

  void block(double t, double offset, double radius) {
    const double low = std::max(std::round((offset - radius) / lane_width_) + middle, 0.0);
    const double high = std::min(std::round((offset + radius) / lane_width_) + middle, lanes - 1.0);
    if (low > high) return;
    for (std::size_t row = row_at(t - radius), last = row_at(t + radius); row <= last; ++row)
      std::fill(&blocked_[row][static_cast<std::size_t>(low)], &blocked_[row][static_cast<std::size_t>(high)] + 1,
                true);
  }

  /// Where no route is free, the cheapest breaks through close to the path, and so keeps the path's own sides.
  [[nodiscard]] double cost_of(std::size_t row, std::size_t lane) const {
    const double away = std::abs(static_cast<double>(lane) - middle);
    return blocked_[row][lane] ? collision * (1 + away) : away;
  }

  /// Dynamic programming: from the middle lane of the first row to that of the last, with any change of lanes in each.
  void find_route() {
    std::vector<std::array<std::uint8_t, lanes>> entered(blocked_.size());  // The lane on which each cell's row began.
    std::array<double, lanes> cost{};
    cost.fill(unlimited);
    cost[middle] = 0;
    for (std::size_t row = 0; row < blocked_.size(); ++row) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        cost[lane] += cost_of(row, lane);
        entered[row][lane] = static_cast<std::uint8_t>(lane);
      }
      const auto change = [&](std::size_t from, std::size_t to) {
        if (cost[from] + cost_of(row, to) + 1 >= cost[to]) return;
        cost[to] = cost[from] + cost_of(row, to) + 1;
        entered[row][to] = entered[row][from];
      };
      for (std::size_t lane = 1; lane < lanes; ++lane) change(lane - 1, lane);
      for (std::size_t lane = lanes - 1; lane > 0; --lane) change(lane, lane - 1);
    }
    is_free_ = cost[middle] < collision;
    route_.resize(blocked_.size());
    for (std::size_t row = blocked_.size(), lane = middle; row-- > 0;) route_[row] = lane = entered[row][lane];
  }

  double lane_width_;
  double row_length_ = 0;
  std::vector<std::array<bool, lanes>> blocked_;
  std::vector<std::size_t> route_;  // A lane for each row.
  bool is_free_ = false;
};

/// The narrowest strip that has a free route, since the lanes of a wide one are too coarse for a door. If none has, it
/// is the narrowest of all.
inline Strip strip_for(std::span<const Post<2>> posts, std::size_t first, const Piecewise<2>& curve, double reach,
                       double clearance) {
  constexpr double first_clearances = 8;  // A lane is then a quarter of the clearance.
  constexpr double widening = 4;
  constexpr double least_share = 1.0 / 64;  // Of the reach. It bounds the number of strips.
  double width = std::clamp(first_clearances * clearance, least_share * reach, reach);
  Strip narrowest(posts, first, curve, width, clearance);
  while (!narrowest.is_free() && width < reach) {
    width = std::min(widening * width, reach);
    if (Strip wider(posts, first, curve, width, clearance); wider.is_free()) return wider;
  }
  return narrowest;
}

}  // namespace batten::detail::drivable
