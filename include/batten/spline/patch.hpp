#pragma once

#include <batten/spline/field.hpp>
#include <cstdint>
#include <utility>
#include <vector>

// A field in Bernstein form. Over a square, a polynomial lies between its least and its greatest
// Bernstein coefficient, and so does a derivative between those of their differences.

namespace batten::detail {

/// A field over square (x, y) of the lattice that divides each cell 2^depth times each way.
template <int Degree>
struct Patch {
  static constexpr std::size_t p = Degree;

  std::array<std::array<double, Degree + 1>, Degree + 1> b;  // b[j][i], with i along x.
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  int depth = 0;

  /// In cells.
  [[nodiscard]] double side() const { return 1.0 / (1U << depth); }

  /// Whether the field is negative all over the square, or nowhere in it.
  [[nodiscard]] bool one_signed() const {
    std::size_t negative = 0;
    for (const auto& row : b) {
      for (const double value : row) negative += value < 0 ? 1 : 0;
    }
    return negative == 0 || negative == (p + 1) * (p + 1);
  }

  /// Whether the field only rises, or only falls, along x or along y.
  [[nodiscard]] bool monotone() const { return monotone_along(1, 0) || monotone_along(0, 1); }

  /// A bound on the number of zeros on the edge that starts at b[j][i] and takes steps of (di, dj).
  [[nodiscard]] int sign_changes(std::size_t i, std::size_t j, std::size_t di, std::size_t dj) const {
    int changes = 0;
    for (std::size_t k = 0; k < p; ++k, i += di, j += dj) changes += (b[j][i] < 0) != (b[j + dj][i + di] < 0) ? 1 : 0;
    return changes;
  }

  /// De Casteljau's algorithm. Squares that share an edge get the same coefficients on it, to the bit.
  [[nodiscard]] std::array<Patch, 4> quarters() const {
    const auto [left, right] = halves();
    const auto [lower_left, upper_left] = left.halves();
    const auto [lower_right, upper_right] = right.halves();
    return {Patch{lower_left.b, 2 * x, 2 * y, depth + 1}, Patch{lower_right.b, 2 * x + 1, 2 * y, depth + 1},
            Patch{upper_left.b, 2 * x, 2 * y + 1, depth + 1}, Patch{upper_right.b, 2 * x + 1, 2 * y + 1, depth + 1}};
  }

 private:
  [[nodiscard]] bool monotone_along(std::size_t di, std::size_t dj) const {
    bool rises = true;
    bool falls = true;
    for (std::size_t j = dj; j <= p; ++j) {
      for (std::size_t i = di; i <= p; ++i) {
        rises &= b[j][i] > b[j - dj][i - di];
        falls &= b[j][i] < b[j - dj][i - di];
      }
    }
    return rises || falls;
  }

  /// Splits along the second index and transposes, so that two calls split both ways.
  [[nodiscard]] std::pair<Patch, Patch> halves() const {
    std::pair<Patch, Patch> parts;
    for (std::size_t j = 0; j <= p; ++j) {
      std::array<double, Degree + 1> row = b[j];
      for (std::size_t k = 0; k <= p; ++k) {
        parts.first.b[k][j] = row[0];
        parts.second.b[p - k][j] = row[p - k];
        for (std::size_t i = 0; i + k < p; ++i) row[i] = (row[i] + row[i + 1]) / 2;
      }
    }
    return parts;
  }
};

/// Entry [i][j] is the weight of a span's coefficient j in its Bernstein coefficient i.
template <int Degree>
BasisMatrix<Degree> uniform_to_bernstein() {
  BasisMatrix<Degree> matrix{};
  for (std::size_t i = 0; i <= Degree; ++i) {
    double ratio = 1;  // binomial(i, k) / binomial(Degree, k)
    for (std::size_t k = 0; k <= i; ++k) {
      for (std::size_t j = 0; j <= Degree; ++j) matrix[i][j] += ratio * uniform_basis<Degree>()[j][k];
      if (k < i) ratio *= static_cast<double>(i - k) / static_cast<double>(Degree - k);
    }
  }
  return matrix;
}

/// Turns each run of `count` spline coefficients into Bernstein coefficients, and transposes. The one
/// that two spans share is computed once.
template <int Degree>
std::vector<double> bernstein_rows(const std::vector<double>& coefficients, std::size_t count) {
  const BasisMatrix<Degree> matrix = uniform_to_bernstein<Degree>();
  const std::size_t rows = coefficients.size() / count;
  const std::size_t cells = count - Degree;
  std::vector<double> out((cells * Degree + 1) * rows);
  for (std::size_t k = 0; k <= cells * Degree; ++k) {
    const std::size_t cell = std::min(k / Degree, cells - 1);
    const std::array<double, Degree + 1>& weights = matrix[k - cell * Degree];
    for (std::size_t row = 0; row < rows; ++row) {
      double sum = 0;
      for (std::size_t j = 0; j <= Degree; ++j) sum += weights[j] * coefficients[row * count + cell + j];
      out[k * rows + row] = sum;
    }
  }
  return out;
}

/// The cells in which the field may change its sign.
template <int Degree>
std::vector<Patch<Degree>> patches_near_zero(const Field<Degree>& field) {
  const std::size_t nx = field.grid.nx;
  const std::size_t ny = field.grid.ny;
  const std::vector<double> net = bernstein_rows<Degree>(bernstein_rows<Degree>(field.coefficients, nx), ny);
  const std::size_t stride = (nx - Degree) * Degree + 1;
  std::vector<Patch<Degree>> patches;
  Patch<Degree> patch{};
  for (patch.y = 0; patch.y < ny - Degree; ++patch.y) {
    for (patch.x = 0; patch.x < nx - Degree; ++patch.x) {
      const double* const corner = &net[Degree * (patch.y * stride + patch.x)];
      for (std::size_t j = 0; j <= Degree; ++j) std::copy_n(corner + j * stride, Degree + 1, patch.b[j].begin());
      if (!patch.one_signed()) patches.push_back(patch);
    }
  }
  return patches;
}

}  // namespace batten::detail
