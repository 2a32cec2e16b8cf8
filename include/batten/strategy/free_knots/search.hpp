#pragma once

#include <batten/strategy/free_knots/count.hpp>
#include <batten/strategy/free_knots/one_quadratic.hpp>

// The default strategy's three searches: for the caller's knots, for a count, and for a tolerance.

namespace batten::detail {

template <int Dim>
Solution<Dim> fit_free_knots(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  const Constraints& constraints = problem.options.constraints;
  if (!constraints.knots.empty()) return free_knots::least_error_on_knots(problem, kernels);
  if (Solution<Dim> one = free_knots::one_quadratic(problem); !one.curve.control.empty()) return one;
  if (constraints.control_points > 0) return free_knots::best_for_count(problem, kernels);
  return free_knots::fewest_within_cap(problem, kernels);
}

BATTEN_COMPILED_ONCE(fit_free_knots<2>);
BATTEN_COMPILED_ONCE(fit_free_knots<3>);

}  // namespace batten::detail
