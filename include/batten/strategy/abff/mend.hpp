#pragma once

#include <batten/core/monitor.hpp>
#include <batten/strategy/abff/guards.hpp>
#include <batten/strategy/abff/trial.hpp>
#include <optional>

// A field with the right branches, from one that may have the wrong ones. The distance fit smooths away
// necks and gaps narrower than a cell, which the grid could well hold.

namespace batten::detail::abff {

/// Turns a trial's faults into heavy guards.
template <int Degree>
class Mender {
 public:
  /// `attempt` counts the tries so far: the later, the heavier the guards, and the larger the pieces given up.
  Mender(const Target<Degree>& target, const Trial<Degree>& trial, Guards<Degree>& guards, int attempt)
      : target_(&target), trial_(&trial), guards_(&guards), attempt_(attempt) {}

  void pin_faults() {
    for (const std::size_t b : trial_->surplus) {
      const Branch& branch = trial_->contours.branches[b];
      const bool speck = std::abs(branch.area()) < 0.05 * attempt_;
      if (!branch.closed || speck || !bridge(b)) erase(branch);
    }
    for (const Branch& branch : trial_->contours.branches) {
      if (!branch.closed) pin_boundary(branch);
    }
    if (!trial_->lacking.empty()) pin_wrong_signs();
    if (trial_->surplus.empty()) {
      for (const Vec<2>& at : trial_->contours.doubts) pin(at, value(at));
    }
  }

 private:
  [[nodiscard]] double value(const Vec<2>& at) const { return trial_->field(target_->grid.stencil(at)); }

  void pin(const Vec<2>& at, double sign) {
    guards_->add(target_->grid.stencil(at), std::copysign(0.03, sign), std::ldexp(0.2, attempt_));
  }

  void pin_line(const Vec<2>& from, const Vec<2>& to, double sign) {
    const int parts = 1 + static_cast<int>(8 * (to - from).norm());
    for (int k = 0; k <= parts; ++k) pin(from + (to - from) * (static_cast<double>(k) / parts), sign);
  }

  /// A branch that the outline runs along is a piece that came off. Where the feet jump from it to
  /// another branch, the outline shows the way back: the shortest such way gets the piece's sign.
  bool bridge(std::size_t b) {
    const std::vector<Sample<Degree>>& samples = target_->samples;
    const std::vector<FieldFoot>& feet = trial_->feet;
    const auto cells = [&](const Vec<2>& point) { return target_->grid.to_cells(point); };
    std::optional<std::array<Vec<2>, 3>> way;
    double shortest = std::numeric_limits<double>::infinity();
    for (std::size_t k = 1; k < samples.size(); ++k) {
      if (samples[k - 1].outline != samples[k].outline || (feet[k - 1].branch == b) == (feet[k].branch == b)) continue;
      const std::array<Vec<2>, 3> stops{cells(feet[k - 1].point), cells(samples[k].point), cells(feet[k].point)};
      const double length = (stops[1] - stops[0]).norm() + (stops[2] - stops[1]).norm();
      if (length < shortest) std::tie(shortest, way) = std::pair(length, stops);
    }
    if (!way) return false;
    const double sign = -trial_->contours.branches[b].area();
    const auto& [from, via, to] = *way;
    pin_line(from, via, sign);
    pin_line(via, to, sign);
    return true;
  }

  /// Gives a branch's own points the sign of what surrounds it.
  void erase(const Branch& branch) {
    const double sign = branch.closed ? branch.area() : 1.0;
    const std::size_t stride = 1 + branch.points.size() / 32;
    for (std::size_t k = 0; k < branch.points.size(); k += stride) pin(branch.points[k], sign);
  }

  /// An open branch leaves the domain, whose boundary is outside every outline.
  void pin_boundary(const Branch& branch) {
    pin(branch.points.front(), 1);
    pin(branch.points.back(), 1);
  }

  /// Where outlines have merged or vanished, the distance's sign shows what is missing.
  void pin_wrong_signs() {
    const std::vector<bool> blamed = blame(*target_, *trial_);
    const Distances& distances = target_->distances;
    for (std::size_t node = 0; node < distances.values.size(); ++node) {
      const double distance = distances.values[node];
      const Stencil<Degree> stencil = target_->grid.stencil(distances.at(node));
      if (std::abs(distance) < 0.02 || distance * trial_->field(stencil) > 0) continue;
      const std::size_t middle = stencil.x.first + Degree / 2 + target_->grid.nx * (stencil.y.first + Degree / 2);
      if (blamed[middle]) pin(distances.at(node), distance);
    }
  }

  const Target<Degree>* target_;
  const Trial<Degree>* trial_;
  Guards<Degree>* guards_;
  int attempt_;
};

/// Minimises the sum of f squared over the samples, under the guards, which is a convex problem. While
/// the result is not sound it gains guards at its faults and is solved again. Failing that, it
/// returns the attempt with the fewest faults.
template <int Degree>
Trial<Degree> mend(const Target<Degree>& target, const Unknowns<Degree>& unknowns, Guards<Degree>& guards,
                   Field<Degree> field, int attempts, Monitor& monitor) {
  std::optional<Trial<Degree>> best;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    System<Degree> system(unknowns, field);
    for (const Sample<Degree>& sample : target.samples)
      system.ask(sample.stencil, -field(sample.stencil), sample.weight);
    system.damp([](std::size_t /*index*/) { return 2e-5; });
    Trial<Degree> trial = assess(target, guards.solve(system, std::min(2 + attempt, 6)));
    if (trial.sound()) return trial;
    Mender<Degree>(target, trial, guards, attempt).pin_faults();
    field = trial.field;
    if (!best || std::pair(trial.faults(), trial.cost) < std::pair(best->faults(), best->cost)) best = std::move(trial);
    if (monitor.should_stop()) break;
  }
  return *std::move(best);
}

}  // namespace batten::detail::abff
