#pragma once

#include <batten/strategy/evolution/chart.hpp>

// Proves that all the zeros in one cell lie near the chart's polylines.

namespace batten::detail::evolution {

/// A cell's model, f = P within a remainder r, seen along the gradient of P at the centre.
///
/// Where P rises along that direction at a rate of at least G, and |P| <= V on a chord, each zero in line
/// with the chord is within (V + r) / G of it. So chords that span the cell account for all its zeros,
/// and the cell can be far larger than the tolerance. P is a polynomial, so this holds beyond the cell too.
template <class = void>
class Cover {
 public:
  Cover(const Rect& cell, const TaylorModel& model) : cell_(cell), model_(&model), sizes_(model.polynomial.sizes()) {
    const Xy gradient{model.polynomial.c[1], model.polynomial.c[2]};
    slope_ = length(gradient);
    across_ = unit(gradient);
    width_ = (std::abs(across_.x) + std::abs(across_.y)) * margin;
  }

  /// Whether f is so near to linear that its zeros in the cell form one flat piece.
  [[nodiscard]] bool regular() const { return least_rise(1) - 4 * model_->remainder > slope_ / 2; }

  /// Whether every zero in the cell is surely within `allowed` of a chord.
  [[nodiscard]] bool holds(const Chart& chart, double allowed) const {
    if (!(least_rise(1) > 0)) return false;
    const double unit_length = length({across_.x * cell_.size().x, across_.y * cell_.size().y}) / 2;
    std::vector<Interval> spans;
    chart.arcs.chords_in(cell_.grown(cell_.radius()), [&](Xy from, Xy to) {
      const Interval span = covered_by(to_model(from), to_model(to), allowed / unit_length);
      if (span.low < span.high) spans.push_back(span);
    });
    std::sort(spans.begin(), spans.end(), [](Interval a, Interval b) { return a.low < b.low; });
    double reached = -width_;
    for (const Interval span : spans) reached = span.low <= reached ? std::max(reached, span.high) : reached;
    return reached >= width_;
  }

 private:
  static constexpr double margin = 1 + 1e-9;  // Far more than the rounding of the few operations here.

  [[nodiscard]] Xy to_model(Xy p) const {
    const Xy offset = p - cell_.centre();
    return {2 * offset.x / cell_.size().x, 2 * offset.y / cell_.size().y};
  }

  /// G, where |u| and |v| are at most `reach`.
  [[nodiscard]] double least_rise(double reach) const {
    return slope_ / margin - reach * (2 * sizes_[2] + reach * (3 * sizes_[3] + reach * 4 * sizes_[4]));
  }

  /// V: the larger value at the ends, plus an eighth of the second derivative along the chord.
  [[nodiscard]] double most_on_chord(Xy a, Xy b, double reach) const {
    const auto& p = model_->polynomial;
    const Xy d = b - a;
    const double bend = 2 * std::abs(p.c[3] * d.x * d.x + p.c[4] * d.x * d.y + p.c[5] * d.y * d.y) +
                        dot(d, d) * reach * (6 * sizes_[3] + 12 * reach * sizes_[4]);
    const double rounding = (margin - 1) * TaylorModel::total(sizes_);
    return std::max(std::abs(p(a.x, a.y)), std::abs(p(b.x, b.y))) + bend / 8 + rounding;
  }

  /// The part of the cell's width in which the chord accounts for the zeros; empty if there is none.
  [[nodiscard]] Interval covered_by(Xy from, Xy to, double allowed) const {
    const double start = dot(from, right_of(across_));
    const double end = dot(to, right_of(across_));
    const Interval span(std::max(start, -width_), std::min(end, width_));
    if (!(span.low < span.high)) return {};
    const Xy a = between(from, to, (span.low - start) / (end - start));
    const Xy b = between(from, to, (span.high - start) / (end - start));
    const double reach = std::max({1.0, std::abs(a.x), std::abs(a.y), std::abs(b.x), std::abs(b.y)});
    const bool close = (most_on_chord(a, b, reach) + model_->remainder) * margin <= allowed * least_rise(reach);
    return close && reach < 4 ? span : Interval();
  }

  Rect cell_;
  const TaylorModel* model_;
  TaylorModel::Sizes sizes_;
  double slope_ = 0;
  Xy across_;
  double width_ = 0;  // Half the cell's extent, square to `across_`.
};

}  // namespace batten::detail::evolution
