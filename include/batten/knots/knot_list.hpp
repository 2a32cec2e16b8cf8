#pragma once

#include <batten/knots/curvature.hpp>
#include <batten/knots/project.hpp>
#include <batten/verify/span_tree.hpp>

namespace batten::detail {

/// A whole curve as a linked list, so that removing a knot takes constant time and threads can work
/// on separate stretches. Node i holds knot i and control point i.
///
/// A closed curve is a ring of one period. Passing from a node to one with a lower index starts a new
/// lap, which adds the period to parameters and the number of samples to sample indices.
template <int Dim>
class KnotList {
 public:
  struct Node {
    Vec<Dim> control;
    double knot = 0;
    std::ptrdiff_t first = 0;  // The first sample from the knot on.
    std::size_t previous = none;
    std::size_t next = none;
    double cost = 0;  // What removing the knot was last found to cost; 0 if that is not known.
    bool locked = false;
    bool alive = true;
  };

  /// A node, and the lap on which it is met.
  struct Place {
    std::size_t node;
    std::ptrdiff_t lap = 0;
  };

  /// Takes over a measured model. Its ends and joints are locked, and so are the caller's own knots.
  BATTEN_NOINLINE explicit KnotList(ModelPointer<Dim> owned) : owned_(std::move(owned)), period_(whole_.period()) {
    const SplineModel<Dim>& model = whole_;
    const std::size_t p = model.degree;
    const std::vector<double>& knots = whole_.knots;
    const Constraints& constraints = whole_.problem->options.constraints;
    const std::size_t skipped = whole_.closed ? p : 0;
    nodes_.resize(whole_.closed ? whole_.spans() : knots.size());
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const std::size_t i = n + skipped;
      const bool is_end = !whole_.closed && (i <= p || i >= p + whole_.spans());
      nodes_[n] = {.control = whole_.control[std::min(i, whole_.control.size() - 1)],
                   .knot = knots[i],
                   .first = static_cast<std::ptrdiff_t>(whole_.first[std::clamp(i, p, p + whole_.spans()) - p]),
                   .previous = n - 1,
                   .next = n + 1,
                   .locked = is_end || whole_.is_joint(knots[i]) || !constraints.knots.empty()};
    }
    for (std::size_t n = 0; n < model.multiplicity; ++n) nodes_[n].locked |= whole_.problem->is_timed();
    nodes_.front().previous = whole_.closed ? nodes_.size() - 1 : none;
    nodes_.back().next = whole_.closed ? 0 : none;
    if (!whole_.problem->options.keep_shape) return;
    limit_curvature(whole_);
    if constexpr (Dim == 2) {
      if (!whole_.problem->keeps_geometry()) return;
      const auto piece = [&](std::size_t span) { return model.piece(span); };
      spans_ = SpanTree(piece, model.spans(), is_ring(*model.problem), p - skipped, nodes_.size());
    }
  }

  /// From now on sees the shape of the points at the scale of `error`, which may be above their tolerance.
  BATTEN_COLD void coarsen_course(double error) {
    course_ = course_of(*whole_.problem, error);
    whole_.course = &course_;
  }

  /// A plane curve's spans, each under the number of its first node. It is empty if crossings do not matter.
  SpanTree& spans() { return spans_; }
  [[nodiscard]] const SpanTree& spans() const { return spans_; }

  /// What pruning changes.
  struct Snapshot {
    std::vector<Node> nodes;
    SpanTree spans;
    std::vector<double> feet;
    std::vector<double> errors;
  };

  [[nodiscard]] BATTEN_COLD Snapshot snapshot() const {
    const double* const t = whole_.samples[Samples<Dim>::t];
    const double* const error = whole_.samples[Samples<Dim>::error];
    return {nodes_, spans_, {t, t + sample_count()}, {error, error + sample_count()}};
  }

  /// Undoes the work of a remover that had the nodes from `begin` to `end`.
  BATTEN_COLD void restore(const Snapshot& old, std::size_t begin, std::size_t end) {
    std::ptrdiff_t low = sample_count();
    std::ptrdiff_t high = 0;
    for (std::size_t n = begin; n < end; ++n) {
      nodes_[n] = old.nodes[n];
      if (old.spans.has(n)) spans_.put(old.spans[n]);
      if (!nodes_[n].alive) continue;
      high = nodes_[n].first;
      low = std::min(low, high);
    }
    for (auto i = static_cast<std::size_t>(low); i < static_cast<std::size_t>(high); ++i) {
      whole_.samples[Samples<Dim>::t][i] = old.feet[i];
      whole_.samples[Samples<Dim>::error][i] = old.errors[i];
    }
  }

