#pragma once

#include <batten/core/floating.hpp>
#include <batten/io/number/by_strtod.hpp>

#if __has_include(<fast_float/fast_float.h>)
#include <fast_float/fast_float.h>
#endif

namespace batten::detail::io {

/// For a standard library that cannot read a double. fast_float is used if it is installed, and changes only the speed.
inline std::from_chars_result parse_without_charconv(const char* first, const char* last, double& value) {
#if __has_include(<fast_float/fast_float.h>)
  double found = 0;
  const auto answer = fast_float::from_chars(first, last, found);
  // Older versions give 0 or infinity for a number that is out of range, and no error.
  if (answer.ec == std::errc() && is_normal(found)) {
    value = found;
    return {answer.ptr, std::errc()};
  }
#endif
  return parse_by_strtod(first, last, value);
}

}  // namespace batten::detail::io
