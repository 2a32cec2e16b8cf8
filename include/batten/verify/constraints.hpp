#pragma once

#include <batten/spline/frenet.hpp>
#include <batten/verify/distances.hpp>

// Says in words which part of the promise, or which constraint, a curve breaks. Each function returns
// an empty remark if there is none.

namespace batten::detail {

template <Printable... Parts>
BATTEN_INLINE Remark missed(const Parts&... parts) {
  return remark(Code::constraint_missed, parts...);
}

template <int Dim>
BATTEN_COLD Remark leaves_data(const Task<Dim>& problem, std::size_t chord) {
  return remark(Code::leaves_data, "the curve leaves the data after point ", PointIndex{problem.sources[chord]});
}

template <int Dim>
BATTEN_COLD Remark fault_in_distances(const Task<Dim>& problem, const Verdict& verdict) {
  if (!(verdict.excess <= 1)) {
    if (problem.options.norm != Norm::max) {
      return remark(Code::tolerance_missed, "the ", problem.options.norm == Norm::rms ? "rms" : "mean", " error is ",
                    rounded(verdict.excess), " times the tolerance");
    }
    return remark(Code::tolerance_missed, "point ", PointIndex{problem.sources[verdict.worst]}, " is ",
                  rounded(verdict.excess), " times its tolerance from the curve");
  }
  if (verdict.strays.empty()) return {};
  return leaves_data(problem, verdict.strays.front());
}

template <int Dim>
BATTEN_COLD Remark fault_in_exact_points(const Task<Dim>& problem, const Verdict& verdict) {
  for (const std::size_t i : problem.options.constraints.through) {
    if (!(verdict.distances[i] <= 2 * problem.rounding))
      return missed("the curve misses point ", PointIndex{problem.sources[i]});
  }
  return {};
}

template <int Dim>
bool points_along(const Vec<Dim>& leg, const std::vector<double>& tangent, double rounding) {
  if (tangent.empty()) return true;
  const Vec<Dim> direction = direction_of<Dim>(tangent);
  return leg.dot(direction) > 0 && (leg - leg.dot(direction) * direction).norm() <= 2 * rounding;
}

template <int Dim>
BATTEN_COLD Remark fault_in_ends(const Task<Dim>& problem, const Spline<Dim>& curve) {
  if (curve.closed != problem.options.closed) return missed("the curve is ", curve.closed ? "closed" : "open");
  if (curve.closed) return {};
  const Constraints& c = problem.options.constraints;
  const std::vector<Vec<Dim>>& control = curve.control;
  const double miss =
      std::max((control.front() - problem.points.front()).norm(), (control.back() - problem.points.back()).norm());
  if (!c.free_ends && miss > 2 * problem.rounding) return missed("the curve does not end at the first and last point");
  const bool along = points_along<Dim>(control[1] - control[0], c.start_tangent, problem.rounding) &&
                     points_along<Dim>(control.back() - control[control.size() - 2], c.end_tangent, problem.rounding);
  return along ? Remark{} : missed("the curve does not follow the end tangents");
}

BATTEN_COLD inline Remark fault_in_count(const Constraints& c, std::size_t count) {
  const std::size_t asked = c.control_points != 0 ? c.control_points : c.max_control_points;
  if (asked == 0 || count == asked || (count < asked && c.control_points == 0)) return {};
  std::string causes;
  const auto blame = [&](bool given, std::string_view cause) {
    if (given && count > asked) causes += text(causes.empty() ? ": more are needed for the " : " and the ", cause);
  };
  bool has_states = false;
  blame(!c.corners.empty(), "corners");
  blame(!c.start_tangent.empty() || !c.end_tangent.empty(), "tangents");
  for (const NamedConstraint& set : requested(c)) {
    has_states |= set.kind == Constraint::end_derivatives || set.kind == Constraint::end_curvatures;
  }
  blame(has_states, "states at the ends");
  blame(!c.through.empty(), "exact points");
  return remark(Code::count_missed, "the curve has ", count, " control points, not ", asked, causes);
}

/// How far rounding may move a knot or parameter among the increasing `values`. A few units in the last place allow
/// for a shift by a closed curve's period and back, and for the steps that keep close knots apart.
inline double parameter_slack(const std::vector<double>& values, double epsilon) {
  constexpr double last_places = 8;
  return last_places * epsilon * std::max(-values.front(), values.back());
}

/// A derivative at an end, and how far the rounding of the control points and knots may have moved it.
template <int Dim>
struct EndDerivative {
  Vec<Dim> value{};
  double slack = 0;

