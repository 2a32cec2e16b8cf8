#pragma once

#include <algorithm>
#include <batten/core/function_ref.hpp>
#include <batten/core/hints.hpp>
#include <cstddef>
#include <span>

namespace batten::detail {

/// The first index from `begin` that is not `before`, or `end`. Unlike `std::partition_point` it has no branch to
/// mispredict, which makes it several times as fast on the short ranges of the inner loops.
template <Callable<bool, std::size_t> Before>
BATTEN_INLINE std::size_t bisect(std::size_t begin, std::size_t end, const Before& before) {
  if (begin == end) return end;
  for (std::size_t count = end - begin; count > 1; count -= count / 2) {
    begin += before(begin + count / 2 - 1) ? count / 2 : 0;
  }
  return begin + (before(begin) ? 1 : 0);
}

/// How many searches `bisect_each` makes at once.
inline constexpr std::size_t searches_per_batch = 8;

/// For each of 1 to `searches_per_batch` keys, the first index from `begin` whose value is not `before` it, or `end`.
/// Each step of a search must wait for the last, so several searches in step take hardly longer than one.
template <Callable<bool, double, double> Before>
BATTEN_INLINE void bisect_each(const double* values, std::size_t begin, std::size_t end, const Before& before,
                               std::span<const double> keys, std::size_t* found) {
  double key[searches_per_batch];
  std::size_t index[searches_per_batch];
  BATTEN_UNROLL
  for (std::size_t k = 0; k < searches_per_batch; ++k) {
    key[k] = keys[std::min(k, keys.size() - 1)];
    index[k] = begin;
  }
  for (std::size_t count = end - begin; count > 0; count /= 2) {
    const std::size_t step = count - count / 2;
    BATTEN_UNROLL
    for (std::size_t k = 0; k < searches_per_batch; ++k)
      index[k] += before(values[index[k] + step - 1], key[k]) ? step : 0;
  }
  std::copy_n(index, keys.size(), found);
}

}  // namespace batten::detail
