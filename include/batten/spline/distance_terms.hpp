#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/vec.hpp>
#include <batten/numeric/normal_equations.hpp>

namespace batten::detail {

/// A weighted squared distance from a point X of a curve to a goal O, in which only the share
/// `along` of the part along `tangent` counts: |X - O|^2 - (1 - along) ((X - O) . tangent)^2.
template <int Dim>
struct DistanceTerm {
  Vec<Dim> offset;   // X - O.
  Vec<Dim> tangent;  // Of length 1 at most.
  double along;
  double weight;
};

/// A sum of `DistanceTerm`s, as a quadratic function of the moves of a spline's control points. A term's weight is
/// a matrix over the coordinates. Summing those for each pair of control points is less work than a row for each
/// direction.
template <int Dim>
class DistanceTerms {
 public:
  /// Becomes zero. `controls` counts a closed curve's repeats.
  void reset(std::size_t controls, std::size_t degree) {
    order_ = degree + 1;
    stiffness_.assign(controls * order_, Metric{});
    pulls_.assign(controls, Vec<Dim>{});
  }

  /// Adds a term whose X is the sum of the span's control points times `basis`.
  void add(std::size_t span, const double* basis, const DistanceTerm<Dim>& term) {
    const Vec<Dim> slip = term.tangent * (term.weight * (1 - term.along));
    const Vec<Dim> pull = slip * term.tangent.dot(term.offset) - term.weight * term.offset;
    Metric metric;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < dim; ++a) {
      BATTEN_UNROLL
      for (std::size_t b = 0; b <= a; ++b) metric[entry(a, b)] = (a == b ? term.weight : 0) - slip[a] * term.tangent[b];
    }
    Metric* const stiffness = &stiffness_[span * order_];
    for (std::size_t i = 0; i < order_; ++i) pulls_[span + i] += basis[i] * pull;
    if (constexpr std::size_t cubic = 4; order_ == cubic) {  // The usual case gets loops of a known length.
      const double n[cubic]{basis[0], basis[1], basis[2], basis[3]};
      BATTEN_UNROLL
      for (std::size_t i = 0; i < cubic; ++i) {
        BATTEN_UNROLL
        for (std::size_t j = 0; j <= i; ++j) stiffness[i * cubic + i - j] += n[j] * (n[i] * metric);
      }
      return;
    }
    for (std::size_t i = 0; i < order_; ++i) {
      for (std::size_t j = 0; j <= i; ++j) stiffness[i * order_ + i - j] += basis[j] * (basis[i] * metric);
    }
  }

  /// The equations of `count` unknown points, with `damping` times their squared moves added. `unknown(i)` is that of
  /// control point i, or `count` or more if it is held.
  [[nodiscard]] NormalEquations<double> equations(std::size_t count, bool cyclic,
                                                  FunctionRef<std::size_t(std::size_t)> unknown,
                                                  double damping = 0) const {
    NormalEquations<double> sums({count * dim, cyclic}, order_ * dim - 1);
    sums.damp(damping);
    for (std::size_t i = 0; i < pulls_.size(); ++i) {
      const std::size_t row = unknown(i);
      if (row >= count) continue;
      for (std::size_t a = 0; a < dim; ++a) sums.pull[row * dim + a] += pulls_[i][a];
      for (std::size_t back = 0; back < order_ && back <= i; ++back) {
        const std::size_t column = unknown(i - back);
        if (column < count) add_block(sums.matrix, row, column, stiffness_[i * order_ + back]);
      }
    }
    return sums;
  }

 private:
  static constexpr std::size_t dim = Dim;

  /// The lower triangle of a symmetric matrix over the coordinates.
  using Metric = Vec<Dim*(Dim + 1) / 2>;

  static constexpr std::size_t entry(std::size_t a, std::size_t b) { return a * (a + 1) / 2 + b; }

  static void add_block(BandedMatrix& matrix, std::size_t row, std::size_t column, const Metric& block) {
    for (std::size_t a = 0; a < dim; ++a) {
      for (std::size_t b = 0; b < (row == column ? a + 1 : dim); ++b) {
        matrix(row * dim + a, column * dim + b) += block[entry(std::max(a, b), std::min(a, b))];
      }
    }
  }

  std::size_t order_ = 0;
  std::vector<Metric> stiffness_;  // For each control point, with itself and the `degree` before it.
  std::vector<Vec<Dim>> pulls_;
};

}  // namespace batten::detail
