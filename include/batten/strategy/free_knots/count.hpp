#pragma once

#include <array>
#include <batten/knots/tuning.hpp>
#include <batten/spline/blossom.hpp>
#include <batten/strategy/free_knots/count_start.hpp>
#include <batten/strategy/free_knots/tolerance.hpp>

// The default strategy's search for the least error, where the caller has fixed the count or the knots.

namespace batten::detail::free_knots {

/// Polishes a list for the least error, fairs it if asked, and returns its curve.
template <int Dim>
BATTEN_COLD Solution<Dim> finished(KnotList<Dim>& list, const Task<Dim>& asked) {
  polish(list);
  if (asked.options.constraints.fair) fair(list, asked.options.tolerance / list.whole().problem->options.tolerance);
  return list.solution();
}

/// A model's breaks with `extra` more, graded as they are. Halving some spans would leave neighbours of unlike
/// widths, which shows as ripples in the curvature. Each joint takes the place of the break nearest to it.
template <int Dim>
BATTEN_COLD std::vector<double> denser_breaks(const SplineModel<Dim>& model, std::size_t extra) {
  std::vector<double> old;
  for (std::size_t span = 0; span < model.spans(); ++span) {
    if (model.width(span) > 0) old.push_back(model.knots[span + model.degree]);
  }
  const std::size_t from = old.size();
  const std::size_t to = from + extra;
  old.push_back(model.end());
  std::vector<double> breaks(to + 1, model.end());
  for (std::size_t k = 0; k < to; ++k) {
    const std::size_t span = k * from / to;
    breaks[k] = old[span] + (old[span + 1] - old[span]) * static_cast<double>(k * from % to) / static_cast<double>(to);
  }
  for (const Joint<Dim>& joint : model.joints)
    breaks[(find_span(old, 0, joint.knot) * to + from / 2) / from] = joint.knot;
  return breaks;
}

/// A fair curve with the given count, from the refinement at the asked tolerance: a finer one would spend its
/// knots on noise. It has no control points if that start does not keep the promise.
template <int Dim>
BATTEN_COLD Solution<Dim> fairest_for_count(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  const std::size_t count = problem.options.constraints.control_points;
  ModelPointer<Dim> model = refined_model(problem, kernels, corners_for_count(problem), most_for(count));
  if (!model) return {};
  if (model->size() < count) {
    carry_over(*model);
    lay_out(*model, denser_breaks(*model, count - model->size()), count);
    // Ringing is left to the fairing: more knots would only sharpen it.
    if (!refine(*model, 0, none, false)) return {};
  }
  const ListPointer<Dim> list = list_of(std::move(model));
  prune_to(*list, count);
  if (error_of(list->whole()) > problem.options.tolerance) polish(*list);
  // Pruning to a count may have widened the corridors, although the points are within the tolerance again.
  if (error_of(list->whole()) > problem.options.tolerance || !keeps_promise(problem, list->solution())) return {};
  fair(*list, 1);
  return list->solution();
}

/// Prunes a larger model down to the count, or divides a smaller one, and polishes it.
template <int Dim>
BATTEN_COLD Solution<Dim> least_error_for_count(const Task<Dim>& asked, const Kernels<Dim>& kernels) {
  const std::size_t count = asked.options.constraints.control_points;
  StartForCount<Dim> start(asked, kernels);
  if (!start.model) return last_resort(asked);
  if (SplineModel<Dim>& model = *start.model; model.size() < count && !asked.should_stop()) {
    carry_over(model);
    lay_out(model, breaks_of(model.knots, asked.degree), count);
    LinearFit<Dim> linear;
    // A start that limits its corners is just above the noise, which more refinement would follow.
    if (model.limits_corners || !refine(model, 0, most_for(count))) fit_model(model, linear);
  }
  const ListPointer<Dim> list = list_of(std::move(start.model));
  prune_to(*list, count);
  return finished(*list, asked);
}

/// The same, but where points with tiny tolerances would keep the curve above the count, they give way.
template <int Dim>
BATTEN_COLD Solution<Dim> least_error_within_count(const Task<Dim>& asked, const Kernels<Dim>& kernels) {
  const Constraints& c = asked.options.constraints;
  Solution<Dim> least = least_error_for_count(asked, kernels);
  if (least.curve.size() <= c.control_points || c.tolerances.empty() || asked.should_stop()) return least;
  Task<Dim> unpinned = asked;
  for (double& tolerance : unpinned.options.constraints.tolerances)
    tolerance = std::max(tolerance, 2 * std::sqrt(pin_limit(asked)));
  return least_error_for_count(unpinned, kernels);
}

/// The curve of the search without a count, with knots added that do not change it. It has no control points if that
/// search needs more than the count.
template <int Dim>
BATTEN_COLD Solution<Dim> padded_fewest(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  const std::size_t count = problem.options.constraints.control_points;
  Task<Dim> uncounted = problem;
  uncounted.options.constraints.control_points = uncounted.options.constraints.max_control_points = 0;
  if (uncounted.options.effort == Effort::fast) uncounted.options.effort = Effort::normal;
  const bool fair = problem.options.constraints.fair;
  Solution<Dim> fewest = fewest_within_tolerance(uncounted, kernels, fair);
  if (fair && fewest.curve.size() > count) fewest = fewest_within_tolerance(uncounted, kernels, false);
  if (fewest.curve.size() > count) return {};
  const std::vector<double> breaks = breaks_of(fewest.curve.knots, problem.degree);
  fewest.curve = with_breaks(fewest.curve, subdivided(breaks, breaks.size() - 1 + count - fewest.curve.size()));
  return fewest;
}

/// Spare control points can follow a wiggle that fewer pass by, and fairing cannot always take it out again. So the
/// curve with the fewest is the answer if the `faired` one bends much harder.
template <int Dim>
BATTEN_COLD Solution<Dim> no_tighter_than_fewest(const Task<Dim>& problem, const Kernels<Dim>& kernels,
                                                 Solution<Dim> faired) {
  if (problem.should_stop()) return faired;
  Solution<Dim> fewest = padded_fewest(problem, kernels);
  if (fewest.curve.control.empty() || fewest.is_fallback || !keeps_promise(problem, fewest)) return faired;
  const double allowed = tuning.count.max_faired_curvature_ratio *
                         std::max(peak_bending(problem, fewest.curve), tuning.curvature.min_turning);
  return std::move(peak_bending(problem, faired.curve) > allowed ? fewest : faired);
}

/// The least error for the count, or the fairest curve. If that misses the tolerance and the search for the fewest
/// control points needs no more than the count, its curve is the answer.
template <int Dim>
BATTEN_COLD Solution<Dim> best_for_count(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  if (problem.options.constraints.fair && problem.degree > 1) {
    Solution<Dim> faired = fairest_for_count(problem, kernels);
    if (!faired.curve.control.empty()) return no_tighter_than_fewest(problem, kernels, std::move(faired));
  }
  Solution<Dim> least = least_error_within_count(problem, kernels);
  if (!problem.bounded || problem.should_stop() || keeps_promise(problem, least)) return least;
  Solution<Dim> fewest = padded_fewest(problem, kernels);
  return std::move(fewest.curve.control.empty() ? least : fewest);
}

/// The fewest control points within the tolerance. Where the cap binds, the search for a count of the cap is tried too.
/// It may come closer, and it does without the corners that the caller did not mark.
template <int Dim>
BATTEN_COLD Solution<Dim> fewest_within_cap(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  const std::size_t cap = problem.options.constraints.max_control_points;
  Solution<Dim> fewest = fewest_within_tolerance(problem, kernels, cap == 0 && problem.options.constraints.fair);
  const auto excess = [&](const Solution<Dim>& made) {
    return measure_points(problem, Piecewise<Dim>(made.curve), made.parameters).excess;
  };
  if (cap == 0 || (fewest.curve.size() <= cap && (excess(fewest) <= 1 || problem.should_stop()))) return fewest;
  Task<Dim> counted = problem;
  counted.options.constraints.control_points = cap;
  Solution<Dim> least = best_for_count(counted, kernels);
  const auto rank = [&](const Solution<Dim>& made) {
    return std::pair(std::max(made.curve.size(), cap), excess(made));
  };
  return std::move(rank(least) < rank(fewest) ? least : fewest);
}

/// The curve on the caller's knots. Unless it is to be `calm` between the points, pseudo-samples only keep in place
/// the control points that no point determines.
template <int Dim>
BATTEN_COLD Solution<Dim> fit_on_knots(const Task<Dim>& problem, const Kernels<Dim>& kernels, bool calm) {
  constexpr double negligible = 1e-4;  // As an error. As a weight it is squared.
  ModelPointer<Dim> model = empty_model(problem, kernels, first_parameters(problem), {});
  set_knots(*model, problem.options.constraints.knots);
  LinearFit<Dim> linear;
  fit_model(*model, linear, calm ? tuning.pseudo_samples.weight : negligible * negligible);
  if (!calm) relax_pseudo_samples(model->samples, negligible);
  const ListPointer<Dim> list = calm ? list_of(std::move(model)) : std::make_unique<KnotList<Dim>>(std::move(model));
  list->coarsen_course(largest_distance(list->whole().samples));
  return finished(*list, problem);
}

/// The closest curve on the caller's knots, unless only a calmer one has the data's shape.
template <int Dim>
BATTEN_COLD Solution<Dim> least_error_on_knots(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  Solution<Dim> closest = fit_on_knots(problem, kernels, false);
  if (has_shape(problem, closest)) return closest;
  // The first fit may have a hook, from which the only way to a good curve leads through a cusp.
  Task<Dim> any_shape = problem;
  any_shape.options.keep_shape = false;
  any_shape.course = {};
  Solution<Dim> unhooked = fit_on_knots(any_shape, kernels, false);
  if (has_shape(problem, unhooked) && peak_bending(problem, unhooked.curve) <= peak_bending(problem, closest.curve))
    return unhooked;
  Solution<Dim> calm = fit_on_knots(problem, kernels, true);
  const auto is_close = [&](const Solution<Dim>& solution) {
    return !problem.bounded || measure_points(problem, Piecewise<Dim>(solution.curve), solution.parameters).excess <= 1;
  };
  return std::move(has_shape(problem, calm) && (is_close(calm) || !is_close(closest)) ? calm : closest);
}

}  // namespace batten::detail::free_knots
