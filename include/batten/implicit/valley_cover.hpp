#pragma once

#include <batten/implicit/box_chart.hpp>

// Proves that the zeros in one cell lie near the chart where two branches run close, as beside a tacnode.

namespace batten::detail::implicit {

/// A cell's model, f = P within a remainder r, seen across a valley in which P is convex. A ridge is turned over.
///
/// On a line across the valley, take the lowest chord A and the highest B, and a distance d. If P is above r and
/// falling at A - d, there is no zero below that, and likewise above B + d. If P is below -r at A + d and at B - d,
/// there is none between. So the cell can be far larger than the gap between the branches, which `Cover` needs.
template <PlaneField F>
class ValleyCover {
 public:
  ValleyCover(const BoxChart<F>& chart, const Bounds<2>& cell, const TaylorModel& model)
      : chart_(&chart), cell_(cell), model_(&model), sizes_(model.polynomial.sizes()) {
    const auto& c = model.polynomial.c;
    const ScalarJet f{.xx = 2 * c[3], .xy = c[4], .yy = 2 * c[5]};
    across_ = steepest_axis(f);
    sign_ = f.bend(across_) < 0 ? -1 : 1;
    bend_ = sign_ * f.bend(across_);
  }

  /// Whether every zero in the cell is surely within `allowed` of a chord.
  [[nodiscard]] bool holds(double allowed) const {
    const double unit_length = Vec<2>{across_.x() * cell_.size().x(), across_.y() * cell_.size().y()}.norm() / 2;
    const double reach = allowed / (unit_length * margin);
    if (!is_convex(1) || !(model_->remainder < bend_ * reach)) return false;
    const double width = (std::abs(across_.x()) + std::abs(across_.y())) * margin;
    const std::vector<Chord> chords = chords_by_start();
    std::vector<Chord> active;
    auto next = chords.begin();
    // Each round goes on to the nearest end of a chord.
    for (double from = -width; from < width;) {
      for (; next != chords.end() && next->from.x() <= from; ++next) active.push_back(*next);
      std::erase_if(active, [from](const Chord& chord) { return chord.to.x() <= from; });
      double to = next != chords.end() ? std::min(width, next->from.x()) : width;
      for (const Chord& chord : active) to = std::min(to, chord.to.x());
      if (active.empty() || !covers(active, from, to, reach)) return false;
      from = to;
    }
    return true;
  }

 private:
  /// In the model's units, with x along the valley and y across it.
  struct Chord {
    Vec<2> from;
    Vec<2> to;

    [[nodiscard]] Vec<2> at(double x) const { return between(from, to, (x - from.x()) / (to.x() - from.x())); }
  };

  static constexpr double margin = 1 + 1e-9;  // Far more than the rounding of the few operations here.
  static constexpr double farthest = 4;       // From the cell's centre, for the bound on rounding.

  [[nodiscard]] std::vector<Chord> chords_by_start() const {
    const auto in_valley = [&](Vec<2> p) -> Vec<2> {
      const Vec<2> offset = p - cell_.centre();
      const Vec<2> q{2 * offset.x() / cell_.size().x(), 2 * offset.y() / cell_.size().y()};
      return {q.dot(right_of(across_)), q.dot(across_)};
    };
    std::vector<Chord> chords;
    chart_->chords_in(cell_.widened(radius_of(cell_)), [&](Vec<2> from, Vec<2> to) {
      const Chord chord{in_valley(from), in_valley(to)};
      chords.push_back(chord.from.x() < chord.to.x() ? chord : Chord{chord.to, chord.from});
    });
    std::sort(chords.begin(), chords.end(), [](const Chord& a, const Chord& b) { return a.from.x() < b.from.x(); });
    return chords;
  }

  /// Whether P is convex across the valley, where |u| and |v| are at most `extent`.
  [[nodiscard]] bool is_convex(double extent) const {
    return bend_ / margin > extent * (6 * sizes_[3] + 12 * extent * sizes_[4]);
  }

  [[nodiscard]] double value(Vec<2> p, double shift) const {
    const Vec<2> q = p.x() * right_of(across_) + (p.y() + shift) * across_;
    return sign_ * model_->polynomial(q.x(), q.y());
  }

  /// Whether the chords account for the zeros between two places along the valley.
  [[nodiscard]] bool covers(const std::vector<Chord>& chords, double from, double to, double reach) const {
    const auto height = [&](const Chord& chord) { return chord.at((from + to) / 2).y(); };
    const auto [lowest, highest] = std::ranges::minmax(chords, {}, height);
    const Chord a{lowest.at(from), lowest.at(to)};
    const Chord b{highest.at(from), highest.at(to)};
    const double extent = std::max({1.0, a.from.norm(), a.to.norm(), b.from.norm(), b.to.norm()}) + reach;
    if (!(extent < farthest) || !is_convex(extent)) return false;
    if (!is_wall(a, -reach) || !is_wall(b, reach)) return false;
    if (std::max(b.from.y() - a.from.y(), b.to.y() - a.to.y()) <= 2 * reach) return true;
    return is_floor(a, reach) && is_floor(b, -reach);
  }

  /// Whether f is positive beside a chord, and P rises on the way there.
  [[nodiscard]] bool is_wall(const Chord& chord, double shift) const {
    constexpr double nearer = 0.75;  // The valley's floor may be half the way out, where the chord sags.
    return is_positive(chord, [&](Vec<2> p) { return value(p, shift) - model_->remainder; }) &&
           is_positive(chord, [&](Vec<2> p) { return value(p, shift) - value(p, nearer * shift); });
  }

  [[nodiscard]] bool is_floor(const Chord& chord, double shift) const {
    return is_positive(chord, [&](Vec<2> p) { return -value(p, shift) - model_->remainder; });
  }

  /// Whether a quartic is positive along a chord, by its Bernstein coefficients on each half.
  [[nodiscard]] bool is_positive(const Chord& chord, FunctionRef<double(Vec<2>)> quartic) const {
    static_assert(TaylorModel::order <= 4);
    // A value has some dozens of roundings, and the coefficients magnify those by at most 16.
    constexpr double roundings = 2048 * std::numeric_limits<double>::epsilon();
    double size = 0;
    for (std::size_t k = sizes_.size(); k-- > 0;) size = size * farthest + sizes_[k];
    std::array<double, 9> values{};
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = quartic(between(chord.from, chord.to, static_cast<double>(k) / 8)) - roundings * size;
    const auto holds_on = [](const double* y) {
      return y[0] > 0 && y[4] > 0 && 48 * y[1] + 16 * y[3] > 13 * y[0] + 36 * y[2] + 3 * y[4] &&
             48 * y[3] + 16 * y[1] > 13 * y[4] + 36 * y[2] + 3 * y[0] &&
             13 * (y[0] + y[4]) + 120 * y[2] > 64 * (y[1] + y[3]);
    };
    return holds_on(values.data()) && holds_on(values.data() + 4);
  }

  const BoxChart<F>* chart_;
  Bounds<2> cell_;
  const TaylorModel* model_;
  TaylorModel::Sizes sizes_;
  Vec<2> across_{};
  double sign_ = 1;
  double bend_ = 0;  // The second derivative of P across the valley, at the centre.
};

}  // namespace batten::detail::implicit
