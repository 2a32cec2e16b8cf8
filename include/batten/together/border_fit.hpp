#pragma once

#include <batten/ordering/restore.hpp>
#include <batten/pipeline/pipeline.hpp>
#include <batten/spline/parameters.hpp>
#include <batten/spline/polyline_spline.hpp>
#include <batten/together/borders.hpp>
#include <batten/together/plane_curve.hpp>

// Fits one border, by way of the pipeline.

namespace batten::detail::together {

/// Under a mean, added nodes and a second count of a junction must not make the errors look smaller than they are.
template <int Dim>
double discount_of(const Border<Dim>& border, Norm norm) {
  if (norm == Norm::max) return 1;
  const auto is_given = [](const Node<Dim>& node) { return !node.added; };
  const auto given = std::count_if(border.nodes.begin(), border.nodes.end(), is_given) - (border.whole ? 0 : 1);
  const double share = static_cast<double>(given) / static_cast<double>(border.nodes.size());
  return norm == Norm::rms ? std::sqrt(share) : share;
}

template <int Dim>
Options options_for(const Border<Dim>& border, Options options) {
  const double discount = discount_of(border, options.norm);
  std::vector<double>& tolerances = options.constraints.tolerances;
  for (const Node<Dim>& node : border.nodes) tolerances.push_back(discount * node.tolerance);
  options.closed = border.closed;
  options.tolerance = *std::max_element(tolerances.begin(), tolerances.end());
  if (*std::min_element(tolerances.begin(), tolerances.end()) == options.tolerance) tolerances = std::vector<double>();
  return options;
}

/// The curve has a foot for each node that was not added, and one for a loop's return to the first.
template <int Dim>
Solution<Dim> fit_border(const Border<Dim>& border, const Options& options, const Recipe<Dim>& recipe, Monitor& monitor,
                         Report& report) {
  std::vector<Vec<Dim>> points;
  points.reserve(border.nodes.size());
  for (const Node<Dim>& node : border.nodes) points.push_back(node.point);
  Outcome<Dim> outcome = run_pipeline(std::move(points), options_for(border, options), recipe, monitor);
  report = std::move(outcome.report);
  order::Indices sources;
  for (const Node<Dim>& node : border.nodes) sources.push_back(node.source);
  order::renumber(report, sources);
  Solution<Dim> solution{std::move(outcome.curve), {}};
  std::vector<double>& feet = solution.parameters;
  for (std::size_t i = 0; i < border.nodes.size(); ++i) {
    if (!border[i].added) feet.push_back(outcome.parameters[i]);
  }
  if (border.closed) feet.push_back(std::max(feet.back(), feet.front() + 1));
  return solution;
}

/// A solution in the caller's units, with a parameter for each of the caller's points, as a strategy would return it.
template <int Dim>
Solution<Dim> in_frame_of(const Task<Dim>& task, const Solution<Dim>& given) {
  Solution<Dim> solution{task.frame.to_unit(given.curve), {}};
  for (std::size_t i = 0; i < task.points.size(); ++i) solution.parameters.push_back(given.parameters[task.sources[i]]);
  return solution;
}

/// Makes the polyline itself, which is clear of the others if any curve is.
template <int Dim>
Recipe<Dim> polyline_recipe(Recipe<Dim> recipe) {
  recipe.solve = [](const void* /*settings*/, const Task<Dim>& task) {
    return trace_polyline(task, chord_parameters(task));
  };
  return recipe;
}

/// A border's curve in the plane. `line` has its points there.
template <int Dim>
PlaneCurve plane_curve_of(const Solution<Dim>& solution, const Border<Dim>& border, const Plane<Dim>& plane,
                          const PlaneLine& line) {
  const Piecewise<Dim> pieces(plane.frame().to_unit(solution.curve));
  PlaneCurve curve{.degree = pieces.degree(), .closed = border.closed, .feet = solution.parameters};
  const auto add = [&](const Hull<Dim>& hull) {
    for (std::size_t k = 0; k < hull.degree(); ++k) curve.points.push_back(plane.from_unit(hull.points[k], border));
    curve.breaks.push_back(hull.start);
  };
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    Hull<Dim> hull = pieces[i].hull();
    if (pieces.size() == 1) add(hull.cut());  // So no piece has a junction at both ends.
    add(hull);
  }
  curve.breaks.push_back(pieces.end());
  if (!border.closed) curve.points.front() = line.front();
  curve.points.push_back(border.closed ? Vec<2>(curve.points.front()) : line.back());
  for (const Vec<2>& point : curve.points) curve.box.add(point);
  for (const Vec<2>& point : line) curve.box.add(point);
  const std::size_t middle = curve.middle_chord();
  curve.middle = plane.from_unit(pieces.jet((curve.feet[middle] + curve.feet[middle + 1]) / 2).point, border);
  return curve;
}

}  // namespace batten::detail::together
