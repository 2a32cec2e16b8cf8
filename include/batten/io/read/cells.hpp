#pragma once

// A line as cells.

#include <array>
#include <batten/io/read/number.hpp>
#include <vector>

namespace batten::detail::io {

using Cells = std::vector<std::string_view>;

/// In order of preference. A space stands for any run of spaces and tabs.
inline constexpr std::array separators{';', '\t', '|', ',', ' '};

/// Where the cell that starts at `from` ends. A separator between quotes does not end it.
inline std::size_t end_of_cell(std::string_view line, std::size_t from, char separator) {
  std::size_t at = from;
  while (at < line.size() && line[at] == ' ') ++at;
  while (at < line.size() && line[at] == '"') at = std::min(line.find('"', at + 1), line.size() - 1) + 1;
  if (separator != ' ') return std::min(line.find(separator, at), line.size());
  while (at < line.size() && !is_blank(line[at])) ++at;
  return at;
}

inline std::string_view unquoted(std::string_view cell) {
  cell = trim_blanks(cell);
  const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return quoted ? trim_blanks(cell.substr(1, cell.size() - 2)) : cell;
}

/// Fills `cells` with views of the line, without their quotes and outer blanks.
inline void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  for (std::size_t from = 0; from <= line.size();) {
    while (separator == ' ' && from < line.size() && is_blank(line[from])) ++from;
    if (separator == ' ' && from == line.size()) return;
    const std::size_t end = end_of_cell(line, from, separator);
    cells.push_back(unquoted(line.substr(from, end - from)));
    from = end + 1;
  }
}

/// The line without the code that opens a list of points, as in `points = [(1, 2),` or `array([[1, 2],`.
/// A title such as `origin = (0, 0)` leaves no bracket open, and stays as it is.
inline std::string_view without_lead_in(std::string_view line) {
  if (line.empty() || !is_letter(line[0])) return line;
  const std::size_t list = std::min(line.find("(["), line.find_first_of("([{", line.find('=')));
  if (list == std::string_view::npos) return line;
  const auto count = [line](std::string_view marks) {
    return std::count_if(line.begin(), line.end(), [marks](char c) { return marks.find(c) != std::string_view::npos; });
  };
  return count("([{") > count(")]}") ? line.substr(list) : line;
}

/// What is inside the brackets of a row pasted from a program, such as `[[1, 2],`; any other line as it is.
inline std::string_view unbracketed(std::string_view line) {
  const std::string_view row = without_lead_in(trim_blanks(line));
  if (row.empty() || (row[0] != '(' && row[0] != '[' && row[0] != '{')) return line;
  const std::size_t from = std::min(row.find_first_not_of("([{ "), row.size());
  const std::size_t to = row.find_first_of(")]}", from);
  const bool whole = row.find_first_not_of(")]},; ", to) == std::string_view::npos;
  return whole ? row.substr(from, to - from) : line;
}

/// The length of the mark that makes the line a comment, or 0. A spreadsheet's `#N/A` is no comment.
inline std::size_t comment_mark(std::string_view line) {
  line = trim_blanks(line);
  if (line.starts_with('#')) {
    const std::string_view word = line.substr(0, line.find_first_of(",;\t| "));
    const bool error = is_one_of(word, {"#N/A", "#NV", "#N/D"}) || word.ends_with('!') || word.ends_with('?') ||
                       (word.starts_with("###") && line.find_first_of(",;\t") == word.size());
    if (error && is_missing(word)) return 0;
  }
  const bool marked = line.starts_with('#') || line.starts_with('%') || line.starts_with('!') ||
                      line.starts_with("//") || line.starts_with("```");
  return marked ? std::min(line.find_first_not_of(line[0]), line.size()) : 0;
}

/// The part of a line that may hold cells: nothing of a comment or of a row of bare separators.
inline std::string_view content_of(std::string_view line) {
  if (line.find_first_not_of(" \t\f\v,;|\"") == std::string_view::npos || comment_mark(line) > 0) return {};
  const std::size_t remark = line.find("# ");
  const bool remarked = remark != std::string_view::npos && is_blank(line[remark - 1]) && line.find('"') > remark;
  return unbracketed(remarked ? line.substr(0, remark) : line);
}

inline Cells cells_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  return cells;
}

inline std::size_t count_numbers(const Cells& cells) {
  return static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_number));
}

}  // namespace batten::detail::io
