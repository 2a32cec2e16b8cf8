#pragma once

#include <batten/ordering/thin.hpp>

// Signs, other than the distance from a smooth curve, that tell a wild reading from a feature of the data.

namespace batten::detail::noise {

using order::Indices;
using order::pick;

/// A mark for each point.
using Marks = std::vector<char>;

/// The indices whose mark is `wanted`.
inline Indices where(const Marks& marks, bool wanted) {
  Indices found;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if ((marks[i] != 0) == wanted) found.push_back(i);
  }
  return found;
}

/// Whether no step near step `i` is half as long. The leaps to and from a few strays come close together.
inline bool stands_alone(const std::vector<double>& steps, std::size_t i, std::size_t reach) {
  for (std::size_t k = i - std::min(i, reach); k <= i + reach && k < steps.size(); ++k) {
    if (k != i && 2 * steps[k] > steps[i]) return false;
  }
  return true;
}

/// Marks the runs of up to `longest` ordered points that a leap leads to and an opposite one leads back from. A
/// smoother would take a long run for a feature, and bend to it. At an end one leap is enough, unless it is in line
/// with the points beyond it, as over a gap. The points' `times`, if any, tell where there is none.
template <int Dim>
Marks find_excursions(const std::vector<Vec<Dim>>& points, const std::vector<double>& times, std::size_t longest) {
  constexpr double leap = 4;      // Times the steps around it. Noise and uneven spacing seldom make two such.
  constexpr std::size_t few = 4;  // Points that give a heading, or make a short run.
  std::vector<double> steps(points.size() - 1);
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = (points[i + 1] - points[i]).norm();
  Marks marks(points.size());
  const auto mark = [&](std::size_t begin, std::size_t end) { std::fill(marks.data() + begin, marks.data() + end, 1); };
  // Otherwise the leap back from one stray and the leap out to the next would condemn all the points between.
  const auto bounds = [&](std::size_t i, std::size_t run) {
    return run <= longest && (run <= few || stands_alone(steps, i, few));
  };
  const auto veers = [&](std::size_t i, std::size_t from, std::size_t to) {
    constexpr double in_line = 0.9;  // A cosine. With one coordinate, every other leap passes it by chance.
    // A steep end slows by degrees, and a gap takes its time.
    const double inner = steps[from > i ? i + 1 : i - 1];
    if (!times.empty() && steps[i] > leap * inner && 2 * (times[i + 1] - times[i]) <= times[to] - times[from])
      return true;
    return (points[i + 1] - points[i]).dot((points[to] - points[from]).normalized()) < in_line * steps[i];
  };
  std::size_t first = steps.size();
  std::size_t out = steps.size();  // The last leap that has not been undone.
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (!(steps[i] > leap * order::spacing_beside(steps, i))) continue;
    first = std::min(first, i);
    const bool returns = out < i && bounds(out, i - out) && bounds(i, i - out) &&
                         2 * (points[out + 1] - points[out] + points[i + 1] - points[i]).norm() < steps[out] + steps[i];
    if (returns) mark(out + 1, i + 1);
    out = returns ? steps.size() : i;
  }
  if (first + few < steps.size() && bounds(first, first + 1) && marks[first + 1] == 0 &&
      veers(first, first + 1, first + 1 + few))
    mark(0, first + 1);
  if (few <= out && out < steps.size() && bounds(out, steps.size() - out) && veers(out, out - few, out))
    mark(out + 1, points.size());
  return marks;
}

/// Marks the points of a cloud whose neighbours are much farther from them than from each other, or lie far and wide.
template <int Dim>
Marks find_isolated(const std::vector<Vec<Dim>>& points) {
  constexpr std::size_t neighbours = 8;  // A clump of fewer strays is still isolated.
  constexpr std::size_t third = 2;       // That neighbour tells smaller clumps that are nearer to the curve.
  constexpr double farther = 2.2;        // At the end of a row the ratio is up to 2.
  constexpr double sparse = 3;           // Times the typical radius. A band's fringe and its ends reach about 2.
  constexpr double tight = 4;       // The radius over the distance to the third neighbour, which in a row is up to 2.7.
  constexpr double in_a_row = 0.1;  // Where a curve is only sampled sparsely, it is no rounder than this.
  const order::Neighbours around(KdTree<Dim>(points), neighbours);
  std::vector<double> radii(points.size());
  std::vector<double> inner(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    radii[i] = (points[around.of(i).back()] - points[i]).norm();
    inner[i] = (points[around.of(i)[third]] - points[i]).norm();
  }
  const double typical = order::median(radii);
  Marks marks(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    Indices others(around.of(i).begin(), around.of(i).end());
    const bool apart = radii[i] > farther * order::median(pick(radii, others));
    const bool lonely = radii[i] > sparse * typical || inner[i] > farther * order::median(pick(inner, others));
    // In a clump of five or more, most neighbours are as far from the rest as the point is.
    const bool in_clump = radii[i] > tight * inner[i] && radii[i] > farther * radii[others.back()];
    others.push_back(i);
    marks[i] = apart || in_clump || (lonely && order::roundness_of(pick(points, others)) > in_a_row);
  }
  return marks;
}

