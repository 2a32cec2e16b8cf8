#pragma once

#include <batten/io/ascii.hpp>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>

// `std::from_chars` for a double, by way of `std::strtod`. That heeds the locale's decimal mark, and also takes blanks,
// a plus and hexadecimal. So it is given only the number, and without a mark: 1.25e3 as 125e1.

namespace batten::detail::io {

/// Moves `at` past an exponent such as "e-7", if a whole one is there.
inline std::int64_t take_exponent(const char*& at, const char* last) {
  if (last - at < 2 || (*at != 'e' && *at != 'E')) return 0;
  const bool negative = at[1] == '-';
  std::uint32_t size = UINT32_MAX;  // It stays so if the exponent is larger.
  const auto [end, error] = std::from_chars(at + (negative || at[1] == '+' ? 2 : 1), last, size);
  if (error == std::errc::invalid_argument) return 0;
  at = end;
  return negative ? -std::int64_t{size} : std::int64_t{size};
}

/// For a text that has no digits at its start, which is at `word` after any sign.
inline std::from_chars_result parse_infinity_or_nan(const char* first, const char* word, const char* last,
                                                    double& value) {
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c) || c == '(' || c == '_' || c == ')'; };
  const std::string spelled(first, std::find_if_not(word, last, in_word));
  char* end = nullptr;
  const double found = std::strtod(spelled.c_str(), &end);
  if (end == spelled.c_str()) return {first, std::errc::invalid_argument};
  value = found;
  return {first + (end - spelled.c_str()), std::errc()};
}

inline std::from_chars_result parse_by_strtod(const char* first, const char* last, double& value) {
  const char* const whole = first != last && *first == '-' ? first + 1 : first;
  const char* const mark = std::find_if_not(whole, last, is_digit);
  const char* const fraction = mark != last && *mark == '.' ? mark + 1 : mark;
  const char* end = std::find_if_not(fraction, last, is_digit);
  const std::ptrdiff_t decimals = end - fraction;
  if (mark == whole && decimals == 0) return parse_infinity_or_nan(first, whole, last, value);
  std::string spelled(first, mark);
  spelled.append(fraction, end);
  spelled.append("e").append(std::to_string(take_exponent(end, last) - decimals));
  errno = 0;
  const double found = std::strtod(spelled.c_str(), nullptr);
  if (errno == ERANGE && (found == 0 || std::abs(found) > 1)) return {end, std::errc::result_out_of_range};
  value = found;  // A subnormal is in range.
  return {end, std::errc()};
}

}  // namespace batten::detail::io
