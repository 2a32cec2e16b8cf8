#pragma once

#include <batten/core/phrase.hpp>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace batten {

namespace detail {

/// An Eigen vector or an expression for one, told without including Eigen.
template <class V>
concept VectorExpression = (V::IsVectorAtCompileTime != 0) && requires(const V& vector) {
  { *vector.eval().data() } -> std::convertible_to<double>;
};

}  // namespace detail

/// A value for each coordinate: a `std::vector<double>` that can also be made from an Eigen vector or a `std::array`.
struct Tangent : std::vector<double> {
  using std::vector<double>::vector;
  Tangent() = default;
  Tangent(std::vector<double> values) : vector(std::move(values)) {}

  template <std::convertible_to<double> T, std::size_t N>
  Tangent(const std::array<T, N>& values) : vector(values.begin(), values.end()) {}

  template <detail::VectorExpression V>
  Tangent(const V& expression) {
    const auto& values = expression.eval();
    assign(values.data(), values.data() + values.size());
  }
};

/// What a curve must do besides staying within the tolerance. Indices count the caller's points
/// from 0. A strategy honours each constraint or refuses it by name.
struct Constraints {
  /// The direction in which an open curve leaves its first point: a value for each coordinate.
  Tangent start_tangent{};
  /// The direction in which an open curve arrives at its last point.
  Tangent end_tangent{};
  /// Lets an open curve end within the tolerance of its first and last point, instead of on them.
  bool free_ends = false;
  /// Points that the curve hits exactly, to rounding.
  std::vector<std::size_t> through{};
  /// Points at which the curve has a true corner: a knot of multiplicity `Degree`.
  std::vector<std::size_t> corners{};
  /// Also makes a corner wherever the points, seen at the scale of the tolerance, turn by more than
  /// this many degrees. 0 looks for none.
  double corner_angle = 0;
  /// A positive weight for each point. Under `Norm::max` it divides the point's tolerance; under the
  /// other norms it is the point's weight in the mean.
  std::vector<double> weights{};
  /// A tolerance for each point, in place of `Options::tolerance`.
  std::vector<double> tolerances{};
  /// Exactly this many control points, placed for the least error. 0 leaves the number free.
  std::size_t control_points = 0;
  /// At most this many control points. 0 sets no cap.
  std::size_t max_control_points = 0;
  /// The curve's whole knot vector, laid out as `BSpline::knots()`.
  std::vector<double> knots{};
  /// Each point's parameter, increasing, such as time stamps. They are kept as they are, and errors
  /// are measured at them. A closed curve takes one more, at which it is back at its first point.
  std::vector<double> parameters{};
  /// Spends the tolerance that is left over on smoother curvature. It shows most with `control_points` to spare.
  bool fair = false;
  /// With `parameters`, the first derivative at the first point: a value for each coordinate. Zeros start from rest.
  Tangent start_velocity{};
  /// The same at the last point.
  Tangent end_velocity{};
  /// With `parameters`, the second derivative at the first point.
  Tangent start_acceleration{};
  /// The same at the last point.
  Tangent end_acceleration{};
  /// With `start_tangent`, the curvature at the first point. In the plane it is positive in a left turn. In space it is
  /// not negative, and the curve bends towards the side on which the points lie.
  std::optional<double> start_curvature{};
  /// The same at the last point, with `end_tangent`.
  std::optional<double> end_curvature{};
};

/// The kinds of constraint, by which a strategy says what it honours.
enum class Constraint {
  end_tangents,
  free_ends,
  through,
  corners,
  weights,
  tolerances,
  control_points,
  max_control_points,
  knots,
  parameters,
  fair,
  end_derivatives,
  end_curvatures,
};

namespace detail {

/// Whether the caller has fixed or capped the number of control points, so that the error may pass the tolerance.
inline bool limits_count(const Constraints& c) {
  return c.control_points > 0 || c.max_control_points > 0 || !c.knots.empty();
}

/// What the caller has asked of one end.
struct EndSettings {
  const Tangent& tangent;
  const Tangent& velocity;
  const Tangent& acceleration;
  const std::optional<double>& curvature;

  struct Names {
    Setting tangent, velocity, acceleration, curvature;
  } names;
};

BATTEN_COLD inline EndSettings end_settings(const Constraints& c, bool back) {
  constexpr EndSettings::Names start{
      {"start_tangent"}, {"start_velocity"}, {"start_acceleration"}, {"start_curvature"}};
  constexpr EndSettings::Names end{{"end_tangent"}, {"end_velocity"}, {"end_acceleration"}, {"end_curvature"}};
  return back ? EndSettings{c.end_tangent, c.end_velocity, c.end_acceleration, c.end_curvature, end}
              : EndSettings{c.start_tangent, c.start_velocity, c.start_acceleration, c.start_curvature, start};
}

/// Whether it gives a direction or a derivative at an end.
constexpr bool is_at_end(Constraint kind) {
  return kind == Constraint::end_tangents || kind == Constraint::end_derivatives || kind == Constraint::end_curvatures;
}

struct NamedConstraint {
  Constraint kind;
  Setting field;
};

/// The constraints that the caller has set.
BATTEN_COLD inline std::vector<NamedConstraint> requested(const Constraints& c) {
  std::vector<NamedConstraint> found;
  const auto note = [&](bool set, Constraint kind, std::string_view field) {
    if (set) found.push_back({kind, {field}});
  };
  for (const bool back : {false, true}) {
    const EndSettings end = end_settings(c, back);
    note(!end.tangent.empty(), Constraint::end_tangents, end.names.tangent.name);
    note(!end.velocity.empty(), Constraint::end_derivatives, end.names.velocity.name);
    note(!end.acceleration.empty(), Constraint::end_derivatives, end.names.acceleration.name);
    note(end.curvature.has_value(), Constraint::end_curvatures, end.names.curvature.name);
  }
  note(c.free_ends, Constraint::free_ends, "free_ends");
  note(!c.through.empty(), Constraint::through, "through");
  note(!c.corners.empty(), Constraint::corners, "corners");
  note(c.corner_angle != 0, Constraint::corners, "corner_angle");
  note(!c.weights.empty(), Constraint::weights, "weights");
  note(!c.tolerances.empty(), Constraint::tolerances, "tolerances");
  note(c.control_points != 0, Constraint::control_points, "control_points");
  note(c.max_control_points != 0, Constraint::max_control_points, "max_control_points");
  note(!c.knots.empty(), Constraint::knots, "knots");
  note(!c.parameters.empty(), Constraint::parameters, "parameters");
  note(c.fair, Constraint::fair, "fair");
  return found;
}

}  // namespace detail
}  // namespace batten
