#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace batten {

/// Thrown for input that breaks a rule. The message names the field or point, its value and the
/// rule. A fit that only falls short does not throw: see `Status`.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace detail {

template <class T>
concept Printable = std::is_arithmetic_v<T> || std::convertible_to<const T&, std::string_view>;

template <Printable T>
void append(std::string& out, const T& part) {
  if constexpr (std::same_as<T, char>) {
    out += part;
  } else if constexpr (std::is_arithmetic_v<T>) {
    std::array<char, 48> digits{};
    out.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), part).ptr);
  } else {
    out += std::string_view(part);
  }
}

/// Joins words and numbers. Numbers take their shortest form that reads back exactly, in any locale.
template <Printable... Parts>
std::string text(const Parts&... parts) {
  std::string out;
  (append(out, parts), ...);
  return out;
}

/// A measured value to a few significant digits, for messages.
inline std::string rounded(double value, int precision = 3) {
  std::array<char, 32> digits{};
  char* const last = digits.data() + digits.size();
  return {digits.data(), std::to_chars(digits.data(), last, value, std::chars_format::general, precision).ptr};
}

/// Throws `InvalidInput` with the joined parts unless the rule holds.
template <Printable... Parts>
void require(bool holds, const Parts&... parts) {
  if (!holds) throw InvalidInput(text(parts...));
}

/// Throws unless a setting lies in its range.
inline void require_within(std::string_view field, double value, double least, double most) {
  require(value >= least && value <= most, field, " is ", value, ": it must be from ", least, " to ", most);
}

}  // namespace detail
}  // namespace batten
