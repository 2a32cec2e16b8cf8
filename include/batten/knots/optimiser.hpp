#pragma once

#include <batten/knots/corridors.hpp>
#include <batten/knots/crossing_guard.hpp>
#include <batten/knots/direction.hpp>
#include <batten/knots/gauss_newton.hpp>
#include <batten/knots/linear_fit.hpp>
#include <batten/knots/objective.hpp>
#include <batten/knots/project.hpp>
#include <batten/knots/thinning.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/knots/weights.hpp>

namespace batten::detail {

/// The score of a window that cannot be made valid.
inline constexpr double infeasible = unlimited;

/// What a measured model scores: its largest error, or under a mean its part of the sum.
template <int Dim>
BATTEN_NOINLINE double score_of(const SplineModel<Dim>& model) {
  const Norm norm = model.problem->options.norm;
  if (norm != Norm::max) {
    const double sum = tally(model.samples, 0, model.samples.size(), norm, true).sum;
    return is_finite(sum) ? sum : infeasible;
  }
  Pack worst = 0;
  Pack sum = 0;  // The maximum drops a NaN, but the sum keeps it.
  for (std::size_t i = 0; i < model.samples.size(); i += lanes) {
    const Pack error = load(model.samples[Samples<Dim>::error] + i);
    worst = worst.max(error);
    sum += error;
  }
  return is_finite(sum.sum()) ? std::sqrt(worst.greatest()) : infeasible;
}

/// Lowers the score of one window at a time. It owns the window and all scratch memory, so that after
/// the first few windows it allocates nothing.
template <int Dim>
class Optimiser {
 public:
  /// What a step changes.
  struct State {
    std::vector<double> knots;
    std::vector<Vec<Dim>> control;
    std::vector<double> feet;
  };

  Window<Dim> window;
  Patience patience = tuning.removal.count_pass;
  /// Set for removals that are to keep a tolerance under the maximum norm. Most of those fail, so they take short cuts.
  bool is_pruning = false;
  /// Multiplies the limits of curvature. With `unlimited`, no rule of shape holds.
  double leeway = 1;
  /// Set whenever a window is good enough but not sound.
  bool blocked = false;

  /// Starts on the window's curve, just opened.
  BATTEN_NOINLINE void start() {
    reset();
    reset_weights();
    window.model.update_pieces();
    score_ = score_of(window.model);
    if (is_forced()) was_on_course_ = is_on_course(norm() == Norm::max ? score_ : 1);
  }

  /// Starts on a window, just opened, by removing its centre, and goes on from the least-squares curve on the other
  /// knots. Returns what the window added to a mean before, and 0 under the maximum. If `minimise` then fails, the
  /// window may be left with only some of its samples, unless its knots are to be relocated.
  BATTEN_NOINLINE double start_without_centre() {
    if (norm() == Norm::max && !is_forced()) {
      reset();  // The curve as it is need not be measured.
    } else {
      start();
    }
    has_barrier_ = !takes_short_cuts();
    const double before = norm() == Norm::max ? 0 : score_;
    if (norm() == Norm::max && patience.relocations == 0 && !may_have_pins(*window.model.problem))
      thinning_.thin(window.model, window.list().multiplicity(window.node(window.centre())));
    reset_weights();
    window.remove_centre();
    linear_.solve(window.model);
    settle(1);
    return before;
  }

  /// Starts anew from the least-squares curve, after the window's knots were moved from outside.
  BATTEN_COLD void follow_knots() {
    if (window.model.closed) extend_knots(window.model.knots, window.model.degree, true);
    window.model.update_spans();
    reset_steps();
    reset_weights();
    linear_.solve(window.model);
    settle(1);
  }

  [[nodiscard]] double score() const { return score_; }

  /// Whether the window keeps its pins and its corridors, and the shape that it had. `level` scales the corridors.
  [[nodiscard]] bool is_sound(double level) { return find_flaw(level) == Flaw::none; }

