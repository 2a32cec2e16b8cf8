#pragma once

#include <batten/verify/legs.hpp>
#include <optional>

namespace batten::detail {

/// The place of the k-th of `run` points from `first` on, if they lay evenly between their neighbours.
template <int Dim>
Vec<Dim> place_in_run(const std::vector<Vec<Dim>>& points, std::size_t first, std::size_t run, std::size_t k) {
  const double share = static_cast<double>(k + 1) / static_cast<double>(run + 1);
  return points[first - 1] + share * (points[first + run] - points[first - 1]);
}

/// How many points from `first` on stand out from their neighbours as a spike does; 0 if none do.
template <int Dim>
BATTEN_NOINLINE std::size_t spike_at(const Task<Dim>& problem, const std::vector<Vec<Dim>>& points, std::size_t first) {
  constexpr std::size_t longest = 4;  // A longer run may be a feature.
  constexpr double sharp = 4;         // Its height in steps along its base. A blunter one may be a corner.
  constexpr double tall = 5;          // In tolerances. Noise makes lower ones.
  for (std::size_t run = 1; run <= longest && first + run < points.size(); ++run) {
    const double step = (points[first + run] - points[first - 1]).norm() / static_cast<double>(run + 1);
    bool stands_out = step > problem.rounding;
    for (std::size_t k = 0; k < run && stands_out; ++k) {
      const double height = (points[first + k] - place_in_run(points, first, run, k)).norm();
      stands_out = height >= tall * problem.tolerance(first + k) && height >= sharp * step;
    }
    // The sides of a narrow feature are reached by ordinary steps.
    const auto chord = [&](std::size_t i) { return (points[i] - points[i - 1]).norm(); };
    if (stands_out && (run == 1 || first == 1 || chord(first) > 2 * chord(first - 1))) return run;
  }
  return 0;
}

/// Under `Norm::mean`, the problem with each short run of strays moved to between its neighbours, and those distances
/// taken off the tolerance. A curve that meets it meets the caller's too, without a loop out to the strays. There is
/// none if there are no such strays, or if the tolerance cannot pay for them.
template <int Dim>
BATTEN_COLD std::optional<Task<Dim>> without_spikes(const Task<Dim>& problem) {
  constexpr double most_spent = 0.8;  // Of the tolerance. With less left, the curve would follow the others' noise.
  const Constraints& c = problem.options.constraints;
  if (problem.options.norm != Norm::mean || !problem.bounded || !c.through.empty() || !c.corners.empty()) return {};
  std::vector<Vec<Dim>> points = problem.points;
  double spent = 0;
  double mass = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t run = i > 0 ? spike_at(problem, points, i) : 0;
    for (std::size_t k = 0; k < run; ++k) points[i + k] = place_in_run(points, i, run, k);
    mass += problem.weight(i);
    if (points[i] != problem.points[i])
      spent += problem.weight(i) * (points[i] - problem.points[i]).norm() / problem.tolerance(i);
  }
  if (spent == 0 || spent > most_spent * mass) return {};
  std::optional<Task<Dim>> calm = problem;
  calm->points = std::move(points);
  scale_tolerances(calm->options, 1 - spent / mass);
  calm->course = course_of(*calm);
  return calm;
}

}  // namespace batten::detail
