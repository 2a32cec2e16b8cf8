#pragma once

#include <batten/knots/fairing/variation.hpp>
#include <batten/knots/optimiser.hpp>
#include <batten/knots/tuning.hpp>

namespace batten::detail {

/// Lowers the variation of curvature in one window at a time, by an interior-point method over its control
/// points: Newton steps on the variation plus a price times the samples' penalties, as the price falls.
/// Under the maximum norm the penalty is a barrier at the tolerance; under a mean it is the error itself.
template <int Dim>
class Fairer {
 public:
  /// `level` scales the tolerances.
  explicit Fairer(double level) : level_(level) {}

  Window<Dim>& window() { return optimiser_.window; }

  /// Fairs the window, just opened. Under a mean its score may rise by `budget`; returns by how much it did.
  BATTEN_COLD double fair(KnotList<Dim>& list, double budget) {
    const auto& tuned = tuning.fairing;
    optimiser_.start();
    variation_.start(model());
    const double first_score = optimiser_.score();
    const S& samples = model().samples;
    const auto count = static_cast<double>(samples.size());
    const double mass = norm() == Norm::max ? count : tally(samples, 0, samples.size(), norm(), false).mass;
    mean_mass_ = mass > 0 ? mass / count : 1;
    goal_ = norm() == Norm::max ? level_ : first_score + budget;
    double least = variation_.energy();
    double spent = 0;
    double share = 1;
    double damping = 1;
    for (int step = 0; step < tuned.max_steps && share > tuned.final_barrier && damping < tuned.max_damping; ++step) {
      // A straight has no variation to lower, and a curve that stands still no curvature.
      if (!is_normal(variation_.energy())) break;
      const double taken = descend(share * variation_.energy() / count, damping);
      damping *= taken == 1  ? tuned.damping_decrease
                 : taken > 0 ? tuned.damping_increase
                             : tuned.damping_increase_on_failure;
      if (2 * taken >= 1) share *= tuned.barrier_decrease;
      // Going back from a failed step snaps the curve to its pins again, and that change has not been checked.
      if (taken == 0 || !(variation_.energy() < least)) continue;
      least = variation_.energy();
      spent = optimiser_.score() - first_score;
      window().write_back(list);
    }
    return spent;
  }

 private:
  /// How much stiffer than all else a pin or a tangent is. More would cost the solve its digits, and what
  /// little they give is put back after the step.
  static constexpr double rigid = 1e5;

  using S = Samples<Dim>;

  /// A sample's penalty, and its first two derivatives by the sample's entry in the error column.
  struct Penalty {
    double value;
    double first;
    double second;
  };

  SplineModel<Dim>& model() { return optimiser_.window.model; }
  [[nodiscard]] Norm norm() const { return optimiser_.window.model.problem->options.norm; }

  bool is_pin(std::size_t i) {
    return model().samples[S::limit][i] <= pin_limit(*model().problem) && !model().samples.is_pseudo(i);
  }

  BATTEN_NOINLINE Penalty penalty(std::size_t i) {
    const S& samples = model().samples;
    const double error = samples[S::error][i];
    if (norm() == Norm::max) {
      const double slack = level_ * level_ - error;
      return {-std::log(slack), 1 / slack, 1 / (slack * slack)};
    }
    const double mass = samples.is_pseudo(i) ? 1 : samples[S::mass][i] / mean_mass_;
    if (norm() == Norm::rms || samples.is_pseudo(i)) return {mass * error, mass, 0};
    const double distance = std::sqrt(error + tuning.optimiser.mean_smoothing);
    return {mass * distance, mass / (2 * distance), 0};
  }

  BATTEN_NOINLINE double merit(double price, double drift_price) {
    double sum = 0;
    for (std::size_t i = 0; i < model().samples.size(); ++i) sum += is_pin(i) ? 0 : penalty(i).value;
    return variation_.energy() + drift_price * variation_.drift() + price * sum;
  }

  /// One Newton step, halved until it goes downhill to a valid curve. Returns how much of it was taken.
  double descend(double price, double damping) {
    const double drift_price = tuning.fairing.speed_penalty * variation_.energy();
    const double before = merit(price, drift_price);
    solve(price, drift_price, damping);
    optimiser_.save(before_step_);
    double taken = 1;
    for (int halvings = 0; halvings < tuning.fairing.max_backtracks; ++halvings, taken /= 2) {
      move(taken);
      if (optimiser_.score() <= goal_ && merit(price, drift_price) < before && optimiser_.is_sound(level_))
        return taken;
      optimiser_.go_back(before_step_, 0, 0);
    }
    variation_.measure(model());
    return 0;
  }

