#pragma once

#include <batten/core/task.hpp>
#include <batten/pipeline/validate.hpp>
#include <batten/verify/legs.hpp>
#include <limits>

// From the caller's points and options to the problem that a strategy solves.

namespace batten::detail {

/// The problem's point that stands for the caller's point `index`.
template <int Dim>
std::size_t merged_index(const Task<Dim>& problem, std::size_t index) {
  const auto after = std::upper_bound(problem.sources.begin(), problem.sources.end(), index);
  return (static_cast<std::size_t>(after - problem.sources.begin()) - 1) % problem.points.size();
}

/// Calls `visit(caller's index, k)` for each of the caller's points. It became the problem's point k,
/// or k is one past the last if it is a closed curve's return to the first.
template <int Dim, std::invocable<std::size_t, std::size_t> Visit>
void for_each_source(const Task<Dim>& problem, std::size_t count, Visit visit) {
  const std::vector<std::size_t>& sources = problem.sources;
  for (std::size_t i = 0, k = 0; i < count; ++i) {
    if (k + 1 < sources.size() && sources[k + 1] == i) ++k;
    visit(i, k);
  }
}

/// Moves the points to the unit frame, merging neighbours that it cannot tell apart. Points with the
/// caller's parameters stay apart, since a body may stand still.
template <int Dim>
BATTEN_NOINLINE void merge_points(Task<Dim>& problem, std::vector<Vec<Dim>> points) {
  constexpr double last_place = 1e-31;  // Squared, of a coordinate in the unit frame.
  const auto same = [](const Vec<Dim>& a, const Vec<Dim>& b) { return (a - b).squared_norm() <= last_place; };
  const std::vector<double>& parameters = problem.options.constraints.parameters;
  problem.sources.reserve(points.size());
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec<Dim> point = problem.frame.to_unit(points[i]);
    if (kept > 0 && parameters.empty() && same(point, points[kept - 1])) continue;
    points[kept++] = point;
    problem.sources.push_back(i);
  }
  const bool returns = parameters.empty() ? same(points[0], points[kept - 1]) : parameters.size() == kept;
  points.resize(problem.options.closed && returns ? kept - 1 : kept);
  problem.points = std::move(points);
}

/// Control points are rounded in proportion to their coordinates, and parameters in proportion to the
/// curve's length. The second term is for the arithmetic of the fit itself.
template <int Dim>
double rounding_of(const Task<Dim>& problem, double epsilon) {
  double length = 0;
  for (std::size_t i = 0; i < chord_count(problem); ++i) length += chord_length(problem, i);
  const double magnitude = 1 + (problem.frame.centre / problem.frame.scale).norm();
  const double subnormal = std::numeric_limits<double>::denorm_min() / problem.frame.scale;
  constexpr double operations = 32;
  return epsilon * (magnitude + length / 2) + operations * std::numeric_limits<double>::epsilon() * (1 + length) +
         subnormal;
}

/// With a fixed number of control points or fixed knots, and no tolerance, the caller asks only for
/// the least error.
inline bool bounds_error(const Options& asked) {
  const Constraints& c = asked.constraints;
  return asked.tolerance > 0 || !c.tolerances.empty() || (c.control_points == 0 && c.knots.empty());
}

/// The caller's tolerance for point `i`, which under `Norm::max` includes its weight.
inline double asked_tolerance(const Options& options, std::size_t i) {
  const Constraints& c = options.constraints;
  const double tolerance = c.tolerances.empty() ? options.tolerance : c.tolerances[i];
  return options.norm == Norm::max && !c.weights.empty() ? tolerance / c.weights[i] : tolerance;
}

/// A tolerance in the unit frame, less the room that rounding needs. Far beyond the size of the data,
/// all tolerances are alike.
template <int Dim>
double working_tolerance(const Task<Dim>& problem, double tolerance) {
  constexpr double widest = 1e6;
  return std::max(std::min(tolerance / problem.frame.scale, widest) - problem.rounding, problem.rounding);
}

template <int Dim>
BATTEN_COLD void merge_tolerances(Task<Dim>& problem, const Options& asked, std::size_t count) {
  problem.options.tolerance = working_tolerance(problem, asked.tolerance);
  const Constraints& c = asked.constraints;
  if (c.tolerances.empty() && (c.weights.empty() || asked.norm != Norm::max)) return;
  std::vector<double> merged(problem.points.size(), unlimited);
  for_each_source(problem, count, [&](std::size_t i, std::size_t k) {
    double& least = merged[k % merged.size()];
    least = std::min(least, working_tolerance(problem, asked_tolerance(asked, i)));
  });
  problem.options.tolerance = *std::max_element(merged.begin(), merged.end());
  problem.options.constraints.tolerances = std::move(merged);
}

