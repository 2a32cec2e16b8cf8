#pragma once

#include <batten/corners/detect.hpp>
#include <batten/knots/fewest.hpp>
#include <batten/simplify/track.hpp>

// The points as a track, and a smooth curve through their middle that gives the tangents. A loop is gone round three
// times, so that any stretch of it is in one piece. Lengths are in the unit frame.

namespace batten::detail::font {

using simplify::Track;

inline Track track_of(const Task<2>& problem) {
  constexpr double margin = 0.998;  // For the rounding of the final check.
  Track track(problem.points[0], margin * problem.tolerance(0));
  for (std::size_t k = 0; k < (problem.options.closed ? 3 : 1) * chord_count(problem); ++k) {
    const std::size_t i = k % chord_count(problem);
    const std::size_t next = next_point(problem, i);
    track.add(problem.points[next], margin * corridor_of(problem, i, 0).radius, margin * problem.tolerance(next));
  }
  return track;
}

/// A least-squares curve within a share of the tolerance, or of more of it where that would follow noise.
inline Solution<2> smooth_curve(const Task<2>& problem, const std::vector<Corner<2>>& corners) {
  constexpr double finest = 1.0 / 16;   // The place of a flat extremum hangs on very small errors.
  constexpr double noisy_growth = 1.7;  // Half the tolerance takes 1.2 times the knots on a smooth outline.
  Solution<2> best;
  for (double share = 1; share >= finest; share /= 2) {
    Task<2> finer = problem;
    finer.degree = 3;
    finer.options.tolerance *= share;
    finer.options.norm = Norm::max;
    finer.options.fewest = Fewest::control_points;
    finer.course = course_of(finer);
    const ModelPointer<2> model = refined_model(finer, kernels_for<2, 3>(), corners);
    if (!model ||
        (share < 1 && static_cast<double>(model->size()) > noisy_growth * static_cast<double>(best.curve.size())))
      break;
    best = solution_of(*model);
  }
  return best;
}

class Guide {
 public:
  /// The track must outlive the guide. The smooth curve's parameter runs from 0 to 1 in each lap.
  Guide(const Track& track, const Solution<2>& smooth, double error)
      : track_(track), curve_(smooth.curve), trail_(jet(0).point, unlimited) {
    const std::size_t count = smooth.parameters.size();
    for (std::size_t k = 0; k < track.size(); ++k) {
      const std::size_t lap = k / count;
      feet_.push_back(smooth.parameters[k % count] + static_cast<double>(lap));
    }
    const std::vector<double> breaks = breaks_of(smooth.curve.knots, 3);
    for (int lap = curve_.closed() ? -1 : 0; lap < (curve_.closed() ? 4 : 1); ++lap) {
      for (std::size_t k = 0; k + 1 < breaks.size(); ++k) {
        breaks[k] < breaks[k + 1] ? add_span(breaks[k] + lap, breaks[k + 1] + lap, error)
                                  : joints_.push_back(breaks[k] + lap);
      }
    }
  }

  [[nodiscard]] Jet<2> jet(double t) const { return curve_.jet(t); }
  /// The curve as chords.
  [[nodiscard]] const Track& trail() const { return trail_; }
  /// The ends of its spans.
  [[nodiscard]] const std::vector<double>& breaks() const { return breaks_; }

  /// The place on the trail, and on the track, at a parameter.
  [[nodiscard]] double on_trail(double t) const { return place_on(trail_, steps_, t); }
  [[nodiscard]] double on_track(double t) const { return place_on(track_, feet_, t); }

  /// The reverse.
  [[nodiscard]] double parameter_at(double along) const {
    const std::size_t k = track_.after(along);
    return feet_[k - 1] +
           (along - track_.along(k - 1)) / (track_.along(k) - track_.along(k - 1)) * (feet_[k] - feet_[k - 1]);
  }

  /// The parameter of its corner that is nearest to a place on the track. An open curve's ends count.
  [[nodiscard]] double corner_at(double along) const {
    const double t = parameter_at(along);
    if (joints_.empty() || (!curve_.closed() && (along == 0 || along == track_.length()))) return t;
    const auto next = std::lower_bound(joints_.begin(), joints_.end() - 1, t);
    return next != joints_.begin() && t - next[-1] < *next - t ? next[-1] : *next;
  }

 private:
  void add_span(double start, double end, double error) {
    if (breaks_.empty()) breaks_ = steps_ = {start};
    breaks_.push_back(end);
    const Piece<2> piece = curve_[curve_.find(curve_.into_domain((start + end) / 2))];
    const std::size_t count = simplify::steps_for(piece.bend(), error);
    for (std::size_t k = 1; k <= count; ++k) {
      const double t = start + (end - start) * static_cast<double>(k) / static_cast<double>(count);
      trail_.add(jet(t).point, unlimited, unlimited);
      steps_.resize(trail_.size(), t);
    }
  }

  /// `t` has the parameter of each vertex.
  static double place_on(const Track& line, const std::vector<double>& t, double at) {
    const auto k = static_cast<std::size_t>(std::upper_bound(t.begin() + 1, t.end() - 1, at) - t.begin());
    const double share = t[k] > t[k - 1] ? std::clamp((at - t[k - 1]) / (t[k] - t[k - 1]), 0.0, 1.0) : 1;
    return share < 1 ? line.along(k - 1) + share * (line.along(k) - line.along(k - 1)) : line.along(k);
  }

  const Track& track_;
  Piecewise<2> curve_;
  Track trail_;
  std::vector<double> feet_;   // Of the track's vertices.
  std::vector<double> steps_;  // Of the trail's.
  std::vector<double> breaks_;
  std::vector<double> joints_;
};

}  // namespace batten::detail::font
