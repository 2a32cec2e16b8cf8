#pragma once

#include <batten/strategy/sdm/measure.hpp>
#include <batten/strategy/sdm/quadratic.hpp>

// Active curves to start from. Their points have no parameters yet, unless it is said.

namespace batten::detail::sdm {

template <int Dim>
Strip<Dim> empty_curve(const Task<Dim>& problem) {
  const End end = problem.options.closed ? End::seam : End::clamped;
  return {.degree = problem.degree, .head = end, .tail = end, .parameters = std::vector<double>(problem.points.size())};
}

/// Adds the places where one coordinate turns back by more than `prominence`.
template <int Dim>
void add_extrema(const Target<Dim>& target, int axis, double prominence, std::vector<double>& places) {
  const Piecewise<Dim>& pieces = target.curve();
  const auto value = [&](std::size_t i) { return pieces[i].coefficients[0][axis]; };
  double heading = 0;
  for (std::size_t i = 1, extreme = 0; i < pieces.size(); ++i) {
    const double change = value(i) - value(extreme);
    if (change * heading > 0) {
      extreme = i;
    } else if (std::abs(change) > prominence) {
      if (heading != 0) places.push_back(pieces[extreme].start);
      heading = change > 0 ? 1 : -1;
      extreme = i;
    }
  }
}

/// The target's parameters that cut it into pieces monotone in every coordinate. Pieces longer than
/// the mean are halved, and more often if there would be fewer than `fewest`.
template <int Dim>
std::vector<double> monotone_breaks(const Target<Dim>& target, std::size_t fewest) {
  constexpr double prominence = 4;  // In tolerances. A lesser turn may be noise.
  constexpr double about = 0.999;   // Pieces of the mean length are halved too, whatever the rounding.
  std::vector<double> breaks{0, 1};
  for (int axis = 0; axis < Dim; ++axis) add_extrema(target, axis, prominence * target.tolerance(), breaks);
  std::sort(breaks.begin(), breaks.end());
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  do {
    const double mean = 1 / static_cast<double>(breaks.size() - 1);
    for (std::size_t i = 1, count = breaks.size(); i < count; ++i) {
      if (breaks[i] - breaks[i - 1] > about * mean) breaks.push_back((breaks[i - 1] + breaks[i]) / 2);
    }
    std::sort(breaks.begin(), breaks.end());
  } while (breaks.size() <= fewest);
  return breaks;
}

/// The target's parameters at the points, and at its end.
template <int Dim>
std::vector<double> point_breaks(const Target<Dim>& target) {
  std::vector<double> breaks(chord_count(target.problem()) + 1);
  for (std::size_t i = 0; i < breaks.size(); ++i) breaks[i] = target.place(static_cast<std::ptrdiff_t>(i));
  return breaks;
}

/// The paper's start (section 3.2): a span for each monotone piece, fitted at chord-length parameters.
/// To interpolate, it is a span for each chord.
template <int Dim>
Strip<Dim> start_from_pieces(const Target<Dim>& target, std::size_t samples) {
  const Task<Dim>& problem = target.problem();
  const std::size_t fewest = problem.options.closed ? problem.degree + 2 : 1;
  const bool by_chords = problem.interpolates() && chord_count(problem) >= fewest;
  const std::vector<double> breaks = by_chords ? point_breaks(target) : monotone_breaks(target, fewest);
  Strip<Dim> strip = empty_curve(problem);
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    for (std::size_t k = 0; k < samples; ++k) {
      strip.feet.push_back(std::lerp(breaks[i - 1], breaks[i], static_cast<double>(k) / static_cast<double>(samples)));
    }
  }
  strip.feet.push_back(1);
  strip.control.assign(breaks.size() - 1 + problem.degree, problem.points.front());
  if (!strip.closed()) strip.control.back() = problem.points.back();
  fit_to_feet(target, strip, 1);
  return strip;
}

