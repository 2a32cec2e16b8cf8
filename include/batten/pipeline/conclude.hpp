#pragma once

#include <batten/foot/settle.hpp>
#include <batten/pipeline/deliver.hpp>
#include <batten/pipeline/prepare.hpp>
#include <batten/verify/bulge.hpp>
#include <batten/verify/constraints.hpp>
#include <batten/verify/shape.hpp>

// From a strategy's solution to the caller's result. What is checked is the curve that the caller
// gets, after its rounding to their coordinates and their scalar type.

namespace batten::detail {

/// Checks the curve at the best witness, which it leaves in `feet`: the strategy's parameters `t` moved to the feet,
/// or as they came if only those keep the promise.
template <int Dim>
BATTEN_NOINLINE Verdict best_verdict(const Task<Dim>& problem, const Precision& precision, const Piecewise<Dim>& curve,
                                     const std::vector<double>& t, std::vector<double>& feet) {
  feet = problem.is_timed() ? std::vector(t) : settled_feet(problem, curve, t);
  precision.round(feet);
  Verdict verdict = check_promise(problem, curve, feet, problem.rounding);
  if (verdict.holds()) return verdict;
  Verdict unmoved = check_promise(problem, curve, t, problem.rounding);
  if (!unmoved.holds()) return verdict;
  feet = t;
  return unmoved;
}

/// Without a tolerance no corridor is promised. A curve that leaves even those that its largest error gives, as it
/// may where knots outnumber the points, gets a note: the errors alone would not show it.
template <int Dim>
BATTEN_COLD void note_stray(Report& report, Task<Dim> problem, const Piecewise<Dim>& curve,
                            const std::vector<double>& t, const Verdict& verdict) {
  // A fit for the least error often passes that error by a little between two points, which is no news.
  constexpr double margin = 2;
  problem.options.tolerance = margin * verdict.largest;
  problem.options.constraints.tolerances.clear();
  const std::vector<std::size_t> strays = find_strays(problem, curve, t, verdict, 2 * problem.rounding);
  if (strays.empty()) return;
  add_note(report, leaves_data(problem, strays.front()));
}

/// Adds a note for each kind of breach of shape.
template <int Dim>
BATTEN_COLD void note_shape(Report& report, const Task<Dim>& problem, const std::vector<ShapeFault>& faults) {
  for (const ShapeFault& fault : faults) {
    Remark note =
        remark(fault.code, "the curve ", fault.what, " near point ", PointIndex{problem.sources[fault.points.front()]},
               fault.points.size() > 1 ? " and elsewhere" : "");
    for (std::size_t k = 1; k < fault.points.size(); ++k) note.points.push_back(problem.sources[fault.points[k]]);
    add_note(report, note);
  }
}

/// Says what a strategy fell back on, why, and how to get a smooth curve.
template <int Dim>
BATTEN_COLD void note_fallback(Report& report, const Task<Dim>& problem) {
  const bool moves = problem.is_timed() && !problem.is_graph;
  const char* const what =
      moves ? "the acceleration jumps at each point" : "the curve is the polyline, with a corner at each point";
  if (problem.is_overdue()) return add_note(report, remark(Code::polyline, what, ", because the fit was stopped"));
  add_note(report,
           remark(Code::polyline, what, ", because no smoother curve of a like size stays close enough to the chords: ",
                  problem.is_graph ? "widen the tolerance" : "widen the tolerance or the bulge"));
}

/// Whether a positive tolerance was too fine for the numbers, and was indeed missed.
template <int Dim>
bool beyond_precision(const Task<Dim>& problem, const Options& asked, const std::vector<double>& distances) {
  // The distances themselves are known only to the rounding of double arithmetic.
  constexpr double arithmetic = 4 * std::numeric_limits<double>::epsilon();
  if (!problem.interpolates() && problem.options.constraints.tolerances.empty()) return false;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    const double unit = asked_tolerance(asked, i) / problem.frame.scale;
    if (asked_tolerance(asked, i) > 0 && unit < 2 * problem.rounding && distances[i] + arithmetic > unit) return true;
  }
  return false;
}

