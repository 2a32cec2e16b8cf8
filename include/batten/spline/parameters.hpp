#pragma once

#include <batten/core/task.hpp>
#include <cmath>
#include <vector>

namespace batten::detail {

/// Parameters closer than this share of the domain are not told apart.
inline constexpr double narrowest_step = 1e-13;

/// Scales positive steps into increasing parameters from 0 to 1. On entry `t[i]` is the step that
/// leads to parameter i, and `t[0]` is 0. No step is left so short that rounding could lose it.
inline void accumulate_steps(std::vector<double>& t) {
  double total = 0;
  for (const double step : t) total += step;
  const double shortest = narrowest_step * total;
  total = 0;
  for (std::size_t i = 1; i < t.size(); ++i) t[i] = total += std::max(t[i], shortest);
  for (double& value : t) value /= total;
}

/// Parameters from 0 to 1 whose steps go as chord length to the power `exponent`: 1 is chord length,
/// 1/2 centripetal and 0 uniform. There is one for each chord's start and a last one, 1, for the end:
/// so a closed problem gets one more than it has points.
template <int Dim>
BATTEN_NOINLINE std::vector<double> chord_parameters(const Task<Dim>& problem, double exponent = 1) {
  std::vector<double> t(chord_count(problem) + 1);
  for (std::size_t i = 1; i < t.size(); ++i) {
    const double length = chord_length(problem, i - 1);
    t[i] = exponent == 1 ? length : std::pow(length, exponent);
  }
  accumulate_steps(t);
  return t;
}

}  // namespace batten::detail
