#pragma once

#include <array>
#include <batten/core/point.hpp>
#include <cmath>
#include <numbers>

// Whether a stretch of points is a corner: two straight sides must explain it far better than one smooth
// bend does. A turning angle alone cannot tell a corner from a small circle, or from noise.

namespace batten::detail::corner {

/// The angle between two directions, in degrees.
template <int Dim>
double degrees_between(const Vec<Dim>& a, const Vec<Dim>& b) {
  const Vec<Dim> u = a.normalized();
  const Vec<Dim> v = b.normalized();
  return std::atan2((u - v).norm(), (u + v).norm()) * (360 / std::numbers::pi);
}

inline constexpr std::size_t rings = 12;

/// Where one side crosses `rings` evenly spaced circles about the tip: relative to the tip, in tolerances.
template <int Dim>
using Side = std::array<Vec<Dim>, rings>;

/// A least-squares fit with two terms. For a line they are its intercept and slope.
template <int Dim>
struct Regression {
  Vec<Dim> intercept = Vec<Dim>::Zero();
  Vec<Dim> slope = Vec<Dim>::Zero();
  double squared_residual = 0;
};

/// Fits a * k^low + b * k^high to the samples k = 1, 2, ...
template <int Dim>
Regression<Dim> regress(const Side<Dim>& samples, int low, int high) {
  std::array<double, rings> f{};
  std::array<double, rings> g{};
  double ff = 0, fg = 0, gg = 0;
  Vec<Dim> fy = Vec<Dim>::Zero();
  Vec<Dim> gy = Vec<Dim>::Zero();
  for (std::size_t k = 0; k < rings; ++k) {
    f[k] = std::pow(k + 1, low);
    g[k] = std::pow(k + 1, high);
    ff += f[k] * f[k];
    fg += f[k] * g[k];
    gg += g[k] * g[k];
    fy += f[k] * samples[k];
    gy += g[k] * samples[k];
  }
  const double determinant = ff * gg - fg * fg;
  Regression<Dim> fit{(gg * fy - fg * gy) / determinant, (ff * gy - fg * fy) / determinant};
  for (std::size_t k = 0; k < rings; ++k) {
    fit.squared_residual += (samples[k] - f[k] * fit.intercept - g[k] * fit.slope).squaredNorm();
  }
  return fit;
}

/// The squared residual of one cubic through both sides, whose even and odd parts are fitted apart.
template <int Dim>
double smooth_residual(const Side<Dim>& before, const Side<Dim>& after) {
  Side<Dim> even;
  Side<Dim> odd;
  for (std::size_t k = 0; k < rings; ++k) {
    even[k] = after[k] + before[k];
    odd[k] = after[k] - before[k];
  }
  return (regress(even, 0, 2).squared_residual + regress(odd, 1, 3).squared_residual) / 2;
}

/// The distance from the tip to a side's line.
template <int Dim>
double clearance(const Regression<Dim>& line) {
  const Vec<Dim> direction = line.slope.normalized();
  return (line.intercept - line.intercept.dot(direction) * direction).norm();
}

/// The turn in degrees if the sides make a wedge at this scale, otherwise 0. The limits are in tolerances.
template <int Dim>
double wedge_turn(const Side<Dim>& before, const Side<Dim>& after) {
  constexpr double least_height = 2.5;    // Noise can lift the tip by 2 above the ends.
  constexpr double most_noise = 0.7;      // The root mean square about the two lines.
  constexpr double most_rounding = 0.6;   // How far a clean tip may be from them.
  constexpr double least_evidence = 0.3;  // What a smooth bend must miss by, beyond the noise.
  if (squared_distance_to_segment<Dim>(Vec<Dim>::Zero(), before.back(), after.back()) < least_height * least_height) {
    return 0;
  }
  const Regression<Dim> in = regress(before, 0, 1);
  const Regression<Dim> out = regress(after, 0, 1);
  const double noise = std::sqrt((in.squared_residual + out.squared_residual) / (2 * rings));
  const bool straight = noise <= most_noise;
  const bool pointed = std::max(clearance(in), clearance(out)) <= most_rounding + 1.5 * noise;
  const bool abrupt =
      smooth_residual(before, after) / (2 * rings) > 2 * noise * noise + least_evidence * least_evidence;
  return straight && pointed && abrupt ? degrees_between<Dim>(-in.slope, out.slope) : 0;
}

}  // namespace batten::detail::corner
