#pragma once

#include <batten/core/graph.hpp>
#include <batten/graph/monotone.hpp>
#include <batten/noise/fit_readings.hpp>

// A graph is a timed curve with one coordinate. The engine fits it as the plane curve (x, y) at the parameters x: a
// spline follows x exactly, so all the error is along y.

namespace batten::detail::graph {

using PlaneFit = FunctionRef<Outcome<2>(const std::vector<Vec<2>>&, const Options&)>;

inline void validate_graph(const Graph& data, const Options& options, std::size_t degree) {
  validate(options);
  require(data.x.size() == data.y.size(), "there are ", data.x.size(), " values of x and ", data.y.size(), " of y");
  require(!data.x.empty(), "there are no points");
  for (std::size_t i = 0; i < data.x.size(); ++i) {
    require(is_finite(data.x[i] - data.x[0]) && is_finite(data.y[i]), "point ", PointIndex{i}, " is (", data.x[i], ", ",
            data.y[i], "): coordinates must be finite");
  }
  require(std::count(data.x.begin(), data.x.end(), data.x[0]) < std::ssize(data.x), "all x are ", data.x[0],
          ": a graph needs at least 2 that differ");
  const Constraints& c = options.constraints;
  const auto forbid = [](bool set, std::string_view field) {
    require(!set, Setting{field}, " is set, but a graph cannot have it");
  };
  forbid(options.closed, "closed");
  forbid(!c.parameters.empty(), "parameters");
  for (const auto& [kind, field] : requested(c)) forbid(is_at_end(kind), field.name);
  forbid(c.corner_angle != 0, "corner_angle");
  forbid(c.fair, "fair");
  forbid(options.fewest == Fewest::segments, "Fewest::segments");
  require(data.monotone == Monotone::no || (c.through.empty() && c.corners.empty()), "a monotone graph cannot have ",
          Setting{"through"}, " or ", Setting{"corners"});
  validate_constraints(options, {data.x.size(), 1, degree}, false);
}

/// x is stretched to the range of y, so that the engine's corridors are those of the graph as one would draw it.
inline Outcome<1> fit_in_plane(const Series& series, PlaneFit fit_plane) {
  const std::vector<double>& x = series.x();
  const double range = frame_of(series.y).scale;
  const double width = range > 0 ? range : std::max(series.y[0].max_norm(), 1.0);
  std::vector<Vec<2>> points(series.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {(x[i] - x[0]) / (x.back() - x[0]) * width, series.y[i][0]};
  Options options = series.options;
  options.constraints.free_ends = true;
  // The chord under a peak is level and short, and the plain bulge would cut the peak off.
  constexpr double wider = 8;
  options.bulge *= wider;
  Outcome<2> plane = fit_plane(points, options);
  Outcome<1> result{{plane.curve.degree, false, std::move(plane.curve.knots)}, x, std::move(plane.report)};
  for (const Vec<2>& control : plane.curve.control) result.curve.control.emplace_back(control.y());
  return result;
}

/// The series with its values and tolerances in a frame. No tolerance is below `finest`.
inline Series in_frame(Series series, const UnitFrame<1>& frame, double finest) {
  for (Vec<1>& value : series.y) value = frame.to_unit(value);
  order::scale_tolerances(series.options, 1 / std::abs(frame.scale));
  series.options.tolerance = std::max(series.options.tolerance, finest);
  for (double& tolerance : series.options.constraints.tolerances) tolerance = std::max(tolerance, finest);
  return series;
}

/// `denoised` values are only an estimate, which may as well be a monotone one.
inline Outcome<1> fit_monotone(Series series, Monotone way, bool denoised, Monitor& monitor, PlaneFit fit_plane) {
  constexpr double rounding = 1e-14;  // Of the values' size.
  constexpr double room = 1.1;        // Over the least error that is possible. Less takes many more knots.
  constexpr double leeway = 2;        // An estimate's tolerance is below its own error, and not worth more knots.
  const bool bounded = bounds_error(series.options);
  UnitFrame<1> frame = frame_of(series.y);
  frame.scale = (frame.scale > 0 ? frame.scale : 1) * (way == Monotone::decreasing ? -1 : 1);
  Series unit = in_frame(series, frame, bounded ? rounding * (1 + (frame.centre / frame.scale).max_norm()) : 1);
  if (denoised) {
    unit.y = pooled(unit);
    order::scale_tolerances(unit.options, leeway);
  }
  for (std::size_t i = 0; denoised && i < unit.size(); ++i) series.y[i] = frame.from_unit(unit.y[i]);
  const noise::Excess least = least_excess(unit);
  const bool hopeless = bounded && least.value() > 1;
  const Options asked = unit.options;
  if (hopeless) {
    order::scale_tolerances(unit.options, room * least.value());
    series.options = unit.options;
    order::scale_tolerances(series.options, std::abs(frame.scale));
  }
  Outcome<1> result = fit_in_plane(series, fit_plane);
  const std::vector<Vec<1>>& control = result.curve.control;
  const auto goes_back = [&](const Vec<1>& a, const Vec<1>& b) { return frame.scale > 0 ? b[0] < a[0] : b[0] > a[0]; };
  if (std::adjacent_find(control.begin(), control.end(), goes_back) != control.end()) {
    result.curve = frame.from_unit(made_increasing(unit, frame.to_unit(result.curve), bounded, monitor));
    result.report = {};
  }
  unit.options = asked;
  const double reached = unit.excess(unit.errors(frame.to_unit(result.curve))).value();
  if (!bounded || reached <= 1 + 1e-9) return result;
  const std::string_view verb = way == Monotone::decreasing ? "rise" : "fall";
  fall_short(result.report, Status::not_reached,
             hopeless ? remark(Code::not_monotone, "the values ", verb,
                               " by more than the tolerance allows, most of all near point ", PointIndex{least.worst()})
                      : remark(Code::tolerance_missed, "the error is ", rounded(reached), " times the tolerance"));
  return result;
}

/// The caller concludes the monitor. It is a template so that `batten::compiled` can hold it.
template <int Dim>
requires(Dim == 1) Outcome<Dim> fit_function(const Graph& data, const Options& options,
                                             const noise::Provenance& provenance, Monitor& monitor,
                                             PlaneFit fit_plane) {
  validate_graph(data, options, provenance.degree);
  const std::vector<double> x(data.x.begin(), data.x.end());
  const order::Indices sources = order::order_by(x);
  Series sorted{order::pick(std::vector<Vec<Dim>>(data.y.begin(), data.y.end()), sources), options};
  order::restate(sorted.options.constraints, sources, sources.size(), 0);
  sorted.options.constraints.parameters = order::pick(x, sources);
  sorted.options.constraints.free_ends = true;

  const bool denoised = provenance.noisy && !noise::has_tolerance(options);
  const auto fit_series = [&](const std::vector<Vec<Dim>>& y, const Options& own, order::Indices& /*chosen*/) {
    if (data.monotone != Monotone::no) return fit_monotone({y, own}, data.monotone, denoised, monitor, fit_plane);
    return fit_in_plane({y, own}, fit_plane);
  };
  Outcome<Dim> result = noise::fit_readings<Dim>(sorted.y, sorted.options, provenance, monitor, fit_series).result;
  Report& report = result.report;
  order::renumber(report, sources);
  report.worst_point = sources[report.worst_point];
  report.outliers = order::pick(sources, report.outliers);
  std::sort(report.outliers.begin(), report.outliers.end());
  constexpr double beyond_noise = 2;
  if (denoised && data.monotone != Monotone::no && report.rms_error > beyond_noise * report.noise && report.noise > 0) {
    add_note(report, remark(Code::not_monotone, "the rms error is ", rounded(report.rms_error / report.noise, 2),
                            " times the noise: the values may not be ",
                            data.monotone == Monotone::increasing ? "increasing" : "decreasing"));
  }
  return result;
}

BATTEN_COMPILED_ONCE(fit_function<1>);

}  // namespace batten::detail::graph
