#pragma once

#include <atomic>
#include <batten/core/constraints.hpp>
#include <batten/core/floating.hpp>
#include <functional>
#include <span>

// `Options` without Eigen, for request.hpp. All else includes options.hpp, which also defines `CurveData`.

namespace batten {

struct CurveData;

/// Which measure of the points' distances the tolerance bounds.
enum class Norm {
  max,   ///< The largest distance.
  rms,   ///< The root of the mean squared distance.
  mean,  ///< The mean distance.
};

/// How hard a strategy tries to save control points. The promise is the same at each.
enum class Effort {
  fast,    ///< The first curve that keeps the promise.
  normal,  ///< Removes every knot that goes readily.
  best,    ///< Searches on from there for about ten times as long, so it never has more control points.
};

/// What a fit saves.
enum class Fewest {
  control_points,  ///< The curve is as smooth as its degree allows.
  segments,        ///< Bézier segments, as SVG, PDF and fonts store them. Only the tangent is continuous between two.
};

/// One step of a fit, as an observer sees it. Lengths are in the caller's units, and the views last
/// only for the call.
struct Iteration {
  std::size_t index = 0;                ///< Counts from 0 over the whole fit.
  std::string_view stage{};             ///< What the strategy is doing, such as "refine".
  std::span<const CurveData> curves{};  ///< The curve so far; several for a zero set.
  double error = 0;                     ///< The distance that the strategy is driving down.
  std::size_t control_points = 0;       ///< Over all curves.
};

/// Sees each iteration, on the thread that called `fit()`. Returning false stops the fit.
using Observer = std::function<bool(const Iteration&)>;

/// What is wanted of a fit. It is the same for every strategy.
struct Options {
  /// How far the points may be from the curve, in their own units. 0 interpolates.
  double tolerance = 0;
  /// Whether the curve is a periodic loop. The first point need not be repeated.
  bool closed = false;
  /// The measure that `tolerance` bounds.
  Norm norm = Norm::max;
  /// Between two points the curve stays within `tolerance + bulge * chord length` of their chord.
  double bulge = 0.25;
  /// Fewer control points, or less time.
  Effort effort = Effort::normal;
  /// Tangents, corners, weights, knots and the like.
  Constraints constraints{};
  /// The most threads to use; 0 means one for each core. The result does not depend on it.
  int threads = 1;
  /// Seconds after which the fit returns its best curve so far.
  double time_limit = detail::unlimited;
  /// Set this flag, from any thread or a signal handler, to get the best curve so far.
  const std::atomic<bool>* cancel = nullptr;
  /// Called after each iteration.
  Observer observer{};
  /// Whether the curve must have the data's shape: no fold, hook, kink, bow or crossing that the points lack.
  bool keep_shape = true;
  /// Fewer control points, or fewer Bézier segments.
  Fewest fewest = Fewest::control_points;
};

}  // namespace batten
