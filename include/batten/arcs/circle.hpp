#pragma once

#include <batten/arcs/match.hpp>
#include <batten/arcs/tuning.hpp>
#include <batten/numeric/normal_equations.hpp>
#include <optional>

// A loop as one whole circle.

namespace batten::detail::arcs {

struct Circle {
  Vec<2> centre;
  double radius;
};

/// Kåsa's fit: least squares of x^2 + y^2 = a x + b y + c. Round a whole circle it is as good as the geometric fit.
/// There is a weight for each point, and then for the middle of its chord.
inline Circle circle_for(const Polyline& line, const std::vector<double>& weights) {
  NormalEquations<double> equations({3, false}, 2);
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const Vec<2> place = line.at(static_cast<double>(k) / 2);
    const double row[]{place.x(), place.y(), 1};
    equations.add(std::size_t{0}, row, weights[k], place.squared_norm());
  }
  const std::vector<double>& found = equations.solve();
  const Vec<2> centre{found[0] / 2, found[1] / 2};
  return {centre, std::sqrt(std::max(found[2] + centre.squared_norm(), 0.0))};
}

/// The circle as two halves, from the foot of the first point, in the direction of the points.
inline Chain halves_of(const Polyline& line, const Circle& circle) {
  const Vec<2> spoke = (line.point(0) - circle.centre).normalized() * circle.radius;
  double area = 0;
  std::pair<double, std::size_t> opposite{unlimited, 0};
  for (std::size_t i = 0; i < line.chords(); ++i) {
    area += cross(line.point(i), line.point(i + 1));
    opposite = std::min(opposite, {(line.point(i) - circle.centre).normalized().dot(spoke), i});
  }
  const auto lap = static_cast<double>(line.chords());
  const double site = line.nearest_site(circle.centre - spoke, static_cast<double>(opposite.second), 0, lap);
  const double half_angle = std::copysign(pi / 2, area);
  return {{circle.centre + spoke, 0, half_angle, false, true},
          {circle.centre - spoke, site, half_angle, false, true},
          {circle.centre + spoke, lap, half_angle, false, true}};
}

/// The halves of the nearest circle that keeps the promise, if one is found. Places that the least-squares circle
/// misses gain weight, as in Lawson's method.
inline std::optional<Chain> whole_circle(const Polyline& line) {
  constexpr int most_rounds = 40;
  constexpr double hopeless = 2;          // Least squares is seldom this much farther off than the best circle.
  constexpr double middle_weight = 1e-3;  // The middles of facets would shrink the radius.
  constexpr double close = 0.9;           // Of the room. Places beyond it gain weight.
  std::vector<double> weights(2 * line.chords(), 1.0);
  for (std::size_t k = 1; k < weights.size(); k += 2) weights[k] = middle_weight;
  for (int round = 0; round < most_rounds; ++round) {
    const Circle circle = circle_for(line, weights);
    double largest = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const double site = static_cast<double>(k) / 2;
      const double distance = std::abs((line.at(site) - circle.centre).norm() - circle.radius) / line.room_at(site);
      if (!(distance < hopeless)) return {};
      largest = std::max(largest, distance);
      if (distance > close) weights[k] *= std::pow(distance / close, 4);
    }
    if (largest > 1) continue;
    if (Chain halves = halves_of(line, circle); Matcher(line, 1).admits(halves)) return halves;
  }
  return {};
}

}  // namespace batten::detail::arcs
