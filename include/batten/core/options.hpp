#pragma once

#include <batten/core/curve_data.hpp>
#include <batten/core/option_types.hpp>
#include <batten/core/require.hpp>
#include <cmath>

namespace batten::detail {

inline double tolerance_of(const Options& options, std::size_t i) {
  return options.constraints.tolerances.empty() ? options.tolerance : options.constraints.tolerances[i];
}

inline double weight_of(const Options& options, std::size_t i) {
  return options.constraints.weights.empty() ? 1.0 : options.constraints.weights[i];
}

BATTEN_COLD inline void require_length(std::string_view field, double value, Require require = {}) {
  require(is_finite(value) && value >= 0, Setting{field}, " is ", value, ": it must be finite and not negative");
}

/// The rules that do not depend on the points.
BATTEN_COLD inline void validate(const Options& options, Require require = {}) {
  require_length("tolerance", options.tolerance, require);
  require_length("bulge", options.bulge, require);
  require(options.threads >= 0, Setting{"threads"}, " is ", options.threads, ": it must not be negative");
  require(options.time_limit >= 0, Setting{"time_limit"}, " is ", options.time_limit, ": it must not be negative");
}

}  // namespace batten::detail
