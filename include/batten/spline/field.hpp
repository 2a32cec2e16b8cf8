#pragma once

#include <batten/spline/basis.hpp>
#include <vector>

// A uniform tensor-product B-spline in the form for computing with it. A "cell" is a knot span in both
// directions, and positions "in cells" count from the domain's lowest corner.

namespace batten::detail {

/// The basis functions on one span of evenly spaced knots, as polynomials in u from 0 to 1.
template <int Degree>
const BasisMatrix<Degree>& uniform_basis() {
  static const BasisMatrix<Degree> basis = [] {
    std::array<double, 2 * Degree> knots{};
    for (std::size_t i = 0; i < knots.size(); ++i) knots[i] = static_cast<double>(i) - (Degree - 1);
    return power_basis<Degree>(knots);
  }();
  return basis;
}

/// The basis functions of one direction that are not zero at a position, or their derivatives.
template <int Degree>
struct Weights {
  std::size_t first = 0;
  std::array<double, Degree + 1> values{};

  [[nodiscard]] double of(std::size_t i) const { return i - first < values.size() ? values[i - first] : 0.0; }

  [[nodiscard]] double dot(const double* coefficients) const {
    double sum = 0;
    for (std::size_t i = 0; i <= Degree; ++i) sum += values[i] * coefficients[i];
    return sum;
  }
};

/// The weights at `position`, in cells, among `count` functions, then their derivatives up to `Order`, each
/// over its order's factorial. Beyond the domain they are those at its end.
template <int Degree, std::size_t Order>
std::array<Weights<Degree>, Order + 1> taylor_weights(double position, std::size_t count) {
  const std::size_t cells = count - Degree;
  position = position > 0 ? std::min(position, static_cast<double>(cells)) : 0.0;
  const std::size_t first = std::min(static_cast<std::size_t>(position), cells - 1);
  const double u = position - static_cast<double>(first);
  const BasisMatrix<Degree>& basis = uniform_basis<Degree>();
  std::array<Weights<Degree>, Order + 1> terms;
  terms.fill({first, {}});
  for (std::size_t j = 0; j <= Degree; ++j) {
    for (std::size_t k = Degree + 1; k-- > 0;) {
      for (std::size_t m = Order; m > 0; --m) terms[m].values[j] = terms[m].values[j] * u + terms[m - 1].values[j];
      terms[0].values[j] = terms[0].values[j] * u + basis[j][k];
    }
  }
  return terms;
}

template <int Degree>
Weights<Degree> weights_at(double position, std::size_t count) {
  return taylor_weights<Degree, 0>(position, count)[0];
}

/// The products of basis functions that are not zero at a point.
template <int Degree>
struct Stencil {
  Weights<Degree> x;
  Weights<Degree> y;
};

/// The knots: `nx` by `ny` basis functions over a box. Coefficient (i, j) has the index `i + nx * j`.
template <int Degree>
struct KnotGrid {
  Vec<2> origin;
  Vec<2> cell;  // The sides of a cell.
  std::size_t nx = 0;
  std::size_t ny = 0;

  static KnotGrid over(const Box<>& box, std::size_t nx, std::size_t ny) {
    const double width = (box.max.x() - box.min.x()) / static_cast<double>(nx - Degree);
    const double height = (box.max.y() - box.min.y()) / static_cast<double>(ny - Degree);
    return {box.min, {width, height}, nx, ny};
  }

  [[nodiscard]] std::size_t size() const { return nx * ny; }

  [[nodiscard]] Vec<2> to_cells(const Vec<2>& point) const {
    return {(point.x() - origin.x()) / cell.x(), (point.y() - origin.y()) / cell.y()};
  }

  [[nodiscard]] Vec<2> from_cells(const Vec<2>& at) const {
    return {origin.x() + at.x() * cell.x(), origin.y() + at.y() * cell.y()};
  }

  /// The domain's highest corner, in cells.
  [[nodiscard]] Vec<2> extent() const { return {static_cast<double>(nx - Degree), static_cast<double>(ny - Degree)}; }

  /// The centre of a coefficient's support, in cells: its Greville abscissa.
  [[nodiscard]] Vec<2> centre(std::size_t index) const {
    const std::size_t j = index / nx;
    return {static_cast<double>(index % nx) - (Degree - 1) / 2.0, static_cast<double>(j) - (Degree - 1) / 2.0};
  }

  /// The stencil at a position in cells.
  [[nodiscard]] Stencil<Degree> stencil(const Vec<2>& at) const {
    return {weights_at<Degree>(at.x(), nx), weights_at<Degree>(at.y(), ny)};
  }

  /// Calls `visit(index, weight)` for each coefficient of a stencil.
  template <std::invocable<std::size_t, double> Visit>
  void for_each(const Stencil<Degree>& stencil, Visit visit) const {
    for (std::size_t j = 0; j <= Degree; ++j) {
      const std::size_t first = stencil.x.first + nx * (stencil.y.first + j);
      for (std::size_t i = 0; i <= Degree; ++i) visit(first + i, stencil.x.values[i] * stencil.y.values[j]);
    }
  }
};

/// A function's value with its first and second derivatives.
struct FieldJet {
  double value;
  double x, y;
  double xx, xy, yy;
};

/// The function f(x, y) = sum of c_ij N_i(x) N_j(y).
template <int Degree>
struct Field {
  KnotGrid<Degree> grid;
  std::vector<double> coefficients;

  [[nodiscard]] double operator()(const Stencil<Degree>& stencil) const {
    double sum = 0;
    for (std::size_t j = 0; j <= Degree; ++j) {
      sum += stencil.y.values[j] * stencil.x.dot(row(stencil.x.first, stencil.y.first + j));
    }
    return sum;
  }

  [[nodiscard]] FieldJet jet(const Vec<2>& point) const {
    const Vec<2> at = grid.to_cells(point);
    const std::array<Weights<Degree>, 3> x = taylor_weights<Degree, 2>(at.x(), grid.nx);
    const std::array<Weights<Degree>, 3> y = taylor_weights<Degree, 2>(at.y(), grid.ny);
    std::array<std::array<double, Degree + 1>, 3> rows;
    for (std::size_t j = 0; j <= Degree; ++j) {
      for (std::size_t order = 0; order < 3; ++order) rows[order][j] = x[order].dot(row(x[0].first, y[0].first + j));
    }
    const auto part = [&](std::size_t in_x, std::size_t in_y) { return y[in_y].dot(rows[in_x].data()); };
    const double width = grid.cell.x();
    const double height = grid.cell.y();
    return {.value = part(0, 0),
            .x = part(1, 0) / width,
            .y = part(0, 1) / height,
            .xx = 2 * part(2, 0) / (width * width),
            .xy = part(1, 1) / (width * height),
            .yy = 2 * part(0, 2) / (height * height)};
  }

 private:
  [[nodiscard]] const double* row(std::size_t i, std::size_t j) const { return &coefficients[i + grid.nx * j]; }
};

}  // namespace batten::detail
