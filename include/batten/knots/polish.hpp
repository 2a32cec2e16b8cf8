#pragma once

#include <batten/knots/remove.hpp>
#include <batten/knots/tuning.hpp>

// Lowers a curve's error without changing its number of control points.

namespace batten::detail {

/// Raises the limits of curvature to those that the curve gives as it is now.
template <int Dim>
void renew_limits(KnotList<Dim>& list, Window<Dim>& window) {
  if (!window.open_whole(list)) return;
  limit_curvature(window.model);
  window.raise_limits(list);
}

/// Optimises a window at every other knot. Under the maximum norm only those near the `total` error matter.
template <int Dim>
BATTEN_COLD void polish_windows(KnotList<Dim>& list, Optimiser<Dim>& optimiser, std::size_t parity, double total) {
  const Task<Dim>& problem = *list.whole().problem;
  const bool by_sum = problem.options.norm != Norm::max;
  const NodeRange range = all_nodes(list);
  for (std::size_t n = 0; n < list.capacity() && !problem.should_stop(); ++n) {
    if (!list[n].alive || parity++ % 2 != 0 || !optimiser.window.open(list, n, problem.degree + 3, range)) continue;
    optimiser.start();
    if (!by_sum && optimiser.score() < tuning.polish.min_window_error * total) continue;
    const double goal = (by_sum ? 1 : tuning.polish.target_ratio) * optimiser.score();
    if (!(goal > 0)) continue;
    double score = optimiser.minimise(goal, by_sum ? 1 : total);
    if (score > goal && optimiser.patience.relocations > 0) score = relocate_knots(optimiser, score, goal, total);
    if (score <= goal) optimiser.window.write_back(list);
  }
}

/// Lowers the error until two sweeps in a row no longer pay. At best effort it then goes on, with knots relocated.
template <int Dim>
BATTEN_COLD void polish(KnotList<Dim>& list) {
  const auto& tuned = tuning.polish;
  Optimiser<Dim> optimiser;
  double error_at_limits = score_of(list.whole());
  for (std::size_t sweep = 0, idle = 0; sweep < tuned.max_sweeps && idle < 2; ++sweep) {
    const double total = score_of(list.whole());
    if (total < tuned.limit_update_ratio * error_at_limits && list.whole().problem->options.keep_shape) {
      renew_limits(list, optimiser.window);
      error_at_limits = total;
    }
    polish_windows(list, optimiser, sweep, total);
    idle = score_of(list.whole()) < tuned.idle_ratio * total ? 0 : idle + 1;
    if (idle == 2 && list.whole().problem->options.effort == Effort::best && optimiser.patience.relocations == 0) {
      optimiser.patience = tuning.removal.best_pass;
      idle = 0;
    }
    if (!list.proceed("polish")) break;
  }
}

}  // namespace batten::detail
