#pragma once

#include <array>
#include <batten/corners/polygon.hpp>
#include <batten/numeric/dense.hpp>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

// Whether a vertex of the best polygon is a corner: a sharp wedge must fit its two sides better than a
// rounded one does. A turning angle alone cannot tell a corner from a small circle.
//
// Lengths are in tolerances. The constants were chosen together, for the fewest corners missed and invented on
// letters, polygons, circles and rounded boxes, each as pixels and with noise.

namespace batten::detail::corner {

/// The sharp wedge's radius: pixels blunt a true corner by about this much.
inline constexpr double sharp_radius = 1;
/// The rounded wedge's least radius. Less misses corners, and more makes corners of a thin stroke's round end.
inline constexpr double least_radius_between_bends = 3;
/// Beside a corner the stroke's end is not round, so a vertex may be blunter and still count.
inline constexpr double least_radius_beside_corner = 4.5;
/// A blunt wedge needs a larger radius before its rounding shows: one that cuts this much off the tip. Less
/// misses blunt corners in noise, and more makes corners of rounded ones.
inline constexpr double round_depth = 1.7;
/// But the fillet takes at most this share of a side, as on a circle, where it meets the next fillet.
inline constexpr double share_before_bend = 0.5;
/// A side that ends in a corner has no other fillet to leave room for.
inline constexpr double share_before_corner = 1;
/// By how much the sharp wedge's error must be the lower. It trades corners missed for corners that noise makes.
inline constexpr double least_evidence = 0.25;
/// And by this many times its error for each reading, as in an F test, so that coarse noise needs more.
inline constexpr double noise_evidence = 3;
/// A circle of a few pixels is much like a square, so two sides shorter than this need `short_evidence`.
inline constexpr double short_side = 6;
inline constexpr double short_evidence = 2;
/// Noise can lift a tip by 2 above the ends of its sides, so a wedge with no corner beside it must be higher.
inline constexpr double least_height = 2.5;
/// A side is followed until it is this high above the tip. More evens out noise, and less keeps to the tangent
/// of a curved side. It must exceed `short_side`.
inline constexpr double wedge_height = 7;
/// A side's last stretch is left out, since the next vertex may be blunted there.
inline constexpr double end_margin = 1;

/// The angle between two directions, in radians.
template <int Dim>
double angle_between(const Vec<Dim>& a, const Vec<Dim>& b) {
  const Vec<Dim> u = a.normalized();
  const Vec<Dim> v = b.normalized();
  return 2 * std::atan2((u - v).norm(), (u + v).norm());
}

/// A sample of the polyline in the plane of a vertex, in tolerances. The vertex is the origin, and the y axis
/// runs between its sides.
struct PlaneSample {
  double x;
  double y;
  /// The length of side that it stands for.
  double weight;
};

/// Two straight sides and a circular fillet that is tangent to both.
struct Wedge {
  double radius;
  /// The fillet's centre.
  double x;
  double y;
  /// The angles from the y axis to the sides at negative and at positive x.
  std::array<double, 2> opening;
  /// The weighted sum of the samples' squared distances.
  double error = unlimited;

