#pragma once

#include <batten/ordering/faults.hpp>
#include <batten/ordering/tour.hpp>

namespace batten::detail {
namespace order {

/// Why a loop is no outline; empty if it is one. `sources` are the caller's indices of its nodes. A gap is
/// over `gap` times the spacing beside it.
template <int Dim>
Remark fault_in_outline(const Line<Dim>& loop, const Indices& sources, double scale, double gap) {
  if (sources.size() < 3) return remark(Code::not_closed, "point ", PointIndex{sources[0]}, " is on no outline");
  if (fills_area(loop)) return {Code::fills_area, "the points fill an area: they are not an outline"};
  const std::vector<double> lengths = loop.lengths();
  // Where the spacing is uneven, many links are long. A gap stands out from those too.
  const double long_link = 3 * lengths[order_by_largest(lengths)[2 + lengths.size() / 100]];
  for (std::size_t k = 0; k < lengths.size(); ++k) {
    if (lengths[k] <= long_link || lengths[k] <= gap * spacing_beside(lengths, k)) continue;
    return remark(Code::not_closed, "the outline is not closed: there is a gap of ", rounded(lengths[k] * scale),
                  " between points ", PointIndex{sources[k]}, " and ", PointIndex{sources[loop.ahead(k, 1)]});
  }
  if (!retraces(loop)) return {};
  return {Code::not_closed, "the outline is not closed: the points form a line with loose ends"};
}

}  // namespace order

/// Closed outlines among points in no order.
struct Loops {
  /// Each outline as indices of the points, in order and in either sense. Of equal points only the first is listed.
  std::vector<std::vector<std::size_t>> loops{};
  /// Why the points are not closed outlines; empty if they are. `loops` then holds the best guess.
  Remark fault{};
};

/// Finds the outlines, holes included, that clean or lightly noisy points lie on.
template <int Dim>
Loops find_loops(const std::vector<Vec<Dim>>& points, Monitor* monitor = nullptr) {
  const order::Sites<Dim> sites(points);
  if (sites.points.size() < 3) {
    return {.fault =
                remark(Code::not_closed, "an outline needs at least 3 distinct points, and got ", sites.points.size())};
  }
  constexpr double gap = 8;  // Samples at random places have many links of a few times their mean.
  Loops found;
  for (const order::Indices& part : order::split_loops(sites.points, monitor)) {
    order::Indices loop =
        order::pick(part, order::find_tour(KdTree<Dim>(order::pick(sites.points, part)), true, monitor));
    const order::Line<Dim> outline{order::pick(sites.points, loop), true};
    for (std::size_t& i : loop) i = sites.sources_of(i).front();
    if (found.fault.empty()) found.fault = order::fault_in_outline(outline, loop, sites.frame.scale, gap);
    found.loops.push_back(std::move(loop));
  }
  return found;
}

}  // namespace batten::detail
