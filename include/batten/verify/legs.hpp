#pragma once

#include <batten/core/task.hpp>
#include <batten/numeric/parallel.hpp>
#include <cmath>
#include <numbers>

// Reads the shape of the points: where they run one way, and which long chords are straight sides.

namespace batten::detail {

/// A leg's least length, in tolerances. Moving each end by a tolerance turns it by at most 42 degrees, so a
/// curve that follows it still advances. Longer legs would overlook folds beside more of the bends.
inline constexpr double leg_tolerances = 3;

/// The cosine of the largest turn between legs that is not a corner: 60 degrees. A smooth curve then has 30
/// degrees to spare on each side before it would head backwards along either.
inline constexpr double sharp_cosine = 0.5;

/// From a leg's first point to its last.
template <int Dim>
BATTEN_INLINE Vec<Dim> heading_of(const Task<Dim>& problem, const Course& course, std::size_t leg) {
  return problem.points[next_point(problem, course.legs[leg + 1].first - 1)] - problem.points[course.legs[leg].first];
}

template <int Dim>
bool turns_sharply(const Vec<Dim>& in, const Vec<Dim>& out) {
  const double along = in.dot(out);
  return along <= 0 || along * along < sharp_cosine * sharp_cosine * in.squared_norm() * out.squared_norm();
}

/// A chord that a curve must follow has to advance clearly. A smooth curve overshoots the direction of a chord that
/// it turns into, however tight it makes the turn, and would head backwards along one that is nearly across its leg.
template <int Dim>
bool chord_advances(const Task<Dim>& problem, std::size_t i, const Vec<Dim>& heading) {
  constexpr double least_cosine = 0.4;  // On coasts, refinement still meets such overshoots at 0.3.
  constexpr double followed = 0.5;      // In tolerances, and there too at 0.75.
  const Vec<Dim> chord = chord_at(problem, i);
  const double along = chord.dot(heading);
  const double length2 = chord.squared_norm();
  const double least = followed * problem.tolerance(i);
  return along > 0 &&
         (length2 <= least * least || along * along > least_cosine * least_cosine * length2 * heading.squared_norm());
}

/// What the chords at one end of a long chord say of it.
enum class Approach {
  other,    // They are long too, or they arrive at an angle.
  aligned,  // They are short and lead into it, or the curve ends there or has a corner.
  abrupt,   // Also, they form an even bend that is far too tight to go on along it.
};

/// A bend is closely sampled if its chords are under this share of the side. CAD programs' facets are far shorter,
/// and uneven samples of a smooth curve seldom have two such chords in a row.
inline constexpr double facet_share = 0.25;

/// Whether the caller has marked the point between two chords as a corner, or they turn by more than `corner_angle`.
template <int Dim>
bool is_asked_corner(const Task<Dim>& problem, std::size_t point) {
  const Constraints& c = problem.options.constraints;
  if (std::binary_search(c.corners.begin(), c.corners.end(), point)) return true;
  if (c.corner_angle == 0) return false;
  const Vec<Dim> in = chord_at(problem, (point > 0 ? point : problem.points.size()) - 1);
  return in.normalized().dot(chord_at(problem, point).normalized()) < std::cos(c.corner_angle * std::numbers::pi / 180);
}

/// The approach to `chord` from before (step -1) or from after (step 1).
template <int Dim>
BATTEN_NOINLINE Approach approach_to(const Task<Dim>& problem, std::size_t chord, std::ptrdiff_t step) {
  // The tangent may miss the side by this share of the turn between two facets. Facets that end on a point of
  // tangency miss by 0, and those that touch the arc in their middles by a half.
  constexpr double most_miss = 0.55;
  // It may also miss by this share of the angle that the bend would give if it went on along the side. On a smooth
  // curve with uneven samples, the miss is seldom under half of that angle.
  constexpr double share_of_expected = 0.3;
  const auto chords = static_cast<std::ptrdiff_t>(chord_count(problem));
  const auto index = [&](std::ptrdiff_t k) { return static_cast<std::ptrdiff_t>(chord) + k * step; };
  const auto exists = [&](std::ptrdiff_t k) { return problem.options.closed || (index(k) >= 0 && index(k) < chords); };
  const auto facet = [&](std::ptrdiff_t k) {
    return chord_at(problem, static_cast<std::size_t>(wrap(index(k), chords)));
  };
  const Constraints& c = problem.options.constraints;
  if (!exists(1)) return (step < 0 ? c.start_tangent : c.end_tangent).empty() ? Approach::aligned : Approach::other;
  if (is_asked_corner(problem, static_cast<std::size_t>(wrap(index(step < 0 ? 0 : 1), chords))))
    return Approach::aligned;
  const double side = facet(0).norm();
  const double first = facet(1).norm();
  const double second = exists(2) ? facet(2).norm() : side;
  if (std::max(first, second) > facet_share * side || std::min(first, second) == 0) return Approach::other;

  // The tangent at the end of the parabola through the bend's last three points.
  const Vec<Dim> turn = facet(1) / first - facet(2) / second;
  const Vec<Dim> tangent = (facet(1) / first + turn * (first / (first + second))).normalized();
  const double miss = (tangent - facet(0) / side).norm();
  const double expected = turn.norm() * side / (first + second);  // Half the curvature times the side.
  const double allowed =
      std::max(most_miss * turn.norm(), share_of_expected * expected) + problem.tolerance(chord) / side;
  if (turns_sharply(facet(2), facet(1)) || miss > allowed) {
    return Approach::other;
  }
  if (!exists(3) || expected < 1) return Approach::aligned;
  const Vec<Dim> earlier_turn = facet(2) / second - facet(3).normalized();
  const bool even = std::abs(turn.norm() - earlier_turn.norm()) <= facet_share * turn.norm();
  return even && turn.dot(earlier_turn) > 0 ? Approach::abrupt : Approach::aligned;
}

template <int Dim>
bool is_straight_side(const Task<Dim>& problem, std::size_t chord) {
  const Approach before = approach_to(problem, chord, -1);
  const Approach after = approach_to(problem, chord, 1);
  return before == Approach::abrupt || after == Approach::abrupt ||
         (before == Approach::aligned && after == Approach::aligned);
}

/// Cuts the points into legs. A straight side is a leg of its own, and a short rest joins the leg before it.
template <int Dim>
BATTEN_NOINLINE void cut_into_legs(const Task<Dim>& problem, Course& course) {
  const std::size_t chords = chord_count(problem);
  std::vector<Leg>& legs = course.legs;
  const auto squared_length = [&](std::size_t i) { return chord_at(problem, i).squared_norm(); };
  legs.reserve(chords + 1);  // What is not used is never touched.
  std::size_t first = 0;
  const auto take_rest = [&](std::size_t end) {
    if (first < end && (legs.empty() || legs.back().straight)) legs.push_back({first});
  };
  double before = squared_length(chords - 1);
  double own = squared_length(0);
  for (std::size_t i = 0; i < chords; ++i) {
    const std::size_t next = next_point(problem, i);
    const double after = squared_length(i + 1 < chords ? i + 1 : 0);
    const double least =
        std::max(course.least_length, leg_tolerances * std::max(problem.tolerance(first), problem.tolerance(next)));
    const bool is_long = own >= least * least && std::min(before, after) <= facet_share * facet_share * own;
    if (is_long && is_straight_side(problem, i)) {
      take_rest(i);
      legs.push_back({.first = i, .straight = true});
      first = i + 1;
    } else if ((problem.points[next] - problem.points[first]).squared_norm() >= least * least) {
      legs.push_back({first});
      first = i + 1;
    }
    before = own;
    own = after;
  }
  take_rest(chords);
  legs.push_back({chords});
}

/// The shape of the points, seen at the scale of their tolerances or of `error`, whichever is larger.
template <int Dim>
BATTEN_NOINLINE Course course_of(const Task<Dim>& problem, double error = 0) {
  Course course{.least_length = leg_tolerances * error};
  if (!problem.keeps_geometry()) return course;
  cut_into_legs(problem, course);
  std::vector<Leg>& legs = course.legs;
  const std::size_t last = course.size() - 1;
  parallel_runs(course.size(), points_per_task, problem.options.threads, [&](std::size_t begin, std::size_t end) {
    Vec<Dim> before = heading_of(problem, course, begin > 0 ? begin - 1 : last);
    for (std::size_t k = begin; k < end; ++k) {
      const Vec<Dim> heading = heading_of(problem, course, k);
      for (std::size_t i = legs[k].first; i < legs[k + 1].first; ++i) {
        if (!chord_advances(problem, i, heading)) legs[k].one_way = false;
      }
      legs[k].sharp_start = turns_sharply(before, heading) || !legs[k].one_way;
      before = heading;
    }
  });
  for (std::size_t k = 1; k <= last; ++k) legs[k].sharp_start |= !legs[k - 1].one_way;
  const Constraints& c = problem.options.constraints;
  legs[0].sharp_start = problem.options.closed ? legs[0].sharp_start || !legs[last].one_way : false;
  legs.back().sharp_start = legs[0].sharp_start;
  // The caller's tangents may lead away from the data.
  const auto leads_away = [&](const std::vector<double>& tangent, std::size_t leg) {
    return !tangent.empty() && turns_sharply(direction_of<Dim>(tangent), heading_of(problem, course, leg));
  };
  legs.front().sharp_start |= leads_away(c.start_tangent, 0);
  legs.back().sharp_start |= leads_away(c.end_tangent, last);
  return course;
}

}  // namespace batten::detail
