#pragma once

#include <batten/ordering/bands.hpp>
#include <batten/verify/outline_corridors.hpp>

// The outlines of points in no order: tours through clean points, or the bands of noisy ones.

namespace batten::detail::abff {

/// Outlines in the unit frame, and why they are only a guess if they are.
template <int Dim>
struct FoundOutlines {
  Outlines<Dim> outlines;
  Remark fault;
};

/// Puts the outlines of noisy bands in place of the tours through their points, if those are `doubtful`
/// or wind to and fro. A tolerance is about the points, and picks a grid too coarse for their noise. Without
/// one the zero set would follow the noise, so it is fitted to the middle lines.
template <int Dim>
void prefer_bands(FoundOutlines<Dim>& found, const std::vector<Vec<Dim>>& cloud, bool doubtful, bool bounded,
                  Monitor& monitor) {
  // A tour winds if it is this many times as long as the middle line. Less would smooth away true detail.
  constexpr double winding = 1.3;
  const double length = total_length(found.outlines);
  double turning = 0;
  for (const std::vector<Vec<Dim>>& tour : found.outlines) turning += total_turning(order::Line<Dim>{tour, true});
  if (!doubtful && (bounded || turning < length / 2)) return;
  order::Bands<Dim> bands = order::find_bands(cloud, monitor);
  Outlines<Dim> middles;
  for (order::Line<Dim>& middle : bands.middles) middles.push_back(std::move(middle.nodes));
  if (middles.empty() || (!doubtful && length < winding * total_length(middles))) return;
  found = {std::move(bounded ? bands.members : middles), std::move(bands.fault)};
}

/// `unit` is the cloud in its unit frame, and `bounded` is whether there is a tolerance.
template <int Dim>
FoundOutlines<Dim> find_outlines(const std::vector<Vec<Dim>>& cloud, const std::vector<Vec<Dim>>& unit, bool bounded,
                                 Monitor& monitor) {
  constexpr std::size_t scrap = 12;  // Thick noise shows as a fault in the loops, or as loops of fewer points.
  const auto tours = find_loops(cloud, &monitor);
  FoundOutlines<Dim> found{{}, tours.fault};
  bool doubtful = !found.fault.empty();
  for (const order::Indices& loop : tours.loops) {
    if (loop.size() >= 3) found.outlines.push_back(order::pick(unit, loop));
    doubtful = doubtful || (loop.size() < scrap && tours.loops.size() > 1);
  }
  require(!found.outlines.empty(), found.fault);
  prefer_bands(found, cloud, doubtful, bounded, monitor);
  return found;
}

BATTEN_COMPILED_ONCE(find_outlines<2>);

}  // namespace batten::detail::abff
