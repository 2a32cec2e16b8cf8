#pragma once

#include <batten/knots/refine.hpp>
#include <batten/knots/segment.hpp>
#include <batten/knots/tuning.hpp>
#include <utility>

// A start for smooth data at a fine tolerance. It covers the points with the longest single polynomials, and scales
// their variables so that the speeds agree where they meet. No optimiser finds those parameters from arc length.

namespace batten::detail {

/// A parameter for each chord's start and one for the end, and where the segments start.
struct Pacing {
  std::vector<double> t{};
  std::vector<std::size_t> starts{};
};

template <int Dim>
class Pacer {
 public:
  /// Each polynomial is to be within `goal` tolerances.
  Pacer(const Task<Dim>& problem, const Kernels<Dim>& kernels, double goal)
      : problem_(problem), goal_(goal), along_(chord_parameters(problem)), fitter_(problem, kernels, along_) {}

  /// Segments end at the joints. The result has no parameters if the fit was stopped, or the speed got out of hand.
  BATTEN_COLD Pacing pace(const std::vector<Joint<Dim>>& joints) && {
    Pacing pacing;
    for (std::size_t k = 0, first = 0; k <= joints.size(); ++k) {
      const std::size_t last = k < joints.size() ? std::max(joints[k].corner.point, first) : chord_count(problem_);
      if (!cover(first, last)) return {};
      if (problem_.options.closed && joints.empty()) close_speed();
      follow(pacing);
      first = last;
      if (k == joints.size() || joints[k].corner.along == 0 || last > joints[k].corner.point) continue;
      pacing.t.push_back(chord_length(problem_, first++));
    }
    pacing.t.insert(pacing.t.begin(), 0);
    accumulate_steps(pacing.t);
    return pacing;
  }

 private:
  /// With fewer chords a polynomial passes through the points at any pace.
  [[nodiscard]] std::size_t fewest_chords() const { return 2 * problem_.degree + 1; }

  /// Finds the segments of one side.
  BATTEN_COLD bool cover(std::size_t first, std::size_t end) {
    segments_.clear();
    drift_ = 0;
    for (Run guess{first, end}; guess.first < end;) {
      if (problem_.should_stop() || std::abs(drift_) > tuning.pacing.max_log_speed) return false;
      Segment<Dim> found = longest(guess, end);
      if (!(found.error <= goal_)) found = {{guess.first, std::min(guess.first + fewest_chords(), end)}};
      drift_ += found.log_speed_ratio();
      const Run& run = segments_.emplace_back(std::move(found)).run;
      guess = {run.last, 2 * run.last - run.first, run.skew, run.cubic_term};
    }
    return true;
  }

  /// Around a loop the speed must come back to the first, to within the tolerance. All segments get the same change of
  /// skew, which the secant method finds.
  BATTEN_COLD void close_speed() {
    const auto& tuned = tuning.pacing;
    const std::vector<Segment<Dim>> open = segments_;
    double slope = 2 * static_cast<double>(open.size());
    double change = 0;
    for (int round = 0; round < tuned.max_closing_rounds && std::abs(drift_) > problem_.options.tolerance; ++round) {
      const double step = std::clamp(change - drift_ / slope, -tuned.max_closing_skew, tuned.max_closing_skew) - change;
      const double before = std::exchange(drift_, 0);
      change += step;
      for (std::size_t k = 0; k < open.size(); ++k) {
        if (!open[k].coefficients.empty()) segments_[k] = fitter_.skewed(open[k], change);
        drift_ += segments_[k].log_speed_ratio();
      }
      if (round > 0) slope = (drift_ - before) / step;
      if (!(std::abs(slope) > 0)) break;
    }
  }

  /// Appends the steps from each foot to the next, scaled so that a segment starts at the speed of the last one's end.
  BATTEN_COLD void follow(Pacing& pacing) const {
    double speed = 1;
    for (const Segment<Dim>& segment : segments_) {
      pacing.starts.push_back(segment.run.first);
      double u = 0;
      for (std::size_t i = segment.run.first; i < segment.run.last; ++i) {
        if (segment.coefficients.empty()) {
          pacing.t.push_back(chord_length(problem_, i) / speed);
          continue;
        }
        const double before = u;
        for (int k = 0; k < tuning.pacing.foot_steps; ++k) {
          const Jet<Dim> jet = segment.piece().jet(u);
          u += (problem_.points[next_point(problem_, i)] - jet.point).dot(jet.first) /
               (jet.first.squared_norm() + least_speed2);
        }
        u = i + 1 == segment.run.last ? 1 : u > before ? std::min(u, 1.0) : before;
        pacing.t.push_back((u - before) * segment.speed(0) / speed);
      }
      speed *= std::exp(segment.log_speed_ratio());
    }
  }

