#pragma once

#include <batten/numeric/pack.hpp>
#include <vector>

namespace batten::detail {

/// A small symmetric positive definite system, solved in place as L D L^T with whole packs.
class DenseSystem {
 public:
  /// Becomes the zero system with `size` unknowns. Keeps its memory.
  void reset(std::size_t size) {
    size_ = size;
    stride_ = padded(size + 1);
    inverses_.resize(size);
    entries_.assign(stride_ * (size + 1), 0.0);
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Column j, of which the rows from j on count. Row `size()` holds the right side.
  double* column(std::size_t j) { return entries_.data() + j * stride_; }

  /// Returns the solution, which lasts until the next `reset`. An unknown whose pivot vanishes gets 0.
  template <std::size_t Width = register_width>
  BATTEN_IN_KERNEL const double* solve() {
    for (std::size_t j = 0; j < size_; ++j) eliminate<Width>(j);
    double* const x = column(size_);
    for (std::size_t j = size_; j-- > 0;) {
      const double* const own = column(j);
      double value = own[size_];
      for (std::size_t i = size_ - 1; i > j; --i) value -= own[i] * x[i];
      x[j] = value * inverses_[j];
    }
    return x;
  }

 private:
  template <class Rows>
  BATTEN_INLINE void subtract_earlier(std::size_t j, std::size_t row) {
    Rows sum = Rows::load(column(j) + row);
    for (std::size_t k = 0; k < j; ++k) {
      const double* const earlier = column(k);
      sum -= Rows::load(earlier + row) * (earlier[j] * inverses_[k]);
    }
    sum.store(column(j) + row);
  }

  /// Turns column j into that of L D. The right side rides along as a row.
  template <std::size_t Width>
  BATTEN_IN_KERNEL void eliminate(std::size_t j) {
    double* const own = column(j);
    const double diagonal = own[j];
    std::size_t row = j / lanes * lanes;
    for (; row + 2 * lanes <= stride_; row += 2 * lanes) subtract_earlier<Lanes<2 * lanes, Width>>(j, row);
    if (row < stride_) subtract_earlier<PackOf<Width>>(j, row);
    inverses_[j] = own[j] > 1e-14 * diagonal && own[j] > 0 ? 1 / own[j] : 0.0;
  }

  std::vector<double> entries_;
  std::vector<double> inverses_;  // Of D. A pack would load slowly if one of its lanes had just been stored alone.
  std::size_t size_ = 0;
  std::size_t stride_ = 0;
};

}  // namespace batten::detail
