#pragma once

#include <batten/verify/distances.hpp>
#include <batten/verify/simple_polyline.hpp>
#include <batten/verify/span_tree.hpp>
#include <string>

// Holds a whole curve to the promise of shape.

namespace batten::detail {

/// A kind of breach, and the first places where it is found, as the problem's points.
struct ShapeFault {
  Code code;
  std::string_view what;
  std::vector<std::size_t> points;
};

/// More places than this would not help anyone to find the cause.
inline constexpr std::size_t most_places = 8;

/// Whether the points neither cross nor touch. Parts that rounding could bring together touch.
BATTEN_NOINLINE inline bool points_are_simple(const Task<2>& problem) {
  constexpr double roundings = 16;
  const std::size_t repeats = is_ring(problem) && !problem.options.closed ? 1 : 0;
  const std::span<const Vec<2>> points(problem.points.data(), problem.points.size() - repeats);
  // Nor can the sides of a wedge be told apart below this, if they are as long as the unit frame allows.
  const double margin = std::max(roundings * problem.rounding, 3 * Clearance{}.wedge);
  // Long data that crosses itself mostly does so early. These looks add at most a seventh to the time.
  constexpr std::size_t growth = 8;
  for (std::size_t count = 1024; growth * count <= points.size(); count *= growth) {
    if (!PolylineTest(points.first(count), false, margin).is_simple()) return false;
  }
  return points.size() > repeats + 1 && PolylineTest(points, is_ring(problem), margin).is_simple();
}

/// Adds the places where the curve turns back on a leg, or bows on a straight side.
template <int Dim>
BATTEN_NOINLINE void check_legs(const Task<Dim>& problem, const Course& course, const Piecewise<Dim>& curve,
                                const std::vector<double>& t, double error, std::vector<ShapeFault>& faults) {
  const Scrutiny scrutiny{.halvings = most_halvings, .slack = problem.rounding, .error = error};
  std::vector<Breach> breaches(course.size());
  parallel_runs(course.size(), points_per_task, problem.options.threads, [&](std::size_t begin, std::size_t end) {
    std::optional<Hull<Dim>> hull;
    for (std::size_t leg = begin, cursor = 0; leg < end; ++leg) {
      const LegRule<Dim> rule(problem, course, leg, scrutiny);
      const auto [t0, t1] = curve.between_feet(t, course.legs[leg].first, course.legs[leg + 1].first);
      if (hull && hull->start <= t0 && t1 < hull->end && rule.plainly_admits(*hull)) continue;  // Most legs are short.
      curve.all_parts(t0, t1, cursor, [&](std::size_t i, double from, double to) {
        const Piece<Dim> piece = curve[i];
        if (!hull || hull->start != piece.start) hull.emplace(piece.hull());
        if (!rule.plainly_admits(*hull)) breaches[leg] = rule.breach(piece, piece.local(from), piece.local(to));
        return breaches[leg] == Breach::none;
      });
    }
  });
  ShapeFault turns{Code::turns_back, "turns back", {}};
  ShapeFault bows{Code::bows, "bows on a straight side", {}};
  for (std::size_t leg = 0; leg < course.size(); ++leg) {
    std::vector<std::size_t>& places = (breaches[leg] == Breach::bows ? bows : turns).points;
    if (breaches[leg] != Breach::none && places.size() < most_places) places.push_back(course.legs[leg].first);
  }
  if (!turns.points.empty()) faults.push_back(std::move(turns));
  if (!bows.points.empty()) faults.push_back(std::move(bows));
}

/// The point whose foot is nearest in parameter to `at`.
inline std::size_t nearest_foot(const std::vector<double>& t, double at) {
  const auto next = static_cast<std::size_t>(std::lower_bound(t.begin(), t.end() - 1, at) - t.begin());
  return next > 0 && at - t[next - 1] < t[next] - at ? next - 1 : next;
}

/// Adds the places where the curve crosses itself, if the points do not.
BATTEN_NOINLINE inline void check_crossings(const Task<2>& problem, const Piecewise<2>& curve,
                                            const std::vector<double>& t, std::vector<ShapeFault>& faults) {
  const SpanTree tree(curve, is_ring(problem));
  if (tree.is_simple() || !points_are_simple(problem)) return;
  ShapeFault fault{Code::crosses_itself, "crosses itself", {}};
  for (const Crossing& crossing : tree.crossings(most_places)) {
    fault.points.push_back(nearest_foot(t, into_domain(crossing.at, t[0], t[0] + curve.period(), curve.closed())));
  }
  faults.push_back(std::move(fault));
}

/// How a curve breaks the promise of shape. `t` holds the points' feet, in order. Where a count that the caller fixed
/// has left an `error` above the tolerance, the shape is judged at the scale of that.
template <int Dim>
BATTEN_NOINLINE std::vector<ShapeFault> check_shape(const Task<Dim>& problem, const Piecewise<Dim>& curve,
                                                    const std::vector<double>& t, double error = 0) {
  // The curve may pass its points' error between them, and the optimiser saw the shape at a scale of its own.
  constexpr double margin = 2;
  std::vector<ShapeFault> faults;
  if (!problem.keeps_geometry()) return faults;
  if (limits_count(problem.options.constraints) && error > problem.options.tolerance) {
    check_legs(problem, course_of(problem, margin * error), curve, t, margin * error, faults);
  } else {
    check_legs(problem, problem.course, curve, t, 0, faults);
  }
  if constexpr (Dim == 2) check_crossings(problem, curve, t, faults);
  return faults;
}

template <int Dim>
bool has_shape(const Task<Dim>& problem, const Solution<Dim>& candidate) {
  const Piecewise<Dim> curve(candidate.curve);
  const double error = measure_points(problem, curve, candidate.parameters).largest;
  return check_shape(problem, curve, candidate.parameters, error).empty();
}

}  // namespace batten::detail
