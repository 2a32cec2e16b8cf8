#pragma once

#include <batten/core/options.hpp>
#include <batten/core/task.hpp>
#include <batten/spline/knots.hpp>

namespace batten::detail {

/// The sizes that constraints must agree with.
struct InputShape {
  std::size_t points;
  int dimension;
  std::size_t degree;
  bool repeats = false;  // Whether points may share a parameter.
};

/// The most control points that a caller may ask for.
inline constexpr std::size_t most_control_points = 10'000'000;

BATTEN_COLD inline void require_end_vector(Setting field, const std::vector<double>& values, const Options& options,
                                           int dimension, Require require) {
  if (values.empty()) return;
  require(!options.closed, field, " is set, but a closed curve has no ends");
  require(std::ssize(values) == dimension, field, " has ", values.size(), " values: the points have ", dimension);
  for (const double value : values) require(is_finite(value), field, " holds ", value, ": it must be finite");
}

BATTEN_COLD inline void require_end(const EndSettings& end, const Options& options, const InputShape& shape,
                                    Require require = {}) {
  const auto& [tangent, velocity, acceleration, curvature] = end.names;
  const Setting parameters{"parameters"};
  const bool timed = !options.constraints.parameters.empty();
  require_end_vector(tangent, end.tangent, options, shape.dimension, require);
  require_end_vector(velocity, end.velocity, options, shape.dimension, require);
  require_end_vector(acceleration, end.acceleration, options, shape.dimension, require);
  require(std::count(end.tangent.begin(), end.tangent.end(), 0.0) < shape.dimension, tangent,
          " is zero: it must give a direction; to be at rest there, give ", parameters, " and a zero ", velocity);
  require(timed || (end.velocity.empty() && end.acceleration.empty()), end.velocity.empty() ? acceleration : velocity,
          " needs ", parameters, ", such as time stamps: without them, give ", tangent, " and ", curvature);
  require(end.tangent.empty() || end.velocity.empty(), velocity, " sets the direction too: leave out ", tangent);
  require(shape.degree > 1 || (end.acceleration.empty() && !end.curvature), end.curvature ? curvature : acceleration,
          " needs a degree of at least 2");
  if (!end.curvature) return;
  require(!timed, curvature, " is for a curve without ", parameters, ": with them, give ", velocity, " and ",
          acceleration);
  require(!end.tangent.empty(), curvature, " needs ", tangent);
  require(is_finite(*end.curvature) && (shape.dimension == 2 || *end.curvature >= 0), curvature, " is ", *end.curvature,
          ": it must be finite, and has a sign only in the plane");
}

BATTEN_COLD inline void require_indices(Setting field, const std::vector<std::size_t>& indices, std::size_t points,
                                        Require require) {
  for (const std::size_t index : indices) {
    require(index < points, field, " names point ", index, ": the points are 0 to ", points - 1);
  }
}

BATTEN_COLD inline void require_size(Setting field, const std::vector<double>& values, std::size_t points,
                                     Require require) {
  require(values.empty() || values.size() == points, field, " has ", values.size(), " values: there are ", points,
          " points");
}

BATTEN_COLD inline void require_one_each(Setting field, const std::vector<double>& values, std::size_t points,
                                         bool positive, Require require) {
  require_size(field, values, points, require);
  for (std::size_t i = 0; i < values.size(); ++i) {
    require(is_finite(values[i]) && (positive ? values[i] > 0 : values[i] >= 0), Setting{field.name, i}, " is ",
            values[i], ": it must be finite and ", positive ? "positive" : "not negative");
  }
}

BATTEN_COLD inline void require_parameters(const std::vector<double>& parameters, std::size_t expected, bool repeats,
                                           Require require) {
  if (parameters.empty()) return;
  require(parameters.size() == expected, Setting{"parameters"}, " has ", parameters.size(), " values, not ", expected,
          ": one for each point, and on a closed curve one for the return to the first");
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const double value = parameters[i];
    require(is_finite(value - parameters[0]), Setting{"parameters", i}, " is ", value, ": it must be finite");
    if (i == 0 || value > parameters[i - 1] || (repeats && value == parameters[i - 1])) continue;
    require(
        false, Setting{"parameters", i}, " is ", value, ": it must be above the one before, ", parameters[i - 1],
        value == parameters[i - 1] ? remark(Code::none, ", unless they are fitted with ", Setting{"Noisy"}) : Remark{});
  }
  require(parameters.back() > parameters.front(), "all parameters are ", parameters.front(), ": they must differ");
}