  /// Steps until the score is at most `goal` and the window is sound, and returns the score. If that
  /// is plainly not to be had, returns an estimate of what is, above the goal.
  BATTEN_NOINLINE double minimise(double goal, double level) {
    return norm() == Norm::max ? minimise_maximum(goal, level) : minimise_sum(goal, level);
  }

  /// One step on the objective, with a barrier against kinks. It is cut short if it goes uphill.
  BATTEN_NOINLINE void descend(const Objective& objective, const Objective::Weighing& weighing) {
    const auto& tuned = tuning.optimiser;
    SplineModel<Dim>& model = window.model;
    const double share = objective.step_share();
    const double kink = barrier_ * weighing.cost;
    const auto value = [&] { return objective.value(model.samples) + kink / share * kink_penalty_; };
    const double before = weighing.cost + kink / share * kink_penalty_;
    save(before_step_);
    const StepTerms terms{.motion = damping_scale_ * damping_ * tuned.motion_damping * weighing.mean_weight,
                          .spacing = damping_ * tuned.knot_damping * share * share * weighing.cost,
                          .kink = kink,
                          .levenberg = damping_scale_ * tuned.diagonal_damping,
                          .share = share};
    if (!std::exchange(is_prepared_, true)) newton_.prepare(model, window.movable);
    newton_.step(model, kinks_, terms);
    // On coarse legs one projection lets the feet keep up with a short step, and nearly with a whole one.
    settle(damping_scale_ == 1 && (share < 1 || is_hasty()) ? 1 : 2);
    if (damping_scale_ < tuned.corrector_below && value() > before) correct(weighing, kink);
    double after = value();
    damping_ *= after < before ? tuned.damping_decrease : tuned.damping_increase;
    for (int backtracks = 0; backtracks < tuned.max_backtracks && !(after < tuned.max_uphill * before); ++backtracks) {
      go_back(before_step_, tuned.backtracking_factor, 1);
      after = value();
    }
  }

  /// Puts the curve back through its pins and into its states at the ends, moves the feet and measures.
  BATTEN_NOINLINE void settle(int projections) {
    SplineModel<Dim>& model = window.model;
    if (model.has_end_states()) {
      model.impose_ends();
      model.update_pieces();
    }
    if (may_have_pins(*model.problem)) linear_.snap(model, pin_limit(*model.problem));
    if (model.rule != nullptr) model.rule->enforce(model);
    for (int k = 0; k < projections; ++k) project(model, tuning.optimiser.max_foot_step);
    measure(model);
    score_ = score_of(model);
    if (has_barrier_) look_for_kinks();
  }

  BATTEN_NOINLINE void save(State& state) const {
    const SplineModel<Dim>& model = window.model;
    state.knots = model.knots;
    state.control = model.control;
    state.feet.assign(model.samples[S::t], model.samples[S::t] + model.samples.size());
  }

  /// Keeps only this share of the change since `state`.
  BATTEN_NOINLINE void go_back(const State& state, double kept, int projections) {
    SplineModel<Dim>& model = window.model;
    const auto blend = [&](const auto& old, auto* now) {
      for (std::size_t i = 0; i < old.size(); ++i) now[i] = kept > 0 ? old[i] + (now[i] - old[i]) * kept : old[i];
    };
    blend(state.knots, model.knots.data());
    blend(state.control, model.control.data());
    blend(state.feet, model.samples[S::t]);
    model.update_pieces();
    model.update_spans();
    settle(projections);
  }

 private:
  using S = Samples<Dim>;

  /// Further steps can mend a kink or a breach of the strategy's own rule. They seldom mend the rest.
  enum class Flaw { none, kink, rule, other };

  BATTEN_NOINLINE void reset() {
    const auto& tuned = tuning.optimiser;
    reset_steps();
    thinning_.forget();
    kinks_.clear();
    kink_penalty_ = 0;
    has_barrier_ = true;
    const double tolerances = leg_length(window.model) / window.model.problem->options.tolerance;
    damping_scale_ = std::clamp(tuned.full_damping_leg / tolerances, tuned.min_damping_scale, 1.0);
    was_on_course_ = true;
  }

