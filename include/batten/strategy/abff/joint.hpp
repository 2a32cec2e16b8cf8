#pragma once

#include <batten/strategy/abff/guards.hpp>
#include <batten/strategy/abff/trial.hpp>

namespace batten::detail::abff {

/// Levenberg and Marquardt's method on the samples' true distances, in all coefficients at once.
template <int Degree>
class JointSolver {
 public:
  /// The start must be sound. The other arguments must outlive the solver.
  JointSolver(const Target<Degree>& target, const Unknowns<Degree>& unknowns, const Guards<Degree>& guards,
              Trial<Degree> start)
      : target_(&target),
        unknowns_(&unknowns),
        guards_(&guards),
        current_(std::move(start)),
        cost_(cost(current_)),
        caution_(target.grid.size(), 1.0) {}

  /// Always sound.
  [[nodiscard]] const Trial<Degree>& current() const { return current_; }

  /// Tries one step. Returns whether another is worth trying.
  bool step() {
    Trial<Degree> trial = assess(*target_, guards_->solve(linearise(), 2));
    if (!trial.sound()) {
      back_off(blame(*target_, trial));
      return true;
    }
    const double gain = cost_ / cost(trial);
    if (!(gain > 1)) {
      damping_ *= 8;
      return true;
    }
    current_ = std::move(trial);
    cost_ /= gain;
    damping_ /= 3;
    return gain > 1.01;
  }

 private:
  [[nodiscard]] double cost(const Trial<Degree>& trial) const { return trial.cost + guards_->penalty(trial.field); }

  /// Asks the zero set at `from` to move by `way`. Raising f by e moves it e / |grad f| against the gradient.
  void pull(System<Degree>& system, const Vec<2>& from, const Vec<2>& way, double weight) const {
    const KnotGrid<Degree>& grid = target_->grid;
    const FieldJet f = current_.field.jet(from);
    const double slope2 = (f.x * f.x + f.y * f.y) * shorter_side(grid) * shorter_side(grid);
    system.ask(grid.stencil(grid.to_cells(from)), -(f.x * way.x() + f.y * way.y()), weight / std::max(slope2, 1e-12));
  }

  [[nodiscard]] System<Degree> linearise() const {
    System<Degree> system(*unknowns_, current_.field);
    for (std::size_t k = 0; k < target_->samples.size(); ++k) {
      const Vec<2>& foot = current_.feet[k].point;
      pull(system, foot, target_->samples[k].point - foot, target_->samples[k].weight);
    }
    for (const Stray& stray : current_.strays) pull(system, stray.point, stray.way_in, stray.weight);
    system.damp([&](std::size_t index) { return damping_ * cost_ * caution_[index]; });
    return system;
  }

  /// Only the coefficients at a fault take shorter steps, so that one sharp corner does not stall the rest.
  void back_off(const std::vector<bool>& blamed) {
    for (std::size_t index = 0; index < blamed.size(); ++index) caution_[index] *= blamed[index] ? 16 : 1;
  }

  const Target<Degree>* target_;
  const Unknowns<Degree>* unknowns_;
  const Guards<Degree>* guards_;
  Trial<Degree> current_;
  double cost_;
  double damping_ = 0.01;  // Relative to the cost.
  std::vector<double> caution_;
};

}  // namespace batten::detail::abff
