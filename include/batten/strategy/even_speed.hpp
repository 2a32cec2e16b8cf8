#pragma once

#include <batten/strategy/even_speed/by_length.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// Like the default strategy, but equal steps of the parameter are nearly equal steps along the curve: the highest
/// speed is proved to be at most 1.1 times the lowest. That takes more control points.
struct EvenSpeed {
  static constexpr std::string_view name = "EvenSpeed";  ///< For messages.

  /// It honours all the constraints but those that set the parameter or the number of control points.
  static constexpr bool honours(Constraint constraint) {
    return constraint != Constraint::parameters && constraint != Constraint::end_derivatives &&
           constraint != Constraint::knots && constraint != Constraint::control_points &&
           constraint != Constraint::max_control_points;
  }

  /// Called by `batten::fit`.
  template <int Degree, int Dim>
  [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const;
};

template <>
inline constexpr bool detail::promises_shape<EvenSpeed> = true;

template <>
struct detail::Method<EvenSpeed> {
  template <int Degree, int Dim>
  static Solution<Dim> solve(const EvenSpeed& /*strategy*/, const Task<Dim>& problem) {
    return even_speed::fit_evenly(problem, kernels_for<Dim, Degree>());
  }

  template <int Dim>
  static Remark check(const EvenSpeed& /*strategy*/, const Task<Dim>& /*problem*/, const Spline<Dim>& curve,
                      const std::vector<double>& /*t*/) {
    return fault_in_speed(Piecewise<Dim>(curve));
  }
};

template <int Degree, int Dim>
Candidate<Dim, Degree> EvenSpeed::fit(const Problem<Dim>& problem) const {
  return detail::fit_problem<Degree>(*this, problem);
}

}  // namespace batten
