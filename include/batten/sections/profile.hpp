#pragma once

#include <batten/knots/refine.hpp>
#include <numbers>
#include <numeric>

// What sections are compared by. A place is measured by a blend of the length and the turning up to it, so a nose gets
// as large a share as a long flat side.

namespace batten::detail::sections {

using Indices = std::vector<std::size_t>;

/// The polyline through (x, y) at one abscissa. No x is less than the one before it.
inline double interpolate(const std::vector<double>& x, const std::vector<double>& y, double at) {
  const auto k = static_cast<std::size_t>(std::upper_bound(x.begin() + 1, x.end() - 1, at) - x.begin());
  return x[k] > x[k - 1] ? std::lerp(y[k - 1], y[k], std::clamp((at - x[k - 1]) / (x[k] - x[k - 1]), 0.0, 1.0)) : y[k];
}

/// Sections are compared at so many stations, at equal steps of the measure.
inline constexpr std::size_t station_count = 256;

template <int Dim>
struct Station {
  Vec<Dim> position;  // From the section's centre, in units of its mean radius.
  double bend;        // The share that turning has in the measure here: 0 on a straight, and nearly 1 on a sharp nose.

  /// Bends find a nose. Positions decide between bends that are alike, and keep a loft from twisting.
  [[nodiscard]] double unlikeness(const Station& other) const {
    constexpr double position_weight = 0.3;
    return (bend - other.bend) * (bend - other.bend) + position_weight * (position - other.position).squared_norm();
  }
};

template <int Dim>
struct Profile {
  std::vector<double> length;   // Up to each chord's start and to the end, from 0 to 1.
  std::vector<double> measure;  // Likewise.
  std::size_t size = 0;         // The control points of a first fit, which show how hard the section is.

  Profile() = default;

  /// The tangents are those of a fit, so that noise below the tolerance does not count. Nor do corners.
  Profile(const Task<Dim>& problem, const Kernels<Dim>& kernels, const std::vector<Corner<Dim>>& corners)
      : length(chord_parameters(problem)), measure(length) {
    const ModelPointer<Dim> model = refined_model(problem, kernels, corners);
    if (!model) return;
    size = model->size();
    const Piecewise<Dim> curve(*model);
    const std::vector<double> feet = feet_of_points(model->samples);
    std::vector<double> turning(length.size());
    Vec<Dim> before = curve.jet(feet[0]).first.normalized();
    for (std::size_t i = 0, cursor = 0; i + 1 < turning.size(); ++i) {
      const std::size_t next = next_point(problem, i);
      const Vec<Dim> tangent = curve.jet(feet[next], cursor).first.normalized();
      const bool is_corner = joint_on(model->joints, i) != nullptr || joint_on(model->joints, next) != nullptr;
      turning[i + 1] = turning[i] + (is_corner ? 0 : (tangent - before).norm());
      before = tangent;
    }
    // A half turn counts as much as the whole length, and so does any more.
    const double weight = 1 / std::max(std::numbers::pi, turning.back());
    for (std::size_t i = 0; i < measure.size(); ++i)
      measure[i] = (length[i] + weight * turning[i]) / (1 + weight * turning.back());
    length_share_ = 1 / (1 + weight * turning.back());
  }

  /// At equal steps of `steps`, which has a value for each that `measure` has.
  [[nodiscard]] std::vector<Station<Dim>> stations(const Task<Dim>& problem, const std::vector<double>& steps) const {
    const auto at = [&](const std::vector<double>& values, double k) {
      return interpolate(steps, values, k / station_count);
    };
    std::vector<double> indices(steps.size());
    std::iota(indices.begin(), indices.end(), 0.0);
    std::vector<Station<Dim>> found(station_count);
    Vec<Dim> centre{};
    for (std::size_t k = 0; k < station_count; ++k) {
      const auto from = static_cast<double>(k);
      const double index = at(indices, from + 0.5);
      const std::size_t chord = std::min(static_cast<std::size_t>(index), chord_count(problem) - 1);
      const double step = at(measure, from + 1) - at(measure, from);
      found[k] = {problem.points[chord] + (index - static_cast<double>(chord)) * chord_at(problem, chord),
                  step > 0 ? 1 - length_share_ * (at(length, from + 1) - at(length, from)) / step : 0};
      centre += found[k].position / station_count;
    }
    double spread = problem.rounding * problem.rounding;
    for (const Station<Dim>& station : found) spread += (station.position - centre).squared_norm() / station_count;
    for (Station<Dim>& station : found) station.position = (station.position - centre) / std::sqrt(spread);
    return found;
  }

 private:
  double length_share_ = 1;  // Of the whole measure.
};

/// Blurs the slopes of values that rise from 0 to 1, over about 7 stations. A loop's are blurred across its seam too.
inline void smooth(std::vector<double>& values, bool closed) {
  constexpr int passes = 100;
  const std::size_t last = values.size() - 1;
  for (int pass = 0; pass < passes; ++pass) {
    const double seam = closed ? (values[last - 1] - 1 + values[1]) / 4 : 0;
    double before = 0;
    for (std::size_t i = 1; i < last; ++i)
      before = std::exchange(values[i], (before + 2 * values[i] + values[i + 1]) / 4 - seam);
  }
}

/// For each end of a station of `own`, the like place among `other`, from 0 to 1: dynamic time warping, with slopes
/// from a half to 2, and then smoothed.
template <int Dim>
std::vector<double> like_places(const std::vector<Station<Dim>>& own, const std::vector<Station<Dim>>& other,
                                bool closed) {
  constexpr double stretch_cost = 0.02;  // A station is stretched for bends that differ by about a tenth.
  constexpr std::size_t n = station_count;
  constexpr std::pair<std::size_t, std::size_t> moves[]{{1, 1}, {1, 2}, {2, 1}};
  std::vector<double> costs((n + 1) * (n + 1), unlimited);
  std::vector<unsigned char> taken(costs.size());
  costs[0] = 0;
  for (std::size_t cell = n + 2; cell < costs.size(); ++cell) {
    const std::size_t i = cell / (n + 1);
    const std::size_t j = cell % (n + 1);
    for (unsigned char move = 0; move < 3; ++move) {
      const auto [di, dj] = moves[move];
      if (i < di || j < dj) continue;
      const double before = costs[cell - di * (n + 1) - dj];
      if (!is_finite(before)) continue;
      const double mean = (own[i - 1].unlikeness(other[j - 1]) + own[i - di].unlikeness(other[j - dj])) / 2;
      const double cost = before + static_cast<double>(di + dj) * mean + (di == dj ? 0 : stretch_cost);
      if (cost < costs[cell]) std::tie(costs[cell], taken[cell]) = std::pair(cost, move);
    }
  }
  std::vector<double> places(n + 1);
  for (std::size_t i = n, j = n; i > 0;) {
    const auto [di, dj] = moves[taken[i * (n + 1) + j]];
    places[i] = static_cast<double>(j) / n;
    if (di == 2) places[i - 1] = (static_cast<double>(j) - 0.5) / n;
    i -= di;
    j -= dj;
  }
  smooth(places, closed);
  return places;
}

}  // namespace batten::detail::sections
