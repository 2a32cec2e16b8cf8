#pragma once

#include <batten/core/vec.hpp>
#include <batten/numeric/pack.hpp>
#include <batten/numeric/parallel.hpp>
#include <memory>
#include <vector>

namespace batten::detail {

/// One point that a model is fitted to: a point of the problem, or a pseudo-sample between two of them.
template <int Dim>
struct Sample {
  Vec<Dim> position;
  double t = 0;         // Its foot on the curve.
  double base = 0;      // Its parameter before any foot was sought.
  double site = 0;      // Its chord's index, plus its share of the way along that chord.
  double limit = 1;     // Its tolerance, squared.
  double mass = 0;      // Its weight in a mean. Pseudo-samples, and only they, have none.
  double mobility = 1;  // 0 if its parameter is fixed.
};

/// A sample to go in before the one at `index`.
template <int Dim>
struct Insertion {
  std::size_t index;
  Sample<Dim> sample;
};

/// Samples as a structure of arrays, in order along the curve. A pack may be loaded from any sample
/// on: each column ends in padding that is finite and weighs nothing.
template <int Dim>
class Samples {
 public:
  enum Column : std::size_t {
    t = Dim,  // The coordinates come first.
    site,
    limit,
    mass,
    mobility,
    base,
    prior,      // What the sample weighs before its present error is counted.
    weight,     // In the next least-squares solve.
    error,      // The squared distance over `limit`: at most 1 if the sample is within its tolerance.
    spare,      // For a step's own use.
    curvature,  // The most that the curve may have here.
    columns,
  };

  [[nodiscard]] BATTEN_INLINE std::size_t size() const { return size_; }
  BATTEN_INLINE double* operator[](std::size_t column) { return values_ + column * stride_; }
  BATTEN_INLINE const double* operator[](std::size_t column) const { return values_ + column * stride_; }

  /// Makes room for `size` samples and forgets the old ones. Keeps its memory. If it needs more, it takes enough for
  /// the number that is `expected` later, since fresh pages are slow.
  BATTEN_NOINLINE void reset(std::size_t size, std::size_t expected = 0) {
    stride_ = stride_for(size);
    if (capacity_ < stride_) {
      capacity_ = std::max({stride_, stride_for(expected), 2 * capacity_});
      values_ = new double[capacity_ * columns];  // Not cleared: memory that is not used costs nothing.
      memory_.reset(values_);
    }
    set_size(size);
  }

  /// Inserts samples, given in order. It keeps only the columns that `set` writes.
  BATTEN_NOINLINE void insert(const std::vector<Insertion<Dim>>& insertions, int threads) {
    const std::size_t before = size_;
    grow(size_ + insertions.size());
    parallel_for(weight, before > points_per_task ? threads : 1, [&](std::size_t column) {
      double* const values = (*this)[column];
      for (std::size_t k = insertions.size(), end = before; k-- > 0; end = insertions[k].index) {
        std::copy_backward(values + insertions[k].index, values + end, values + end + k + 1);
      }
    });
    for (std::size_t k = 0; k < insertions.size(); ++k) set(insertions[k].index + k, insertions[k].sample);
  }

  [[nodiscard]] Vec<Dim> position(std::size_t i) const {
    Vec<Dim> point;
    for (std::size_t d = 0; d < Dim; ++d) point[d] = (*this)[d][i];
    return point;
  }

  [[nodiscard]] bool is_pseudo(std::size_t i) const { return (*this)[mass][i] == 0; }
  [[nodiscard]] std::size_t chord(std::size_t i) const { return static_cast<std::size_t>((*this)[site][i]); }

  [[nodiscard]] Sample<Dim> get(std::size_t i) const {
    const Samples& self = *this;
    return {position(i), self[t][i], self[base][i], self[site][i], self[limit][i], self[mass][i], self[mobility][i]};
  }

  void set(std::size_t i, const Sample<Dim>& sample) {
    Samples& self = *this;
    for (std::size_t d = 0; d < Dim; ++d) self[d][i] = sample.position[d];
    self[t][i] = sample.t;
    self[base][i] = sample.base;
    self[prior][i] = 1;
    self[site][i] = sample.site;
    self[limit][i] = sample.limit;
    self[mass][i] = sample.mass;
    self[mobility][i] = sample.mobility;
  }

  /// Copies the columns before `end` of `count` samples from `source`.
  BATTEN_NOINLINE void copy(std::size_t to, const Samples& source, std::size_t from, std::size_t count, Column end) {
    for (std::size_t column = 0; column < end; ++column)
      std::copy_n(source[column] + from, count, (*this)[column] + to);
  }

 private:
  static std::size_t stride_for(std::size_t size) {
    constexpr std::size_t headroom = 16;  // One part in so many, for the pseudo-samples to come.
    return padded(size + size / headroom) + lanes;
  }

  BATTEN_NOINLINE void set_size(std::size_t size) {
    size_ = size;
    for (std::size_t column = 0; column < columns; ++column) store((*this)[column] + size, column == limit ? 1 : 0);
  }

  void grow(std::size_t size) {
    if (padded(size) + lanes <= stride_) return set_size(size);
    // Sparse points get more pseudo-samples in every round, and each move would touch fresh pages.
    Samples larger;
    larger.reset(size + size / 2);
    larger.set_size(size);
    larger.copy(0, *this, 0, size_, weight);
    *this = std::move(larger);
  }

  std::unique_ptr<double[]> memory_;
  double* values_ = nullptr;
  std::size_t capacity_ = 0;
  std::size_t size_ = 0;
  std::size_t stride_ = 0;
};

/// The parameters of the samples that are not pseudo-samples. Rounding is not allowed to put them out of order.
template <int Dim>
BATTEN_NOINLINE std::vector<double> feet_of_points(const Samples<Dim>& samples) {
  const double* const t = samples[Samples<Dim>::t];
  std::vector<double> feet(t, t + samples.size());
  std::size_t count = 0;
  double reached = -unlimited;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (!samples.is_pseudo(i)) feet[count++] = reached = std::max(reached, t[i]);
  }
  feet.resize(count);
  return feet;
}

}  // namespace batten::detail
