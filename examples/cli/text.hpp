#pragma once

// Words and numbers for messages, the same in every locale.

#include <array>
#include <batten/core/error.hpp>
#include <charconv>

#include <concepts>
#include <string>
#include <string_view>

namespace cli {

/// A word or a number.
template <class T>
concept Printable = std::is_arithmetic_v<T> || std::convertible_to<const T&, std::string_view>;

/// A number takes its shortest form that reads back exactly.
template <Printable T>
void append(std::string& out, const T& part) {
  if constexpr (std::is_arithmetic_v<T> && !std::same_as<T, char>) {
    std::array<char, 32> digits{};
    out.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), part).ptr);
  } else {
    out += part;
  }
}

/// Joins words and numbers.
template <Printable... Parts>
std::string text(const Parts&... parts) {
  std::string out;
  (append(out, parts), ...);
  return out;
}

/// Throws `batten::InvalidInput` with the joined parts unless the rule holds.
template <Printable... Parts>
void require(bool holds, const Parts&... parts) {
  if (!holds) throw batten::InvalidInput(text(parts...));
}

/// A measured value, to three significant digits.
inline std::string rounded(double value) {
  std::array<char, 16> digits{};
  const auto end = std::to_chars(digits.data(), digits.data() + digits.size(), value, std::chars_format::general, 3);
  return {digits.data(), end.ptr};
}

inline std::string duration(double seconds) {
  return seconds < 0.999 ? rounded(1e3 * seconds) + " ms" : rounded(seconds) + " s";
}

/// As "1 point" or "2 points".
inline std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

}  // namespace cli