template <int Dim>
BATTEN_COLD void merge_weights(Task<Dim>& problem, const Options& asked, std::size_t count) {
  const std::vector<double>& weights = asked.constraints.weights;
  std::vector<double>& merged = problem.options.constraints.weights;
  merged.clear();
  if (asked.norm == Norm::max || (weights.empty() && count == problem.points.size())) return;
  merged.resize(problem.points.size());
  const double largest = weights.empty() ? 1.0 : *std::max_element(weights.begin(), weights.end());
  for_each_source(problem, count, [&](std::size_t i, std::size_t k) {
    merged[k % merged.size()] += weights.empty() ? 1.0 : weights[i] / largest;
  });
}

/// Leaves them in order, each once.
template <int Dim>
BATTEN_COLD void merge_indices(const Task<Dim>& problem, std::vector<std::size_t>& indices) {
  if (indices.empty()) return;
  std::vector<char> named(problem.points.size());
  for (const std::size_t index : indices) named[merged_index(problem, index)] = 1;
  indices.clear();
  for (std::size_t i = 0; i < named.size(); ++i) {
    if (named[i] != 0) indices.push_back(i);
  }
}

/// Restates the states at the ends in the unit frame.
BATTEN_COLD inline void scale_end_states(Constraints& c, double scale) {
  for (Tangent* const state : {&c.start_velocity, &c.end_velocity, &c.start_acceleration, &c.end_acceleration}) {
    for (double& value : *state) value /= scale;
  }
  if (c.start_curvature) *c.start_curvature *= scale;
  if (c.end_curvature) *c.end_curvature *= scale;
}

/// Applies the rules for ordered points, and returns them merged, in the unit frame.
template <int Dim>
Task<Dim> admit(std::vector<Vec<Dim>> points, const Options& options, std::size_t degree, Require require = {}) {
  validate(options, require);
  const std::size_t count = points.size();
  const std::size_t needed = options.closed ? 3 : 2;
  const std::string_view curve = options.closed ? "a closed curve" : "a curve";
  require(count >= needed, curve, " needs at least ", needed, " distinct points, and got ", count);
  if (require.failed()) return {};
  validate_constraints(options, {count, Dim, degree}, points.front() == points.back(), require);

  Task<Dim> problem{.options = options, .frame = frame_of(points, require), .degree = degree};
  // A body that never moves has a motion all the same. Any scale serves, and this one keeps the rounding small.
  if (problem.is_timed() && problem.frame.scale == 0)
    problem.frame.scale = problem.frame.centre.max_norm() > 0 ? problem.frame.centre.max_norm() : 1;
  require(problem.frame.scale > 0, curve, " needs at least ", needed, " distinct points, and all ", count,
          " are equal");
  if (require.failed()) return {};
  merge_points(problem, std::move(points));
  require(problem.points.size() >= needed, curve, " needs at least ", needed, " distinct points, and got ",
          problem.points.size());
  return problem;
}

/// Validates the input and restates it in the unit frame. `epsilon` is that of the result's scalar.
template <int Dim>
Task<Dim> prepare(std::vector<Vec<Dim>> points, const Options& options, std::size_t degree, double epsilon) {
  const std::size_t count = points.size();
  Task<Dim> problem = admit(std::move(points), options, degree);
  problem.rounding = rounding_of(problem, epsilon);
  problem.bounded = bounds_error(options);
  if (problem.bounded) {
    merge_tolerances(problem, options, count);
  } else {
    // It gives the weights something to divide, and corners and fairing a scale.
    constexpr double nominal_share = 1e-3;
    Options nominal = options;
    nominal.tolerance = nominal_share * problem.frame.scale;
    merge_tolerances(problem, nominal, count);
  }
  merge_weights(problem, options, count);
  merge_indices(problem, problem.options.constraints.through);
  merge_indices(problem, problem.options.constraints.corners);
  scale_end_states(problem.options.constraints, problem.frame.scale);
  problem.course = course_of(problem);
  return problem;
}

}  // namespace batten::detail
