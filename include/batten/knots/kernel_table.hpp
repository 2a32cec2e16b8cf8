#pragma once

#include <batten/numeric/dense.hpp>
#include <batten/spline/piece.hpp>

// The narrow interface between the engine, which is compiled once, and the loops over samples, which know the degree.

namespace batten::detail {

template <int Dim>
struct SplineModel;

/// The normal equations of a window, by columns, over every stored knot and coordinate. Each span's rows are
/// adjacent: all knots, then all x, then all y, and so on. Only the lower triangle counts, and each column ends in
/// padding.
struct NormalSums {
  static constexpr std::size_t fixed = ~std::size_t{0};

  double* columns;
  double* right_side;
  const std::size_t* unknown;  // Each row's number among the true unknowns, or `fixed`.
  std::size_t stride;
  std::size_t knots;
  std::size_t controls;

  [[nodiscard]] BATTEN_INLINE std::size_t row(std::size_t control, std::size_t axis) const {
    return knots + axis * controls + control;
  }
  [[nodiscard]] BATTEN_INLINE double* column(std::size_t j) const { return columns + j * stride; }
};

/// Residuals of one span other than its samples' distances. Each is squared, and counts with the same weight.
template <int Dim>
struct Penalties {
  double weight = 0;
  std::vector<double> values{};
  std::vector<Vec<Dim>> slopes{};  // For each value, its derivatives by the span's coefficients.
};

/// The places in a span, in its own variable, at which the optimiser watches the curvature. They are closer at the
/// ends, where a kink most often forms.
inline constexpr double curvature_nodes[8]{0, 0.1, 0.25, 0.42, 0.58, 0.75, 0.9, 1};

/// Most work on one span that is not empty, and the others on the spans from `begin` up to `end`.
template <int Dim>
struct Kernels {
  using Model = SplineModel<Dim>;

  /// Updates the span's polynomial and its inverse width.
  void (*expand)(Model& model, std::size_t span);
  /// One Newton step for each foot, into the spare column. None is longer than `stride` spans.
  void (*step_feet)(Model& model, std::size_t begin, std::size_t end, double stride);
  /// Fills the error column.
  void (*measure)(Model& model, std::size_t begin, std::size_t end);
  /// Updates the polynomial, and writes the normal equations of linear least squares: a row of `block_width` for each
  /// control point, and then one for each axis's right side.
  void (*linear_block)(Model& model, std::size_t span, const double* weights, double* block);
  /// Adds the Gauss-Newton model of the orthogonal distances, and that of the penalties.
  void (*add_span)(const Model& model, std::size_t span, double damping, const NormalSums& sums,
                   const Penalties<Dim>& penalties);
  /// Writes the squared curvature at each of `curvature_nodes`.
  void (*curvatures)(const Model& model, std::size_t span, double* squared);
  /// Solves the equations of a step, and leaves the solution in the last column.
  void (*solve)(DenseSystem& system);
};

constexpr std::size_t block_width(std::size_t degree) { return (degree + 4) / 4 * 4; }

}  // namespace batten::detail
