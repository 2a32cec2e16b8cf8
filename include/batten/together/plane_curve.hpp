#pragma once

#include <batten/numeric/chord_index.hpp>
#include <batten/spline/piece.hpp>

namespace batten::detail::together {

/// A curve in the plane, as Bézier pieces. Each starts exactly where the last ends, so that a ray cannot slip
/// between two.
struct PlaneCurve {
  std::size_t degree = 1;
  bool closed = false;
  std::vector<Vec<2>> points{};  // Piece i has those from i * degree to (i + 1) * degree.
  std::vector<double> breaks{};
  std::vector<double> feet{};  // One for each point of the `PlaneLine` that it stands for.
  Bounds<2> box{};             // Around the curve and that line.
  Vec<2> middle{};             // The curve's point for the middle of the line's middle chord.
  std::size_t parts = 1;       // So many pieces in a row were one before `halve`, and stand for the same chords.

  [[nodiscard]] std::size_t size() const { return breaks.empty() ? 0 : breaks.size() - 1; }
  Hull<2> operator[](std::size_t i) const { return {{&points[i * degree], degree}, breaks[i], breaks[i + 1]}; }
  [[nodiscard]] BezierPoints points_of(std::size_t i) const { return {&points[i * degree], degree + 1}; }
  [[nodiscard]] std::size_t middle_chord() const { return (feet.size() - 1) / 2; }

  /// Adds a piece, but for its last point and parameter: the next piece brings those.
  void append(const Hull<2>& piece) {
    points.insert(points.end(), piece.points.data(), piece.points.data() + degree);
    breaks.push_back(piece.start);
  }

  /// Cuts each piece in two.
  void halve() {
    PlaneCurve halves{.degree = degree};
    for (std::size_t i = 0; i < size(); ++i) {
      Hull<2> rest = (*this)[i];
      halves.append(rest.cut());
      halves.append(rest);
    }
    halves.points.push_back(points.back());
    halves.breaks.push_back(breaks.back());
    points = std::move(halves.points);
    breaks = std::move(halves.breaks);
    parts *= 2;
  }

  /// The width of the widest of its pieces' fat arcs.
  [[nodiscard]] double thickness() const {
    double widest = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      const FatArc::Levels levels = FatArc(points_of(i)).enclose(points_of(i));
      widest = std::max(widest, levels.high - levels.low);
    }
    return widest;
  }

  /// Visits the chords that a piece stands for. A loop's feet may lie a period away.
  void chords_of(std::size_t piece, FunctionRef<void(std::size_t)> visit) const {
    const std::size_t first = piece - piece % parts;
    for (const double shift : {-1.0, 0.0, 1.0}) {
      const auto after = std::lower_bound(feet.begin() + 1, feet.end(), breaks[first] + shift);
      auto chord = static_cast<std::size_t>(after - feet.begin()) - 1;
      for (; (closed || shift == 0) && chord + 1 < feet.size() && feet[chord] <= breaks[first + parts] + shift;
           ++chord) {
        visit(chord);
      }
    }
  }

  /// Twice the signed area that a ray from `origin` sweeps, to a few per cent.
  [[nodiscard]] double swept_area(const Vec<2>& origin) const {
    constexpr int steps = 8;
    double sum = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      Hull<2> rest = (*this)[i];
      for (int left = steps; left > 0; --left) {
        const Hull<2> part = rest.cut(1.0 / left);
        sum += cross(part.front() - origin, part.back() - origin);
      }
    }
    return sum;
  }
};

/// Whether the ray from `point` along x crosses a segment. An end at the ray's height counts as below it.
inline bool ray_crosses(const Vec<2>& point, const Vec<2>& from, const Vec<2>& to) {
  if ((from.y() > point.y()) == (to.y() > point.y())) return false;
  return (cross(to - from, point - from) > 0) == (to.y() > from.y());
}

/// Whether it crosses a piece an odd number of times. Away from the piece's box, that is as for its chord.
BATTEN_NOINLINE inline bool ray_crosses(const Vec<2>& point, const Hull<2>& piece, int halvings = 50) {
  if (halvings == 0 || !piece.bounds().contains(point)) return ray_crosses(point, piece.front(), piece.back());
  Hull<2> rest = piece;
  const Hull<2> first = rest.cut();
  return ray_crosses(point, first, halvings - 1) != ray_crosses(point, rest, halvings - 1);
}

}  // namespace batten::detail::together
