#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/hints.hpp>
#include <cstddef>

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

}  // namespace batten::detail
