#pragma once

#include <batten/knots/remove.hpp>

// Removes the knots that all sections can spare. Each section has its own window on a knot, and its own feet. The
// knots around it move for all of them.

namespace batten::detail::sections {

template <int Dim>
class CommonKnots {
 public:
  /// The models keep the promise, and have these distinct breaks, each as often as it needs.
  CommonKnots(std::vector<ModelPointer<Dim>> models, const std::vector<double>& breaks) : breaks_(breaks.size()) {
    for (std::size_t k = 0; k < breaks.size(); ++k)
      breaks_[k] = {.knot = breaks[k], .locked = k == 0 || k + 1 == breaks.size()};
    for (ModelPointer<Dim>& model : models) {
      Member& member = *members_.emplace_back(std::make_unique<Member>(list_of(std::move(model)), breaks));
      for (std::size_t k = 0; k < breaks.size(); ++k)
        breaks_[k].locked |= member.nodes[k] == none || (*member.list)[member.nodes[k]].locked;
      queue_.push_back(&member);
    }
  }

  [[nodiscard]] std::size_t size() const { return members_.front()->range.size; }
  [[nodiscard]] Solution<Dim> solution(std::size_t section) const { return members_[section]->list->solution(true); }

  void prune(Patience patience) {
    patience.relocations = 1;  // So that a window keeps all its samples, as it must for a second try.
    for (Member* const member : queue_) member->optimiser.patience = patience;
    for (Break& own : breaks_) own.tried = false;
    const Task<Dim>& problem = *queue_.front()->list->whole().problem;
    for (int sweeps = 0; sweeps < tuning.removal.max_sweeps; ++sweeps) {
      const std::size_t before = size();
      // After a removal the next knot waits for the next sweep, so that they thin out evenly.
      bool skip = false;
      for (std::size_t k = 0; k < breaks_.size() && !problem.should_stop(); ++k) {
        if (breaks_[k].locked || breaks_[k].tried || std::exchange(skip, false)) continue;
        breaks_[k].tried = true;
        skip = remove(k);
      }
      if (size() == before || !queue_.front()->list->proceed("prune")) break;
    }
  }

 private:
  struct Break {
    double knot = 0;
    bool locked = false;  // Or removed.
    bool tried = false;
    // For the removal that is being tried:
    std::size_t windows = 0;  // In how many it may move.
    double move = 0;
    double wanted = 0;  // The sum of the moves that sections ask for, each times its weight.
  };

  struct Member {
    ListPointer<Dim> list;
    NodeRange range;
    std::vector<std::size_t> nodes;   // The first of each break.
    std::vector<std::size_t> breaks;  // That of each node.
    Optimiser<Dim> optimiser;
    std::vector<double> knots;  // The window's, before any moved.

    Member(ListPointer<Dim> own, const std::vector<double>& all)
        : list(std::move(own)), range(all_nodes(*list)), nodes(all.size(), none), breaks(list->capacity()) {
      for (std::size_t n = breaks.size(); n-- > 0;) {
        breaks[n] =
            static_cast<std::size_t>(std::lower_bound(all.begin(), all.end() - 1, (*list)[n].knot) - all.begin());
        nodes[breaks[n]] = n;
        (*list)[n].locked |= breaks[n] == 0;
      }
    }

    /// That of one of the window's knots.
    [[nodiscard]] std::size_t break_of(std::size_t knot) const { return breaks[optimiser.window.node(knot)]; }
  };

  /// Calls `visit(k, break)` for the knots of a window, but for the repeats of a whole loop.
  template <std::invocable<std::size_t, Break&> Visit>
  void for_each_knot(const Member& member, const Visit& visit) {
    const SplineModel<Dim>& model = member.optimiser.window.model;
    for (std::size_t k = model.degree + 1; k < model.degree + model.spans(); ++k) visit(k, breaks_[member.break_of(k)]);
  }

  static bool open(Member& member, std::size_t centre) {
    const KnotList<Dim>& list = *member.list;
    Window<Dim>& window = member.optimiser.window;
    const std::size_t equal = list.multiplicity(member.nodes[centre]);
    const std::size_t half_width = list.whole().degree + equal * (member.optimiser.patience.window_size + 1) - 1;
    return member.range.size >= list.whole().fewest() + equal &&
           window.open(list, member.nodes[centre], half_width, member.range) &&
           window.model.size() >= window.model.front.fixed() + window.model.back.fixed() + equal;
  }

