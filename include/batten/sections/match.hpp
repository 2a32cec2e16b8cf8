#pragma once

#include <batten/knots/fewest.hpp>
#include <batten/sections/orient.hpp>

// Gives each point a parameter, so that like places of all sections have like ones. One section leads with the
// parameters of its own best fit, and each other follows its neighbour.

namespace batten::detail::sections {

/// An increasing map of [0, 1] onto itself, which is linear between some pairs.
struct Warp {
  std::vector<double> from{0, 1};
  std::vector<double> to{0, 1};

  /// Returns whether it now has the pair. It refuses one that is out of order with the others.
  bool add(double x, double y) {
    const auto k = std::ranges::lower_bound(from, x) - from.begin();
    const auto next = to.begin() + k;
    if (from.begin()[k] == x) return *next == y;
    if (!(next[-1] < y && y < *next)) return false;
    from.insert(from.begin() + k, x);
    to.insert(next, y);
    return true;
  }

  [[nodiscard]] std::vector<double> operator()(std::vector<double> values) const {
    for (double& value : values) value = interpolate(from, to, value);
    return values;
  }
};

/// Gives the leader its parameters, and returns the simple knots that its own fit has in them.
template <int Dim>
std::vector<double> lead(Section<Dim>& leader) {
  constexpr double even_share = 1e-3;  // Keeps apart the feet that noise has made equal.
  const Task<Dim>& problem = leader.problem;
  leader.t = leader.profile.length;
  leader.corner_knots.clear();
  std::vector<double> breaks;
  if (ModelPointer<Dim> model = refined_model(problem, leader.kernels(), leader.corners)) {
    const bool prunes = problem.options.effort != Effort::fast && !problem.interpolates();
    const Solution<Dim> fit =
        prunes ? fewest_from(std::move(model), tuning.pacing.min_leg)->solution() : solution_of(*model);
    const double start = fit.parameters[0];
    for (std::size_t i = 1; i + 1 < leader.t.size(); ++i)
      leader.t[i] = std::lerp(std::min(fit.parameters[i] - start, 1.0), leader.t[i], even_share);
    const std::vector<double> own = breaks_of(fit.curve.knots, problem.degree);
    for (std::size_t k = 0; k + 1 < own.size(); ++k) {
      const bool is_joint = problem.degree > 1 && std::upper_bound(own.begin(), own.end(), own[k]) -
                                                          std::lower_bound(own.begin(), own.end(), own[k]) >=
                                                      static_cast<std::ptrdiff_t>(problem.degree);
      if (!is_joint) breaks.push_back(into_domain(own[k] - start, 0.0, 1.0, true));
    }
    std::ranges::sort(breaks);
  }
  for (const Corner<Dim>& corner : leader.corners) leader.corner_knots.push_back(value_at(corner, leader.t));
  return breaks;
}

/// The map of a section's values that brings its landmarks to those of another.
template <int Dim>
Warp by_landmarks(const Section<Dim>& own, const std::vector<double>& values, const Section<Dim>& other,
                  const std::vector<double>& targets) {
  Warp warp;
  for (std::size_t k = 0; k < own.landmarks.size(); ++k) {
    require(warp.add(values[own.landmarks[k]], targets[other.landmarks[k]]), Setting{"landmarks"},
            " has an end of one section together with an inner point of another");
  }
  return warp;
}

/// The same, and it brings like corners together too.
template <int Dim>
Warp by_marks(const Section<Dim>& own, const std::vector<double>& values, const Section<Dim>& other,
              const std::vector<double>& targets) {
  Warp warp = by_landmarks(own, values, other, targets);
  if (!has_like_corners(own, other)) return warp;
  for (std::size_t k = 0; k < own.corners.size(); ++k)
    warp.add(value_at(own.corners[k], values), value_at(other.corners[k], targets));
  return warp;
}

/// Pairs corners with knots in order if there are as many of each, and otherwise where each is the other's nearest.
inline void pair_corners(const std::vector<double>& corners, const std::vector<double>& knots, Warp& warp) {
  const auto nearest = [](const std::vector<double>& values, double at) {
    return std::ranges::min(values, {}, [at](double value) { return std::abs(value - at); });
  };
  const bool in_order =
      std::ranges::equal(corners, knots, [](double a, double b) { return std::abs(a - b) < 2 * corner_reach; });
  for (std::size_t k = 0; k < corners.size() && !knots.empty(); ++k) {
    const double knot = in_order ? knots[k] : nearest(knots, corners[k]);
    if (in_order || (std::abs(knot - corners[k]) < corner_reach && nearest(corners, knot) == corners[k]))
      warp.add(corners[k], knot);
  }
}

/// The neighbour's parameter at the like place, for each of a section's points.
template <int Dim>
std::vector<double> by_form(const Section<Dim>& own, const Section<Dim>& other) {
  const std::vector<double>& measure = other.profile.measure;
  const std::vector<double> steps = by_marks(own, own.profile.measure, other, measure)(own.profile.measure);
  const Warp to_other{uniform_breaks(station_count),
                      like_places(own.profile.stations(own.problem, steps),
                                  other.profile.stations(other.problem, measure), own.problem.options.closed)};
  return Warp{measure, other.t}(to_other(steps));
}

/// The same, with places alike if they are equally far along between the landmarks, or else between these `ties`.
template <int Dim>
std::vector<double> by_length(const Section<Dim>& own, const Section<Dim>& other, const std::vector<double>& ties) {
  Warp to_other = by_marks(own, own.profile.length, other, other.profile.length);
  const std::vector<double> t = by_form(own, other);
  for (std::size_t k = 0; k < ties.size() && own.landmarks.empty(); ++k)
    to_other.add(interpolate(t, own.profile.length, ties[k]), interpolate(other.t, other.profile.length, ties[k]));
  return Warp{other.profile.length, other.t}(to_other(own.profile.length));
}

/// Parameters near to these at which the speed changes gently. A jump in it would take many knots, which are hard to
/// remove again.
template <int Dim>
std::vector<double> evened(const Section<Dim>& section, const std::vector<double>& t) {
  const std::vector<double> steps = uniform_breaks(station_count);
  std::vector<double> lengths = Warp{t, section.profile.length}(steps);
  smooth(lengths, section.problem.options.closed);
  return Warp{lengths, steps}(section.profile.length);
}

/// Gives a section parameters close to `matched`, warped so that its landmarks and corners meet their like. A section
/// without corners keeps the matched parameters at the `ties`. `knots` has the parameters of all corners so far.
template <int Dim>
void follow(Section<Dim>& own, const Section<Dim>& other, std::vector<double> matched, const std::vector<double>& ties,
            std::vector<double>& knots) {
  own.corner_knots.clear();
  matched.front() = 0;
  matched.back() = 1;
  const std::vector<double> t = evened(own, matched);
  Warp warp = by_landmarks(own, t, other, other.t);
  // Where the leader's speed changes quickly, smoothing would move a nose away from the neighbour's.
  for (std::size_t k = 0; k < ties.size() && own.corners.empty(); ++k)
    warp.add(interpolate(matched, t, ties[k]), ties[k]);
  for (const Corner<Dim>& corner : own.corners) own.corner_knots.push_back(value_at(corner, t));
  if (has_like_corners(own, other)) {
    for (std::size_t k = 0; k < own.corners.size(); ++k) warp.add(own.corner_knots[k], other.corner_knots[k]);
  } else {
    pair_corners(own.corner_knots, knots, warp);
  }
  own.t = warp(t);
  own.corner_knots = warp(own.corner_knots);
  for (const double knot : own.corner_knots) {
    if (!std::ranges::binary_search(knots, knot)) knots.insert(std::ranges::lower_bound(knots, knot), knot);
  }
}

/// The parameters of the leader's sharpest bends. Sections are held together there, and their feet are free between.
template <int Dim>
std::vector<double> ties_of(const Section<Dim>& leader) {
  constexpr std::size_t most = 4;
  constexpr double least_bend = 0.6;                // It is 0.5 on a circle.
  constexpr std::size_t apart = station_count / 8;  // Closer ties would cost control points.
  std::vector<Station<Dim>> stations = leader.profile.stations(leader.problem, leader.profile.measure);
  const bool closed = leader.problem.options.closed;
  std::vector<double> ties;
  const auto clear_around = [&](std::size_t centre) {
    for (std::size_t k = centre + station_count - apart; k < centre + station_count + apart; ++k) {
      if (closed || k / station_count == 1) stations[k % station_count].bend = 0;
    }
  };
  for (const std::size_t end : {std::size_t{0}, station_count}) {
    if (!closed) clear_around(end);
  }
  while (ties.size() < most) {
    const auto peak = std::ranges::max_element(stations, {}, &Station<Dim>::bend);
    if (peak->bend < least_bend) break;
    const auto k = static_cast<std::size_t>(peak - stations.begin());
    ties.push_back(interpolate(leader.profile.measure, leader.t, (static_cast<double>(k) + 0.5) / station_count));
    clear_around(k);
  }
  if (closed && ties.empty()) ties.push_back(0);
  return ties;
}

}  // namespace batten::detail::sections
