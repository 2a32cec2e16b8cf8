#pragma once

#include <batten/implicit/join.hpp>
#include <batten/knots/fewest.hpp>
#include <batten/pipeline/pipeline.hpp>
#include <batten/spline/parameters.hpp>
#include <batten/together/border_fit.hpp>

// The spline of one branch, checked against the zeros along it and with the knots removed that it can spare.

namespace batten::detail::implicit {

/// A rough spline to start from: a few spans from each corner to the next, with control points on the branch.
template <int Dim>
Solution<Dim> rough_fit(const Task<Dim>& problem) {
  const bool closed = problem.options.closed;
  const std::vector<std::size_t>& corners = problem.options.constraints.corners;
  std::vector<double> t = chord_parameters(problem);
  std::vector<double> breaks{0};
  const auto run_to = [&](double end, bool corner) {
    breaks.push_back((breaks.back() + end) / 2);
    breaks.insert(breaks.end(), corner ? problem.degree : 1, end);
  };
  for (const std::size_t i : corners) {
    if (i > 0 && i + 1 < t.size()) run_to(t[i], true);
  }
  run_to(1, closed && !corners.empty() && corners.front() == 0);
  t.resize(problem.points.size());

  Spline<Dim> curve{problem.degree, closed, knots_over(breaks, problem.degree, closed)};
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const double at = into_domain(greville(curve.knots, curve.degree, i), 0.0, 1.0, closed);
    curve.control.push_back(
        problem.points[static_cast<std::size_t>(std::upper_bound(t.begin(), t.end(), at) - t.begin()) - 1]);
  }
  curve.repeat_control();
  return {std::move(curve), std::move(t)};
}

/// How the branches of one zero set are finished.
struct BranchFit {
  const Kernels<2>* kernels;  // Those of the degree.
  std::size_t degree;
  /// A spline that is already within the tolerance, in the caller's units, with a parameter for each zero. Without
  /// one, knots are added to a rough spline. They are added to this one only for a branch's narrowed `tolerances`.
  const Solution<2>* evolved = nullptr;
  bool as_published = false;  // Whether to keep the knots of such a spline at any effort.
};

template <int Dim>
Solution<Dim> solve_branch(const void* settings, const Task<Dim>& problem) {
  const BranchFit& fit = *static_cast<const BranchFit*>(settings);
  const bool removes = problem.options.effort != Effort::fast && !(fit.as_published && fit.evolved != nullptr);
  if (fit.evolved == nullptr) return refit(problem, *fit.kernels, rough_fit(problem), removes, tuning.pacing.min_leg);
  Solution<Dim> start = together::in_frame_of(problem, *fit.evolved);
  // An evolved spline keeps its parameters, but for tolerances so fine that a new pace halves its control points.
  constexpr double very_fine_leg = 10'000;
  if (!problem.options.constraints.tolerances.empty())
    return refit(problem, *fit.kernels, start, removes, very_fine_leg);
  if (!removes) return start;
  Solution<Dim> pruned = refit(problem, *fit.kernels, start, true, very_fine_leg);
  return pruned.curve.size() < start.curve.size() ? pruned : start;
}

inline double radius_of(const ZeroBranch& branch) {
  Bounds<2> bounds;
  for (const Vec<2> p : branch.points) bounds.add(p);
  return radius_of(bounds);
}

/// What the polyline of a branch, which is within `stray` of the zeros, leaves of the tolerance. A branch smaller than
/// the tolerance gets a finer one, so that it keeps its shape.
inline double tolerance_for(const ZeroBranch& branch, const Scales& scales, double stray) {
  constexpr double finest_share = 20;  // The tolerance is at most a branch's radius over this.
  return std::min(scales.tolerance - stray, std::max(radius_of(branch) / finest_share, 64 * scales.grain));
}

/// A free end may overshoot and double back, within the tolerance. A polyline cannot.
inline bool holds_tangents(const ZeroBranch& branch, const Scales& scales, std::size_t degree) {
  return !branch.closed && degree > 1 && radius_of(branch) > scales.tolerance;
}

/// For each point, in the caller's units, the narrower tolerance of its two chords.
inline std::vector<double> point_tolerances(const ZeroBranch& branch, double unit) {
  std::vector<double> tolerances(branch.tolerances.empty() ? 0 : branch.points.size(), unlimited);
  for (std::size_t i = 0; i < branch.tolerances.size(); ++i) {
    for (const std::size_t end : {i, (i + 1) % tolerances.size()})
      tolerances[end] = std::min(tolerances[end], unit * branch.tolerances[i]);
  }
  return tolerances;
}

/// With no bulge the promise is a Hausdorff bound to the polyline. Any thread may call this.
template <PlaneField F>
Outcome<2> fit_branch(const ZeroBranch& branch, const F& field, double stray, const Options& asked,
                      const BranchFit& fit, const Monitor& clock) {
  const Scales& scales = field.scales();
  const double size = radius_of(branch);
  std::vector<Vec<2>> points = branch.points;
  // A branch that only touches a corner of the box would be left with no length.
  for (Vec<2>& p : points) p = scales.unit * (size > 8 * scales.slack ? field.box().clamp(p) : p);

  Options options{.tolerance = tolerance_for(branch, scales, stray) * scales.unit,
                  .closed = branch.closed,
                  .bulge = 0,
                  .effort = asked.effort,
                  .constraints = {.through = branch.corners, .corners = branch.corners},
                  .time_limit = std::max(asked.time_limit - clock.seconds(), 0.0),
                  .cancel = asked.cancel};
  options.constraints.tolerances = point_tolerances(branch, scales.unit);
  if (holds_tangents(branch, scales, fit.degree)) {
    options.constraints.start_tangent = {branch.start_tangent.x(), branch.start_tangent.y()};
    options.constraints.end_tangent = {branch.end_tangent.x(), branch.end_tangent.y()};
  }
  const Recipe<2> recipe{
      .solve = solve_branch<2>, .settings = &fit, .degree = fit.degree, .in_float = false, .promises_shape = false};
  Monitor monitor(options);
  return run_pipeline(std::move(points), options, recipe, monitor);
}

}  // namespace batten::detail::implicit
