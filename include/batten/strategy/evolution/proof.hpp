#pragma once

#include <batten/strategy/evolution/cover.hpp>
#include <batten/strategy/evolution/search.hpp>
#include <deque>

namespace batten::detail::evolution {

/// What the proof of completeness came to.
struct Findings {
  std::vector<Rect> doubts{};  // The cells that could not be decided.
  double stray = 0;            // How far other zeros may be from the chart: about the sag, at most four times it.
  std::size_t restarts = 0;    // How often the evolution was sent to a branch that it had missed.
  bool cut_short = false;      // Whether it was stopped, or reached a limit on size.
};

/// Divides the box until each cell has no zero, or only zeros near the chart, and sends the search to any
/// others. It goes level by level, so that if it has to give up, all the cells left are small.
template <class = void>
class Proof {
 public:
  Proof(const Field& field, Search<>& search, Monitor& monitor)
      : field_(&field), search_(&search), monitor_(&monitor), sag_(field.scales().sag) {}

  Findings run(std::size_t most_cells) {
    cells_left_ = most_cells;
    // An arc that stepped over a feature gets replaced, and what was proved with it no longer holds.
    for (bool valid = false; !valid;) {
      const std::size_t hazards = chart().hazards.size();
      findings_ = {.stray = sag_, .restarts = findings_.restarts};
      examine_box();
      search_->surround_nodes();
      valid = hazards == chart().hazards.size() || (cells_left_ == 0 && !findings_.doubts.empty());
    }
    findings_.stray += 2 * field_->scales().slack;
    findings_.cut_short = monitor_->should_stop() || cells_left_ == 0 || chart().vertices >= Chart::most_vertices;
    return findings_;
  }

 private:
  enum class Outcome { settled, too_large, doubtful };

  struct Cell {
    Rect rect;
    TaylorModel model;
  };

  static constexpr std::size_t most_failures = 200;  // Of each kind of search, on one level.

  [[nodiscard]] const Chart& chart() const { return search_->chart(); }

