#pragma once

#include <batten/knots/relocate.hpp>
#include <batten/knots/tuning.hpp>
#include <utility>

namespace batten::detail {

/// Removes knots from one stretch of a list. It drops a knot, optimises the window around it, and keeps
/// the change only if the window is then good enough: so the curve is valid at every moment.
///
/// A removal costs the window's largest error or, under a mean, what it adds to the sum.
template <int Dim>
class KnotRemover {
 public:
  /// Under a mean, all removals together may add `budget` to the sum. The list keeps `fewest` control points.
  KnotRemover(KnotList<Dim>& list, const NodeRange& range, double budget, std::size_t fewest)
      : list_(list), problem_(*list.whole().problem), range_(range), budget_(budget), fewest_(fewest) {}

  [[nodiscard]] bool finished() const { return range_.size <= fewest_ || problem_.should_stop(); }

  /// Removes all the knots that it can for at most `price` each.
  BATTEN_NOINLINE void prune_at(double price) {
    for (int sweeps = 0; sweeps < tuning.removal.max_sweeps && sweep(price); ++sweeps) {
      if (range_.is_whole() && !list_.proceed("prune")) break;
    }
  }

  /// For a count that must be reached. Calls `prune_at`, and if only the shape has long stood in the way, allows
  /// first more curvature and then any shape, until a knot goes.
  void force_at(double price) {
    const auto& tuned = tuning.count;
    const std::size_t before = range_.size;
    optimiser_.blocked = false;
    prune_at(price);
    blocked_rounds_ = range_.size < before ? 0 : blocked_rounds_ + (optimiser_.blocked ? 1 : 0);
    if (blocked_rounds_ > tuned.strict_shape_rounds) curvature_leeway_ *= tuned.curvature_limit_increase;
    optimiser_.leeway = blocked_rounds_ > tuned.max_shape_rounds ? unlimited : curvature_leeway_;
  }

  /// Removes all the knots that the tolerance allows. Under a mean the cheapest go first.
  BATTEN_NOINLINE void prune(const Patience& patience) {
    optimiser_.patience = patience;
    if (problem_.options.norm == Norm::max) return prune_at(1);
    double price = budget_ / static_cast<double>(range_.end - range_.begin);
    for (int round = 0; round < std::numeric_limits<std::size_t>::digits && !finished(); ++round, price *= 2) {
      prune_at(price);
      if (price >= budget_) break;
    }
  }

 private:
  using Node = typename KnotList<Dim>::Node;

  /// Tries each knot that might now go. After a removal it leaves the next for the next sweep, so that the
  /// knots thin out evenly. Returns whether it removed any.
  bool sweep(double price) {
    bool removed = false;
    bool skip = false;
    for (std::size_t n = range_.begin; n < range_.end; ++n) {
      const Node& node = list_[n];
      if (!node.alive || node.locked || list_[node.previous].knot == node.knot) continue;
      if (node.cost > std::min(price, budget_) || std::exchange(skip, false)) continue;
      if (finished()) break;
      skip = remove(n, price);
      removed |= skip;
    }
    return removed;
  }

  bool remove(std::size_t n, double price) {
    Window<Dim>& window = optimiser_.window;
    const std::size_t equal = list_.multiplicity(n);
    if (range_.size < fewest_ + equal) return false;
    if (!window.open(list_, n, problem_.degree + equal * (optimiser_.patience.window_size + 1) - 1, range_))
      return false;
    if (window.model.size() < window.model.front.fixed() + window.model.back.fixed() + equal) return false;
    const bool by_sum = problem_.options.norm != Norm::max;
    const double before = optimiser_.start_without_centre();
    const double goal = before + std::min(price, budget_);
    double score = optimiser_.minimise(goal, level(price));
    if (score > goal && optimiser_.patience.relocations > 0)
      score = relocate_knots(optimiser_, score, goal, level(price));
    list_[n].cost = score - before;
    if (!by_sum && optimiser_.patience.skip_retries) skip_next(score, price);
    if (score > goal) return false;
    window.write_back(list_);
    if (by_sum) budget_ -= score - before;
    range_.size -= equal;
    retry_neighbours(price);
    return true;
  }

  /// The scale of the corridors. Where the error is free to rise, they widen with the price.
  [[nodiscard]] double level(double price) const {
    if (problem_.options.norm == Norm::max) return price;
    return budget_ == unlimited ? std::max(1.0, std::sqrt(price)) : 1.0;
  }

  /// Knots slide, so after a clear failure, dropping the next one would pose nearly the same problem.
  void skip_next(double score, double price) {
    Node& next = list_[optimiser_.window.node(optimiser_.window.centre())];
    if (score > tuning.removal.skip_next_above * price && next.cost == 0)
      next.cost = tuning.removal.min_failure_cost * price;
  }

  /// Knots beside a change are worth another try, if they nearly went or have no cost to go by.
  void retry_neighbours(double price) {
    const double near_miss = optimiser_.patience.skip_retries ? 1 : tuning.removal.retry_below;
    const Window<Dim>& window = optimiser_.window;
    const std::size_t neighbours = 2 * window.removed().size();
    const std::size_t end = std::min(window.centre() + neighbours, window.model.knots.size());
    for (std::size_t k = window.centre() - std::min(neighbours, window.centre()); k < end; ++k) {
      Node& node = list_[window.node(k)];
      if (node.cost < near_miss * price || node.cost == infeasible) node.cost = 0;
    }
  }

  KnotList<Dim>& list_;
  const Task<Dim>& problem_;
  NodeRange range_;
  double budget_;
  std::size_t fewest_;
  int blocked_rounds_ = 0;
  double curvature_leeway_ = 1;
  Optimiser<Dim> optimiser_;
};

}  // namespace batten::detail
