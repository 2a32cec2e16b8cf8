#pragma once

#include <batten/verify/constraints.hpp>

// What a font asks of an outline whose control points are its Bézier points.

namespace batten::detail {

/// Whether some points never go both ways along an axis, by more than `slack`. A Bézier segment with such points has no
/// extremum between its ends.
inline bool is_monotone(std::span<const Vec<2>> points, double slack = 0) {
  Bounds<2> steps;
  for (std::size_t k = 1; k < points.size(); ++k) steps.add(points[k] - points[k - 1]);
  return std::min(-steps.min.x(), steps.max.x()) <= slack && std::min(-steps.min.y(), steps.max.y()) <= slack;
}

/// The curve is in the unit frame, and has its points at `t`. Its knots must be those of Bézier segments.
BATTEN_COLD inline Remark fault_in_extrema(const Task<2>& problem, const Spline<2>& curve,
                                           const std::vector<double>& t) {
  const std::size_t p = curve.degree;
  for (std::size_t span = 0; span < curve.spans(); ++span) {
    if (curve.width(span) == 0 || is_monotone(std::span(curve.control).subspan(span, p + 1), 2 * problem.rounding))
      continue;
    const double start = into_domain(curve.knots[span + p], t[0], t[0] + curve.period(), curve.closed);
    const auto point = static_cast<std::size_t>(std::lower_bound(t.begin(), t.end() - 1, start) - t.begin());
    return missed("an extremum near point ", PointIndex{problem.sources[point]}, " has no node");
  }
  return {};
}

}  // namespace batten::detail
