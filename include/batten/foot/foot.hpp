#pragma once

#include <batten/spline/bspline.hpp>
#include <concepts>

namespace batten {

/// Where a curve comes nearest to a point.
template <int Dim>
struct Foot {
  double parameter = 0;      ///< In the curve's domain.
  Point<double, Dim> point;  ///< The curve at `parameter`.
  double distance = 0;       ///< From the query to `point`; not squared.
};

/// Answers foot-point queries on one curve. `foot(point)` is the nearest point of the whole curve.
/// `foot(point, hint)` is the nearest point on the stretch around the parameter `hint`, even where
/// another branch passes closer.
template <class L, int Dim>
concept FootLocator = requires(const L& locator, const Point<double, Dim>& point, double hint) {
  { locator.foot(point) } -> std::same_as<Foot<Dim>>;
  { locator.foot(point, hint) } -> std::same_as<Foot<Dim>>;
};

/// A way to find feet: a small aggregate of settings. `over(curve, tolerance)` builds a locator that
/// owns all it needs. `tolerance` is the distance that matters to the caller, for a provider that must
/// choose a resolution. A polyline is a curve of degree 1.
template <class P, int Dim = 2, int Degree = 3>
concept FootProvider = requires(const P& provider, const BSpline<double, Dim, Degree>& curve, double tolerance) {
  { provider.over(curve, tolerance) } -> FootLocator<Dim>;
};

}  // namespace batten
