#pragma once

#include <charconv>

// libc++ does not announce std::from_chars for double, and has none before version 20. That of libstdc++ is fast_float
// from version 12 on; before, it went through strtod itself.
#if defined(__cpp_lib_to_chars) && (!defined(_GLIBCXX_RELEASE) || _GLIBCXX_RELEASE >= 12)
#define BATTEN_HAS_FROM_CHARS 1
#else
#define BATTEN_HAS_FROM_CHARS 0
#include <batten/io/number/fallback.hpp>
#endif

namespace batten {

/// Does what `std::from_chars` does for a double, with any standard library: reads a decimal number, `inf` or `nan`
/// from the start of the text, to the nearest double and whatever the locale. On an error `value` stays as it is.
inline std::from_chars_result parse_number(const char* first, const char* last, double& value) {
#if BATTEN_HAS_FROM_CHARS
  double found = 0;  // Microsoft's library writes to it even when the number is out of range.
  const std::from_chars_result result = std::from_chars(first, last, found);
  if (result.ec == std::errc()) value = found;
  return result;
#else
  return detail::io::parse_without_charconv(first, last, value);
#endif
}

}  // namespace batten
