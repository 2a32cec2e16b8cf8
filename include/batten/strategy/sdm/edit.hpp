#pragma once

#include <batten/strategy/sdm/descent.hpp>

// Insertion and removal of one control point, within a window of the active curve.

namespace batten::detail::sdm {

/// The settings that do not depend on the provider.
struct Settings {
  std::size_t samples_per_span;
  int max_iterations;
  double fairness;
  bool adjust;
};

/// A minimisation ends with the step that takes less than this share off its objective.
inline constexpr double least_gain = 0.05;

/// The weight along the tangent that leaves new samples nearly free to slide, and their system regular.
inline constexpr double sliding = 0.01;

/// Gives a strip these feet, and so perhaps another number of spans, and places its control points.
template <int Dim>
// NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved from.
void take_feet(const Target<Dim>& target, Strip<Dim>& strip, std::vector<double> feet, double along) {
  const std::size_t spans = (feet.size() - 1) / strip.samples_per_span();
  // The solution does not depend on the free control points, so any of them can come or go.
  const auto middle = strip.control.begin() + std::ssize(strip.control) / 2;
  if (spans < strip.spans()) {
    const auto fewer = static_cast<std::ptrdiff_t>(strip.spans() - spans);
    strip.control.erase(middle - fewer / 2, middle - fewer / 2 + fewer);
  } else {
    strip.control.insert(middle, spans - strip.spans(), Vec<Dim>(*middle));
  }
  if (strip.closed()) std::copy_n(strip.control.begin(), strip.degree, &strip.control[spans]);
  strip.feet = std::move(feet);
  strip.setbacks.assign(spans, 0);
  fit_to_feet(target, strip, along);
}

/// Some spans of a strip, and how many are to take their place.
struct Change {
  std::size_t first;
  std::size_t from;
  std::size_t to;
};

/// How the feet of new spans are chosen.
enum class Spread {
  as_before,  // Each takes the foot of the old sample at the same share of the way, as in the paper.
  evenly,     // By length along the target, as at the start.
};

/// Makes the change, and places the strip's control points for the new feet (equations 7 to 10).
template <int Dim>
void respan(const Target<Dim>& target, Strip<Dim>& strip, const Change& change, Spread spread) {
  const std::size_t m = strip.samples_per_span();
  const auto share = [](std::size_t part, std::size_t all) {
    return static_cast<double>(part) / static_cast<double>(all);
  };
  const double* const old = &strip.feet[change.first * m];
  std::vector<double> feet(std::as_const(strip.feet).data(), old);
  for (std::size_t k = 0; k < change.to * m; ++k) {
    const std::size_t before = k * change.from / change.to;
    feet.push_back(spread == Spread::evenly
                       ? std::lerp(old[0], old[change.from * m], share(k, change.to * m))
                       : std::lerp(old[before], old[before + 1], share(k * change.from % change.to, change.to)));
  }
  feet.insert(feet.end(), old + change.from * m, std::as_const(strip.feet).data() + strip.feet.size());
  take_feet(target, strip, std::move(feet), spread == Spread::evenly ? 1 : sliding);
}

/// Adds the farthest point of each run of points, with about as many runs as there are samples.
inline void add_anchors(std::vector<std::size_t>& anchors, const std::vector<double>& distances, std::size_t samples) {
  const std::size_t run = distances.size() / samples + 1;
  for (std::size_t first = 0; first < distances.size(); first += run) {
    const double* const end = distances.data() + std::min(first + run, distances.size());
    const double* const farthest = std::max_element(distances.data() + first, end);
    anchors.push_back(static_cast<std::size_t>(farthest - distances.data()));
  }
  std::sort(anchors.begin(), anchors.end());
  anchors.erase(std::unique(anchors.begin(), anchors.end()), anchors.end());
}

/// Whether the anchors would still be beyond the tolerance after many more steps with this gain.
inline bool hopeless(double worst_anchor, double gain) {
  constexpr int horizon = 10;  // In steps. A shorter one saves time, and gives up some removals that would succeed.
  return worst_anchor * worst_anchor * std::pow(1 - gain, horizon) > 1;
}

/// Minimises on a strip until it keeps the promise, or the steps gain too little for that. If the strip is of no use
/// unless it keeps the promise, `give_up` ends that early, with no errors but the load.
template <int Dim>
StripErrors relax(const Target<Dim>& target, Strip<Dim>& strip, const Settings& settings, bool give_up = false) {
  constexpr int most_passes = 3;                 // Each adds anchors.
  constexpr double well_within = 0.97;           // A share of the tolerance. From there on,
  constexpr double large_gain = 6 * least_gain;  // only such gains are worth another step.
  constexpr double within = 0.99;                // A share of the tolerance that is safely below `load_limit`.
  const bool bounded = target.bounded();
  std::vector<std::size_t> anchors;
  // A summed norm needs a fair sample of the points, not the worst of them.
  StripErrors errors{bounded ? point_distances(target, strip) : std::vector<double>(strip.parameters.size())};
  for (int pass = 0, steps = 0; pass < most_passes && steps < settings.max_iterations; ++pass) {
    add_anchors(anchors, errors.points, strip.feet.size());
    Descent<Dim> descent(target, strip, settings.fairness, anchors);
    while (steps++ < settings.max_iterations && !target.problem().should_stop()) {
      const double gain = descent.step();
      if (give_up && bounded && hopeless(descent.worst_anchor(), gain)) return {.load = descent.worst_anchor()};
      if (gain < (bounded && descent.worst() < well_within ? large_gain : least_gain)) break;
    }
    errors = remeasure(target, strip);
    // Only points that were not yet anchors give another pass something new to work on.
    if (!bounded || errors.load < within || descent.worst() > within) break;
  }
  return errors;
}

/// Makes one span out of `span` and the next, and minimises.
template <int Dim>
StripErrors remove_control_point(const Target<Dim>& target, Strip<Dim>& strip, std::size_t span,
                                 const Settings& settings) {
  respan(target, strip, {span, 2, 1}, Spread::as_before);
  return relax(target, strip, settings, true);
}

/// Makes two spans out of `span`, and minimises.
template <int Dim>
StripErrors split_span(const Target<Dim>& target, Strip<Dim>& strip, std::size_t span, const Settings& settings) {
  respan(target, strip, {span, 1, 2}, Spread::as_before);
  return relax(target, strip, settings);
}

/// How far a strip is from the promise, as one number that every point near its tolerance adds to.
inline double shortfall(const StripErrors& errors, bool bounded) {
  constexpr double onset = 0.9;        // The share of its tolerance from which a point counts.
  constexpr double stray_cost = 0.01;  // As much as a point at its tolerance.
  double sum = stray_cost * static_cast<double>(std::ranges::count(errors.strays, 1));
  if (!bounded) return sum + errors.load;
  for (const double distance : errors.points) sum += distance > onset ? (distance - onset) * (distance - onset) : 0.0;
  return sum;
}

/// Splits `span`, or inserts control points around it.
///
/// Where the curve cuts across the mouth of a narrow inlet, a split only adds samples to those whose feet
/// are stuck there. So if it gains little, the spans around are laid out afresh along the target, and
/// the better result is kept. They get more new spans the more often that has failed too.
template <int Dim>
StripErrors insert_control_point(const Target<Dim>& target, Strip<Dim>& strip, std::size_t span,
                                 const Settings& settings) {
  constexpr double good = 0.8;       // Shares of the shortfall that are left: below this no second way is tried,
  constexpr double stalling = 0.9;   // and above this the insertion is a setback.
  constexpr int many_setbacks = 3;   // From then on, two spans to each side are laid out, not one.
  constexpr int most_doublings = 4;  // Of the number of new spans, once for every two setbacks.
  const bool bounded = target.bounded();
  const double before = shortfall(measure(target, strip), bounded);
  const int setbacks = strip.setbacks[span];
  Strip<Dim> afresh = strip;
  StripErrors errors = split_span(target, strip, span, settings);
  if (shortfall(errors, bounded) < good * before) return errors;

  const std::size_t side = setbacks < many_setbacks ? 1 : 2;
  const std::size_t first = span - std::min(span, side);
  const std::size_t count = std::min(span + side + 1, afresh.spans()) - first;
  respan(target, afresh, {first, count, count + (std::size_t{1} << std::min(setbacks / 2, most_doublings))},
         Spread::evenly);
  StripErrors other = relax(target, afresh, settings);
  if (shortfall(other, bounded) < shortfall(errors, bounded)) {
    strip = std::move(afresh);
    errors = std::move(other);
  }
  const bool stalled = shortfall(errors, bounded) > stalling * before;
  strip.setbacks.assign(strip.spans(), stalled ? setbacks + 1 : setbacks);
  return errors;
}

}  // namespace batten::detail::sdm
