#pragma once

// Whether a file's decimal mark is a point or a comma.

#include <batten/io/read/columns.hpp>

namespace batten::detail::io {

/// What the cells of a table show. One like "1,234" reads both ways, and so shows nothing.
struct Evidence {
  std::size_t point = 0;      // Cells that only a decimal point explains,
  std::size_t comma = 0;      // and those that only a decimal comma does.
  bool grouped = false;       // Whether one of them groups its digits.
  bool whole = false;         // Whether a cell has no mark at all.
  std::string_view unsure{};  // A cell that reads both ways.

  void add(std::string_view cell) {
    const std::optional<double> with_point = number_in(cell, {'.', true});
    const std::optional<double> with_comma = number_in(cell, {',', true});
    if (with_point && with_comma) {
      whole = whole || *with_point == *with_comma;
      if (*with_point != *with_comma && unsure.empty()) unsure = cell;
    } else if (with_point || with_comma) {
      ++(with_point ? point : comma);
      grouped = grouped || cell.find_first_of(with_point ? ",' " : ".' ") != std::string_view::npos;
    }
  }
};

/// The notation of the chosen columns. `decimal_mark` is the user's choice, or 0.
inline Notation find_notation(const Layout& layout, const Columns& columns, char decimal_mark) {
  if (decimal_mark != 0) return {decimal_mark, true};
  Evidence seen;
  for (const Cells& row : layout.rows) {
    for (const std::size_t column : columns) {
      if (column < row.size()) seen.add(row[column]);
    }
  }
  if (seen.point + seen.comma > 0) return {seen.comma > seen.point ? ',' : '.', seen.grouped};
  // Semicolons separate cells where commas mark decimals. There a point may group thousands, as a comma
  // may anywhere else.
  const bool semicolons = layout.separator == ';';
  const bool comma = seen.unsure.find(',') != std::string_view::npos;
  require(seen.unsure.empty() || (comma ? semicolons : !semicolons || !seen.whole), '"', seen.unsure,
          "\" may have decimals or thousands: name the decimal mark with ", Setting{"decimal_mark = '.'"}, " or ",
          Setting{"decimal_mark = ','"});
  return {comma ? ',' : '.'};
}

}  // namespace batten::detail::io
