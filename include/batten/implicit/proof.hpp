#pragma once

#include <batten/implicit/cover.hpp>
#include <batten/implicit/tracer.hpp>
#include <batten/implicit/valley_cover.hpp>
#include <deque>

namespace batten::detail::implicit {

/// What the proof of completeness came to.
struct Findings {
  std::vector<Bounds<2>> doubts{};  // The cells that could not be decided.
  double stray = 0;                 // How far other zeros may be from the chart: about the sag, at most four times it.
  std::size_t restarts = 0;         // How often the search was sent to a branch that it had missed.
  bool stopped = false;             // Whether the caller or the time limit stopped it.
  bool at_limit = false;            // Whether it reached a limit on size.
};

/// Divides the box until each cell has no zero, or only zeros near the chart, and sends the search to any
/// others. It goes level by level, so that if it has to give up, all the cells left are small.
template <PlaneField F>
class Proof {
 public:
  /// Charts what it can find in a region, and returns whether a contour was new.
  using Restart = FunctionRef<bool(const Bounds<2>&)>;

  Proof(BoxChart<F>& chart, Restart restart, Monitor& monitor)
      : field_(chart.field), chart_(&chart), restart_(restart), monitor_(&monitor), sag_(field_->scales().sag) {}

  Findings run(std::size_t most_cells) {
    cells_left_ = most_cells;
    // A contour that stepped over a feature gets replaced, and what was proved with it no longer holds.
    for (bool valid = false; !valid;) {
      const std::size_t hazards = chart_->hazards.size();
      findings_ = {.stray = sag_, .restarts = findings_.restarts};
      examine_box();
      trace_around_nodes(*chart_, *monitor_);
      valid = hazards == chart_->hazards.size() || (cells_left_ == 0 && !findings_.doubts.empty());
    }
    findings_.stray += 2 * field_->scales().slack;
    findings_.stopped = monitor_->should_stop();
    findings_.at_limit = cells_left_ == 0 || chart_->vertices >= BoxChart<F>::most_vertices;
    return findings_;
  }

 private:
  enum class CellState { settled, too_large, doubtful };

  struct ProofCell {
    Bounds<2> rect;
    TaylorModel model;
  };

  static constexpr std::size_t most_failures = 200;        // Of each kind of search, on one level.
  static constexpr std::size_t most_tiny_cells = 100'000;  // On one level: more prove more, but give up later.
  static constexpr double newton_range = 1.0 / 16;         // How far from a cell a singular point is sought.
  // Radii of cells, in a box from 1 to 2 wide. Smaller ones mean more cells, and fewer misses or vain searches.
  static constexpr double sampled_radius = 1.0 / 32;     // The largest on which a model from samples is believed.
  static constexpr double irregular_radius = 1.0 / 128;  // The largest that is searched if f is not nearly linear.
  static constexpr double undefined_radius = 1.0 / 256;  // The largest that is examined if f may be undefined.
  static constexpr double singular_radius = 1.0 / 1024;  // The largest that is put down to a singular point.
  static constexpr double pole_radius = 1.0 / 4096;      // The smallest that is divided at a pole.

  void examine_box() {
    std::deque<ProofCell> open;
    file({field_->box(), field_->model(field_->box())}, open);
    while (!open.empty()) {
      failed_restarts_ = 0;
      tried_.clear();
      // Far below the tolerance only single features are left. So many cells lie along something undecidable.
      const bool futile = open.size() > most_tiny_cells && radius_of(open.front().rect) < sag_ / 8;
      for (std::size_t count = open.size(); count > 0; --count, open.pop_front()) {
        if (futile || cells_left_ == 0 || monitor_->should_stop()) {
          findings_.doubts.push_back(open.front().rect);
        } else {
          divide(open.front(), open);
        }
      }
    }
  }

