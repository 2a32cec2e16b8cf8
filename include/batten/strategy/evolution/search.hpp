#pragma once

#include <batten/strategy/evolution/sweep.hpp>
#include <batten/strategy/evolution/walk.hpp>

namespace batten::detail::evolution {

/// Turns what evolving fronts find into a chart of the zero set.
template <class = void>
class Search {
 public:
  Search(const Field& field, Monitor& monitor) : field_(&field), monitor_(&monitor) {}

  [[nodiscard]] const Chart& chart() const { return chart_; }

  /// Evolves a front from the edge of a region, and charts what it finds. Returns whether an arc was new.
  bool evolve(const Rect& region, int resolution) {
    const Catch found = Sweep(*field_, region, resolution).run(*monitor_);
    bool added = false;
    for (const Xy contact : found.contacts) added |= chart_arc(contact);
    for (const Xy collapse : found.collapses) seek_node(collapse, region.radius() / resolution);
    return added;
  }

  /// Charts a singular point, if Newton's method finds one within `reach` of `start`.
  void seek_node(Xy start, double reach) { chart_.seek_node(*field_, start, reach); }

  /// Charts the arcs between singular points that are closer than the tolerance. The proof has no need
  /// of them, but without them branches could not be joined.
  void surround_nodes() {
    for (std::size_t i = 0; i < chart_.nodes.size(); ++i) {
      const Node node = chart_.nodes[i];
      for (int k = 0; k < 11; ++k)
        chart_arc(node.at + 2 * (node.radius + field_->scales().landing) * heading(k / 11.0));
    }
  }

 private:
  /// Adds the arc through the zero nearest to `contact`, unless it is known.
  bool chart_arc(Xy contact) {
    const Scales& scales = field_->scales();
    const std::optional<Local> zero = monitor_->should_stop() ? std::nullopt : project(*field_, contact, 30);
    if (!zero || !field_->inside(zero->at) || chart_.node_near(zero->at, scales.landing)) return false;
    // A branch that touches the edge from outside, at a singular point, is no part of the zero set.
    if (!field_->box().contains(zero->at) && chart_.node_near(zero->at, 8 * std::sqrt(scales.slack))) return false;
    if (known({zero->at, zero->tangent()}) || !resolved(*field_, *zero)) return false;
    std::optional<Arc> arc = arc_through(*field_, chart_, *zero, *monitor_);
    if (!arc) return false;
    if (chart_.arcs.remove([&](const Arc& old) { return retraces(*arc, old); })) {
      // The old arc stepped over a narrow feature here. Later ones take smaller steps.
      chart_.hazards.push_back({zero->at, safe_step(*zero, scales.sag)});
    }
    chart_.arcs.add(std::move(*arc));
    return true;
  }

  [[nodiscard]] bool known(const Vertex& zero) const {
    const double within = 0.75 * field_->scales().sag;
    bool passed = false;
    chart_.arcs.visit_near(around(zero.at, within),
                           [&](const Arc& arc) { passed = passed || arc.passes(zero, within); });
    return passed;
  }

  /// Whether all of an old arc lies on a new one.
  [[nodiscard]] bool retraces(const Arc& arc, const Arc& old) const {
    const auto passed = [&](const Vertex& v) { return v.tangent == Xy{} || arc.passes(v, field_->scales().sag); };
    return old.vertices().size() > 4 && std::all_of(old.vertices().begin(), old.vertices().end(), passed);
  }

  const Field* field_;
  Monitor* monitor_;
  Chart chart_;
};

}  // namespace batten::detail::evolution
