#pragma once

// The shape of a file's table, found from its first lines.

#include <batten/io/read/lines.hpp>
#include <batten/io/read/stamps.hpp>
#include <iterator>
#include <map>

namespace batten::detail::io {

inline constexpr std::size_t most_head_lines = 1000;
inline constexpr std::size_t most_columns = 10'000;
inline constexpr std::size_t most_lines = 200'000'000;

struct NumberedLine {
  std::size_t number = 0;
  std::string text{};
};

/// A line as messages name it.
inline std::string cite(std::size_t number, std::string_view line) {
  return text("line ", number, ", \"", printable(trim_blanks(line), 40), "\",");
}

inline bool next_line(Lines& lines) {
  require(lines.number() <= most_lines, "there are more than ", most_lines, " lines, which is the limit");
  return lines.next();
}

/// The first lines that are not blank. Of a long run of comments only the end matters, as it may be a header.
inline std::vector<NumberedLine> read_head(Lines& lines) {
  std::vector<NumberedLine> head;
  std::size_t bytes = 0;
  std::size_t comments = 0;
  while (head.size() < most_head_lines && bytes < 4 * longest_line && next_line(lines)) {
    const bool comment = comment_mark(lines.line()) > 0;
    if (!comment && content_of(lines.line()).empty()) continue;
    comments = comment ? comments + 1 : 0;
    if (comments > 8) {
      bytes -= head.end()[-8].text.size();
      head.erase(head.end() - 8);
    }
    head.push_back({lines.number(), lines.line()});
    bytes += lines.line().size();
  }
  return head;
}

/// How a file's rows are cut into cells, and what they hold.
struct Layout {
  char separator = ' ';
  std::size_t width = 0;               // The cells of a usual row,
  std::size_t numbers = 0;             // and how many of them are numbers.
  std::size_t first = 0;               // The first usual row, as an index into the head.
  std::vector<Cells> rows{};           // The head's rows from that one on.
  std::vector<std::size_t> numeric{};  // The columns in which those have numbers.

  std::size_t last_setting = 0;  // The lines up to this one are titles, or names with their values.

  bool stamps = false;  // Whether time stamps count as numbers, as they must where a row has only one other.

  [[nodiscard]] bool has_number(const Cells& cells, std::size_t column) const {
    if (is_number(cells[column])) return true;
    return stamps && !is_split_stamp(cells, column) && stamp_in(cells, column);
  }

  /// How many numbers a row has, and where the first is.
  [[nodiscard]] std::pair<std::size_t, std::size_t> pattern_of(const Cells& cells) const {
    std::pair<std::size_t, std::size_t> pattern{0, cells.size()};
    for (std::size_t column = cells.size(); column-- > 0;) {
      if (has_number(cells, column)) pattern = {pattern.first + 1, column};
    }
    return pattern;
  }

  /// Whether the cells line up with the columns. Words may come and go at the end of a row; numbers may not.
  [[nodiscard]] bool lines_up(const Cells& cells) const {
    return cells.size() == width || pattern_of(cells).first == numbers;
  }
};

template <class Key>
std::pair<Key, double> most_voted(const std::map<Key, double>& votes) {
  std::pair<Key, double> best{};
  for (const auto& entry : votes) {
    if (entry.second > best.second) best = entry;
  }
  return best;
}

/// A line with two numbers votes for its width. Cells that mix digits with other things weaken the vote,
/// since that is what the wrong separator leaves: a comma cuts "1,5;2,5" into 1, "5;2" and 5.
inline std::pair<std::size_t, double> usual_width(const std::vector<NumberedLine>& head, const Layout& trial) {
  std::map<std::size_t, double> votes;
  for (const NumberedLine& line : head) {
    const Cells cells = cells_of(content_of(line.text), trial.separator);
    const std::size_t numbers = trial.pattern_of(cells).first;
    const auto has_digit = [](std::string_view cell) { return std::any_of(cell.begin(), cell.end(), is_digit); };
    const auto with_digits = static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), has_digit));
    if (numbers >= 2) votes[cells.size()] += 1 / static_cast<double>(1 + with_digits - numbers);
  }
  return most_voted(votes);
}

/// Instruments list their settings above the table, as in "GAIN 2.5". One such line just above the first row is not
/// counted, since it may be a row with a fault.
inline std::size_t last_setting(const std::vector<NumberedLine>& head, const std::vector<Cells>& rows,
                                std::size_t first) {
  const auto is_setting = [](const Cells& cells) {
    return cells.size() > 1 && !cells[0].empty() && is_letter(cells[0][0]) && !is_missing(cells[0]) &&
           is_number(cells[1]);
  };
  const std::size_t doubtful = std::count_if(rows.data(), rows.data() + first, is_setting) > 1 ? 0 : 1;
  return first > doubtful ? head[first - 1 - doubtful].number : 0;
}

inline void find_rows(const std::vector<NumberedLine>& head, Layout& layout) {
  const auto is_row = [&](const Cells& cells) {
    return cells.size() == layout.width && layout.pattern_of(cells).first >= 2;
  };
  std::vector<Cells> rows;
  std::map<std::pair<std::size_t, std::size_t>, double> votes;
  for (const NumberedLine& line : head) {
    const Cells& cells = rows.emplace_back(cells_of(content_of(line.text), layout.separator));
    // Ties go to later lines, which are less likely to be titles.
    const double vote = 1 + 1e-6 * static_cast<double>(rows.size());
    if (is_row(cells)) votes[layout.pattern_of(cells)] += vote;
  }
  const auto usual = most_voted(votes).first;
  layout.numbers = usual.first;
  while (!is_row(rows[layout.first]) || layout.pattern_of(rows[layout.first]).second != usual.second) ++layout.first;
  layout.last_setting = last_setting(head, rows, layout.first);
  std::copy_if(rows.data() + layout.first, rows.data() + rows.size(), std::back_inserter(layout.rows), is_row);
  for (std::size_t column = 0; column < layout.width; ++column) {
    const auto has_number = [&](const Cells& row) { return layout.has_number(row, column); };
    if (std::any_of(layout.rows.begin(), layout.rows.end(), has_number)) layout.numeric.push_back(column);
  }
}

inline std::string why_no_points(const std::vector<NumberedLine>& head) {
  const auto has_digit = [](const NumberedLine& line) {
    return !content_of(line.text).empty() && std::any_of(line.text.begin(), line.text.end(), is_digit);
  };
  const auto line = std::find_if(head.begin(), head.end(), has_digit);
  if (line == head.end()) return head.empty() ? "the file is empty" : "no line has numbers";
  return text("each needs a line with two or more numbers, and ", cite(line->number, line->text), " is not one");
}

/// The layout views the head, which must outlive it.
inline Layout find_layout(const std::vector<NumberedLine>& head) {
  Layout layout;
  double most = 0;
  for (const bool stamps : {false, true}) {
    // A line or two of numbers among rows of stamps are titles.
    if (stamps && (most > 2 || (most > 0 && head.size() < 10))) break;
    for (const char separator : separators) {
      const auto [width, votes] = usual_width(head, {.separator = separator, .stamps = stamps});
      if (votes <= most) continue;
      most = votes;
      layout = {.separator = separator, .width = width, .stamps = stamps};
    }
  }
  require(most > 0, "there are no points",
          head.size() < most_head_lines ? "" : text(" in the first ", head.size(), " lines"), ": ",
          why_no_points(head));
  require(layout.width <= most_columns, "there are ", layout.width, " columns: the limit is ", most_columns);
  find_rows(head, layout);
  return layout;
}

}  // namespace batten::detail::io
