#pragma once

#include <batten/core/mistakes.hpp>
#include <batten/core/point_view.hpp>
#include <batten/strategy/free_knots.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// Fits a B-spline of the given degree to ordered points, with as few control points as the strategy
/// can find. The result's scalar is float for float points and double for all others.
///
/// With `Status::ok` the promise holds: every point is within the tolerance of the curve, and the curve
/// stays near the chords between the points and has their shape. Throws `InvalidInput` for input that breaks a rule.
template <int Degree = 3, Points P, Strategy<detail::dimension_of<P>, Degree> S = FreeKnots>
[[nodiscard]] Result<detail::ScalarOf<P>, detail::dimension_of<P>, Degree> fit(const P& points, const Options& options,
                                                                               const S& strategy = {}) {
  detail::Monitor monitor(options);
  auto result = detail::run<detail::ScalarOf<P>, Degree>(detail::gather(points), options, strategy, monitor);
  monitor.conclude(result.report);
  return result;
}

}  // namespace batten
