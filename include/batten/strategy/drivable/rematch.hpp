#pragma once

#include <batten/core/task.hpp>
#include <batten/spline/piecewise.hpp>

// Where the curve swings wide, as in a U-turn, the feet of two neighbouring points lie far apart, and the whole swing
// would have to stay near their one chord. The promise asks only for parameters in order, so the points nearby can
// share it.

namespace batten::detail::drivable {

/// Gives each place between the feet of point `i` and the next to its nearest point, as far as their order allows. The
/// parameters `t` change only if that lowers the largest distance.
template <int Dim>
void rematch(const Task<Dim>& problem, const Piecewise<Dim>& curve, std::size_t i, std::vector<double>& t) {
  constexpr int samples = 64;
  const std::vector<Vec<Dim>>& points = problem.points;
  std::size_t cursor = 0;
  Vec<Dim> place = curve.jet(t[i], cursor).point;
  const auto distance = [&](std::size_t k) { return (points[k] - place).norm(); };
  std::size_t nearest = i;
  while (nearest > 0 && distance(nearest - 1) < distance(nearest)) --nearest;
  const std::size_t first = nearest + 1;
  std::vector<double> shared;  // The new parameters, from that point on.
  double before = 0;
  double after = 0;
  for (int k = 1; k <= samples; ++k) {
    const double at = std::lerp(t[i], t[i + 1], static_cast<double>(k) / samples);
    place = curve.jet(at, cursor).point;
    before = std::max(before, offset_from_segment(place, points[i], points[i + 1]).norm());
    const auto passes = [&] { return k == samples ? nearest <= i : distance(nearest + 1) < distance(nearest); };
    for (; nearest + 2 < points.size() && passes(); shared.push_back(at)) after = std::max(after, distance(++nearest));
    after = std::max(after, distance(nearest));
  }
  if (after < before) std::ranges::copy(shared, t.begin() + static_cast<std::ptrdiff_t>(first));
}

/// Does so wherever the feet of a chord lie much farther apart than its points. The parameter must be about the length.
template <int Dim>
void share_swings(const Task<Dim>& problem, const Piecewise<Dim>& curve, std::vector<double>& t) {
  for (std::size_t i = 0; i + 1 < t.size(); ++i) {
    const double extra = t[i + 1] - t[i] - problem.tolerance(i) / 2;
    if (extra > 0 && extra * extra > 4 * chord_at(problem, i).squared_norm()) rematch(problem, curve, i, t);
  }
}

}  // namespace batten::detail::drivable
