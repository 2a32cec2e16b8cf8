#pragma once

#include <algorithm>
#include <array>
#include <batten/core/vec.hpp>
#include <cmath>
#include <limits>
#include <vector>

// The polygon that fits a polyline best: the least integral of squared distance to each side's own line,
// plus a price for each vertex. Dynamic programming finds it in one sweep.

namespace batten::detail::corner {

/// A point of the polyline.
template <int Dim>
struct Node {
  Vec<Dim> at;
  double tolerance;
  /// The polygon must have a vertex here.
  bool fixed;
};

/// What a vertex must save, in tolerances cubed. Less breaks up a pixel staircase, and more loses the end of a
/// thin stroke. On pixel letters anything from 2 to 3 does as well.
inline constexpr double vertex_price = 2.5;

/// How many starts of the current side the sweep keeps. The time is in proportion. With this many the starts
/// are every node close behind the sweep, where a corner is first noticed, and sparser before that.
inline constexpr std::size_t most_open_sides = 24;

/// A side that grows chord by chord. It keeps the polyline's moments about its first node.
template <int Dim>
class Side {
 public:
  explicit Side(const Node<Dim>& first) : origin_(first.at), tolerance_(first.tolerance) { second_.fill(Vec<Dim>{}); }

  void extend(const Node<Dim>& node) {
    const Vec<Dim> to = node.at - origin_;
    const Vec<Dim> chord = to - end_;
    const Vec<Dim> middle = 0.5 * (to + end_);
    const double length = chord.norm();
    length_ += length;
    first_ += length * middle;
    // A chord's second moment is its length times (middle middle^T + chord chord^T / 12).
    for (int d = 0; d < Dim; ++d)
      second_.begin()[d] += (length * middle[d]) * middle + (length * chord[d] / 12) * chord;
    end_ = to;
    const double distance = to.norm();
    extent_ = std::max(extent_, distance);
    retreat_ = std::max(retreat_, extent_ - distance);
    tolerance_ = std::min(tolerance_, node.tolerance);
  }

  /// The integral of squared distance to the best line, in tolerances cubed. It is taken along the line,
  /// since noise lengthens the polyline without limit.
  [[nodiscard]] double error() const {
    if (length_ == 0) return 0;
    // One step of the power method from the chord gives the principal axis: a side is long and thin.
    const Vec<Dim> axis = scatter(end_);
    const double along = axis.squared_norm() > 0 ? axis.dot(scatter(axis)) / axis.squared_norm() : 0;
    double total = -first_.squared_norm() / length_;
    for (int d = 0; d < Dim; ++d) total += second_.begin()[d][d];
    // What cancellation may hide counts as error, so a tiny tolerance gives more vertices and not fewer.
    constexpr double cancellation = 16 * std::numeric_limits<double>::epsilon();
    const double across = std::max(total - along, 0.0) + cancellation * total;
    // A polyline that doubles back stays on its line. Noise alone goes back by about a tolerance.
    const double overshoot = std::max(retreat_ - tolerance_, 0.0);
    return (across * extent_ / length_ + overshoot * overshoot * overshoot / 3) /
           (tolerance_ * tolerance_ * tolerance_);
  }

 private:
  /// The scatter matrix about the centroid, times `v`.
  [[nodiscard]] Vec<Dim> scatter(const Vec<Dim>& v) const {
    Vec<Dim> product = (-first_.dot(v) / length_) * first_;
    for (int d = 0; d < Dim; ++d) product += v[d] * second_.begin()[d];
    return product;
  }

  Vec<Dim> origin_;
  Vec<Dim> end_ = Vec<Dim>{};
  Vec<Dim> first_ = Vec<Dim>{};
  std::array<Vec<Dim>, static_cast<std::size_t>(Dim)> second_;
  double length_ = 0;
  double extent_ = 0;
  double retreat_ = 0;
  double tolerance_;
};

/// The best polygon up to node `start`, and one more side from there to the sweep's node.
template <int Dim>
struct OpenSide {
  std::size_t start;
  double cost_before;
  double cost;
  Side<Dim> side;
};

/// Drops the side that starts closest to the next for its age, so that the starts thin out geometrically
/// behind node `now`. The side that starts at `best` stays.
template <int Dim>
void thin_out(std::vector<OpenSide<Dim>>& open, std::size_t now, std::size_t best) {
  const auto gap = [&](std::size_t k) {
    const auto width = static_cast<double>(open[k + 1].start - open[k - 1].start);
    return open[k].start == best ? unlimited : width / static_cast<double>(now - open[k].start);
  };
  std::size_t closest = 1;
  for (std::size_t k = 2; k + 1 < open.size(); ++k) {
    if (gap(k) < gap(closest)) closest = k;
  }
  open.erase(open.begin() + static_cast<std::ptrdiff_t>(closest));
}

/// The indices of the best polygon's vertices, with both ends. Empty if `stop()` says so first.
template <int Dim, class Stop>
BATTEN_NOINLINE std::vector<std::size_t> best_polygon(const std::vector<Node<Dim>>& nodes, Stop stop) {
  constexpr std::size_t nodes_between_stops = 1024;  // Reading the clock costs as much as a node.
  std::vector<std::size_t> previous(nodes.size());
  std::vector<OpenSide<Dim>> open{{0, 0, 0, Side<Dim>(nodes[0])}};
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    if (i % nodes_between_stops == 0 && stop()) return {};
    for (OpenSide<Dim>& last : open) {
      last.side.extend(nodes[i]);
      // A single chord is exact, whatever rounding says.
      last.cost = last.cost_before + (last.start + 1 == i ? 0 : last.side.error());
    }
    const OpenSide<Dim>& best = *std::ranges::min_element(open, {}, &OpenSide<Dim>::cost);
    previous[i] = best.start;
    const double cost = best.cost + vertex_price;
    // Splitting a side does not raise its error, so one that a vertex here already beats will not catch up.
    std::erase_if(open, [&](const OpenSide<Dim>& last) { return nodes[i].fixed || last.cost > cost; });
    open.push_back({i, cost, cost, Side<Dim>(nodes[i])});
    if (open.size() > most_open_sides) thin_out(open, i, previous[i]);
  }
  std::vector<std::size_t> vertices{nodes.size() - 1};
  while (vertices.back() > 0) vertices.push_back(previous[vertices.back()]);
  std::reverse(vertices.begin(), vertices.end());
  return vertices;
}

}  // namespace batten::detail::corner
