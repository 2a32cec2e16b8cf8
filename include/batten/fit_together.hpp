#pragma once

#include <batten/core/together.hpp>
#include <batten/core/unordered.hpp>
#include <batten/fit.hpp>
#include <batten/together/fit_clouds.hpp>

namespace batten {
namespace detail::together {

template <int Dim>
Given<Dim> given_of(const Outline& outline, std::size_t index, bool closed) {
  require(outline.points.cols() == Dim || outline.points.rows() == 0, "outline ", index, " has ", outline.points.cols(),
          " coordinates, not ", Dim, ": the dimension is the second template argument of fit");
  const auto rows = static_cast<std::size_t>(outline.points.rows());
  Given<Dim> given{std::vector<Vec<Dim>>(rows), closed || outline.closed, outline.corners};
  for (std::size_t k = 0; k < rows * Dim; ++k) given.points[k % rows][k / rows] = outline.points.data()[k];
  return given;
}

template <int Dim, Points P>
Given<Dim> given_of(const P& points, std::size_t /*index*/, bool closed) {
  return {gather_unchecked(points), closed};
}

template <int Dim, class P>
Given<Dim> given_of(const Unordered<P>& cloud, std::size_t /*index*/, bool closed) {
  return {gather_unchecked(cloud.points), closed};
}

/// An `Unordered` of any points.
template <class C>
concept Cloud = std::same_as<C, Unordered<decltype(C::points)>>;

template <int Degree, int Dim, std::ranges::forward_range R>
TogetherResult<Dim, Degree> fit_range(const R& range, const Options& options) {
  std::vector<Given<Dim>> outlines;
  outlines.reserve(static_cast<std::size_t>(std::ranges::distance(range)));
  for (const auto& outline : range) outlines.push_back(given_of<Dim>(outline, outlines.size(), options.closed));
  const FreeKnots strategy;
  const Recipe<Dim> recipe = recipe_for<double, Degree, Dim>(strategy, options);
  if constexpr (Cloud<std::ranges::range_value_t<R>>) {
    return to_result<Degree>(fit_clouds(outlines, options, recipe));
  } else {
    return to_result<Degree>(fit_outlines(outlines, options, recipe));
  }
}

}  // namespace detail::together

/// Fits a curve to each set of points, by the default strategy, so that the curves still fit together.
///
/// With `Status::ok` each keeps the promise of `fit()`. Also, a border that outlines share is the same curve in each,
/// and junctions stay where they are. In the plane, curves whose points do not cross do not cross, each stays on its
/// side of the others, and each loop keeps at least half its area.
///
/// Of the constraints it takes `corner_angle`, `fair` and `tolerances`, which runs through all the outlines.
template <int Degree = 3, class R>
requires Points<std::ranges::range_value_t<R>>
[[nodiscard]] auto fit(const Together<R>& drawing, const Options& options) {
  constexpr int dim = detail::dimension_of<std::ranges::range_value_t<R>>;
  return detail::together::fit_range<Degree, dim>(drawing.outlines, options);
}

/// The same for a range of `Unordered` clouds. As for one cloud, errors are distances to the whole of a point's curve.
template <int Degree = 3, class R>
requires detail::together::Cloud<std::ranges::range_value_t<R>>
[[nodiscard]] auto fit(const Together<R>& drawing, const Options& options) {
  constexpr int dim = detail::dimension_of<std::remove_cvref_t<decltype(std::ranges::range_value_t<R>::points)>>;
  return detail::together::fit_range<Degree, dim>(drawing.outlines, options);
}

/// The same for `Outline`s, which have `Dim` coordinates and their own corners, which stay where they are.
/// `options.closed` closes them all.
template <int Degree = 3, int Dim = 2, class R>
requires std::same_as<std::ranges::range_value_t<R>, Outline>
[[nodiscard]] TogetherResult<Dim, Degree> fit(const Together<R>& drawing, const Options& options) {
  return detail::together::fit_range<Degree, Dim>(drawing.outlines, options);
}

}  // namespace batten
