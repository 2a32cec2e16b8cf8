#pragma once

#include <batten/io/file.hpp>
#include <batten/io/point_table.hpp>
#include <batten/io/read/airfoil.hpp>
#include <batten/io/read/notation.hpp>
#include <batten/io/read/outlines.hpp>
#include <batten/io/read/ply.hpp>

namespace batten {
namespace detail::io {

inline void validate(const ReadOptions& options) {
  require(options.columns.size() != 1, "only one column is chosen: a point needs at least 2");
  require(options.decimal_mark == 0 || options.decimal_mark == '.' || options.decimal_mark == ',',
          "decimal_mark must be '.', ',' or 0");
}

/// The coordinates' columns, then the extra ones. Those in `taken` have another use.
inline Columns choose(const ReadOptions& options, const Layout& layout, const Header& header, Columns taken,
                      Notes& notes) {
  Columns columns;
  Columns extra;
  for (const std::string& name : options.columns) {
    const std::size_t column = find_column(name, layout, header);
    require(!holds(columns, column), "column ", column + 1, " is chosen twice");
    columns.push_back(column);
  }
  for (const std::string& name : options.extra_columns) extra.push_back(find_column(name, layout, header));
  taken.insert(taken.end(), extra.begin(), extra.end());
  if (columns.empty()) columns = find_coordinates(layout, header, taken, notes);
  columns.insert(columns.end(), extra.begin(), extra.end());
  return columns;
}

/// Without its index, pandas heads a table with "0,1", which is also a point. A leap to the next gives it away.
inline void note_numbered_header(const Rows& rows, const Layout& layout, Notes& notes) {
  if (rows.size() < 3) return;
  std::array<double, 2> steps{};
  for (std::size_t column = 0; column < rows.width; ++column) {
    if (column >= layout.width || layout.rows[0][column] != text(column)) return;
    for (std::size_t row = 0; row < 2; ++row) steps[row] += std::abs(rows.at(row + 1, column) - rows.at(row, column));
  }
  if (steps[0] <= 5 * steps[1]) return;
  notes.push_back(
      remark(Code::reading, "line ", rows.lines[0], " is read as a point; if it numbers the columns, start it with #"));
}

inline PointTable table_of(Rows rows, std::size_t extra_columns, Notes notes) {
  const std::size_t dimension = rows.width - extra_columns;
  PointTable table{.extra = std::vector(extra_columns, std::vector<double>()), .remarks = std::move(notes)};
  table.notes = texts_of(table.remarks);
  table.points.resize(static_cast<Eigen::Index>(rows.size()), static_cast<Eigen::Index>(dimension));
  for (std::size_t column = 0; column < rows.width; ++column) {
    if (column >= dimension) table.extra[column - dimension].resize(rows.size());
    double* const out =
        column < dimension ? table.points.data() + column * rows.size() : table.extra[column - dimension].data();
    for (std::size_t row = 0; row < rows.size(); ++row) out[row] = rows.at(row, column);
  }
  table.lines = std::move(rows.lines);
  return table;
}

inline PointTable read_ply(const std::vector<NumberedLine>& head, Lines& lines, const ReadOptions& options) {
  require(is_one_of(options.split, {"", "none"}), "the vertices of a PLY file are parted only by ",
          Setting{"split_at_gaps"});
  Notes notes;
  Rows vertices = PlyReader(head, lines).read(options, notes);
  return table_of(std::move(vertices), options.extra_columns.size(), std::move(notes));
}

}  // namespace detail::io

/// Reads points from a table of text, however it was saved, from an airfoil file in Selig's or
/// Lednicer's layout, or from text PLY. The locale does not matter. What is broken or ambiguous throws
/// `InvalidInput`, naming the line or the cure.
[[nodiscard]] inline PointTable read_points(std::istream& in, const ReadOptions& options = {}) {
  using namespace detail::io;
  validate(options);
  Lines lines(in);
  const std::vector<NumberedLine> head = read_head(lines);
  if (is_ply(head)) return read_ply(head, lines, options);
  const Layout layout = find_layout(head);
  Names wanted = options.columns;
  wanted.insert(wanted.end(), options.extra_columns.begin(), options.extra_columns.end());
  if (!is_one_of(options.split, {"", "blank", "none"})) wanted.push_back(options.split);
  const Header header = find_header(head, layout, wanted);
  Notes notes;
  OutlineFinder finder(options.split, layout, header);
  const Columns columns = choose(options, layout, header, finder.column(), notes);

  RowReader reader(layout, header, columns, find_notation(layout, columns, options.decimal_mark), notes);
  if (finder.by_blank()) reader.allow_interruptions();
  const auto take = [&](std::size_t number, std::string_view line) {
    const std::size_t before = reader.size();
    reader.take(number, line);
    reader.size() > before ? finder.take(number, reader.cells()) : finder.pass(number, line);
  };
  for (const NumberedLine& line : head) take(line.number, line.text);
  while (next_line(lines)) take(lines.number(), lines.line());
  Rows rows = reader.finish();
  detail::require(rows.size() > 0, "there are no points: no line has numbers in the columns ",
                  describe(columns, header));

  const std::size_t noted = notes.size();
  if (layout.numeric.size() == 2 && rows.width == 2) {
    finder.splits() ? require_one_element(rows) : order_airfoil(rows, notes);
  }
  const bool airfoil = notes.size() > noted || !std::is_sorted(rows.lines.begin(), rows.lines.end());
  if (!airfoil)
    finder.advise(rows, {columns.data(), columns.data() + columns.size() - options.extra_columns.size()}, header,
                  notes);
  if (header.names.empty()) note_numbered_header(rows, layout, notes);
  PointTable table = table_of(std::move(rows), options.extra_columns.size(), std::move(notes));
  table.outlines = std::move(finder).outlines(table.lines.size());
  return table;
}

/// Reads the points of a file. Messages start with its name.
[[nodiscard]] inline PointTable read_points(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::io::read_file(path, [&](std::istream& in) { return read_points(in, options); });
}

}  // namespace batten
