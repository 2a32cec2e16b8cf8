#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

namespace support {

using Points2 = std::vector<Eigen::Vector2d>;
using Points3 = std::vector<Eigen::Vector3d>;

inline constexpr double tau = 2 * std::numbers::pi;

/// `shape(s)` at `count` even steps of s from 0 to 1. A closed shape leaves out s = 1.
template <class Shape>
auto trace(int count, bool closed, Shape shape) {
  std::vector<decltype(shape(0.0))> points;
  points.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) points.push_back(shape(static_cast<double>(i) / (closed ? count : count - 1)));
  return points;
}

inline Points2 wave(int count = 200) {
  return trace(count, false,
               [](double s) { return Eigen::Vector2d(10 * s + std::sin(9 * s), std::sin(14 * s) * (1 + s)); });
}

/// The wave, with even noise of this amplitude along y.
inline Points2 noisy_wave(int count, double amplitude) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> noise(-amplitude, amplitude);
  Points2 points = wave(count);
  for (Eigen::Vector2d& point : points) point.y() += noise(random);
  return points;
}

/// Closed, with five petals.
inline Points2 flower(int count = 200) {
  return trace(count, true, [](double s) {
    const double radius = 1 + 0.3 * std::cos(5 * tau * s);
    return Eigen::Vector2d(radius * std::cos(tau * s), radius * std::sin(tau * s));
  });
}

/// Closed, and crosses itself at the origin.
inline Points2 figure_eight(int count = 200) {
  return trace(count, true, [](double s) { return Eigen::Vector2d(std::cos(tau * s), std::sin(2 * tau * s) / 2); });
}

inline Points3 helix(int count = 200) {
  return trace(count, false,
               [](double s) { return Eigen::Vector3d(std::cos(2 * tau * s), std::sin(2 * tau * s), 2 * s); });
}

}  // namespace support
