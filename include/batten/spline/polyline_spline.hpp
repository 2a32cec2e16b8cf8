#pragma once

#include <batten/core/task.hpp>
#include <batten/spline/spline.hpp>

namespace batten::detail {

/// Whether a curve above degree 1 has a corner at each point of its `chords`, though fewer `corners` were asked for.
template <int Dim>
bool is_polyline(const Spline<Dim>& curve, std::size_t chords, std::size_t corners) {
  const std::size_t joints = chords - (curve.closed ? 0 : 1);
  if (curve.degree == 1 || joints <= corners) return false;
  std::size_t sharp = 0;
  for (std::size_t span = 0; span < curve.spans(); ++span) {
    if (curve.width(span) > 0 && curve.knots[span + 1] == curve.knots[span + curve.degree]) ++sharp;
  }
  return sharp >= chords;
}

/// The polyline through the points, as a spline with a corner at each. It keeps the promise for any
/// points at any tolerance. `t` has a parameter for each chord's start, and one for the end.
template <int Dim>
BATTEN_COLD Solution<Dim> trace_polyline(const Task<Dim>& problem, std::vector<double> t) {
  const bool closed = problem.options.closed;
  const std::size_t p = problem.degree;
  const std::size_t count = p * chord_count(problem);
  std::vector<double> breaks(count + 1, t.back());
  std::vector<Vec<Dim>> control(closed ? count : count + 1, problem.points.back());
  // A closed curve's repeated knots stand at the start: SciPy cannot evaluate a domain that ends in an empty span.
  const std::size_t shift = closed ? p - 1 : 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double along = static_cast<double>(k % p) / static_cast<double>(p);
    control[(k + shift) % count] = problem.points[k / p] + chord_at(problem, k / p) * along;
    breaks[k] = t[k / p];
  }
  if (!closed) breaks.erase(breaks.begin(), breaks.begin() + static_cast<std::ptrdiff_t>(p - 1));
  t.resize(problem.points.size());
  return {spline_over(breaks, p, closed, std::move(control)), std::move(t), p > 1};
}

}  // namespace batten::detail