  void examine_box() {
    std::deque<Cell> open;
    file({field_->box(), field_->model(field_->box())}, open);
    while (!open.empty()) {
      failed_restarts_ = 0;
      tried_.clear();
      // Far below the tolerance only single features are left. So many cells lie along something undecidable.
      const bool futile = open.size() > 100'000 && open.front().rect.radius() < sag_ / 8;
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
  void divide(const Cell& cell, std::deque<Cell>& open) {
    const Xy size = cell.rect.size();
    const int columns = size.x * std::numbers::sqrt2 > size.y ? 2 : 1;
    const int rows = size.y * std::numbers::sqrt2 > size.x ? 2 : 1;
    for (int i = 0; i < columns; ++i) {
      for (int j = 0; j < rows; ++j) {
        const Interval u = columns == 1 ? Interval(-1, 1) : Interval(i - 1, i);
        const Interval v = rows == 1 ? Interval(-1, 1) : Interval(j - 1, j);
        file(part_of(cell, u, v), open);
      }
    }
  }

  /// A part inherits the cell's model if that is accurate enough, which costs far less than evaluating f.
  [[nodiscard]] Cell part_of(const Cell& cell, Interval u, Interval v) const {
    const Rect& whole = cell.rect;
    const Xy middle = whole.centre();
    const Rect rect{{u.low < 0 ? whole.min.x : middle.x, v.low < 0 ? whole.min.y : middle.y},
                    {u.high > 0 ? whole.max.x : middle.x, v.high > 0 ? whole.max.y : middle.y}};
    if (field_->exact() && cell.model.defined == Defined::everywhere) {
      const double rounding = 2 * field_->scales().grain / std::min(whole.size().x, whole.size().y);  // Of `middle`.
      const TaylorModel model = cell.model.part(u + Interval(-rounding, rounding), v + Interval(-rounding, rounding));
      const double slope = std::abs(model.polynomial.c[1]) + std::abs(model.polynomial.c[2]);
      const bool accurate = 16 * model.remainder < slope * std::min(1.0, sag_ / rect.radius());
      // Only f's own intervals know that a square is not negative, which settles the narrowest valleys.
      if (!model.range.contains(0) || (accurate && rect.radius() > 2 * sag_)) return {rect, model};
    }
    return {rect, field_->model(rect)};
  }

  void file(const Cell& cell, std::deque<Cell>& open) {
    if (cells_left_ > 0) --cells_left_;
    const Outcome outcome = examine(cell.rect, cell.model);
    if (outcome == Outcome::too_large) open.push_back(cell);
    if (outcome == Outcome::doubtful) findings_.doubts.push_back(cell.rect);
  }

  Outcome examine(const Rect& cell, const TaylorModel& model) {
    const double radius = cell.radius();
    // Samples can miss a narrow feature, and a model can hide a region where f is undefined.
    if (!field_->exact() && radius > 1.0 / 32) return Outcome::too_large;
    if (model.defined == Defined::nowhere) return Outcome::doubtful;
    if (model.defined == Defined::perhaps && radius > 1.0 / 256) return Outcome::too_large;
    if (!model.range.contains(0)) return Outcome::settled;
    const Cover cover(cell, model);
    if (cover.holds(chart(), sag_)) return Outcome::settled;
    if (!cover.regular() && model.valley_is_dry()) return Outcome::settled;
    if (radius > 1.0 / 128 && !cover.regular()) return Outcome::too_large;

    const double gap = distance_to_chart(cell.centre(), 2 * radius + 4 * sag_);
    if (gap >= radius + std::max(radius, 0.75 * sag_) && model.range.bounded()) {
      cover.regular() ? restart_in(cell) : seek_isolated(cell);
    }
    // Where noise hid a branch, as close to a cusp, its zeros may take more of the tolerance.
    const auto hidden = [&] {
      return radius < sag_ / 64 || (radius < sag_ / 8 && chart().node_near(cell.centre(), 0, 2));
    };
    if (gap + radius <= sag_ || (gap + radius <= 4 * sag_ && hidden())) {
      findings_.stray = std::max(findings_.stray, gap + radius);
      return Outcome::settled;
    }
    // Dividing cannot help at a pole, nor where the numbers run out.
    if (radius < (model.range.bounded() ? 2 * field_->scales().grain : 1.0 / 4096)) return Outcome::doubtful;
    return gap + radius > 4 * sag_ && !cover.regular() ? examine_irregular(cell, model, gap) : Outcome::too_large;
  }

  /// Dividing cannot help along a repeated factor, or where f is lost in its own rounding. Beyond the tip
  /// of a cusp that is always so for some way, and the singular point accounts for one tolerance of it.
  [[nodiscard]] Outcome examine_irregular(const Rect& cell, const TaylorModel& model, double gap) const {
    const Xy p = cell.centre();
    const double radius = cell.radius();
    const std::optional<std::size_t> node = chart().node_near(p, 0, 8);
    if (!node)
      return all_noise(cell, model) || (radius < 1.0 / 1024 && chart().smeared(p)) ? Outcome::doubtful
                                                                                   : Outcome::too_large;
    const double beyond = distance(chart().nodes[*node].at, p) - field_->scales().tolerance;
    if (beyond + radius <= 0) return Outcome::settled;
    const bool may_settle = radius > sag_ / 64 && (beyond < radius || gap - radius < 4 * sag_);
    return !may_settle && (all_noise(cell, model) || holds_lost_valley(cell)) ? Outcome::doubtful : Outcome::too_large;
  }

  [[nodiscard]] bool all_noise(const Rect& cell, const TaylorModel& model) const {
    const auto vanishes = [&](Xy shares) { return field_->vanishes(cell.at(shares)); };
    return model.remainder > TaylorModel::total(model.polynomial.sizes(), 1) && vanishes({0.1, 0.2}) &&
           vanishes({0.9, 0.3}) && vanishes({0.4, 0.9});
  }

  /// Whether the floor of a valley passes through a small cell, and is zero to rounding there.
  [[nodiscard]] bool holds_lost_valley(const Rect& cell) const {
    if (cell.radius() > 2 * sag_) return false;
    const Local floor = valley_floor(*field_, cell.centre(), steepest_axis(field_->local(cell.centre())));
    return distance(floor.at, cell.centre()) < 2 * cell.radius() && std::abs(floor.value) <= field_->rounding(floor.at);
  }

  /// The distance from `p` to the chart, or `limit` if that is less.
  [[nodiscard]] double distance_to_chart(Xy p, double limit) const {
    double least = limit;
    chart().arcs.chords_in(around(p, limit),
                           [&](Xy from, Xy to) { least = std::min(least, distance_to_chord(p, from, to)); });
    if (least < limit) return least;
    for (const Node& node : chart().nodes) least = std::min(least, distance(node.at, p));
    return least;
  }

  /// Evolves a small loop around a cell that an unknown branch crosses. A branch that only touches the box
  /// changes the sign at no corner.
  void restart_in(const Rect& cell) {
    const bool crossed = field_->value(cell.min) * field_->value(cell.max) <= 0 ||
                         field_->value(cell.at({0, 1})) * field_->value(cell.at({1, 0})) <= 0;
    if (failed_restarts_ >= most_failures || !(crossed || cell.radius() < sag_)) return;
    ++(search_->evolve(cell.grown(cell.radius() / 2), 3) ? findings_.restarts : failed_restarts_);
  }

  /// Newton's method runs far along a narrow valley, so one try stands for all the cells around it.
  void seek_isolated(const Rect& cell) {
    const Xy p = cell.centre();
    const double apart = 32 * cell.radius();
    if (tried_.size() >= most_failures || cell.radius() > 1.0 / 1024) return;
    if (std::any_of(tried_.begin(), tried_.end(), [&](Xy other) { return distance(other, p) < apart; })) return;
    if (chart().node_near(p, 2 * cell.radius()) || chart().smeared(p)) return;
    const std::size_t known = chart().nodes.size() + chart().smears.size();
    search_->seek_node(p, 1.0 / 16);
    if (chart().nodes.size() + chart().smears.size() == known) tried_.push_back(p);
  }

  const Field* field_;
  Search<>* search_;
  Monitor* monitor_;
  double sag_;
  Findings findings_;
  std::size_t cells_left_ = 0;
  std::size_t failed_restarts_ = 0;
  std::vector<Xy> tried_;  // Where no new singular point was found on this level.
};

}  // namespace batten::detail::evolution
