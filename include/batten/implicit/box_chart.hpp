#pragma once

#include <batten/implicit/contour.hpp>
#include <batten/implicit/singular.hpp>
#include <vector>

namespace batten::detail::implicit {

/// A narrow feature that a contour once stepped over, and the step that it needs.
struct Hazard {
  Vec<2> at{};
  double step;
};

/// What is known of the zero set.
template <PlaneField F>
struct BoxChart {
  // Limits on memory and time. What lies beyond them is left in doubt.
  static constexpr std::size_t most_vertices = 4'000'000;
  static constexpr std::size_t most_nodes = 10'000;

  const F* field;
  TileIndex<Contour> contours{};
  std::vector<ChartNode> nodes{};
  std::vector<Vec<2>> smears{};  // Singular points that are not isolated.
  std::vector<Hazard> hazards{};
  std::size_t vertices = 0;  // All that were ever computed.

  /// The nearest singular point whose radius, times `factor` and plus `margin`, reaches `p`.
  [[nodiscard]] std::optional<std::size_t> node_near(Vec<2> p, double margin, double factor = 1) const {
    std::optional<std::size_t> nearest;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double gap = distance(nodes[i].at, p);
      if (gap <= factor * nodes[i].radius + margin && (!nearest || gap < distance(nodes[*nearest].at, p))) nearest = i;
    }
    return nearest;
  }

  /// As `Contour::chords_in`, for all contours.
  template <std::invocable<Vec<2>, Vec<2>> Visit>
  void chords_in(const Bounds<2>& window, const Visit& visit) const {
    contours.visit_near(window, [&](const Contour& contour) { contour.chords_in(window, visit); });
  }

  /// Whether a contour passes through this zero.
  [[nodiscard]] bool knows(const ScalarJet& zero) const { return knows(Vertex{zero.at, zero.tangent()}); }

  [[nodiscard]] bool knows(const Vertex& zero) const {
    const double within = 0.75 * field->scales().sag;  // A chord sags by at most half the allowance.
    bool known = false;
    contours.visit_near(around(zero.at, within),
                        [&](const Contour& contour) { known = known || contour.passes(zero, within); });
    return known;
  }

  [[nodiscard]] bool smeared(Vec<2> p) const {
    return std::any_of(smears.begin(), smears.end(), [&](Vec<2> smear) { return distance(smear, p) < smear_radius; });
  }

  /// Looks for a singular point within `range` of `start`, and notes it. Returns its index.
  std::optional<std::size_t> seek_node(Vec<2> start, double range) {
    const std::optional<Vec<2>> found = find_singular(*field, start, range);
    if (!found) return std::nullopt;
    if (const std::optional<std::size_t> known = node_near(*found, field->scales().landing)) return known;
    if (smeared(*found) || nodes.size() >= most_nodes) return std::nullopt;
    std::optional<ChartNode> node = classify(*field, *found);
    if (!node) {
      smears.push_back(*found);
      return std::nullopt;
    }
    node = at_exact_place(*field, *node);
    if (const std::optional<std::size_t> known = node_near(node->at, node->radius)) return known;
    // A point on the edge is found a little to one side of it.
    const double error = std::min(node->radius / 4, field->scales().sag / 2) + field->scales().slack;
    if (!field->box().widened(error).contains(node->at)) return std::nullopt;
    node->at = field->box().clamp(node->at);
    nodes.push_back(*node);
    return nodes.size() - 1;
  }
};

}  // namespace batten::detail::implicit