  /// Takes the centre out of each window, and finds the knots that may move in all.
  bool open_all(std::size_t centre) {
    if (!std::ranges::all_of(queue_, [&](Member* member) { return open(*member, centre); })) return false;
    for (Member* const member : queue_) {
      member->optimiser.start_without_centre();
      member->knots = member->optimiser.window.model.knots;
      for_each_knot(*member, [](std::size_t /*k*/, Break& own) { own = {own.knot, own.locked, own.tried}; });
    }
    for (const Member* const member : queue_) {
      for_each_knot(*member, [&](std::size_t k, Break& own) {
        if (member->optimiser.window.movable[k] != 0 && member->knots[k] > member->knots[k - 1]) ++own.windows;
      });
    }
    return true;
  }

  /// Optimises a window from the common knots, with those held or free. Returns its largest error, in tolerances. A
  /// polyline's knots do not change its shape, so they always stay.
  double optimise(Member& member, bool moves_knots) {
    Window<Dim>& window = member.optimiser.window;
    bool is_moved = false;
    for_each_knot(member, [&](std::size_t k, const Break& own) {
      is_moved |= std::exchange(window.model.knots[k], member.knots[k] + own.move) != member.knots[k] + own.move;
      window.movable[k] = moves_knots && window.model.degree > 1 && !own.locked && own.windows == queue_.size() ? 1 : 0;
    });
    if (is_moved) member.optimiser.follow_knots();
    return member.optimiser.minimise(1, 1);
  }

  /// Whether all sections keep the promise on the common knots. One that does not goes to the front of the queue.
  bool all_fit() {
    const auto misfit = std::ranges::find_if(queue_, [&](Member* member) { return optimise(*member, false) > 1; });
    if (misfit == queue_.end()) return true;
    std::rotate(queue_.begin(), misfit, misfit + 1);
    return false;
  }

  /// Moves the common knots to the mean of where the sections would have them. One that is farther off counts for
  /// more. Returns false if a section cannot fit even on knots of its own.
  bool agree() {
    constexpr double hopeless = 1.1;
    constexpr double most_weight = 100;
    double weights = 0;
    for (Member*& member : queue_) {
      const double off = member->optimiser.score();
      const double weight = std::min(off * off, most_weight) + 1 / most_weight;
      if (optimise(*member, true) > hopeless) {
        std::swap(member, queue_.front());
        return false;
      }
      weights += weight;
      const std::vector<double>& knots = member->optimiser.window.model.knots;
      for_each_knot(*member, [&](std::size_t k, Break& own) {
        if (member->knots[k] > member->knots[k - 1]) own.wanted += weight * (knots[k] - member->knots[k]);
      });
    }
    const Member& first = *queue_.front();
    for_each_knot(first, [&](std::size_t k, Break& own) {
      if (first.knots[k] > first.knots[k - 1]) own.move = std::exchange(own.wanted, 0) / weights;
    });
    return true;
  }

  bool remove(std::size_t centre) {
    constexpr int most_rounds = 4;
    if (!open_all(centre)) return false;
    for (int round = 0; round < most_rounds && agree(); ++round) {
      if (!all_fit()) continue;
      breaks_[centre].locked = true;
      commit();
      return true;
    }
    return false;
  }

  void commit() {
    for_each_knot(*queue_.front(), [](std::size_t /*k*/, Break& own) { own = {own.knot + own.move, own.locked}; });
    for (Member* const member : queue_) {
      const Window<Dim>& window = member->optimiser.window;
      window.write_back(*member->list);
      member->range.size -= window.removed().size();
      for_each_knot(*member, [&](std::size_t k, const Break& own) { (*member->list)[window.node(k)].knot = own.knot; });
    }
  }

  std::vector<Break> breaks_;
  std::vector<std::unique_ptr<Member>> members_;
  std::vector<Member*> queue_;  // Those that failed last come first, so that a failure shows early.
};

}  // namespace batten::detail::sections
