#pragma once

#include <batten/steps/order/chains.hpp>
#include <batten/steps/order/line.hpp>

namespace batten::detail::order {

/// Cuts some links of a tour, and joins the pieces by the shortest links, letting them close on themselves.
template <int Dim>
std::vector<Indices> rejoin(const Line<Dim>& tour, const std::vector<bool>& cut) {
  Chains chains(cut.size());
  for (std::size_t k = 0; k < cut.size(); ++k) {
    if (!cut[k]) chains.link(k, tour.ahead(k, 1), tour.link(k).norm());
  }
  link_ends(chains, tour.nodes, 0.15);
  std::vector<Indices> loops;
  std::vector<bool> seen(cut.size());
  for (const Indices& starts : {chains.ends(), first_indices(cut.size())}) {
    for (const std::size_t start : starts) {
      if (seen[start]) continue;
      loops.push_back(chains.walk(start));
      for (const std::size_t k : loops.back()) seen[k] = true;
    }
  }
  return loops;
}

/// Takes back each cut between two loops that is not well longer than all links of the smaller: uneven
/// spacing alone can explain it. Returns whether there was one.
template <int Dim>
bool mend_doubtful_cuts(const Line<Dim>& tour, const std::vector<Indices>& loops, std::vector<bool>& cut) {
  Indices owner(cut.size());
  std::vector<double> longest;
  for (const Indices& loop : loops) {
    for (const std::size_t k : loop) owner[k] = longest.size();
    longest.push_back(std::ranges::max(Line<Dim>{pick(tour.nodes, loop), true}.lengths()));
  }
  bool mended = false;
  for (std::size_t k = 0; k < cut.size(); ++k) {
    const std::size_t a = owner[k];
    const std::size_t b = owner[tour.ahead(k, 1)];
    const std::size_t smaller = loops[a].size() < loops[b].size() ? a : b;
    if (a == b || tour.link(k).norm() > 1.5 * longest[smaller]) continue;
    cut[k] = false;
    mended = true;
  }
  return mended;
}

/// The separate loops that a closed tour strings together, as indices of its nodes.
template <int Dim>
std::vector<Indices> split_tour(const Line<Dim>& tour) {
  const std::vector<double> lengths = tour.lengths();
  std::vector<bool> cut(lengths.size());
  for (std::size_t k = 0; k < cut.size(); ++k) cut[k] = lengths[k] > 2 * spacing_beside(lengths, k);
  for (int round = 0; round < 8; ++round) {
    std::vector<Indices> loops = rejoin(tour, cut);
    if (loops.size() == 1) break;
    if (!mend_doubtful_cuts(tour, loops, cut)) return loops;
  }
  return {first_indices(cut.size())};
}

}  // namespace batten::detail::order
