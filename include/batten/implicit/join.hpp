#pragma once

#include <batten/implicit/box_chart.hpp>
#include <tuple>

// Joins contours at their singular points into branches: smoothly through a crossing or a tacnode, and with
// a corner at a cusp. End e is the start of contour e / 2 if e is even, and its end if e is odd.

namespace batten::detail::implicit {

/// The points of one curve of the result. A closed one does not repeat its first.
struct ZeroBranch {
  std::vector<Vec<2>> points{};
  std::vector<std::size_t> corners{};
  bool closed = false;
  Vec<2> start_tangent{};  // Of an open one.
  Vec<2> end_tangent{};
  std::vector<std::size_t> entries{};  // The end by which it enters each of its contours.
  std::vector<double> tolerances{};    // For each chord, once the curve has had to be kept from other zeros.

  [[nodiscard]] std::size_t chords() const { return points.size() - (closed ? 0 : 1); }
};

/// The direction in which a contour leads away from a singular point, at some distance from it.
struct Bearing {
  double distance;
  Vec<2> direction{};
};

/// An end of a contour, with up to three bearings at growing distances.
struct Ray {
  std::size_t end;
  std::size_t count = 0;
  Bearing bearings[3]{};
};

/// Vertex `k` of a contour, counted from one of its ends.
template <PlaneField F>
const Vertex& nth_from(const BoxChart<F>& chart, std::size_t end, std::size_t k) {
  const auto& vertices = chart.contours[end / 2].vertices();
  return vertices[end % 2 == 0 ? k : vertices.size() - 1 - k];
}

template <PlaneField F>
Ray ray_of(const BoxChart<F>& chart, std::size_t end, double from) {
  const auto nth = [&](std::size_t k) { return nth_from(chart, end, k); };
  constexpr double spacing = 1.4;  // Closer bearings magnify their noise, and wider ones see other bends.
  Ray ray{end};
  for (std::size_t k = 0; k < chart.contours[end / 2].vertices().size() && ray.count < 3; ++k) {
    const double away = distance(nth(k).at, nth(0).at);
    if (away < from || nth(k).blurred || nth(k).tangent == Vec<2>{}) continue;
    ray.bearings[ray.count++] = {away, (end % 2 == 0 ? 1 : -1) * nth(k).tangent};
    from = spacing * away;
  }
  if (ray.count == 0) ray.bearings[ray.count++] = {from, nth(1).at - nth(0).at};
  return ray;
}

/// The angle by which a curve turns if it comes in along `a` and leaves along `b`.
inline double turn_between(const Ray& a, const Ray& b) {
  return std::abs(angle(-a.bearings[0].direction, b.bearings[0].direction));
}

/// The third divided differences of the direction along such a curve. They stay bounded on a true
/// branch, and blow up on one that changes over, even to a branch with the same tangent and curvature.
inline double roughness(const Ray& a, const Ray& b) {
  if (a.count < 3 || b.count < 3) return turn_between(a, b) / std::pow(a.bearings[0].distance, 3);
  double s[6];
  double turn[6];
  for (std::size_t k = 0; k < 3; ++k) {
    s[2 - k] = -a.bearings[k].distance;
    s[3 + k] = b.bearings[k].distance;
    turn[2 - k] = angle(b.bearings[0].direction, -a.bearings[k].direction);
    turn[3 + k] = angle(b.bearings[0].direction, b.bearings[k].direction);
  }
  for (std::size_t order = 1; order <= 3; ++order) {
    for (std::size_t i = 0; i + order < 6; ++i) turn[i] = (turn[i + 1] - turn[i]) / (s[i + order] - s[i]);
  }
  return std::abs(turn[0]) + std::abs(turn[1]) + std::abs(turn[2]);
}

/// Where a branch goes on from the end of a contour.
struct Continuation {
  std::size_t end = 0;
  bool corner = false;
  bool goes_on = false;
};

using Links = std::vector<Continuation>;

/// Pairs the rays of one singular point: the smoothest first, then those that form a cusp. A ray whose
/// partner lies outside the box stays single.
template <PlaneField F>
void pair_rays(const BoxChart<F>& chart, std::size_t node, const std::vector<std::size_t>& ends, Links& links) {
  constexpr double smooth_turn = 0.4;  // In radians. More would join different branches, and less would break one.
  constexpr double cusp_turn = 2.5;    // Short of pi, since a cusp has opened where its bearings are taken.
  std::vector<Ray> rays;
  rays.reserve(ends.size());
  for (const std::size_t end : ends)
    rays.push_back(ray_of(chart, end, chart.nodes[node].radius + chart.field->scales().landing));
  const Singularity kind = chart.nodes[node].kind;
  const bool may_have_cusp = kind == Singularity::cusp || kind == Singularity::higher;
  struct Pairing {
    bool corner;
    double cost;
    std::size_t a, b;
  };
  std::vector<Pairing> pairs;
  for (std::size_t i = 0; i < rays.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double turn = turn_between(rays[i], rays[j]);
      if (turn < smooth_turn) pairs.push_back({false, roughness(rays[i], rays[j]), rays[i].end, rays[j].end});
      if (turn > cusp_turn && may_have_cusp) pairs.push_back({true, -turn, rays[i].end, rays[j].end});
    }
  }
  std::sort(pairs.begin(), pairs.end(), [](const Pairing& p, const Pairing& q) {
    return std::tie(p.corner, p.cost, p.a, p.b) < std::tie(q.corner, q.cost, q.a, q.b);
  });
  for (const auto& [corner, cost, a, b] : pairs) {
    if (links[a].goes_on || links[b].goes_on) continue;
    links[a] = Continuation{b, corner, true};
    links[b] = Continuation{a, corner, true};
  }
}

