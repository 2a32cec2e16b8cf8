#pragma once

#include <batten/noise/residuals.hpp>

// Cross-validation takes an error that neighbours share for part of the curve, and follows it. Counting several
// readings as one gives stiffer trends, and what those leave over shows whether it did.

namespace batten::detail::noise {

/// Noise that neighbouring readings share.
struct Drift {
  double length = 0;    // So many readings tell as much as one.
  double farthest = 0;  // From the curve that they drift about.
};

/// Whether the residuals of a trend with so much `freedom` are correlated noise, and not a shape that it missed.
template <int Dim>
bool look_like_drift(const std::vector<Vec<Dim>>& residuals, const Correlation& correlation, double freedom) {
  constexpr double brief = 0.33;       // Of the smoothing length. What a trend misses of a smooth curve has over 0.4.
  constexpr double least_freedom = 8;  // A nearly straight trend leaves over the whole shape, whose bends are few.
  constexpr double even = 0.55;        // Missed peaks and corners are less even than noise.
  constexpr double faint = 0.15;       // An echo or a skewness that is so far beyond chance belongs to a shape.
  const auto count = static_cast<double>(residuals.size());
  const double share = correlation.length * std::max(freedom, least_freedom) / count;
  const double chance = std::sqrt(correlation.length / count);  // The standard error of an autocorrelation.
  const double evenness = evenness_of(moving_sums(residuals, static_cast<std::size_t>(correlation.length)));
  // Missed detail can hide under independent noise, so the bounds shrink with the part that neighbours share.
  if (share > brief * correlation.next || evenness < even) return false;
  // The part of the noise that the trend takes up leaves an echo of about that share.
  return correlation.echo < (faint + 1.5 * chance + share) * correlation.next &&
         skewness_of(residuals) < faint + 4 * chance;
}

/// One reading in `stride` of those that are no strays, at uneven steps so that no ripple lines up with them.
template <int Dim>
Readings<Dim> thinned(const Readings<Dim>& readings, std::size_t stride, double redundancy) {
  const Indices all = where(readings.strays, false);
  const Indices kept = pick(all, order::spread_indices(all.size(), all.size() / stride));
  return {.points = pick(readings.points, kept),
          .weights = pick(readings.weights, kept),
          .t = pick(readings.t, kept),
          .pace = readings.pace,
          .closed = readings.closed,
          .strays = Marks(kept.size()),
          .pins = Marks(kept.size()),
          .redundancy = redundancy};
}

/// Finds a drift if most of the `control_points` that follow a trend go into wiggles that look like noise. Detail of
/// the true curve can look the same, so this is no ground to leave them out. The redundancy doubles from one trial to
/// the next, and ever fewer readings serve, so the cost is linear.
template <int Dim>
std::optional<Drift> find_drift(const Trend<Dim>& supple, std::size_t control_points, int threads, Monitor& monitor) {
  constexpr std::size_t most_kept = 8;  // Of the readings that count as one. Fewer would not show how alike they are.
  constexpr double harmless = 8;        // With so many independent readings for each freedom, a trend hardly changes.
  constexpr double saving = 3;  // Under independent noise, to cut the corners saves over half of the control points.
  constexpr double fewest = 4;  // Even a cubic with no knot has so much freedom.
  constexpr double largest = 0.04;  // Of the extent. Larger wiggles of an outline are its shape.
  const double most_freedom = std::min(supple.fit.freedom, static_cast<double>(control_points)) / saving;
  if (most_freedom <= fewest) return {};
  const std::size_t count = where(supple.strays, false).size();
  const auto least = static_cast<std::size_t>(static_cast<double>(count) / (harmless * supple.fit.freedom));
  for (std::size_t as_one = std::max<std::size_t>(least, 2); fewest_to_smooth * as_one <= count; as_one *= 2) {
    if (monitor.should_stop()) break;
    const std::size_t stride = std::max<std::size_t>(as_one / most_kept, 1);
    const double redundancy = static_cast<double>(as_one) / static_cast<double>(stride);
    const Trend<Dim> stiff = TrendSearch<Dim>(thinned(supple, stride, redundancy), {}, threads, monitor).run(false);
    if (stiff.pace != Pace::timed && stiff.noise > largest) break;
    if (stiff.fit.freedom > most_freedom) continue;
    const std::vector<Vec<Dim>> residuals = residuals_of(stiff);
    const Correlation correlation = correlation_of(residuals);
    if (!look_like_drift(residuals, correlation, stiff.fit.freedom)) continue;
    return Drift{correlation.length * static_cast<double>(stride), std::ranges::max(stiff.distances)};
  }
  return {};
}

}  // namespace batten::detail::noise
