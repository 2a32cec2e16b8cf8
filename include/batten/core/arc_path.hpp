#pragma once

#include <array>
#include <batten/core/report.hpp>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace batten {

/// A straight line or a circular arc in the plane: one move of a machine.
struct Move {
  using Place = std::array<double, 2>;  ///< x and y.

  Place from{};
  Place to{};      ///< For a whole circle it is `from`.
  Place centre{};  ///< Of an arc.
  /// The angle that an arc turns through, in radians: positive anticlockwise, and 2 pi for a whole circle. A line has
  /// 0.
  double sweep = 0;

  [[nodiscard]] bool is_line() const { return sweep == 0; }
  [[nodiscard]] bool is_circle() const { return std::abs(sweep) == 2 * std::numbers::pi; }
  /// Of an arc.
  [[nodiscard]] double radius() const { return std::hypot(from[0] - centre[0], from[1] - centre[1]); }
  [[nodiscard]] double length() const {
    return is_line() ? std::hypot(to[0] - from[0], to[1] - from[1]) : radius() * std::abs(sweep);
  }

  /// The place at this share of its length, from 0 to 1.
  [[nodiscard]] Place operator()(double share) const {
    if (share == 1) return to;
    if (is_line()) return {from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])};
    // Measured from the start, which keeps the digits if the centre is far away.
    const double sine = std::sin(share * sweep);
    const double drop = 2 * std::pow(std::sin(share * sweep / 2), 2);
    const double x = from[0] - centre[0];
    const double y = from[1] - centre[1];
    return {from[0] - drop * x - sine * y, from[1] + sine * x - drop * y};
  }

  bool operator==(const Move&) const = default;
};

/// Lines and arcs, each of which starts exactly where the one before it ends.
struct ArcPath {
  std::vector<Move> moves{};
  bool closed = false;  ///< Whether the last move ends where the first starts.

  [[nodiscard]] std::size_t size() const { return moves.size(); }

  /// The place at `t`, whose whole part counts the moves and whose fraction is a share of the next. Outside 0 to
  /// `size()` a closed path repeats, and an open one stays at its end. The path must have a move.
  [[nodiscard]] Move::Place operator()(double t) const {
    const auto end = static_cast<double>(moves.size());
    if (closed) t -= end * std::floor(t / end);
    if (!(t > 0)) return moves.front().from;
    return t >= end ? moves.back().to : moves[static_cast<std::size_t>(t)](t - std::floor(t));
  }

  bool operator==(const ArcPath&) const = default;
};

/// Asks `fit()` for lines and circular arcs in place of a spline: `fit(points, {.tolerance = 0.01}, LinesAndArcs{})`.
struct LinesAndArcs {
  /// Makes the path tangent at every joint but the corners. Those are the marked ones and those that `corner_angle`
  /// finds, which is 60 degrees unless it is set.
  bool smooth = false;
};

/// Lines and arcs fitted to points, and how well they fit.
struct ArcResult {
  /// The best path found, whatever the status.
  ArcPath path;
  /// For each of the caller's points, the parameter of its foot on the path. They never decrease, so on a closed path
  /// the last few may pass its end and wrap around.
  std::vector<double> parameters;
  /// The status, the errors and the time.
  Report report;

  /// Whether the status is `Status::ok`.
  [[nodiscard]] bool ok() const { return report.status == Status::ok; }
};

/// The same for several outlines.
struct ArcsResult {
  std::vector<ArcPath> paths{};                   ///< One for each outline, in their order.
  std::vector<std::vector<double>> parameters{};  ///< For each outline, as in `ArcResult`.
  Report report{};                                ///< Over all. It counts points through the outlines.

  /// Whether the status is `Status::ok`.
  [[nodiscard]] bool ok() const { return report.status == Status::ok; }
};

namespace detail {

/// The share of the tolerance that lines and arcs leave unused, so that it still holds when they are printed.
inline constexpr double printing_share = 0.005;

}  // namespace detail
}  // namespace batten
