#pragma once

#include <batten/knots/kernels/kernels.hpp>
#include <batten/knots/refine.hpp>
#include <batten/knots/remover.hpp>
#include <batten/knots/tuning.hpp>

// Pruning: fewer control points, with the promise kept throughout.

namespace batten::detail {

/// The list of a measured model, with its pseudo-samples readied for an optimiser.
template <int Dim>
BATTEN_NOINLINE ListPointer<Dim> list_of(ModelPointer<Dim> model) {
  sample_sagittas(*model);
  measure(*model);
  const double level = std::max(1.0, error_of(*model) / model->problem->options.tolerance);
  relax_pseudo_samples(model->samples, tuning.pseudo_samples.initial_residual * level);
  return std::make_unique<KnotList<Dim>>(std::move(model));
}

/// What the sum of a mean may still grow by. The maximum has no budget. `level` scales the tolerance.
template <int Dim>
BATTEN_NOINLINE double budget_of(const KnotList<Dim>& list, double level = 1) {
  const SplineModel<Dim>& whole = list.whole();
  const Norm norm = whole.problem->options.norm;
  if (norm == Norm::max) return unlimited;
  const Tally all = tally(whole.samples, 0, whole.samples.size(), norm, false);
  return std::max(all.mass * (norm == Norm::rms ? level * level : level) * within_mean - all.sum, 0.0);
}

/// The spans that lack the clearance from a span of another block. One of the blocks starts at `offset`.
BATTEN_COLD inline std::vector<std::size_t> crossings_between_blocks(const SpanTree& spans, std::size_t block,
                                                                     std::size_t offset, const Clearance& clearance) {
  std::vector<std::size_t> found;
  spans.any_pair(clearance.gap, [&](std::size_t a, std::size_t b) {
    const bool share_block = (a + block - offset) / block == (b + block - offset) / block;
    if (share_block || !Intersection::of(spans[a], spans[b], clearance)) return false;
    found.push_back(a);
    found.push_back(b);
    return false;
  });
  return found;
}

/// A block sees only its own spans. This undoes the blocks that have come to cross another, and leaves their knots
/// to the pass over the whole list.
template <int Dim>
BATTEN_COLD void undo_crossing_blocks(KnotList<Dim>& list, const typename KnotList<Dim>::Snapshot& simple,
                                      std::size_t block, std::size_t offset) {
  std::vector<char> undone(list.capacity() / block + 1);
  const Clearance clearance = Clearance::safe(list.whole().problem->options.tolerance);
  for (bool changed = true; changed;) {
    changed = false;
    for (const std::size_t node : crossings_between_blocks(list.spans(), block, offset, clearance)) {
      if (node < offset || undone[(node - offset) / block]) continue;
      const std::size_t begin = node - (node - offset) % block;
      list.restore(simple, begin, std::min(begin + block, list.capacity()));
      undone[(node - offset) / block] = 1;
      changed = true;
    }
    if (changed) list.spans().refit();
  }
}

/// Prunes blocks of a long list side by side. The blocks do not depend on the number of threads, so
/// neither does the result. Each gets its share of half the budget.
template <int Dim>
BATTEN_COLD void prune_blocks(KnotList<Dim>& list, const Patience& patience, std::size_t block, std::size_t offset) {
  const double budget = budget_of(list) / 2 * static_cast<double>(block) / static_cast<double>(list.capacity());
  const std::size_t blocks = (list.capacity() - offset + block - 1) / block;
  constexpr std::size_t reports = 16;  // To an observer, between batches that are large enough to fill the threads.
  const std::size_t batch = list.whole().problem->observed() ? std::max(blocks / reports, 2 * reports) : blocks;
  std::optional<typename KnotList<Dim>::Snapshot> simple;
  if (Dim == 2 && !list.spans().empty() && list.spans().is_simple()) simple = list.snapshot();
  for (std::size_t done = 0; done < blocks; done += batch) {
    parallel_for(std::min(batch, blocks - done), list.whole().threads, [&](std::size_t task) {
      const std::size_t begin = offset + (done + task) * block;
      KnotRemover<Dim>(list, {begin, std::min(begin + block, list.capacity())}, budget, 0).prune(patience);
    });
    if (!list.proceed("prune")) break;
  }
  list.spans().refit();
  if constexpr (Dim == 2) {
    if (simple) undo_crossing_blocks(list, *simple, block, offset);
  }
}

/// Removes all the control points that the tolerance allows. A long list is first pruned in blocks, and
/// then in blocks that straddle the borders of those. `level` is as for `KnotRemover::prune`.
template <int Dim>
BATTEN_COLD void prune(KnotList<Dim>& list, const Patience& patience, double level = 1) {
  const std::size_t block = tuning.removal.block_size;
  list.forget_costs();
  if (list.capacity() > tuning.removal.min_blocks * block) {
    prune_blocks(list, patience, block, 0);
    prune_blocks(list, patience, block, block / 2);
  }
  KnotRemover<Dim>(list, all_nodes(list), budget_of(list), list.whole().fewest()).prune(patience, level);
}

/// Removes control points until `count` are left, letting the error rise by small steps.
template <int Dim>
BATTEN_COLD void prune_to(KnotList<Dim>& list, std::size_t count) {
  const auto& tuned = tuning.count;
  const bool by_sum = list.whole().problem->options.norm != Norm::max;
  KnotRemover<Dim> remover(list, all_nodes(list), unlimited, std::max(count, list.whole().fewest()));
  const double growth = by_sum ? tuned.price_increase_for_mean : tuned.price_increase;
  const double cost_cap = by_sum ? tuned.max_recorded_cost_for_mean : tuned.max_recorded_cost;
  double price = std::max(score_of(list.whole()), tuned.min_initial_price) /
                 (by_sum ? cost_cap * static_cast<double>(list.size()) : 1);
  double seen = list.whole().problem->options.tolerance;
  for (int round = 0; round < tuned.max_pruning_rounds && !remover.finished(); ++round) {
    // An early verdict is only an estimate, so none is trusted for more than a few rounds.
    for (std::size_t n = 0; n < list.capacity(); ++n) list[n].cost = std::min(list[n].cost, cost_cap * price);
    remover.force_at(price);
    // The curve cannot follow what is smaller than its error.
    const double error = largest_distance(list.whole().samples);
    if (error > tuned.course_update_ratio * seen) list.coarsen_course(seen = error);
    price *= growth;
  }
}

}  // namespace batten::detail