/// Links a contour that ends on the edge of the box to one that starts there: the evolution cuts a branch where it
/// touches the edge.
template <PlaneField F>
void link_at_edge(const BoxChart<F>& chart, std::size_t end, Links& links) {
  const auto is_cut = [&](std::size_t e) {
    return !links[e].goes_on && chart.contours[e / 2].evolved() && !chart.contours[e / 2].node(e % 2);
  };
  for (std::size_t start = 0; start < links.size() && is_cut(end); start += 2) {
    if (!is_cut(start) ||
        distance(nth_from(chart, start, 0).at, nth_from(chart, end, 0).at) > chart.field->scales().slack)
      continue;
    links[end] = Continuation{start, false, true};
    links[start] = Continuation{end, false, true};
  }
}

template <PlaneField F>
Links link_ends(const BoxChart<F>& chart) {
  Links links(2 * chart.contours.size());
  std::vector<std::vector<std::size_t>> ends(chart.nodes.size());
  for (std::size_t end = 0; end < links.size(); ++end) {
    const bool at_kink = nth_from(chart, end, 0).tangent == Vec<2>{};
    if (chart.contours[end / 2].closed()) links[end] = Continuation{end ^ 1, at_kink, true};
    if (const auto node = chart.contours[end / 2].node(end % 2)) ends[*node].push_back(end);
  }
  for (std::size_t node = 0; node < ends.size(); ++node) pair_rays(chart, node, ends[node], links);
  for (std::size_t end = 1; end < links.size(); end += 2) link_at_edge(chart, end, links);
  return links;
}

/// Follows the links from end `first`, and marks the contours on the way as used. An open branch is then made to run
/// from its left end to its right one, or else upwards.
template <PlaneField F>
ZeroBranch branch_from(const BoxChart<F>& chart, const Links& links, std::size_t first, std::vector<char>& used) {
  const auto direction_from = [&](std::size_t end) { return ray_of(chart, end, 0).bearings[0].direction; };
  ZeroBranch branch{.closed = links[first].goes_on, .start_tangent = direction_from(first)};
  for (std::size_t end = first; used[end / 2] == 0;) {
    used[end / 2] = 1;
    branch.entries.push_back(end);
    const std::size_t last = chart.contours[end / 2].vertices().size() - 1;
    for (std::size_t k = 0; k < last; ++k) {
      const Vertex& vertex = nth_from(chart, end, k);
      if (k == 0 ? links[end].corner : vertex.tangent == Vec<2>{}) branch.corners.push_back(branch.points.size());
      branch.points.push_back(vertex.at);
    }
    if (links[end ^ 1].goes_on) {
      end = links[end ^ 1].end;
    } else {
      branch.points.push_back(nth_from(chart, end, last).at);
      branch.end_tangent = -direction_from(end ^ 1);
    }
  }
  if (branch.closed || !precedes(branch.points.back(), branch.points.front())) return branch;
  std::reverse(branch.points.begin(), branch.points.end());
  for (std::size_t& corner : branch.corners) corner = branch.points.size() - 1 - corner;
  std::reverse(branch.entries.begin(), branch.entries.end());
  for (std::size_t& end : branch.entries) end ^= 1;
  branch.start_tangent = -std::exchange(branch.end_tangent, -branch.start_tangent);
  return branch;
}

/// The open branches, then the closed ones.
template <PlaneField F>
std::vector<ZeroBranch> join_contours(const BoxChart<F>& chart) {
  const Links links = link_ends(chart);
  std::vector<char> used(chart.contours.size());
  std::vector<ZeroBranch> branches;
  for (const bool closed : {false, true}) {
    for (std::size_t end = 0; end < links.size(); ++end) {
      if (used[end / 2] != 0 || links[end].goes_on != closed) continue;
      branches.push_back(branch_from(chart, links, end, used));
    }
  }
  return branches;
}

}  // namespace batten::detail::implicit