  void move(double share) {
    SplineModel<Dim>& d = model();
    for (std::size_t k = 0; k < d.control.size() * Dim; ++k) {
      d.control[k / Dim][k % Dim] += share * equations_.change(k);
    }
    d.impose_ends();
    d.update_pieces();
    optimiser_.settle(tuning.fairing.foot_steps);
    variation_.measure(d);
  }

  BATTEN_NOINLINE void solve(double price, double drift_price, double damping) {
    const SplineModel<Dim>& d = model();
    // Where a window cuts the curve its outer span stays whole, so that no jump in curvature goes unseen.
    const auto held = [&](const End<Dim>& end) {
      return end.has_state() ? end.fixed() : end.held == d.degree ? end.held + 1 : end.held;
    };
    const std::size_t count = d.size() - std::min(d.size(), held(d.front) + held(d.back));
    equations_.reset(held(d.front) * Dim, count * Dim, 2 * d.degree * Dim, d.closed);
    variation_.add_to(equations_, drift_price, damping);
    for (std::size_t span = 0; span < d.spans(); ++span) {
      for (std::size_t i = d.first[span]; i < d.first[span + 1]; ++i) add_sample(span, i, price);
    }
    hold_to_ray(d.front, 1);
    hold_to_ray(d.back, d.control.size() - 2);
    equations_.solve();
  }

  /// Adds a term in the motion along `direction` of the point that `values` blend from control point `first` on.
  BATTEN_NOINLINE void add_motion(std::size_t first, std::span<const double> values, const Vec<Dim>& direction,
                                  double force, double stiffness) {
    double slopes[Dim * (max_degree + 1)];
    for (std::size_t k = 0; k < values.size() * Dim; ++k) slopes[k] = values[k / Dim] * direction[k % Dim];
    equations_.add(first * Dim, {slopes, values.size() * Dim}, force, stiffness);
  }

  /// Resists any such motion but that along `free`, which is a unit vector or zero.
  BATTEN_NOINLINE void add_spring(std::size_t first, std::span<const double> values, const Vec<Dim>& free,
                                  double stiffness) {
    for (std::size_t axis = 0; axis < Dim; ++axis) {
      Vec<Dim> across = free * -free[axis];
      across[axis] += 1;
      add_motion(first, values, across, 0, stiffness);
    }
  }

  /// The error is |offset|^2 / limit. A foot that slides takes up any motion along the tangent.
  BATTEN_NOINLINE void add_sample(std::size_t span, std::size_t i, double price) {
    const SplineModel<Dim>& d = model();
    const double t = d.samples[S::t][i];
    double weights[max_degree + 1];
    basis(&d.knots[span + 1], d.degree, t, 0, weights);
    const std::span<const double> values(weights, d.degree + 1);
    if (is_pin(i)) {
      return add_spring(span, values, Vec<Dim>{}, rigid * equations_.stiffest(span * Dim, (d.degree + 1) * Dim));
    }
    const Jet<Dim> jet = d.piece(span).jet(d.piece(span).local(t));
    const Vec<Dim> offset = jet.point - d.samples.position(i);
    const bool slides = d.samples[S::mobility][i] > 0 && t > d.start() && t < d.end();
    const Penalty cost = penalty(i);
    const double scale = 2 / d.samples[S::limit][i];
    add_spring(span, values, jet.first * (slides ? 1 / jet.first.norm() : 0), price * cost.first * scale);
    add_motion(span, values, offset * scale, price * cost.first, price * cost.second);
  }

  void hold_to_ray(const End<Dim>& end, std::size_t control) {
    const double whole = 1;
    if (end.has_ray() && !end.has_state())
      add_spring(control, {&whole, 1}, end.ray, rigid * equations_.stiffest(control * Dim, Dim));
  }

  Optimiser<Dim> optimiser_;
  typename Optimiser<Dim>::State before_step_;
  CurvatureVariation<Dim> variation_;
  ControlEquations equations_;
  double level_;
  double goal_ = 0;
  double mean_mass_ = 1;
};

}  // namespace batten::detail
