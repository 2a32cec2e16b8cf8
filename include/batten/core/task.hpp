#pragma once

#include <batten/core/course.hpp>
#include <batten/core/monitor.hpp>
#include <batten/core/point.hpp>
#include <batten/core/spline.hpp>
#include <vector>

// `Frame`, `Problem`, `Candidate` and `Result` as the inside holds them: in plain vectors, and with a degree that is
// known only at run time. Code that is written for these is compiled once for all degrees and scalars.

namespace batten::detail {

/// See `Frame`.
template <int Dim>
struct UnitFrame {
  Vec<Dim> centre{};
  double scale = 1;

  [[nodiscard]] Vec<Dim> to_unit(const Vec<Dim>& point) const { return (point - centre) / scale; }
  [[nodiscard]] Vec<Dim> from_unit(const Vec<Dim>& point) const { return point * scale + centre; }

  [[nodiscard]] Spline<Dim> to_unit(Spline<Dim> curve) const {
    for (Vec<Dim>& point : curve.control) point = to_unit(point);
    return curve;
  }

  [[nodiscard]] Spline<Dim> from_unit(Spline<Dim> curve) const {
    for (Vec<Dim>& point : curve.control) point = from_unit(point);
    return curve;
  }
};

/// Multiplies every tolerance by `factor`, but takes none below `least`.
inline void scale_tolerances(Options& options, double factor, double least = 0) {
  options.tolerance = std::max(options.tolerance * factor, least);
  for (double& own : options.constraints.tolerances) own = std::max(own * factor, least);
}

/// Control points may lie well outside the data, and must not overflow there.
inline constexpr double largest_extent = 1e300;

/// The unit frame of some points. Its scale is 0 if they are all the same, or if there are none.
template <int Dim>
UnitFrame<Dim> frame_of(const std::vector<Vec<Dim>>& points, Require require = {}) {
  if (points.empty()) return {.scale = 0};
  Bounds<Dim> box{points[0], points[0]};
  for (const Vec<Dim>& point : points) box.add(point);
  const double extent = box.size().max_norm();
  require(extent <= largest_extent, "the points extend over ", extent, ": the limit is ", largest_extent);
  return {box.centre(), extent};
}

/// How many coordinates differ between the points. Only those can carry noise.
template <int Dim>
int varying_axes(const std::vector<Vec<Dim>>& points) {
  int count = 0;
  for (int d = 0; d < Dim; ++d) {
    std::size_t i = 1;
    while (i < points.size() && points[i][d] == points[0][d]) ++i;
    count += i < points.size() ? 1 : 0;
  }
  return count;
}

/// In how many directions noise shows in the distances of points from a curve. A foot that is free to slide hides one.
template <int Dim>
double noise_directions(const std::vector<Vec<Dim>>& points, bool sliding) {
  return std::max(varying_axes(points) - (sliding ? 1 : 0), 1);
}

template <int Dim>
class SpanRule;

/// See `Problem`.
template <int Dim>
struct Task {
  std::vector<Vec<Dim>> points{};
  Options options{};
  std::vector<std::size_t> sources{};
  UnitFrame<Dim> frame{};
  double rounding = 0;
  Monitor* monitor = nullptr;
  std::size_t degree = 3;
  /// False if the caller fixed the count or the knots and gave no tolerance. The one in `options` then bounds nothing.
  bool bounded = true;
  Course course{};
  /// Whether the points are those of a graph y(x), whose first coordinate is a linear function of the parameter.
  bool is_graph = false;
  /// A form that the engine must keep, if any.
  const SpanRule<Dim>* rule = nullptr;

  [[nodiscard]] double tolerance(std::size_t i) const { return tolerance_of(options, i); }
  [[nodiscard]] double weight(std::size_t i) const { return weight_of(options, i); }
  [[nodiscard]] bool should_stop() const { return monitor != nullptr && monitor->should_stop(); }
  [[nodiscard]] bool is_overdue() const { return monitor != nullptr && monitor->is_overdue(); }

  /// Whether anyone looks at the curves given to `proceed`.
  [[nodiscard]] bool observed() const { return monitor != nullptr && monitor->observed(); }

  /// Whether the tolerance leaves no room for anything but interpolation.
  [[nodiscard]] bool interpolates() const { return options.tolerance <= 2 * rounding; }

  /// With the caller's parameters the curve is a motion: a position at each time.
  [[nodiscard]] bool is_timed() const { return !options.constraints.parameters.empty(); }

  /// Whether the rules of geometric shape hold. A motion may stop, turn back and cross its own path.
  [[nodiscard]] bool keeps_geometry() const { return options.keep_shape && !is_timed(); }

  bool proceed(std::string_view stage, const Spline<Dim>& curve, double error) const {
    return observed() ? show(stage, curve, error) : !should_stop();
  }

  /// What `proceed` does for an observer.
  BATTEN_COLD bool show(std::string_view stage, const Spline<Dim>& curve, double error) const {
    const CurveData shown = to_data(frame.from_unit(curve));
    return monitor->proceed(stage, {&shown, 1}, error * frame.scale);
  }
};

/// See `Candidate`.
template <int Dim>
struct Solution {
  Spline<Dim> curve;
  std::vector<double> parameters;
  /// Whether the strategy gave up on a smooth curve, and made a piece for each chord. The caller gets a note.
  bool is_fallback = false;
};

/// See `Result`. For a float result, the curve and the parameters hold values that float can carry exactly.
template <int Dim>
struct Outcome {
  Spline<Dim> curve;
  std::vector<double> parameters;
  Report report;

  [[nodiscard]] bool ok() const { return report.status == Status::ok; }
};

/// Chord i joins point i to the next; a closed curve's last chord leads back to the first point.
template <int Dim>
std::size_t chord_count(const Task<Dim>& problem) {
  return problem.points.size() - (problem.options.closed ? 0 : 1);
}

template <int Dim>
std::size_t next_point(const Task<Dim>& problem, std::size_t i) {
  return i + 1 < problem.points.size() ? i + 1 : 0;
}

template <int Dim>
Vec<Dim> chord_at(const Task<Dim>& problem, std::size_t i) {
  return problem.points[next_point(problem, i)] - problem.points[i];
}

template <int Dim>
double chord_length(const Task<Dim>& problem, std::size_t i) {
  return chord_at(problem, i).norm();
}

/// The time that a motion takes over chord `i`.
template <int Dim>
double chord_time(const Task<Dim>& problem, std::size_t i) {
  return problem.options.constraints.parameters[i + 1] - problem.options.constraints.parameters[i];
}

template <int Dim>
double period_of(const Task<Dim>& problem) {
  return problem.options.constraints.parameters.back() - problem.options.constraints.parameters.front();
}

/// The caller's values, of which there must be one for each coordinate.
template <int Dim>
Vec<Dim> vec_of(const std::vector<double>& values) {
  Vec<Dim> vec;
  std::copy_n(values.begin(), Dim, vec.values);
  return vec;
}

/// A direction of unit length, from the caller's values.
template <int Dim>
Vec<Dim> direction_of(const std::vector<double>& values) {
  const Vec<Dim> direction = vec_of<Dim>(values);
  return (direction / direction.max_norm()).normalized();
}

/// The fewest control points that a fitted curve has.
constexpr std::size_t fewest_control_points(std::size_t degree, bool closed) {
  return std::max<std::size_t>(degree + 1, closed ? 3 : 2);
}

}  // namespace batten::detail
