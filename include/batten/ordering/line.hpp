#pragma once

#include <array>
#include <batten/numeric/segments.hpp>
#include <batten/ordering/sites.hpp>

namespace batten::detail::order {

/// Where a point lies beside a line.
template <int Dim>
struct Station {
  std::size_t link = 0;
  double share = 0;  // Of the way along the link. It passes 0 or 1 for a point beyond an end.
  Vec<Dim> offset;   // From the line to the point.
};

/// Distinct nodes, joined in order by straight links. Link k leads from node k to the next.
template <int Dim>
struct Line {
  std::vector<Vec<Dim>> nodes;
  bool closed = false;

  [[nodiscard]] std::size_t links() const { return nodes.size() - (closed ? 0 : 1); }

  /// The node `steps` further on. An open line stops at its ends.
  [[nodiscard]] std::size_t ahead(std::size_t k, std::ptrdiff_t steps) const {
    const std::ptrdiff_t to = static_cast<std::ptrdiff_t>(k) + steps;
    const std::ptrdiff_t count = std::ssize(nodes);
    if (to >= 0 && to < count) return static_cast<std::size_t>(to);
    return static_cast<std::size_t>(closed ? wrap(to, count) : std::clamp<std::ptrdiff_t>(to, 0, count - 1));
  }

  /// The number of links between two nodes.
  [[nodiscard]] std::size_t apart(std::size_t a, std::size_t b) const {
    const std::size_t direct = a < b ? b - a : a - b;
    return closed ? std::min(direct, nodes.size() - direct) : direct;
  }

  [[nodiscard]] Vec<Dim> link(std::size_t k) const { return nodes[ahead(k, 1)] - nodes[k]; }

  /// Whether the way along the line from one node to another is longer than `limit`.
  [[nodiscard]] bool way_exceeds(std::size_t from, std::size_t to, double limit) const {
    const std::size_t steps = apart(from, to);
    std::size_t k = ahead(from, static_cast<std::ptrdiff_t>(steps)) == to ? from : to;
    for (std::size_t step = 0; step < steps && limit >= 0; ++step, k = ahead(k, 1)) limit -= link(k).norm();
    return limit < 0;
  }

  /// Halfway between the directions of the node's two links.
  [[nodiscard]] Vec<Dim> tangent(std::size_t k) const {
    return ((nodes[k] - nodes[ahead(k, -1)]).normalized() + link(k).normalized()).normalized();
  }

  /// Whether two links cross, seen in the plane of the first two axes.
  [[nodiscard]] bool cross(std::size_t a, std::size_t b) const {
    const auto seen = [&](std::size_t k) { return seen_from_above(nodes[k]); };
    return apart(a, b) > 1 && segments_cross(seen(a), seen(ahead(a, 1)), seen(b), seen(ahead(b, 1)));
  }

  /// The signed area of a closed line, seen in the plane of two axes.
  [[nodiscard]] double area(int x, int y) const {
    double sum = 0;
    for (std::size_t k = 0; k < links(); ++k) sum += nodes[k][x] * link(k)[y] - nodes[k][y] * link(k)[x];
    return sum / 2;
  }

  [[nodiscard]] std::vector<double> lengths() const {
    std::vector<double> each(links());
    for (std::size_t k = 0; k < each.size(); ++k) each[k] = link(k).norm();
    return each;
  }

  [[nodiscard]] double longest_link() const {
    const std::vector<double> each = lengths();
    return *std::max_element(each.begin(), each.end());
  }

  [[nodiscard]] double length() const {
    const std::vector<double> each = lengths();
    return std::accumulate(each.begin(), each.end(), 0.0);
  }
};

/// The spacing beside link k: the upper quartile of the lengths around it.
inline double spacing_beside(const std::vector<double>& lengths, std::size_t k) {
  std::array<double, 16> around{};
  const std::size_t count = lengths.size();
  for (std::size_t i = 0; i < 8; ++i) {
    around[2 * i] = lengths[(k + i + 1) % count];
    around[2 * i + 1] = lengths[(k + 8 * count - i - 1) % count];
  }
  std::nth_element(around.begin(), around.begin() + 11, around.end());
  return around[11];
}

/// Projects points onto a line near them, which must outlive it and have a link.
template <int Dim>
class Projector {
 public:
  explicit Projector(const Line<Dim>& line) : line_(&line), tree_(line.nodes), tangents_(line.nodes.size()) {
    for (std::size_t k = 0; k < tangents_.size(); ++k) tangents_[k] = line.tangent(k);
  }

  [[nodiscard]] Station<Dim> project(const Vec<Dim>& point) const { return beside(nearest_link(point), point); }

  [[nodiscard]] std::vector<Station<Dim>> project(const std::vector<Vec<Dim>>& points, int threads) const {
    std::vector<Station<Dim>> stations(points.size());
    parallel_runs(points.size(), searches_per_task, threads, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) stations[i] = project(points[i]);
    });
    return stations;
  }

 private:
  /// The share is taken between the planes that bisect the link's two corners. Unlike the foot, it
  /// neither sticks on the outside of a corner nor jumps on the inside.
  [[nodiscard]] Station<Dim> beside(std::size_t k, const Vec<Dim>& point) const {
    const std::size_t next = line_->ahead(k, 1);
    const Vec<Dim> link = line_->link(k);
    const Vec<Dim> from = point - line_->nodes[k];
    const double along = link.squared_norm() > 0 ? from.dot(link) / link.squared_norm() : 0.0;
    const double behind = std::max(0.0, from.dot(tangents_[k]));
    const double before = std::max(0.0, (link - from).dot(tangents_[next]));
    const bool beyond = !line_->closed && ((k == 0 && along < 0) || (k + 1 == line_->links() && along > 1));
    const double inside = std::clamp(along, 0.0, 1.0);
    return {k, beyond ? along : behind + before > 0 ? behind / (behind + before) : inside, from - inside * link};
  }

  [[nodiscard]] std::size_t nearest_link(const Vec<Dim>& point) const {
    constexpr std::size_t candidates = 3;  // The nearest node need not be on the nearest link.
    std::pair<double, std::size_t> best{unlimited, 0};
    for (const std::size_t node : tree_.template nearest<candidates>(point)) {
      for (const std::size_t k : {line_->ahead(node, -1), std::min(node, line_->links() - 1)}) {
        best =
            std::min(best, {squared_distance_to_segment(point, line_->nodes[k], line_->nodes[line_->ahead(k, 1)]), k});
      }
    }
    return best.second;
  }

  const Line<Dim>* line_;
  KdTree<Dim> tree_;
  std::vector<Vec<Dim>> tangents_;
};

}  // namespace batten::detail::order
