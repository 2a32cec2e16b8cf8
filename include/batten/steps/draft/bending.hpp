#pragma once

#include <batten/steps/draft/draft.hpp>

// The bending energy of an elastic strip, the integral of curvature squared by arc length, as a sum of
// squares: for each short step, the change of the unit tangent over the root of the step's length.
// Unlike a quadrature of curvature, this cannot miss a sharp turn between its nodes.

namespace batten::detail {

/// The steps in each span for the optimiser's model, and the finer ones by which its work is judged.
inline constexpr std::size_t model_steps = 16;
inline constexpr std::size_t judging_steps = 96;

template <int Dim>
struct Heading {
  Vec<Dim> tangent;
  double pace;  // The length of one step at this speed.
};

template <int Dim, int Degree>
Heading<Dim> heading_at(const Piece<Dim, Degree>& piece, std::size_t step, std::size_t steps) {
  const Vec<Dim> velocity = piece.jet(static_cast<double>(step) / static_cast<double>(steps)).first;
  const double speed = velocity.norm() + 1e-30;
  return {velocity / speed, speed / static_cast<double>(steps)};
}

template <int Dim, int Degree>
double bending_energy(const Draft<Dim, Degree>& draft, std::size_t steps) {
  double energy = 0;
  for (std::size_t span = 0; span < draft.spans(); ++span) {
    if (draft.width(span) == 0) continue;
    Heading<Dim> from = heading_at(draft.pieces[span], 0, steps);
    for (std::size_t k = 1; k <= steps; ++k) {
      const Heading<Dim> to = heading_at(draft.pieces[span], k, steps);
      energy += (to.tangent - from.tangent).squaredNorm() * 2 / (from.pace + to.pace);
      from = to;
    }
  }
  return energy;
}

/// One square's root, and its derivative by each coordinate of the span's control points, axis by axis.
template <int Dim, int Degree>
struct BendingRow {
  Vec<Dim> value;
  std::array<Vec<Dim>, Dim*(Degree + 1)> slopes;
};

/// The row of one of a span's `model_steps`. A change dv of the velocity turns the tangent by its part
/// across, over the speed, and lengthens the step by its part along.
template <int Dim, int Degree>
BendingRow<Dim, Degree> bending_row(const Draft<Dim, Degree>& draft, std::size_t span, std::size_t step) {
  const std::array<double, 2 * Degree> knots = local_knots<Degree>(&draft.knots[span + 1]);
  const std::array ends{heading_at(draft.pieces[span], step, model_steps),
                        heading_at(draft.pieces[span], step + 1, model_steps)};
  const double length = (ends[0].pace + ends[1].pace) / 2;
  const double scale = 1 / std::sqrt(length);
  BendingRow<Dim, Degree> row{(ends[1].tangent - ends[0].tangent) * scale, {}};
  row.slopes.fill(Vec<Dim>::Zero());
  for (std::size_t end = 0; end < 2; ++end) {
    const std::array<double, Degree + 1> slopes =
        basis<Degree>(knots.data(), static_cast<double>(step + end) / model_steps, 1);
    const double turning = (end == 0 ? -scale : scale) / ends[end].pace;
    const Vec<Dim> along = ends[end].tangent * turning + row.value / (4 * length);
    for (std::size_t axis = 0; axis < Dim; ++axis) {
      Vec<Dim> by_velocity = along * -ends[end].tangent.data()[axis];
      by_velocity.data()[axis] += turning;
      for (std::size_t j = 0; j <= Degree; ++j)
        row.slopes[axis * (Degree + 1) + j] += by_velocity * (slopes[j] / model_steps);
    }
  }
  return row;
}

}  // namespace batten::detail
