#pragma once

#include <batten/core/floating.hpp>
#include <batten/numeric/normal_equations.hpp>

// Steps of a primal-dual interior-point method for banded least squares with inequalities.
//
// An inequality g >= 0 has a slack s and a multiplier f, both positive, with s = g + softness f and s f = mu. As mu
// falls they approach the optimum. The softness lets an inequality give way like a stiff spring, so there is always a
// solution, and a problem that is infeasible shows where and by how much.

namespace batten::detail::qp {

/// Bounds on a quantity. Either may be `unlimited`.
struct Band {
  double low = -unlimited;
  double high = unlimited;
  double margin = 0;  // How far the quantity may pass a bound and still serve.

  /// The distance to the nearer bound, which is negative outside.
  [[nodiscard]] double room(double value) const { return std::min(value - low, high - value); }
  /// How far a value is outside, in margins.
  [[nodiscard]] double excess(double value) const { return -room(value) / margin; }
};

/// A quantity to first order: value + slopes . x, where x are the changes of the variables from `first` on.
struct Linear {
  std::size_t first;
  const double* slopes;
  double value;
};

/// A term of the objective, by its first two derivatives by a quantity.
struct Cost {
  double slope = 0;
  double stiffness = 0;
};

/// What the method keeps of a band from one step to the next. The default one is new.
struct Multipliers {
  double slack[2]{};
  double force[2]{};

  [[nodiscard]] double total_force() const { return force[0] + force[1]; }
};

/// How hard a band pushes back.
struct Spring {
  double usual_force;  // About that of a band that is in use. One that is broken when it is new starts with it.
  double stiffness;    // The inverse of the softness.
};

class InteriorPoint {
 public:
  /// How a step went.
  struct Progress {
    double share;  // Of the full step.
    double gap;    // The sum of s f, by which the objective may be above its optimum.
  };

  /// Begins the next step. Each term will have `width` slopes. It aims at s f = `mu`.
  void reset(const Unknowns& unknowns, std::size_t width, double mu) {
    equations_.reset(unknowns, width - 1);
    width_ = width;
    mu_ = mu;
    sides_.clear();
    slopes_.clear();
    settled_ = true;
  }

  /// Adds the term weight quantity^2 / 2.
  BATTEN_NOINLINE void add_square(const Linear& quantity, double weight) {
    equations_.add(quantity.first, {quantity.slopes, width_}, weight, -quantity.value);
  }

  /// Adds the cost of a quantity, and keeps that within the band. The multipliers must stay where they are until
  /// `step`.
  BATTEN_NOINLINE void add_band(const Linear& quantity, const Cost& cost, const Band& band, const Spring& spring,
                                Multipliers& own) {
    const auto [first, slopes, value] = quantity;
    double weight = cost.stiffness;
    double pull = -cost.slope;
    for (const std::size_t k : {0U, 1U}) {
      const double sign = k == 0 ? 1 : -1;
      const double bound = k == 0 ? band.low : band.high;
      if (!is_finite(bound)) continue;
      double& slack = own.slack[k];
      double& force = own.force[k];
      const double room = sign * (value - bound);
      if (force == 0) {
        slack = std::max(std::abs(room), band.margin);
        force = std::max(mu_ / slack, room < 0 ? spring.usual_force : 0);
      }
      const double soft_room = room + force / spring.stiffness;
      settled_ = settled_ && soft_room > -band.margin / 2;
      const double side_weight = force * spring.stiffness / (force + slack * spring.stiffness);
      const double wanted = mu_ / force + slack - room;
      sides_.push_back({&slack, &force, first, slopes_.size(), sign, side_weight, wanted});
      weight += side_weight;
      pull += sign * side_weight * wanted;
    }
    slopes_.insert(slopes_.end(), slopes, slopes + width_);
    if (weight > 0) add_square({first, slopes, -pull / weight}, weight);
  }

  /// Whether each band holds, or gives way only as far as its softness explains.
  [[nodiscard]] bool is_settled() const { return settled_; }

  /// Finds the full step, with `damping` times its squared length added to the objective.
  void solve(double damping = 0) {
    equations_.damp(damping);
    equations_.solve();
  }

  /// The full step of a variable, after `solve`.
  [[nodiscard]] double change(std::size_t variable) const {
    const std::size_t unknown = equations_.unknowns(variable);
    return unknown < equations_.unknowns.count ? equations_.pull[unknown] : 0;
  }

  /// Moves the slacks and multipliers by at most the share `most` of the step. A step ends where a slack would vanish.
  /// On a long band matrix some slack nearly always would, so a step has a least share, and each slack and multiplier
  /// is kept positive on its own.
  Progress step(double most) {
    constexpr double least_share = 0.6;  // With full steps the method may cycle.
    constexpr double least_kept = 0.03;  // Of a slack or a multiplier.
    find_changes();
    double share = most;
    for (const Side& side : sides_) {
      if (-side.slack_change * share > *side.slack) share = *side.slack / -side.slack_change;
    }
    share = std::max(share, std::min(most, least_share));
    double gap = 0;
    for (const Side& side : sides_) {
      *side.slack = std::max(*side.slack + share * side.slack_change, least_kept * *side.slack);
      *side.force = std::max(*side.force + most * side.force_change, least_kept * *side.force);
      gap += *side.slack * *side.force;
    }
    return {share, gap};
  }

  /// The textbook's step, which ends before any slack or multiplier would vanish. It is slower, but does not cycle.
  Progress strict_step() {
    constexpr double most_used = 0.99;  // Of a slack or a multiplier.
    find_changes();
    double share = 1;
    for (const Side& side : sides_) {
      if (-side.slack_change * share > most_used * *side.slack) share = most_used * *side.slack / -side.slack_change;
      if (-side.force_change * share > most_used * *side.force) share = most_used * *side.force / -side.force_change;
    }
    double gap = 0;
    for (const Side& side : sides_) {
      *side.slack += share * side.slack_change;
      *side.force += share * side.force_change;
      gap += *side.slack * *side.force;
    }
    return {share, gap};
  }

 private:
  /// The full step of each slack and multiplier.
  void find_changes() {
    for (Side& side : sides_) {
      double moved = 0;
      for (std::size_t k = 0; k < width_; ++k) moved += slopes_[side.slopes + k] * change(side.first + k);
      const double force = side.weight * (side.wanted - side.sign * moved);
      side.force_change = force - *side.force;
      side.slack_change = (mu_ - *side.slack * force) / *side.force;
    }
  }

  /// One inequality of this step. With its slack and multiplier eliminated, it is a spring that pulls g's change to
  /// `wanted`.
  struct Side {
    double* slack;
    double* force;
    std::size_t first;
    std::size_t slopes;  // Where they start in `slopes_`.
    double sign;
    double weight;
    double wanted;
    double slack_change = 0;
    double force_change = 0;
  };

  NormalEquations<double> equations_;
  std::vector<Side> sides_;
  std::vector<double> slopes_;
  std::size_t width_ = 0;
  double mu_ = 0;
  bool settled_ = true;
};

}  // namespace batten::detail::qp
