#pragma once

#include <array>
#include <batten/core/point.hpp>
#include <batten/spline/bezier_segment.hpp>
#include <utility>

namespace batten {

/// One polynomial piece of a curve, in Bézier form.
template <Real Scalar, int Dim, int Degree = 3>
struct Bezier {
  /// The piece runs from the first to the last of these, inside their convex hull.
  std::array<Point<Scalar, Dim>, Degree + 1> control_points;
  Scalar start = 0;  ///< The curve's parameter at the first control point.
  Scalar end = 1;    ///< The curve's parameter at the last control point.

  /// The two parts on either side of `u`, which runs from 0 to 1 across the piece (de Casteljau).
  [[nodiscard]] std::pair<Bezier, Bezier> split(Scalar u = Scalar(0.5)) const {
    Bezier left = *this;
    Bezier right = *this;
    left.end = right.start = start + u * (end - start);
    detail::de_casteljau(left.control_points.data(), right.control_points.data(), Degree, u);
    return {left, right};
  }

  /// The point at `u`, which runs from 0 to 1 across the piece.
  [[nodiscard]] Point<Scalar, Dim> operator()(Scalar u) const { return split(u).second.control_points[0]; }
};

}  // namespace batten