  /// Halves the sides that are not much shorter than the other.
  void divide(const ProofCell& cell, std::deque<ProofCell>& open) {
    const Vec<2> size = cell.rect.size();
    const int columns = size.x() * std::numbers::sqrt2 > size.y() ? 2 : 1;
    const int rows = size.y() * std::numbers::sqrt2 > size.x() ? 2 : 1;
    for (int i = 0; i < columns; ++i) {
      for (int j = 0; j < rows; ++j) {
        const Interval u = columns == 1 ? Interval(-1, 1) : Interval(i - 1, i);
        const Interval v = rows == 1 ? Interval(-1, 1) : Interval(j - 1, j);
        file(part_of(cell, u, v), open);
      }
    }
  }

  /// A part inherits the cell's model if that is accurate enough, which costs far less than evaluating f.
  [[nodiscard]] ProofCell part_of(const ProofCell& cell, Interval u, Interval v) const {
    const Bounds<2>& whole = cell.rect;
    const Vec<2> middle = whole.centre();
    const Bounds<2> rect{{u.low < 0 ? whole.min.x() : middle.x(), v.low < 0 ? whole.min.y() : middle.y()},
                         {u.high > 0 ? whole.max.x() : middle.x(), v.high > 0 ? whole.max.y() : middle.y()}};
    if (field_->exact() && cell.model.defined == Defined::everywhere) {
      const double rounding =
          2 * field_->scales().grain / std::min(whole.size().x(), whole.size().y());  // Of `middle`.
      const TaylorModel model = cell.model.part(u + Interval(-rounding, rounding), v + Interval(-rounding, rounding));
      const double slope = std::abs(model.polynomial.c[1]) + std::abs(model.polynomial.c[2]);
      const bool accurate = 16 * model.remainder < slope * std::min(1.0, sag_ / radius_of(rect));
      // Only f's own intervals know that a square is not negative, which settles the narrowest valleys.
      if (!model.range.contains(0) || (accurate && radius_of(rect) > 2 * sag_)) return {rect, model};
    }
    return {rect, field_->model(rect)};
  }

  void file(const ProofCell& cell, std::deque<ProofCell>& open) {
    if (cells_left_ > 0) --cells_left_;
    const CellState outcome = examine(cell.rect, cell.model);
    if (outcome == CellState::too_large) open.push_back(cell);
    if (outcome == CellState::doubtful) findings_.doubts.push_back(cell.rect);
  }

  CellState examine(const Bounds<2>& cell, const TaylorModel& model) {
    const double radius = radius_of(cell);
    // Samples can miss a narrow feature, and a model can hide a region where f is undefined.
    if (!field_->exact() && radius > sampled_radius) return CellState::too_large;
    if (model.defined == Defined::nowhere) return CellState::doubtful;
    if (model.defined == Defined::perhaps && radius > undefined_radius) return CellState::too_large;
    if (!model.range.contains(0)) return CellState::settled;
    const Cover<F> cover(*chart_, cell, model);
    if (cover.holds(sag_)) return CellState::settled;
    if (!cover.regular() && (model.valley_is_dry() || ValleyCover<F>(*chart_, cell, model).holds(sag_)))
      return CellState::settled;
    if (radius > irregular_radius && !cover.regular()) return CellState::too_large;

    const double gap = distance_to_chart(cell.centre(), 2 * radius + 4 * sag_);
    if (gap >= radius + std::max(radius, 0.75 * sag_) && model.range.bounded()) {
      cover.regular() ? restart_in(cell) : seek_isolated(cell);
    }
    // Where noise hid a branch, as close to a cusp, its zeros may take more of the tolerance.
    const auto hidden = [&] {
      return radius < sag_ / 64 || (radius < sag_ / 8 && chart_->node_near(cell.centre(), 0, 2));
    };
    if (gap + radius <= sag_ || (gap + radius <= 4 * sag_ && hidden())) {
      findings_.stray = std::max(findings_.stray, gap + radius);
      return CellState::settled;
    }
    // Dividing cannot help at a pole, nor where the numbers run out.
    if (radius < (model.range.bounded() ? 2 * field_->scales().grain : pole_radius)) return CellState::doubtful;
    return gap + radius > 4 * sag_ && !cover.regular() ? examine_irregular(cell, model, gap) : CellState::too_large;
  }

