#pragma once

#include <batten/steps/prepare.hpp>
#include <batten/steps/promise.hpp>
#include <string>

// Says in words which part of the promise, or which constraint, a curve breaks. Each function returns
// an empty string if there is none.

namespace batten::detail {

template <int Dim>
std::string fault_in_distances(const Problem<Dim>& problem, const Verdict& verdict) {
  if (!(verdict.excess <= 1)) {
    if (problem.options.norm != Norm::max) {
      return text("the ", problem.options.norm == Norm::rms ? "rms" : "mean", " error is ", rounded(verdict.excess),
                  " times the tolerance");
    }
    return text("point ", problem.sources[verdict.worst], " is ", rounded(verdict.excess),
                " times its tolerance from the curve");
  }
  if (verdict.strays.empty()) return {};
  return text("the curve leaves the data after point ", problem.sources[verdict.strays.front()]);
}

template <int Dim>
std::string fault_in_exact_points(const Problem<Dim>& problem, const Verdict& verdict) {
  for (const std::size_t i : problem.options.constraints.through) {
    if (!(verdict.distances[i] <= 2 * problem.rounding)) return text("the curve misses point ", problem.sources[i]);
  }
  return {};
}

/// A direction of unit length, from the caller's values.
template <int Dim>
Vec<Dim> direction_of(const std::vector<double>& values) {
  Vec<Dim> direction;
  std::copy_n(values.begin(), Dim, direction.data());
  direction /= direction.cwiseAbs().maxCoeff();
  return direction.normalized();
}

template <int Dim>
bool points_along(const Vec<Dim>& leg, const std::vector<double>& tangent, double rounding) {
  if (tangent.empty()) return true;
  const Vec<Dim> direction = direction_of<Dim>(tangent);
  return leg.dot(direction) > 0 && (leg - leg.dot(direction) * direction).norm() <= 2 * rounding;
}

template <int Dim, int Degree>
std::string fault_in_ends(const Problem<Dim>& problem, const BSpline<double, Dim, Degree>& curve) {
  if (curve.closed() != problem.options.closed) return curve.closed() ? "the curve is closed" : "the curve is open";
  if (curve.closed()) return {};
  const Constraints& c = problem.options.constraints;
  const std::vector<Vec<Dim>>& control = curve.control_points();
  const double miss =
      std::max((control.front() - problem.points.front()).norm(), (control.back() - problem.points.back()).norm());
  if (!c.free_ends && miss > 2 * problem.rounding) return "the curve does not end at the first and last point";
  const bool along = points_along<Dim>(control[1] - control[0], c.start_tangent, problem.rounding) &&
                     points_along<Dim>(control.back() - control[control.size() - 2], c.end_tangent, problem.rounding);
  return along ? "" : "the curve does not follow the end tangents";
}

inline std::string fault_in_count(const Constraints& c, std::size_t count) {
  const std::size_t asked = c.control_points != 0 ? c.control_points : c.max_control_points;
  if (asked == 0 || count == asked || (count < asked && c.control_points == 0)) return {};
  return text("the curve has ", count, " control points, not ", asked,
              count > asked ? ": its corners, tangents and exact points need more" : "");
}

template <int Dim, int Degree>
std::string first_fault(const Problem<Dim>& problem, const Options& asked, const BSpline<double, Dim, Degree>& curve,
                        const Verdict& verdict) {
  for (const std::string& fault : {fault_in_count(asked.constraints, curve.size()),
                                   bounds_error(asked) ? fault_in_distances(problem, verdict) : "",
                                   fault_in_ends(problem, curve), fault_in_exact_points(problem, verdict)}) {
    if (!fault.empty()) return fault;
  }
  return {};
}

/// Whether a positive tolerance was too fine for the numbers, and was indeed missed.
template <int Dim>
bool beyond_precision(const Problem<Dim>& problem, const Options& asked, const Verdict& verdict, std::size_t count) {
  bool missed = false;
  for_each_source(problem, count, [&](std::size_t i, std::size_t k) {
    const double tolerance = asked_tolerance(asked, i);
    const double unit = tolerance / problem.frame.scale;
    if (tolerance == 0 || unit >= 2 * problem.rounding) return;
    // The distances themselves are known only to the rounding of double arithmetic.
    missed |= verdict.distances[k % verdict.distances.size()] + 4 * std::numeric_limits<double>::epsilon() > unit;
  });
  return missed;
}

}  // namespace batten::detail
