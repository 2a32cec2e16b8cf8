#pragma once

// Lines to rows of numbers. The rule is that no line which might be a point is passed over in silence.

#include <batten/io/read/columns.hpp>

namespace batten::detail::io {

inline constexpr std::size_t most_points = 50'000'000;

/// The chosen numbers of a file, row after row.
struct Rows {
  std::size_t width = 0;
  std::vector<double> values{};
  std::vector<std::size_t> lines{};

  [[nodiscard]] std::size_t size() const { return lines.size(); }
  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return values[row * width + column]; }
};

class RowReader {
 public:
  /// All but the notation must outlive the reader.
  RowReader(const Layout& layout, const Header& header, const Columns& columns, Notation notation, Notes& notes)
      : layout_(&layout), header_(&header), columns_(&columns), notation_(notation), notes_(&notes) {
    rows_.width = columns.size();
    for (const std::size_t column : columns) {
      const std::optional<Stamp> stamp = stamp_in(layout.rows.front(), column);
      stamps_.push_back(stamp);
      if (!stamp) continue;
      notes.push_back(remark(Code::reading, "the times in column ", describe({column}, header),
                             " are read as seconds from ", stamp->dated ? "the start of 1970" : "the first midnight",
                             ", in UTC"));
    }
  }

  void take(std::size_t number, std::string_view line) {
    const std::string_view content = content_of(line);
    if (content.empty() || number == header_->line) return;
    split_cells(content, layout_->separator, cells_);
    if (number < header_->line) return take_above_header(number, line);
    if (!take_row(number)) return take_other(number, line);
    note_summary(number, line);
    require(interruption_.empty(), interruption_, " interrupts the points: give each curve a file of its own, add ",
            Setting{R"(split = "blank")"}, ", or start the line with # to pass over it");
  }

  /// From now on, words between points are no fault.
  void allow_interruptions() { interruptible_ = true; }

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  /// Those of the last line that had any.
  [[nodiscard]] const Cells& cells() const { return cells_; }

  /// Leaves out the last rows if they are named as totals.
  Rows finish() {
    if (summaries_.size() <= most_summaries && 2 * summaries_.size() < rows_.size()) {
      for (const std::string& row : summaries_)
        notes_->push_back(remark(Code::reading, row, " is taken for totals, not a point"));
      rows_.lines.resize(rows_.size() - summaries_.size());
      rows_.values.resize(rows_.size() * rows_.width);
    }
    if (ends_in_sums()) {
      notes_->push_back(remark(Code::reading, "line ", rows_.lines.back(),
                               " is the total of those above it: if it is no point, start it with #"));
    }
    return std::move(rows_);
  }

 private:
  static constexpr std::size_t most_summaries = 4;  // More rows with such a name are points.

  /// The value of the k-th chosen column. A column holds numbers, dates or times of day, as its first row does.
  [[nodiscard]] std::optional<double> value(std::size_t k) const {
    const std::optional<Stamp>& kind = stamps_[k];
    if (!kind) return number_in(cell((*columns_)[k]), notation_);
    const std::optional<Stamp> stamp = stamp_in(cells_, (*columns_)[k]);
    if (!stamp || stamp->dated != kind->dated) return std::nullopt;
    if (stamp->dated || rows_.size() == 0) return stamp->seconds;
    // A time of day that falls back by over half a day has passed midnight.
    const double behind = rows_.at(rows_.size() - 1, k) - stamp->seconds;
    return stamp->seconds + seconds_per_day * std::max(std::round(behind / seconds_per_day), 0.0);
  }

