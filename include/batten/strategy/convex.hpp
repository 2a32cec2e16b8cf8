#pragma once

#include <batten/strategy/convex/search.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// Like the default strategy, but for a plane curve that turns only one way, as a cam or a hull's section must. It is
/// proved to have no inflection. If the points are dented by more than the tolerance allows, the curve is convex all
/// the same, the status is `not_reached`, and the message names the dent.
struct Convex {
  static constexpr std::string_view name = "Convex";  ///< For messages.

  /// It honours corners, end tangents, weights and tolerances for each point.
  static constexpr bool honours(Constraint constraint) {
    return constraint == Constraint::corners || constraint == Constraint::end_tangents ||
           constraint == Constraint::weights || constraint == Constraint::tolerances;
  }

  /// Called by `batten::fit`.
  template <int Degree, int Dim>
  requires(Dim == 2) [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const;
};

template <>
inline constexpr bool detail::promises_shape<Convex> = true;

template <>
struct detail::Method<Convex> {
  template <int Degree>
  static Solution<2> solve(const Convex& /*strategy*/, const Task<2>& problem) {
    return convex::fit_convex(problem, kernels_for<2, Degree>());
  }

  template <int Dim>
  static Remark check(const Convex& /*strategy*/, const Task<Dim>& problem, const Spline<Dim>& curve,
                      const std::vector<double>& t) {
    Remark fault = fault_in_convexity(problem, curve, t);
    const convex::Dents dents = convex::dents_of(problem);
    if (convex::least_level(problem, dents) < 1 || measure_points(problem, Piecewise<Dim>(curve), t).excess <= 1)
      return fault;
    return both(
        remark(Code::form_missed, "the points are not convex: point ", PointIndex{problem.sources[dents.deepest]},
               " lies ", rounded(dents.depth() * problem.frame.scale), " inside their hull"),
        fault);
  }
};

template <int Degree, int Dim>
requires(Dim == 2) Candidate<Dim, Degree> Convex::fit(const Problem<Dim>& problem)
const { return detail::fit_problem<Degree>(*this, problem); }

}  // namespace batten