  /// Dividing cannot help along a repeated factor, or where f is lost in its own rounding. Beyond the tip
  /// of a cusp that is always so for some way, and the singular point accounts for one tolerance of it.
  [[nodiscard]] CellState examine_irregular(const Bounds<2>& cell, const TaylorModel& model, double gap) const {
    const Vec<2> p = cell.centre();
    const double radius = radius_of(cell);
    const std::optional<std::size_t> node = chart_->node_near(p, 0, 8);
    if (!node)
      return all_noise(cell, model) || (radius < singular_radius && chart_->smeared(p)) ? CellState::doubtful
                                                                                        : CellState::too_large;
    const double beyond = distance(chart_->nodes[*node].at, p) - field_->scales().tolerance;
    if (beyond + radius <= 0) return CellState::settled;
    const bool may_settle = radius > sag_ / 64 && (beyond < radius || gap - radius < 4 * sag_);
    return !may_settle && (all_noise(cell, model) || holds_lost_valley(cell)) ? CellState::doubtful
                                                                              : CellState::too_large;
  }

  [[nodiscard]] bool all_noise(const Bounds<2>& cell, const TaylorModel& model) const {
    const auto vanishes = [&](Vec<2> shares) { return field_->vanishes(point_in(cell, shares)); };
    return model.remainder > TaylorModel::total(model.polynomial.sizes(), 1) && vanishes({0.1, 0.2}) &&
           vanishes({0.9, 0.3}) && vanishes({0.4, 0.9});
  }

  /// Whether the floor of a valley passes through a small cell, and is zero to rounding there.
  [[nodiscard]] bool holds_lost_valley(const Bounds<2>& cell) const {
    if (radius_of(cell) > 2 * sag_) return false;
    const ScalarJet floor = valley_floor(*field_, cell.centre(), steepest_axis(field_->local(cell.centre())));
    return distance(floor.at, cell.centre()) < 2 * radius_of(cell) &&
           std::abs(floor.value) <= field_->rounding(floor.at);
  }

  /// The distance from `p` to the chart, or `limit` if that is less.
  [[nodiscard]] double distance_to_chart(Vec<2> p, double limit) const {
    double least = limit;
    chart_->chords_in(around(p, limit),
                      [&](Vec<2> from, Vec<2> to) { least = std::min(least, distance_to_chord(p, from, to)); });
    if (least < limit) return least;
    for (const ChartNode& node : chart_->nodes) least = std::min(least, distance(node.at, p));
    return least;
  }

  /// Sends the search to a cell that an unknown branch crosses. A branch that only touches the box
  /// changes the sign at no corner.
  void restart_in(const Bounds<2>& cell) {
    const bool crossed = field_->value(cell.min) * field_->value(cell.max) <= 0 ||
                         field_->value(point_in(cell, {0, 1})) * field_->value(point_in(cell, {1, 0})) <= 0;
    if (failed_restarts_ >= most_failures || !(crossed || radius_of(cell) < sag_)) return;
    ++(restart_(cell.widened(radius_of(cell) / 2)) ? findings_.restarts : failed_restarts_);
  }

  /// Newton's method runs far along a narrow valley, so one try stands for all the cells around it.
  void seek_isolated(const Bounds<2>& cell) {
    const Vec<2> p = cell.centre();
    const double apart = 32 * radius_of(cell);
    if (tried_.size() >= most_failures || radius_of(cell) > singular_radius) return;
    if (std::any_of(tried_.begin(), tried_.end(), [&](Vec<2> other) { return distance(other, p) < apart; })) return;
    if (chart_->node_near(p, 2 * radius_of(cell)) || chart_->smeared(p)) return;
    const std::size_t known = chart_->nodes.size() + chart_->smears.size();
    chart_->seek_node(p, newton_range);
    if (chart_->nodes.size() + chart_->smears.size() == known) tried_.push_back(p);
  }

  const F* field_;
  BoxChart<F>* chart_;
  Restart restart_;
  Monitor* monitor_;
  double sag_;
  Findings findings_;
  std::size_t cells_left_ = 0;
  std::size_t failed_restarts_ = 0;
  std::vector<Vec<2>> tried_;  // Where no new singular point was found on this level.
};

}  // namespace batten::detail::implicit