  /// In radians.
  [[nodiscard]] double turn() const { return std::numbers::pi - opening[0] - opening[1]; }
};

/// Sets the wedge's error, and returns the wedge after one Gauss-Newton step in its centre and angles.
BATTEN_COLD inline Wedge improved(Wedge& wedge, const std::vector<PlaneSample>& samples, DenseSystem& system) {
  constexpr double damping = 0.01;  // Holds a side that has no samples, and is too small to slow the others.
  const std::array sines{std::sin(wedge.opening[0]), std::sin(wedge.opening[1])};
  const std::array cosines{std::cos(wedge.opening[0]), std::cos(wedge.opening[1])};
  const double lean = std::tan((wedge.opening[1] - wedge.opening[0]) / 2);
  system.reset(4);
  wedge.error = 0;
  for (const PlaneSample& sample : samples) {
    const double x = sample.x - wedge.x;
    const double y = sample.y - wedge.y;
    const std::size_t side = x > lean * y ? 1 : 0;
    const double sign = side == 1 ? 1 : -1;
    const double along = sign * x * sines[side] + y * cosines[side];
    // How fast the wedge moves outward with each of the four unknowns, and then the sample's distance from it.
    std::array<double, 5> row{sign * cosines[side], -sines[side]};
    if (along >= 0) {
      row[2 + side] = along;
    } else {
      const double distance = std::sqrt(x * x + y * y);
      row = {x / distance, y / distance};
    }
    row[4] = row[0] * x + row[1] * y - wedge.radius;
    wedge.error += sample.weight * row[4] * row[4];
    for (std::size_t j = 0; j < 4; ++j) {
      for (std::size_t i = j; i < 5; ++i) system.column(j)[i] += sample.weight * row[i] * row[j];
    }
  }
  for (std::size_t j = 0; j < 4; ++j) system.column(j)[j] += damping;
  const double* const step = system.solve();
  return {wedge.radius, wedge.x + step[0], wedge.y + step[1], {wedge.opening[0] + step[2], wedge.opening[1] + step[3]}};
}

/// The wedge with this radius that fits best, from a start that has its tip at the origin.
inline Wedge fit_wedge(const std::vector<PlaneSample>& samples, double turn, double radius) {
  constexpr int most_steps = 4;  // Three times as many changed no decision.
  const double opening = (std::numbers::pi - turn) / 2;
  DenseSystem system;
  Wedge wedge{radius, 0, radius, {opening, opening}};
  Wedge best = wedge;
  for (int step = 0; step < most_steps; ++step) {
    const Wedge next = improved(wedge, samples, system);
    if (wedge.error < best.error) best = wedge;
    wedge = next;
  }
  return best;
}

/// Even samples along the nodes from `tip` to `end`, relative to the tip, until one is `reach` away.
template <int Dim, class Iterator>
std::vector<Vec<Dim>> side_samples(Iterator tip, Iterator end, double reach) {
  constexpr double least_spacing = 0.5;  // Resolves a pixel's steps.
  constexpr double most_samples = 64;    // On a straight side. More only take longer.
  const double spacing = std::max(least_spacing, reach / most_samples);
  const auto offset = [&](Iterator node) -> Vec<Dim> { return (1 / tip->tolerance) * (node->at - tip->at); };
  std::vector<Vec<Dim>> samples;
  double ahead = spacing / 2;
  for (Iterator node = tip; node + 1 != end; ++node) {
    const Vec<Dim> chord = offset(node + 1) - offset(node);
    const double length = chord.norm();
    for (; ahead < length; ahead += spacing) {
      samples.push_back(offset(node) + (ahead / length) * chord);
      if (!(samples.back().norm() <= reach)) return samples;
    }
    ahead -= length;
  }
  return samples;
}

/// Both sides' samples in the plane through the tip and their ends.
template <int Dim>
BATTEN_COLD std::vector<PlaneSample> in_plane(const std::vector<Vec<Dim>>& before, const std::vector<Vec<Dim>>& after) {
  // Where the sides coincide there is no x axis, and every x is 0.
  const auto unit = [](const Vec<Dim>& v) -> Vec<Dim> { return v.norm() > 0 ? Vec<Dim>((1 / v.norm()) * v) : v; };
  const Vec<Dim> x_axis = unit(unit(after.back()) - unit(before.back()));
  const Vec<Dim> y_axis = unit(unit(after.back()) + unit(before.back()));
  std::vector<PlaneSample> samples;
  for (const std::vector<Vec<Dim>>* side : {&before, &after}) {
    const double weight = side->back().norm() / static_cast<double>(side->size());
    for (const Vec<Dim>& sample : *side) samples.push_back({sample.dot(x_axis), sample.dot(y_axis), weight});
  }
  return samples;
}

/// How many independent readings of the noise a side holds within `reach`: one for each chord, and at most one for
/// each tolerance of length.
inline double independent_readings(std::size_t nodes, double length, double reach) {
  return std::max(1.0, reach * std::min(1.0, static_cast<double>(nodes - 1) / length));
}

/// One of the two sides at a vertex.
template <int Dim>
struct Arm {
  /// In the polyline's order, with both vertices.
  std::span<const Node<Dim>> nodes;
  /// Whether its other vertex is known to be a corner.
  bool ends_in_corner;

  [[nodiscard]] double share() const { return ends_in_corner ? share_before_corner : share_before_bend; }
};

/// Whether the two sides meet sharply, and turn by more than `least_turn` radians.
template <int Dim>
BATTEN_COLD bool is_corner(const Arm<Dim>& first, const Arm<Dim>& second, double least_turn) {
  const std::span<const Node<Dim>> in = first.nodes;
  const std::span<const Node<Dim>> out = second.nodes;
  const Vec<Dim> arriving = (1 / in.back().tolerance) * (in.back().at - in.front().at);
  const Vec<Dim> leaving = (1 / in.back().tolerance) * (out.back().at - out.front().at);
  const double rough_turn = angle_between(arriving, leaving);
  // The fit does not double the turn, so most vertices of a smooth curve need none.
  if (!(2 * rough_turn > least_turn)) return false;
  const double reach = wedge_height / std::sin(rough_turn / 2);
  const auto before = side_samples<Dim>(in.rbegin(), in.rend(), std::min(reach, arriving.norm() - end_margin));
  const auto after = side_samples<Dim>(out.begin(), out.end(), std::min(reach, leaving.norm() - end_margin));
  if (before.empty() || after.empty()) return false;
  const bool beside_corner = first.ends_in_corner || second.ends_in_corner;
  const double height = offset_from_segment<Dim>(Vec<Dim>{}, before.back(), after.back()).norm();
  if (!beside_corner && height < least_height) return false;

  const std::vector<PlaneSample> samples = in_plane(before, after);
  const double turn = std::numbers::pi - angle_between(before.back(), after.back());
  const Wedge sharp = fit_wedge(samples, turn, sharp_radius);
  if (!(sharp.turn() > least_turn)) return false;

  // A fillet of radius r cuts r (sec h - 1) off the tip and r tan h off each side, where h is half the turn.
  const double half = std::min(sharp.turn(), std::numbers::pi) / 2;
  const double room = std::min(first.share() * before.back().norm(), second.share() * after.back().norm());
  const double longer = std::max(before.back().norm(), after.back().norm());
  const double radius = std::min(round_depth / (1 / std::cos(half) - 1), room / std::tan(half));
  const double least_radius = beside_corner ? least_radius_beside_corner : least_radius_between_bends;
  const Wedge rounded = fit_wedge(samples, turn, std::max(radius, least_radius));
  const double readings = independent_readings(in.size(), arriving.norm(), before.back().norm()) +
                          independent_readings(out.size(), leaving.norm(), after.back().norm());
  const double needed =
      (longer > short_side ? least_evidence : short_evidence) + noise_evidence * sharp.error / readings;
  return rounded.error - sharp.error > needed;
}

}  // namespace batten::detail::corner
