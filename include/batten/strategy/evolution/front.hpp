#pragma once

#include <batten/implicit/plane.hpp>
#include <batten/numeric/normal_equations.hpp>
#include <batten/numeric/segments.hpp>
#include <optional>
#include <vector>

// The geometry of an evolving curve: how it moves at given normal speeds, and how it splits.

namespace batten::detail::evolution {

using namespace implicit;

/// A closed polygon, anticlockwise if its area is positive.
using Loop = std::vector<Vec<2>>;

inline Vec<2> vertex(const Loop& loop, std::size_t i) { return loop[i < loop.size() ? i : i % loop.size()]; }

inline double area(const Loop& loop) {
  double twice = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) twice += cross(loop[i], vertex(loop, i + 1));
  return twice / 2;
}

inline double perimeter(const Loop& loop) {
  double sum = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) sum += distance(loop[i], vertex(loop, i + 1));
  return sum;
}

/// `count` points at equal distances along a loop.
inline Loop spread_along(const Loop& loop, std::size_t count) {
  const double spacing = perimeter(loop) / static_cast<double>(count);
  Loop points;
  double next = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const double side = distance(loop[i], vertex(loop, i + 1));
    for (; next < side && points.size() < count; next += spacing) {
      points.push_back(between(loop[i], vertex(loop, i + 1), next / side));
    }
    next -= side;
  }
  return points;
}

/// Where sides `first` < `second` of a loop cross.
struct SelfIntersection {
  std::size_t first;
  std::size_t second;
  Vec<2> at{};
};

inline std::optional<SelfIntersection> find_crossing(const Loop& loop) {
  double longest = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) longest = std::max(longest, distance(loop[i], vertex(loop, i + 1)));
  for (std::size_t i = 0; i + 2 < loop.size() && longest > 0; ++i) {
    for (std::size_t j = i + 2; j < loop.size() - (i == 0 ? 1 : 0); ++j) {
      const Vec<2> next = vertex(loop, j + 1);
      if (segments_cross(loop[i], loop[i + 1], loop[j], next, SegmentEnds::last)) {
        return SelfIntersection{i, j, crossing_point(loop[i], loop[i + 1], loop[j], next)};
      }
      // From a vertex that is many sides away, the loop needs as many to come back.
      j += static_cast<std::size_t>(std::max((loop[j] - loop[i]).norm() / longest - 3, 0.0));
    }
  }
  return std::nullopt;
}

/// Cuts a loop at its crossings into simple ones. Those that run clockwise are dropped: the curve has
/// swept their inside from both sides.
inline std::vector<Loop> untangle(Loop loop) {
  std::vector<Loop> simple;
  std::vector<Loop> open{std::move(loop)};
  while (!open.empty()) {
    Loop next = std::move(open.back());
    open.pop_back();
    if (const std::optional<SelfIntersection> crossing = find_crossing(next)) {
      const auto from = next.begin() + static_cast<std::ptrdiff_t>(crossing->first + 1);
      const auto to = next.begin() + static_cast<std::ptrdiff_t>(crossing->second + 1);
      open.emplace_back(from, to).push_back(crossing->at);
      *from = crossing->at;
      next.erase(from + 1, to);
      open.push_back(std::move(next));
    } else if (area(next) > 0) {
      simple.push_back(std::move(next));
    }
  }
  return simple;
}

/// A closed cubic B-spline with uniform knots. It is sampled at each knot and halfway between.
class Front {
 public:
  /// Follows a loop, with control points about `spacing` apart.
  Front(const Loop& loop, double spacing) {
    const Loop points =
        spread_along(loop, std::max(fewest_points, std::size_t(std::lround(perimeter(loop) / spacing))));
    // Quasi-interpolation: the spline meets the points to fourth order.
    for (std::size_t i = 0; i < points.size(); ++i) {
      control_.push_back((1.0 / 6) * (8 * vertex(points, i + 1) - points[i] - vertex(points, i + 2)));
    }
  }

  [[nodiscard]] const Loop& control_points() const { return control_; }

  [[nodiscard]] Loop samples() const {
    Loop points(2 * control_.size());
    for (std::size_t k = 0; k < points.size(); ++k) points[k] = combine(values, k);
    return points;
  }

  /// The outward normal at sample `k`; zero where the curve stands still.
  [[nodiscard]] Vec<2> normal(std::size_t k) const { return right_of(combine(slopes, k).normalized()); }

  /// One Euler step of the paper's equation 5: the control points' velocities whose normal components
  /// at the samples come nearest to `speeds`, in least squares. Each control point moves along the
  /// normal at its knot, since sliding along the curve changes nothing.
  void advance(const std::vector<double>& speeds) {
    const std::size_t count = control_.size();
    Loop directions(count);
    for (std::size_t i = 0; i < count; ++i) directions[(i + 1) % count] = normal(2 * i);
    NormalEquations<double> equations({count, true}, 3);
    for (std::size_t k = 0; k < speeds.size(); ++k) {
      const Vec<2> outward = normal(k);
      double row[4];
      for (std::size_t a = 0; a < 4; ++a) row[a] = values[k % 2][a] * vertex(directions, k / 2 + a).dot(outward);
      equations.add(k / 2, row, 1, speeds[k]);
    }
    equations.damp(damping);
    const std::vector<double>& moves = equations.solve();
    for (std::size_t i = 0; i < count; ++i) control_[i] += moves[i] * directions[i];
  }

 private:
  static constexpr std::size_t fewest_points = 8;  // With fewer, a small front could not follow an oval.
  static constexpr double damping = 0.1;  // Tikhonov's regularisation: more makes a front smoother, and slower.

  /// The basis at a knot and at the middle of a span.
  static constexpr double values[2][4]{{1.0 / 6, 4.0 / 6, 1.0 / 6, 0}, {1.0 / 48, 23.0 / 48, 23.0 / 48, 1.0 / 48}};
  static constexpr double slopes[2][4]{{-0.5, 0, 0.5, 0}, {-0.125, -0.625, 0.625, 0.125}};

  [[nodiscard]] Vec<2> combine(const double (&weights)[2][4], std::size_t k) const {
    Vec<2> sum{};
    for (std::size_t a = 0; a < 4; ++a) sum += weights[k % 2][a] * vertex(control_, k / 2 + a);
    return sum;
  }

  Loop control_;
};

}  // namespace batten::detail::evolution
