#pragma once

#include <batten/knots/gauss_newton.hpp>
#include <batten/knots/linear_fit.hpp>
#include <batten/knots/project.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/knots.hpp>

// One polynomial for a run of points, with feet that are wholly free. That freedom lets a plane cubic follow a smooth
// curve to order six, where one that keeps to arc length gets order four.

namespace batten::detail {

/// The points from `first` to `last`, and how a polynomial is paced along them: at the share s of their length its
/// variable is about s + s (1 - s) (skew + cubic_term (1 - 2 s)).
struct Run {
  std::size_t first = 0;
  std::size_t last = 0;
  double skew = 0;
  double cubic_term = 0;
};

template <int Dim>
struct Segment {
  Run run;
  double error = unlimited;              // The largest, in tolerances.
  std::vector<Vec<Dim>> coefficients{};  // Of the powers of a variable from 0 to 1.
  std::vector<double> feet{};            // Of the points that it was fitted to.

  [[nodiscard]] Piece<Dim> piece() const { return {coefficients.data(), coefficients.size() - 1, 0, 1}; }
  [[nodiscard]] double speed(double u) const { return std::sqrt(piece().jet(u).first.squared_norm() + least_speed2); }

  /// The log of its last speed over its first. A run without a polynomial is paced evenly.
  [[nodiscard]] double log_speed_ratio() const { return coefficients.empty() ? 0 : std::log(speed(1) / speed(0)); }
};

/// Fits a few of a run's points by Levenberg and Marquardt's method. The error has several minima over the paces, so
/// the result depends on the pace that it starts from.
template <int Dim>
class SegmentFitter {
 public:
  /// `along` has the arc length at each chord's start, and at the end.
  BATTEN_NOINLINE SegmentFitter(const Task<Dim>& problem, const Kernels<Dim>& kernels, const std::vector<double>& along)
      : problem_(problem), along_(along) {
    model_.problem = &problem;
    model_.kernels = &kernels;
    model_.degree = problem.degree;
    model_.knots = knots_over<double>({0, 1}, problem.degree, false);
    model_.control.resize(problem.degree + 1);
    newton_.prepare(model_, std::vector<char>(model_.knots.size()));
  }

  /// Stops early if the root mean square error falls to `enough` tolerances.
  BATTEN_COLD Segment<Dim> fit(const Run& run, double enough) {
    load(run);
    solve();
    descend(enough * enough * static_cast<double>(model_.samples.size()));
    measure(model_);
    return result(run);
  }

  /// The segment with its skew changed by about `change`. It varies smoothly with that.
  BATTEN_COLD Segment<Dim> skewed(const Segment<Dim>& segment, double change) {
    load(segment.run);
    for (std::size_t k = 0; k < segment.feet.size(); ++k) {
      const double u = segment.feet[k];
      model_.samples[S::t][k] = u + change * u * (1 - u);
    }
    solve();
    settle();
    for (int k = 0; k < 2; ++k) step(tuning.optimiser.corrector_damping);
    return result(segment.run);
  }

 private:
  using S = Samples<Dim>;

  /// The samples are denser at the ends, where a polynomial's error swings fastest.
  BATTEN_NOINLINE void load(const Run& run) {
    const std::size_t count =
        std::min(run.last - run.first + 1, tuning.segment.samples_per_coefficient * (model_.degree + 1));
    const double length = along_[run.last] - along_[run.first];
    model_.samples.reset(count);
    for (std::size_t k = 0, i = run.first; k < count; ++k, ++i) {
      const double u = static_cast<double>(k) / static_cast<double>(count - 1);
      const double wanted = along_[run.first] + length * (u + u * u * (3 - 2 * u)) / 2;
      const auto found = static_cast<std::size_t>(std::lower_bound(&along_[i], &along_[run.last], wanted) - &along_[0]);
      i = k + 1 == count ? run.last : std::min(found, run.last + 1 + k - count);
      const double s = (along_[i] - along_[run.first]) / length;
      const double t = std::clamp(s + s * (1 - s) * (run.skew + run.cubic_term * (1 - 2 * s)), 0.0, 1.0);
      const std::size_t point = i % problem_.points.size();
      const double limit = problem_.tolerance(point) * problem_.tolerance(point);
      model_.samples.set(k, {problem_.points[point], t, s, 0, limit, 1, k > 0 && k + 1 < count ? 1.0 : 0.0});
      model_.samples[S::weight][k] = 1;
    }
    model_.control.assign(model_.degree + 1, problem_.points[run.first]);
  }

  void solve() {
    model_.find_spans();
    linear_.solve(model_);
  }

  [[nodiscard]] Tally errors() const { return tally(model_.samples, 0, model_.samples.size(), Norm::rms, true); }

  /// Takes a step, moves the feet, and returns the sum of the squared errors.
  double step(double damping) {
    newton_.step(model_, {}, {.motion = damping});
    return settle();
  }

  double settle() {
    for (int k = 0; k < 2; ++k) project(model_, tuning.segment.max_foot_step);
    measure(model_);
    return errors().sum;
  }

  BATTEN_NOINLINE void descend(double enough) {
    const auto& tuned = tuning.segment;
    double cost = settle();
    double damping = tuned.initial_damping;
    for (int steps = 0; steps < tuned.max_steps && cost > enough; ++steps) {
      control_ = model_.control;
      feet_.assign(model_.samples[S::t], model_.samples[S::t] + model_.samples.size());
      step(damping);
      const double after = step(tuning.optimiser.corrector_damping);
      const bool is_free = damping * tuned.stall_squared_motion < cost * model_.samples[S::limit][0];
      const bool stalled = is_free && after > tuned.stall_above * cost && after < tuned.stall_below * cost;
      damping *= after < cost ? tuned.damping_decrease : tuned.damping_increase;
      if (after < cost) {
        cost = after;
      } else {
        model_.control = control_;
        std::copy(feet_.begin(), feet_.end(), model_.samples[S::t]);
        model_.update_pieces();
      }
      if (stalled) break;
    }
  }

  /// The segment as it is now. The two terms of its pace are orthogonal, so each is a projection.
  [[nodiscard]] Segment<Dim> result(const Run& run) const {
    Vec<2> moments{};
    Vec<2> norms{};
    for (std::size_t k = 0; k < model_.samples.size(); ++k) {
      const double s = model_.samples[S::base][k];
      const Vec<2> terms{s * (1 - s), s * (1 - s) * (1 - 2 * s)};
      moments += terms * (model_.samples[S::t][k] - s);
      norms += Vec<2>{terms[0] * terms[0], terms[1] * terms[1]};
    }
    const Run paced{run.first, run.last, moments[0] / (norms[0] + least_speed2),
                    moments[1] / (norms[1] + least_speed2)};
    const double* const feet = model_.samples[S::t];
    return {paced, std::sqrt(errors().worst), model_.coefficients, {feet, feet + model_.samples.size()}};
  }

  const Task<Dim>& problem_;
  const std::vector<double>& along_;
  SplineModel<Dim> model_;
  LinearFit<Dim> linear_;
  GaussNewton<Dim> newton_;
  std::vector<Vec<Dim>> control_;
  std::vector<double> feet_;
};

}  // namespace batten::detail
