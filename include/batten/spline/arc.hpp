#pragma once

#include <batten/spline/bezier.hpp>
#include <batten/spline/blossom.hpp>
#include <batten/spline/piece.hpp>
#include <limits>
#include <utility>
#include <vector>

// A finished curve as arcs. What is written for them is compiled once for all degrees and scalars, and serves a
// `CurveData` as well as a `BSpline`.

namespace batten::detail {

/// The length of a vector whose square may overflow or underflow.
template <int Dim>
double magnitude(const Vec<Dim>& vector) {
  const double plain = vector.norm();
  constexpr double safe = 1e140;  // Its square, and that of its inverse, are well inside the range of a double.
  if (plain > 1 / safe && plain < safe) return plain;
  const double scale = vector.max_norm();
  return scale > 0 ? scale * (vector / scale).norm() : 0;
}

/// Gives the same shape one more degree.
template <int Dim>
void elevate(Arc<Dim>& arc) {
  std::vector<Vec<Dim>>& points = arc.points;
  points.push_back(points.back());
  for (std::size_t k = arc.degree() - 1; k > 0; --k) {
    points[k] += static_cast<double>(k) / static_cast<double>(arc.degree()) * (points[k - 1] - points[k]);
  }
}

/// The arc as a public `Bezier`, which must have its degree.
template <Real Scalar, int Degree, int Dim>
Bezier<Scalar, Dim, Degree> to_bezier(const Arc<Dim>& arc) {
  Bezier<Scalar, Dim, Degree> piece{{}, static_cast<Scalar>(arc.start), static_cast<Scalar>(arc.end)};
  for (std::size_t k = 0; k <= Degree; ++k) piece.control_points[k] = to_point<Scalar>(arc.points[k]);
  return piece;
}

/// The curve's pieces in its first `Dim` coordinates; those that it lacks are 0. Each piece starts
/// exactly where the one before it ends.
template <int Dim>
std::vector<Arc<Dim>> arcs_of(const CurveData& data) {
  const Spline<Dim> curve = checked_spline<Dim>(data);
  const std::size_t p = curve.degree;
  std::vector<Arc<Dim>> arcs;
  for (std::size_t span = 0; span < curve.spans(); ++span) {
    Arc<Dim> arc{std::vector<Vec<Dim>>(p + 1), curve.knots[span + p], curve.knots[span + p + 1]};
    if (arc.width() == 0) continue;
    // Bézier point j is the blossom at the span's start, taken p - j times, and its end, j times.
    std::vector<double> ends(p, arc.start);
    ends.resize(2 * p, arc.end);
    for (std::size_t j = 0; j <= p; ++j) arc.points[j] = blossom(curve, span, &ends[j]);
    if (!arcs.empty()) arc.points.front() = arcs.back().points.back();
    arcs.push_back(std::move(arc));
  }
  if (curve.closed) arcs.back().points.back() = arcs.front().points.front();
  return arcs;
}

/// The largest coordinate of the arc's points.
template <int Dim>
double largest_coordinate(const Arc<Dim>& arc) {
  double size = 0;
  for (const Vec<Dim>& point : arc.points) size = std::max(size, point.max_norm());
  return size;
}

/// The share of that coordinate which rounding can hide.
inline constexpr double arc_rounding = 16 * std::numeric_limits<double>::epsilon();

}  // namespace batten::detail
