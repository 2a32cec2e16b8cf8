#pragma once

#include <batten/spline/bspline.hpp>

namespace batten {

/// One open curve that runs along `first` and then along `second`, whose parameters are shifted to go on from
/// `first.end()`. The joint is a knot of multiplicity `Degree`, at the end of `first`. Throws `InvalidInput` if either
/// is closed, or if `second` starts farther from that end than `gap` and rounding allow.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] BSpline<Scalar, Dim, Degree> joined(const BSpline<Scalar, Dim, Degree>& first,
                                                  const BSpline<Scalar, Dim, Degree>& second, double gap = 0) {
  detail::require(!first.closed() && !second.closed(), "a closed curve has no end to join: see opened");
  detail::require(gap >= 0, "the gap is ", gap, ": it must not be negative");
  double size = 0;
  for (const auto* const curve : {&first, &second}) {
    for (const auto& point : curve->control_points()) size = std::max(size, detail::to_vec(point).max_norm());
  }
  const double rounding = 16 * static_cast<double>(std::numeric_limits<Scalar>::epsilon()) * size;
  const double apart = detail::magnitude(detail::to_vec(second.control_points().front()) -
                                         detail::to_vec(first.control_points().back()));
  detail::require(apart <= gap + rounding, "the second curve starts ", apart,
                  " from the end of the first: it may be at most ", gap);
  const auto shifted = [&](Scalar knot) { return first.end() + (knot - second.start()); };
  const std::vector<Scalar> later = detail::map_knots<Scalar>(second.knots(), Degree, false, shifted);
  std::vector<Scalar> knots(first.knots().begin(), first.knots().end() - 1);
  knots.insert(knots.end(), later.begin() + Degree + 1, later.end());
  std::vector<Point<Scalar, Dim>> control = first.control_points();
  control.insert(control.end(), second.control_points().begin() + 1, second.control_points().end());
  return {std::move(knots), std::move(control)};
}

}  // namespace batten
