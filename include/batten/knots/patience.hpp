#pragma once

#include <batten/core/floating.hpp>
#include <cstddef>

namespace batten::detail {

/// How hard one pass tries to remove each knot. A failure takes far more steps than a success, so the rules for an
/// early exit set the time. tuning.hpp has the values for each pass.
struct Patience {
  /// A window has this many spans on either side of the knot, in addition to as many as the degree.
  std::size_t window_size;
  /// The optimiser gives up on a window after this many steps.
  int max_steps;
  /// It exits early if the error exceeds its goal by more than an allowance, which starts at this many goals.
  double max_excess;
  /// The allowance starts at this multiple of the window's first error instead, if that is less.
  double max_excess_of_start = unlimited;
  /// Each step multiplies the allowance by this factor.
  double excess_decay;
  /// It also exits early if its lower bound would miss the goal even after falling by this many times its last change.
  double bound_extrapolation;
  /// Whether to try each knot only once, to skip the knot after a failure, and to give up at once on a curve that
  /// leaves a corridor, turns back or crosses itself. That saves about a fifth of the time, and costs 2% more control
  /// points.
  bool is_hasty = false;
  /// After a near miss, up to this many knots are moved in turn to where the error is largest.
  int relocations = 0;
};

}  // namespace batten::detail
