#pragma once

#include <batten/knots/pseudo_samples.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/knots/weights.hpp>
#include <batten/spline/knots.hpp>
#include <batten/verify/direction.hpp>

// Sets up the model of a whole curve: its samples, its ends and joints, and its spline on given breaks.

namespace batten::detail {

/// Of the domain: a narrower span has hardly any numbers in it.
inline constexpr double narrowest_span = 1e-14;

/// The problem's points at the parameters `t`. Those of pins and of an open curve's ends are fixed.
template <int Dim>
Samples<Dim> samples_of(const Task<Dim>& problem, const std::vector<double>& t) {
  using S = Samples<Dim>;
  const Constraints& constraints = problem.options.constraints;
  constexpr double least_mass = 1e-200;  // With none, a point would pass for a pseudo-sample.
  S samples;
  samples.reset(problem.points.size());
  parallel_runs(samples.size(), points_per_task, problem.options.threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const double limit = problem.tolerance(i) * problem.tolerance(i);
      const double mass = std::max(problem.weight(i), least_mass);
      const double mobility = !problem.is_timed() && limit > pin_limit(problem) ? 1 : 0;
      samples.set(i, {problem.points[i], t[i], t[i], static_cast<double>(i), limit, mass, mobility});
    }
  });
  for (const std::size_t i : constraints.through) {
    samples[S::limit][i] = problem.rounding * problem.rounding;
    samples[S::mobility][i] = 0;
  }
  if (!problem.options.closed) samples[S::mobility][0] = samples[S::mobility][samples.size() - 1] = 0;
  return samples;
}

/// Fixes a sample on a corner: the point itself, or a pseudo-sample at an apex between two points, which it appends.
template <int Dim>
BATTEN_COLD void add_joint(SplineModel<Dim>& model, const Corner<Dim>& corner, const std::vector<double>& t,
                           std::vector<Insertion<Dim>>& added) {
  const Task<Dim>& problem = *model.problem;
  const double part = problem.options.norm == Norm::max ? tuning.constraints.corner_tolerance : 1;
  const double share = part * part;
  const double knot = t[corner.point] + corner.along * (t[corner.point + 1] - t[corner.point]);
  if (knot >= t.back() || (!model.joints.empty() && knot <= model.joints.back().knot)) return;
  model.joints.push_back({corner, knot});
  if (corner.along == 0) {
    double& limit = model.samples[Samples<Dim>::limit][corner.point];
    limit =
        std::max(limit * share, std::min(limit, std::max(2 * pin_limit(problem), problem.rounding * problem.rounding)));
    model.samples[Samples<Dim>::mobility][corner.point] = 0;
    return;
  }
  Sample<Dim> apex = make_pseudo_sample(problem, corner.point, corner.along, corner.apex, 0);
  apex.t = apex.base = knot;
  apex.limit *= share;
  apex.mobility = 0;
  added.push_back({corner.point + 1, apex});
}

/// Appends pseudo-samples along a straight side. They are closest at its ends, where the curve leaves a bend and would
/// ring.
template <int Dim>
BATTEN_COLD void sample_straight_side(SplineModel<Dim>& model, std::size_t chord, const std::vector<double>& t,
                                      std::vector<Insertion<Dim>>& added) {
  const auto& tuned = tuning.constraints;
  if (!added.empty() && added.back().index == chord + 1) return;  // A corner's apex lies on it.
  model.flattened[chord] = 1;
  const bool drawn = model.problem->options.fewest == Fewest::segments;
  const double radius = (drawn ? tuned.straight_side_tolerance_for_segments : tuned.straight_side_tolerance) *
                        corridor_of(*model.problem, chord, 0, straight_bulge).radius;
  for (const double along : tuned.straight_side_samples) {
    Sample<Dim> pseudo = pseudo_sample_at(model, chord, along);
    pseudo.t = pseudo.base = t[chord] + along * (t[chord + 1] - t[chord]);
    pseudo.limit = radius * radius;
    added.push_back({chord + 1, pseudo});
  }
}

/// With knots of this multiplicity only the first derivative is continuous. Since the knots are free, so is the ratio
/// of the speeds of two Bézier segments in their own variables: they need share only a tangent.
template <int Dim>
std::size_t segment_multiplicity(const Task<Dim>& problem) {
  return std::max<std::size_t>(problem.degree, 2) - 1;
}

/// A model of one span, with as yet no control points. `t` has a parameter for each chord's start, and
/// one for the end.
template <int Dim>
BATTEN_NOINLINE ModelPointer<Dim> empty_model(const Task<Dim>& problem, const Kernels<Dim>& kernels,
                                              const std::vector<double>& t, const std::vector<Corner<Dim>>& corners) {
  const Options& options = problem.options;
  ModelPointer<Dim> made(new SplineModel<Dim>);
  SplineModel<Dim>& model = *made;
  model.degree = problem.degree;
  model.closed = options.closed;
  model.knots = knots_over<double>({t.front(), t.back()}, problem.degree, options.closed);
  model.problem = &problem;
  model.course = &problem.course;
  model.kernels = &kernels;
  model.rule = problem.rule;
  model.threads = options.threads;
  if (options.fewest == Fewest::segments && !problem.interpolates()) model.multiplicity = segment_multiplicity(problem);
  model.front = end_of(problem, false);
  model.back = end_of(problem, true);
  model.flattened.resize(problem.points.size(), problem.degree == 1 ? 1 : 0);
  model.samples = samples_of(problem, t);
  std::vector<Insertion<Dim>> added;
  std::size_t k = 0;
  for (const Leg& leg : problem.course.legs) {
    for (; k < corners.size() && corners[k].point <= leg.first; ++k) add_joint(model, corners[k], t, added);
    if (leg.straight) sample_straight_side(model, leg.first, t, added);
  }
  for (; k < corners.size(); ++k) add_joint(model, corners[k], t, added);
  model.samples.insert(added, model.threads);
  return made;
}

