#pragma once

#include <batten/strategy/evolution/chart.hpp>

// Joins arcs at their singular points into branches: smoothly through a crossing or a tacnode, and with
// a corner at a cusp. End e is the start of arc e / 2 if e is even, and its end if e is odd.

namespace batten::detail::evolution {

/// The points of one curve of the result. A closed one does not repeat its first.
struct Branch {
  std::vector<Xy> points{};
  std::vector<std::size_t> corners{};
  bool closed = false;
  Xy start_tangent{};  // Of an open one.
  Xy end_tangent{};
};

/// The direction in which an arc leads away from a singular point, at some distance from it.
struct Bearing {
  double distance;
  Xy direction;
};

/// An end of an arc, with up to three bearings at growing distances.
struct Ray {
  std::size_t end;
  std::vector<Bearing> bearings;
};

template <class = void>
Ray ray_of(const Chart& chart, std::size_t end, double from) {
  const std::vector<Vertex>& vertices = chart.arcs[end / 2].vertices();
  const auto nth = [&](std::size_t k) { return vertices[end % 2 == 0 ? k : vertices.size() - 1 - k]; };
  Ray ray{end, {}};
  for (std::size_t k = 0; k < vertices.size() && ray.bearings.size() < 3; ++k) {
    const double away = distance(nth(k).at, nth(0).at);
    if (away < from || nth(k).blurred || nth(k).tangent == Xy{}) continue;
    ray.bearings.push_back({away, (end % 2 == 0 ? 1 : -1) * nth(k).tangent});
    from = 1.4 * away;
  }
  if (ray.bearings.empty()) ray.bearings.push_back({from, nth(1).at - nth(0).at});
  return ray;
}

/// The angle by which a curve turns if it comes in along `a` and leaves along `b`.
inline double turn_between(const Ray& a, const Ray& b) {
  return std::abs(angle(-1 * a.bearings[0].direction, b.bearings[0].direction));
}

/// The third divided differences of the direction along such a curve. They stay bounded on a true
/// branch, and blow up on one that changes over, even to a branch with the same tangent and curvature.
inline double roughness(const Ray& a, const Ray& b) {
  if (a.bearings.size() < 3 || b.bearings.size() < 3) return turn_between(a, b) / std::pow(a.bearings[0].distance, 3);
  std::array<double, 6> s{};
  std::array<double, 6> turn{};
  for (std::size_t k = 0; k < 3; ++k) {
    s[2 - k] = -a.bearings[k].distance;
    s[3 + k] = b.bearings[k].distance;
    turn[2 - k] = angle(b.bearings[0].direction, -1 * a.bearings[k].direction);
    turn[3 + k] = angle(b.bearings[0].direction, b.bearings[k].direction);
  }
  for (std::size_t order = 1; order <= 3; ++order) {
    for (std::size_t i = 0; i + order < 6; ++i) turn[i] = (turn[i + 1] - turn[i]) / (s[i + order] - s[i]);
  }
  return std::abs(turn[0]) + std::abs(turn[1]) + std::abs(turn[2]);
}

/// Where a branch goes on from the end of an arc.
struct Link {
  std::size_t end;
  bool corner;
};

using Links = std::vector<std::optional<Link>>;

/// Pairs the rays of one singular point: the smoothest first, then those that form a cusp. A ray whose
/// partner lies outside the box stays single.
template <class = void>
void pair_rays(const std::vector<Ray>& rays, Singularity kind, Links& links) {
  const bool may_have_cusp = kind == Singularity::cusp || kind == Singularity::higher;
  std::vector<std::tuple<bool, double, std::size_t, std::size_t>> pairs;
  for (std::size_t i = 0; i < rays.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double turn = turn_between(rays[i], rays[j]);
      if (turn < 0.4) pairs.emplace_back(false, roughness(rays[i], rays[j]), rays[i].end, rays[j].end);
      if (turn > 2.5 && may_have_cusp) pairs.emplace_back(true, -turn, rays[i].end, rays[j].end);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  for (const auto& [corner, cost, a, b] : pairs) {
    if (links[a] || links[b]) continue;
    links[a] = Link{b, corner};
    links[b] = Link{a, corner};
  }
}

template <class = void>
Links link_ends(const Chart& chart, double landing) {
  Links links(2 * chart.arcs.size());
  std::vector<std::vector<Ray>> rays(chart.nodes.size());
  for (std::size_t end = 0; end < links.size(); ++end) {
    const Arc& arc = chart.arcs[end / 2];
    if (arc.closed()) links[end] = Link{end ^ 1, false};
    if (const auto node = arc.nodes()[end % 2])
      rays[*node].push_back(ray_of(chart, end, chart.nodes[*node].radius + landing));
  }
  for (std::size_t i = 0; i < rays.size(); ++i) pair_rays(rays[i], chart.nodes[i].kind, links);
  return links;
}

/// The direction in which an arc leads away from one of its ends.
template <class = void>
Xy direction_from(const Chart& chart, std::size_t end) {
  return ray_of(chart, end, 0).bearings[0].direction;
}

/// Appends an arc from one of its ends, without its last point.
template <class = void>
void append_arc(Branch& branch, const Arc& arc, bool reversed, bool corner) {
  const std::vector<Vertex>& vertices = arc.vertices();
  for (std::size_t k = 0; k + 1 < vertices.size(); ++k) {
    const Vertex& vertex = vertices[reversed ? vertices.size() - 1 - k : k];
    if (k == 0 ? corner : vertex.tangent == Xy{}) branch.corners.push_back(branch.points.size());
    branch.points.push_back(vertex.at);
  }
}

/// Follows the links from end `first`, and marks the arcs on the way as used.
template <class = void>
Branch branch_from(const Chart& chart, const Links& links, std::size_t first, std::vector<char>& used) {
  Branch branch{.closed = links[first].has_value(), .start_tangent = direction_from(chart, first)};
  for (std::size_t end = first; used[end / 2] == 0;) {
    const Arc& arc = chart.arcs[end / 2];
    used[end / 2] = 1;
    append_arc(branch, arc, end % 2 == 1, links[end] && links[end]->corner);
    if (links[end ^ 1]) {
      end = links[end ^ 1]->end;
    } else {
      branch.points.push_back((end % 2 == 1 ? arc.vertices().front() : arc.vertices().back()).at);
      branch.end_tangent = -1 * direction_from(chart, end ^ 1);
    }
  }
  return branch;
}

/// Makes an open branch run from its left end to its right one, or else upwards.
template <class = void>
Branch oriented(Branch branch) {
  if (branch.closed || !precedes(branch.points.back(), branch.points.front())) return branch;
  std::reverse(branch.points.begin(), branch.points.end());
  for (std::size_t& corner : branch.corners) corner = branch.points.size() - 1 - corner;
  branch.start_tangent = -1 * std::exchange(branch.end_tangent, -1 * branch.start_tangent);
  return branch;
}

/// The open branches, then the closed ones.
template <class = void>
std::vector<Branch> join_arcs(const Chart& chart, double landing) {
  const Links links = link_ends(chart, landing);
  std::vector<char> used(chart.arcs.size());
  std::vector<Branch> branches;
  for (const bool closed : {false, true}) {
    for (std::size_t end = 0; end < links.size(); ++end) {
      if (used[end / 2] != 0 || links[end].has_value() != closed) continue;
      branches.push_back(oriented(branch_from(chart, links, end, used)));
    }
  }
  return branches;
}

}  // namespace batten::detail::evolution
