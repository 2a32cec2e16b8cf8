#pragma once

#include <batten/core/task.hpp>
#include <batten/spline/piece.hpp>

namespace batten::detail {

/// How often the final check halves a piece. Its hull is then within 1e-7 of its sagitta from the curve.
inline constexpr int most_halvings = 12;

/// The points within `radius` of a chord: where the curve must stay between two neighbouring feet.
template <int Dim>
struct Corridor {
  Vec<Dim> from;
  Vec<Dim> to;
  double radius;

  [[nodiscard]] bool contains(const Vec<Dim>& point) const {
    return squared_distance_to_segment(point, from, to) <= radius * radius;
  }

  /// A proof, not a sample: the corridor is convex, so it holds a piece if it holds its Bézier points.
  /// Each halving brings them four times nearer to the curve. What is still open after `depth` halvings
  /// counts as outside.
  [[nodiscard]] BATTEN_NOINLINE bool contains(const Hull<Dim>& piece, int depth = most_halvings) const {
    if (!contains(piece.front()) || !contains(piece.back())) return false;
    bool inside = true;
    for (std::size_t k = 1; k < piece.degree(); ++k) inside = inside && contains(piece.points[k]);
    if (inside || depth == 0) return inside;
    Hull<Dim> rest = piece;
    const Hull<Dim> first = rest.cut();
    return contains(first, depth - 1) && contains(rest, depth - 1);
  }

  /// Whether the part of a piece from `t0` to `t1` is inside. At both it is within `at_ends` of the chord, and `bend`
  /// is that of its hull. A curve leaves its own chord by at most max |C''| du^2 / 8, which settles nearly every case.
  [[nodiscard]] bool contains(const Piece<Dim>& piece, double bend, double t0, double t1, double at_ends,
                              int depth = most_halvings) const {
    const double u0 = piece.local(t0);
    const double u1 = piece.local(t1);
    const Corridor inner{from, to, radius - bend * (u1 - u0) * (u1 - u0) / 8};
    if (at_ends <= inner.radius) return true;
    if (inner.radius > 0 && inner.contains(piece.at(u0)) && inner.contains(piece.at(u1))) return true;
    return contains(piece.hull(u0, u1), depth);
  }
};

/// The corridor of chord `i`. Its radius before the bulge is the larger tolerance of the chord's two
/// points, or `least` if that is larger still.
template <int Dim>
inline Corridor<Dim> corridor_of(const Task<Dim>& problem, std::size_t i, double least, double bulge) {
  const std::size_t next = next_point(problem, i);
  const double base = std::max({problem.tolerance(i), problem.tolerance(next), least});
  // The points of a periodic graph have only their y. Its period stands for the width.
  const double width = problem.is_graph && problem.options.closed ? chord_time(problem, i) / period_of(problem) : 0;
  return {problem.points[i], problem.points[next], base + bulge * (chord_length(problem, i) + width)};
}

template <int Dim>
Corridor<Dim> corridor_of(const Task<Dim>& problem, std::size_t i, double least) {
  return corridor_of(problem, i, least, problem.options.bulge);
}

}  // namespace batten::detail
