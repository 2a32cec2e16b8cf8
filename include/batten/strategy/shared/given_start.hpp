#pragma once

#include <batten/pipeline/validate.hpp>
#include <batten/spline/blossom.hpp>
#include <utility>

namespace batten::detail {

/// The curve that the caller gave a method to start from, checked, in the unit frame.
template <int Dim>
Spline<Dim> unit_start(const Task<Dim>& problem, const CurveData& start) {
  constexpr double farthest = 100;  // In the points' extent. From farther off, all samples have the same foot.
  constexpr Setting field{"start"};
  const bool closed = problem.options.closed;
  require(start.control_points.size() > 0, field, " has no control points");
  require(all_finite(start.control_points.data(), start.control_points.size()), "a control point of ", field,
          " is not finite");
  require(std::cmp_equal(start.degree, problem.degree) && start.dimension() == Dim, field, " has degree ", start.degree,
          " and dimension ", start.dimension(), ": the fit has ", problem.degree, " and ", Dim);
  require(start.closed == closed, field, " is ", closed ? "open" : "closed", ", and the fit is not");
  Spline<Dim> curve = problem.frame.to_unit(checked_spline<Dim>(start));
  require_count(remark(Code::none, "the number of control points of ", field), curve.size(),
                fewest_control_points(curve.degree, closed));
  for (const Vec<Dim>& point : curve.control) {
    require(point.norm() <= farthest, "a control point of ", field, " is ", rounded(point.norm()),
            " times the points' extent away from them: the limit is ", farthest);
  }
  return curve;
}

}  // namespace batten::detail
