#pragma once

#include <batten/strategy/evolution/singular.hpp>
#include <concepts>
#include <vector>

namespace batten::detail::evolution {

/// A point of the zero set.
struct Vertex {
  Xy at;
  Xy tangent;            // With positive f on its left; zero at a corner or a singular point.
  bool blurred = false;  // In the noise around a singular point, so the tangent is a guess.
};

/// A stretch of the zero set without singular points inside, as a polyline with positive f on its left.
/// It ends at a singular point or at the edge of the box, or it is closed and repeats its first vertex.
class Arc {
 public:
  using Ends = std::array<std::optional<std::size_t>, 2>;

  /// `nodes` are the indices of the singular points at its start and its end.
  Arc(std::vector<Vertex> vertices, Ends nodes) : vertices_(std::move(vertices)), nodes_(nodes) {
    leaves_ = std::bit_ceil((vertices_.size() + run - 2) / run);
    bounds_.assign(2 * leaves_, around(vertices_.back().at));
    for (std::size_t i = 0; i + 1 < vertices_.size(); ++i) {
      Rect& leaf = bounds_[leaves_ + i / run];
      leaf = (i % run == 0 ? around(vertices_[i].at) : leaf).joined(around(vertices_[i + 1].at));
    }
    for (std::size_t k = leaves_; k-- > 1;) bounds_[k] = bounds_[2 * k].joined(bounds_[2 * k + 1]);
  }

  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }
  [[nodiscard]] const Ends& nodes() const { return nodes_; }
  [[nodiscard]] bool closed() const { return !nodes_[0] && vertices_.front().at == vertices_.back().at; }

  /// Calls `visit(from, to)` for each chord that meets `window`, and perhaps for some beside it.
  template <std::invocable<Xy, Xy> Visit>
  void chords_in(const Rect& window, const Visit& visit, std::size_t k = 1) const {
    if (!bounds_[k].meets(window)) return;
    if (k < leaves_) {
      chords_in(window, visit, 2 * k);
      chords_in(window, visit, 2 * k + 1);
      return;
    }
    const std::size_t first = (k - leaves_) * run;
    for (std::size_t i = first; i < first + run && i + 1 < vertices_.size(); ++i) {
      visit(vertices_[i].at, vertices_[i + 1].at);
    }
  }

  /// Whether the arc passes within `near` of a zero, and the same way. The branches on either side of
  /// one run the other way, so this tells them apart however close they are.
  [[nodiscard]] bool passes(const Vertex& zero, double near) const {
    bool found = false;
    chords_in(around(zero.at, near), [&](Xy from, Xy to) {
      found = found || (dot(to - from, zero.tangent) > 0 &&
                        distance_to_chord(zero.at, from, to) <= std::min(near, distance(from, to) / 4));
    });
    return found;
  }

 private:
  static constexpr std::size_t run = 4;  // Chords in each leaf.

  std::vector<Vertex> vertices_;
  Ends nodes_;
  std::size_t leaves_ = 1;
  std::vector<Rect> bounds_;  // A binary tree: entry k holds entries 2k and 2k + 1.
};

/// A narrow feature that an arc once stepped over, and the step that it needs.
struct Hazard {
  Xy at;
  double step;
};

/// What is known of the zero set.
struct Chart {
  static constexpr std::size_t most_vertices = 4'000'000;
  static constexpr std::size_t most_nodes = 10'000;

  std::vector<Arc> arcs;
  std::vector<Node> nodes;
  std::vector<Xy> smears;  // Singular points that are not isolated.
  std::vector<Hazard> hazards;
  std::size_t vertices = 0;  // All that were ever computed.

  /// The nearest singular point whose radius, widened by `margin`, reaches `p`.
  [[nodiscard]] std::optional<std::size_t> node_near(Xy p, double margin) const {
    std::optional<std::size_t> nearest;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double gap = distance(nodes[i].at, p);
      if (gap <= nodes[i].radius + margin && (!nearest || gap < distance(nodes[*nearest].at, p))) nearest = i;
    }
    return nearest;
  }

  [[nodiscard]] bool smeared(Xy p) const {
    return std::any_of(smears.begin(), smears.end(), [&](Xy smear) { return distance(smear, p) < 0.02; });
  }

  /// Looks for a singular point within `reach` of `start`, and notes it. Returns its index.
  std::optional<std::size_t> seek_node(const Field& field, Xy start, double reach) {
    const std::optional<Xy> found = find_singular(field, start, reach);
    if (!found) return std::nullopt;
    if (const std::optional<std::size_t> known = node_near(*found, field.scales().landing)) return known;
    if (smeared(*found) || nodes.size() >= most_nodes) return std::nullopt;
    std::optional<Node> node = classify(field, *found);
    if (!node) {
      smears.push_back(*found);
      return std::nullopt;
    }
    if (const std::optional<std::size_t> known = node_near(node->at, node->radius)) return known;
    // A point on the edge is found a little to one side of it.
    const double error = std::min(node->radius / 4, field.scales().sag / 2) + field.scales().slack;
    if (!field.box().grown(error).contains(node->at)) return std::nullopt;
    node->at = field.box().clamp(node->at);
    nodes.push_back(*node);
    return nodes.size() - 1;
  }
};

}  // namespace batten::detail::evolution
