#pragma once

#include <batten/knots/remove.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/blossom.hpp>

// Turns equal knots into close ones, which gives a curve of Bézier segments all the smoothness of its degree.

namespace batten::detail {

/// Spreads the `equal` knots at the window's centre evenly over the share `gap` of the narrower span beside them.
///
/// The polynomials on either side are kept: each control point becomes the blossom of the nearer one at the new knots.
/// The curve then moves by the square of the gap. With its old control points, it would move in proportion to the gap.
template <int Dim>
BATTEN_COLD void spread_centre(Window<Dim>& window, std::size_t equal, double gap) {
  SplineModel<Dim>& model = window.model;
  const Spline<Dim> before = model;
  const std::size_t p = model.degree;
  const std::size_t first = window.centre();
  const std::size_t last = first + equal - 1;
  double* const knots = &model.knots[first];
  const double width = gap * std::min(knots[0] - knots[-1], knots[equal] - knots[0]);
  for (std::size_t k = 0; k < equal; ++k) {
    knots[k] += width * (static_cast<double>(k) / static_cast<double>(equal - 1) - 0.5);
  }
  if (model.closed) extend_knots(model.knots, p, true);
  for (std::size_t i = first - p; i < last; ++i) {
    const bool is_left = (i + 1) + (i + p) < first + last;  // Control point i has the knots i + 1 to i + p.
    model.control[model.unique(i)] = blossom(before, (is_left ? first - 1 : last) - p, &model.knots[i + 1]);
  }
  model.repeat_control();
  model.update_pieces();
  model.update_spans();
}

/// Makes all knots simple but those of joints, with the promise kept. Returns whether it could.
template <int Dim>
BATTEN_COLD bool separate_knots(KnotList<Dim>& list) {
  const auto& gaps = tuning.removal.separation_gaps;
  const Task<Dim>& problem = *list.whole().problem;
  const bool by_sum = problem.options.norm != Norm::max;
  double budget = budget_of(list);
  Optimiser<Dim> optimiser;
  const NodeRange range = all_nodes(list);
  const auto separate = [&](std::size_t n, std::size_t equal, double gap) {
    if (problem.should_stop() || !optimiser.window.open(list, n, problem.degree + equal + 1, range)) return false;
    optimiser.start();
    const double goal = by_sum ? optimiser.score() + budget : 1;
    spread_centre(optimiser.window, equal, gap);
    optimiser.settle(1);
    const double score = optimiser.minimise(goal, 1);
    if (score > goal) return false;
    optimiser.window.write_back(list);
    budget = goal - score;
    return true;
  };
  for (std::size_t n = 0; n < list.capacity(); ++n) {
    const std::size_t equal = list[n].alive && !list[n].locked ? list.multiplicity(n) : 1;
    if (equal > 1 &&
        std::none_of(std::begin(gaps), std::end(gaps), [&](double gap) { return separate(n, equal, gap); })) {
      return false;
    }
  }
  return true;
}

}  // namespace batten::detail
