#pragma once

#include <batten/foot/settle.hpp>
#include <batten/strategy/free_knots/straighten.hpp>
#include <batten/verify/constraints.hpp>

// The engine gives each end tangent a control point of its own. A quadratic can do with one for both, where they meet.

namespace batten::detail::free_knots {

/// The one quadratic with the end tangents, if it keeps the promise or the caller allows no more. Otherwise it has no
/// control points.
template <int Dim>
BATTEN_COLD Solution<Dim> one_quadratic(const Task<Dim>& problem) {
  const Constraints& c = problem.options.constraints;
  if (problem.degree != 2 || c.start_tangent.empty() || c.end_tangent.empty() || problem.is_timed()) return {};
  const Vec<Dim> from = problem.points.front();
  const Vec<Dim> chord = problem.points.back() - from;
  const Vec<Dim> out = direction_of<Dim>(c.start_tangent);
  const Vec<Dim> in = direction_of<Dim>(c.end_tangent);
  const Vec<Dim> across = out - out.dot(in) * in;
  const double reach = across.norm() > problem.rounding ? chord.dot(across) / across.squared_norm() : chord.norm() / 2;
  Solution<Dim> one{spline_over<Dim>({0, 1}, 2, false, {from, from + reach * out, from + chord}), {}};
  const Piecewise<Dim> curve(one.curve);
  // Each foot starts from the one before, and keeps to the rest of the curve.
  std::size_t cursor = 0;
  one.parameters.assign(problem.points.size(), 1);
  one.parameters[0] = 0;
  for (std::size_t i = 1; i + 1 < problem.points.size(); ++i)
    one.parameters[i] = descend(curve, problem.points[i], one.parameters[i - 1], {one.parameters[i - 1], 1}, cursor);
  const Verdict verdict = check_promise(problem, curve, one.parameters);
  const bool is_all = c.control_points == 3 || c.max_control_points == 3;
  const bool suits =
      is_all
          ? fault_in_ends(problem, one.curve).empty()
          : first_fault(problem, one.curve, one.parameters, verdict, std::numeric_limits<double>::epsilon()).empty() &&
                has_shape(problem, one);
  return suits ? one : Solution<Dim>{};
}

}  // namespace batten::detail::free_knots
