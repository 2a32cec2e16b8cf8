#pragma once

// Which columns are the coordinates.

#include <batten/io/read/header.hpp>

namespace batten::detail::io {

using Columns = std::vector<std::size_t>;
using Notes = std::vector<Remark>;

inline Remark choose_columns() {
  return remark(Code::none, "choose the coordinates with ", Setting{"ReadOptions::columns"});
}

inline bool holds(const Columns& columns, std::size_t column) {
  return std::find(columns.begin(), columns.end(), column) != columns.end();
}

/// Columns as messages name them: by name if they have one.
inline std::string describe(const Columns& columns, const Header& header) {
  constexpr std::size_t most = 12;
  Names parts;
  for (const std::size_t column : columns) {
    const bool named = column < header.names.size() && !header.names[column].empty();
    if (parts.size() < most)
      parts.push_back(named ? '"' + printable(header.names[column], 24) + '"' : text(column + 1));
  }
  return joined(parts, ", ") + (columns.size() > most ? ", ..." : "");
}

/// The column that the user means by a number or a name.
inline std::size_t find_column(std::string_view wanted, const Layout& layout, const Header& header) {
  wanted = trim_blanks(wanted);
  if (all_digits(wanted)) {
    const double number = plain_number(wanted).value_or(0);
    require(number >= 1 && number <= static_cast<double>(layout.width), "there is no column ", wanted,
            ": the columns are 1 to ", layout.width);
    return static_cast<std::size_t>(number) - 1;
  }
  require(!wanted.empty(), "a column's name is empty");
  const Columns found = columns_named(header.names, wanted);
  require(!found.empty(), "no column is named \"", printable(wanted, 40), "\": those with numbers are ",
          describe(layout.numeric, header));
  require(found.size() == 1, found.size(), " columns are named \"", printable(wanted, 40), "\": give its number");
  return found.front();
}

/// The columns that the header calls x, y and z, or none.
inline Columns named_coordinates(const Header& header, Notes& notes) {
  std::vector<Family> families = families_of(header.names);
  int best = 0;
  for (const Family& family : families) best = std::max(best, family.rank());
  std::erase_if(families, [best](const Family& family) { return family.rank() < best; });
  Columns columns;
  bool unique = families.size() <= 1;
  for (const Family& family : families) {
    for (const Columns& axis : family.axes) {
      columns.insert(columns.end(), axis.begin(), axis.end());
      unique = unique && axis.size() <= 1;
    }
    if (family.stem == Names{"longitude"})
      notes.push_back({Code::reading, "longitude and latitude are read as x and y, in degrees"});
  }
  require(unique, "the columns ", describe(columns, header), " could all be coordinates: ", choose_columns());
  return columns;
}

inline Remark hint_for(std::size_t columns, std::size_t rows) {
  if (rows <= 3 && columns > rows) return {Code::none, ", or turn the table so that each point has a line"};
  const char* const example = columns == 12  ? " 4,8,12 for KITTI poses"
                              : columns == 8 ? " 2,3,4 for a TUM trajectory"
                                             : " 1,2";
  return remark(Code::none, ", such as ", Setting{"columns"}, example);
}

/// Whether the column rises from row to row, as row numbers and time stamps do.
inline bool rises(const Layout& layout, std::size_t column) {
  const auto value = [column](const Cells& row) {
    return number_in(row[column], {}).value_or(number_in(row[column], {','}).value_or(0));
  };
  const auto falls = [&](const Cells& row, const Cells& next) { return value(next) <= value(row); };
  return layout.rows.size() > 4 &&
         std::adjacent_find(layout.rows.begin(), layout.rows.end(), falls) == layout.rows.end();
}

/// Without names for x and y: two or three columns of numbers that stand together.
inline Columns unnamed_coordinates(const Layout& layout, const Header& header, const Columns& extra, Notes& notes) {
  require(header.misfit.empty(), header.misfit, ": ", choose_columns(),
          layout.separator == ',' ? ", or separate decimal commas with semicolons" : "");
  Columns columns = layout.numeric;
  if (columns.size() > 2 && columns[0] < header.names.size() && is_index(header.names[columns[0]])) {
    columns.erase(columns.begin());
  }
  std::erase_if(columns, [&](std::size_t column) { return holds(extra, column); });
  require(columns.size() >= 2, "fewer than two columns of numbers are left for the points: ", choose_columns());
  const bool telling = std::any_of(columns.begin(), columns.end(), [&](std::size_t column) {
    return column < header.names.size() && is_telling(header.names[column]);
  });
  require(columns.size() == 2 || (columns.size() == 3 && !telling), "there are ", columns.size(), " columns of numbers",
          header.names.empty() ? "" : text(" (", describe(columns, header), ')'),
          ", and no header says which are x and y: ", choose_columns(), hint_for(columns.size(), layout.rows.size()));
  for (std::size_t column = columns.front(); column < columns.back(); ++column) {
    const std::string_view cell = layout.rows.front()[column];
    require(cell.empty() || holds(layout.numeric, column), "column ", column + 1, " holds \"", printable(cell, 24),
            "\" between the columns of numbers: ", choose_columns());
  }
  if (columns.size() == 2 && telling)
    notes.push_back(remark(Code::reading, "the columns ", describe(columns, header), " are read as x and y"));
  if (columns.size() == 3 && (!header.names.empty() || rises(layout, columns[0]) || rises(layout, columns[2]))) {
    notes.push_back(remark(Code::reading, "the columns ", describe(columns, header),
                           " are read as x, y and z; if one is a time or an index, ", choose_columns()));
  }
  return columns;
}

inline Columns find_coordinates(const Layout& layout, const Header& header, const Columns& extra, Notes& notes) {
  Columns columns = named_coordinates(header, notes);
  if (columns.empty()) return unnamed_coordinates(layout, header, extra, notes);
  const auto is_read = [&](std::size_t column) { return holds(columns, column) || holds(extra, column); };
  if (!std::all_of(layout.numeric.begin(), layout.numeric.end(), is_read)) {
    notes.push_back(remark(Code::reading, "the coordinates are the columns ", describe(columns, header), "; ",
                           Setting{"ReadOptions::columns"}, " chooses others"));
  }
  return columns;
}

}  // namespace batten::detail::io
