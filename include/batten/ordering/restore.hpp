#pragma once

#include <batten/foot/newton.hpp>
#include <batten/numeric/parallel.hpp>
#include <batten/ordering/arrange.hpp>

// From the fit of the ordered points back to the caller's cloud.

namespace batten::detail::order {

/// Ordered points as increasing indices into the cloud. The ends that were added to a band are not in it.
template <int Dim>
Indices in_cloud(const Indices& ordered, const Arrangement<Dim>& arranged) {
  Indices indices;
  for (const std::size_t k : ordered) {
    const bool added = arranged.added_ends && (k == 0 || k + 1 == arranged.sources.size());
    if (!added) indices.push_back(arranged.sources[k]);
  }
  std::sort(indices.begin(), indices.end());
  return indices;
}

/// Renumbers the points that a report's message and notes name.
inline void renumber(Report& report, const Indices& sources) {
  change_remarks(report,
                 [&](const Remark& said) { return renumbered(said, [&](std::size_t i) { return sources[i]; }); });
  report.noted_points = pick(sources, report.noted_points);
}

/// Gives each of the caller's points its nearest place on the whole curve, and reports those distances.
/// They are never larger than the ones that the fit was checked by.
template <int Dim>
void restore(Outcome<Dim>& result, const Arrangement<Dim>& arranged) {
  const UnitFrame<Dim>& frame = arranged.frame;
  const NewtonLocator<Dim> locator(frame.to_unit(result.curve));
  const std::size_t added = arranged.added_ends ? 1 : 0;
  std::vector<double> distances(arranged.points.size() - 2 * added);
  result.parameters.resize(distances.size());
  parallel_runs(distances.size(), points_per_task, arranged.options.threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin + added; k < end + added; ++k) {
      const Projection<Dim> foot = locator.foot(frame.to_unit(arranged.points[k]));
      result.parameters[arranged.sources[k]] = foot.parameter;
      distances[arranged.sources[k]] = foot.distance;
    }
  });
  Report& report = result.report;
  report_errors(report, distances, frame.scale);
  renumber(report, arranged.sources);
  if (arranged.status != Status::ok) fall_short(report, arranged.status, arranged.fault);
}

}  // namespace batten::detail::order
