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

  /// Removes all the knots that the tolerance allows. Under a mean the cheapest go first. Under the maximum, `level`
  /// scales the tolerance.
  BATTEN_NOINLINE void prune(const Patience& patience, double level = 1) {
    optimiser_.patience = patience;
    optimiser_.is_pruning = problem_.options.norm == Norm::max;
    if (optimiser_.is_pruning) return prune_at(level);
    double price = budget_ / static_cast<double>(range_.end - range_.begin);
    for (int round = 0; round < std::numeric_limits<std::size_t>::digits && !finished(); ++round, price *= 2) {
      prune_at(price);
      if (price >= budget_) break;
    }
  }

  /// Under the maximum: lets the tolerance rise in fixed steps, to at most `level` times itself. A knot that has failed
  /// waits until its cost is in reach.
  BATTEN_COLD void prune_in_steps(const Patience& patience, double level) {
    optimiser_.patience = patience;
    optimiser_.is_pruning = true;
    retries_later_ = level > 1;
    for (double price = 1; price <= level && !finished(); price *= tuning.steadiness.step_ratio) prune_at(price);
  }

  /// Under the maximum: tries about `trials` knots, spread evenly, until one goes. Returns whether one did.
  BATTEN_COLD bool removes_any(const Patience& patience, std::size_t trials) {
    optimiser_.patience = patience;
    optimiser_.is_pruning = true;
    const std::size_t stride = range_.size / trials + 1;
    for (std::size_t n = range_.begin, seen = stride / 2; n < range_.end && !finished(); ++n) {
      if (is_removable(n) && ++seen % stride == 0 && remove(n, 1)) return true;
    }
    return false;
  }

 private:
  using Node = typename KnotList<Dim>::Node;

  /// Of equal knots, the first stands for all.
  [[nodiscard]] bool is_removable(std::size_t n) const {
    const Node& node = list_[n];
    return node.alive && !node.locked && list_[node.previous].knot != node.knot;
  }

  /// Tries each knot that might now go. After a removal it leaves the next for the next sweep, so that the
  /// knots thin out evenly. Returns whether it removed any.
  bool sweep(double price) {
    bool removed = false;
    bool skip = false;
    for (std::size_t n = range_.begin; n < range_.end; ++n) {
      if (!is_removable(n) || list_[n].cost > std::min(price, budget_) || std::exchange(skip, false)) continue;
      if (finished()) break;
      skip = remove(n, price);
      removed |= skip;
    }
    return removed;
  }

  BATTEN_NOINLINE bool remove(std::size_t n, double price) {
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
    if (retries_later_)
      list_[n].cost = std::max(tuning.steadiness.retry_share * score, tuning.steadiness.retry_ratio * price);
    if (score > goal && !by_sum && optimiser_.patience.is_hasty) skip_next(price);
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

  /// Knots slide, so after a failure, dropping the next one would pose nearly the same problem.
  void skip_next(double price) {
    Node& next = list_[optimiser_.window.node(optimiser_.window.centre())];
    if (next.cost == 0) next.cost = tuning.removal.min_failure_cost * price;
  }

  /// Knots beside a change are worth another try, if they nearly went or have no cost to go by.
  void retry_neighbours(double price) {
    const double near_miss = optimiser_.patience.is_hasty ? 1 : tuning.removal.retry_below;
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
  bool retries_later_ = false;
  int blocked_rounds_ = 0;
  double curvature_leeway_ = 1;
  Optimiser<Dim> optimiser_;
};

}  // namespace batten::detail
