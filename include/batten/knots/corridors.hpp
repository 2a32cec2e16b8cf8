#pragma once

#include <batten/knots/model.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/verify/corridor.hpp>

namespace batten::detail {

/// Positive for each gap of a pack that joins two points and needs no closer look. Gap i ends at sample i, and the
/// curve leaves its chord by at most `sag` dt^2. With e and s the error and that sagitta over the tolerance,
/// 2 s < 1 - e^2 implies e + s < 1, and takes no square root.
template <int Dim>
Pack surely_inside(const Samples<Dim>& samples, std::size_t gap, double sag) {
  using S = Samples<Dim>;
  const Pack error = load(samples[S::error] + gap - 1).max(load(samples[S::error] + gap));
  const Pack mass = load(samples[S::mass] + gap - 1).min(load(samples[S::mass] + gap));
  const Pack limit = load(samples[S::limit] + gap - 1).min(load(samples[S::limit] + gap));
  const Pack room = (1 - error).max(0) * is_positive(mass);
  const Pack dt = load(samples[S::t] + gap) - load(samples[S::t] + gap - 1);
  const Pack twice_sag = dt * dt * (2 * sag);
  return room * room * limit - twice_sag * twice_sag;
}

/// Checks one span of a measured model against the corridors of the chords that it serves. `level` scales the
/// tolerances.
template <int Dim>
BATTEN_NOINLINE bool stays_in_corridors(const SplineModel<Dim>& model, std::size_t span, double level = 1) {
  using S = Samples<Dim>;
  if (model.width(span) == 0) return true;
  const Task<Dim>& problem = *model.problem;
  const S& samples = model.samples;
  const Piece<Dim> piece = model.piece(span);
  const double bend = piece.bend();
  const std::size_t begin = model.first[span];
  const std::size_t end = model.first[span + 1];
  const auto distance2 = [&](std::size_t i) { return samples[S::error][i] * samples[S::limit][i]; };
  double largest = 0;
  for (std::size_t i = begin; i < end && problem.options.norm != Norm::max; ++i) {
    if (!samples.is_pseudo(i)) largest = std::max(largest, distance2(i));
  }
  largest = tuning.shape.corridor_margin_for_mean * std::sqrt(largest);
  const double sag = bend / (8 * piece.width() * piece.width());
  double room[lanes];
  for (std::size_t gap = begin; gap <= end; ++gap) {
    const bool inner = gap > begin && gap < end;
    const std::size_t lane = (gap - begin - 1) % lanes;
    if (inner && lane == 0) {
      const Pack inside = surely_inside(samples, gap, sag);
      if (gap + lanes <= end && inside.least() > 0) {
        gap += lanes - 1;
        continue;
      }
      store(room, inside);
    }
    if (inner && room[lane] > 0) continue;
    const double from = gap > begin ? samples[S::t][gap - 1] : piece.start;
    const double to = gap < end ? samples[S::t][gap] : piece.end;
    if (from >= to) continue;
    const std::size_t chord = model.chord_before(gap);
    // A point is an end of the chord, so at its foot the curve is no farther from the chord than from the point.
    const auto off_chord = [&](bool is_sample, std::size_t i, double t) {
      if (is_sample && !samples.is_pseudo(i)) return distance2(i);
      const Vec<Dim> point = piece.at((t - piece.start) * model.inverse_widths[span]);
      return offset_from_segment(point, problem.points[chord], problem.points[next_point(problem, chord)])
          .squared_norm();
    };
    const double at_ends2 = std::max(off_chord(gap > begin, gap - 1, from), off_chord(gap < end, gap, to));
    const double least = std::max(largest, level * problem.tolerance(chord));
    const double spare = least - sag * (to - from) * (to - from);
    if (at_ends2 <= spare * std::abs(spare)) continue;  // Most need no bulge, and then no square root.
    if (!corridor_of(problem, chord, least)
             .contains(piece, bend, from, to, std::sqrt(at_ends2), tuning.shape.proof_depth))
      return false;
  }
  return true;
}

}  // namespace batten::detail
