#pragma once

#include <batten/knots/start.hpp>
#include <batten/knots/tuning.hpp>

// The breaks that refinement starts from.

namespace batten::detail {

/// A part of the domain, and the samples in it.
struct SeedPart {
  double from;
  double to;
  std::size_t begin;
  std::size_t end;
};

/// How far the polyline over a part is from one polynomial: the difference of order degree + 1 over
/// even steps, scaled to the distance of the middle value from the polynomial through the others.
template <int Dim>
BATTEN_NOINLINE double roughness(const SplineModel<Dim>& model, const SeedPart& part) {
  Vec<Dim> difference = Vec<Dim>{};
  double binomial = 1;
  double largest = 1;
  const int order = static_cast<int>(model.degree) + 1;
  double t[max_degree + 2];
  Vec<Dim> points[max_degree + 2];
  for (int k = 0; k <= order; ++k) t[k] = part.from + (part.to - part.from) * k / order;
  sample_polyline(model, {t, model.degree + 2}, part.begin, part.end, points);
  for (int k = 0; k <= order; ++k) {
    difference += points[k] * binomial;
    largest = std::max(largest, std::abs(binomial));
    binomial *= -static_cast<double>(order - k) / (k + 1);
  }
  return difference.norm() / largest;
}

/// A long curve has so many parts that a few would look smooth by chance, so a part with many samples
/// must look smooth at a second spacing too.
template <int Dim>
bool is_rough(const SplineModel<Dim>& model, const SeedPart& part, double roughest) {
  const double width = part.to - part.from;
  const SeedPart inner{part.from + 0.1 * width, part.from + 0.85 * width, part.begin,
                       part.end};  // Any uneven shares do.
  return roughness(model, part) > roughest ||
         (part.end - part.begin > tuning.seeding.second_test_samples && roughness(model, inner) > roughest);
}

/// Halves a part wherever it is plainly too rough for one span, down to parts of `enough` samples, and returns the
/// parts in order. A mean allows noise as large as the tolerance, which is no roughness.
template <int Dim>
BATTEN_NOINLINE std::vector<SeedPart> halve_where_rough(const SplineModel<Dim>& model, const SeedPart& whole,
                                                        std::size_t enough) {
  const auto& tuned = tuning.seeding;
  const Options& options = model.problem->options;
  const double roughest =
      options.tolerance * (options.norm == Norm::max ? tuned.max_roughness : tuned.max_roughness_for_mean);
  const double narrowest = tuned.min_width * model.period();
  const double* const t = model.samples[Samples<Dim>::t];
  std::vector<SeedPart> parts;
  std::vector<SeedPart> pending{whole};
  while (!pending.empty()) {
    const SeedPart part = pending.back();
    pending.pop_back();
    const double middle = part.from + (part.to - part.from) / 2;
    const bool divisible = part.end - part.begin > enough && middle - part.from > narrowest && middle < part.to;
    if (divisible && is_rough(model, part, roughest)) {
      const std::size_t split = bisect(part.begin, part.end, [&](std::size_t i) { return t[i] < middle; });
      pending.push_back({middle, part.to, split, part.end});
      pending.push_back({part.from, middle, part.begin, split});
    } else {
      parts.push_back(part);
    }
  }
  return parts;
}

/// The first breaks of a refinement. They take a look at few samples, and save it its first rounds.
template <int Dim>
BATTEN_NOINLINE std::vector<double> seed_breaks(const SplineModel<Dim>& model) {
  const std::vector<SeedPart> tasks =
      halve_where_rough(model, {model.start(), model.end(), 0, model.samples.size()}, points_per_task);
  std::vector<std::vector<SeedPart>> parts(tasks.size());
  parallel_for(tasks.size(), model.threads,
               [&](std::size_t k) { parts[k] = halve_where_rough(model, tasks[k], tuning.seeding.min_samples); });
  std::vector<double> breaks;
  for (const std::vector<SeedPart>& run : parts) {
    for (const SeedPart& part : run) breaks.push_back(part.from);
  }
  return breaks;
}

/// Breaks on which a spline can pass through all points: each is the mean of degree consecutive parameters. If
/// `at_points`, as around a closed curve, the mean is of the middle one or two. At an odd degree the breaks are then
/// the parameters themselves, which gives the usual interpolating spline.
inline std::vector<double> interpolating_breaks(const std::vector<double>& t, std::size_t degree, bool closed,
                                                bool at_points) {
  const std::size_t run = closed || at_points ? 2 - degree % 2 : degree;
  const std::size_t skipped = closed ? 0 : 1 + (degree - run) / 2;
  std::vector<double> breaks;
  for (std::size_t i = skipped; i + run + skipped <= t.size(); ++i) {
    double offsets = 0;
    for (std::size_t k = 1; k < run; ++k) offsets += t[i + k] - t[i];
    breaks.push_back(t[i] + offsets / static_cast<double>(run));
  }
  return breaks;
}

/// Those breaks for a model, with one more for each derivative that is given at an end: at the next parameter towards
/// that end, or else halfway to it. With velocities a cubic is then the usual clamped spline.
template <int Dim>
BATTEN_COLD std::vector<double> interpolating_breaks(const SplineModel<Dim>& model, const std::vector<double>& t) {
  std::vector<double> breaks = interpolating_breaks(t, model.degree, model.closed, model.problem->is_timed());
  const auto given = [](const End<Dim>& end) { return (end.velocity ? 1U : 0U) + (end.acceleration ? 1U : 0U); };
  const std::size_t controls = t.size() + given(model.front) + given(model.back);
  for (std::size_t k = 0; k < 4 && breaks.size() + model.degree + 1 < controls; ++k) {
    const bool back = k % 2 == 1;
    if (k / 2 >= given(back ? model.back : model.front)) continue;
    const double end = back ? t.back() : t.front();
    const double outer = breaks.empty() ? (back ? t.front() : t.back()) : back ? breaks.back() : breaks.front();
    const double next =
        back ? *std::upper_bound(t.begin(), t.end(), outer) : std::lower_bound(t.begin(), t.end(), outer)[-1];
    breaks.insert(back ? breaks.end() : breaks.begin(), next != end ? next : (outer + end) / 2);
  }
  return breaks;
}

}  // namespace batten::detail
