#pragma once

#include <batten/foot/newton.hpp>
#include <batten/foot/ordered_feet.hpp>
#include <batten/strategy/dominant_points/shape.hpp>
#include <batten/strategy/nodes/nodes.hpp>

// Park and Lee's base curve: a loose cubic, off which the first curvatures are read (their section 3.1).

namespace batten::detail::dominant {

/// Piegl and Tiller's knot placement (eq. 4): every span gets the same number of points.
inline std::vector<double> even_breaks(const std::vector<double>& t, std::size_t spans, bool closed) {
  const double stride = static_cast<double>(t.size() - (closed ? 1 : 0)) / static_cast<double>(spans);
  std::vector<double> breaks(spans + 1, 1.0);
  breaks[0] = 0;
  for (std::size_t i = 1; i < spans; ++i) {
    const double place = static_cast<double>(i) * stride - (closed ? 0 : 1);
    breaks[i] = along_chord(t, static_cast<std::size_t>(place), place - std::floor(place));
  }
  return breaks;
}

/// The least-squares cubic with `count` control points and plain knot placement.
template <int Dim>
Solution<Dim> plain_fit(const Task<Dim>& problem, const std::vector<double>& t, std::size_t count) {
  const bool closed = problem.options.closed;
  return fit_on_breaks(problem, t, even_breaks(t, closed ? count : count - 3, closed), 3);
}

template <int Dim>
Solution<Dim> plain_fit_at_feet(const Task<Dim>& problem, const std::vector<double>& t, std::size_t count) {
  Solution<Dim> fit = plain_fit(problem, t, count);
  move_to_feet(problem, built_in_provider<Dim>(Newton{}), fit);
  return fit;
}

/// A control point for each end, and another each time the arc since the last grows to `ratio` times its chord.
template <int Dim>
std::size_t count_by_arc_ratio(const Task<Dim>& problem, double ratio) {
  std::size_t count = problem.options.closed ? 1 : 2;
  double arc = 0;
  for (std::size_t i = 0, start = 0; i < chord_count(problem); ++i) {
    arc += chord_length(problem, i);
    if (arc <= ratio * (problem.points[next_point(problem, i)] - problem.points[start]).norm()) continue;
    ++count;
    start = next_point(problem, i);
    arc = 0;
  }
  return count;
}

/// The curvature at each point, on the smaller of two plain fits: that of the arc ratio, and that which bisection
/// finds within `looseness` tolerances. Points too few for a cubic get none.
template <int Dim>
std::vector<double> base_curvatures(const Task<Dim>& problem, const std::vector<double>& t, double looseness,
                                    double ratio) {
  if (problem.points.size() < 4) return std::vector<double>(problem.points.size());
  std::size_t too_few = 3;
  std::size_t enough = std::clamp<std::size_t>(count_by_arc_ratio(problem, ratio), 4, problem.points.size());
  while (too_few + 1 < enough && !problem.should_stop()) {
    const std::size_t count = (too_few + enough) / 2;
    const Solution<Dim> trial = plain_fit_at_feet(problem, t, count);
    const bool within = measure_points(problem, Piecewise<Dim>(trial.curve), trial.parameters).excess <= looseness;
    (within ? enough : too_few) = count;
  }
  const Solution<Dim> base = plain_fit(problem, t, enough);
  return curvatures(Piecewise<Dim>(base.curve), base.parameters);
}

}  // namespace batten::detail::dominant
