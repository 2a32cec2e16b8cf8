#pragma once

#include <batten/spline/bspline.hpp>
#include <vector>

namespace batten {

/// The shift and scale between the caller's coordinates and the unit frame, in which the points'
/// bounding box is centred on the origin and its longest side is 1.
template <int Dim>
struct Frame {
  Point<double, Dim> centre = Point<double, Dim>::Zero();  ///< The unit frame's origin.
  double scale = 1;                                        ///< The unit length, in the caller's units.

  /// A point in the unit frame.
  [[nodiscard]] Point<double, Dim> to_unit(const Point<double, Dim>& point) const { return (point - centre) / scale; }

  /// A point in the caller's coordinates.
  [[nodiscard]] Point<double, Dim> from_unit(const Point<double, Dim>& point) const { return point * scale + centre; }

  /// A curve in the unit frame.
  template <int Degree>
  [[nodiscard]] BSpline<double, Dim, Degree> to_unit(const BSpline<double, Dim, Degree>& curve) const {
    std::vector<Point<double, Dim>> control = curve.control_points();
    for (Point<double, Dim>& point : control) point = to_unit(point);
    return {curve.knots(), std::move(control), curve.closed()};
  }

  /// A curve in the caller's coordinates.
  template <int Degree>
  [[nodiscard]] BSpline<double, Dim, Degree> from_unit(const BSpline<double, Dim, Degree>& curve) const {
    std::vector<Point<double, Dim>> control = curve.control_points();
    for (Point<double, Dim>& point : control) point = from_unit(point);
    return {curve.knots(), std::move(control), curve.closed()};
  }
};

namespace detail {

/// Control points may lie well outside the data, and must not overflow there.
inline constexpr double largest_extent = 1e300;

/// The unit frame of some points. Its scale is 0 if they are all the same, or if there are none.
template <int Dim>
Frame<Dim> frame_of(const std::vector<Vec<Dim>>& points) {
  if (points.empty()) return {.scale = 0};
  Box<double, Dim> box{points[0], points[0]};
  for (const Vec<Dim>& point : points) box = {box.min.cwiseMin(point), box.max.cwiseMax(point)};
  const double extent = (box.max - box.min).maxCoeff();
  require(extent <= largest_extent, "the points extend over ", extent, ": the limit is ", largest_extent);
  return {box.min + (box.max - box.min) / 2, extent};
}

}  // namespace detail
}  // namespace batten
