#pragma once

// The vertices of a text PLY file. Its header lists kinds of element, each with a count and properties. The elements
// follow in that order, a line for each.

#include <batten/io/point_table.hpp>
#include <batten/io/read/rows.hpp>

namespace batten::detail::io {

inline bool is_ply(const std::vector<NumberedLine>& head) {
  return head.size() > 1 && trim_blanks(head[0].text) == "ply" &&
         (head[1].text.starts_with("format ") || head[1].text.starts_with("comment"));
}

class PlyReader {
 public:
  /// Goes through the head, and then the lines after it. Both must outlive the reader.
  PlyReader(const std::vector<NumberedLine>& head, Lines& lines) : head_(&head), lines_(&lines) {}

  Rows read(const ReadOptions& options, Notes& notes) {
    read_header();
    const auto vertices = std::find_if(elements_.begin(), elements_.end(), [](auto& e) { return e.name == "vertex"; });
    require(vertices != elements_.end() && vertices->count > 0, "there are no points: the PLY file has no vertices");
    require(vertices->count <= most_points, "there are more than ", most_points, " points, which is the limit");
    const Columns columns = choose(*vertices, options);
    Rows rows{columns.size()};
    for (auto element = elements_.begin(); element <= vertices; ++element) {
      for (std::size_t i = 0; i < element->count; ++i) {
        require(advance(), "the file ends after ", i, " of its ", element->count, " elements \"", element->name, '"');
        if (element == vertices) take_vertex(*vertices, columns, rows);
      }
    }
    const auto is_other = [](const Element& element) { return element.name != "vertex" && element.count > 0; };
    if (const auto other = std::find_if(elements_.begin(), elements_.end(), is_other); other != elements_.end()) {
      notes.push_back(remark(Code::reading, "only the vertices are read, in the file's order, not the elements \"",
                             other->name, '"'));
    }
    if (std::none_of(vertices, elements_.end(), is_other) && advance()) {
      refuse({cite(number_, line_), " follows the ", vertices->count, " vertices that the header counts"});
    }
    return rows;
  }

 private:
  struct Element {
    std::string name;
    std::size_t count;
    Names properties{};
    std::vector<bool> is_list{};  // A list is a count, and then so many cells.
  };

  /// Moves to the next line that is not blank.
  bool advance() {
    do {
      const bool in_head = next_ < head_->size();
      if (!in_head && !next_line(*lines_)) return false;
      number_ = in_head ? (*head_)[next_].number : lines_->number();
      line_ = in_head ? (*head_)[next_++].text : lines_->line();
      split_cells(line_, ' ', cells_);
    } while (cells_.empty());
    return true;
  }

  [[nodiscard]] std::size_t count_in(std::size_t cell) const {
    constexpr std::size_t most_digits = 9;
    if (cell >= cells_.size() || !all_digits(cells_[cell]) || cells_[cell].size() > most_digits) {
      refuse({cite(number_, line_), " lacks a count, of up to ", most_digits, " digits"});
    }
    return static_cast<std::size_t>(plain_number(cells_[cell]).value_or(0));
  }

  void read_header() {
    for (std::size_t entries = 0; advance(); ++entries) {
      require(entries < most_columns, "the PLY header is longer than the limit of ", most_columns, " lines");
      if (cells_[0] == "end_header") return;
      const bool list = cells_.size() == 5 && cells_[1] == "list";
      if (cells_[0] == "element" && cells_.size() == 3) {
        elements_.push_back({printable(cells_[1], 40), count_in(2)});
      } else if (cells_[0] == "property" && !elements_.empty() && (cells_.size() == 3 || list)) {
        elements_.back().properties.emplace_back(cells_.back());
        elements_.back().is_list.push_back(list);
      } else {
        const bool format = cells_[0] == "format" && cells_.size() > 1 && cells_[1] == "ascii";
        require(format || is_one_of(cells_[0], {"ply", "comment", "obj_info"}), cite(number_, line_),
                " does not belong in the header of a text PLY file");
      }
    }
    refuse({"the PLY header has no end_header"});
  }

  /// The coordinates' properties, then the extra ones.
  static Columns choose(const Element& vertex, const ReadOptions& options) {
    Header header;
    header.names = vertex.properties;
    Layout layout{.width = vertex.properties.size()};
    for (std::size_t k = 0; k < layout.width; ++k) {
      if (!vertex.is_list[k]) layout.numeric.push_back(k);
    }
    Names wanted = options.columns;
    if (wanted.empty()) wanted = columns_named(header.names, "z").empty() ? Names{"x", "y"} : Names{"x", "y", "z"};
    const std::size_t dimension = wanted.size();
    wanted.insert(wanted.end(), options.extra_columns.begin(), options.extra_columns.end());
    Columns columns;
    for (const std::string& name : wanted) {
      const std::size_t column = find_column(name, layout, header);
      require(!vertex.is_list[column], "the property ", describe({column}, header), " is a list, not a number");
      require(columns.size() >= dimension || !holds(columns, column), "column ", column + 1, " is chosen twice");
      columns.push_back(column);
    }
    return columns;
  }

  void take_vertex(const Element& vertex, const Columns& columns, Rows& rows) {
    places_.clear();
    std::size_t cell = 0;
    for (const bool list : vertex.is_list) {
      places_.push_back(cell);
      cell += 1 + (list ? count_in(cell) : 0);
    }
    if (cell != cells_.size()) {
      refuse({cite(number_, line_), " has ", cells_.size(), " values where the header gives a vertex ", cell});
    }
    for (const std::size_t column : columns) {
      const std::optional<double> value = number_in(cells_[places_[column]], {});
      if (!value)
        refuse({cite(number_, line_), " has no finite number for ", printable(vertex.properties[column], 24)});
      rows.values.push_back(value.value_or(0));
    }
    rows.lines.push_back(number_);
  }

  const std::vector<NumberedLine>* head_;
  Lines* lines_;
  std::size_t next_ = 0;  // In the head.
  std::size_t number_ = 0;
  std::string_view line_;
  Cells cells_;
  Columns places_;  // The cell of each property.
  std::vector<Element> elements_;
};

}  // namespace batten::detail::io
