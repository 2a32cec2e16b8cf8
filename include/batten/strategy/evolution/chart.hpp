#pragma once

#include <batten/strategy/evolution/arcs.hpp>
#include <batten/strategy/evolution/singular.hpp>
#include <vector>

namespace batten::detail::evolution {

/// A narrow feature that an arc once stepped over, and the step that it needs.
struct Hazard {
  Xy at;
  double step;
};

/// What is known of the zero set.
struct Chart {
  static constexpr std::size_t most_vertices = 4'000'000;
  static constexpr std::size_t most_nodes = 10'000;

  Arcs arcs;
  std::vector<Node> nodes;
  std::vector<Xy> smears;  // Singular points that are not isolated.
  std::vector<Hazard> hazards;
  std::size_t vertices = 0;  // All that were ever computed.

  /// The nearest singular point whose radius, times `factor` and plus `margin`, reaches `p`.
  [[nodiscard]] std::optional<std::size_t> node_near(Xy p, double margin, double factor = 1) const {
    std::optional<std::size_t> nearest;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double gap = distance(nodes[i].at, p);
      if (gap <= factor * nodes[i].radius + margin && (!nearest || gap < distance(nodes[*nearest].at, p))) nearest = i;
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
    node->at = exact_place(field, *node);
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
