#pragma once

#include <batten/numeric/interior_point.hpp>

// The least change to some variables that meets linear inequalities: a banded quadratic programme.

namespace batten::detail::qp {

/// Linear functions of the variables, each of `width` of them in a row.
class Rows {
 public:
  explicit Rows(std::size_t width) : width_(width) {}

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t size() const { return firsts_.size(); }
  [[nodiscard]] double value(std::size_t row) const { return values_[row]; }

  /// The slopes that are not given are 0.
  void add(std::size_t first, std::span<const double> slopes, double value) {
    firsts_.push_back(first);
    values_.push_back(value);
    slopes_.insert(slopes_.end(), slopes.begin(), slopes.end());
    slopes_.resize(size() * width_);
  }

  /// A row, as a function of further changes after those that were made.
  [[nodiscard]] Linear after(std::size_t row, const Unknowns& unknowns, const std::vector<double>& changes,
                             double value) const {
    Linear linear{firsts_[row], &slopes_[row * width_], value};
    for (std::size_t k = 0; k < width_; ++k) {
      if (const std::size_t i = unknowns(linear.first + k); i < unknowns.count)
        linear.value += linear.slopes[k] * changes[i];
    }
    return linear;
  }

 private:
  std::size_t width_;
  std::vector<std::size_t> firsts_;
  std::vector<double> values_;
  std::vector<double> slopes_;
};

/// One run of the interior-point method.
struct Attempt {
  double scale;    // Of the first slacks and multipliers.
  bool is_strict;  // Whether each step stops short of the nearest bound.
};

/// Returns whether the method has converged. It leaves its last changes either way.
inline bool find_least_change(const Unknowns& unknowns, const Rows& metric, const Rows& bounds, double accuracy,
                              const Attempt& attempt, std::vector<double>& changes) {
  constexpr int most_steps = 120;
  constexpr double decay = 0.15;      // Of the duality gap, after a full step.
  constexpr double stiffness = 1e11;  // Of a bound, beside the metric. More would cost the solve its digits.
  constexpr double damping = 1e-9;    // For an unknown that the metric hardly sees.
  changes.assign(unknowns.count, 0);
  std::vector<Multipliers> multipliers(bounds.size());
  InteriorPoint method;
  const double least_mu = accuracy * accuracy;
  double mu = std::max(decay * attempt.scale * attempt.scale, least_mu);
  for (int step = 0; step < most_steps; ++step) {
    method.reset(unknowns, metric.width(), mu);
    for (std::size_t row = 0; row < metric.size(); ++row)
      method.add_square(metric.after(row, unknowns, changes, 0), metric.value(row));
    const Band band{.low = 0, .margin = std::max(accuracy, step == 0 ? attempt.scale : 0)};
    for (std::size_t row = 0; row < bounds.size(); ++row)
      method.add_band(bounds.after(row, unknowns, changes, bounds.value(row)), {}, band, {attempt.scale, stiffness},
                      multipliers[row]);
    if (mu == least_mu && step > 0 && method.is_settled()) return true;
    method.solve(damping);
    const auto [share, gap] = attempt.is_strict ? method.strict_step() : method.step(1);
    for (std::size_t i = 0; i < changes.size(); ++i) changes[i] += share * method.change(unknowns.first + i);
    mu = std::max(std::min(mu, decay * gap / static_cast<double>(bounds.size())),
                  std::max(least_mu, decay * decay * mu));
  }
  return false;
}

/// The changes to the unknowns after which no row of `bounds` is negative, to within `accuracy`. They have the least
/// sum of the squared rows of `metric`, whose values are weights of about 1. Bounds that contradict each other give
/// way.
inline std::vector<double> least_change(const Unknowns& unknowns, const Rows& metric, const Rows& bounds,
                                        double accuracy) {
  std::vector<double> changes(unknowns.count);
  double worst = 0;
  for (std::size_t row = 0; row < bounds.size(); ++row) worst = std::max(worst, -bounds.value(row));
  if (worst == 0 || find_least_change(unknowns, metric, bounds, accuracy, {worst, false}, changes)) return changes;
  // Small breaches of n second differences in a row add up to a change that is n^2 times as large.
  const auto count = static_cast<double>(unknowns.count);
  find_least_change(unknowns, metric, bounds, accuracy, {worst * count * count, true}, changes);
  return changes;
}

}  // namespace batten::detail::qp