/// Clears the marks of ordered points that go straight on from the points on one side, as those at a corner or a step
/// do. `distances` are from a smooth curve. `times` are the points' own parameters, or empty. Without them, steps
/// shorter than `noise` give no heading. Points that were `suspects` before there was a curve need a surer one.
template <int Dim>
void clear_features(Marks& marks, const std::vector<Vec<Dim>>& points, const std::vector<double>& times,
                    const std::vector<double>& distances, double noise, const Marks& suspects) {
  constexpr double surer = 2;  // Points on the two edges of a band are often `noise` apart, and hardly ever this far.
  constexpr double explained = 0.3;  // Of the distance. More would let noise vouch for a stray.
  constexpr double farthest = 1.5;   // How far on the point may be, in lengths of the two steps that lead to it.
  const auto goes_on = [&](std::size_t from, std::size_t last, std::size_t i) {
    if (marks[from] != 0 || marks[last] != 0) return false;
    const Vec<Dim> heading = points[last] - points[from];
    if (times.empty() && heading.norm() < (suspects[i] != 0 ? surer : 1) * noise) return false;
    Vec<Dim> miss = offset_from_segment(points[i], points[last], points[last] + farthest * heading);
    if (!times.empty()) {
      if (times[last] == times[from]) return false;
      miss = points[i] - points[last] - heading * ((times[i] - times[last]) / (times[last] - times[from]));
    }
    return miss.norm() < explained * distances[i];
  };
  const std::size_t count = points.size();
  for (std::size_t i = 3; i < count; ++i) marks[i] = marks[i] != 0 && !goes_on(i - 3, i - 1, i);
  for (std::size_t i = count - 3; i-- > 0;) marks[i] = marks[i] != 0 && !goes_on(i + 3, i + 1, i);
}

/// How far point `i` lies from the polynomial through the six points nearest to it in order, at their parameters `t`.
template <int Dim>
double miss_of_neighbours(const std::vector<Vec<Dim>>& points, const std::vector<double>& t, std::size_t i) {
  constexpr std::size_t reach = 3;  // The error is then of order six, where a cubic trend's is of order four.
  const std::size_t first = std::clamp(i, reach, points.size() - 1 - reach) - reach;
  Vec<Dim> miss{};
  for (std::size_t k = first; k <= first + 2 * reach; ++k) {
    double weight = 1;  // Lagrange's.
    for (std::size_t j = first; j <= first + 2 * reach; ++j) {
      if (j == k || j == i) continue;
      if (t[j] == t[k]) return unlimited;
      weight *= (t[i] - t[j]) / (t[k] - t[j]);
    }
    miss += weight * (points[k] - points[i]);
  }
  return miss.norm();
}

/// Clears each run of marks from both its ends, as far as the points run on smoothly. Among precise points, such a run
/// is the smooth curve's own error. There must be at least seven points.
template <int Dim>
void clear_bends(Marks& marks, const std::vector<Vec<Dim>>& points, const std::vector<double>& t,
                 const std::vector<double>& distances) {
  constexpr double smooth = 0.2;  // Of the run's depth. At the edge of a run thrown aside, one miss is at least 0.45.
  for (std::size_t begin = 0, end = 0; begin < points.size(); begin = ++end) {
    double deepest = 0;
    for (; end < points.size() && marks[end] != 0; ++end) deepest = std::max(deepest, distances[end]);
    const auto is_smooth = [&](std::size_t i) {
      return i >= points.size() || miss_of_neighbours(points, t, i) < smooth * deepest;
    };
    for (std::size_t i = begin; i < end && is_smooth(i - 1) && is_smooth(i); ++i) marks[i] = 0;
    for (std::size_t i = end; i > begin && is_smooth(i) && is_smooth(i - 1); --i) marks[i - 1] = 0;
  }
}

/// Clears the marks of the runs that the points walk into and out of by ordinary steps, as into a bay.
template <int Dim>
void clear_bays(Marks& marks, const std::vector<Vec<Dim>>& points, const std::vector<double>& distances) {
  constexpr double depth = 2;  // In steps. A run that was thrown aside is as deep as the leap to it.
  for (std::size_t begin = 1, end = 1; begin < points.size(); begin = ++end) {
    double deepest = 0;
    double longest = 0;
    for (; end < points.size() && (marks[end] != 0 || end > begin); ++end) {
      longest = std::max(longest, (points[end] - points[end - 1]).norm());
      if (marks[end] == 0) break;
      deepest = std::max(deepest, distances[end]);
    }
    if (marks[begin - 1] == 0 && deepest > depth * longest) std::fill(marks.data() + begin, marks.data() + end, 0);
  }
}

/// Clears the marks of `mild` points that crowd together along the curve, as at a corner that a smooth curve cuts off.
inline void clear_crowds(Marks& marks, const Marks& mild) {
  constexpr std::size_t reach = 5;     // Points to either side,
  constexpr std::ptrdiff_t crowd = 4;  // of which so many are seldom mild strays by chance.
  for (const std::size_t i : where(mild, true)) {
    const char* const first = mild.data() + (i - std::min(i, reach));
    if (std::count(first, mild.data() + std::min(i + reach + 1, mild.size()), 1) >= crowd) marks[i] = 0;
  }
}

}  // namespace batten::detail::noise