/// The polyline through the samples at `t`. The first sample after `t` is `next`.
template <int Dim>
BATTEN_INLINE Vec<Dim> polyline_at(const SplineModel<Dim>& model, double t, std::size_t next) {
  const Samples<Dim>& samples = model.samples;
  const double* const at = samples[Samples<Dim>::t];
  const bool seam = next == samples.size();
  if (next == 0 || (seam && !model.closed)) return samples.position(seam ? next - 1 : 0);
  const double step = (seam ? model.end() : at[next]) - at[next - 1];
  const double share = step > 0 ? (t - at[next - 1]) / step : 0.0;
  return samples.position(next - 1) * (1 - share) + samples.position(seam ? 0 : next) * share;
}

/// Writes the polyline through the samples at each of the parameters `t`. The first sample after each is among those
/// from `begin` to `end`.
template <int Dim>
BATTEN_NOINLINE void sample_polyline(const SplineModel<Dim>& model, std::span<const double> t, std::size_t begin,
                                     std::size_t end, Vec<Dim>* points) {
  for (std::size_t i = 0; i < t.size(); i += searches_per_batch) {
    const std::size_t count = std::min(searches_per_batch, t.size() - i);
    std::size_t next[searches_per_batch];
    bisect_each(model.samples[Samples<Dim>::t], begin, end, std::less_equal<>{}, t.subspan(i, count), next);
    for (std::size_t k = 0; k < count; ++k) points[i + k] = polyline_at(model, t[i + k], next[k]);
  }
}

/// Gives the model new knots, and control points on the polyline of its samples.
template <int Dim>
// NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved from.
BATTEN_NOINLINE void set_knots(SplineModel<Dim>& model, std::vector<double> knots) {
  model.knots = std::move(knots);
  model.control.resize(model.spans() + model.degree);
  model.find_spans();
  parallel_runs(model.size(), model.spans_per_task(), model.threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; i += searches_per_batch) {
      const std::size_t count = std::min(searches_per_batch, end - i);
      double t[searches_per_batch];
      for (std::size_t k = 0; k < count; ++k)
        t[k] = into_domain(greville(model.knots, model.degree, i + k), model.start(), model.end(), model.closed);
      const bool inner = i >= model.degree && i + count <= model.spans();
      sample_polyline(model, {t, count}, inner ? model.first[i - model.degree] : 0,
                      inner ? model.first[i + count] : model.samples.size(), &model.control[i]);
    }
  });
  model.repeat_control();
  if (model.closed) return;
  model.control.front() = model.problem->points.front();
  model.control.back() = model.problem->points.back();
  model.impose_ends();
}

/// Each break as often as its multiplicity. A closed curve's seam is repeated at its start.
template <int Dim>
BATTEN_NOINLINE std::vector<double> repeated(const SplineModel<Dim>& model, const std::vector<double>& distinct) {
  std::vector<double> breaks;
  breaks.reserve(distinct.size() * model.multiplicity + model.joints.size() * model.degree);
  for (const double t : distinct) {
    const bool is_end = t == model.end() || (t == model.start() && !model.closed);
    const std::size_t copies = is_end ? 1 : model.is_joint(t) ? model.degree : model.multiplicity;
    for (std::size_t copy = 0; copy < copies; ++copy) breaks.push_back(t);
  }
  return breaks;
}

/// `set_knots` over the given breaks, which are in order, and the model's joints. Spans are divided until
/// there are at least `count` control points.
template <int Dim>
BATTEN_NOINLINE void lay_out(SplineModel<Dim>& model, const std::vector<double>& inner, std::size_t count = 0) {
  // A break that only rounding keeps from a joint would leave a sliver of a span.
  const double sliver = narrowest_span * model.period();
  std::vector<double> distinct{model.start()};
  distinct.reserve(inner.size() + model.joints.size() + 2);
  for (std::size_t i = 0, k = 0; i <= inner.size(); ++i) {
    const double t = i < inner.size() ? inner[i] : model.end();
    for (; k < model.joints.size() && model.joints[k].knot <= t; ++k) {
      if (model.joints[k].knot > model.start()) distinct.push_back(model.joints[k].knot);
    }
    const bool is_new = t > distinct.back() && t < model.end() && !model.is_joint(t, sliver);
    if (i == inner.size() || is_new) distinct.push_back(t);
  }
  std::vector<double> breaks = repeated(model, distinct);
  const std::size_t spans = std::max(count, model.fewest()) - (model.closed ? 0 : model.degree);
  if (breaks.size() <= spans) {
    const std::size_t more = (spans - breaks.size()) / model.multiplicity + 1;
    breaks = repeated(model, subdivided(distinct, distinct.size() - 1 + more));
  }
  set_knots(model, knots_over(breaks, model.degree, model.closed));
}

}  // namespace batten::detail