  /// The best segment from four paces: the guess's own, an even one, an accelerating one and a slowing one.
  Segment<Dim> best_of_paces(const Run& guess) {
    const auto& tuned = tuning.pacing;
    const double enough = tuned.early_exit_error * goal_;
    // A segment changes the log of the speed by about twice its skew.
    const auto cost = [&](const Segment<Dim>& segment) {
      const double drift = drift_ + 2 * segment.run.skew;
      return std::log(segment.error) + tuned.speed_drift_penalty * drift * drift;
    };
    Segment<Dim> best = fitter_.fit(guess, enough);
    for (const double start : {0.0, tuned.trial_skew, -tuned.trial_skew}) {
      if (best.error < enough) break;
      Segment<Dim> other = fitter_.fit({guess.first, guess.last, start}, enough);
      if (cost(other) < cost(best)) best = std::move(other);
    }
    return best;
  }

  /// About the longest segment within the goal that ends by `end`. The error goes as length^(2 degree), which gives the
  /// next length to try.
  BATTEN_COLD Segment<Dim> longest(Run guess, std::size_t end) {
    const auto& tuned = tuning.pacing;
    const std::size_t first = guess.first;
    Segment<Dim> found;
    std::size_t low = fewest_chords();  // The lengths that are still undecided.
    std::size_t high = end - first;
    auto wanted = static_cast<double>(guess.last - first);
    for (int trial = 0; trial < tuned.max_length_trials && low <= high; ++trial) {
      const std::size_t length = std::clamp(static_cast<std::size_t>(std::lround(wanted)), low, high);
      guess.last = first + length;
      const Segment<Dim> tried = best_of_paces(guess);
      const bool fits = tried.error <= goal_;
      if (fits) found = tried;
      (fits ? low : high) = fits ? length + 1 : length - 1;
      const double bracket = static_cast<double>(high + 2 - low);
      if ((fits && tried.error > tuned.accepted_error * goal_) ||
          bracket <= tuned.length_resolution * static_cast<double>(low))
        break;
      const double factor =
          std::pow(tuned.target_error * goal_ / tried.error, 0.5 / static_cast<double>(problem_.degree));
      wanted = static_cast<double>(length) * (factor > 0.5 ? std::min(factor, 2.0) : 0.5);
      if (found.error <= goal_ && high < end - first) {
        const auto good = static_cast<double>(low - 1);
        wanted = std::clamp(wanted, good + tuned.bracket_margin * bracket, good + (1 - tuned.bracket_margin) * bracket);
      }
      guess = found.error <= goal_ ? found.run : tried.run;
    }
    return found;
  }

  const Task<Dim>& problem_;
  double goal_;
  std::vector<double> along_;
  SegmentFitter<Dim> fitter_;
  std::vector<Segment<Dim>> segments_;  // Of the present side.
  double drift_ = 0;                    // The log of the speed, which is 1 at the start of each side.
};

/// A paced model that keeps the promise, with the joints of `refined`. Its knots have the multiplicity of Bézier
/// segments. There is none if it would have many more control points than `refined`. `goal` is as for `Pacer`.
template <int Dim>
BATTEN_COLD ModelPointer<Dim> paced_model(const SplineModel<Dim>& refined, double goal) {
  const Task<Dim>& problem = *refined.problem;
  const Pacing pacing = Pacer<Dim>(problem, *refined.kernels, goal).pace(refined.joints);
  if (pacing.t.empty()) return {};
  std::vector<Corner<Dim>> corners;
  for (const Joint<Dim>& joint : refined.joints) corners.push_back(joint.corner);
  std::vector<double> breaks;
  for (const std::size_t start : pacing.starts) breaks.push_back(pacing.t[start]);
  ModelPointer<Dim> model = empty_model(problem, *refined.kernels, pacing.t, corners);
  model->multiplicity = segment_multiplicity(problem);
  lay_out(*model, breaks);
  return refine(*model, 0, tuning.pacing.max_growth * refined.size()) ? std::move(model) : nullptr;
}

}  // namespace batten::detail
