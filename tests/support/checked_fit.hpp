#pragma once

#include <batten/fit.hpp>

#include "support/laws.hpp"
#include "support/shapes.hpp"

namespace support {

/// A default fit that has passed the brute-force check of the promise.
template <int Degree = 3>
batten::Result<double, 2, Degree> checked_fit(const Points2& points, const batten::Options& options) {
  batten::Result<double, 2, Degree> result = batten::fit<Degree>(points, options);
  check_promise(points, options, result);
  return result;
}

}  // namespace support
