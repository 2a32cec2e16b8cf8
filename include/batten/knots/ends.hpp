#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/task.hpp>
#include <batten/knots/tuning.hpp>

// The conditions at the ends of an open curve of degree p, as rules for the two control points next to each end.
//
// Count control points and knots from the end, and let h1 and h2 be the distances to the first two inner knots. Then
// the velocity is v = p (P1 - P0) / h1, and the acceleration is a = (p - 1) (p (P2 - P1) / h2 - v) / h1. The curvature
// is the part of a across v, over v^2.

namespace batten::detail {

/// How one end of an open model is held. Directions and derivatives are those of travel from the end into the curve.
template <int Dim>
struct End {
  /// How many control points stay where they are.
  std::size_t held = 0;
  /// If not zero, the next control point stays on this ray from the end: it sets the tangent.
  Vec<Dim> ray{};
  std::optional<Vec<Dim>> velocity{};
  std::optional<Vec<Dim>> acceleration{};
  /// Only with a ray. In the plane it has a sign.
  std::optional<double> curvature{};

  [[nodiscard]] bool has_ray() const { return ray.squared_norm() > 0; }
  [[nodiscard]] bool has_state() const { return velocity || acceleration || curvature; }
  /// Whether there is any condition on the control points beyond those that are held.
  [[nodiscard]] bool is_ruled() const { return has_ray() || has_state(); }
  /// Whether only the acceleration is given. That ties the next two control points to each other, and fixes neither.
  [[nodiscard]] bool is_tied() const { return acceleration && !velocity && !has_ray(); }
  /// How many control points are not free to move in every direction.
  [[nodiscard]] std::size_t fixed() const { return held + (acceleration || curvature ? 2 : is_ruled() ? 1 : 0); }
};

template <int Dim>
BATTEN_COLD End<Dim> end_of(const Task<Dim>& problem, bool back) {
  if (problem.options.closed) return {};
  const EndSettings asked = end_settings(problem.options.constraints, back);
  const double sign = back ? -1 : 1;
  End<Dim> end;
  if (!asked.tangent.empty()) end.ray = direction_of<Dim>(asked.tangent) * sign;
  if (!asked.velocity.empty()) end.velocity = vec_of<Dim>(asked.velocity) * sign;
  if (!asked.acceleration.empty()) end.acceleration = vec_of<Dim>(asked.acceleration);
  if (asked.curvature) end.curvature = *asked.curvature * (Dim == 2 ? sign : 1);
  end.held = problem.options.constraints.free_ends && !end.is_ruled() ? 0 : 1;
  return end;
}

/// The derivatives of a quantity that an end's conditions hold at zero.
template <int Dim>
struct EndSlopes {
  Vec<Dim> by_control[2];  // By P1 and P2.
  double by_knot[2];       // By h1 and h2.
};

/// One end of an open curve.
template <int Dim>
class EndView {
 public:
  /// The curve and the conditions must outlive the view.
  BATTEN_NOINLINE EndView(Spline<Dim>& curve, const End<Dim>& end, bool back) : curve_(curve), end_(end), back_(back) {}

  /// The index of Pk.
  [[nodiscard]] std::size_t control(std::size_t k) const {
    const std::size_t last = curve_.control.size() - 1;
    return back_ ? last - std::min(k, last) : std::min(k, last);
  }

  /// The index of the knot at the distance hk.
  [[nodiscard]] std::size_t knot(std::size_t k) const { return back_ ? curve_.control.size() - k : curve_.degree + k; }

  /// Moves P1 and P2 so that the conditions hold. `rounding` is the problem's.
  BATTEN_COLD void impose(double rounding) const {
    if (end_.has_ray()) point(1) = point(0) + end_.ray * length_on_ray(rounding);
    if (end_.velocity) point(1) = point(0) + *end_.velocity * (width(1) / degree());
    if (end_.acceleration) point(2) = point(1) + leg(1) * (width(2) / width(1)) + *end_.acceleration * area();
    if (end_.curvature) point(2) = point(1) + end_.ray * leg(2).dot(end_.ray) + swerve();
  }

  /// Visits each quantity that the conditions hold at zero.
  BATTEN_COLD void for_each_condition(FunctionRef<void(const EndSlopes<Dim>&)> visit) const {
    for (std::size_t d = 0; d < Dim; ++d) {
      Vec<Dim> axis{};
      axis[d] = 1;
      const Vec<Dim> across = axis - end_.ray * end_.ray[d];
      if (end_.has_ray()) visit({{across, {}}, {0, 0}});
      if (end_.velocity) visit({{axis, {}}, {-(*end_.velocity)[d] / degree(), 0}});
      if (!end_.acceleration && !end_.curvature) continue;
      const double h1 = width(1);
      const double h2 = width(2);
      const double bend = end_.curvature ? swerve()[d] : (*end_.acceleration)[d] * area();
      const double run = leg(1)[d] * h2 / h1;
      if (end_.acceleration) visit({{axis * -(1 + h2 / h1), axis}, {(run - bend) / h1, -(run + bend) / h2}});
      if (end_.curvature) visit({{end_.ray * (-2 * bend / leg(1).norm()), across}, {bend / h1, -bend / h2}});
    }
  }

 private:
  [[nodiscard]] Vec<Dim>& point(std::size_t k) const { return curve_.control[control(k)]; }
  [[nodiscard]] Vec<Dim> leg(std::size_t k) const { return point(k) - point(k - 1); }
  [[nodiscard]] double degree() const { return static_cast<double>(curve_.degree); }
  [[nodiscard]] double width(std::size_t k) const { return std::abs(curve_.knots[knot(k)] - curve_.knots[knot(0)]); }

  /// How far an acceleration of 1 moves P2.
  [[nodiscard]] double area() const { return width(1) * width(2) / (degree() * (degree() - 1)); }

  /// The first leg may not be much shorter than the way to P2, or its direction would mean nothing.
  [[nodiscard]] double length_on_ray(double rounding) const {
    const auto& tuned = tuning.constraints;
    return std::max({leg(1).dot(end_.ray), tuned.min_tangent_leg * leg(1).norm(),
                     tuned.min_tangent_leg_of_next * (point(2) - point(0)).norm(), 2 * rounding});
  }

  /// The offset of P2 from the ray that gives the curvature. In space it keeps the direction that it has.
  [[nodiscard]] BATTEN_COLD Vec<Dim> swerve() const {
    Vec<Dim> side = leg(2);
    if constexpr (Dim == 2) side = {-end_.ray.y(), end_.ray.x()};
    const double speed = leg(1).norm() * degree() / width(1);
    return normal_towards(side, end_.ray) * (end_.curvature.value_or(0) * speed * speed * area());
  }

  Spline<Dim>& curve_;
  const End<Dim>& end_;
  bool back_;
};

}  // namespace batten::detail
