#pragma once

#include <batten/core/task.hpp>
#include <batten/numeric/segments.hpp>

// Notes for a caller whose fit kept its promise, but who probably meant another. Each names the cure. Points are in
// the unit frame.

namespace batten::detail {

/// Whether the points leap to and fro, past others that would have been their natural neighbours.
template <int Dim>
bool look_unordered(const std::vector<Vec<Dim>>& points) {
  constexpr double leap = 0.15;             // Of the extent.
  constexpr std::size_t least_returns = 8;  // A polygon may have a few.
  constexpr std::size_t probes = 16;        // Each looks at all points.
  constexpr double nearer = 0.2;            // Of the leap. The tips of a star are farther apart than that.
  std::size_t returns = 0;
  std::size_t passed = 0;
  Vec<Dim> last{};
  for (std::size_t i = 1; i < points.size() && returns < probes; ++i) {
    const Vec<Dim> chord = points[i] - points[i - 1];
    if (chord.squared_norm() < leap * leap) continue;
    const bool back = chord.dot(last) < 0;
    last = chord;
    if (!back) continue;
    ++returns;
    const double radius2 = nearer * nearer * chord.squared_norm();
    bool found = false;
    for (std::size_t k = 0; k < points.size() && !found; ++k) {
      found = (k + 1 < i || k > i + 1) && (points[k] - points[i]).squared_norm() < radius2;
    }
    passed += found ? 1 : 0;
  }
  // Wild readings leap too, but they land where no other point is.
  return passed >= least_returns && 4 * passed > 3 * returns;
}

/// Whether a chord in the plane crosses another.
template <int Dim>
BATTEN_COLD bool is_crossed(const std::vector<Vec<Dim>>& points, [[maybe_unused]] std::size_t chord) {
  if constexpr (Dim == 2) {
    for (std::size_t k = 0; k + 1 < points.size(); ++k) {
      if (segments_cross(points[k], points[k + 1], points[chord], points[chord + 1])) return true;
    }
  }
  return false;
}

/// Whether a leap between two closely sampled runs is no side of one outline: the run before it has closed on itself,
/// or the leap crosses the data.
template <int Dim>
bool look_like_outlines(const std::vector<Vec<Dim>>& points) {
  constexpr std::size_t run = 5;  // Chords. A few strays make no run.
  constexpr double leap = 4;      // Times the longest of those.
  constexpr int probes = 4;       // Each looks at all points.
  const auto length2 = [&](std::size_t a, std::size_t b) { return (points[a] - points[b]).squared_norm(); };
  int leaps = 0;
  for (std::size_t i = run; i + run + 1 < points.size() && leaps < probes; ++i) {
    const double most = length2(i, i + 1) / (leap * leap);
    std::size_t k = 1;
    while (k <= run && length2(i - k, i - k + 1) < most && length2(i + k, i + k + 1) < most) ++k;
    if (k <= run) continue;
    // A long first chord is a side of a drawing, and no measure of how close the run's ends are.
    const double step2 = std::max(length2(0, 1) < most ? length2(0, 1) : 0, length2(i - 1, i));
    if (length2(0, i) <= 2 * step2 || is_crossed(points, i)) return true;
    ++leaps;
  }
  return false;
}

/// Whether x runs one way, and not in step with y, over a range so tiny beside that of y that distances hardly see it.
template <int Dim>
bool look_like_graph(const std::vector<Vec<Dim>>& points) {
  constexpr double unlike = 0.02;  // Of the extent. Few shapes in like units are so slender.
  constexpr double bent = 0.1;     // Of the range of x.
  const Vec<Dim> chord = points.back() - points.front();
  if (Dim != 2 || chord[0] == 0 || std::abs(chord[0]) > unlike) return false;
  bool straight = true;
  for (std::size_t i = 1; i < points.size(); ++i) {
    if ((points[i][0] - points[i - 1][0]) * chord[0] < 0) return false;
    const Vec<Dim> offset = points[i] - points[0];
    straight = straight && std::abs(offset[Dim - 1] - chord[Dim - 1] * offset[0] / chord[0]) < bent;
  }
  return !straight;
}

/// How often a step between points turns by more than a right angle from the one before.
template <int Dim>
std::size_t count_reversals(const std::vector<Vec<Dim>>& points) {
  std::size_t count = 0;
  for (std::size_t i = 2; i < points.size(); ++i)
    count += (points[i] - points[i - 1]).dot(points[i - 1] - points[i - 2]) < 0 ? 1U : 0U;
  return count;
}

/// A rough estimate of the noise.
struct Scatter {
  double deviation = 0;   // Of one coordinate. It is 0 if the points do not look noisy.
  double directions = 1;  // In how many of them it counts as error.
};

/// Independent noise puts 73 to 90% of neighbours on opposite sides of their own neighbours' chord. A rough outline
/// puts half of them so, and a zigzag all.
template <int Dim>
BATTEN_NOINLINE Scatter scatter_of(const std::vector<Vec<Dim>>& points, const std::vector<double>& times) {
  constexpr std::size_t most_probes = 400;  // They give that share to a few hundredths.
  constexpr double noisy = 0.62;
  constexpr double zigzag = 0.97;
  const auto offset = [&](std::size_t i) {
    if (times.empty()) return offset_from_segment(points[i], points[i - 1], points[i + 1]);
    const double along = (times[i] - times[i - 1]) / (times[i + 1] - times[i - 1]);
    return points[i] - points[i - 1] - along * (points[i + 1] - points[i - 1]);
  };
  double probes = 0;
  double opposite = 0;
  double sum = 0;
  double first = 0;  // The same for the first coordinate, which in a graph has no noise.
  for (std::size_t i = 1; i + 2 < points.size(); i += 1 + points.size() / most_probes, ++probes) {
    opposite += offset(i).dot(offset(i + 1)) < 0 ? 1 : 0;
    sum += offset(i).norm();
    first += std::abs(offset(i)[0]);
  }
  const bool beyond_chance = opposite > probes / 2 + 1.5 * std::sqrt(probes);  // By three deviations.
  if (!beyond_chance || opposite <= noisy * probes || opposite >= zigzag * probes) return {};
  const double directions = noise_directions(points, times.empty() || first < sum / 10);
  // An offset has 1.5 times a point's variance, and the chi distribution's mean is about the root of its freedom - 0.4.
  return {sum / probes / std::sqrt(1.5 * (directions - 0.4)), directions};
}

/// Adds a note if the points do not look like one curve in order. Returns whether they do not.
template <int Dim>
BATTEN_COLD bool advise_on_order(Report& report, const std::vector<Vec<Dim>>& points, const Options& options) {
  if (!options.constraints.parameters.empty()) return false;
  const auto suggest = [&](Code code, std::string_view words, std::string_view cure) {
    add_note(report, remark(code, "the points look ", words, Setting{cure}));
    return true;
  };
  if (look_unordered(points)) return suggest(Code::looks_unordered, "unordered: if so, fit them with ", "Unordered");
  if (look_like_outlines(points))
    return suggest(Code::looks_like_outlines, "like several outlines: if so, part them with ", "split_at_gaps");
  if (options.closed || !look_like_graph(points)) return false;
  return suggest(Code::looks_like_graph, "like y(x) in unlike units: if so, fit them with ", "Graph");
}

/// Whether a note is one of those.
inline bool is_advice_on_order(const Remark& note) {
  return note.code == Code::looks_unordered || note.code == Code::looks_like_outlines ||
         note.code == Code::looks_like_graph;
}

template <int Dim>
BATTEN_COLD void advise(Outcome<Dim>& result, const Task<Dim>& problem) {
  // A curve with fewer control points than these has not followed much noise.
  constexpr std::size_t few = 24;
  constexpr std::size_t points_per_control = 20;
  const std::size_t size = result.curve.size();
  if (advise_on_order(result.report, problem.points, problem.options)) return;
  if (!problem.bounded || problem.interpolates() || size <= std::max(few, problem.points.size() / points_per_control))
    return;
  const Scatter scatter = scatter_of(problem.points, problem.options.constraints.parameters);
  constexpr double tail = 1.5;       // One reading in a hundred is farther off than the rms by so many deviations.
  constexpr std::size_t often = 10;  // With a reversal in so many steps, noise has put the points out of order.
  const double needed =
      (std::sqrt(scatter.directions) + (problem.options.norm == Norm::max ? tail : 0)) * scatter.deviation;
  const bool jumbled = !problem.is_timed() && often * count_reversals(problem.points) > problem.points.size();
  if (scatter.deviation == 0 || (problem.options.tolerance >= needed && !jumbled)) return;
  add_note(result.report, remark(Code::follows_noise, "the curve follows the points' noise, which is about ",
                                 rounded(scatter.deviation * problem.frame.scale, 2), ": widen the tolerance, or use ",
                                 Setting{"Noisy"}));
}

}  // namespace batten::detail
