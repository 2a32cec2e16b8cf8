#pragma once

#include <batten/knots/fairing/fairer.hpp>
#include <batten/knots/remove.hpp>
#include <batten/knots/tuning.hpp>

// Fairing: the smoothest curvature that the tolerance allows, on the knots that a curve has.

namespace batten::detail {

/// Fairs windows of `half_width` spans on either side of every `half_width`th knot, from knot `phase` on. Under a mean
/// they share what is left of the budget. Returns whether to go on.
template <int Dim>
BATTEN_COLD bool fair_windows(KnotList<Dim>& list, double level, std::size_t half_width, std::size_t phase) {
  const NodeRange range = all_nodes(list);
  std::vector<std::size_t> centres;
  for (std::size_t n = 0, alive = 0; n < list.capacity(); ++n) {
    if (list[n].alive && alive++ % half_width == phase) centres.push_back(n);
  }
  Fairer<Dim> fairer(level);
  double budget = budget_of(list, level);
  for (std::size_t k = 0; k < centres.size() && !list.whole().problem->should_stop(); ++k) {
    if (!fairer.window().open(list, centres[k], half_width, range)) continue;
    budget -= fairer.fair(list, budget / static_cast<double>(centres.size() - k));
  }
  return list.proceed("fair");
}

/// Sets the limits of curvature for fairing. It lowers a peak by spreading it, so the limits beside one must rise. But
/// no limit is much above the curve's present `peak`, so that not even a bend that counts as a corner can become a
/// cusp.
template <int Dim>
BATTEN_COLD void limit_for_fairing(KnotList<Dim>& list, double peak) {
  const double most = tuning.fairing.max_peak_increase * std::max(peak, tuning.curvature.min_turning);
  double* const limits = list.samples()[Samples<Dim>::curvature];
  for (std::size_t i = 0; i < list.samples().size(); ++i)
    limits[i] = std::min(tuning.fairing.limit_increase * limits[i], most);
}

/// More knots bring more pseudo-samples, which would hold a faired curve ever closer to an estimate that is not fair.
/// So each gets twice the uncertainty of its chord's middle, as far as the corridor allows. Those on straight sides and
/// corners stay as they are.
template <int Dim>
BATTEN_COLD void free_pseudo_samples(KnotList<Dim>& list) {
  using S = Samples<Dim>;
  const Task<Dim>& problem = *list.whole().problem;
  S& samples = list.samples();
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::size_t chord = samples.chord(i);
    if (!samples.is_pseudo(i) || samples[S::mobility][i] == 0 || list.whole().flattened[chord]) continue;
    const Corridor<Dim> corridor = corridor_of(problem, chord, 0);
    const double room = corridor.radius - offset_from_segment(samples.position(i), corridor.from, corridor.to).norm();
    const double middle = std::sqrt(pseudo_sample_at(list.whole(), chord, 0.5).limit);
    const double radius = std::min(room, 2 * middle - problem.tolerance(chord));
    const double limit = std::max(samples[S::limit][i], radius * radius);
    samples[S::error][i] *= samples[S::limit][i] / limit;
    samples[S::limit][i] = limit;
  }
}

/// Spends the tolerance that is left on less variation of curvature. The tolerance is `allowed` times that of
/// the list's own problem.
template <int Dim>
BATTEN_COLD void fair(KnotList<Dim>& list, double allowed) {
  const auto& tuned = tuning.fairing;
  const std::size_t degree = list.whole().degree;
  if (degree == 1) return;
  const std::size_t narrow = degree + tuned.narrow_window_size;
  constexpr double room = 1.001;  // A curve that misses the tolerance must start strictly inside its barrier.
  const Options& options = list.whole().problem->options;
  const double error = options.norm == Norm::max ? error_of(list.whole()) / options.tolerance : 0;
  const double level = error < allowed ? allowed : room * error;
  free_pseudo_samples(list);
  // Only the points set the level. A pseudo-sample that is farther off must not make room for them to miss.
  if (options.norm == Norm::max) relax_pseudo_samples(list.samples(), level / room);
  double peak = peak_bending(*list.whole().problem, list.solution().curve);
  if (options.keep_shape) limit_for_fairing(list, peak);
  // A short curve is one window. The second sweep moves the windows' ends, and a ring's seam.
  const std::size_t half_width =
      list.size() <= 2 * tuned.wide_window_size ? list.size() + degree + 1 : tuned.wide_window_size;
  for (int round = 0; round < tuned.max_rounds; ++round) {
    if (!fair_windows(list, level, half_width, 0) || !fair_windows(list, level, half_width, half_width / 3) ||
        !fair_windows(list, level, narrow, 0))
      return;
    const double before = std::exchange(peak, peak_bending(*list.whole().problem, list.solution().curve));
    if (!(peak < tuned.min_progress_ratio * before)) return;
  }
}

}  // namespace batten::detail
