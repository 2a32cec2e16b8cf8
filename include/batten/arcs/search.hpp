#pragma once

#include <batten/arcs/circle.hpp>
#include <batten/arcs/polish.hpp>
#include <batten/arcs/remove.hpp>
#include <batten/arcs/smooth.hpp>
#include <batten/knots/corner.hpp>

// The steps from a polyline to its lines and arcs.

namespace batten::detail::arcs {

struct Found {
  Chain chain;
  bool is_circle = false;  // Whether its two pieces are the halves of one.
};

/// The greedy path within this share of the room, with a joint at each corner.
inline Chain first_chain(const Polyline& line, const std::vector<Corner<2>>& corners, double share) {
  std::vector<std::size_t> stops;
  stops.reserve(corners.size() + 2);
  for (const Corner<2>& corner : corners) stops.push_back(corner.point + (corner.along > 0.5 ? 1 : 0));
  if (!line.closed() || stops.empty()) stops.insert(stops.begin(), 0);
  stops.push_back(stops.front() + line.chords());
  const std::vector<std::size_t>& marked = line.problem().options.constraints.corners;
  Greedy greedy(line, share);
  Chain chain;
  for (std::size_t k = 0; k + 1 < stops.size(); ++k) {
    const std::size_t first = chain.size();
    greedy.cover(stops[k], stops[k + 1], chain);
    if (first == chain.size()) continue;
    chain[first].corner = !corners.empty();
    chain[first].held = std::ranges::binary_search(marked, line.own(stops[k]));
  }
  chain.push_back(line.closed() ? chain.front() : Joint{line.point(stops.back())});
  chain.back().site = static_cast<double>(stops.back());
  if (line.closed()) start_at(chain, 0, line.chords());
  return chain;
}

inline Found search(const Polyline& line, const std::vector<Corner<2>>& corners, bool smooth) {
  if (line.closed() && line.problem().options.constraints.corners.empty() && (corners.empty() || !smooth)) {
    if (std::optional<Chain> halves = whole_circle(line)) return {std::move(*halves), true};
  }
  Chain chain = first_chain(line, corners, smooth ? tuned.smooth_start : 1);
  if (smooth) make_smooth(line, chain);
  const Effort effort = line.problem().options.effort;
  if (effort != Effort::fast) remove_pieces(line, chain, 1);
  constexpr double best_patience = 3;  // More finds hardly any further removal.
  if (effort == Effort::best) remove_pieces(line, chain, best_patience);
  Polisher(line).run(chain);
  return {std::move(chain)};
}

}  // namespace batten::detail::arcs
