#pragma once

// Numbers as people and programs spell them, read the same in every locale.

#include <batten/core/floating.hpp>
#include <batten/io/ascii.hpp>
#include <batten/io/parse_number.hpp>
#include <cmath>
#include <optional>

namespace batten::detail::io {

struct Notation {
  char decimal_mark = '.';
  bool grouped = false;  // Whether "1,234" may be a thousand and more, with no decimal mark to show it.
};

inline std::optional<double> plain_number(std::string_view cell) {
  double value = 0;
  const auto [end, error] = parse_number(cell.data(), cell.data() + cell.size(), value);
  if (error != std::errc() || end != cell.data() + cell.size() || !is_finite(value)) return std::nullopt;
  return value;
}

/// Whether digits are in threes, as in "12,345,678".
inline bool in_groups(std::string_view digits) {
  const std::size_t first = digits.find_first_not_of("0123456789");
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = first; i < digits.size(); i += 4) {
    if (digits[i] != digits[first] || !all_digits(digits.substr(i + 1, 3))) return false;
  }
  return std::string_view(".,' ").find(digits[first]) != std::string_view::npos;
}

/// Turns Fortran's 1.5D+03 into 1.5e+03, and its 0.15-100, which has no room for the letter, into 0.15e-100.
inline void respell_exponent(std::string& number) {
  if (const std::size_t letter = number.find_first_of("dD"); letter != std::string::npos) number[letter] = 'e';
  if (number.size() < 7 || number.find('.') == std::string::npos) return;
  const std::size_t sign = number.size() - 4;
  const bool wide = (number[sign] == '-' || number[sign] == '+') && number[sign + 1] != '0';
  if (wide && is_digit(number[sign - 1])) number.insert(sign, 1, 'e');
}

/// The cell's value, if it is a finite number in this notation.
inline std::optional<double> number_in(std::string_view cell, Notation notation) {
  if (notation.decimal_mark == '.') {
    if (const std::optional<double> value = plain_number(cell)) return value;
  }
  std::string number = cell.starts_with('-') ? "-" : "";
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  if (cell.empty() || !(is_digit(cell[0]) || cell[0] == notation.decimal_mark)) return std::nullopt;
  const std::size_t mark = cell.find(notation.decimal_mark);
  const std::string_view whole = cell.substr(0, mark);
  const bool groups = (notation.grouped || mark != std::string_view::npos) && in_groups(whole);
  if (!groups && whole.find('.') != std::string_view::npos) return std::nullopt;
  for (const char c : whole) {
    if (!groups || is_digit(c)) number += c;
  }
  if (mark != std::string_view::npos) (number += '.') += cell.substr(mark + 1);
  respell_exponent(number);
  return plain_number(number);
}

/// Whether the cell is a number in any notation. Digits with only spaces among them are several numbers.
inline bool is_number(std::string_view cell) {
  const bool grouped = cell.find(' ') == std::string_view::npos;
  return number_in(cell, {'.', grouped}) || number_in(cell, {',', grouped});
}

/// Whether the cell is one of the marks that programs put where a number is missing.
inline bool is_missing(std::string_view cell) {
  if (cell.size() > 1 && cell[0] == '#') return is_upper(cell[1]) || cell.starts_with("###");
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  return is_one_of(lower_case(cell), {"nan", "nan(ind)", "inf", "infinity", "na", "n/a", "null", "none"});
}

}  // namespace batten::detail::io
