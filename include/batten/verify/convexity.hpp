#pragma once

#include <batten/verify/constraints.hpp>

// A curve is what cutting the corners of its control polygon comes to. Cutting a corner splits a turn into two of the
// same sense, so a curve whose polygon always turns one way does too.

namespace batten::detail {

/// How far a vertex stands out to the right of the line from the one before it to the one after: positive in a left
/// turn. A polygon that goes straight back has no sense, and gets a negative height for both.
inline double height_of(const Vec<2>& before, const Vec<2>& vertex, const Vec<2>& after, double sense) {
  const double longest = std::max({(after - before).norm(), (vertex - before).norm(), (after - vertex).norm()});
  const double height = longest > 0 ? sense * cross(vertex - before, after - vertex) / longest : 0;
  const bool folds = (vertex - before).normalized().dot((after - vertex).normalized()) < -1 + 1e-9;
  return folds ? -longest : height;
}

/// The curve is in the unit frame, and has its points at `t`.
BATTEN_COLD inline Remark fault_in_convexity(const Task<2>& problem, const Spline<2>& curve,
                                             const std::vector<double>& t) {
  const auto at = [&](std::size_t i) { return curve.control[i % curve.size()]; };
  std::pair<double, std::size_t> least{-unlimited, 0};
  for (const double sense : {1.0, -1.0}) {
    std::pair<double, std::size_t> lowest{unlimited, 0};
    for (std::size_t i = 1; i + 1 < curve.size() + (curve.closed ? 2 : 0); ++i)
      lowest = std::min(lowest, {height_of(at(i - 1), at(i), at(i + 1), sense), i % curve.size()});
    least = std::max(least, lowest);
  }
  if (least.first >= -2 * problem.rounding) return {};
  const double place =
      into_domain(greville(curve.knots, curve.degree, least.second), t[0], t[0] + curve.period(), curve.closed);
  const auto point = static_cast<std::size_t>(std::lower_bound(t.begin(), t.end() - 1, place) - t.begin());
  return remark(Code::form_missed, "the curve is not convex near point ", PointIndex{problem.sources[point]});
}

}  // namespace batten::detail
