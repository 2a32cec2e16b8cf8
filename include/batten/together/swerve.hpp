#pragma once

#include <batten/together/border_fit.hpp>
#include <batten/together/tighten.hpp>

// A border with a close neighbour on one side still has its whole tolerance on the other. A tightened corridor gives
// that room up, since it is as narrow on both sides. Here the corridor is moved sideways into it.

namespace batten::detail::together {

/// The room that a curve has to the left and to the right of a point, in the plane: `tolerance`, or its share of the
/// gap to the `wanted` lines on that side.
inline std::pair<double, double> room_beside(const Vec<2>& point, const Vec<2>& left, double tolerance, double share,
                                             const ChordIndex& chords, ChordIndex::LineTest wanted) {
  std::pair room{tolerance, tolerance};
  chords.beside(point, point, tolerance / share, wanted, [&](const PlaneChord& other) {
    const Vec<2> away = offset_from_segment(point, other.from, other.to);
    double& side = away.dot(left) < 0 ? room.first : room.second;
    side = std::min(side, share * away.norm());
  });
  return room;
}

/// Border `k`, as it was given, with each node in the middle of its room and with `share` of that room as its
/// tolerance.
template <int Dim>
Border<Dim> swerved(Border<Dim> border, std::size_t k, const Separation& separation, const Plane<Dim>& plane,
                    double share) {
  constexpr double slope =
      0.25;  // The ends stay, and the nodes beside them move by at most this for each unit of distance.
  const PlaneLine& line = separation.chords()[k];
  const std::size_t chords = border.chords();
  const std::size_t ends = border.closed ? 0 : 1;
  const double scale = plane.frame().scale;
  const auto must_part = [&](std::size_t other) { return separation.must_part(k, other); };
  std::vector<double> shifts(chords);
  std::vector<double> half_widths(chords);
  for (std::size_t i = ends; i < chords; ++i) {
    const Vec<2> along =
        ((line[i + 1] - line[i]).normalized() + (line[i] - line[(i + chords - 1) % chords]).normalized()).normalized();
    const Vec<2> left = along.is_finite() ? Vec<2>{-along.y(), along.x()} : Vec<2>{};
    const auto [to_left, to_right] = room_beside(line[i], left, std::min(border[i].tolerance / scale, 1.0),
                                                 Tightener<Dim>::usual_share, separation.chords(), must_part);
    const double to_end = std::min((line[i] - line.front()).norm(), (line[i] - line.back()).norm());
    const double most = border.closed ? unlimited : slope * to_end;
    const double shift = scale * std::clamp((to_left - to_right) / 2, -most, most);
    for (int d = 0; d < 2; ++d) border[i].point[d] += shift * left[d];
    shifts[i] = std::abs(shift);
    half_widths[i] = scale * (to_left + to_right) / 2;
  }
  // A chord's corridor has the wider tolerance of its two nodes, so each must allow for its neighbours' shifts too.
  for (std::size_t i = ends; i < chords; ++i) {
    const double shift = std::max({shifts[(i + chords - 1) % chords], shifts[i], shifts[(i + 1) % chords]});
    border[i].tolerance = plane.carried(share * std::min(half_widths[i], border[i].tolerance - shift));
  }
  if (border.closed) return border;
  border[0].tolerance = std::min(border[0].tolerance, border[1].tolerance);
  border[chords].tolerance = std::min(border[chords].tolerance, border[chords - 1].tolerance);
  return border;
}

/// Makes the pipeline check a curve that is already made, which must outlive the recipe.
template <int Dim>
Recipe<Dim> checking_recipe(Recipe<Dim> recipe, const Solution<Dim>& made) {
  recipe.settings = &made;
  recipe.solve = [](const void* settings, const Task<Dim>& task) {
    return in_frame_of(task, *static_cast<const Solution<Dim>*>(settings));
  };
  return recipe;
}

}  // namespace batten::detail::together
