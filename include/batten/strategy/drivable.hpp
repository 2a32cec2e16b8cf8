#pragma once

#include <batten/strategy/drivable/search.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// A curve that a vehicle can drive, in the plane or in space: it keeps a least turning radius and a clearance from
/// obstacles, and turns as gently as the tolerance allows. Both bounds are proved. If one cannot be met, the status is
/// `not_reached`, and the message gives the place and the value that was reached.
///
/// It passes each obstacle on the side on which the path does. The degree must be at least 2.
struct Drivable {
  static constexpr std::string_view name = "Drivable";  ///< For messages.

  double min_radius = 0;  ///< No turn is tighter. 0 sets no limit.
  Obstacles obstacles{};  ///< Only for a curve in the plane.
  /// The least distance from the obstacles, such as half the vehicle's width. With 0 the curve still may not touch one.
  double clearance = 0;
  bool even_speed = false;  ///< Keeps the speed of the parameter within a factor 1.1, as `EvenSpeed` does.

  /// It honours tangents and curvatures at the ends, exact points, weights, and tolerances for each point.
  static constexpr bool honours(Constraint constraint) {
    return constraint == Constraint::end_tangents || constraint == Constraint::end_curvatures ||
           constraint == Constraint::through || constraint == Constraint::weights ||
           constraint == Constraint::tolerances;
  }

  /// Called by `batten::fit`. Throws `InvalidInput` for a setting out of range.
  template <int Degree, int Dim>
  [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const;
};

template <>
struct detail::Method<Drivable> {
  template <int Degree, int Dim>
  static Solution<Dim> solve(const Drivable& strategy, const Task<Dim>& problem) {
    static_assert(Degree >= 2, "a drivable curve needs a degree of at least 2");
    static_assert(Dim == 2 || Dim == 3, "a drivable curve lies in the plane or in space");
    validate(strategy, problem);
    const double scale = problem.frame.scale;
    DrivingLimits limits{strategy.min_radius / scale, strategy.clearance / scale, {}, strategy.even_speed};
    if constexpr (Dim == 2) {
      // The points are within 1/2 of the origin, and no chord is as long as 2.
      const double reach = 0.5 + problem.options.tolerance + 2 * problem.options.bulge + limits.clearance;
      limits.obstacles = obstacles_within(strategy.obstacles, problem.frame, Bounds<2>{{}, {}}.widened(reach));
    }
    return drivable::drive(problem, limits);
  }

  template <int Dim>
  static Remark check(const Drivable& strategy, const Task<Dim>& problem, const Spline<Dim>& curve,
                      const std::vector<double>& t) {
    Remark fault;
    const Piecewise<Dim> pieces(curve);
    if constexpr (Dim == 2) fault = fault_in_clearance(problem, pieces, t, strategy.obstacles, strategy.clearance);
    if (strategy.min_radius > 0) fault = both(fault, fault_in_radius(problem, curve, t, strategy.min_radius));
    return strategy.even_speed && fault.empty() ? fault_in_speed(pieces) : fault;
  }

 private:
  template <int Dim>
  static void validate(const Drivable& strategy, const Task<Dim>& problem) {
    require_length("min_radius", strategy.min_radius);
    require_length("clearance", strategy.clearance);
    require(Dim == 2 || strategy.obstacles.empty(), Setting{"obstacles"}, " is for a path in the plane: this one has ",
            Dim, " coordinates");
    for (const bool back : {false, true}) {
      const EndSettings end = end_settings(problem.options.constraints, back);
      require(std::abs(end.curvature.value_or(0)) / problem.frame.scale * strategy.min_radius < 1, end.names.curvature,
              " must be a wider turn than ", Setting{"min_radius"}, ", which is ", strategy.min_radius);
    }
  }
};

template <int Degree, int Dim>
Candidate<Dim, Degree> Drivable::fit(const Problem<Dim>& problem) const {
  return detail::fit_problem<Degree>(*this, problem);
}

}  // namespace batten
