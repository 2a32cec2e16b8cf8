#pragma once

#include <batten/core/task.hpp>
#include <batten/numeric/parallel.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/verify/corridor.hpp>
#include <vector>

// Measures a curve against the promise. The parameters are the witness: the distance to the curve's
// point at a parameter is never less than the true distance.

namespace batten::detail {

/// How a curve stands to the points, in the unit frame.
struct Verdict {
  std::vector<double> distances;    // From each point to the curve at its parameter.
  std::vector<std::size_t> strays;  // The chords whose corridor the curve leaves.
  double largest = 0;               // The largest distance.
  double excess = 0;                // The chosen norm of distance / tolerance.
  std::size_t worst = 0;            // The point with the largest distance / tolerance.

  [[nodiscard]] bool holds() const { return excess <= 1 && strays.empty(); }
};

/// Whether there is a parameter for each point, in order, and covering the curve once.
template <int Dim>
bool in_order(const Task<Dim>& problem, const Piecewise<Dim>& curve, const std::vector<double>& t) {
  if (t.size() != problem.points.size()) return false;
  for (std::size_t i = 1; i < t.size(); ++i) {
    if (!(t[i - 1] <= t[i])) return false;
  }
  constexpr double float_rounding = 1e-6;
  if (curve.closed()) return t.back() - t.front() <= curve.period() * (1 + float_rounding);
  return t.front() >= curve.start() && t.back() <= curve.end();
}

/// The distances and their norm, with no look at the corridors. `slack` widens every tolerance.
template <int Dim>
BATTEN_NOINLINE Verdict measure_points(const Task<Dim>& problem, const Piecewise<Dim>& curve,
                                       const std::vector<double>& t, double slack = 0) {
  Verdict verdict;
  verdict.distances.resize(t.size());
  parallel_runs(t.size(), points_per_task, problem.options.threads, [&](std::size_t begin, std::size_t end) {
    std::size_t cursor = 0;
    for (std::size_t i = begin; i < end; ++i) {
      verdict.distances[i] = (curve.inline_jet(t[i], cursor).point - problem.points[i]).norm();
    }
  });
  const Norm norm = problem.options.norm;
  double worst = 0;
  double sum = 0;
  double weights = 0;
  for (std::size_t i = 0; i < t.size(); ++i) {
    const double ratio = verdict.distances[i] / (problem.tolerance(i) + slack);
    if (ratio > worst) verdict.worst = i;
    worst = std::max(worst, ratio);
    verdict.largest = std::max(verdict.largest, verdict.distances[i]);
    sum += problem.weight(i) * (norm == Norm::rms ? ratio * ratio : ratio);
    weights += problem.weight(i);
  }
  const double mean = sum / weights;
  verdict.excess = norm == Norm::rms ? std::sqrt(mean) : norm == Norm::mean || is_nan(mean) ? mean : worst;
  return verdict;
}

/// The chords whose corridor the curve leaves. An open curve's first and last corridors also hold
/// whatever lies before the first foot and after the last.
template <int Dim>
BATTEN_NOINLINE std::vector<std::size_t> find_strays(const Task<Dim>& problem, const Piecewise<Dim>& curve,
                                                     const std::vector<double>& t, const Verdict& verdict,
                                                     double slack) {
  const std::size_t chords = chord_count(problem);
  const double least = problem.options.norm == Norm::max ? 0.0 : verdict.largest;
  std::vector<char> outside(chords);
  parallel_runs(chords, points_per_task, problem.options.threads, [&](std::size_t begin, std::size_t end) {
    std::size_t bent = 0;
    Piece<Dim> piece = curve[bent];
    double bend = piece.bend();
    for (std::size_t i = begin, cursor = 0; i < end; ++i) {
      const bool inner = i > 0 && i + 1 < chords;
      const double farther = inner ? std::max(verdict.distances[i], verdict.distances[i + 1]) : 0;
      if (inner && piece.start <= t[i] && t[i + 1] <= piece.end) {
        // The first test of `Corridor::contains`, without the bulge, settles most chords.
        const double room = std::max(problem.tolerance(i), least) + slack - farther;
        if (bend * (t[i + 1] - t[i]) * (t[i + 1] - t[i]) <= 8 * room * piece.width() * piece.width()) continue;
      }
      const std::pair<double, double> feet = curve.between_feet(t, i, i + 1);
      Corridor<Dim> corridor = corridor_of(problem, i, least);
      corridor.radius += slack;
      outside[i] = !curve.all_parts(feet.first, feet.second, cursor, [&](std::size_t k, double from, double to) {
        if (k != bent) bend = (piece = curve[bent = k]).bend();
        const bool whole = inner && from == feet.first && to >= feet.second;
        return corridor.contains(piece, bend, from, to, whole ? farther : 2 * corridor.radius);
      });
    }
  });
  std::vector<std::size_t> strays;
  for (std::size_t i = 0; i < chords; ++i) {
    if (outside[i] != 0) strays.push_back(i);
  }
  return strays;
}

/// The first two parts of the promise: the points are near the curve, and the curve is near the
/// points. The parameters must be `in_order`.
template <int Dim>
BATTEN_NOINLINE Verdict check_promise(const Task<Dim>& problem, const Piecewise<Dim>& curve,
                                      const std::vector<double>& t, double slack = 0) {
  Verdict verdict = measure_points(problem, curve, t, slack);
  verdict.strays = find_strays(problem, curve, t, verdict, slack);
  return verdict;
}

}  // namespace batten::detail
