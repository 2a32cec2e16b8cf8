#pragma once

#include <batten/arcs/drawing.hpp>
#include <batten/fit_curve.hpp>
#include <batten/fit_together.hpp>

namespace batten {
namespace detail::arcs {

/// Fits a polyline that is within `error` of a target curve, as `fit_polyline` does.
template <int Dim>
ArcResult fit_target(std::vector<Vec<Dim>> vertices, double error, Options options, const LinesAndArcs& asked) {
  const double gap = options.closed ? (vertices.back() - vertices.front()).norm() : 0;
  require(gap <= error, Setting{"closed"}, " is set, but the target has a gap of ", rounded(gap), " between its ends");
  if (options.closed) vertices.back() = vertices.front();
  // A closed polyline needs three vertices, however small the loop is beside the tolerance.
  if (options.closed && vertices.size() < 4) vertices.insert(vertices.begin() + 1, (vertices[0] + vertices[1]) / 2);
  options.tolerance -= error + gap;
  options.bulge = 0;
  return run(std::move(vertices), std::move(options), asked);
}

}  // namespace detail::arcs

/// Fits as few lines and circular arcs as it can find to ordered points in the plane, under the same promise as a
/// spline. It honours `corners`, `corner_angle`, `tolerances` and `weights`. Throws `InvalidInput` for input that
/// breaks a rule.
template <Points P>
requires(detail::dimension_of<P> == 2) [[nodiscard]] ArcResult
    fit(const P& points, const Options& options, const LinesAndArcs& asked) {
  return detail::arcs::run(detail::gather(points), options, asked);
}

/// The same for a parametric curve. With `Status::ok` it and the path are everywhere within the tolerance of each
/// other.
template <class Function>
requires detail::PointLike<std::remove_cvref_t<std::invoke_result_t<const Function&, double>>>
[[nodiscard]] ArcResult fit(const Parametric<Function>& target, const Options& options, const LinesAndArcs& asked) {
  static_assert(decltype(detail::read_point(target.function(0.0)))::dimension == 2, "lines and arcs lie in the plane");
  const double error = detail::sampling_error(options);
  const auto point = [&](double t) { return detail::read_point(target.function(t)).point; };
  return detail::arcs::fit_target(detail::Sampler<2>(point, error).sample(target.start, target.end), error, options,
                                  asked);
}

/// The same for a spline. The path is closed if the spline is.
template <Real Scalar, int Degree>
[[nodiscard]] ArcResult fit(const BSpline<Scalar, 2, Degree>& target, Options options, const LinesAndArcs& asked) {
  options.closed = options.closed || target.closed();
  const double error = detail::sampling_error(options);
  const auto arcs = detail::arcs_of<2>(target);
  std::vector vertices{arcs.front().points.front()};
  const auto take = [&](const detail::Arc<2>& part) { vertices.push_back(part.points.back()); };
  detail::Divider<2, decltype(take)>{detail::chord_deviation<2>, 2, error, take}.divide(arcs);
  return detail::arcs::fit_target(std::move(vertices), error, options, asked);
}

/// The same for each outline of a drawing: a range of point sets or of `Outline`s. Paths whose points do not touch do
/// not touch. Of the constraints it takes only `corner_angle`.
template <class R>
requires Points<std::ranges::range_value_t<R>> || std::same_as<std::ranges::range_value_t<R>, Outline>
[[nodiscard]] ArcsResult fit(const Together<R>& drawing, const Options& options, const LinesAndArcs& asked) {
  const Constraints& c = options.constraints;
  detail::require(c.corners.empty() && c.tolerances.empty() && c.weights.empty(),
                  "corners, tolerances and weights are for one outline: an Outline has its own corners");
  std::vector<detail::arcs::Stroke> strokes;
  strokes.reserve(static_cast<std::size_t>(std::ranges::distance(drawing.outlines)));
  for (const auto& outline : drawing.outlines) {
    auto given = detail::together::given_of<2>(outline, strokes.size(), options.closed);
    Options& own = strokes.emplace_back(detail::arcs::Stroke{std::move(given.points), options}).options;
    own.closed = given.closed;
    own.constraints.corners = std::move(given.corners);
  }
  return detail::arcs::fit_drawing<2>(std::move(strokes), options, asked);
}

}  // namespace batten
