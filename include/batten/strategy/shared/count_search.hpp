#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/verify/distances.hpp>
#include <batten/verify/legs.hpp>
#include <optional>

// A given number of control points, or a cap, for a method that adds and removes them until a tolerance is met.

namespace batten::detail {

/// How many control points one run of a method is to end with.
struct Budget {
  std::size_t count = 0;  // 0 sets no limit.
  bool exact = false;     // Whether a curve that has fewer is to grow to the count.

  /// Whether so many are too many for removal to bring down to the count, which ends a run early.
  [[nodiscard]] bool is_hopeless(std::size_t size) const {
    constexpr std::size_t overshoot = 4;  // Insertion seldom makes more than three times the control points that stay.
    constexpr std::size_t spare = 32;     // A small curve overshoots by a larger factor.
    return count > 0 && size > overshoot * count + spare;
  }
  [[nodiscard]] bool is_exceeded_by(std::size_t size) const { return count > 0 && size > count; }
};

inline Budget budget_of(const Constraints& c) {
  return c.control_points > 0 ? Budget{c.control_points, true} : Budget{c.max_control_points};
}

/// The problem at another tolerance. Those of single points change in proportion.
template <int Dim>
Task<Dim> at_tolerance(Task<Dim> problem, double tolerance) {
  for (double& own : problem.options.constraints.tolerances)
    own = std::max(own * tolerance / problem.options.tolerance, problem.rounding);
  problem.options.tolerance = tolerance;
  problem.bounded = true;
  problem.course = course_of(problem);
  return problem;
}

/// Finds about the finest tolerance that the method meets within the count, and lets it grow that curve to the count.
/// The methods smooth the data and weigh their penalties at the scale of the tolerance, so they need one that is near
/// the error that the count can reach.
template <int Dim>
class CountSearch {
 public:
  using Run = FunctionRef<Solution<Dim>(const Task<Dim>&, Budget)>;

  CountSearch(const Task<Dim>& problem, Run method)
      : problem_(&problem), method_(method), budget_(budget_of(problem.options.constraints)) {}

  Solution<Dim> run() && {
    if (budget_.count == 0) return method_(*problem_, budget_);
    if (problem_->bounded) attempt(*problem_, {});
    if (met_ && !budget_.exact) return std::move(best_);
    for (int round = 0; round < most_rounds && !settled() && !(round > 0 && problem_->should_stop()); ++round) {
      attempt(at_tolerance(*problem_, next_tolerance(round)), {budget_.count});
    }
    if (!met_ || problem_->should_stop()) return std::move(best_);
    Solution<Dim> grown = method_(at_tolerance(*problem_, met_->tolerance), {budget_.count, true});
    return std::move(problem_->should_stop() ? best_ : grown);
  }

 private:
  struct Trial {
    double tolerance;
    double error;  // Of a curve that met the tolerance: the finest that it meets too.
    std::size_t size;
  };

  static constexpr int most_rounds = 32;           // Enough steps to go from the size of the data to its rounding.
  static constexpr double first_tolerance = 0.01;  // In the unit frame. Coarse runs are cheap, so they come first.
  static constexpr double longest_step = 8;        // A longer one may land far below the noise, where runs are slow.
  static constexpr double shortest_step = 1.2;     // Shorter ones seldom change the count.
  static constexpr double finest = 1e-9;           // Below this, runs are slow and more control points gain nothing.
  static constexpr double resolution = 1.05;       // Tolerances this close differ in count mostly by chance.
  static constexpr double count_order = 3;         // The tolerance goes about as the count to minus this power.

  void attempt(const Task<Dim>& task, Budget budget) {
    Solution<Dim> made = method_(task, budget);
    const Verdict verdict = check_promise(task, Piecewise<Dim>(made.curve), made.parameters, task.rounding);
    const bool within = made.curve.size() <= budget_.count && verdict.holds();
    const double tolerance = task.options.tolerance;
    (within ? met_ : missed_) = Trial{tolerance, verdict.excess * tolerance, made.curve.size()};
    if (within || !met_) best_ = std::move(made);
  }

  [[nodiscard]] bool settled() const {
    constexpr std::size_t large = 100;  // From this count on, a curve that lacks a fiftieth of it can simply grow.
    if (met_ && budget_.count >= large && 50 * met_->size >= 49 * budget_.count) return true;
    const double bound = std::max({finest, longest_step * problem_->rounding, missed_ ? missed_->tolerance : 0});
    return met_ && met_->error <= resolution * bound;
  }

  [[nodiscard]] double next_tolerance(int round) const {
    if (met_ && missed_) return std::sqrt(met_->error * missed_->tolerance);
    if (!met_ && !missed_) return first_tolerance;
    const Trial& last = met_ ? *met_ : *missed_;
    const double step = std::pow(static_cast<double>(last.size) / static_cast<double>(budget_.count), count_order);
    // Near interpolation the count hardly changes with the tolerance, so the steps lengthen until it is bracketed.
    const double shortest = std::min(std::pow(shortest_step, 1 + round * round), longest_step);
    if (met_) return last.error * std::clamp(step, 1 / longest_step, 1 / shortest);
    return std::max(finest, last.tolerance * (step > 1 ? std::clamp(step, shortest, longest_step) : longest_step));
  }

  const Task<Dim>* problem_;
  Run method_;
  Budget budget_;
  std::optional<Trial> met_;     // The finest tolerance that was met within the count.
  std::optional<Trial> missed_;  // The coarsest that was not.
  Solution<Dim> best_{};
};

}  // namespace batten::detail
