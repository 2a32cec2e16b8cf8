#pragma once

#include <batten/spline/least_squares.hpp>
#include <cmath>

namespace batten::detail::noise {

/// The weighted squared residuals of observations, as a function of a change to a curve's control points. It is kept so
/// that it can be minimised many times, with a penalty or a constraint.
template <int Dim>
struct SumOfSquares {
  std::size_t degree;
  NormalEquations<Vec<Dim>> equations;
  double squares = 0;  // Of the weighted residuals,
  double steps = 0;    // and of the differences between neighbouring ones.

  SumOfSquares(const Observations<Dim>& data, const Spline<Dim>& curve)
      : degree(curve.degree), equations({curve.size(), curve.closed}, degree) {
    Vec<Dim> last{};
    add_observations(equations, data, curve, [&](const Vec<Dim>& residual, double weight) {
      const Vec<Dim> weighted = residual * std::sqrt(weight);
      squares += weighted.squared_norm();
      steps += (weighted - last).squared_norm();
      last = weighted;
    });
  }

  /// Calls `visit(i, j, entry)` for each of the matrix's entries in one triangle, its diagonal included.
  template <std::invocable<std::size_t, std::size_t, double> Visit>
  void for_each_entry(const Visit& visit) const {
    const std::size_t size = equations.unknowns.count;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = i; j <= i + degree && j < size; ++j) visit(i, j, equations.matrix(j, i));
      // The corner of a cyclic band, without what a short cycle has in the band itself.
      for (std::size_t j = 0; equations.unknowns.cyclic && j + size <= i + degree && j + degree < i; ++j) {
        visit(i, j, equations.matrix(i, j));
      }
    }
  }

  /// What is left of the pull after a change.
  [[nodiscard]] std::vector<Vec<Dim>> pull_after(const std::vector<Vec<Dim>>& change) const {
    std::vector<Vec<Dim>> left = equations.pull;
    for_each_entry([&](std::size_t i, std::size_t j, double entry) {
      left[i] -= entry * change[j];
      if (i != j) left[j] -= entry * change[i];
    });
    return left;
  }

  [[nodiscard]] double squares_after(const std::vector<Vec<Dim>>& change) const {
    const std::vector<Vec<Dim>> left = pull_after(change);
    double sum = squares;
    for (std::size_t i = 0; i < left.size(); ++i) sum -= change[i].dot(equations.pull[i] + left[i]);
    return std::max(sum, 0.0);
  }
};

}  // namespace batten::detail::noise
