#pragma once

#include <batten/knots/model.hpp>
#include <batten/knots/tuning.hpp>

namespace batten::detail {

template <int Dim>
double pin_limit(const Task<Dim>& problem) {
  return tuning.constraints.pin_squared_tolerance * problem.options.tolerance * problem.options.tolerance;
}

template <int Dim>
bool may_have_pins(const Task<Dim>& problem) {
  return !problem.options.constraints.through.empty() || !problem.options.constraints.tolerances.empty();
}

/// Whether sample `i` is a point that the caller marked as a corner.
template <int Dim>
bool is_marked_corner(const Task<Dim>& problem, const Samples<Dim>& samples, std::size_t i) {
  const std::vector<std::size_t>& corners = problem.options.constraints.corners;
  return samples[Samples<Dim>::mobility][i] == 0 &&
         std::binary_search(corners.begin(), corners.end(), samples.chord(i));
}

/// Whether a pin or a marked corner among some measured samples is outside its tolerance, which no mean may hide. A
/// fixed count may leave a corner no choice.
template <int Dim>
bool misses_pin(const Task<Dim>& problem, const Samples<Dim>& samples, std::size_t begin, std::size_t end) {
  const Constraints& constraints = problem.options.constraints;
  const bool holds_corners = !constraints.corners.empty() && !limits_count(constraints);
  for (std::size_t i = begin; i < end && (holds_corners || may_have_pins(problem)); ++i) {
    if (samples[Samples<Dim>::error][i] <= 1 || samples.is_pseudo(i)) continue;
    if (samples[Samples<Dim>::limit][i] <= pin_limit(problem)) return true;
    if (holds_corners && is_marked_corner(problem, samples, i)) return true;
  }
  return false;
}

/// For the pack of samples from `i` on: mass over squared tolerance, within what a solve can bear.
template <int Dim>
BATTEN_INLINE Pack base_weights(const Samples<Dim>& samples, std::size_t i, double tolerance, double pseudo_mass) {
  using S = Samples<Dim>;
  const double least = tuning.constraints.pin_squared_tolerance;
  const Pack stiffness = (tolerance * tolerance / load(samples[S::limit] + i)).clamp(least, 1 / least);
  const Pack mass = load(samples[S::mass] + i);
  const Pack pseudo = 1 - is_positive(mass);
  return stiffness * (mass + pseudo * pseudo_mass) * leading(samples.size() - i);
}

}  // namespace batten::detail
