#pragma once

#include <batten/verify/constraints.hpp>

// A span's C' x C'' is a sum over all triples of its control points: the area of each triangle, times a weight that is
// not negative, since B-splines are totally positive. So a span turns one way if all those triangles have that sense.

namespace batten::detail {

/// How far a vertex stands out to the right of the line from the one before it to the one after: positive in a left
/// turn. A polygon that goes straight back has no sense, and gets a negative height for both.
inline double height_of(const Vec<2>& before, const Vec<2>& vertex, const Vec<2>& after, double sense) {
  const double longest = std::max({(after - before).norm(), (vertex - before).norm(), (after - vertex).norm()});
  const double height = longest > 0 ? sense * cross(vertex - before, after - vertex) / longest : 0;
  const bool folds = (vertex - before).normalized().dot((after - vertex).normalized()) < -1 + 1e-9;
  return folds ? -longest : height;
}

/// The least height among the triples of a span's control points, and of a polyline's that start with its first.
inline double least_height(const Spline<2>& curve, std::size_t span, double sense) {
  const auto at = [&](std::size_t i) { return curve.control[i % curve.size()]; };
  const std::size_t end =
      std::min(span + std::max<std::size_t>(curve.degree, 2) + 1, curve.closed ? span + curve.size() : curve.size());
  double least = unlimited;
  for (std::size_t i = span; i < end; ++i) {
    for (std::size_t j = i + 1; j < end; ++j) {
      for (std::size_t k = j + 1; k < end; ++k) least = std::min(least, height_of(at(i), at(j), at(k), sense));
    }
  }
  return least;
}

/// The curve is in the unit frame, and has its points at `t`.
BATTEN_COLD inline Remark fault_in_convexity(const Task<2>& problem, const Spline<2>& curve,
                                             const std::vector<double>& t) {
  std::pair<double, std::size_t> least{-unlimited, 0};
  for (const double sense : {1.0, -1.0}) {
    std::pair<double, std::size_t> lowest{unlimited, 0};
    for (std::size_t span = 0; span < curve.spans(); ++span)
      lowest = std::min(lowest, {least_height(curve, span, sense), span});
    least = std::max(least, lowest);
  }
  if (least.first >= -2 * problem.rounding) return {};
  const double place = into_domain(curve.knots[least.second + curve.degree], t[0], t[0] + curve.period(), curve.closed);
  const auto point = static_cast<std::size_t>(std::lower_bound(t.begin(), t.end() - 1, place) - t.begin());
  return remark(Code::form_missed, "the curve is not convex near point ", PointIndex{problem.sources[point]});
}

}  // namespace batten::detail