  /// Forgets what the steps on other knots have learnt.
  void reset_steps() {
    is_prepared_ = false;
    damping_ = 1;
    barrier_ = tuning.optimiser.initial_barrier;
    watched_.clear();
  }

  void look_for_kinks() {
    has_barrier_ = true;
    if (limits_curvature()) kink_penalty_ = find_kinks(window.model, leeway, watched_, kinks_);
  }

  /// With a tolerance alone the curve follows its course at every moment. A count or knots may not allow that.
  [[nodiscard]] bool is_forced() const { return limits_count(window.model.problem->options.constraints); }

  /// A strategy's own rule leaves the steps little room, and short cuts then cost it a tenth more control points.
  [[nodiscard]] bool takes_short_cuts() const { return is_pruning && window.model.rule == nullptr; }
  [[nodiscard]] bool is_hasty() const { return takes_short_cuts() && patience.is_hasty; }

  /// A step across the curve only, with the knots all but held.
  void correct(const Objective::Weighing& weighing, double kink) {
    const auto& tuned = tuning.optimiser;
    newton_.step(window.model, kinks_,
                 {tuned.corrector_damping * weighing.mean_weight, tuned.corrector_knot_damping * weighing.cost, kink,
                  tuned.diagonal_damping});
    settle(2);
  }

  /// Brings back the samples that thinning left out. If one of them misses the goal, it thins anew, with that one.
  BATTEN_NOINLINE void measure_all(double goal) {
    thinning_.restore(window.model);
    if (window.model.rule != nullptr) reset_weights();  // A rule may use them to mend the curve.
    settle(1);
    if (score_ > goal) thinning_.thin(window.model, window.removed().size());
    has_weights_ = false;
  }

  /// The first rule that the window breaks. A kink is remembered, so that the next step can aim at it.
  [[nodiscard]] BATTEN_NOINLINE Flaw find_flaw(double level) {
    const SplineModel<Dim>& model = window.model;
    const bool keeps_shape = model.problem->options.keep_shape && leeway != unlimited;
    if (const std::optional<Kink> kink = keeps_shape && limits_curvature() ? first_kink(model, leeway) : std::nullopt) {
      watched_.push_back(*kink);
      look_for_kinks();
      return Flaw::kink;
    }
    if (misses_pin(*model.problem, model.samples, 0, model.samples.size())) return Flaw::rule;
    for (std::size_t span = 0; span < model.spans(); ++span) {
      if (!stays_in_corridors(model, span, level)) return Flaw::other;
      if (model.rule != nullptr && model.width(span) > 0 && !model.rule->holds(model, span)) return Flaw::rule;
    }
    if (!keeps_shape) return Flaw::none;
    if (was_on_course_ && !is_on_course(level)) return Flaw::other;
    if constexpr (Dim == 2) {
      if (guard_.crosses_anew(window)) return Flaw::other;
    }
    return Flaw::none;
  }

  /// For a window whose samples are within the goal: its flaw, or nothing if one that thinning left out is not.
  std::optional<Flaw> examine(double goal, double level) {
    // A kink that the barrier has seen needs no proof.
    for (const Kink& kink : kinks_) {
      if (kink.is_over_limit()) return Flaw::kink;
    }
    if (thinning_.is_thin()) measure_all(goal);
    return score_ <= goal ? std::optional(find_flaw(level)) : std::nullopt;
  }

  /// For a window that is close enough but not sound: weighs kinks more, and returns whether to try again.
  bool raise_barrier() {
    const auto& tuned = tuning.optimiser;
    const double highest = tuned.max_barrier_increase * tuned.initial_barrier;
    blocked = true;
    barrier_ *= tuned.barrier_increase;
    return barrier_ <= highest;
  }

  [[nodiscard]] Norm norm() const { return window.model.problem->options.norm; }

  [[nodiscard]] bool limits_curvature() const {
    return window.model.degree > 1 && window.model.problem->options.keep_shape;
  }

