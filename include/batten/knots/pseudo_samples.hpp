#pragma once

#include <batten/knots/tuning.hpp>
#include <batten/knots/velocity.hpp>

// Where points are sparse, a fit would be free to swing between them. Pseudo-samples are extra samples there,
// on a local estimate of the true curve, with a tolerance that grows with that estimate's uncertainty.

namespace batten::detail {

/// Half the second derivative by arc length of the parabola through three points.
template <int Dim>
BATTEN_NOINLINE Vec<Dim> half_curvature(const Vec<Dim>& previous, const Vec<Dim>& point, const Vec<Dim>& next) {
  const Vec<Dim> in = point - previous;
  const Vec<Dim> out = next - point;
  const double before = in.norm();
  const double after = out.norm();
  if (before == 0 || after == 0) return Vec<Dim>{};
  return (out / after - in / before) / (before + after);
}

/// The parabolas on either side of a chord. One that would reach round a corner, or along a flattened chord, gives way
/// to the other.
template <int Dim>
std::pair<Vec<Dim>, Vec<Dim>> side_curvatures(const SplineModel<Dim>& model, std::size_t chord) {
  const Task<Dim>& problem = *model.problem;
  const std::size_t previous = (chord > 0 ? chord : problem.points.size()) - 1;
  const std::size_t next = next_point(problem, chord);
  const Joint<Dim>* const before = joint_on(model.joints, previous);
  const bool open = !problem.options.closed;
  const bool has_left = !(open && chord == 0) && !model.flattened[previous] &&
                        joint_on(model.joints, chord) == nullptr && (before == nullptr || before->corner.along == 0);
  const bool has_right =
      !(open && next == chord_count(problem)) && !model.flattened[next] && joint_on(model.joints, next) == nullptr;
  if (!has_left && !has_right) return {Vec<Dim>{}, Vec<Dim>{}};
  const std::vector<Vec<Dim>>& points = problem.points;
  const Vec<Dim> left = half_curvature(points[previous], points[chord], points[next]);
  const Vec<Dim> right = half_curvature(points[chord], points[next], points[next_point(problem, next)]);
  return {has_left ? left : right, has_right ? right : left};
}

template <int Dim>
BATTEN_NOINLINE Sample<Dim> make_pseudo_sample(const Task<Dim>& problem, std::size_t chord, double along,
                                               const Vec<Dim>& position, double uncertainty) {
  const double tolerance =
      std::max(problem.tolerance(chord), problem.tolerance(next_point(problem, chord))) + uncertainty;
  constexpr double below_one = 1 - std::numeric_limits<double>::epsilon() / 2;
  const double site = std::min(static_cast<double>(chord) + along, static_cast<double>(chord + 1) * below_one);
  return {
      .position = position, .site = site, .limit = tolerance * tolerance, .mobility = problem.is_timed() ? 0.0 : 1.0};
}

/// The curvature at the share `along` of a chord, from those at its ends. Where they agree it is that of
/// the cubic between them. Otherwise it is their harmonic mean, which beside a corner is the straighter.
template <int Dim>
Vec<Dim> blend(const Vec<Dim>& left, const Vec<Dim>& right, double along) {
  const double a = left.norm();
  const double b = right.norm();
  const bool agree = left.dot(right) > 0 && tuning.pseudo_samples.max_curvature_ratio * std::min(a, b) > std::max(a, b);
  const double share = agree ? (1 + along) / 3 : a > 0 ? a / (a + b) : 0;
  return left * (1 - share) + right * share;
}

/// The pseudo-sample of a motion lies on the cubic that has the estimated velocities at both ends of the chord, drawn
/// tighter if it would leave the corridor. The estimate has no jump in velocity, which a fit would follow with a spike
/// of acceleration.
template <int Dim>
BATTEN_NOINLINE Sample<Dim> pseudo_sample_of_motion(const SplineModel<Dim>& model, std::size_t chord, double along) {
  const Task<Dim>& problem = *model.problem;
  const Velocity<Dim> start = velocity_at(problem, model.joints, chord, false, false);
  const Velocity<Dim> end = velocity_at(problem, model.joints, chord, true, false);
  const Vec<Dim> way = chord_at(problem, chord);
  const double time = chord_time(problem, chord);
  const double arch = along * (1 - along);
  const auto swing = [&](const Vec<Dim>& velocity, bool at_end) {
    const double share = at_end ? 1 - along : along;
    return (velocity * time - way) *
           (share * std::pow(1 - share, ChordEnd<Dim>(problem, chord, at_end).power(velocity)));
  };
  const Vec<Dim> offset = swing(start.value, false) - swing(end.value, true);
  const Vec<Dim> position = problem.points[chord] + way * along + offset;
  const double uncertainty = arch * time * std::lerp(start.uncertainty, end.uncertainty, along) +
                             tuning.pseudo_samples.offset_uncertainty * offset.norm();
  const double room = problem.options.bulge * way.norm() - offset_from_segment(way * along + offset, {}, way).norm();
  return make_pseudo_sample(problem, chord, along, position, std::max(std::min(uncertainty, room), 0.0));
}

/// The curvature of the cubic that leaves an end along its tangent, for a chord on such an end. Its other end has the
/// curvature `inner`, unless that has a tangent too.
template <int Dim>
BATTEN_COLD Vec<Dim> curvature_from_tangents(const Task<Dim>& problem, std::size_t chord, double along,
                                             const Vec<Dim>& inner) {
  const Vec<Dim> way = chord_at(problem, chord);
  const auto at_end = [&](bool back) {
    const End<Dim> end = end_of(problem, back);
    if (!end.has_ray() || chord != (back ? chord_count(problem) - 1 : 0)) return inner;
    return (way.normalized() * (back ? -1 : 1) - end.ray) / way.norm();
  };
  return at_end(false) * (1 - along) + at_end(true) * along;
}

/// The pseudo-sample at the share `along` of a chord, inside the chord's corridor.
template <int Dim>
BATTEN_NOINLINE Sample<Dim> pseudo_sample_at(const SplineModel<Dim>& model, std::size_t chord, double along) {
  const Task<Dim>& problem = *model.problem;
  const Vec<Dim>& from = problem.points[chord];
  const Vec<Dim>& to = problem.points[next_point(problem, chord)];
  if (const Joint<Dim>* const joint = joint_on(model.joints, chord); joint != nullptr && joint->corner.along > 0) {
    const Corner<Dim>& corner = joint->corner;
    const bool after = along > corner.along;
    const double share = after ? (1 - along) / (1 - corner.along) : along / corner.along;
    return make_pseudo_sample<Dim>(problem, chord, along, corner.apex * share + (after ? to : from) * (1 - share), 0);
  }
  if (model.flattened[chord]) return make_pseudo_sample<Dim>(problem, chord, along, from * (1 - along) + to * along, 0);
  if (problem.is_timed()) return pseudo_sample_of_motion(model, chord, along);
  const auto [left, right] = side_curvatures(model, chord);
  const double length = chord_length(problem, chord);
  const double sagitta = along * (1 - along) * length * length;
  const Constraints& asked = problem.options.constraints;
  const bool is_led =
      (chord == 0 && !asked.start_tangent.empty()) || (chord + 1 == chord_count(problem) && !asked.end_tangent.empty());
  const Vec<Dim> inner = blend(left, right, along);
  const Vec<Dim> curvature = is_led ? curvature_from_tangents(problem, chord, along, inner) : inner;
  Vec<Dim> offset = curvature * -sagitta;

  const double bulge = problem.options.bulge * length;
  const double most = tuning.pseudo_samples.max_bulge * bulge * (4 * along * (1 - along));
  if (offset.norm() > most) offset *= most / offset.norm();
  // The uncertainty is half of what the two parabolas differ by, and a little of the offset itself. A tangent gives no
  // speed, so the offset that it causes is a guess.
  const double doubt = (left - right).norm() + (is_led ? (curvature - inner).norm() : 0);
  const double uncertainty =
      std::min(0.5 * sagitta * doubt + tuning.pseudo_samples.offset_uncertainty * offset.norm(), bulge - offset.norm());
  return make_pseudo_sample<Dim>(problem, chord, along, from * (1 - along) + to * along + offset, uncertainty);
}

/// The pseudo-sample with the parameter `t`, in the gap that ends at sample `gap`. Only a closed model has a gap after
/// the last sample.
template <int Dim>
BATTEN_NOINLINE Sample<Dim> pseudo_sample_in_gap(const SplineModel<Dim>& model, std::size_t gap, double t) {
  using S = Samples<Dim>;
  const S& samples = model.samples;
  const std::size_t chord = samples.chord(gap - 1);
  const auto between = [&](std::size_t column, double share, double at_end) {
    const double from = samples[column][gap - 1];
    // In a stretch that passes the seam, the sites start again.
    const bool ends = gap == samples.size() || (column == S::site && samples[column][gap] < from);
    return from + share * ((ends ? at_end : samples[column][gap]) - from);
  };
  const double from = samples[S::t][gap - 1];
  const double share = (t - from) / (between(S::t, 1, model.end()) - from);
  const double along = between(S::site, share, static_cast<double>(chord + 1)) - static_cast<double>(chord);
  Sample<Dim> pseudo = pseudo_sample_at(model, chord, std::clamp(along, 0.0, 1.0));
  pseudo.t = t;
  pseudo.base = between(S::base, share, model.end());
  return pseudo;
}

/// Inserts the pseudo-samples that `propose(span, added)` appends for each span.
template <int Dim>
BATTEN_NOINLINE void insert_pseudo_samples(
    SplineModel<Dim>& model,
    std::type_identity_t<FunctionRef<void(std::size_t, std::vector<Insertion<Dim>>&)>> propose) {
  const std::size_t grain = model.spans_per_task();
  std::vector<std::vector<Insertion<Dim>>> runs(model.spans() / grain + 1);
  model.for_each_span([&](std::size_t span) { propose(span, runs[span / grain]); });
  for (std::size_t k = 1; k < runs.size(); ++k) {
    for (const Insertion<Dim>& insertion : runs[k]) runs[0].push_back(insertion);
  }
  if (runs[0].empty()) return;
  model.samples.insert(runs[0], model.threads);
  model.find_spans();
}

/// The widest of the gaps that end at the parameters from `begin` up to `end`.
inline double widest_gap(const double* t, std::size_t begin, std::size_t end) {
  Pack widest = 0;
  for (; begin + lanes < end; begin += lanes) widest = widest.max(load(t + begin) - load(t + begin - 1));
  return widest.max((load(t + begin) - load(t + begin - 1)) * leading(end - begin)).greatest();
}

/// Adds pseudo-samples until no gap between samples covers more than a set share of any span.
template <int Dim>
void add_pseudo_samples(SplineModel<Dim>& model) {
  // About a sample for every other basis function, which keeps the solve determined.
  const double widest =
      2 / std::max(static_cast<double>(model.degree + 1), 10.0 / 3) / static_cast<double>(model.multiplicity);
  const double* const t = model.samples[Samples<Dim>::t];
  insert_pseudo_samples(model, [&](std::size_t span, std::vector<Insertion<Dim>>& added) {
    const double allowed = widest * model.width(span);
    const std::size_t begin = model.first[span];
    const std::size_t end = model.first[span + 1];
    if (begin > 0 && end < model.samples.size() && widest_gap(t, begin, end + 1) <= allowed) return;
    for (std::size_t gap = begin; gap <= end; ++gap) {
      const double from = gap > begin ? t[gap - 1] : model.knots[span + model.degree];
      const double hole = (gap < end ? t[gap] : model.knots[span + model.degree + 1]) - from;
      if (hole <= allowed || gap == 0 || (gap == model.samples.size() && !model.closed)) continue;
      const int parts = static_cast<int>(hole / allowed) + 1;
      for (int k = 1; k < parts; ++k) added.push_back({gap, pseudo_sample_in_gap(model, gap, from + hole * k / parts)});
    }
  });
}

/// Adds a pseudo-sample halfway along each wide gap between two points whose chord cuts well inside the curve.
/// Least squares is calm there by itself, but an optimiser would take the short cut.
template <int Dim>
void sample_sagittas(SplineModel<Dim>& model) {
  const Samples<Dim>& samples = model.samples;
  const double* const t = samples[Samples<Dim>::t];
  const double deep = tuning.pseudo_samples.min_sagitta * model.problem->options.tolerance;
  insert_pseudo_samples(model, [&](std::size_t span, std::vector<Insertion<Dim>>& added) {
    const std::size_t end = model.first[span + 1];
    for (std::size_t gap = std::max<std::size_t>(model.first[span], 1); gap < end; ++gap) {
      if (tuning.pseudo_samples.max_gaps_per_span * (t[gap] - t[gap - 1]) <= model.width(span) ||
          samples.is_pseudo(gap - 1) || samples.is_pseudo(gap))
        continue;
      const Sample<Dim> pseudo = pseudo_sample_in_gap(model, gap, (t[gap - 1] + t[gap]) / 2);
      const double sagitta2 =
          squared_distance_to_segment(pseudo.position, samples.position(gap - 1), samples.position(gap));
      if (sagitta2 > deep * deep) added.push_back({gap, pseudo});
    }
  });
}

/// Puts the pseudo-samples of a span's chords on those chords from now on, if it has at most two. More knots would then
/// only bring it closer to the pseudo-samples. Arcs through the points may cross or turn back where the chords do not.
template <int Dim>
BATTEN_COLD void flatten_onto_chords(SplineModel<Dim>& model, std::size_t span) {
  Samples<Dim>& samples = model.samples;
  std::size_t i = std::max<std::size_t>(model.first[span], 1);
  const std::size_t first = model.chord_before(i);
  const std::size_t last = model.chord_before(std::max(model.first[span + 1], i));
  if (last != first && last != next_point(*model.problem, first)) return;
  if (model.flattened[first] && model.flattened[last]) return;
  model.flattened[first] = model.flattened[last] = 1;
  const double* const site = samples[Samples<Dim>::site];
  while (i > 0 && model.chord_before(i) == first) --i;
  for (; i < samples.size() && (samples.chord(i) == first || samples.chord(i) == last); ++i) {
    if (!samples.is_pseudo(i)) continue;
    const Sample<Dim> pseudo =
        pseudo_sample_at(model, samples.chord(i), site[i] - static_cast<double>(samples.chord(i)));
    for (std::size_t d = 0; d < Dim; ++d) samples[d][i] = pseudo.position[d];
    samples[Samples<Dim>::limit][i] = std::min(samples[Samples<Dim>::limit][i], pseudo.limit);
  }
}

/// Widens the tolerance of each measured pseudo-sample until its error is at most `error`: a pseudo-sample is no part
/// of the promise, and one that the curve already misses would block every change around it.
template <int Dim>
void relax_pseudo_samples(Samples<Dim>& samples, double error) {
  using S = Samples<Dim>;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (!samples.is_pseudo(i) || samples[S::error][i] <= error * error) continue;
    samples[S::limit][i] *= samples[S::error][i] / (error * error);
    samples[S::error][i] = error * error;
  }
}

}  // namespace batten::detail
