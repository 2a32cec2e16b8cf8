#pragma once

#include <batten/noise/placing.hpp>
#include <batten/noise/trend.hpp>

// From the caller's points and options to the readings that a trend is drawn through.

namespace batten::detail::noise {

/// An order of the caller's points, with first parameters.
struct Sequence {
  Indices sources{};
  std::vector<double> t{};
  Marks strays{};
  bool band = false;    // Whether a cloud had to be thinned.
  bool simple = false;  // Whether its line lies in the plane and does not cross itself.
  Remark fault{};       // Why it is not one curve.
};

template <int Dim>
Sequence given_sequence(const std::vector<Vec<Dim>>& points, const Options& options, std::size_t most_strays) {
  const std::size_t count = points.size();
  const std::vector<double>& times = options.constraints.parameters;
  Sequence sequence{order::first_indices(count), std::vector<double>(count), Marks(count)};
  if (most_strays > 0) sequence.strays = find_excursions(points, times, most_strays);
  for (std::size_t i = 0; i < count; ++i) {
    sequence.t[i] = times.empty() ? static_cast<double>(i) / static_cast<double>(count - (options.closed ? 0 : 1))
                                  : (times[i] - times.front()) / (times.back() - times.front());
  }
  return sequence;
}

/// Sorts a cloud along its spine. There is no sequence if too few points are distinct.
template <int Dim>
Sequence found_sequence(const std::vector<Vec<Dim>>& cloud, const Options& options, std::size_t most_strays,
                        Monitor& monitor) {
  const order::Sites<Dim> sites(cloud);
  if (sites.points.size() < fewest_to_smooth) return {};
  const bool robust = most_strays > 0;
  const order::Demand demand{unlimited, Norm::rms, options.closed, options.threads,
                             static_cast<double>(most_strays) / static_cast<double>(cloud.size())};
  Marks isolated = robust ? find_isolated(sites.points) : Marks(sites.points.size());
  Placing<Dim> placing(sites.points, isolated, demand, monitor);
  if (robust && placing.mark_detours(sites.points, isolated)) placing = {sites.points, isolated, demand, monitor};
  const order::Spine<Dim>& spine = placing.spine;
  Bounds<1> range{0, spine.line.length()};
  for (const std::size_t site : where(isolated, false)) range.add(Vec<1>(placing.places[site]));
  Sequence sequence{.band = spine.tour.empty(),
                    .simple = order::is_simple(spine.line),
                    .fault = order::fault_in_spine(spine, spine.rms, sites.frame, monitor)};
  for (const std::size_t site : placing.sorted) {
    for (const std::size_t source : sites.sources_of(site)) {
      sequence.sources.push_back(source);
      sequence.t.push_back(std::clamp((placing.places[site] - range.min[0]) / range.size()[0], 0.0, 1.0));
      sequence.strays.push_back(isolated[site]);
    }
  }
  return sequence;
}

/// `pinned` has a mark for each of the caller's points.
template <int Dim>
Readings<Dim> readings_of(const std::vector<Vec<Dim>>& unit_points, const Options& options, const Sequence& sequence,
                          const Marks& pinned, bool unordered) {
  const Constraints& c = options.constraints;
  Readings<Dim> readings{.points = pick(unit_points, sequence.sources),
                         .weights = std::vector<double>(unit_points.size(), 1.0),
                         .t = sequence.t,
                         .pace = unordered              ? Pace::feet
                                 : c.parameters.empty() ? Pace::indexed
                                                        : Pace::timed,
                         .closed = options.closed,
                         .strays = sequence.strays,
                         .pins = pick(pinned, sequence.sources)};
  for (const std::size_t i : where(readings.pins, true)) readings.strays[i] = 0;
  if (c.weights.empty()) return readings;
  readings.weights = pick(c.weights, sequence.sources);
  const double largest = *std::max_element(c.weights.begin(), c.weights.end());
  double mean = 0;
  for (double& weight : readings.weights) mean += (weight /= largest) / static_cast<double>(c.weights.size());
  for (double& weight : readings.weights) weight /= mean;
  return readings;
}

}  // namespace batten::detail::noise
