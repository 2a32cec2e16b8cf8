#pragma once

#include <batten/knots/ends.hpp>
#include <batten/spline/least_squares.hpp>
#include <batten/strategy/drivable/tuning.hpp>
#include <batten/verify/shape.hpp>

// More knots, fewer knots, and a curve on new knots.

namespace batten::detail::drivable {

/// The fewest spans that leave each end its own control points.
template <int Dim>
std::size_t fewest_spans(const Task<Dim>& problem) {
  if (problem.options.closed) return problem.degree + 1;
  return std::max(end_of(problem, false).fixed() + end_of(problem, true).fixed(), problem.degree + 1) - problem.degree;
}

/// The breaks with each marked span halved, and each that is much wider than a marked neighbour. The gentlest curve
/// through a point has a knot there, so a span is cut at one of the `feet` if that is close to its middle.
inline std::vector<double> halved(const std::vector<double>& breaks, const std::vector<char>& marked, bool closed,
                                  const std::vector<double>& feet) {
  const std::size_t spans = marked.size();
  const auto width = [&](std::size_t span) { return breaks[span + 1] - breaks[span]; };
  std::vector<double> finer{breaks.front()};
  for (std::size_t span = 0; span < spans; ++span) {
    const auto crowds = [&](std::size_t other) {
      return marked[other] != 0 && width(span) > tuned.max_width_ratio * width(other);
    };
    const bool splits = marked[span] != 0 || ((closed || span > 0) && crowds((span + spans - 1) % spans)) ||
                        ((closed || span + 1 < spans) && crowds((span + 1) % spans));
    if (splits) {
      const double middle = breaks[span] + width(span) / 2;
      const double foot = feet[nearest_foot(feet, middle)];
      finer.push_back(std::abs(foot - middle) < width(span) / 4 ? foot : middle);
    }
    finer.push_back(breaks[span + 1]);
  }
  return finer;
}

/// The breaks that a curve's shape needs. A cubic's second derivative is a polyline with a vertex at each break, and
/// Douglas and Peucker's method simplifies that. `room` is how far the curve may move, and `looseness` scales what
/// may be lost.
template <int Dim>
std::vector<double> needed_breaks(const Spline<Dim>& curve, double room, double looseness) {
  const std::vector<double> breaks = breaks_of(curve.knots, curve.degree);
  const Piecewise<Dim> pieces(curve);
  std::vector<Vec<Dim>> bends(breaks.size());
  for (std::size_t k = 0, cursor = 0; k < breaks.size(); ++k) bends[k] = pieces.jet(breaks[k], cursor).second;
  std::vector<double> kept{breaks.front()};
  std::vector<std::size_t> ends{breaks.size() - 1};
  for (std::size_t first = 0; !ends.empty();) {
    const std::size_t last = ends.back();
    const double width = breaks[last] - breaks[first];
    std::pair<double, std::size_t> worst{0, first};
    double peak = std::max(bends[first].norm(), bends[last].norm());
    for (std::size_t k = first + 1; k < last; ++k) {
      const Vec<Dim> line = bends[first] + (bends[last] - bends[first]) * ((breaks[k] - breaks[first]) / width);
      worst = std::max(worst, {(bends[k] - line).norm(), k});
      peak = std::max(peak, bends[k].norm());
    }
    const double swerve = tuned.swerve_factor * worst.first * width * width;
    const bool changes_bend = worst.first > looseness * tuned.max_bend_error * peak && swerve > tuned.min_swerve * room;
    if (swerve > looseness * room || changes_bend) {
      ends.push_back(worst.second);
    } else {
      first = last;
      kept.push_back(breaks[last]);
      ends.pop_back();
    }
  }
  return kept;
}

/// Puts the control points next to the ends where the problem's tangents and curvatures want them.
template <int Dim>
void impose_ends(const Task<Dim>& problem, Spline<Dim>& curve) {
  for (const bool back : {false, true}) {
    const End<Dim> end = end_of(problem, back);
    EndView<Dim>(curve, end, back).impose(problem.rounding);
  }
}

/// The least-squares curve on these breaks to a function of the parameter, which is asked in order. An open curve ends
/// on the problem's end points.
template <int Dim>
Spline<Dim> approximate(const Task<Dim>& problem, const std::vector<double>& breaks,
                        std::type_identity_t<FunctionRef<Vec<Dim>(double)>> target) {
  const std::size_t per_span = problem.degree + 2;
  Observations<Dim> data;
  if (!problem.options.closed) data.add(problem.points.front(), breaks.front(), 0);
  for (std::size_t span = 0; span + 1 < breaks.size(); ++span) {
    const double step = (breaks[span + 1] - breaks[span]) / static_cast<double>(per_span);
    for (std::size_t k = 0; k < per_span; ++k) {
      const double t = breaks[span] + step * (static_cast<double>(k) + 0.5);
      data.add(target(t), t, step);
    }
  }
  if (!problem.options.closed) data.add(problem.points.back(), breaks.back(), 0);
  return least_squares(data, breaks, problem.degree, problem.options.closed);
}

}  // namespace batten::detail::drivable
