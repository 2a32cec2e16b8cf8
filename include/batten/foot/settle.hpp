#pragma once

#include <batten/core/task.hpp>
#include <batten/foot/newton_step.hpp>
#include <batten/numeric/parallel.hpp>
#include <batten/spline/piecewise.hpp>

namespace batten::detail {

/// Moves a parameter towards the foot of `point` within [low, high], and never farther from it.
template <int Dim>
double descend(const Piecewise<Dim>& curve, const Vec<Dim>& point, double t, std::pair<double, double> bounds,
               std::size_t& cursor) {
  constexpr int most_steps = 8;     // From the parameters of a fit, two or three are enough.
  constexpr double settled = 1e-5;  // A step that would gain less of the squared distance is not taken.
  double least2 = unlimited;
  double next = t;
  for (int step = 0; step <= most_steps; ++step) {
    const Jet<Dim> jet = curve.inline_jet(next, cursor);
    const double distance2 = (point - jet.point).squared_norm();
    if (!(distance2 < least2)) break;
    least2 = distance2;
    t = next;
    next = std::clamp(t + newton_step(jet, point), bounds.first, bounds.second);
    if ((next - t) * (next - t) * jet.first.squared_norm() <= settled * distance2) break;
  }
  return t;
}

/// Each of the `old` parameters moved towards its point's foot, but not past its neighbours, so that they stay in
/// order. The first and last of an open curve stay. The parameters must not decrease.
template <int Dim>
std::vector<double> settled_feet(const Task<Dim>& problem, const Piecewise<Dim>& curve,
                                 const std::vector<double>& old) {
  std::vector<double> parameters = old;
  const std::size_t last = old.size() - 1;
  const bool closed = problem.options.closed;
  parallel_runs(old.size(), points_per_task, problem.options.threads, [&](std::size_t begin, std::size_t end) {
    // A run's first foot may only advance, so the run before it may go up to its old place.
    double low = begin == 0 && closed && end > last ? std::min(old[0], old[last] - curve.period()) : old[begin];
    std::size_t cursor = 0;
    for (std::size_t i = begin; i < end; ++i) {
      if (!closed && (i == 0 || i == last)) continue;
      const double high = i < last ? old[i + 1] : (begin == 0 ? parameters[0] : old[0]) + curve.period();
      low = parameters[i] = descend(curve, problem.points[i], old[i], {low, std::max(high, old[i])}, cursor);
    }
  });
  return parameters;
}

}  // namespace batten::detail