/// Finds feet for a strip that has none, and returns the sum of the samples' squared distances. Each
/// search starts where an even pace over the rest of the target would lead.
template <int Dim>
double follow_target(const Target<Dim>& target, Strip<Dim>& strip, std::size_t samples) {
  const Piecewise<Dim> curve = strip.pieces();
  std::vector<Vec<Dim>> points;
  std::vector<double> lengths{0};
  for (std::size_t k = 0; k <= samples * strip.spans(); ++k) {
    points.push_back(curve.jet(static_cast<double>(k) / static_cast<double>(samples)).point);
    if (k > 0) lengths.push_back(lengths.back() + (points[k] - points[k - 1]).norm());
  }
  const auto gap = [&](std::size_t i) { return (target.curve()[i].coefficients[0] - points[0]).squared_norm(); };
  std::size_t nearest = 0;
  for (std::size_t i = 1; i < target.curve().size(); ++i) nearest = gap(i) < gap(nearest) ? i : nearest;
  strip.feet = {strip.closed() ? target.foot(points[0], target.curve()[nearest].start).parameter : 0.0};
  const double end = strip.feet[0] + 1;
  double sum = 0;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const double from = strip.feet.back();
    const double left = lengths.back() - lengths[k - 1];
    const double hint = left > 0 ? std::lerp(from, end, (lengths[k] - lengths[k - 1]) / left) : end;
    constexpr double most_paces = 4;  // One sample must not run far ahead: the rest could not come back behind it.
    const double farthest = std::min(end, from + most_paces * (hint - from));
    strip.feet.push_back(k + 1 < points.size() ? std::clamp(target.foot(points[k], hint).parameter, from, farthest)
                                               : end);
    sum += (target.curve().jet(strip.feet.back()).point - points[k]).squared_norm();
  }
  return sum;
}

/// The caller's control points, on uniform knots, in whichever direction follows the target better.
template <int Dim>
Strip<Dim> start_from_curve(const Target<Dim>& target, const Spline<Dim>& curve, std::size_t samples) {
  const Task<Dim>& problem = target.problem();
  std::array<Strip<Dim>, 2> ways{empty_curve(problem), empty_curve(problem)};
  ways[0].control = curve.control;
  ways[1].control.assign(curve.control.rbegin(), curve.control.rend());
  for (Strip<Dim>& way : ways) {
    if (!way.closed()) way.control.front() = problem.points.front();
    if (!way.closed()) way.control.back() = problem.points.back();
  }
  const double forwards = follow_target(target, ways[0], samples);
  return ways[follow_target(target, ways[1], samples) < forwards ? 1 : 0];
}

/// One straight span from the first point of an open curve to the last, with the points' parameters.
template <int Dim>
Strip<Dim> start_from_segment(const Target<Dim>& target, std::size_t samples) {
  const Task<Dim>& problem = target.problem();
  Strip<Dim> strip = empty_curve(problem);
  const Vec<Dim> way = problem.points.back() - problem.points.front();
  for (const double share : uniform_breaks(strip.degree)) strip.control.push_back(problem.points.front() + share * way);
  strip.control.back() = problem.points.back();
  strip.feet = uniform_breaks(samples);
  strip.parameters = chord_parameters(problem);
  return strip;
}

/// Each point taken `degree` times as a control point, which on uniform knots traces the polyline. It
/// keeps the promise for any points, and comes with their parameters.
template <int Dim>
Strip<Dim> start_from_polyline(const Target<Dim>& target, std::size_t samples) {
  const Task<Dim>& problem = target.problem();
  Strip<Dim> strip = empty_curve(problem);
  const auto chords = static_cast<std::ptrdiff_t>(chord_count(problem));
  for (std::ptrdiff_t i = 0; i <= chords; ++i) {
    strip.control.insert(strip.control.end(), strip.degree, target.point(i));
  }
  for (std::size_t i = 0; i < strip.parameters.size(); ++i) strip.parameters[i] = static_cast<double>(i * strip.degree);
  const Piecewise<Dim> curve = strip.pieces();
  std::size_t cursor = 0;
  for (std::ptrdiff_t i = 0; i < chords; ++i) {
    for (std::size_t k = 0; k < samples * strip.degree; ++k) {
      const double u = static_cast<double>(strip.feet.size()) / static_cast<double>(samples);
      const double gone = (curve.jet(u, cursor).point - target.point(i)).norm();
      const double share = std::min(gone / chord_length(problem, target.index(i)), 1.0);
      strip.feet.push_back(std::lerp(target.place(i), target.place(i + 1), share));
    }
  }
  strip.feet.push_back(1);
  make_monotone(strip.feet, 0, 1);
  return strip;
}

}  // namespace batten::detail::sdm
