#pragma once

#include <batten/ordering/loops.hpp>
#include <batten/ordering/spine_search.hpp>

// The closed outlines that noisy points lie around. A tour through such points winds to and fro across
// each band, so the outlines are looked for in the thinned cloud.

namespace batten::detail::order {

/// Closed bands among points in no order, in the unit frame of those points.
template <int Dim>
struct Bands {
  /// The line down the middle of each.
  std::vector<Line<Dim>> middles{};
  /// The points of each, in their order along it.
  std::vector<std::vector<Vec<Dim>>> members{};
  /// Why they are not closed outlines; empty if they are.
  Remark fault{};
};

/// Gives each site to the band that has the nearest node. `parts` lists the nodes of each band.
template <int Dim>
std::vector<std::vector<Vec<Dim>>> share_out(const std::vector<Vec<Dim>>& sites, const KdTree<Dim>& nodes,
                                             const std::vector<Indices>& parts) {
  Indices owner(nodes.points().size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (const std::size_t node : parts[part]) owner[node] = part;
  }
  std::vector<std::vector<Vec<Dim>>> members(parts.size());
  for (const Vec<Dim>& site : sites) members[owner[nodes.nearest(site)]].push_back(site);
  return members;
}

/// Finds none if the points are a blob, or need no thinning. There must be three distinct points.
template <int Dim>
Bands<Dim> find_bands(const std::vector<Vec<Dim>>& cloud, Monitor& monitor) {
  const Sites<Dim> sites(cloud);
  const Demand any_loop{unlimited, Norm::rms, true};
  const Spine<Dim> spine = SpineSearch<Dim>(sites.points, any_loop, monitor).run();
  if (!spine.tour.empty() || spine.blob) return {};

  const std::vector<Indices> parts = split_loops(spine.line.nodes, &monitor);
  Bands<Dim> bands{.members = share_out(sites.points, KdTree<Dim>(spine.line.nodes), parts)};
  const KdTree<Dim> tree(sites.points);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    std::vector<Vec<Dim>>& members = bands.members[part];
    if (parts[part].size() < 3 || members.size() < 3) return {};
    Line<Dim> middle = tour_line(KdTree<Dim>(pick(spine.line.nodes, parts[part])), true, &monitor);
    members = pick(members, sort_along(middle, members));
    Indices sources;  // A message names the caller's point that is nearest to a node.
    for (const Vec<Dim>& node : middle.nodes) sources.push_back(sites.sources_of(tree.nearest(node)).front());
    // Thinning spaces the nodes evenly, so a shorter gap stands out than among the points themselves.
    constexpr double gap = 3;
    if (bands.fault.empty()) bands.fault = fault_in_outline(middle, sources, sites.frame.scale, gap);
    bands.middles.push_back(std::move(middle));
  }
  return bands;
}

}  // namespace batten::detail::order
