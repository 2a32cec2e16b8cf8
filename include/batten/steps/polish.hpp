#pragma once

#include <batten/steps/prune.hpp>

// Improves a curve without changing its number of control points: for less error, or for less bending.

namespace batten::detail {

/// Opens a window at every other knot, and calls `improve`, which returns whether it wrote any back.
template <int Dim, int Degree, std::predicate Improve>
bool sweep_windows(Chain<Dim, Degree>& chain, Window<Dim, Degree>& window, std::size_t parity, const Improve& improve) {
  const Stretch stretch = whole_stretch(chain);
  bool improved = false;
  for (std::size_t n = 0; n < chain.capacity() && !chain.whole().problem->should_stop(); ++n) {
    if (chain[n].alive && parity++ % 2 == 0 && window.open(chain, n, Degree + 3, stretch)) improved |= improve();
  }
  return improved;
}

/// Lowers the error until sweeps no longer pay. Under the maximum norm only the worst windows matter.
template <int Dim, int Degree>
void polish(Chain<Dim, Degree>& chain) {
  constexpr std::size_t most_sweeps = 40;
  const bool by_sum = chain.whole().problem->options.norm != Norm::max;
  Optimiser<Dim, Degree> optimiser;
  for (std::size_t sweep = 0, idle = 0; sweep < most_sweeps && idle < 2; ++sweep) {
    const double total = score_of(chain.whole());
    sweep_windows(chain, optimiser.window, sweep, [&] {
      optimiser.start();
      if (!by_sum && optimiser.score() < 0.8 * total) return false;
      const double goal = (by_sum ? 1 : 0.98) * optimiser.score();
      if (goal == 0 || optimiser.reach(goal, by_sum ? 1 : total) > goal) return false;
      optimiser.window.write_back(chain);
      return true;
    });
    idle = score_of(chain.whole()) < 0.998 * total ? 0 : idle + 1;
    if (!chain.proceed("polish")) break;
  }
}

/// Makes the samples whose error is near or above `goal` weigh more from now on.
template <int Dim>
void stiffen_far_samples(Samples<Dim>& samples, double goal) {
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (samples[Samples<Dim>::error][i] > 0.97 * goal * goal) samples[Samples<Dim>::prior][i] *= 3;
  }
}

/// Lowers one window's bending energy as far as its score may rise to `goal`. The energy's weight is
/// raised after a step that stays within the goal, and lowered after one that does not.
template <int Dim, int Degree>
bool fair_window(Chain<Dim, Degree>& chain, Optimiser<Dim, Degree>& optimiser, double goal, double level) {
  Window<Dim, Degree>& window = optimiser.window;
  const Options& options = window.draft.problem->options;
  std::ranges::fill(window.movable, 0);
  const Objective objective(options.norm, goal, goal);
  double least = bending_energy(window.draft, judging_steps);
  double weight = 0.3 * objective.value(window.draft.samples) / least;
  bool improved = false;
  for (int step = 0; step < 16 && least > 0 && optimiser.score() != hopeless; ++step) {
    optimiser.descend(objective, objective.weigh(window.draft.samples), weight);
    const bool near = optimiser.score() <= goal;
    const bool valid = near && optimiser.is_sound(level);
    weight *= near ? 2.5 : 0.5;
    if (!near && options.norm == Norm::max) stiffen_far_samples(window.draft.samples, goal);
    const double energy = valid ? bending_energy(window.draft, judging_steps) : hopeless;
    if (!(energy < least)) continue;
    window.write_back(chain);
    improved |= energy < 0.999 * least;
    least = energy;
  }
  return improved;
}

/// Spends the tolerance that is left on less bending energy, the integral of curvature squared. The
/// tolerance is `allowed` times that of the chain's own problem.
template <int Dim, int Degree>
void fair(Chain<Dim, Degree>& chain, double allowed) {
  constexpr std::size_t most_sweeps = 6;
  const bool by_sum = chain.whole().problem->options.norm != Norm::max;
  const double level = by_sum ? allowed : std::max(allowed, score_of(chain.whole()));
  Optimiser<Dim, Degree> optimiser;
  for (std::size_t sweep = 0; sweep < most_sweeps && Degree > 1; ++sweep) {
    // A sweep opens at most this many windows, so together they keep within the budget.
    const std::size_t windows = (chain.size() + Degree + 2) / 2 + 1;
    const double share = budget_of(chain, allowed) / static_cast<double>(windows);
    const bool improved = sweep_windows(chain, optimiser.window, sweep, [&] {
      optimiser.start();
      return fair_window(chain, optimiser, by_sum ? optimiser.score() + share : level, level);
    });
    if (!chain.proceed("fair") || !improved) break;
  }
}

}  // namespace batten::detail
