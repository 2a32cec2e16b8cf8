#pragma once

#include <batten/core/point_view.hpp>
#include <batten/pipeline/sampler.hpp>
#include <batten/spline/flatten.hpp>
#include <batten/strategy/free_knots.hpp>
#include <batten/strategy/sdm.hpp>
#include <batten/verify/closing_gap.hpp>

namespace batten {

/// A curve given by a formula, as a target to fit. `function(t)` returns a point of any kind that
/// `Points` may hold, and must be continuous from `start` to `end`.
template <std::regular_invocable<double> Function>
struct Parametric {
  Function function;  ///< The point at a parameter.
  double start = 0;   ///< The first parameter.
  double end = 1;     ///< The last parameter.
};

/// Lets `Parametric{function, start, end}` name its own type.
template <std::regular_invocable<double> Function, class... Bounds>
Parametric(Function, Bounds...) -> Parametric<Function>;

namespace detail {

/// The share of the tolerance by which a target's polyline may miss it.
inline constexpr double sampling_share = 0.05;

/// How closely to sample a target. Throws for options that mean something only for given points.
inline double sampling_error(const Options& options) {
  validate(options);
  require(options.tolerance > 0, "tolerance is 0: it must be positive when the target is a curve");
  require(options.norm == Norm::max, "norm must be Norm::max when the target is a curve");
  const Constraints& c = options.constraints;
  require(c.through.empty() && c.corners.empty() && c.weights.empty() && c.tolerances.empty() && c.parameters.empty(),
          "through, corners, weights, tolerances and parameters refer to points, and the target is a curve");
  return sampling_share * options.tolerance;
}

/// Fits a polyline that is within `error` of the target. With no bulge the promise bounds the Hausdorff
/// distance to the polyline, so the two errors add up to a bound on that to the target.
template <int Dim>
Outcome<Dim> fit_polyline(std::vector<Vec<Dim>> vertices, double error, Options options, const Recipe<Dim>& recipe,
                          Monitor& monitor) {
  constexpr double spare = 0.01;  // The share of `error` that is held back for rounding.
  const double gap = (vertices.back() - vertices.front()).norm();
  // What rounding leaves between the two ends of a loop is not a chord.
  if (options.closed && gap <= spare * error) vertices.back() = vertices.front();
  // A closed polyline needs three vertices, however small the loop is beside the tolerance.
  if (options.closed && vertices.size() < 4) vertices.insert(vertices.begin() + 1, (vertices[0] + vertices[1]) / 2);
  const bool bridges_gap = options.closed && vertices.back() != vertices.front();
  const double tolerance = options.tolerance;
  options.tolerance -= (1 + spare) * error;
  options.bulge = 0;
  Outcome<Dim> result = run_pipeline(vertices, options, recipe, monitor);
  if (bridges_gap && result.ok() && !closes_along_target(result, std::move(vertices), error, tolerance)) {
    fall_short(result.report, Status::not_reached,
               remark(Code::not_closed, Setting{"closed"}, " is set, but the target has a gap of ", rounded(gap),
                      " between its ends: the curve leaves the target to cross it"));
  }
  monitor.conclude(result.report);
  return result;
}

BATTEN_COMPILED_ONCE(fit_polyline<2>);
BATTEN_COMPILED_ONCE(fit_polyline<3>);

template <int Dim>
std::size_t cost_of(const Spline<Dim>& curve, Fewest fewest) {
  std::size_t segments = 0;
  for (std::size_t span = 0; span < curve.spans(); ++span) segments += curve.width(span) > 0 ? 1U : 0U;
  return fewest == Fewest::segments ? segments : curve.size();
}

/// Whether a spline is itself what the options ask for, and a better answer than its fit.
template <int Dim>
bool beats_fit(const Spline<Dim>& target, const Outcome<Dim>& fitted, const Options& options) {
  const Constraints& c = options.constraints;
  const bool serves = target.degree == fitted.curve.degree && target.closed == options.closed && !c.fair &&
                      c.start_tangent.empty() && c.end_tangent.empty() && c.knots.empty() &&
                      (c.control_points == 0 || c.control_points == target.size()) &&
                      (c.max_control_points == 0 || c.max_control_points >= target.size());
  return serves &&
         (!fitted.report.promise_kept || cost_of(target, options.fewest) <= cost_of(fitted.curve, options.fewest));
}

/// Fits a spline's polyline, unless the spline itself is the better answer.
template <int Dim>
Outcome<Dim> fit_spline(Spline<Dim> target, const std::vector<Arc<Dim>>& arcs, double error, const Options& options,
                        const Recipe<Dim>& recipe, Monitor& monitor) {
  std::vector<Vec<Dim>> vertices{arcs.front().points.front()};
  const auto to_unit = [start = target.start(), period = target.period()](double t) { return (t - start) / period; };
  std::vector<double> parameters{0};
  const auto take = [&](const Arc<Dim>& part) {
    vertices.push_back(part.points.back());
    parameters.push_back(to_unit(part.end));
  };
  Divider<Dim, decltype(take)>{chord_deviation<Dim>, 2, error, take}.divide(arcs);
  Outcome<Dim> result = fit_polyline(std::move(vertices), error, options, recipe, monitor);
  // The target has not passed the check of what the strategy's own settings ask.
  if (recipe.check != nullptr || !beats_fit(target, result, options)) return result;
  target.knots = map_knots<double>(target.knots, target.degree, target.closed, to_unit);
  const Report exact{.points = parameters.size()};
  result = {std::move(target), std::move(parameters), exact};
  round_knots(result.curve, {recipe.in_float});
  monitor.conclude(result.report);
  return result;
}

}  // namespace detail

/// Approximates a parametric curve. With `Status::ok` each of the two curves is everywhere within the
/// tolerance of the other, provided that the function has no feature narrower than a thousandth of its range.
///
/// The tolerance must be positive and the norm `Norm::max`; `bulge` is not used. The result's parameters,
/// errors and indices are those of samples of the target. A closed fit that has to leave the target to join its
/// ends gets `Status::not_reached`. Throws `InvalidInput` where the function jumps or is not finite.
/// A strategy written as `{}` is `Sdm<>`, here and for a spline.
template <int Degree = 3, class Function, class S = Sdm<>>
requires detail::PointLike<std::remove_cvref_t<std::invoke_result_t<const Function&, double>>>
[[nodiscard]] auto fit(const Parametric<Function>& target, const Options& options, const S& strategy) {
  using Reading = decltype(detail::read_point(target.function(0.0)));
  using Scalar = typename Reading::Scalar;
  detail::Monitor monitor(options);
  const double error = detail::sampling_error(options);
  const auto point = [&](double t) { return detail::read_point(target.function(t)).point; };
  return detail::to_result<Scalar, Degree>(detail::fit_polyline(
      detail::Sampler<Reading::dimension>(point, error).sample(target.start, target.end), error, options,
      detail::recipe_for<Scalar, Degree, Reading::dimension>(strategy, options), monitor));
}

/// The same by the default strategy.
template <int Degree = 3, class Function, class S = FreeKnots>
requires detail::PointLike<std::remove_cvref_t<std::invoke_result_t<const Function&, double>>>
[[nodiscard]] auto fit(const Parametric<Function>& target, const Options& options) {
  return fit<Degree>(target, options, S{});
}

/// Approximates another spline: simplifies it, or changes its degree. With `Status::ok` each of the two
/// curves is everywhere within the tolerance of the other. The result is closed if the target is, or if
/// the options ask for that; otherwise they are as for a `Parametric` target. A target that has the asked
/// degree and meets the constraints comes back as it is, on the domain [0, 1], unless the fit is smaller. With `fair`,
/// an end tangent or `knots`, it is always fitted.
template <int Degree = 3, Real Scalar, int Dim, int TargetDegree, Strategy<Dim, Degree> S = Sdm<>>
[[nodiscard]] Result<Scalar, Dim, Degree> fit(const BSpline<Scalar, Dim, TargetDegree>& target, Options options,
                                              const S& strategy) {
  options.closed = options.closed || target.closed();
  detail::Monitor monitor(options);
  const double error = detail::sampling_error(options);
  return detail::to_result<Scalar, Degree>(
      detail::fit_spline(detail::to_spline(target), detail::arcs_of<Dim>(target), error, options,
                         detail::recipe_for<Scalar, Degree, Dim>(strategy, options), monitor));
}

/// The same by the default strategy.
template <int Degree = 3, Real Scalar, int Dim, int TargetDegree, Strategy<Dim, Degree> S = FreeKnots>
[[nodiscard]] Result<Scalar, Dim, Degree> fit(const BSpline<Scalar, Dim, TargetDegree>& target,
                                              const Options& options) {
  return fit<Degree>(target, options, S{});
}

}  // namespace batten
