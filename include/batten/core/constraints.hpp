#pragma once

#include <batten/core/phrase.hpp>
#include <concepts>
#include <cstddef>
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
};

namespace detail {

/// Whether the caller has fixed or capped the number of control points, so that the error may pass the tolerance.
inline bool limits_count(const Constraints& c) {
  return c.control_points > 0 || c.max_control_points > 0 || !c.knots.empty();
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
  note(!c.start_tangent.empty(), Constraint::end_tangents, "start_tangent");
  note(!c.end_tangent.empty(), Constraint::end_tangents, "end_tangent");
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
