#pragma once

#include <batten/noise/strays.hpp>

// Pixels, voxels and the counts of a converter are rounded to a grid. Where the true curve is slow, they form stairs.

namespace batten::detail::noise {

/// The step of the grid that ordered values were rounded to. It is 0 if they are on none, or if they seldom stay on one
/// level: values that were only chosen evenly, such as x = 1, 2, 3, are exact.
inline double rounding_step(std::vector<double> values) {
  constexpr std::size_t seldom = 20;  // One repeat in so many values makes no stairs.
  constexpr double misprint = 0.1;    // Of a step. A grid of thirds or of 255ths is not printed exactly.
  constexpr double longest = 4;       // In steps. Over a longer gap those errors add up, so it tells nothing.
  const std::size_t count = values.size();
  values.erase(std::unique(values.begin(), values.end()), values.end());
  if (seldom * (count - values.size()) < count) return 0;
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::vector<double> gaps;
  for (std::size_t i = 1; i < values.size(); ++i) gaps.push_back(values[i] - values[i - 1]);
  if (gaps.empty()) return 0;
  const double step = *std::min_element(gaps.begin(), gaps.end());
  std::size_t short_gaps = 0;
  for (const double gap : gaps) {
    if (gap > longest * step) continue;
    if (std::abs(gap / step - std::round(gap / step)) > misprint) return 0;
    ++short_gaps;
  }
  // The least of any gaps is one step.
  return short_gaps >= std::min<std::size_t>(gaps.size(), 3) ? step : 0;
}

/// The finest step that a coordinate of ordered points was rounded to, or 0.
template <int Dim>
double grid_step(const std::vector<Vec<Dim>>& points) {
  constexpr double coarsest = 0.3;  // Of the extent. Up to four levels are the states of a switch.
  double finest = unlimited;
  for (int d = 0; d < Dim; ++d) {
    std::vector<double> values(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) values[i] = points[i][d];
    const double step = rounding_step(std::move(values));
    if (step > 0) finest = std::min(finest, step);
  }
  return finest <= coarsest * frame_of(points).scale ? finest : 0;
}

}  // namespace batten::detail::noise
