#pragma once

#include <batten/steps/draft/draft.hpp>

// The bending energy of an elastic strip, the integral of curvature squared by arc length, as a sum of
// squares: at each node of the midpoint rule, the part of C'' across the tangent, over |C'|^(3/2).

namespace batten::detail {

inline constexpr std::size_t bending_nodes = 12;

/// One square's root, and its derivative by each coordinate of the span's control points, axis by axis.
template <int Dim, int Degree>
struct BendingRow {
  Vec<Dim> value;
  std::array<Vec<Dim>, Dim*(Degree + 1)> slopes;
};

/// The derivatives are by the piece's own variable: the energy does not depend on the parameter.
template <int Dim>
Vec<Dim> bending_root(const Vec<Dim>& first, const Vec<Dim>& second) {
  const double speed2 = first.squaredNorm() + 1e-40;
  const Vec<Dim> across = second - first * (first.dot(second) / speed2);
  return across / std::sqrt(bending_nodes * speed2 * std::sqrt(speed2));
}

inline double bending_node(std::size_t k) { return (static_cast<double>(k) + 0.5) / bending_nodes; }

template <int Dim, int Degree>
double bending_energy(const Draft<Dim, Degree>& draft) {
  double energy = 0;
  for (std::size_t span = 0; span < draft.spans(); ++span) {
    for (std::size_t k = 0; k < bending_nodes && draft.width(span) > 0; ++k) {
      const Jet<Dim> jet = draft.pieces[span].jet(bending_node(k));
      energy += bending_root(jet.first, jet.second).squaredNorm();
    }
  }
  return energy;
}

template <int Dim, int Degree>
std::array<BendingRow<Dim, Degree>, bending_nodes> bending_rows(const Draft<Dim, Degree>& draft, std::size_t span) {
  const std::array<double, 2 * Degree> knots = local_knots<Degree>(&draft.knots[span + 1]);
  std::array<BendingRow<Dim, Degree>, bending_nodes> rows;
  for (std::size_t k = 0; k < bending_nodes; ++k) {
    const Jet<Dim> jet = draft.pieces[span].jet(bending_node(k));
    const std::array<double, Degree + 1> first = basis<Degree>(knots.data(), bending_node(k), 1);
    const std::array<double, Degree + 1> second = basis<Degree>(knots.data(), bending_node(k), 2);
    const double nudge = 1e-7 * jet.first.norm() + 1e-30;
    rows[k].value = bending_root(jet.first, jet.second);
    for (std::size_t i = 0; i < rows[k].slopes.size(); ++i) {
      Jet<Dim> nudged = jet;
      nudged.first.data()[i / (Degree + 1)] += nudge * first[i % (Degree + 1)];
      nudged.second.data()[i / (Degree + 1)] += nudge * second[i % (Degree + 1)];
      rows[k].slopes[i] = (bending_root(nudged.first, nudged.second) - rows[k].value) / nudge;
    }
  }
  return rows;
}

}  // namespace batten::detail
