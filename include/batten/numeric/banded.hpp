#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace batten::detail {

template <class T>
concept LinearValue = requires(T value, double factor) {
  value -= factor * value;
  value *= factor;
};

/// A symmetric positive definite band matrix, solved as L D L^T in O(size * bandwidth^2).
///
/// Each row is stored from its first non-zero to the diagonal, which is all that elimination fills.
/// A cyclic band also has corners, so its last `bandwidth` rows are stored whole.
class BandedMatrix {
 public:
  BandedMatrix() = default;
  BandedMatrix(std::size_t size, std::size_t bandwidth, bool cyclic) { reset(size, bandwidth, cyclic); }

  /// Becomes the zero matrix that can hold the entries with |i - j| <= bandwidth, modulo `size` if
  /// cyclic. Keeps its memory.
  void reset(std::size_t size, std::size_t bandwidth, bool cyclic) {
    rows_.resize(size);
    std::size_t stored = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const bool whole = i < bandwidth || (cyclic && i + bandwidth >= size);
      const std::size_t first = whole ? 0 : i - bandwidth;
      rows_[i] = {first, stored - first};
      stored += i - first + 1;
    }
    entries_.assign(stored, 0.0);
  }

  [[nodiscard]] std::size_t size() const { return rows_.size(); }

  /// Entry (i, j), which is also entry (j, i): add to it once.
  double& operator()(std::size_t i, std::size_t j) { return i >= j ? row(i)[j] : row(j)[i]; }
  double operator()(std::size_t i, std::size_t j) const { return i >= j ? row(i)[j] : row(j)[i]; }

  /// Adds a multiple of a matrix of the same shape.
  void add(double factor, const BandedMatrix& other) {
    for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k] += factor * other.entries_[k];
  }

  /// Factorises in place. An unknown whose pivot vanishes is not determined by the equations, and
  /// `solve` gives it 0. Returns whether there was none such.
  bool factorize() {
    bool definite = true;
    for (std::size_t i = 0; i < size(); ++i) definite &= eliminate(i);
    return definite;
  }

  /// The logarithm of the product of the pivots that did not vanish, after `factorize`.
  [[nodiscard]] double log_determinant() const {
    constexpr double extreme = 1e100;  // A logarithm is slow, so it is taken only before the product leaves its range.
    double sum = 0;
    double product = 1;
    for (std::size_t i = 0; i < size(); ++i) {
      if (row(i)[i] > 0) product *= row(i)[i];
      if (product > extreme || product < 1 / extreme) sum -= std::log(std::exchange(product, 1.0));
    }
    return sum - std::log(product);
  }

  /// Replaces the right side with the solution, after `factorize`. Values may be numbers or vectors.
  template <LinearValue Value>
  void solve(std::vector<Value>& x) const {
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = rows_[i].first; j < i; ++j) x[i] -= row(i)[j] * x[j];
    }
    for (std::size_t i = 0; i < size(); ++i) x[i] *= row(i)[i];
    for (std::size_t i = size(); i-- > 0;) {
      for (std::size_t j = rows_[i].first; j < i; ++j) x[j] -= row(i)[j] * x[i];
    }
  }

 private:
  struct Row {
    std::size_t first;   // The first stored column.
    std::size_t origin;  // Where column 0 would be stored.
  };

  double* row(std::size_t i) { return entries_.data() + rows_[i].origin; }
  [[nodiscard]] const double* row(std::size_t i) const { return entries_.data() + rows_[i].origin; }

  /// Turns row i into its row of L, with 1 / D on the diagonal.
  bool eliminate(std::size_t i) {
    double* const own = row(i);
    const std::size_t first = rows_[i].first;
    for (std::size_t j = first + 1; j < i; ++j) {
      const double* const above = row(j);
      double entry = own[j];
      for (std::size_t k = std::max(first, rows_[j].first); k < j; ++k) entry -= own[k] * above[k];
      own[j] = entry;
    }
    double pivot = own[i];
    for (std::size_t j = first; j < i; ++j) {
      // Fill in a cyclic row decays geometrically. Cut it off before it becomes subnormal, and slow.
      const double factor = own[j] * row(j)[j];
      pivot -= factor * own[j];
      own[j] = std::abs(factor) > 1e-100 ? factor : 0.0;
    }
    const bool determined = pivot > 1e-14 * own[i] && pivot > 0;
    own[i] = determined ? 1 / pivot : 0.0;
    return determined;
  }

  std::vector<Row> rows_;
  std::vector<double> entries_;
};

}  // namespace batten::detail
