#pragma once

#include <batten/strategy/dominant_points/base_curve.hpp>
#include <batten/strategy/dominant_points/selection.hpp>
#include <batten/strategy/run.hpp>

namespace batten {

/// Park and Lee's method (2005). It picks the points that govern the shape, puts the knots at averages of
/// their parameters, fits all points by least squares, and picks one more until the promise holds. The
/// defaults are the paper's. For the paper's Hausdorff distance, set `Options::bulge` to 0.
struct DominantPoints {
  /// Parameter steps go as chord length to this power: 1 is chord length, 0.5 centripetal, 0 uniform.
  double exponent = 1;
  /// The base curve, which gives the first curvatures, may be this many tolerances from the points.
  double base_tolerance = 7;
  /// The base curve has at most one control point for each arc that is this many times its chord.
  double arc_ratio = 1.008;
  /// Peaks of curvature below this share of the mean curvature are not features.
  double curvature_floor = 0.25;
  /// The weight of total curvature in the shape index, from 0 to 1. The rest is arc length.
  double curvature_share = 0.8;
  /// Up to this many points, each round adds one dominant point. With more, places that are too far
  /// apart to affect each other share a round, which keeps the time near linear.
  std::size_t one_by_one = 2000;
  /// If set, receives the dominant points, as increasing indices into the caller's points, ordered or not.
  /// After `fit_many` they are those of the last set.
  std::vector<std::size_t>* chosen = nullptr;
  /// Leaves out what we add to the paper: each round splits only the worst run, and never its neighbour instead.
  /// Several runs are still split at once while the curve leaves a corridor, which the paper does not check.
  bool as_published = false;

  /// As messages spell it.
  static constexpr std::string_view name = "DominantPoints";

  /// It honours weights and tolerances for each point.
  static constexpr bool honours(Constraint constraint) {
    return constraint == Constraint::weights || constraint == Constraint::tolerances;
  }

  /// Called by `fit()`. Throws `InvalidInput` for a setting out of range.
  template <int Degree, int Dim>
  [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const;
};

namespace detail {

template <std::derived_from<DominantPoints> S>
struct IndexOutput<S> {
  static constexpr auto member = &DominantPoints::chosen;
};

namespace dominant {

/// Runs farther apart than this may be split in one round. The effect of a new knot shrinks by half or more with
/// each span.
inline constexpr std::size_t independent_runs = 6;

BATTEN_COLD inline void validate(const DominantPoints& settings) {
  require_within("exponent", settings.exponent, 0, 1);
  require_within("base_tolerance", settings.base_tolerance, 1, 1e6);
  require_within("arc_ratio", settings.arc_ratio, 1, 1e6);
  require_within("curvature_floor", settings.curvature_floor, 0, 1e6);
  require_within("curvature_share", settings.curvature_share, 0, 1);
}

/// The paper's steps 1 to 9.
template <int Dim>
Solution<Dim> select_and_fit(const Task<Dim>& problem, const DominantPoints& settings) {
  validate(settings);
  const std::vector<double> t = chord_parameters(problem, settings.exponent);
  if (!problem.interpolates()) {
    const std::vector<double> arc = chord_parameters(problem);
    const std::vector<double> curvature = base_curvatures(problem, t, settings.base_tolerance, settings.arc_ratio);
    Selection<Dim> selection(problem, t, features(curvature, settings.curvature_floor, problem.options.closed));
    selection.make_up_number({curvature, t, arc, settings.curvature_share});
    while (selection.nodes().size() <= most_nodes(problem)) {
      Solution<Dim> fit = fit_on_nodes(problem, t, selection.nodes());
      const std::vector<double> fitted_at = fit.parameters;
      move_to_feet(problem, built_in_provider<Dim>(Newton{}), fit);
      const Inspection<Dim> inspection(problem, fit);
      const Verdict& verdict = inspection.verdict();
      if (!problem.proceed("select", fit.curve, verdict.largest) || verdict.holds()) {
        publish_indices(settings, selection.sources());
        return fit;
      }
      const bool few = settings.as_published || problem.points.size() <= settings.one_by_one;
      const std::size_t apart = few && verdict.strays.empty() ? most_nodes(problem) : independent_runs;
      const ShapeIndex shape(curvatures(inspection.curve(), fitted_at), t, arc, settings.curvature_share);
      if (!selection.mend(inspection, apart, shape, !settings.as_published)) break;
    }
  }
  publish_indices(settings, problem.sources);
  return interpolate(problem, t);
}

BATTEN_COMPILED_ONCE(select_and_fit<2>);
BATTEN_COMPILED_ONCE(select_and_fit<3>);

}  // namespace dominant

template <>
struct Method<DominantPoints> {
  template <int Degree, int Dim>
  static Solution<Dim> solve(const DominantPoints& settings, const Task<Dim>& problem) {
    return dominant::select_and_fit(problem, settings);
  }
};

}  // namespace detail

template <int Degree, int Dim>
Candidate<Dim, Degree> DominantPoints::fit(const Problem<Dim>& problem) const {
  return detail::fit_problem<Degree>(*this, problem);
}

}  // namespace batten
