#pragma once

#include <batten/numeric/normal_equations.hpp>
#include <batten/spline/spline.hpp>
#include <vector>

namespace batten::detail {

/// Points, each with a positive weight and the parameter at which a curve should be near it.
template <int Dim>
struct Observations {
  std::vector<Vec<Dim>> points{};
  std::vector<double> parameters{};  // In order. On a closed curve they may pass the end, by under a period.
  std::vector<double> weights{};

  void add(const Vec<Dim>& point, double parameter, double weight) {
    points.push_back(point);
    parameters.push_back(parameter);
    weights.push_back(weight);
  }
};

/// Adds the observations to the equations of a change to the curve's control points, and calls `visit(residual,
/// weight)` for each.
template <int Dim, std::invocable<const Vec<Dim>&, double> Visit>
void add_observations(NormalEquations<Vec<Dim>>& equations, const Observations<Dim>& data, const Spline<Dim>& curve,
                      const Visit& visit) {
  const std::size_t p = curve.degree;
  double n[max_degree + 1];
  for (std::size_t i = 0, span = 0; i < data.points.size(); ++i) {
    const double t = into_domain(data.parameters[i], curve.start(), curve.end(), curve.closed);
    if (!(curve.knots[span + p] <= t && t < curve.knots[span + p + 1])) span = find_span(curve.knots, p, t);
    basis(&curve.knots[span + 1], p, t, 0, n);
    Vec<Dim> residual = data.points[i];
    for (std::size_t j = 0; j <= p; ++j) residual -= n[j] * curve.control[span + j];
    equations.add(span, {n, p + 1}, data.weights[i], residual);
    visit(residual, data.weights[i]);
  }
}

/// Corrects the control points, but for an open curve's ends. Working on corrections leaves a control point that
/// no observation determines where it was, and lets a second pass win back what rounding lost.
template <int Dim>
void correct_control(const Observations<Dim>& data, Spline<Dim>& curve) {
  const std::size_t held = curve.closed ? 0 : 1;
  NormalEquations<Vec<Dim>> equations({curve.size() - 2 * held, curve.closed, held}, curve.degree);
  add_observations(equations, data, curve, [](const Vec<Dim>& /*residual*/, double /*weight*/) {});
  const std::vector<Vec<Dim>>& change = equations.solve();
  for (std::size_t i = 0; i < change.size(); ++i) curve.control[held + i] += change[i];
  curve.repeat_control();
}

/// The curve on these breaks with the least weighted sum of squared distances to the points, at their
/// parameters. An open curve runs from the first point to the last. A closed one needs more spans than its degree.
template <int Dim>
Spline<Dim> least_squares(const Observations<Dim>& data, const std::vector<double>& breaks, std::size_t degree,
                          bool closed) {
  Spline<Dim> curve = spline_over<Dim>(breaks, degree, closed, {});
  // Each control point starts at the first point from its Greville abscissa on.
  const std::vector<double>& t = data.parameters;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const double at = into_domain(greville(curve.knots, degree, i), t[0], t[0] + curve.period(), closed);
    curve.control[i] = data.points.begin()[std::lower_bound(t.begin(), t.end() - 1, at) - t.begin()];
  }
  if (!closed) curve.control.back() = data.points.back();
  curve.repeat_control();
  correct_control(data, curve);
  // Near interpolation the equations are at their worst, and the last digits matter most.
  if (data.points.size() <= curve.size() + curve.size() / 8) correct_control(data, curve);
  return curve;
}

}  // namespace batten::detail
