#pragma once

#include <batten/spline/arc.hpp>
#include <batten/spline/bspline.hpp>

namespace batten {
namespace detail {

template <int Dim>
void include(Box<double, Dim>& box, const Vec<Dim>& point) {
  box.min = box.min.cwiseMin(point);
  box.max = box.max.cwiseMax(point);
}

/// Grows the box over an arc whose ends it holds. Only a part whose hull sticks out can matter, and
/// each halving brings the hull four times nearer to the curve.
template <int Dim>
void include(Box<double, Dim>& box, Arc<Dim> arc, int depth = 30) {
  Box<double, Dim> hull = box;
  for (const Vec<Dim>& point : arc.points) include(hull, point);
  const double excess = std::max((box.min - hull.min).maxCoeff(), (hull.max - box.max).maxCoeff());
  if (depth == 0 || excess <= arc_rounding * largest_coordinate(arc)) return;
  Arc<Dim> first = arc.cut(0.5);
  include(box, arc.points.front());
  include(box, std::move(first), depth - 1);
  include(box, std::move(arc), depth - 1);
}

template <int Dim>
Box<double, Dim> bounds_of(const std::vector<Arc<Dim>>& arcs) {
  Box<double, Dim> box{arcs.front().points.front(), arcs.front().points.front()};
  for (const Arc<Dim>& arc : arcs) include(box, arc.points.back());
  for (const Arc<Dim>& arc : arcs) include(box, arc);
  return box;
}

}  // namespace detail

/// The smallest axis-aligned box that holds the curve, to rounding.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] Box<Scalar, Dim> bounding_box(const BSpline<Scalar, Dim, Degree>& curve) {
  const Box<double, Dim> box = detail::bounds_of(detail::arcs_of<Dim>(curve));
  return {box.min.template cast<Scalar>(), box.max.template cast<Scalar>()};
}

}  // namespace batten
