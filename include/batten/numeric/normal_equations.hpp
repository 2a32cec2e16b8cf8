#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/hints.hpp>
#include <batten/numeric/banded.hpp>
#include <span>

namespace batten::detail {

/// Which of a sequence of variables, such as control points, are unknowns. They are `count` from `first` on, and the
/// rest are held. In a cycle `first` is 0, and later variables repeat the unknowns.
struct Unknowns {
  std::size_t count = 0;
  bool cyclic = false;
  std::size_t first = 0;

  /// A variable's unknown. That of a held one is `count` or more: at the front, by wrapping around.
  BATTEN_INLINE std::size_t operator()(std::size_t variable) const {
    return cyclic && variable >= count ? variable % count : variable - first;
  }
};

/// Row a of a symmetric block of equations. Its entries up to the diagonal are `factor * entries[b]`.
template <LinearValue Value>
struct BlockRow {
  double factor;
  const double* entries;
  Value pull;
};

/// The banded normal equations `matrix` x = `pull` of a least-squares problem. Its values are numbers, or vectors whose
/// coordinates share the matrix.
template <LinearValue Value>
struct NormalEquations {
  Unknowns unknowns;
  BandedMatrix matrix;
  std::vector<Value> pull;

  NormalEquations() = default;
  NormalEquations(const Unknowns& which, std::size_t bandwidth) { reset(which, bandwidth); }

  /// Becomes zero, and keeps its memory. No term may join unknowns that are more than `bandwidth` apart.
  void reset(const Unknowns& which, std::size_t bandwidth) {
    unknowns = which;
    matrix.reset(which.count, bandwidth, which.cyclic);
    pull.clear();
    pull.resize(which.count);
  }

  /// Adds weight * |sum of slopes[a] x[first + a] - wanted|^2, where x are the variables.
  BATTEN_INLINE void add(std::size_t first, std::span<const double> slopes, double weight, const Value& wanted) {
    add_block(first, slopes.size(), rows_of(slopes.data(), weight, wanted));
  }

  /// The same for unknowns that do not follow each other: slope a is that of `which[a]`.
  BATTEN_INLINE void add(const std::size_t* which, std::span<const double> slopes, double weight, const Value& wanted) {
    scatter(slopes.size(), rows_of(slopes.data(), weight, wanted), [which](std::size_t a) { return which[a]; });
  }

  /// Adds equations in `count` variables from `first` on. `row(a)` is a `BlockRow`.
  template <Callable<BlockRow<Value>, std::size_t> Row>
  BATTEN_INLINE void add_block(std::size_t first, std::size_t count, const Row& row) {
    const std::size_t start = first - unknowns.first;
    if (first < unknowns.first || start + count > unknowns.count) {
      return scatter(count, row, [&](std::size_t a) { return unknowns(first + a); });
    }
    for (std::size_t a = 0; a < count; ++a) {  // Nothing is held here, and nothing wraps around.
      const BlockRow<Value> own = row(a);
      pull[start + a] += own.pull;
      double* const sums = &matrix(start + a, start);
      for (std::size_t b = 0; b <= a; ++b) sums[b] += own.factor * own.entries[b];
    }
  }

  /// Adds weight * |x|^2 for each unknown x: Tikhonov's regularisation.
  void damp(double weight) {
    for (std::size_t i = 0; i < unknowns.count; ++i) matrix(i, i) += weight;
  }

  /// The unknowns, in place of the pull. The equations are used up.
  const std::vector<Value>& solve() {
    matrix.factorize();
    matrix.solve(pull);
    return pull;
  }

 private:
  BATTEN_INLINE static auto rows_of(const double* slopes, double weight, const Value& wanted) {
    return [=](std::size_t a) { return BlockRow<Value>{weight * slopes[a], slopes, weight * slopes[a] * wanted}; };
  }

  /// Where two variables are one unknown, both of their mirrored entries fall on the diagonal.
  template <Callable<BlockRow<Value>, std::size_t> Row, Callable<std::size_t, std::size_t> Unknown>
  BATTEN_INLINE void scatter(std::size_t count, const Row& row, const Unknown& unknown) {
    for (std::size_t a = 0; a < count; ++a) {
      const std::size_t i = unknown(a);
      if (i >= unknowns.count) continue;
      const BlockRow<Value> own = row(a);
      pull[i] += own.pull;
      matrix(i, i) += own.factor * own.entries[a];
      for (std::size_t b = 0; b < a; ++b) {
        const std::size_t j = unknown(b);
        if (j < i) {
          matrix(i, j) += own.factor * own.entries[b];
        } else if (j < unknowns.count) {
          matrix(j, i) += (j == i ? 2 * own.factor : own.factor) * own.entries[b];
        }
      }
    }
  }
};

}  // namespace batten::detail
