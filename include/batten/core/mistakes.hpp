#pragma once

#include <batten/core/options.hpp>
#include <batten/core/point_view.hpp>
#include <batten/core/result.hpp>

// Overloads of `fit()` for natural mistakes. Each fails with one short error that names the cure, where the compiler
// would list all the candidates. They return what a fit does, so that no further errors follow.

namespace batten {
namespace detail {

template <class M>
concept MatrixOfUnknownWidth = std::derived_from<M, Eigen::DenseBase<M>> &&(M::ColsAtCompileTime == Eigen::Dynamic);

template <class R>
concept Numbers = std::ranges::range<const R> && Coordinate<std::ranges::range_value_t<const R>>;

template <class R>
concept PointsOfUnknownSize = std::ranges::range<const R> && Numbers<std::ranges::range_value_t<const R>>;

template <class T>
concept MistakenForPoints = !Points<T> && (MatrixOfUnknownWidth<T> || Numbers<T> || PointsOfUnknownSize<T>);

}  // namespace detail

template <int Degree = 3, detail::MistakenForPoints T, std::destructible... S>
Result<double, 2, Degree> fit(const T& /*points*/, const Options& /*options*/, const S&... /*strategy*/) {
  constexpr bool matrix = detail::MatrixOfUnknownWidth<T>;
  static_assert(!matrix, "the number of coordinates must be known at compile time: pass matrix.leftCols<2>() or <3>()");
  static_assert(matrix || !detail::Numbers<T>,
                "fit() takes points, not numbers: use a vector of std::array<double, 2>, Graph{x, y} for a function, "
                "or a CurveRequest");
  static_assert(
      !detail::PointsOfUnknownSize<T>,
      "a point's size must be known at compile time: use std::array<double, 2> or Eigen::Vector2d, or a CurveRequest");
  std::abort();
}

template <int Degree = 3, std::destructible T, detail::Coordinate Number, std::destructible... S>
Result<double, 2, Degree> fit(const T& /*points*/, Number /*tolerance*/, const S&... /*strategy*/) {
  static_assert(!detail::Coordinate<Number>, "name the tolerance, as in fit(points, {.tolerance = 0.01})");
  std::abort();
}

}  // namespace batten
