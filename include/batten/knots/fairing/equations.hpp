#pragma once

#include <batten/numeric/normal_equations.hpp>

namespace batten::detail {

/// A Newton step over the coordinates of a spline's control points, point by point, in terms of springs.
class ControlEquations {
 public:
  /// Starts anew. Only `count` coordinates from `held` on may change; on a closed curve, later ones repeat
  /// them. No term may reach over more than `width` coordinates.
  void reset(std::size_t held, std::size_t count, std::size_t width, bool closed) {
    equations_.reset({count, closed, held}, width - 1);
  }

  /// Adds force * x + stiffness * x^2 / 2, where x is the sum of `slopes` times the changes of the
  /// coordinates from `first` on.
  BATTEN_NOINLINE void add(std::size_t first, std::span<const double> slopes, double force, double stiffness) {
    equations_.add_block(first, slopes.size(), [=, each = slopes.data()](std::size_t a) {
      return BlockRow<double>{stiffness * each[a], each, -force * each[a]};
    });
  }

  /// The largest stiffness so far of `count` coordinates from `first` on.
  [[nodiscard]] BATTEN_NOINLINE double stiffest(std::size_t first, std::size_t count) const {
    double largest = 0;
    for (std::size_t k = first; k < first + count; ++k) {
      const std::size_t i = equations_.unknowns(k);
      if (i < equations_.unknowns.count) largest = std::max(largest, equations_.matrix(i, i));
    }
    return largest;
  }

  void solve() { equations_.solve(); }

  /// The change of a coordinate, after `solve`.
  [[nodiscard]] double change(std::size_t coordinate) const {
    const std::size_t i = equations_.unknowns(coordinate);
    return i < equations_.unknowns.count ? equations_.pull[i] : 0.0;
  }

 private:
  NormalEquations<double> equations_;
};

}  // namespace batten::detail
