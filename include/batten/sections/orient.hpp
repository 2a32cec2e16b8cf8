#pragma once

#include <batten/ordering/line.hpp>
#include <batten/sections/like_corners.hpp>

// Makes all sections run one way, and starts closed ones at like places.

namespace batten::detail::sections {

/// Corners of neighbouring sections are alike if their measures or parameters differ by less than this.
inline constexpr double corner_reach = 0.1;

/// Whether the landmarks come in order, going one way from the first of them.
template <int Dim>
bool has_landmarks_in_order(const Section<Dim>& section, bool backwards) {
  const std::size_t count = section.problem.points.size();
  const auto way_to = [&](std::size_t i) {
    const std::size_t start = section.problem.options.closed ? section.landmarks.front() : backwards ? count - 1 : 0;
    return (backwards ? start + count - i : i + count - start) % count;
  };
  return std::ranges::adjacent_find(section.landmarks, std::greater_equal<>(), way_to) == section.landmarks.end();
}

/// The least sum of unlikeness over some starts, and the station at which `own` then starts.
template <int Dim>
std::pair<double, std::size_t> best_start(const std::vector<Station<Dim>>& own, const std::vector<Station<Dim>>& other,
                                          bool backwards, std::size_t begin, std::size_t end) {
  std::pair<double, std::size_t> best{unlimited, begin};
  for (std::size_t start = begin; start < end; ++start) {
    double sum = 0;
    for (std::size_t k = 0; k < station_count; ++k)
      sum += other[k].unlikeness(own[(backwards ? start + station_count - 1 - k : start + k) % station_count]);
    best = std::min(best, {sum, start});
  }
  return best;
}

/// Whether two loops go round in opposite senses, by the signed areas of their shadows on the planes of two axes.
template <int Dim>
bool winds_against(const Task<Dim>& own, const Task<Dim>& other) {
  constexpr double least_area = 0.01;  // In the unit frame. The lobes of a figure of eight may cancel.
  const auto area = [](const std::vector<Vec<Dim>>& loop, int a, int b) {
    const double signed_area = order::Line<Dim>{loop, true}.area(a, b);
    return std::abs(signed_area) > least_area ? signed_area : 0;
  };
  double product = 0;
  for (int a = 0; a < Dim; ++a) {
    for (int b = 0; b < a; ++b) product += area(own.points, a, b) * area(other.points, a, b);
  }
  return product < 0;
}

/// The point of a loop that is nearest to a measure, or a corner within `reach` of it.
template <int Dim>
std::size_t point_near(const Section<Dim>& section, double measure, double reach) {
  const std::vector<double>& measures = section.profile.measure;
  const auto distance = [&](double other) { return std::abs(std::remainder(other - measure, 1.0)); };
  auto point = static_cast<std::size_t>(std::ranges::min_element(measures.begin(), measures.end() - 1, {}, distance) -
                                        measures.begin());
  for (const Corner<Dim>& corner : section.corners) {
    if (distance(measures[corner.point]) < reach)
      std::tie(point, reach) = std::pair(corner.point, distance(measures[corner.point]));
  }
  return point;
}

/// Where the first loop starts. A seam cannot lie on a corner between two points, so if there are any, it keeps clear
/// of all corners.
template <int Dim>
std::size_t first_seam(const Section<Dim>& section, bool at_corner) {
  if (at_corner || section.corners.empty()) return point_near(section, 0, 1);
  std::pair<double, double> widest{0, 0};  // A side's measure, and its middle.
  double before = value_at(section.corners.back(), section.profile.measure) - 1;
  for (const Corner<Dim>& corner : section.corners) {
    const double at = value_at(corner, section.profile.measure);
    widest = std::max(widest, {at - before, (at + before) / 2});
    before = at;
  }
  return point_near(section, widest.second, 0);
}

/// Where a loop starts whose first corner is to be this one: at it, or else half way from the corner before it.
template <int Dim>
std::size_t seam_before(const Section<Dim>& section, std::size_t corner, bool backwards, bool at_corner) {
  if (at_corner) return section.corners[corner].point;
  const std::size_t count = section.corners.size();
  const auto measure = [&](std::size_t k) { return value_at(section.corners[k % count], section.profile.measure); };
  const std::size_t side = backwards ? corner : (corner + count - 1) % count;
  return point_near(section, (measure(side) + measure(side + 1) + (side + 1 == count ? 1 : 0)) / 2, 0);
}

/// Orients a section like the one before it, if there is one.
template <int Dim>
void orient(Section<Dim>& section, const Section<Dim>* before, bool seam_at_corner) {
  constexpr double clearly = 0.5;  // The other direction is taken only if it is this much less unlike.
  const Options& options = section.problem.options;
  const bool has_tangent = !options.constraints.start_tangent.empty() || !options.constraints.end_tangent.empty();
  const bool may_go_on = has_landmarks_in_order(section, false);
  const bool may_turn = !has_tangent && has_landmarks_in_order(section, true);
  require(may_go_on || may_turn, Setting{"landmarks"}, " must be distinct points, in their order along the section");
  const bool is_free = options.closed && section.landmarks.empty();
  const std::size_t given = options.closed && !is_free ? section.landmarks.front() : 0;
  if (before == nullptr) return section.restart(is_free ? first_seam(section, seam_at_corner) : given, !may_go_on);

  const std::vector<Station<Dim>> own = section.profile.stations(section.problem, section.profile.measure);
  const std::vector<Station<Dim>> other = before->profile.stations(before->problem, before->profile.measure);
  const auto begin = static_cast<std::size_t>(std::lround(section.profile.measure[given] * station_count));
  const std::size_t end = is_free ? station_count : begin + 1;
  const auto ahead = best_start(own, other, false, begin, end);
  const auto back = best_start(own, other, true, begin, end);
  constexpr double rounding = 1e-6;
  const bool is_ahead = ahead.first + rounding < clearly * back.first;
  const bool is_back = back.first + rounding < clearly * ahead.first ||
                       (!is_ahead && options.closed && winds_against(section.problem, before->problem));
  const bool turns = !may_go_on || (may_turn && is_back);
  const bool twists = turns ? is_ahead : is_back;
  require(!twists || section.landmarks.empty() || turns == before->is_reversed(), Setting{"landmarks"},
          " are in the opposite order to those of the section before it, which would twist the surface");
  if (const auto corner = is_free ? like_first_corner(section, *before, turns) : std::nullopt)
    return section.restart(seam_before(section, *corner, turns, seam_at_corner), turns);
  const double seam = static_cast<double>(turns ? back.second : ahead.second) / station_count;
  section.restart(is_free ? point_near(section, seam, seam_at_corner ? corner_reach : 0) : given, turns);
}

}  // namespace batten::detail::sections
