#pragma once

#include <batten/verify/span_tree.hpp>

// Where the two sides of a thin tail run at unlike speeds, the curves between two sections cross themselves.

namespace batten::detail::sections {

/// The curve as it is seen in its own plane, at about unit size. There is none if it is a line, or far from flat.
template <int Dim>
std::optional<Spline<2>> in_own_plane(Spline<Dim> curve) {
  constexpr double flat = 0.01;
  const UnitFrame<Dim> frame = frame_of(curve.control);
  const Vec<Dim> origin = curve.control.front();
  for (Vec<Dim>& point : curve.control) point = (point - origin) / frame.scale;
  const auto farthest = [&] {
    return std::ranges::max(curve.control, {}, [](const Vec<Dim>& point) { return point.squared_norm(); });
  };
  Spline<2> plane{curve.degree, curve.closed, curve.knots, std::vector<Vec<2>>(curve.control.size())};
  for (const int axis : {0, 1}) {
    constexpr double rounding = 1e-12;
    if (!(farthest().norm() > rounding)) return std::nullopt;
    const Vec<Dim> direction = farthest().normalized();
    for (std::size_t i = 0; i < curve.control.size(); ++i) {
      plane.control[i][axis] = curve.control[i].dot(direction);
      curve.control[i] -= plane.control[i][axis] * direction;
    }
  }
  return farthest().norm() <= flat ? std::optional(plane) : std::nullopt;
}

/// A parameter at which a flat curve crosses itself.
template <int Dim>
std::optional<double> crossing_of(const Spline<Dim>& curve) {
  constexpr double rounding = 1e-9;
  const std::optional<Spline<2>> plane = in_own_plane(curve);
  if (!plane) return std::nullopt;
  const bool ring = curve.closed || (plane->control.front() - plane->control.back()).norm() < rounding;
  const std::vector<Crossing> found = SpanTree(Piecewise<2>(*plane), ring).crossings(1);
  return found.empty() ? std::nullopt : std::optional(found.front().at);
}

/// A section whose blend with a later one crosses itself, and a parameter at which it does.
struct CrossedBlend {
  std::size_t section;
  double at;
};

/// Tries a few blends of each two curves that are `step` apart and do not cross themselves. They have the same knots.
template <int Dim>
std::optional<CrossedBlend> crossed_blend(const std::vector<Spline<Dim>>& curves, std::size_t step) {
  for (std::size_t k = 0; k + step < curves.size(); ++k) {
    Spline<Dim> blend = curves[k];
    for (const double share : {0.5, 0.25, 0.75}) {
      for (std::size_t i = 0; i < blend.control.size(); ++i)
        blend.control[i] = (1 - share) * curves[k].control[i] + share * curves[k + step].control[i];
      const std::optional<double> at = crossing_of(blend);
      if (at && !crossing_of(curves[k]) && !crossing_of(curves[k + step])) return CrossedBlend{k, *at};
    }
  }
  return std::nullopt;
}

}  // namespace batten::detail::sections
