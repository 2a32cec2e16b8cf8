#pragma once

#include <algorithm>
#include <batten/spline/bspline.hpp>
#include <random>
#include <vector>

namespace support {

/// A seeded curve on [2, 5] with `size` control points in the cube of side 2. Its knots are uneven, and
/// one is double if there is room.
template <class Scalar, int Dim, int Degree>
batten::BSpline<Scalar, Dim, Degree> random_curve(std::size_t size, bool closed, unsigned seed = 1) {
  using Curve = batten::BSpline<Scalar, Dim, Degree>;
  std::mt19937 engine(seed);
  const auto draw = [&] { return static_cast<Scalar>(engine() % 2001) / 1000 - 1; };
  std::vector<typename Curve::Point> control(size);
  for (auto& point : control) std::generate_n(point.data(), Dim, draw);
  const std::size_t spans = closed ? size : size - Degree;
  std::vector<Scalar> breaks(spans + 1, 2);
  for (std::size_t i = 1; i < spans; ++i) {
    breaks[i] = 2 + 3 * (static_cast<Scalar>(i) + draw() / 3) / static_cast<Scalar>(spans);
  }
  breaks.back() = 5;
  if (Degree > 1 && spans > 4) breaks[3] = breaks[2];
  if (closed) return Curve::periodic(breaks, control);
  return {batten::detail::knots_over(breaks, Degree, false), control};
}

/// `count + 1` even steps from `from` to `to`.
template <class Scalar>
std::vector<Scalar> steps(Scalar from, Scalar to, int count) {
  std::vector<Scalar> t;
  for (int i = 0; i <= count; ++i)
    t.push_back(std::lerp(from, to, static_cast<Scalar>(i) / static_cast<Scalar>(count)));
  return t;
}

}  // namespace support
