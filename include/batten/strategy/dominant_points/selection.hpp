#pragma once

#include <batten/strategy/dominant_points/shape.hpp>
#include <batten/strategy/nodes/nodes.hpp>

namespace batten::detail::dominant {

/// The dominant points so far, and the rules for choosing the next. They are kept as nodes, so that a
/// place on a chord can join them where no point is left.
template <int Dim>
class Selection {
 public:
  /// `t` is as `chord_parameters` gives it, and must outlive the selection.
  Selection(const Task<Dim>& problem, const std::vector<double>& t, const std::vector<std::size_t>& points)
      : problem_(&problem), t_(&t) {
    for (const std::size_t i : points) nodes_.push_back(t[i]);
  }

  [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }

  /// The caller's indices of the nodes that are points.
  [[nodiscard]] std::vector<std::size_t> sources() const {
    std::vector<std::size_t> found;
    for (const double node : nodes_) {
      if ((*t_)[point_before(node)] == node) found.push_back(problem_->sources[point_before(node)]);
    }
    return found;
  }

  /// Splits the runs of greatest shape index until there are nodes enough for a curve.
  void make_up_number(const ShapeIndex& shape) {
    while (nodes_.size() < fewest_control_points(problem_->degree, closed())) {
      Choice best;
      for (std::size_t i = 0; i < runs(); ++i) best.consider(run(i), shape);
      if (!best.run.has_points() || !add_nodes(*problem_, nodes_, {middle(best.run, shape)})) break;
    }
    pad_nodes(*problem_, nodes_);
  }

  /// Adds a node for each of the worst runs, more than `apart` from each other. Returns whether there was any to add.
  /// Without `neighbours`, a run that has points is always split itself.
  bool mend(const Inspection<Dim>& inspection, std::size_t apart, const ShapeIndex& shape, bool neighbours) {
    const std::vector<double> edges = node_edges(nodes_, closed());
    std::vector<double> more;
    for (const Fault& fault : inspection.faults(*t_, edges, apart)) {
      const PointRun own = run(fault.cell);
      const PointRun chosen = fault.stray || (!neighbours && own.has_points()) ? own : run_to_split(fault.cell, shape);
      if (chosen.has_points()) {
        more.push_back(middle(chosen, shape));
      } else {
        halve_run(edges, fault.cell, more);
      }
    }
    return add_nodes(*problem_, nodes_, more);
  }

 private:
  /// The points strictly between `first` and `last` are those strictly between two neighbouring nodes.
  struct PointRun {
    std::size_t first;
    std::size_t last;

    [[nodiscard]] bool has_points() const { return first + 1 < last; }
  };

  /// Of the runs considered that have points, the first of greatest shape index.
  struct Choice {
    PointRun run{};
    double index = -1;

    void consider(const PointRun& other, const ShapeIndex& shape) {
      if (!other.has_points() || shape.of(other.first, other.last) <= index) return;
      *this = {other, shape.of(other.first, other.last)};
    }
  };

  /// A neighbour is split in place of the worst run if its shape index is this many times greater. Too low, and the
  /// error is left alone; too high, and points pile up on the wrong side of it.
  static constexpr double dominance = 2.5;
  /// A point's error comes from the control points near it: those farther off than this do not help.
  static constexpr std::ptrdiff_t widest_search = 8;

  [[nodiscard]] bool closed() const { return problem_->options.closed; }
  [[nodiscard]] std::size_t runs() const { return nodes_.size() - (closed() ? 0 : 1); }
  [[nodiscard]] std::size_t chords() const { return t_->size() - 1; }

  [[nodiscard]] std::size_t point_before(double node) const {
    return static_cast<std::size_t>(std::upper_bound(t_->begin(), t_->end(), node) - t_->begin()) - 1;
  }

  [[nodiscard]] PointRun run(std::size_t i) const {
    const double end = nodes_[(i + 1) % nodes_.size()];
    const auto last = static_cast<std::size_t>(std::lower_bound(t_->begin(), t_->end(), end) - t_->begin());
    return {point_before(nodes_[i]), last + (i + 1 == nodes_.size() ? chords() : 0)};
  }

  [[nodiscard]] double middle(const PointRun& between, const ShapeIndex& shape) const {
    return (*t_)[shape.middle(between.first, between.last) % chords()];
  }

  /// The run `step` after run i, or run i itself if an open curve ends first.
  [[nodiscard]] PointRun neighbour(std::size_t i, std::ptrdiff_t step) const {
    const std::ptrdiff_t other = static_cast<std::ptrdiff_t>(i) + step;
    const std::ptrdiff_t wrapped = wrap(other, static_cast<std::ptrdiff_t>(runs()));
    return run(closed() || wrapped == other ? static_cast<std::size_t>(wrapped) : i);
  }

  /// The run to split for an error in run i. Averaged knots make each span depend on several runs, so the
  /// cause may be a far more complex neighbour. If none of the three has a point, it is the nearest that has.
  [[nodiscard]] PointRun run_to_split(std::size_t i, const ShapeIndex& shape) const {
    Choice best;
    best.consider(run(i), shape);
    best.index *= dominance;
    for (std::ptrdiff_t step = 1; step == 1 || (step <= widest_search && best.index < 0); ++step) {
      best.consider(neighbour(i, -step), shape);
      best.consider(neighbour(i, step), shape);
    }
    return best.run;
  }

  const Task<Dim>* problem_;
  const std::vector<double>* t_;
  std::vector<double> nodes_;
};

}  // namespace batten::detail::dominant
