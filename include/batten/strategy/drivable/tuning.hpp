#pragma once

#include <cstddef>

namespace batten::detail::drivable {

/// The tuned constants of `Drivable`. Lengths are in the unit frame. A force or a stiffness is a multiple of the usual
/// one, which bends a span by about a radian, or a node to the least radius.
struct Tuning {
  // The bands.

  /// The optimiser aims this share inside each limit, so that the proofs hold between the places that it looks at.
  double margin = 0.005;
  /// The same for the speed. Its band is narrow, and it bulges between the nodes by a good part of that.
  double speed_margin = 0.008;
  /// The optimiser brings the curve within this share of a span of a pin. The rest is too little to change its
  /// curvature.
  double pin_margin = 1e-5;
  /// A band counts as broken beyond this share of its margin.
  double max_excess = 0.7;
  /// The speed stays above this and below its inverse, so that the optimiser cannot escape into a cusp.
  double min_speed = 0.3;
  /// Stands in for the size of the vehicle where no setting gives one.
  double small_length = 0.01;
  /// Posts along a long segment, for each span. With fewer, most would be divided later.
  double posts_per_span = 4;
  /// A gap is taken for passable, when sides are chosen, if it has this share of the clearance: the grid is coarse.
  double passable_share = 0.7;
  /// A tolerance of so many radii, or widths of the vehicle, leaves room for any turn.
  double enough_room = 2;

  // The objective.

  /// The weight of an uneven speed. A higher one bends the curve to suit its parameter, and a lower one lets it
  /// slow down into a kink.
  double speed_weight = 1;
  /// The weight of the fourth power of the curvature, over that of its square, in a typical bend of the first curve.
  double peak_weight = 1;
  /// A typical bend is taken to be at least this tight, in radians over the whole length. A straight path may yet have
  /// to swerve.
  double min_bend = 10;
  /// A factor on the tension. With 1, making the whole curve larger gains nothing.
  double tension = 1;
  /// A straight path gets the tension of one that turns by so many radians, since the objective needs a scale.
  double min_turning = 1e-3;

  // The optimiser.

  /// A band that is broken when it is new starts with this force. A lower one would cut the next steps short.
  double first_force = 1;
  /// The highest force of a limit on curvature. Curves that only just meet their limits need a few units.
  double max_turn_force = 10;
  /// That of a post. It is far higher, so that the curvature gives way first.
  double max_post_force = 300;
  /// A higher stiffness would cost the solve its digits.
  double max_stiffness = 1e9;
  /// The damping of the velocity, for each unit of the posts' force.
  double pressure_damping = 0.5;
  /// The damping of the speed, over that of the direction.
  double speed_damping = 0.5;
  /// The damping of a slide along the curve. Slides hardly lower the objective, and each unsettles the posts.
  double slide_damping = 3;
  /// Most runs end within so many steps. After those, or near the optimum, the damping grows by a factor in each.
  int calm_steps = 15;
  double damping_increase = 1.3;
  /// No step changes a velocity by more than this share.
  double max_velocity_change = 0.4;
  /// The gap is the share by which the objective may be above its optimum. This is that of the first curve.
  double first_gap = 1;
  /// That of a curve that was optimised on other knots.
  double later_gap = 0.1;
  /// At this gap the curve is about where it will end, and the tightest posts are chosen again.
  double second_look_gap = 0.06;
  /// At this gap the optimiser is done.
  double last_gap = 0.03;
  /// A post is close to touching within so many margins. The contact may move on to it, so it is watched too. That
  /// saves a fifth of the steps on a long path.
  double close_excess = 6;
  /// Such posts are watched in so many cells of a span, and the others in two.
  std::size_t close_cells = 12;
  /// A full step aims at this share of the gap.
  double gap_decrease = 0.1;
  /// A run that has not ended by then is stuck at a cusp.
  int max_steps = 60;

  // The knots.

  /// The first curve is within this share of its room, so that the optimiser starts inside.
  double start_error = 0.3;
  /// A span of fewer chords than this may use their bulge at the points too, or it would follow the polyline's corners.
  double min_start_chords = 1.2;
  /// Among obstacles, a span that is too far off is halved at least until it is this many times as wide as its room.
  double max_start_rooms = 3;
  /// A span is halved with its neighbour if it is this much wider. None is then four times as wide as the next.
  double max_width_ratio = 1.9;
  /// Halving goes on while it lowers the worst breach to this share. Where knots are the cause, it gives a quarter.
  double min_progress = 0.7;
  /// A breach of so few margins gets one more try.
  double near_miss = 30;
  /// On spans that are still wide it goes on, unless the breach grows beyond so many margins, as it does at a cusp.
  double wild_excess = 600;
  /// So many halvings make a span narrower than any vehicle.
  int max_rounds = 16;
  /// A curve that is out of its bands by fewer margins than this is close enough to show which knots are needed.
  double max_rough_excess = 60;
  /// A knot is dropped if that changes the second derivative by less than this share of its peak nearby.
  double max_bend_error = 0.4;
  /// A change e over a width w moves the curve by about this times e w^2.
  double swerve_factor = 0.008;
  /// A knot is dropped in any case if that moves the curve by less than this share of the tolerance.
  double min_swerve = 0.02;
  /// Fewer knots may raise the objective by this factor.
  double max_energy_ratio = 1.15;
};

inline constexpr Tuning tuned;

}  // namespace batten::detail::drivable
