#pragma once

#include <batten/core/task.hpp>
#include <batten/foot/any_provider.hpp>

namespace batten::detail {

/// A run of points that share one foot, that of their weighted centre.
template <int Dim>
struct Pool {
  Vec<Dim> centre;
  double weight;
  double parameter;
  std::size_t end;  // One past its last point.
};

/// Adds the next point, whose `parameter` is its foot. Where that falls before the foot of the last pool the
/// two merge, since the least squared distance of points that share a parameter is at the foot of their
/// centre. So no single foot can drag the others along (pooling adjacent violators).
template <int Dim, std::invocable<const Vec<Dim>&, double> FindFoot>
BATTEN_INLINE void add_in_order(std::vector<Pool<Dim>>& pools, Pool<Dim> next, const FindFoot& foot) {
  for (; !pools.empty() && pools.back().parameter > next.parameter; pools.pop_back()) {
    const Pool<Dim>& last = pools.back();
    next.weight += last.weight;
    const double share = last.weight / next.weight;
    next.centre += share * (last.centre - next.centre);
    next.parameter = foot(next.centre, next.parameter + share * (last.parameter - next.parameter));
  }
  pools.push_back(next);
}

/// Moves each parameter to its point's foot, however far that is, keeping them in order. The first and
/// last of an open curve stay.
template <int Dim>
void move_to_feet(const Task<Dim>& problem, const AnyProvider<Dim>& provider, Solution<Dim>& fit) {
  const AnyLocator<Dim> locator = provider(fit.curve, problem.options.tolerance);
  const bool closed = problem.options.closed;
  const double period = fit.curve.period();
  std::vector<double>& t = fit.parameters;
  const auto unwrapped = [&](const Vec<Dim>& point, double hint) {
    const double found = locator.foot(point, hint);
    return closed ? found + period * std::round((hint - found) / period) : found;
  };
  if (closed) t[0] = unwrapped(problem.points[0], t[0]);
  const double high = closed ? t[0] + period : t.back();
  const auto foot = [&](const Vec<Dim>& point, double hint) { return std::clamp(unwrapped(point, hint), t[0], high); };
  std::vector<Pool<Dim>> pools;
  pools.reserve(t.size());
  for (std::size_t i = 1; i < chord_count(problem); ++i) {
    add_in_order(pools, {problem.points[i], 1, foot(problem.points[i], t[i]), i + 1}, foot);
  }
  std::size_t i = 1;
  for (const Pool<Dim>& pool : pools) {
    for (; i < pool.end; ++i) t[i] = pool.parameter;
  }
}

}  // namespace batten::detail
