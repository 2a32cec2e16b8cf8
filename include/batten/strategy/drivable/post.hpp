#pragma once

#include <batten/foot/newton_step.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/strategy/drivable/slopes.hpp>
#include <batten/strategy/drivable/tuning.hpp>

// A post is a point that bounds the curve from the side. The curve must pass near a post of the path, and must leave a
// post of an obstacle far enough to its left, or to its right.

namespace batten::detail::drivable {

inline constexpr std::size_t no_post = ~std::size_t{0};

/// The normal along which a vector across the curve is measured. In the plane it is the left one. In space it follows
/// the vector, but does not flip when that passes through zero, so that each bound of a band keeps its side.
template <int Dim>
BATTEN_INLINE Vec<Dim> normal_for(const Vec<Dim>& across, const Vec<Dim>& tangent, const Vec<Dim>& last,
                                  const Band& band) {
  if constexpr (Dim == 2) {
    return {-tangent.y(), tangent.x()};
  } else {
    return normal_towards(across * (across.dot(last) < 0 ? -1 : 1) + last * (band.margin / 4), tangent);
  }
}

/// The band of a post that the curve must pass within this distance. `length` is that of a span nearby.
inline Band band_within(double distance, double length) {
  const double margin = tuned.margin * std::min(distance, length);
  return {margin - distance, distance - margin, margin};
}

template <int Dim>
struct Post {
  Vec<Dim> position{};
  double t = 0;                // Its foot.
  Band band{};                 // Of its offset.
  std::size_t next = no_post;  // The post at the other end of its segment, if it starts one.
  Band onward{};               // Of the points of that segment.
  bool is_tether = false;      // Whether it holds the curve's point at `t`, which is then no foot.
  bool watched = false;        // Whether the optimiser has it among its inequalities.
  Vec<Dim> tangent{};          // Of the curve at the foot.
  Vec<Dim> normal{};
  double offset = 0;         // Its distance from the curve, positive along the normal.
  std::size_t span = 0;      // That of its foot.
  double home = 0;           // The foot at which an obstacle was given its side.
  double range = unlimited;  // How far from there that side is trusted.

  /// Whether the curve must pass through it.
  [[nodiscard]] bool is_pin() const { return band.low == band.high; }
  [[nodiscard]] double room() const { return band.room(offset); }
  [[nodiscard]] bool is_at_end(const Piecewise<Dim>& curve) const {
    return !curve.closed() && (t == curve.start() || t == curve.end());
  }

  void measure(const Piecewise<Dim>& curve) { is_tether ? measure_tether(curve) : measure_at_foot(curve); }

 private:
  void measure_tether(const Piecewise<Dim>& curve) {
    const Vec<Dim> way = position - curve.jet(t, span).point;
    offset = way.norm();
    normal = way.normalized();
    tangent = normal_towards(tangent, normal);
  }

  /// Moves the foot by Newton's method.
  void measure_at_foot(const Piecewise<Dim>& curve) {
    constexpr int most_steps = 6;  // One or two are enough, unless the curve has moved far.
    Jet<Dim> jet = curve.jet(t, span);
    const double width = curve[span].width();
    bool is_beside = false;
    for (int k = 0; k < most_steps && !is_beside; ++k) {
      const double step = std::clamp(newton_step(jet, position), -width, width);
      // The offset's error is the square of the step, over about a span.
      is_beside = 16 * step * step * jet.first.squared_norm() < band.margin * width;
      t = curve.closed() ? t + step : curve.into_domain(t + step);
      if (!is_beside) jet = curve.jet(t, span);
    }
    if (!(curve[span].start <= t && t < curve[span].end)) span = curve.find(curve.into_domain(t), span);
    const Vec<Dim> way = position - jet.point;
    tangent = jet.first.normalized();
    normal = normal_for(way, tangent, normal, band);
    offset = is_beside ? way.dot(normal) : std::copysign(way.norm(), way.dot(normal));
    if (is_finite(band.low) == is_finite(band.high)) return;
    // Beyond an end, an obstacle is on no side.
    const double side = is_finite(band.low) ? 1 : -1;
    if (is_at_end(curve)) offset = side * way.norm();
    // A foot that runs round a bend may get a far obstacle on its other side. That stretch has its own post for it.
    if (side * offset < 0 && std::abs(t - home) > range) band = onward = {.margin = band.margin};
  }
};

}  // namespace batten::detail::drivable