  /// Keeps track of the last rows that have a cell such as "Total".
  void note_summary(std::size_t number, std::string_view line) {
    const auto names_summary = [](std::string_view cell) {
      if (cell.empty() || !is_letter(cell[0])) return false;
      const std::string word = lower_case(cell.substr(0, cell.find(':')));
      return is_one_of(
          word, {"total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "mean", "average", "avg"});
    };
    if (std::none_of(cells_.begin(), cells_.end(), names_summary)) return summaries_.clear();
    if (summaries_.size() <= most_summaries) summaries_.push_back(cite(number, line));
  }

  /// Whether each value of the last row is the sum of those above, to a spreadsheet's rounding, and one stands out.
  [[nodiscard]] bool ends_in_sums() const {
    constexpr double rounding = 1e-3;
    constexpr double stands_out = 2;
    if (rows_.size() < 4) return false;
    bool beyond = false;
    for (std::size_t k = 0; k < rows_.width; ++k) {
      double sum = 0;
      double largest = 0;
      for (std::size_t row = 0; row + 1 < rows_.size(); ++row) {
        sum += rows_.at(row, k);
        largest = std::max(largest, std::abs(rows_.at(row, k)));
      }
      if (!(std::abs(rows_.at(rows_.size() - 1, k) - sum) <= rounding * (largest + std::abs(sum)))) return false;
      beyond = beyond || std::abs(sum) > stands_out * largest;
    }
    return beyond;
  }

  [[nodiscard]] std::string_view cell(std::size_t column) const { return column < cells_.size() ? cells_[column] : ""; }

  bool take_row(std::size_t number) {
    if (!layout_->lines_up(cells_)) return false;
    for (std::size_t k = 0; k < rows_.width; ++k) {
      const std::optional<double> own = value(k);
      if (!own) {
        rows_.values.resize(rows_.size() * rows_.width);
        return false;
      }
      rows_.values.push_back(*own);
    }
    rows_.lines.push_back(number);
    require(rows_.size() <= most_points, "there are more than ", most_points, " points, which is the limit");
    return true;
  }

  void pass_over(std::size_t number, std::string_view line, std::string_view as) {
    constexpr std::size_t most_notes = 8;
    if (notes_->size() < most_notes) notes_->push_back(remark(Code::reading, cite(number, line), " is taken for ", as));
  }

  void take_above_header(std::size_t number, std::string_view line) {
    if (count_numbers(cells_) == cells_.size()) pass_over(number, line, "a title, since it is above the header");
  }

  /// A line that is not a row is prose, a known preamble, or a fault.
  void take_other(std::size_t number, std::string_view line) {
    const bool before = rows_.size() == 0;
    if (before && header_->line == 0 && is_preamble()) return pass_over(number, line, "a count or limits, not a point");
    const bool like_row = resembles_row();
    if (like_row && !is_label(number) && !is_dateline(line)) refuse({cite(number, line), " has ", fault()});
    const bool plain_title = before && layout_->separator == ' ' && all_digits(cells_.back());
    if (like_row ? !plain_title : is_number(cells_[0])) pass_over(number, line, "words, not a point");
    if (!before && !interruptible_ && interruption_.empty()) interruption_ = cite(number, line);
  }

  /// The number of points, or the four or five limits of the grid in an ISES airfoil file.
  [[nodiscard]] bool is_preamble() const {
    const bool limits = layout_->width == 2 && layout_->separator != ',' && (cells_.size() == 4 || cells_.size() == 5);
    return (cells_.size() == 1 && all_digits(cells_[0])) || (limits && count_numbers(cells_) == cells_.size());
  }

  /// Whether the line has a number where one belongs, and is not a sentence that happens to.
  [[nodiscard]] bool resembles_row() const {
    const auto filled = [&](std::size_t column) {
      return is_number(cell(column)) || is_missing(cell(column)) || (layout_->stamps && stamp_in(cells_, column));
    };
    const auto has_word = [](std::string_view cell) {
      return !cell.empty() && is_letter(cell[0]) && !is_missing(cell);
    };
    const auto words = static_cast<std::size_t>(std::count_if(cells_.begin(), cells_.end(), has_word));
    if (layout_->separator == ' ' && words >= layout_->width - layout_->numbers + 2) return false;
    if (std::any_of(columns_->begin(), columns_->end(), filled)) return true;
    // Numbers that ran together, or that another separator parts; but not a date such as 2024-05-31.
    return words == 0 && is_number(cells_[0].substr(0, cells_[0].find_first_of(" \t,;|-", 1))) &&
           std::none_of(cells_[0].begin(), cells_[0].end(), is_letter) && cells_[0].find('-', 1) != 4;
  }

  /// Whether it is a name with a number, as "NACA 0012", "Points,540" and "Drawn in May, 1997" are.
  /// Between a header and its rows that is a fault.
  [[nodiscard]] bool is_label(std::size_t number) const {
    const bool before = rows_.size() == 0;
    if (cells_[0].empty() || !is_letter(cells_[0][0]) || is_missing(cells_[0]) || layout_->numeric[0] > 0) return false;
    if (before && header_->line > 0) return false;
    if (before && number <= layout_->last_setting) return true;
    const std::string_view name = cells_[0];
    const auto spaces = std::count(name.begin(), name.end(), ' ');
    const bool phrase = spaces > (std::any_of(name.begin(), name.end(), is_digit) ? 1 : 0);
    return layout_->separator == ' ' || phrase || (before && count_numbers(cells_) == 1 && all_digits(cell(1)));
  }

  /// Whether it starts with a date, in a table that has none.
  [[nodiscard]] bool is_dateline(std::string_view line) const {
    return starts_with_date(content_of(line)) && !starts_with_date(layout_->rows.front().front());
  }

  /// What the line has that a row must not.
  [[nodiscard]] Remark fault() const {
    constexpr std::string_view cure = "correct the line, or start it with # to pass over it";
    if (!layout_->lines_up(cells_)) {
      return remark(Code::none, cells_.size(), cells_.size() == 1 ? " cell" : " cells", " where the others have ",
                    layout_->width, ": ", cure);
    }
    std::size_t k = 0;
    while (value(k)) ++k;
    const std::size_t column = (*columns_)[k];
    const std::string found = cell(column).empty() ? "nothing" : '"' + printable(cell(column), 24) + '"';
    const auto marks = [&](char mark) { return std::count(found.begin(), found.end(), mark); };
    if (stamps_[k] || (marks('/') == 2 || marks(':') == 2)) {
      return remark(
          Code::none, found, " in column ", describe({column}, *header_),
          ", not a time such as 2031-05-17T09:41:00Z, with the year first and like that of the first row: ", cure);
    }
    if (is_number(cell(column))) {
      return remark(Code::none, found, " where the decimal mark is taken to be a ",
                    notation_.decimal_mark == '.' ? "point" : "comma", ": correct it, or name the mark with ",
                    Setting{"decimal_mark"});
    }
    return remark(Code::none, found, " in column ", describe({column}, *header_), ", not a finite number: ", cure);
  }

  const Layout* layout_;
  const Header* header_;
  const Columns* columns_;
  Notation notation_;
  Notes* notes_;
  std::vector<std::optional<Stamp>> stamps_;  // For each chosen column, the first row's, if it has one.
  Names summaries_;                           // The last rows so far that are named as totals.
  Rows rows_;
  Cells cells_;
  std::string interruption_;  // The first line of prose after a row.
  bool interruptible_ = false;
};

}  // namespace batten::detail::io
