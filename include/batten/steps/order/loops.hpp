#pragma once

#include <batten/steps/order/tour.hpp>
#include <string>

namespace batten::detail {
namespace order {

/// The length of each link of a line. Link k leads from point k to the next.
template <int Dim>
std::vector<double> link_lengths(const std::vector<Vec<Dim>>& line, bool closed) {
  std::vector<double> lengths(line.size() - (closed ? 0 : 1));
  for (std::size_t k = 0; k < lengths.size(); ++k) lengths[k] = (line[(k + 1) % line.size()] - line[k]).norm();
  return lengths;
}

/// The spacing beside link k: the upper quartile of the links around it.
inline double spacing_beside(const std::vector<double>& lengths, std::size_t k) {
  std::array<double, 16> around{};
  const std::size_t count = lengths.size();
  for (std::size_t i = 0; i < 8; ++i) {
    around[2 * i] = lengths[(k + i + 1) % count];
    around[2 * i + 1] = lengths[(k + 8 * count - i - 1) % count];
  }
  std::ranges::nth_element(around, around.begin() + 11);
  return around[11];
}

/// Cuts a tour at its long links and lets the pieces close on themselves where that is shorter.
template <int Dim>
std::vector<Indices> split_tour(const std::vector<Vec<Dim>>& points, const Indices& tour) {
  const std::vector<double> lengths = link_lengths(pick(points, tour), true);
  Chains chains(points.size());
  for (std::size_t k = 0; k < tour.size(); ++k) {
    if (lengths[k] <= 2 * spacing_beside(lengths, k)) chains.link(tour[k], tour[(k + 1) % tour.size()], lengths[k]);
  }
  link_ends(chains, points, 0.15);
  std::vector<Indices> loops;
  std::vector<bool> seen(points.size());
  for (const Indices& starts : {chains.ends(), tour}) {
    for (const std::size_t start : starts) {
      if (seen[start]) continue;
      loops.push_back(chains.walk(start));
      for (const std::size_t i : loops.back()) seen[i] = true;
    }
  }
  return loops;
}

}  // namespace order

/// Closed outlines among points in no order.
struct Loops {
  /// Each outline as indices of the points, in order and in either sense. Of equal points only the first is listed.
  std::vector<std::vector<std::size_t>> loops{};
  /// Why the points are not closed outlines; empty if they are. `loops` then holds the best guess.
  std::string fault{};
};

/// Finds the outlines, holes included, that clean or lightly noisy points lie on.
template <int Dim>
Loops find_loops(const std::vector<Vec<Dim>>& points, Monitor* monitor = nullptr) {
  const order::Sites<Dim> sites(points);
  if (sites.points.size() < 3) {
    return {.fault = text("an outline needs at least 3 distinct points, and got ", sites.points.size())};
  }
  const order::Neighbours near(sites.points, 8);
  Loops found{order::split_tour(sites.points, order::find_tour(sites.points, near, true, monitor))};
  for (order::Indices& loop : found.loops) {
    const std::vector<double> lengths = order::link_lengths(order::pick(sites.points, loop), true);
    for (std::size_t& i : loop) i = sites.sources_of(i).front();
    if (loop.size() < 3) found.fault = text("point ", loop[0], " is on no outline");
    for (std::size_t k = 0; k < loop.size(); ++k) {
      if (lengths[k] <= 10 * order::spacing_beside(lengths, k)) continue;
      found.fault = text("the outline is not closed: there is a gap of ", rounded(lengths[k] * sites.frame.scale),
                         " between points ", loop[k], " and ", loop[(k + 1) % loop.size()]);
    }
  }
  return found;
}

}  // namespace batten::detail
