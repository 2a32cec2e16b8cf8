#pragma once

#include <batten/arcs/remove.hpp>

// Among the paths with as many pieces, the one nearest to the data. So what was drawn comes back as drawn.

namespace batten::detail::arcs {

class Polisher {
 public:
  /// The polyline must outlive it.
  explicit Polisher(const Polyline& line) : line_(line), optimiser_(line) {}

  void run(Chain& chain) {
    constexpr int most_rounds = 3;  // A later one has only the few joints left that the one before it passed over.
    for (int round = 0; round < most_rounds; ++round) {
      std::size_t changes = 0;
      polish_all(chain);
      sweep(line_, optimiser_, chain, width, 1, [&](std::size_t k) {
        const bool is_rejoined = rejoin(k);
        changes += is_rejoined ? 1 : 0;
        return is_rejoined;
      });
      // A short window may be too stiff for a line or a fillet.
      sweep(line_, optimiser_, chain, width + 2, 1, [&](std::size_t k) {
        if (!is_nearly_line(k)) return is_nearly_tangent(k) && make_tangent(k, optimiser_.sum_of_squares()).has_value();
        if (!polish()) return false;
        changes += is_nearly_line(k) ? 0U : 1U;
        return true;
      });
      // On a long path, the few windows that have changed are not worth another look at all.
      if (tuned.pieces_per_change * changes < chain.size()) break;
    }
  }

 private:
  static constexpr std::size_t width = 4;

  void polish_all(Chain& chain) {
    // With a stride of 2, each joint is free in one window or two.
    if (chain.size() > 2) return sweep(line_, optimiser_, chain, width, 2, [&](std::size_t /*k*/) { return polish(); });
    optimiser_.open(chain, false);
    if (polish()) chain = optimiser_.window;
  }

  /// Returns whether the window keeps the promise.
  bool polish() {
    Chain& window = optimiser_.window;
    const Chain old = window;
    std::optional<double> sum = optimiser_.make_nearest();
    if (!sum) window = old;
    for (std::size_t k = 0; k + 1 < window.size(); ++k) {
      if (const std::optional<double> straight = straighten(k, sum.value_or(unlimited))) sum = straight;
    }
    for (std::size_t k = 1; sum && k + 1 < window.size(); ++k) sum = make_tangent(k, *sum).value_or(*sum);
    return sum.has_value();
  }

  [[nodiscard]] bool is_nearly_line(std::size_t k) const {
    const double curvature = std::abs(piece_of(optimiser_.window, k).curvature());
    return curvature > 0 && curvature * tuned.max_radius < 2;
  }

  [[nodiscard]] bool is_nearly_tangent(std::size_t k) const {
    const Chain& window = optimiser_.window;
    const bool has_one_line = (window[k - 1].half_angle == 0) != (window[k].half_angle == 0);
    return !window[k].smooth && !window[k].corner && has_one_line &&
           std::abs(turn_between(piece_of(window, k - 1).arriving(), piece_of(window, k).leaving())) <=
               tuned.max_fillet_turn;
  }

  /// Makes one piece of the two at joint `k`, if polishing has put them on about the same line or circle.
  bool rejoin(std::size_t k) {
    Chain& window = optimiser_.window;
    if (window[k].corner || window.size() <= (line_.closed() ? 3 : 2)) return false;
    const Vec<2> places[]{piece_of(window, k - 1).at(0.5), window[k].at, piece_of(window, k).at(0.5)};
    const double tolerance = line_.tolerance(static_cast<std::size_t>(window[k].site));
    merge_at(window, k);
    const Bow merged = piece_of(window, k - 1);
    const auto is_on_it = [&](const Vec<2>& place) { return std::abs(merged.offset(place).distance) <= tolerance / 2; };
    if (std::abs(merged.half_angle()) > tuned.max_half_angle || !std::ranges::all_of(places, is_on_it)) return false;
    return optimiser_.make_valid() && polish();
  }

  /// Where a line nearly touches an arc, the data hardly fix their joint, nor so the radius. They are made tangent if
  /// that fits about as well as the window does with its `sum` of squares. Returns the new sum.
  std::optional<double> make_tangent(std::size_t k, double sum) {
    if (!is_nearly_tangent(k)) return {};
    Chain changed = optimiser_.window;
    changed[k].smooth = true;
    return try_instead(std::move(changed), tuned.tangent_cost * sum + allowance());
  }

  [[nodiscard]] double allowance() const {
    return tuned.allowance * (optimiser_.window.back().site - optimiser_.window.front().site);
  }

  /// Makes piece `k` a line if that fits about as well as the window does with its `sum` of squares. An arc whose
  /// radius is too large becomes a line at any cost, or else a tighter arc. Returns the new sum.
  std::optional<double> straighten(std::size_t k, double sum) {
    const Chain& window = optimiser_.window;
    const Bow piece = piece_of(window, k);
    const double sagitta = std::abs(piece.half_angle()) * piece.chord() / 4;
    const double tolerance = line_.tolerance(static_cast<std::size_t>(window[k].site));
    if ((window[k].held_angle && sagitta == 0) || sagitta > tuned.max_line_sagitta * tolerance) return {};
    // A tangent that is held at the window's end would fix the line. The next window has the piece inside.
    if ((k == 0 && window.front().smooth) || (k + 2 == window.size() && window.back().smooth)) return {};
    const auto hold_angle = [&](double half_angle, double most) {
      Chain changed = window;
      changed[k].held_angle = true;
      changed[k].half_angle = half_angle;
      return try_instead(std::move(changed), most);
    };
    if (std::abs(piece.curvature()) * tuned.max_radius >= 1) return hold_angle(0, tuned.line_cost * sum + allowance());
    const std::optional<double> line = hold_angle(0, unlimited);
    return line ? line : hold_angle(std::copysign(piece.chord() / 2 / tuned.max_radius, piece.half_angle()), unlimited);
  }

  /// Optimises a changed window, and keeps it unless its sum of squares is above `most`. Returns that sum.
  std::optional<double> try_instead(Chain changed, double most) {
    std::swap(optimiser_.window, changed);
    const std::optional<double> sum = optimiser_.make_valid() ? optimiser_.make_nearest() : std::nullopt;
    if (sum && *sum <= most) return sum;
    optimiser_.window = std::move(changed);
    return {};
  }

  const Polyline& line_;
  Optimiser optimiser_;
};

}  // namespace batten::detail::arcs
