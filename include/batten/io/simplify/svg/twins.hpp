#pragma once

// Finds the segments and nodes that shapes share, and cuts the contours into runs that are simplified once for all
// that have them.

#include <batten/io/simplify/svg/artwork.hpp>
#include <batten/numeric/box_index.hpp>

namespace batten::detail::simplify {

/// Whether two segments have nearly the same points at the same parameters.
inline bool coincide(const Segment& a, const Segment& b, double reach) {
  return std::ranges::all_of(std::array{0.0, 1.0, 0.25, 0.5, 0.75},
                             [&](double u) { return (a.at(u) - b.at(u)).norm() <= reach; });
}

inline void find_twins(Artwork& art) {
  constexpr double worst_case =
      3;  // In snaps: how far a twin may be from its leader, between those points and at a speck.
  std::vector<Bounds<2>> middles(art.edges.size());
  for (std::size_t k = 0; k < middles.size(); ++k) {
    if (art.figure_of(k).editable) middles[k].add(art.figure_of(k).transforms[0](art.edges[k].segment.at(0.5)));
  }
  const BoxIndex index(middles);
  for (std::size_t k = 0; k < middles.size(); ++k) {
    Edge& leader = art.edges[k];
    const Figure& figure = art.figure_of(k);
    if (leader.leader != k || !figure.editable) continue;
    const double snap = std::min(svg_tuning::snap * leader.tolerance, leader.segment.reach() / 4);
    index.overlaps(middles[k].widened(snap / figure.tolerance), [&](std::size_t other) {
      Edge& twin = art.edges[other];
      if (other <= k || twin.leader != other || !figure.has_frame_of(art.figure_of(other))) return;
      if (twin.segment.is_line() != leader.segment.is_line()) return;
      const bool reversed = coincide(leader.segment, twin.segment.reversed(), snap);
      if (!reversed && !coincide(leader.segment, twin.segment, snap)) return;
      twin.leader = k;
      twin.reversed = reversed;
      ++leader.twins;
    });
    if (leader.twins > 1) leader.tolerance -= worst_case * snap;
  }
}

/// Sets of nodes that are to get the same value.
class NodeSets {
 public:
  explicit NodeSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), std::size_t{0});
  }

  /// The least of its set.
  std::size_t operator()(std::size_t node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }

  void join(std::size_t a, std::size_t b) {
    a = (*this)(a);
    b = (*this)(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  Indices parents_;
};

/// What is settled for each node before any run is simplified.
class Nodes {
 public:
  /// The artwork must have its twins and its final tolerances.
  explicit Nodes(const Artwork& art) : art_(art), nodes_(art.edges.size() + art.contours.size()), sets_(nodes_.size()) {
    for (std::size_t k = 0; k < art.edges.size(); ++k) take_ends(k);
    for (const Contour& contour : art.contours) {
      if (contour.closed && contour.first < contour.end)
        sets_.join(art.node_of(contour.first), art.node_of(contour.end - 1) + 1);
    }
    find_junctions();
    join_corners();
    for (std::size_t k = 0; k < nodes_.size(); ++k) nodes_[sets_(k)].pinned |= nodes_[k].pinned;
    for (std::size_t k = 0; k < nodes_.size(); ++k) nodes_[k].pinned = nodes_[sets_(k)].pinned;
    for (const Contour& contour : art.contours) pin_seam(contour);
    for (const int axis : {0, 1}) find_homes(axis);
  }

  /// A rounded place that is always allowed. It is the same for nodes that coincide, and level across a level line.
  [[nodiscard]] const Vec<2>& home(std::size_t node) const { return nodes_[node].home; }
  /// Whether one coordinate must be that of its home.
  [[nodiscard]] bool is_fixed(std::size_t node, int axis) const {
    return nodes_[node].pinned || nodes_[node].fixed[axis];
  }
  /// Whether contours meet or part there, so that it must be at its home.
  [[nodiscard]] bool is_pinned(std::size_t node) const { return nodes_[node].pinned; }

 private:
  struct Node {
    Vec<2> point{};
    Vec<2> home{};
    double tolerance = unlimited;
    const Figure* figure = nullptr;
    bool pinned = false;
    bool fixed[2]{};
  };

  void take_ends(std::size_t k) {
    const Edge& edge = art_.edges[k];
    for (const std::size_t end : {0U, 1U}) {
      Node& node = nodes_[art_.node_of(k) + end];
      node = {end == 0 ? edge.segment.from : edge.segment.to,
              {},
              std::min(node.tolerance, edge.tolerance),
              &art_.figure_of(k)};
      sets_.join(art_.node_of(k) + end, art_.node_of(edge.leader) + (edge.reversed ? 1 - end : end));
    }
  }

  /// Twins go on together through a node if each has the same two edges there.
  void find_junctions() {
    using Meeting = std::pair<std::size_t, std::size_t>;  // The ends of two leaders, each as 2 * edge + end.
    const auto meeting_at = [&](std::size_t k) -> Meeting {
      const Edge& before = art_.edges[k - 1];
      const Edge& after = art_.edges[k];
      return std::minmax(2 * before.leader + (before.reversed ? 0 : 1), 2 * after.leader + (after.reversed ? 1 : 0));
    };
    const auto twins_of = [&](std::size_t k) { return art_.edges[art_.edges[k].leader].twins; };
    std::map<Meeting, std::size_t> counts;
    for (const Contour& contour : art_.contours) {
      for (std::size_t k = contour.first + 1; k < contour.end; ++k) {
        if (twins_of(k - 1) > 1 && twins_of(k) > 1 && art_.edges[k - 1].leader != art_.edges[k].leader)
          ++counts[meeting_at(k)];
      }
    }
    for (std::size_t k = 0; k < art_.edges.size(); ++k) {
      const Contour& contour = art_.contours[art_.edges[k].contour];
      const auto goes_on = [&](std::size_t next) {
        return next > contour.first && next < contour.end &&
               counts[meeting_at(next)] == std::max(twins_of(next - 1), twins_of(next));
      };
      for (const std::size_t end : {0U, 1U})
        nodes_[art_.node_of(k) + end].pinned |= twins_of(k) > 1 && !goes_on(k + end);
    }
  }

  /// Corners and ends at one place stay at one place.
  void join_corners() {
    Indices corners;
    for (std::size_t k = 0; k < art_.edges.size(); ++k) {
      const Contour& contour = art_.contours[art_.edges[k].contour];
      if (!art_.figure_of(k).editable) continue;
      if (art_.edges[k].corner || (!contour.closed && k == contour.first)) corners.push_back(art_.node_of(k));
      if (!contour.closed && k + 1 == contour.end) corners.push_back(art_.node_of(k) + 1);
    }
    std::vector<Bounds<2>> places(corners.size());
    for (std::size_t k = 0; k < corners.size(); ++k)
      places[k].add(nodes_[corners[k]].figure->transforms[0](nodes_[corners[k]].point));
    const BoxIndex index(places);
    std::vector<char> taken(corners.size());
    for (std::size_t k = 0; k < corners.size(); ++k) {
      Node& own = nodes_[corners[k]];
      if (taken[k] != 0) continue;
      index.overlaps(places[k].widened(svg_tuning::snap), [&](std::size_t other) {
        const Node& node = nodes_[corners[other]];
        const double snap =
            std::min(svg_tuning::snap * own.figure->tolerance, std::min(own.tolerance, node.tolerance) / 8);
        if (other <= k || taken[other] != 0 || !own.figure->has_frame_of(*node.figure) ||
            (own.point - node.point).norm() > snap)
          return;
        taken[other] = 1;
        own.pinned = true;
        sets_.join(corners[k], corners[other]);
      });
    }
  }

  /// A loop of several runs starts in one and ends in another, which must agree on that node.
  void pin_seam(const Contour& contour) {
    if (!contour.closed || contour.first == contour.end) return;
    const std::span own = std::span(nodes_).subspan(art_.node_of(contour.first), contour.end - contour.first + 1);
    if (std::ranges::any_of(own, &Node::pinned)) own.front().pinned = own.back().pinned = true;
  }

  /// The values that the nodes of a set allow for one coordinate.
  struct Range {
    double low = -unlimited;
    double high = unlimited;
    bool is_narrow = false;  // Whether a neighbour leaves less room than the nodes' own tolerances.

    void keep_within(double value, double tolerance) {
      constexpr double share = 0.5;  // Along each axis, so that 0.7 of the tolerance is taken at most.
      low = std::max(low, value - share * tolerance);
      high = std::min(high, value + share * tolerance);
    }
  };

  void find_homes(int axis) {
    NodeSets sets = sets_;
    for (std::size_t k = 0; k < art_.edges.size(); ++k) {
      if (art_.edges[k].segment.is_level(axis)) sets.join(art_.node_of(k), art_.node_of(k) + 1);
    }
    std::vector<Range> ranges(nodes_.size());
    for (std::size_t k = 0; k < nodes_.size(); ++k)
      ranges[sets(k)].keep_within(nodes_[k].point[axis], nodes_[k].tolerance);
    for (std::size_t k = 0; k < art_.edges.size(); ++k) {
      const Edge& edge = art_.edges[k];
      if (!edge.segment.is_level(axis) || edge.across >= edge.tolerance) continue;
      Range& range = ranges[sets(art_.node_of(k))];
      range.keep_within(edge.segment.from[axis], edge.across);
      range.is_narrow = true;
    }
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Node& node = nodes_[k];
      if (node.figure == nullptr) continue;
      const auto [low, high, is_narrow] = ranges[sets(k)];
      const Ticks& ticks = node.figure->ticks;
      node.home[axis] = ticks.shortest((low + high) / 2, (high - low) / 2);
      // Icons are drawn to whole pixels, and are sharp only there.
      const bool is_whole =
          std::abs(node.point[axis] - node.home[axis]) < 1 && std::fmod(node.home[axis], ticks.unit) == 0;
      node.fixed[axis] = is_narrow || (is_whole && ticks.step_for(node.tolerance) < ticks.unit);
    }
  }

  const Artwork& art_;
  std::vector<Node> nodes_;
  NodeSets sets_;
};

}  // namespace batten::detail::simplify
