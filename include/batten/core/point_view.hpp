#pragma once

#include <batten/core/point.hpp>
#include <batten/core/require.hpp>
#include <cmath>
#include <ranges>
#include <tuple>
#include <type_traits>
#include <vector>

namespace batten {
namespace detail {

template <class T>
concept Coordinate = std::is_arithmetic_v<std::remove_cvref_t<T>>;

template <class P>
concept EigenVector = (P::IsVectorAtCompileTime != 0) && (P::SizeAtCompileTime >= 2);

template <class P>
concept ArrayPoint = !EigenVector<P> && (std::tuple_size<P>::value >= 2) && requires(const P& p) {
  { p[0] } -> Coordinate;
};

template <class P>
concept NamedPoint = requires(const P& p) {
  { p.x } -> Coordinate;
  { p.y } -> Coordinate;
};

template <class P>
concept PointLike = EigenVector<P> || ArrayPoint<P> || NamedPoint<P>;

template <class M>
concept RowMatrix = std::derived_from<M, Eigen::DenseBase<M>> &&(M::ColsAtCompileTime >= 2);

template <class R>
concept PointRange = std::ranges::forward_range<const R> && PointLike<std::ranges::range_value_t<const R>>;

/// Float stays float; everything else, integers included, becomes double.
template <Coordinate T>
using RealFor = std::conditional_t<std::same_as<std::remove_cvref_t<T>, float>, float, double>;

/// A caller's point in double, with the scalar that a curve through such points has.
template <Real S, int Dim>
struct Reading {
  using Scalar = S;
  static constexpr int dimension = Dim;

  Vec<Dim> point;
};

template <Coordinate... T>
Reading<RealFor<std::common_type_t<T...>>, sizeof...(T)> reading_of(T... coordinates) {
  return {{coordinates...}};
}

template <PointLike P>
auto read_point(const P& p) {
  if constexpr (EigenVector<P>) {
    Reading<RealFor<typename P::Scalar>, P::SizeAtCompileTime> reading;
    const auto& values = p.eval();
    for (int d = 0; d < P::SizeAtCompileTime; ++d) reading.point[d] = static_cast<double>(values.data()[d]);
    return reading;
  } else if constexpr (ArrayPoint<P>) {
    return std::apply([](auto... coordinates) { return reading_of(coordinates...); }, p);
  } else if constexpr (requires {
                         { p.z } -> Coordinate;
                       }) {
    return reading_of(p.x, p.y, p.z);
  } else {
    return reading_of(p.x, p.y);
  }
}

}  // namespace detail

/// Points as they come: a range of fixed-size Eigen vectors, of `std::array` or of structs with
/// `x`, `y` and perhaps `z`; or an Eigen matrix with a row for each point. The number of columns must
/// be known at compile time: pass a `MatrixXd` as `matrix.leftCols<2>()`. A struct's other members, such as `w`
/// or a pressure, are not read: to fit them too, use `std::array`.
template <class T>
concept Points = detail::RowMatrix<T> || detail::PointRange<T>;

namespace detail {

template <Points P>
auto first_point(const P& points) {
  if constexpr (RowMatrix<P>) {
    return read_point(points.row(0));
  } else {
    return read_point(*std::ranges::begin(points));
  }
}

template <Points P>
using PointOf = decltype(first_point(std::declval<const P&>()));

template <Points P>
using ScalarOf = typename PointOf<P>::Scalar;

template <Points P>
inline constexpr int dimension_of = PointOf<P>::dimension;

BATTEN_COLD inline void require_coordinate(std::size_t point, double value, Require require = {}) {
  require(is_finite(value), "point ", PointIndex{point}, " has the coordinate ", value, ": coordinates must be finite");
}

template <int Dim>
void require_finite(const std::vector<Vec<Dim>>& points, Require require = {}) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int d = 0; d < Dim && !points[i].is_finite(); ++d) require_coordinate(i, points[i][d], require);
  }
}

/// The caller's points in double.
template <Points P>
std::vector<Vec<dimension_of<P>>> gather_unchecked(const P& points) {
  std::vector<Vec<dimension_of<P>>> out;
  const auto add = [&](const auto& point) { out.push_back(read_point(point).point); };
  if constexpr (RowMatrix<P>) {
    out.reserve(static_cast<std::size_t>(points.rows()));
    for (Eigen::Index i = 0; i < points.rows(); ++i) add(points.row(i));
  } else {
    out.reserve(static_cast<std::size_t>(std::ranges::distance(points)));
    for (const auto& point : points) add(point);
  }
  return out;
}

/// The same, each checked to be finite.
template <Points P>
std::vector<Vec<dimension_of<P>>> gather(const P& points) {
  std::vector<Vec<dimension_of<P>>> out = gather_unchecked(points);
  require_finite(out);
  return out;
}

}  // namespace detail
}  // namespace batten
