#pragma once

#include <batten/spline/piecewise.hpp>
#include <batten/verify/constraints.hpp>
#include <batten/verify/curvature.hpp>

// Proves bounds on the speed of a curve's parameter, from the Bézier hulls of its velocity.

namespace batten::detail {

/// The most that the highest speed of an even curve may be, over its lowest.
inline constexpr double even_speed_ratio = 1.1;

/// A speed within this factor of some value is even. Its square leaves room for rounding.
inline constexpr double even_speed_band = 1.048;

/// A range that holds the speed along all the pieces that were added. It is widened only as far as they need, to a part
/// in ten thousand.
struct SpeedRange {
  double lowest = unlimited;
  double highest = 0;

  template <int Dim>
  void add(const Piece<Dim>& piece) {
    add(velocity_of(piece), 1 / piece.width(), most_halvings);
  }

  bool operator==(const SpeedRange&) const = default;

 private:
  /// The speed is at most that of any Bézier point, and at least the least part that one has along the mean direction.
  template <int Dim>
  void add(const Hull<Dim>& velocity, double scale, int halvings) {
    constexpr double precision = 1e-4;
    const Vec<Dim> heading = (velocity.front() + velocity.back()).normalized();
    SpeedRange bound;
    for (std::size_t k = 0; k <= velocity.degree(); ++k)
      bound.cover(scale * velocity.points[k].dot(heading), scale * velocity.points[k].norm());
    if (bound.lowest >= lowest && bound.highest <= highest) return;
    if (halvings == 0) return cover(std::max(bound.lowest, 0.0), bound.highest);
    for (const double speed : {scale * velocity.front().norm(), scale * velocity.back().norm()}) {
      if (speed < lowest || speed > highest) cover(speed * (1 - precision), speed * (1 + precision));
    }
    Hull<Dim> rest = velocity;
    add(rest.cut(), scale, halvings - 1);
    add(rest, scale, halvings - 1);
  }

  void cover(double low, double high) { *this = {std::min(lowest, low), std::max(highest, high)}; }
};

/// Whether the speed along a piece is proved to be within this factor of the given one.
template <int Dim>
bool has_speed(const Piece<Dim>& piece, double speed, double factor) {
  const SpeedRange band{speed / factor, speed * factor};
  SpeedRange range = band;
  range.add(piece);
  return range == band;
}

template <int Dim>
Remark fault_in_speed(const Piecewise<Dim>& curve) {
  SpeedRange range;
  for (std::size_t k = 0; k < curve.size(); ++k) range.add(curve[k]);
  if (range.highest <= even_speed_ratio * range.lowest) return {};
  return missed("the speed is not even: it varies from ", rounded(range.lowest / range.highest),
                " to 1 times its highest");
}

}  // namespace batten::detail
