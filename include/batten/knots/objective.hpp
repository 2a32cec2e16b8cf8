#pragma once

#include <batten/core/options.hpp>
#include <batten/knots/samples.hpp>
#include <batten/knots/tuning.hpp>
#include <cmath>

namespace batten::detail {

/// The smooth stand-in for a norm that one Gauss-Newton step lowers: the sum of error^power.
///
/// For the maximum, the power rises from 2 to 18 as the error nears its goal. Unlike the weights of
/// Lawson's method, this gives each step a value by which it can be judged.
class Objective {
 public:
  /// What new weights say about the errors.
  struct Weighing {
    double mean_weight;
    double cost;   // The weighted sum of squared distances.
    double bound;  // At the objective's minimum, no curve on these knots has a lower maximum.
  };

  /// `error` is the largest error now, and `goal` what it should become.
  Objective(Norm norm, double error, double goal) : inverse_(norm == Norm::mean) {
    if (norm != Norm::max) return;
    scale_ = 1 / (goal * goal);
    for (const double threshold : tuning.optimiser.power_thresholds) doublings_ += error <= threshold * goal ? 1 : 0;
  }

  /// How much of the reweighted least-squares step to take.
  [[nodiscard]] double step_share() const { return tuning.optimiser.step_shares[doublings_]; }

  template <int Dim>
  [[nodiscard]] BATTEN_NOINLINE double value(const Samples<Dim>& samples) const {
    using S = Samples<Dim>;
    Pack sum = 0;
    for (std::size_t i = 0; i < samples.size(); i += lanes) {
      const Pack error = load(samples[S::error] + i);
      sum += load(samples[S::prior] + i) * emphasis(error) * load(samples[S::limit] + i) * error;
    }
    return sum.sum();
  }

  /// Sets the weights whose least-squares step lowers the objective.
  template <int Dim>
  BATTEN_NOINLINE Weighing weigh(Samples<Dim>& samples) const {
    using S = Samples<Dim>;
    Pack weights = 0;
    Pack forces = 0;
    Pack cost = 0;
    for (std::size_t i = 0; i < samples.size(); i += lanes) {
      const Pack error = load(samples[S::error] + i);
      const Pack weight = load(samples[S::prior] + i) * emphasis(error);
      const Pack stiffness = weight * load(samples[S::limit] + i);
      store(samples[S::weight] + i, weight);
      weights += weight;
      forces += stiffness * error.sqrt();
      cost += stiffness * error;
    }
    return {weights.sum() / static_cast<double>(samples.size()), cost.sum(), cost.sum() / (forces.sum() + 1e-300)};
  }

 private:
  /// error^(power - 2), from the squared error, with a floor that keeps every sample in the solve.
  [[nodiscard]] BATTEN_INLINE Pack emphasis(const Pack& squared) const {
    if (inverse_) return 1 / (squared + tuning.optimiser.mean_smoothing).sqrt();
    if (doublings_ == 0) return 1;
    Pack power = squared * scale_;
    for (int k = 1; k < doublings_; ++k) power = power * power;
    return power + tuning.optimiser.min_weight;
  }

  bool inverse_;
  int doublings_ = 0;  // The power is 2 + 2^doublings, or 2 if there are none.
  double scale_ = 1;
};

}  // namespace batten::detail
