#pragma once

#include <batten/foot/newton.hpp>
#include <batten/strategy/lu_milios/search.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// Lu and Milios's method (1994). BFGS moves the control points to minimise the weighted squared distances
/// from the points to the curve, plus a penalty on feet that drift apart. Newton's method follows each foot, and
/// Laguerre's takes over where that fails. A control point is inserted in the worst span until the promise holds.
/// We add the removal of those that it does not need. All defaults but `memory` are the paper's. `Provider` is a
/// `FootProvider`.
template <std::copy_constructible Provider = Newton>
struct LuMilios {
  /// The most iterations with all control points free, at the start and again at the end.
  int max_iterations = 300;
  /// The most iterations after each insertion.
  int insertion_iterations = 50;
  /// How many BFGS updates are kept.
  int memory = 50;
  /// The weight of the point of greatest curvature over that of a straight part.
  double weight_ratio = 5;
  /// Alpha: the penalty, in squared tolerances, for neighbouring feet that are `spacing` apart.
  double spacing_weight = 1;
  /// Beta: how far apart neighbouring feet may drift, in spans.
  double spacing = 0.5;
  /// r: the power with which the penalty grows, from 2 to 20.
  double spacing_power = 10;
  /// Finds the feet afresh before and after each run of the optimiser.
  Provider provider{};
  /// A curve to start from, in the caller's coordinates, in place of the one from the peaks of curvature. It has the
  /// fit's degree and dimension, and may run in either direction. Its knots are kept.
  std::optional<CurveData> start{};
  /// Leaves out what we add to the paper to save control points: their removal, and a second run after a near miss.
  bool as_published = false;

  /// As messages spell it.
  static constexpr std::string_view name = "LuMilios";

  /// It honours weights and tolerances for each point, a given number of control points, and a cap.
  static constexpr bool honours(Constraint constraint) {
    return constraint == Constraint::weights || constraint == Constraint::tolerances ||
           constraint == Constraint::control_points || constraint == Constraint::max_control_points;
  }

  /// Called by `fit()`. Throws `InvalidInput` for a setting out of range.
  template <int Degree, int Dim>
  [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const {
    return detail::fit_problem<Degree>(*this, problem);
  }
};

template <class Provider>
struct detail::Method<LuMilios<Provider>> {
  template <int Degree, int Dim>
  static Solution<Dim> solve(const LuMilios<Provider>& own, const Task<Dim>& problem) {
    const lu_milios::Controls settings{own.max_iterations,
                                       own.insertion_iterations,
                                       own.memory,
                                       own.weight_ratio,
                                       {own.spacing_weight, own.spacing, own.spacing_power, 0, problem.options.bulge},
                                       own.as_published};
    return lu_milios::insert_and_fit(problem, settings, own.start, any_provider<Dim, Degree>(own.provider));
  }
};

}  // namespace batten
