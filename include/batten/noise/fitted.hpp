#pragma once

#include <batten/noise/measurements.hpp>
#include <batten/ordering/restore.hpp>
#include <batten/pipeline/advice.hpp>

// Whatever a strategy was given, its curve is measured against the caller's points.

namespace batten::detail::noise {

/// A fit, counted as the caller counts.
template <int Dim>
struct Fitted {
  Outcome<Dim> result{};
  Indices chosen{};                 // The points that the strategy singled out, if it was asked to.
  std::vector<double> distances{};  // In the unit frame.
};

/// The strategy's feet stay where it saw the points themselves. The others go downhill from a neighbour's.
template <int Dim>
void find_feet(Fitted<Dim>& fitted, const Measurements<Dim>& data, const Indices& sources, bool on_trend) {
  std::vector<double> t(data.count(), fitted.result.parameters.front());
  Marks seen(data.count());
  for (std::size_t k = 0; k < sources.size(); ++k) {
    t[sources[k]] = fitted.result.parameters[k];
    seen[sources[k]] = 1;
  }
  const Spline<Dim> curve = data.frame.to_unit(fitted.result.curve);
  const NewtonLocator<Dim> locator(curve);
  fitted.distances.resize(data.count());
  for (const std::size_t i : where(seen, false))
    t[i] = data.timed() ? data.constraints().parameters[i] : t[i > 0 ? i - 1 : 0];
  parallel_runs(data.count(), points_per_task, data.options.threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin, cursor = 0; i < end; ++i) {
      if constexpr (Dim > 1) {
        if (!data.timed() && (on_trend || seen[i] == 0)) {
          t[i] = (data.provenance.unordered ? locator.foot(data.unit[i]) : locator.foot(data.unit[i], t[i])).parameter;
        }
      }
      fitted.distances[i] = (locator.curve().jet(t[i], cursor).point - data.unit[i]).norm();
    }
  });
  fitted.result.parameters = std::move(t);
}

/// The standard deviation of a coordinate about the curve, in the caller's units.
template <int Dim>
double noise_about(const Fitted<Dim>& fitted, const Measurements<Dim>& data, const Marks& left_out) {
  const Indices kept = where(left_out, false);
  double squares = 0;
  for (const double distance : pick(fitted.distances, kept)) squares += distance * distance;
  const double directions = noise_directions(data.unit, !data.timed());
  const double left = static_cast<double>(kept.size()) - static_cast<double>(fitted.result.curve.size());
  return data.frame.scale * std::sqrt(squares / (directions * std::max(left, 1.0)));
}

/// Takes back the points that the curve keeps anyway, nearest first, and reports on all that are not left out.
template <int Dim>
Fitted<Dim> concluded(Fitted<Dim> fitted, const Measurements<Dim>& data, Marks left_out) {
  const std::vector<double>& distances = fitted.distances;
  const Indices out = where(left_out, true);
  Excess excess = data.excess(distances, left_out);
  for (const std::size_t i : pick(out, order::order_by(pick(distances, out)))) {
    Excess with = data.options.norm == Norm::max ? Excess(data.options) : excess;
    with.add(i, distances[i] * data.frame.scale);
    if (!data.bounded() || with.value() > 1) continue;
    excess = with;
    left_out[i] = 0;
  }
  Report& report = fitted.result.report;
  const Indices kept = where(left_out, false);
  report_errors(report, pick(distances, kept), data.frame.scale);
  report.worst_point = kept[report.worst_point];
  report.outliers = where(left_out, true);
  // What the strategy was given may look otherwise than the caller's points.
  std::erase_if(report.remarks, is_advice_on_order);
  set_notes(report, std::move(report.remarks));
  if (!data.provenance.unordered) advise_on_order(report, pick(data.unit, kept), data.options);
  return fitted;
}

/// Says so if points that were to be kept leap far from the curve and back.
template <int Dim>
void advise_on_strays(Fitted<Dim>& fitted, const Measurements<Dim>& data) {
  constexpr std::size_t longest = 3;
  constexpr double wild = 8;  // Times the median distance. Normal noise passes that once in ten million readings.
  if (data.provenance.unordered || data.allowed() > 0) return;
  const double limit = wild * order::median(fitted.distances);
  const Marks leaps = find_excursions(data.unit, data.constraints().parameters, longest);
  Report& report = fitted.result.report;
  if (leaps[report.worst_point] == 0 || fitted.distances[report.worst_point] <= limit) return;
  add_note(report, remark(Code::strays, "point ", PointIndex{report.worst_point},
                          " looks like a stray, and such points bend the curve: ", "leave them out with ",
                          Setting{"Noisy::outliers"}));
}

}  // namespace batten::detail::noise
