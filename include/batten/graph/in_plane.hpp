#pragma once

#include <batten/graph/series.hpp>

// A graph is a timed curve with one coordinate. The engine fits it as the plane curve (x, y) at the parameters x: a
// spline follows x exactly, so all the error is along y.

namespace batten::detail::graph {

using PlaneFit = FunctionRef<Outcome<2>(const std::vector<Vec<2>>&, const Options&, const SpanRule<2>*)>;

/// A loop whose last point equals its first is taken to have returned to it. This makes that so.
inline void close_loop(Series& series) {
  if (series.x().size() == series.size() || series.y.front() != series.y.back()) return;
  series.y.push_back(series.y.front());
  for (std::vector<double>* const values :
       {&series.options.constraints.weights, &series.options.constraints.tolerances}) {
    if (!values->empty()) values->push_back(values->front());
  }
}

/// x is stretched to the range of y, so that the engine's corridors are those of the graph as one would draw it. A
/// periodic x cannot be a closed curve's coordinate, and is left out.
inline Outcome<1> fit_in_plane(Series series, PlaneFit fit_plane, const SpanRule<2>* rule = nullptr) {
  const std::vector<double> x(series.x().begin(), series.x().begin() + std::ssize(series));
  const bool closed = series.options.closed;
  close_loop(series);
  const double range = frame_of(series.y).scale;
  const double width = range > 0 ? range : std::max(series.y[0].max_norm(), 1.0);
  std::vector<Vec<2>> points(series.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {closed ? 0 : (x[i] - x[0]) / (x.back() - x[0]) * width, series.y[i][0]};
  // The chord under a peak is level and short, and the plain bulge would cut the peak off.
  constexpr double wider = 8;
  series.options.bulge *= wider;
  Outcome<2> plane = fit_plane(points, series.options, rule);
  Outcome<1> result{{plane.curve.degree, closed, std::move(plane.curve.knots)}, x, std::move(plane.report)};
  for (const Vec<2>& control : plane.curve.control) result.curve.control.emplace_back(control.y());
  return result;
}

}  // namespace batten::detail::graph
