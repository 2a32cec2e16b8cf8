#pragma once

// Dates and times of day as seconds. Only dates with the year first are read, since 03/04 has two meanings.

#include <batten/io/read/cells.hpp>
#include <utility>

namespace batten::detail::io {

inline constexpr double seconds_per_day = 86400;

/// Takes from `least` to `most` digits off the front. Returns their value, or -1 if there are too few.
inline int take_digits(std::string_view& text, std::size_t least, std::size_t most) {
  int value = 0;
  std::size_t count = 0;
  for (; count < std::min(most, text.size()) && is_digit(text[count]); ++count)
    value = 10 * value + (text[count] - '0');
  text.remove_prefix(count);
  return count >= least ? value : -1;
}

/// Takes one of the marks off the front, if one is there.
inline bool take_mark(std::string_view& text, std::string_view marks) {
  const bool found = !text.empty() && marks.find(text[0]) != std::string_view::npos;
  if (found) text.remove_prefix(1);
  return found;
}

/// Takes a date such as 2031-05-17 or 2031/5/17 off the front. Returns the seconds from 1970 to its start.
inline std::optional<double> take_date(std::string_view& text) {
  const int year = take_digits(text, 4, 4);
  if (year < 1 || !take_mark(text, "-/")) return std::nullopt;
  const int month = take_digits(text, 1, 2);
  const int day = take_mark(text, "-/") ? take_digits(text, 1, 2) : -1;
  // Years that start in March have their leap day last, and five of their months have 153 days.
  const auto first_of = [year](int m) {
    const int y = year - (m < 3 ? 1 : 0);
    return 365 * y + y / 4 - y / 100 + y / 400 + (153 * (m + (m < 3 ? 9 : -3)) + 2) / 5;
  };
  if (month < 1 || month > 12 || day < 1 || day > first_of(month + 1) - first_of(month)) return std::nullopt;
  constexpr int first_of_1970 = 719468;
  return (first_of(month) + day - 1 - first_of_1970) * seconds_per_day;
}

/// The seconds by which a zone such as Z, UTC or +02:00 is ahead of UTC. None counts as UTC.
inline std::optional<double> zone_in(std::string_view text) {
  text = trim_blanks(text);
  if (is_one_of(text, {"", "Z", "z", "UTC", "GMT"})) return 0;
  const int sign = text[0] == '-' ? -1 : 1;
  const int hours = take_mark(text, "+-") ? take_digits(text, 2, 2) : -1;
  const int minutes = take_mark(text, ":") || !text.empty() ? take_digits(text, 2, 2) : 0;
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59 || !text.empty()) return std::nullopt;
  return sign * (3600 * hours + 60 * minutes);
}

/// A time such as 09:41, 9:41:07.25 or 09:41:07+02:00, as seconds from midnight in UTC.
inline std::optional<double> clock_in(std::string_view text) {
  const int hours = take_digits(text, 1, 2);
  const int minutes = take_mark(text, ":") ? take_digits(text, 2, 2) : -1;
  const int seconds = take_mark(text, ":") ? take_digits(text, 2, 2) : 0;
  if (hours < 0 || hours > 24 || minutes < 0 || minutes > 59 || seconds < 0 || seconds > 60) return std::nullopt;
  std::optional<double> fraction = 0;
  if (take_mark(text, ".,")) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    fraction = plain_number("." + std::string(text.substr(0, digits)));
    text.remove_prefix(digits);
  }
  const std::optional<double> zone = zone_in(text);
  if (!fraction || !zone) return std::nullopt;
  return 3600 * hours + 60 * minutes + seconds + *fraction - *zone;
}

struct Stamp {
  double seconds = 0;
  bool dated = false;  // Whether they count from 1970, or else from midnight.
};

/// Whether a date and its time of day fill this cell and the next.
inline bool is_split_stamp(const Cells& cells, std::size_t column) {
  if (column + 1 >= cells.size()) return false;
  std::string_view date = cells[column];
  return take_date(date) && date.empty() && clock_in(cells[column + 1]);
}

/// The time stamp in a cell. Either cell of one that is split gives the whole.
inline std::optional<Stamp> stamp_in(const Cells& cells, std::size_t column) {
  if (column >= cells.size()) return std::nullopt;
  if (column > 0 && is_split_stamp(cells, column - 1)) --column;
  std::string_view rest = cells[column];
  const std::optional<double> date = take_date(rest);
  if (date && rest.empty()) rest = is_split_stamp(cells, column) ? cells[column + 1] : "0:00";
  take_mark(rest, "Tt ");
  const std::optional<double> clock = clock_in(date ? rest : cells[column]);
  if (!clock) return std::nullopt;
  return Stamp{date.value_or(0) + *clock, date.has_value()};
}

/// Whether a text starts with a date as people write one: "3 May 2011", "3rd Mai, 2011", "03.05.2011" or "2011-5-3".
inline bool starts_with_date(std::string_view line) {
  const auto take = [&](bool (*belongs)(char)) {
    const auto size = static_cast<std::size_t>(std::find_if_not(line.begin(), line.end(), belongs) - line.begin());
    return std::exchange(line, line.substr(size)).substr(0, size);
  };
  const auto is_mark = [](char c) { return c == ' ' || c == '.' || c == ',' || c == '/' || c == '-'; };
  const auto is_year = [](std::string_view digits) {
    return digits.size() == 4 && (digits[0] == '1' || digits[0] == '2');
  };
  const auto is_day = [](std::string_view digits) { return digits.size() == 1 || digits.size() == 2; };
  take(is_blank);
  const std::string_view first = take(is_digit);
  if (!is_one_of(take(is_letter), {"", "st", "nd", "rd", "th"})) return false;
  const std::string_view mark = take(is_mark);
  const std::string_view word = take(is_letter);
  const std::string_view month = word.empty() ? take(is_digit) : word;
  const std::string_view next_mark = take(is_mark);
  const std::string_view last = take(is_digit);
  if (!word.empty()) return is_day(first) && word.size() >= 3 && !is_missing(word) && is_year(last);
  const bool short_year = mark == "/" && is_day(first) && is_day(last);
  return mark == next_mark && is_one_of(mark, {".", "/", "-"}) && is_day(month) &&
         (short_year || (is_day(first) && is_year(last)) || (is_year(first) && is_day(last)));
}

}  // namespace batten::detail::io
