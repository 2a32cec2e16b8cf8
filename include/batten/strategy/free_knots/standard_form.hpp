#pragma once

#include <batten/knots/fair.hpp>
#include <batten/knots/fewest.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/spline.hpp>
#include <batten/verify/shape.hpp>

// Pruning ends in a local minimum, and the least change of the input may lead it to another. On a long curve that
// evens out, but on a short one it shows in the count. So problems that are all but the same are posed as one.

namespace batten::detail::free_knots {

/// Whether the first point is ahead of the second in the order of their coordinates.
template <int Dim>
bool precedes(const Vec<Dim>& a, const Vec<Dim>& b) {
  std::size_t d = 0;
  while (d + 1 < Dim && a[d] == b[d]) ++d;
  return a[d] < b[d];
}

/// A problem with no constraint on single points, restated so that it does not depend on where a loop starts, on which
/// way an open curve runs, or on a small change of the tolerance.
template <int Dim>
class StandardForm {
 public:
  /// The tolerance is changed only if the points are `smooth` at its scale. Otherwise it is often close to their noise.
  BATTEN_COLD StandardForm(const Task<Dim>& problem, bool smooth) : task_(problem) {
    const std::vector<Vec<Dim>>& points = problem.points;
    const std::size_t count = points.size();
    if (problem.options.closed) {
      for (std::size_t i = 1; i < count; ++i) first_ = precedes(points[i], points[first_]) ? i : first_;
    } else {
      std::size_t i = 0;
      while (2 * i < count && points[i] == points[count - 1 - i]) ++i;
      is_reversed_ = precedes(points[count - 1 - i], points[i]);
    }
    for (std::size_t i = 0; i < count; ++i)
      task_.points[i] = points[is_reversed_ ? count - 1 - i : (first_ + i) % count];
    task_.course = course_of(task_);
    if (!smooth) return;
    double& tolerance = task_.options.tolerance = 1;
    while (tolerance > problem.options.tolerance) tolerance /= tuning.steadiness.tolerance_ratio;
    level_ = problem.options.tolerance / tolerance;
  }

  /// Its tolerance is the problem's, or the next below that on a fixed scale.
  [[nodiscard]] const Task<Dim>& task() const { return task_; }
  /// The problem's tolerance over that.
  [[nodiscard]] double level() const { return level_; }

  /// Whether the problem was in standard form already.
  [[nodiscard]] bool is_as_given() const { return first_ == 0 && !is_reversed_ && level_ == 1; }

  /// A solution of `task()` whose knots are simple, as one of the problem.
  [[nodiscard]] BATTEN_COLD Solution<Dim> restore(Solution<Dim> solution) const {
    Spline<Dim>& curve = solution.curve;
    std::vector<double>& t = solution.parameters;
    if (first_ > 0) return restarted(solution, t.size() - first_);
    if (!is_reversed_) return solution;
    std::reverse(curve.control.begin(), curve.control.end());
    for (std::vector<double>* const values : {&curve.knots, &t}) {
      std::reverse(values->begin(), values->end());
      for (double& value : *values) value = 1 - value;
    }
    return solution;
  }

 private:
  /// The loop from another point on. Its domain starts with the span of that point's foot.
  BATTEN_COLD static Solution<Dim> restarted(const Solution<Dim>& loop, std::size_t point) {
    const Spline<Dim>& curve = loop.curve;
    const auto unrolled = [&](const double* values, std::size_t count, std::size_t i) {
      return values[i % count] + (i < count ? 0 : curve.period());
    };
    const double foot = into_domain(loop.parameters[point], curve.start(), curve.end(), true);
    const std::size_t span = find_span(curve.knots, curve.degree, foot);
    const double moved = curve.knots[span + curve.degree] - curve.start();
    std::vector<double> breaks(curve.size() + 1, curve.end());
    std::vector<Vec<Dim>> control(curve.size());
    for (std::size_t k = 0; k < curve.size(); ++k) {
      breaks[k] = unrolled(&curve.knots[curve.degree], curve.size(), span + k) - moved;
      control[k] = curve.control[(span + k) % curve.size()];
    }
    std::vector<double> t(loop.parameters.size());
    const double shift = foot - loop.parameters[point] - moved;
    for (std::size_t i = 0; i < t.size(); ++i)
      t[i] = std::max(unrolled(loop.parameters.data(), t.size(), point + i) + shift, i > 0 ? t[i - 1] : curve.start());
    return {spline_over(breaks, curve.degree, true, std::move(control)), std::move(t)};
  }

  Task<Dim> task_;
  std::size_t first_ = 0;  // The problem's point that a loop now starts with.
  bool is_reversed_ = false;
  double level_ = 1;
};

/// Whether a refined model is short enough for its count to be unsteady, and its problem has a standard form.
template <int Dim>
bool needs_standard_form(const SplineModel<Dim>& refined) {
  const auto& tuned = tuning.steadiness;
  const Task<Dim>& problem = *refined.problem;
  const Options& options = problem.options;
  if (options.norm != Norm::max || options.fewest != Fewest::control_points || problem.degree == 1) return false;
  if (problem.rule != nullptr || !refined.joints.empty() || refined.size() <= refined.fewest()) return false;
  if (refined.size() > (is_fine(refined, tuned.min_fine_leg) ? tuned.max_fine_size : tuned.max_size)) return false;
  for (const NamedConstraint& constraint : requested(options.constraints)) {
    if (constraint.kind != Constraint::fair && constraint.kind != Constraint::max_control_points) return false;
  }
  return true;
}

/// The fewest control points that are found in standard form, if they are within the `cap`. The form has legs of its
/// own, so the shape is checked again. If the problem is in that form already, the `refined` model is used up.
template <int Dim>
BATTEN_COLD std::optional<Solution<Dim>> fewest_in_standard_form(ModelPointer<Dim>& refined, std::size_t cap) {
  const Task<Dim>& problem = *refined->problem;
  const std::size_t size = refined->size();
  const StandardForm<Dim> form(problem, leg_length(*refined) >= tuning.steadiness.min_leg * problem.options.tolerance);
  if (form.task().interpolates()) return {};
  const auto most = static_cast<std::size_t>(tuning.steadiness.max_growth * static_cast<double>(size));
  ModelPointer<Dim> model =
      form.is_as_given() ? std::move(refined) : refined_model(form.task(), *refined->kernels, {}, most);
  if (!model) return {};
  const ListPointer<Dim> list = best_start(std::move(model), tuning.pacing.min_leg);
  prune_in_steps(*list, form.level());
  if (list->size() > std::min(cap, size)) return {};
  if (problem.options.constraints.fair) fair(*list, form.level());
  Solution<Dim> solution = form.restore(list->solution());
  if (!check_shape(problem, Piecewise<Dim>(solution.curve), solution.parameters).empty()) return {};
  return solution;
}

}  // namespace batten::detail::free_knots
