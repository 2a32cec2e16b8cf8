#pragma once

#include <batten/noise/strays.hpp>
#include <batten/ordering/arrange.hpp>

// Orders a cloud without a tolerance to go by.

namespace batten::detail::noise {

/// A cloud's sites along the spine of those that are not `isolated`.
template <int Dim>
struct Placing {
  order::Spine<Dim> spine;
  std::vector<double> places{};   // Arc lengths along the spine,
  std::vector<double> offsets{};  // and distances from it.
  Indices sorted{};

  Placing(const std::vector<Vec<Dim>>& sites, const Marks& isolated, const order::Demand& demand, Monitor& monitor) {
    const std::vector<Vec<Dim>> kept = pick(sites, where(isolated, false));
    spine = order::SpineSearch<Dim>(kept, demand, monitor).run();
    order::orient(spine);
    const std::vector<double> lengths = spine.line.lengths();
    std::vector<double> starts(lengths.size());
    std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0.0);
    for (const order::Station<Dim>& at : order::Projector<Dim>(spine.line).project(sites, demand.threads)) {
      places.push_back(starts[at.link] + at.share * lengths[at.link]);
      offsets.push_back(at.offset.norm());
    }
    sorted = order::order_by(places);
  }

  /// Strays that are only a few spacings from the curve are not isolated, and draw the spine out to them. Without them
  /// the row has no gap. Marks those, and returns whether there were any.
  bool mark_detours(const std::vector<Vec<Dim>>& sites, Marks& isolated) const {
    constexpr std::size_t longest = 4;  // A longer run may be a feature.
    constexpr double no_gap = 2.5;      // In spacings,
    constexpr double aside = 2;         // as is this. Noise seldom takes a point so far from its neighbours.
    Indices row = sorted;
    std::erase_if(row, [&](std::size_t site) { return isolated[site] != 0; });
    std::vector<double> steps;
    for (std::size_t k = 1; k < row.size(); ++k) steps.push_back((sites[row[k]] - sites[row[k - 1]]).norm());
    bool found = false;
    for (std::size_t from = 0; from < steps.size(); ++from) {
      const double spacing = order::spacing_beside(steps, from);
      for (std::size_t to = from + 2; to <= from + longest + 1 && to < row.size(); ++to) {
        const Vec<Dim>& a = sites[row[from]];
        const Vec<Dim>& b = sites[row[to]];
        const auto drew_spine = [&](std::size_t site) {
          const double height = offset_from_segment(sites[site], a, b).norm();
          return height > aside * spacing && height > 2 * offsets[site];
        };
        for (std::size_t k = from + 1; k < to && (a - b).norm() <= no_gap * spacing; ++k) {
          if (!drew_spine(row[k])) continue;
          isolated[row[k]] = 1;
          found = true;
        }
      }
    }
    return found;
  }
};

}  // namespace batten::detail::noise
