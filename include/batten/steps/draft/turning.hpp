#pragma once

#include <batten/steps/draft/draft.hpp>
#include <numbers>

namespace batten::detail {

/// How a plane curve's tangent turns. No distance shows a loop that is smaller than the tolerance, but
/// tying one changes the net turn by a whole circle.
struct Turning {
  double net = 0;    // In radians, to the left.
  double total = 0;  // Left and right alike, counted in half circles at the x axis.

  /// Whether the curve has gained a loop since `before`, and has not lost one.
  [[nodiscard]] bool ties_loop(const Turning& before) const {
    return std::abs(net - before.net) > 1.5 * std::numbers::pi && total >= before.total;
  }
};

/// Counts how often the velocity crosses the x axis, which needs no angle but the first and last.
/// Outside the plane a loop has no such sign, and nothing turns.
template <int Dim, int Degree>
Turning turning_of(const Draft<Dim, Degree>& draft) {
  Turning turning;
  if constexpr (Dim == 2 && Degree > 1) {
    constexpr int steps = 4 * Degree;
    Vec<2> from = Vec<2>::Zero();
    for (std::size_t span = 0; span < draft.spans(); ++span) {
      if (draft.width(span) == 0) continue;
      const Piece<2, Degree> velocity = draft.pieces[span].derivative();
      if (from.squaredNorm() == 0) {
        from = velocity.at(0);
        turning.net = -std::atan2(from.y(), from.x());
      }
      for (int k = 1; k <= steps; ++k) {
        const Vec<2> to = velocity.at(static_cast<double>(k) / steps);
        if (std::signbit(from.y()) != std::signbit(to.y())) {
          const bool left = from.x() * to.y() > from.y() * to.x();
          // Across the negative axis, the angle itself jumps by a circle.
          if (left == std::signbit(to.y())) turning.net += (left ? 2 : -2) * std::numbers::pi;
          ++turning.total;
        }
        from = to;
      }
    }
    turning.net += std::atan2(from.y(), from.x());
  }
  return turning;
}

}  // namespace batten::detail