  [[nodiscard]] BATTEN_NOINLINE bool is_on_course(double level) const {
    const SplineModel<Dim>& model = window.model;
    const double error = level > 1 ? level * model.problem->options.tolerance : 0;
    for (std::size_t span = 0; span < model.spans(); ++span) {
      if (breach_of_course(model, span, error) != Breach::none) return false;
    }
    return true;
  }

  /// Exits early if the worst error falls too slowly, or the lower bound has settled above the goal.
  BATTEN_NOINLINE double minimise_maximum(double goal, double level) {
    double best = infeasible;
    double last_bound = unlimited;
    double excess = std::min(patience.max_excess, patience.max_excess_of_start * score_ / goal);
    for (int step = 0;; ++step, excess *= patience.excess_decay) {
      if (const std::optional<Flaw> flaw = score_ <= goal ? examine(goal, level) : std::nullopt) {
        if (flaw == Flaw::none) return score_;
        if (!raise_barrier() || (flaw == Flaw::other && is_hasty())) break;
      }
      best = std::min(best, score_);
      if (step >= patience.max_steps || score_ == infeasible || best > goal * (1 + excess)) break;
      if (!has_weights_) reset_weights();
      const Objective objective(Norm::max, score_, goal);
      const Objective::Weighing weighing = objective.weigh(window.model.samples);
      const double lowest = weighing.bound - patience.bound_extrapolation * std::abs(last_bound - weighing.bound);
      if (lowest > tuning.optimiser.early_exit_margin * goal) break;
      last_bound = weighing.bound;
      if (!has_barrier_ && score_ < tuning.optimiser.barrier_below * goal) look_for_kinks();
      descend(objective, weighing);
    }
    return std::max(best, tuning.removal.min_failure_cost * goal);
  }

  /// All of a sum counts against the budget, so this goes on past the goal while steps still pay.
  double minimise_sum(double goal, double level) {
    const auto& tuned = tuning.optimiser;
    const Objective objective(norm(), score_, goal);
    for (int step = 0; step < tuned.max_steps_for_mean && score_ != infeasible; ++step) {
      const double before = score_;
      descend(objective, objective.weigh(window.model.samples));
      const double gain = std::abs(before - score_);
      if (score_ <= goal && gain < tuned.min_gain_for_mean * score_) break;
      if (step > 0 && score_ - tuned.gain_extrapolation_for_mean * gain > goal) break;
    }
    while (score_ <= goal) {
      if (is_sound(level)) break;
      if (!raise_barrier()) return infeasible;
      descend(objective, objective.weigh(window.model.samples));
    }
    return score_;
  }

  void reset_weights() {
    S& samples = window.model.samples;
    const Options& options = window.model.problem->options;
    const double pseudo_mass = options.norm == Norm::max ? 1 : tuning.pseudo_samples.weight_for_mean;
    for (std::size_t i = 0; i < samples.size(); i += lanes) {
      const Pack weights = base_weights(samples, i, options.tolerance, pseudo_mass);
      store(samples[S::prior] + i, weights);
      store(samples[S::weight] + i, weights);
    }
    has_weights_ = true;
  }

  CrossingGuard guard_;
  LinearFit<Dim> linear_;
  GaussNewton<Dim> newton_;
  Thinning<Dim> thinning_;
  double score_ = infeasible;
  bool is_prepared_ = false;  // Whether `newton_` knows which of the knots move, and which are equal.
  double damping_ = 1;
  double damping_scale_ = 1;  // A factor on the damping.
  std::vector<Kink> kinks_;
  double kink_penalty_ = 0;    // The sum of their squared excesses.
  std::vector<Kink> watched_;  // Where the proof has found a kink in this window.
  bool has_barrier_ = true;    // Whether each step looks for kinks.
  bool has_weights_ = false;   // Whether the present samples have theirs.
  double barrier_ = 0;
  bool was_on_course_ = true;
  State before_step_;
};

}  // namespace batten::detail