template <Printable Subject>
BATTEN_COLD void require_count(const Subject& field, std::size_t count, std::size_t fewest, Require require = {}) {
  require(count == 0 || count >= fewest, field, " is ", count, ": this curve needs at least ", fewest);
}

BATTEN_COLD inline void require_counts(const Options& options, std::size_t degree, Require require) {
  const Constraints& c = options.constraints;
  const std::size_t fewest = fewest_control_points(degree, options.closed);
  require_count(Setting{"control_points"}, c.control_points, fewest, require);
  require_count(Setting{"max_control_points"}, c.max_control_points, fewest, require);
  require(c.control_points <= most_control_points, Setting{"control_points"}, " is ", c.control_points,
          ": the limit is ", most_control_points);
  require(c.max_control_points == 0 || c.control_points <= c.max_control_points, Setting{"control_points"}, " is ",
          c.control_points, ": it must not exceed ", Setting{"max_control_points"}, ", which is ",
          c.max_control_points);
}

BATTEN_COLD inline void require_own_knots(const Options& options, std::size_t degree, Require require) {
  const Constraints& c = options.constraints;
  if (c.knots.empty()) return;
  const std::size_t p = degree;
  require_knots(c.knots, p, options.closed, require);
  if (require.failed()) return;
  require(c.control_points == 0 && c.max_control_points == 0, Setting{"knots"},
          " fixes the number of control points: leave out ", Setting{"control_points"}, " and ",
          Setting{"max_control_points"});
  require(c.corners.empty() && c.corner_angle == 0, Setting{"knots"}, " leaves no room for ", Setting{"corners"},
          " or ", Setting{"corner_angle"}, ": repeat a knot degree times to make a corner");
  require_count("the number of control points for these knots", c.knots.size() - p - 1 - (options.closed ? p : 0),
                fewest_control_points(degree, options.closed), require);
  const double start = c.knots[p];
  const double end = c.knots[c.knots.size() - p - 1];
  require(c.parameters.empty() || (c.parameters.front() == start && c.parameters.back() == end), Setting{"parameters"},
          " must run from ", start, " to ", end, ", as the knots do");
}

/// Throws unless the constraints suit the points and each other. `returns` says whether the last
/// point repeats the first.
BATTEN_COLD inline void validate_constraints(const Options& options, const InputShape& shape, bool returns,
                                             Require require = {}) {
  const Constraints& c = options.constraints;
  for (const bool back : {false, true}) require_end(end_settings(c, back), options, shape, require);
  require(!(c.free_ends && options.closed), Setting{"free_ends"}, " is set, but a closed curve has no ends");
  require_indices({"through"}, c.through, shape.points, require);
  require_indices({"corners"}, c.corners, shape.points, require);
  require(c.corner_angle >= 0 && c.corner_angle < 180, Setting{"corner_angle"}, " is ", c.corner_angle,
          ": it must be from 0 to under 180 degrees");
  require_one_each({"weights"}, c.weights, shape.points, true, require);
  require_one_each({"tolerances"}, c.tolerances, shape.points, false, require);
  require_parameters(c.parameters, shape.points + (options.closed && !returns ? 1 : 0), shape.repeats, require);
  require(options.fewest != Fewest::segments || !limits_count(c), "a fit for the fewest segments cannot have ",
          Setting{"control_points"}, ", ", Setting{"max_control_points"}, " or ", Setting{"knots"});
  require_counts(options, shape.degree, require);
  require_own_knots(options, shape.degree, require);
}

/// Throws if the caller set a constraint that the strategy would ignore.
BATTEN_COLD inline void require_honoured(const Constraints& constraints, std::string_view name,
                                         bool (*honours)(Constraint), Require require = {}) {
  for (const NamedConstraint& constraint : requested(constraints)) {
    require(honours(constraint.kind), Setting{name}, " does not honour the constraint ", constraint.field);
  }
}

}  // namespace batten::detail