  BATTEN_COLD EndDerivative(const Spline<Dim>& curve, bool back, std::size_t order, double rounding, double epsilon) {
    const std::size_t span = back ? curve.spans() - 1 : 0;
    const double stretch = 2 * parameter_slack(curve.knots, epsilon) / curve.width(span);
    double weights[max_degree + 1];
    basis(&curve.knots[span + 1], curve.degree, back ? curve.end() : curve.start(), order, weights);
    for (std::size_t j = 0; j <= curve.degree; ++j) {
      const Vec<Dim> offset = curve.control[span + j] - (back ? curve.control.back() : curve.control.front());
      value += weights[j] * offset;
      slack += std::abs(weights[j]) * (2 * rounding + stretch * offset.norm());
    }
  }

  [[nodiscard]] bool is(const std::vector<double>& asked) const {
    return asked.empty() || (value - vec_of<Dim>(asked)).norm() <= slack;
  }
};

template <int Dim>
BATTEN_COLD Remark fault_in_state(const Task<Dim>& problem, const Spline<Dim>& curve, bool back, double epsilon) {
  const EndSettings asked = end_settings(problem.options.constraints, back);
  const EndDerivative<Dim> velocity(curve, back, 1, problem.rounding, epsilon);
  const EndDerivative<Dim> acceleration(curve, back, 2, problem.rounding, epsilon);
  const Setting* lacking = !velocity.is(asked.velocity)           ? &asked.names.velocity
                           : !acceleration.is(asked.acceleration) ? &asked.names.acceleration
                                                                  : nullptr;
  if (asked.curvature) {
    const double speed = velocity.value.norm();
    const double slack = acceleration.slack + 3 * acceleration.value.norm() * velocity.slack / speed;
    const double miss = std::abs(curvature_of(velocity.value, acceleration.value) - *asked.curvature);
    if (!(miss * speed * speed <= slack)) lacking = &asked.names.curvature;
  }
  return lacking != nullptr ? missed("the curve does not have the given ", *lacking) : Remark{};
}

/// Only the knots of the domain are compared: the others follow from them.
template <int Dim>
BATTEN_COLD Remark fault_in_knots(const std::vector<double>& asked, const Spline<Dim>& curve, double epsilon) {
  if (asked.empty()) return {};
  const std::vector<double>& knots = curve.knots;
  if (knots.size() != asked.size())
    return missed("the curve has ", knots.size(), " knots, not the ", asked.size(), " given");
  const double slack = parameter_slack(asked, epsilon);
  for (std::size_t i = curve.degree; i + curve.degree < knots.size(); ++i) {
    if (std::abs(knots[i] - asked[i]) > slack)
      return missed("knot ", i, " is ", knots[i], ", not the given ", asked[i]);
  }
  return {};
}

template <int Dim>
BATTEN_COLD Remark fault_in_parameters(const std::vector<double>& asked, const Spline<Dim>& curve,
                                       const std::vector<double>& t, double epsilon) {
  if (asked.empty()) return {};
  const double slack = parameter_slack(asked, epsilon);
  // With the caller's parameters no points are merged, so both count alike.
  for (std::size_t i = 0; i < t.size(); ++i) {
    if (std::abs(t[i] - asked[i]) > slack)
      return missed("point ", PointIndex{i}, " has the parameter ", t[i], ", not the given ", asked[i]);
  }
  if (std::abs(curve.start() - asked.front()) <= slack && std::abs(curve.end() - asked.back()) <= slack) return {};
  return missed("the curve runs from ", curve.start(), " to ", curve.end(),
                ", not from the first given parameter to the last");
}

/// The control points at a curve's corners: those whose next `degree` knots are equal, so that the curve passes
/// through them. At degree 1 that is every one. An open curve's ends are not corners.
template <int Dim>
std::vector<std::size_t> corner_controls(const Spline<Dim>& curve) {
  const std::size_t ends = curve.closed ? 0 : 1;
  std::vector<std::size_t> corners;
  for (std::size_t i = ends; i + ends < curve.size(); ++i) {
    if (curve.knots[i + 1] == curve.knots[i + curve.degree]) corners.push_back(i);
  }
  return corners;
}

/// The distance from `point` to the nearer of the two `corners` that come before and after the parameter `t`.
template <int Dim>
BATTEN_COLD double distance_to_corner(const Spline<Dim>& curve, const std::vector<std::size_t>& corners,
                                      const Vec<Dim>& point, double t) {
  if (corners.empty()) return unlimited;
  const auto knot = [&](std::size_t i) { return curve.knots[i + 1]; };
  const double first = knot(corners.front());
  if (curve.closed) t = into_domain(t, first, first + (curve.end() - curve.start()), true);
  const auto is_passed = [&](std::size_t i) { return knot(i) <= t; };
  const auto passed =
      static_cast<std::size_t>(std::partition_point(corners.begin(), corners.end(), is_passed) - corners.begin());
  const std::size_t before = passed > 0 ? passed - 1 : 0;
  const std::size_t after = passed < corners.size() ? passed : curve.closed ? 0 : before;
  const auto distance = [&](std::size_t k) { return (curve.control[corners[k]] - point).norm(); };
  return std::min(distance(before), distance(after));
}

/// A marked point needs a corner within its tolerance. Where that does not bound each point's error, the corner may
/// be as far away as the curve is at the point's parameter.
template <int Dim>
BATTEN_COLD Remark fault_in_corners(const Task<Dim>& problem, const Spline<Dim>& curve, const std::vector<double>& t) {
  if (problem.options.constraints.corners.empty()) return {};
  const std::vector<std::size_t> corners = corner_controls(curve);
  const bool bounds_each = problem.bounded && problem.options.norm == Norm::max;
  for (const std::size_t i : problem.options.constraints.corners) {
    if (!curve.closed && (i == 0 || i + 1 == t.size())) continue;
    const Vec<Dim>& point = problem.points[i];
    const double error = bounds_each ? 0.0 : (point_at(curve, t[i]) - point).norm();
    const double allowed = std::max(problem.tolerance(i), error + problem.rounding) + problem.rounding;
    if (distance_to_corner(curve, corners, point, t[i]) > allowed)
      return missed("the curve has no corner at point ", PointIndex{problem.sources[i]});
  }
  return {};
}

/// The first fault, if any. `epsilon` is that of the result's scalar. `t` is as the strategy gave it, and `in_order`: a
/// marked point's foot is often beside its corner, not on it.
template <int Dim>
BATTEN_COLD Remark first_fault(const Task<Dim>& problem, const Spline<Dim>& curve, const std::vector<double>& t,
                               const Verdict& verdict, double epsilon) {
  const Constraints& c = problem.options.constraints;
  Remark fault = fault_in_count(c, curve.size());
  if (fault.empty() && problem.bounded) fault = fault_in_distances(problem, verdict);
  if (fault.empty()) fault = fault_in_ends(problem, curve);
  for (const bool back : {false, true}) {
    if (fault.empty() && !curve.closed) fault = fault_in_state(problem, curve, back, epsilon);
  }
  if (fault.empty()) fault = fault_in_exact_points(problem, verdict);
  if (fault.empty()) fault = fault_in_knots(c.knots, curve, epsilon);
  if (fault.empty()) fault = fault_in_parameters(c.parameters, curve, t, epsilon);
  return fault.empty() ? fault_in_corners(problem, curve, t) : fault;
}

}  // namespace batten::detail
