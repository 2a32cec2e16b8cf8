#pragma once

#include <cstddef>

namespace batten::detail::arcs {

/// The tuned constants of lines and arcs. A distance is a multiple of its room.
struct Tuning {
  // The pieces.

  /// Closer to a whole circle, an arc's chord would be too short to place it.
  double max_half_angle = 2.9;
  /// The optimiser aims at this distance, since it looks only at some places.
  double goal = 0.995;
  /// A path that is to be made smooth starts within this distance, which leaves room to round its joints off.
  double smooth_start = 0.8;
  /// The turn, in degrees, from which a smooth path keeps a corner, unless the caller sets another.
  double smooth_corner_angle = 60;

  // The optimiser.

  /// The damping of a step, for each unit of the residuals' weight.
  double damping = 0.3;
  /// That of a least-squares step, whose linear model holds farther.
  double polish_damping = 0.01;
  /// A step on the sum of p-th powers is (p - 1) to minus this power times the reweighted one. Newton's has 1.
  double power = 0.85;
  /// No step changes a chord by more than this share, or a half angle by more radians.
  double max_move = 0.4;
  /// A removal is given up if its largest distance is more than this above 1, times `excess_decay` for each step.
  double max_excess = 20;
  double excess_decay = 0.45;
  /// Hardly any removal succeeds after so many steps.
  int max_steps = 14;
  /// The same for the gains of least squares.
  int polish_steps = 6;
  /// While pieces are removed, each is looked at in so many parts.
  std::size_t parts_per_piece = 5;
  /// The weight of a place on a chord, over that of a point. The points are the data, and the chords only a limit.
  double chord_weight = 0.03;

  // The sweeps.

  /// Two pieces are merged in a window of so many. A wider one hardly saves more.
  std::size_t merge_width = 4;
  /// One piece is dropped from a smooth run of up to so many, each of which then has to grow by only a sixth.
  std::size_t thinning_width = 7;
  /// An arc is tried as a line if its sagitta is under so many tolerances. With more, no line is near all of it.
  double max_line_sagitta = 2;
  /// The line is taken if it raises the window's sum of squares by less than this factor. Noise gives an arc about 1%.
  double line_cost = 1.2;
  /// A line and an arc are tried as tangent if they meet at under so many radians.
  double max_fillet_turn = 0.3;
  /// They stay so if that raises the sum by less than this factor.
  double tangent_cost = 1.05;
  /// Either may also add this much for each point, so that rounding decides nothing.
  double allowance = 1e-4;
  /// All is polished again if one in so many pieces was joined to its neighbour, or became a line late.
  std::size_t pieces_per_change = 50;
  /// An arc with a larger radius, in sizes of the data, is avoided at any cost: a controller would lose its digits.
  double max_radius = 100;
};

inline constexpr Tuning tuned;

}  // namespace batten::detail::arcs