  /// The model that the list was made from: its ends and samples are current, its spline is not.
  [[nodiscard]] const SplineModel<Dim>& whole() const { return whole_; }
  Samples<Dim>& samples() { return whole_.samples; }
  [[nodiscard]] double period() const { return period_; }
  /// The number of nodes, removed ones included.
  [[nodiscard]] std::size_t capacity() const { return nodes_.size(); }
  Node& operator[](std::size_t n) { return nodes_[n]; }
  const Node& operator[](std::size_t n) const { return nodes_[n]; }

  /// The number of control points. It counts them, so it is not for inner loops.
  [[nodiscard]] BATTEN_NOINLINE std::size_t size() const {
    std::size_t alive = 0;
    for (const Node& node : nodes_) alive += node.alive ? 1 : 0;
    return whole_.closed ? alive : alive - whole_.degree - 1;
  }

  /// How many knots from node `n` on are equal to its own.
  [[nodiscard]] std::size_t multiplicity(std::size_t n) const {
    std::size_t count = 1;
    for (; nodes_[n].next == n + 1 && nodes_[n + 1].knot == nodes_[n].knot; ++n) ++count;
    return count;
  }

  [[nodiscard]] std::size_t first_alive() const {
    std::size_t n = 0;
    while (!nodes_[n].alive) ++n;
    return n;
  }

  [[nodiscard]] Place next(Place place) const {
    const std::size_t n = nodes_[place.node].next;
    return {n, place.lap + (n <= place.node ? 1 : 0)};
  }

  [[nodiscard]] Place previous(Place place) const {
    const std::size_t n = nodes_[place.node].previous;
    return {n, place.lap - (n >= place.node ? 1 : 0)};
  }

  [[nodiscard]] double shift(std::ptrdiff_t lap) const { return static_cast<double>(lap) * period_; }
  [[nodiscard]] double knot(Place place) const { return nodes_[place.node].knot + shift(place.lap); }
  [[nodiscard]] std::ptrdiff_t sample_count() const { return static_cast<std::ptrdiff_t>(whole_.samples.size()); }
  [[nodiscard]] std::ptrdiff_t first(Place place) const {
    return nodes_[place.node].first + place.lap * sample_count();
  }

  /// Shows the curve to the observer, if there is one. Returns whether to go on.
  BATTEN_NOINLINE bool proceed(std::string_view stage) const {
    const Task<Dim>& problem = *whole_.problem;
    return problem.observed() ? problem.proceed(stage, solution().curve, error_of(whole_)) : !problem.should_stop();
  }

  /// Makes every knot worth another try.
  void forget_costs() {
    for (Node& node : nodes_) node.cost = 0;
  }

  /// Unlinks a node that has one on either side.
  void remove(std::size_t n) {
    Node& node = nodes_[n];
    nodes_[node.previous].next = node.next;
    nodes_[node.next].previous = node.previous;
    node.alive = false;
  }

  /// The curve, with the feet of the problem's points. For `same_domain`, node 0 must have been locked.
  [[nodiscard]] BATTEN_COLD Solution<Dim> solution(bool same_domain = false) const {
    const std::size_t p = whole_.degree;
    std::vector<double> t = feet_of_points(whole_.samples);
    // A closed curve's domain starts anew with the span of the first foot, unless the caller has set it.
    const Constraints& constraints = whole_.problem->options.constraints;
    const bool is_free = !same_domain && constraints.knots.empty() && constraints.parameters.empty();
    Place place = !whole_.closed ? Place{p} : is_free ? place_before(t[0]) : Place{0};
    const double moved = knot(place) - whole_.start();
    for (double& value : t) value -= moved;
    std::vector<Vec<Dim>> control(size());
    std::vector<double> breaks(control.size() + 1 - (whole_.closed ? 0 : p), whole_.end());
    Place behind = place;
    for (std::size_t k = 0; k < p; ++k) behind = previous(behind);
    for (std::size_t k = 0; k < control.size(); ++k, place = next(place), behind = next(behind)) {
      if (k + 1 < breaks.size()) breaks[k] = std::clamp(knot(place) - moved, whole_.start(), whole_.end());
      control[k] = nodes_[behind.node].control;
    }
    return {spline_over(breaks, p, whole_.closed, std::move(control)), std::move(t)};
  }

 private:
  /// The last knot at or before `t`; of repeated knots, the first.
  [[nodiscard]] Place place_before(double t) const {
    Place place{first_alive()};
    while (knot(place) > t) place = previous(place);
    while (knot(next(place)) <= t) place = next(place);
    while (knot(previous(place)) == knot(place) && place.node > previous(place).node) place = previous(place);
    return place;
  }

  ModelPointer<Dim> owned_;
  SplineModel<Dim>& whole_ = *owned_;
  double period_;
  std::vector<Node> nodes_;
  SpanTree spans_;
  Course course_;
};

template <int Dim>
using ListPointer = std::unique_ptr<KnotList<Dim>>;

}  // namespace batten::detail
