#pragma once

#include <optional>
#include <span>

namespace batten {

/// Which way a function must go.
enum class Monotone {
  no,          ///< Either way.
  increasing,  ///< It never falls.
  decreasing,  ///< It never rises.
};

/// Which way a function must bend.
enum class Convexity {
  no,       ///< Either way.
  convex,   ///< Its slope never falls.
  concave,  ///< Its slope never rises.
};

/// Values of a function y(x): `fit(Graph{x, y}, options)`. It refers to them, and they must outlive it.
/// x may be in any order and in any unit, and may repeat.
struct Graph {
  std::span<const double> x;  ///< Taken to be exact.
  std::span<const double> y;  ///< One for each x.
  // These four hold everywhere, not only at the points, and may be combined.
  Monotone monotone = Monotone::no;     ///< Whether the function may fall or rise.
  Convexity convexity = Convexity::no;  ///< Whether its slope may.
  std::optional<double> at_least{};     ///< It is never below this.
  std::optional<double> at_most{};      ///< It is never above this.
  /// If this is not 0, the function repeats after so much. The x may cover part of a period, or many.
  double period = 0;
};

}  // namespace batten
