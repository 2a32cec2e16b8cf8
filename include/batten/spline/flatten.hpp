#pragma once

#include <batten/spline/arc.hpp>
#include <batten/spline/bspline.hpp>

// A curve as simpler pieces: straight lines, or cubics.

namespace batten {
namespace detail {

/// The most chords or cubics that one curve is cut into, beyond its own pieces.
inline constexpr std::size_t max_flat_pieces = 10'000'000;

/// A bound on the distance between an arc and its chord. Distance to a segment is convex, and the
/// inner points' weights never sum to more than 1 - 2^(1 - degree).
template <int Dim>
double chord_deviation(const Arc<Dim>& arc) {
  double largest = 0;
  for (const Vec<Dim>& point : arc.points) {
    largest = std::max(largest, squared_distance_to_segment(point, arc.points.front(), arc.points.back()));
  }
  return std::sqrt(largest) * (1 - std::ldexp(2.0, -static_cast<int>(arc.degree())));
}

/// The cubic with the arc's ends and its derivatives there: up to degree 3, the arc itself.
template <int Dim>
Arc<Dim> hermite_cubic(Arc<Dim> arc) {
  while (arc.degree() < 3) elevate(arc);
  const std::size_t p = arc.degree();
  if (p == 3) return arc;
  const std::vector<Vec<Dim>>& b = arc.points;
  const double handle = static_cast<double>(p) / 3;
  return {{b[0], b[0] + handle * (b[1] - b[0]), b[p] + handle * (b[p - 1] - b[p]), b[p]}, arc.start, arc.end};
}

/// A bound on the distance between an arc and its `hermite_cubic`, from the hull of their difference.
template <int Dim>
double cubic_deviation(const Arc<Dim>& arc) {
  if (arc.degree() <= 3) return 0;
  Arc<Dim> cubic = hermite_cubic(arc);
  while (cubic.degree() < arc.degree()) elevate(cubic);
  double largest = 0;
  for (std::size_t k = 0; k < arc.points.size(); ++k) {
    largest = std::max(largest, (arc.points[k] - cubic.points[k]).norm());
  }
  return largest;
}

/// Cuts arcs until a simpler shape is within the tolerance of each part, and hands on the parts in order.
template <int Dim, std::invocable<const Arc<Dim>&> Take>
struct Divider {
  double (*deviation)(const Arc<Dim>&);
  double order;  // The deviation shrinks as this power of the width.
  double tolerance;
  Take take;
  double cuts = 0;

  /// The number of equal parts that should be enough.
  [[nodiscard]] double parts(Arc<Dim> arc) const {
    const double size = largest_coordinate(arc);
    if (size <= tolerance * arc_rounding || size < std::numeric_limits<double>::min()) return 1;
    for (Vec<Dim>& point : arc.points) point /= size;  // Keeps squares in range.
    const double allowed = std::max(tolerance / size, arc_rounding);
    const double found = deviation(arc);
    return found <= allowed ? 1 : std::max(2.0, std::ceil(std::pow(found / allowed, 1 / order)));
  }

  void require_room(double count) const {
    require(count <= max_flat_pieces, "the tolerance is ", tolerance, ": the curve would need more than ",
            max_flat_pieces, " pieces");
  }

  void divide(Arc<Dim> arc) {
    const double count = parts(arc);
    if (count == 1) return take(arc);
    require_room(cuts += count - 1);
    for (auto left = static_cast<int>(count); left > 1; --left) divide(arc.cut(1.0 / left));
    divide(std::move(arc));
  }

  void divide(const std::vector<Arc<Dim>>& arcs) {
    require(tolerance > 0, "the tolerance is ", tolerance, ": it must be positive");
    double expected = 0;
    for (const Arc<Dim>& arc : arcs) expected += parts(arc) - 1;
    require_room(expected);
    for (const Arc<Dim>& arc : arcs) divide(arc);
  }
};

template <Real Scalar = double, int Dim>
std::vector<Point<Scalar, Dim>> polyline_of(const std::vector<Arc<Dim>>& arcs, double chord_error) {
  std::vector<Point<Scalar, Dim>> vertices{to_point<Scalar>(arcs.front().points.front())};
  const auto take = [&](const Arc<Dim>& part) { vertices.push_back(to_point<Scalar>(part.points.back())); };
  Divider<Dim, decltype(take)>{chord_deviation<Dim>, 2, chord_error, take}.divide(arcs);
  return vertices;
}

template <Real Scalar = double, int Dim>
std::vector<Bezier<Scalar, Dim>> cubics_of(const std::vector<Arc<Dim>>& arcs, double tolerance) {
  std::vector<Bezier<Scalar, Dim>> cubics;
  const auto take = [&](const Arc<Dim>& part) { cubics.push_back(to_bezier<Scalar, 3>(hermite_cubic(part))); };
  Divider<Dim, decltype(take)>{cubic_deviation<Dim>, 4, tolerance, take}.divide(arcs);
  return cubics;
}

}  // namespace detail

/// Points of the curve whose chords stay within `chord_error` of it, and it within that of them. Every
/// knot gives one, so corners stay sharp. A closed curve ends by repeating its first point. Throws
/// `InvalidInput` unless `chord_error` is positive and ten million chords are enough.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] std::vector<Point<Scalar, Dim>> polyline(const BSpline<Scalar, Dim, Degree>& curve, double chord_error) {
  return detail::polyline_of<Scalar>(detail::arcs_of<Dim>(curve), chord_error);
}

/// A curve of any degree as cubic Béziers within `tolerance` of it, which keep its tangents where they
/// meet. Throws `InvalidInput` unless `tolerance` is positive and ten million cubics are enough.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] std::vector<Bezier<Scalar, Dim>> cubic_beziers(const BSpline<Scalar, Dim, Degree>& curve,
                                                             double tolerance) {
  return detail::cubics_of<Scalar>(detail::arcs_of<Dim>(curve), tolerance);
}

/// A curve of degree 3 or less as cubic Béziers, exactly: one for each piece.
template <Real Scalar, int Dim, int Degree>
[[nodiscard]] std::vector<Bezier<Scalar, Dim>> cubic_beziers(const BSpline<Scalar, Dim, Degree>& curve) {
  static_assert(Degree <= 3, "above degree 3 cubics only approximate the curve: pass a tolerance");
  return cubic_beziers(curve, detail::unlimited);
}

}  // namespace batten
