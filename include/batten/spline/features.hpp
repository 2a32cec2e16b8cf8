#pragma once

#include <batten/spline/bspline.hpp>
#include <numbers>

// Places on a curve that a drawing or a tool path must stop at.

namespace batten {

/// A place where one coordinate of a curve turns back.
template <Real Scalar>
struct Extremum {
  Scalar parameter;  ///< Where the coordinate stays level for a while, the middle of that stretch.
  int axis;          ///< The coordinate: 0 for x, 1 for y, and so on.
  bool is_maximum;   ///< Or else it is a minimum.
};

namespace detail {

/// A stretch on which a coordinate only rises or only falls.
struct Slope {
  double start;
  double end;
  bool rises;
};

/// A derivative has one sign wherever its Bézier coefficients have. Those within `noise` count as 0.
inline void add_slopes(Arc<1> derivative, double noise, std::vector<Slope>& slopes,
                       int depth = std::numeric_limits<double>::digits) {
  const Bounds<1> range = derivative.bounds();
  const bool rises = range.max[0] > noise;
  const bool falls = range.min[0] < -noise;
  if (rises != falls) slopes.push_back({derivative.start, derivative.end, rises});
  if (!rises || !falls || depth == 0) return;
  add_slopes(derivative.cut(), noise, slopes, depth - 1);
  add_slopes(std::move(derivative), noise, slopes, depth - 1);
}

template <int Dim>
std::vector<Slope> slopes_of(const std::vector<Arc<Dim>>& arcs, int axis) {
  std::vector<Slope> slopes;
  for (const Arc<Dim>& arc : arcs) {
    Arc<1> steps{std::vector<Vec<1>>(arc.degree()), arc.start, arc.end};
    double size = std::abs(arc.front()[axis]);
    for (std::size_t k = 0; k < arc.degree(); ++k) {
      steps.points[k][0] = arc.points[k + 1][axis] - arc.points[k][axis];
      size = std::max(size, std::abs(arc.points[k + 1][axis]));
    }
    add_slopes(std::move(steps), arc_rounding * size, slopes);
  }
  return slopes;
}

/// The unit tangent with which an arc leaves one of its ends, into itself. It is 0 if the arc is a point.
template <int Dim>
Vec<Dim> tangent_from(const Arc<Dim>& arc, bool back) {
  for (std::size_t k = 1; k <= arc.degree(); ++k) {
    const Vec<Dim> leg = back ? arc.points[arc.degree() - k] - arc.back() : arc.points[k] - arc.front();
    if (leg.max_norm() > arc_rounding * largest_coordinate(arc)) return leg / magnitude(leg);
  }
  return {};
}

}  // namespace detail

/// The local maxima and minima of each coordinate, in order along the curve. Corners count, and an open curve's ends
/// do not.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] std::vector<Extremum<Scalar>> extrema(const BSpline<Scalar, Dim, Degree>& curve) {
  const std::vector<detail::Arc<Dim>> arcs = detail::arcs_of<Dim>(curve);
  const double end = arcs.back().end;
  const double period = end - arcs.front().start;
  std::vector<Extremum<Scalar>> found;
  for (int axis = 0; axis < Dim; ++axis) {
    std::vector<detail::Slope> slopes = detail::slopes_of(arcs, axis);
    if (curve.closed() && !slopes.empty())
      slopes.push_back({slopes[0].start + period, slopes[0].end + period, slopes[0].rises});
    for (std::size_t k = 1; k < slopes.size(); ++k) {
      const double t = (slopes[k - 1].end + slopes[k].start) / 2;
      if (slopes[k - 1].rises != slopes[k].rises)
        found.push_back({static_cast<Scalar>(t < end ? t : t - period), axis, slopes[k - 1].rises});
    }
  }
  std::ranges::stable_sort(found, {}, &Extremum<Scalar>::parameter);
  return found;
}

/// The knots at which the tangent jumps by more than so many degrees, in order. A closed curve's seam counts, as its
/// start. Throws `InvalidInput` unless the angle is above 0 and below 180.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] std::vector<Scalar> corners(const BSpline<Scalar, Dim, Degree>& curve, double degrees = 1) {
  detail::require(degrees > 0 && degrees < 180, "the angle of a corner is ", degrees,
                  " degrees: it must be above 0 and below 180");
  const double least_jump = 2 * std::sin(degrees * std::numbers::pi / 360);
  std::vector<detail::Arc<Dim>> arcs = detail::arcs_of<Dim>(curve);
  std::erase_if(arcs,
                [](const detail::Arc<Dim>& arc) { return detail::tangent_from(arc, false) == detail::Vec<Dim>{}; });
  std::vector<Scalar> found;
  for (std::size_t k = curve.closed() ? 0 : 1; k < arcs.size(); ++k) {
    const detail::Vec<Dim> jump =
        detail::tangent_from(arcs[k], false) + detail::tangent_from(k > 0 ? arcs[k - 1] : arcs.back(), true);
    if (jump.norm() > least_jump) found.push_back(static_cast<Scalar>(arcs[k].start));
  }
  return found;
}

}  // namespace batten
