#pragma once

// Which rows of a table belong to one outline.

#include <batten/io/read/rows.hpp>
#include <unordered_map>

namespace batten::detail::io {

/// The rows at which runs start, the first run's included.
using Runs = std::vector<std::size_t>;

/// Whether most runs end as outlines do: back at their start, or a leap away from the next.
inline bool look_separate(const Rows& rows, std::size_t dimension, Runs runs) {
  constexpr double leap = 3;  // Times the chords beside it. A page break in one outline makes none.
  const auto distance = [&](std::size_t a, std::size_t b) {
    double sum = 0;
    for (std::size_t axis = 0; axis < dimension; ++axis) sum = std::hypot(sum, rows.at(a, axis) - rows.at(b, axis));
    return sum;
  };
  std::size_t ends = 0;
  std::erase_if(runs, [&](std::size_t row) { return row >= rows.size(); });  // Rows of totals have been dropped.
  runs.push_back(rows.size());
  for (std::size_t k = 1; k + 1 < runs.size(); ++k) {
    const std::size_t first = runs[k - 1];
    const std::size_t last = runs[k] - 1;
    if (last == first || last + 2 >= runs[k + 1]) continue;
    const double chord = distance(last - 1, last);
    const bool closes = last >= first + 3 && distance(last, first) < 2 * std::max(chord, distance(first, first + 1));
    if (closes || distance(last, last + 1) > leap * std::max(chord, distance(last + 1, last + 2))) ++ends;
  }
  return 2 * ends > runs.size() - 2;
}

/// Watches the lines of a table go by. It parts the rows as it was asked to, or else finds what could part them.
class OutlineFinder {
 public:
  /// `split` is that of `ReadOptions`.
  OutlineFinder(const std::string& split, const Layout& layout, const Header& header)
      : by_blank_(split == "blank"), advises_(split.empty()) {
    constexpr std::size_t most_watched = 32;
    if (!by_blank_ && !advises_ && split != "none") column_ = {find_column(split, layout, header)};
    for (std::size_t column = 0; advises_ && column < std::min(layout.width, most_watched); ++column) {
      watched_.push_back({column});
    }
  }

  /// The column that names each row's outline, if there is one.
  [[nodiscard]] const Columns& column() const { return column_; }
  [[nodiscard]] bool by_blank() const { return by_blank_; }
  [[nodiscard]] bool splits() const { return by_blank_ || !column_.empty(); }

  /// A line that is no row. Comments part nothing.
  void pass(std::size_t number, std::string_view line) {
    parted_ = parted_ || number > last_line_ + 1 || comment_mark(line) == 0;
    last_line_ = number;
  }

  /// A row. Lines that were not shown are empty.
  void take(std::size_t number, const Cells& cells) {
    if (std::exchange(parted_, false) || number > last_line_ + 1 || rows_ == 0) blocks_.push_back(rows_);
    last_line_ = number;
    const auto cell = [&](std::size_t column) { return column < cells.size() ? cells[column] : ""; };
    if (by_blank_) outlines_.push_back(blocks_.size() - 1);
    if (!column_.empty()) {
      require(!cell(column_[0]).empty(), "line ", number, " has nothing in column ", column_[0] + 1,
              ", which names its outline");
      outlines_.push_back(numbers_.try_emplace(std::string(cell(column_[0])), numbers_.size()).first->second);
    }
    for (std::size_t k = watched_.size(); k-- > 0;) {
      if (!watched_[k].take(rows_, cell(watched_[k].column))) watched_.erase(watched_.begin() + std::ptrdiff_t(k));
    }
    ++rows_;
  }

  /// For each row, its outline. Empty unless the rows were to be split.
  std::vector<std::size_t> outlines(std::size_t rows) && {
    if (splits()) outlines_.resize(rows);
    return std::move(outlines_);
  }

  /// Notes a way to split the rows, if they look like several outlines. `columns` are the coordinates.
  void advise(const Rows& rows, const Columns& columns, const Header& header, Notes& notes) const {
    if (!advises_) return;
    const auto note = [&](const Runs& runs, const std::string& sign, const Remark& cure) {
      if (!look_separate(rows, columns.size(), runs)) return false;
      notes.push_back(remark(Code::looks_like_outlines, sign, " the points into ", runs.size(),
                             " runs, which are joined: if they are separate outlines, add ", cure));
      return true;
    };
    for (const Watched& each : watched_) {
      // A height may name an outline, and so may a first column that was taken for x. Otherwise these are scan lines.
      if (each.column == columns[1] || (each.column == columns[0] && columns.size() == 2)) continue;
      const std::string name = describe({each.column}, header);
      if (note(each.runs, text("column ", name, " parts"), remark(Code::none, Setting{"split ="}, ' ', name))) return;
    }
    note(blocks_, "empty lines part", remark(Code::none, Setting{R"(split = "blank")"}));
  }

 private:
  /// A column that may name the outlines, since its value has so far changed only after a run of rows.
  struct Watched {
    std::size_t column;
    std::string value{};
    Runs runs{};

    /// Returns whether it still may.
    bool take(std::size_t row, std::string_view cell) {
      if (row > 0 && cell == value) return true;
      value = cell;
      runs.push_back(row);
      return runs.size() < 2 || row >= runs.end()[-2] + 3;
    }
  };

  bool by_blank_;
  bool advises_;
  Columns column_;
  std::unordered_map<std::string, std::size_t> numbers_;  // Of the outlines, by their names.
  std::vector<std::size_t> outlines_;
  std::vector<Watched> watched_;
  Runs blocks_;
  std::size_t rows_ = 0;
  std::size_t last_line_ = 0;
  bool parted_ = false;
};

}  // namespace batten::detail::io
