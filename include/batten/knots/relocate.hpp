#pragma once

#include <batten/knots/optimiser.hpp>
#include <batten/knots/tuning.hpp>

// Moves a knot from where it is cheap to where it is needed. Steps alone cannot carry it past a feature.

namespace batten::detail {

/// A knot, by its index, and the place where it is to be.
struct Relocation {
  std::size_t knot;
  double to;
};

/// The move into the middle of a measured window's worst span, of the knot with the least error around it; or, with
/// a higher `rank`, of the next. A knot does not pass one that is held.
template <int Dim>
BATTEN_COLD std::optional<Relocation> choose_relocation(const Window<Dim>& window, std::size_t rank) {
  const SplineModel<Dim>& model = window.model;
  const std::vector<char>& movable = window.movable;
  std::vector<double> errors(model.knots.size());  // The mean square, in the span that each knot starts.
  std::size_t worst = 0;
  for (std::size_t span = 0, k = model.degree; span < model.spans(); ++span, ++k) {
    const Tally own = tally(model.samples, model.first[span], model.first[span + 1], Norm::rms, true);
    errors[k] = own.sum / (own.mass + 1);
    if ((movable[k] != 0 || movable[k + 1] != 0) && errors[k] > errors[worst]) worst = k;
  }
  if (worst == 0) return {};
  std::size_t begin = worst + 1;
  std::size_t end = worst + 1;
  while (movable[begin - 1] != 0) --begin;
  while (movable[end] != 0) ++end;
  // The worst span's own knots can slide there.
  std::vector<double> costs(end, unlimited);
  for (std::size_t k = begin; k < end; ++k) {
    if (k != worst && k != worst + 1) costs[k] = errors[k - 1] + errors[k];
  }
  for (std::size_t k = 0; k < rank; ++k) *std::min_element(costs.begin(), costs.end()) = unlimited;
  const auto cheapest = std::min_element(costs.begin(), costs.end());
  if (*cheapest == unlimited) return {};
  return Relocation{static_cast<std::size_t>(cheapest - costs.begin()),
                    (model.knots[worst] + model.knots[worst + 1]) / 2};
}

/// After the optimiser has missed `goal` with `score`: moves one knot at a time and tries again, as often as its
/// patience allows. A move that does not lower the score is undone. Returns as `Optimiser::minimise` does.
template <int Dim>
BATTEN_COLD double relocate_knots(Optimiser<Dim>& optimiser, double score, double goal, double level) {
  SplineModel<Dim>& model = optimiser.window.model;
  const Options& options = model.problem->options;
  if (options.norm != Norm::max || options.fewest == Fewest::segments ||
      !(score < tuning.removal.relocate_below * goal))
    return score;
  typename Optimiser<Dim>::State kept;
  std::size_t rank = 0;
  for (int attempt = 0; attempt < optimiser.patience.relocations && score > goal; ++attempt) {
    const std::optional<Relocation> move = choose_relocation(optimiser.window, rank);
    if (!move || model.problem->should_stop()) break;
    optimiser.save(kept);
    std::vector<double>& knots = model.knots;
    knots.erase(knots.begin() + static_cast<std::ptrdiff_t>(move->knot));
    knots.insert(std::upper_bound(knots.begin(), knots.end(), move->to), move->to);
    optimiser.follow_knots();
    const double next = optimiser.minimise(goal, level);
    const bool better = next < score && optimiser.score() < score;
    rank = better ? 0 : rank + 1;
    if (better) {
      score = next;
    } else {
      optimiser.go_back(kept, 0, 0);
    }
  }
  return score;
}

}  // namespace batten::detail