/// Notes where the curve lacks the data's shape. If the strategy promises that shape, and the caller has fixed
/// nothing that could forbid it, returns the first note as a fault.
template <int Dim>
Remark judge_shape(Report& report, const Task<Dim>& problem, const Request<Dim>& request, const Piecewise<Dim>& curve,
                   const std::vector<double>& t, const std::vector<double>& feet, double error) {
  // Any parameters in order are a witness to the shape. The strategy's own are those that it worked with.
  if (check_shape(problem, curve, t, error).empty()) return {};
  note_shape(report, problem, check_shape(problem, curve, feet, error));
  const Constraints& c = request.options.constraints;
  const bool binding = request.promises_shape && !limits_count(c) && c.corners.empty();
  return binding && !report.remarks.empty() ? report.remarks.front() : Remark{};
}

/// A value for each of the caller's points, from one for each of the problem's and one for a closed curve's return.
template <int Dim>
BATTEN_NOINLINE std::vector<double> by_source(const Task<Dim>& problem, std::size_t count, std::vector<double> values,
                                              double on_return) {
  if (values.size() == count) return values;
  std::vector<double> spread(count);
  for_each_source(problem, count,
                  [&](std::size_t i, std::size_t k) { spread[i] = k < values.size() ? values[k] : on_return; });
  return spread;
}

template <int Dim>
Outcome<Dim> conclude(const Task<Dim>& problem, const Request<Dim>& request, Solution<Dim> solution) {
  Outcome<Dim> result{deliver(problem, request, std::move(solution.curve)), {}, {}};
  Spline<Dim> delivered = problem.frame.to_unit(result.curve);
  extend_knots(delivered.knots, delivered.degree, delivered.closed);
  const Piecewise<Dim> curve(delivered);
  std::vector<double>& t = solution.parameters;
  require(t.size() == problem.points.size(), "the strategy returned ", t.size(), " parameters for ",
          problem.points.size(), " points");
  request.precision.round(t);
  const bool ordered = in_order(problem, curve, t);
  std::vector<double> feet;
  if (!ordered) feet = t;
  Verdict verdict =
      ordered ? best_verdict(problem, request.precision, curve, t, feet) : measure_points(problem, curve, t);

  Report& report = result.report;
  Remark fault = ordered ? first_fault(problem, delivered, t, verdict, request.precision.epsilon())
                         : missed("the parameters are out of order");
  if (ordered) {
    if (request.check != nullptr) fault = both(request.check(request.settings, problem, delivered, feet), fault);
    const Remark misshapen = judge_shape(report, problem, request, curve, t, feet, verdict.largest);
    if (fault.empty()) fault = misshapen;
    if (!problem.bounded) note_stray(report, problem, curve, feet, verdict);
    if (!problem.is_graph) report.max_bulge = problem.frame.scale * largest_bulge(problem, curve, feet, verdict);
  }
  if (solution.is_fallback) note_fallback(report, problem);
  const double last_foot = std::max(feet.back(), feet[0] + curve.period());
  result.parameters = by_source(problem, request.count, std::move(feet), last_foot);
  request.precision.round(result.parameters);
  const double last_distance = verdict.distances[0];
  const std::vector<double> distances = by_source(problem, request.count, std::move(verdict.distances), last_distance);
  report_errors(report, distances, problem.frame.scale);
  if (beyond_precision(problem, request.options, distances)) {
    fall_short(
        report, Status::beyond_precision,
        remark(Code::beyond_precision, "the tolerance is finer than the numbers can carry here: the finest is about ",
               rounded(2 * problem.rounding * problem.frame.scale)));
  } else if (!fault.empty()) {
    fall_short(report, Status::not_reached, fault);
  }
  return result;
}

}  // namespace batten::detail
