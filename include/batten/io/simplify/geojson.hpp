#pragma once

// Writes the lines and rings of a GeoJSON file again in their places, with fewer positions and decimals.

#include <batten/io/geojson/parser.hpp>
#include <batten/io/simplify/job.hpp>
#include <batten/simplify/map.hpp>

namespace batten::detail::simplify {

class GeoJsonEditor {
 public:
  /// The job must outlive the editor.
  explicit GeoJsonEditor(Job& job) : job_(job) {}

  void edit(std::string_view json) && {
    io::GeoJsonParser(json, *this).parse();
    require(!job_.in_metres || on_globe_, "the positions are not longitudes and latitudes: give ", Setting{"tolerance"},
            " in the map's own units");
    if (lists_.empty()) return job_.notes.push_back(remark(Code::reading, "there is no line or polygon to simplify"));
    constexpr double welding = 0.002;  // The share of the tolerance by which twin points may move to become one.
    const double usable = (1 - welding) * job_.tolerance;
    const auto scale = [&](const Bounds<2>& box) {
      return (job_.in_metres ? metres_in_degree(box) : Vec<2>{1, 1}) / usable;
    };
    const MapTolerance tolerance{1 / scale({{0, 0}, {0, 90}}).max_norm(), scale};
    for (MapThinning::Path& path : paths_) {
      for (together::Node<2>& node : path.nodes) node.tolerance = tolerance.least;
    }
    const MapThinning map(std::move(paths_), held_, tolerance, job_.threads, job_.monitor);
    for (std::size_t k = 0; k < lists_.size(); ++k) {
      job_.nodes_before += lists_[k].positions;
      job_.nodes_after +=
          std::binary_search(held_.begin(), held_.end(), k) ? lists_[k].positions : write(lists_[k], map.nodes_of(k));
    }
    for (const Box& box : boxes_) widen(box);
    if (held_.empty()) return;
    job_.notes.push_back(
        remark(Code::reading,
               "lines and rings are left as they are where a property has a value for each position: ", held_.size()));
  }

  // As a `MapSink`.

  std::string& rest() { return rest_.erase(); }

  void add(const io::GeometryKind& kind, const io::Coordinates& coordinates) {
    std::vector<Vec<2>> points;
    const double* number = coordinates.numbers.data();
    auto bracket = coordinates.brackets.begin();
    const char* start = nullptr;
    for (int level = 0; const char token : kind.points ? std::string_view() : coordinates.shape) {
      if (token == 'n') ++number;
      if (token == 'n') continue;
      level += token == '[' ? 1 : 0;
      if (level == kind.depth && token == '[') points.push_back(io::held_to_globe({number[0], number[1]}));
      if (level == kind.depth && token == '[') positions_.push_back(*bracket);
      if (level == kind.depth - 1 && token == '[') start = *bracket;
      if (level == kind.depth - 1 && token == ']')
        add_list({start, *bracket + 1}, std::exchange(points, {}), kind.rings);
      level -= token == ']' ? 1 : 0;
      ++bracket;
    }
  }

  void add_box(const io::Coordinates& box, const char* start) {
    if (box.shape != "[nnnn]" && box.shape != "[nnnnnn]") return;
    std::size_t first = lists_.size();
    while (first > 0 && lists_[first - 1].source.data() > start) --first;
    boxes_.push_back({{box.brackets[0], box.brackets[1] + 1}, box.numbers, first, lists_.size()});
  }

  void end_feature(std::span<const std::size_t> lengths) {
    std::size_t all = 0;
    for (std::size_t k = in_features_; k < lists_.size(); ++k) all += lists_[k].positions;
    for (; in_features_ < lists_.size(); ++in_features_) {
      if (io::has_value_for_each(lengths, lists_[in_features_].positions) || io::has_value_for_each(lengths, all))
        held_.push_back(in_features_);
    }
  }

 private:
  /// A line or a ring in the text.
  struct List {
    std::string_view source;
    std::size_t positions;
    bool is_ring;
    Bounds<2> written{};
  };

  /// A bounding box, and the lists that it is of.
  struct Box {
    std::string_view source;
    std::vector<double> numbers;
    std::size_t first;
    std::size_t end;
  };

  void add_list(std::string_view source, const std::vector<Vec<2>>& points, bool is_ring) {
    on_globe_ = on_globe_ && std::ranges::all_of(points, [](const Vec<2>& point) {
                  return io::is_on_globe({point.x() / 2, point.y()});  // Longitudes may run from 0 to 360.
                });
    if (io::count_distinct(points) < (is_ring ? 3U : 2U)) return;
    lists_.push_back({source, points.size(), is_ring});
    MapThinning::Path& path = paths_.emplace_back();
    path.closed = is_ring;
    for (std::size_t i = 0; i < points.size(); ++i)
      path.nodes.push_back({points[i], 0, positions_.size() - points.size() + i});
    for (const std::size_t i : io::ends_of_cuts(points, is_ring)) path.nodes[i].corner = true;
    together::merge_repeats(path);
  }

  /// Without an exponent, unless that would take many zeros.
  static std::string spelled(double value) {
    std::array<char, 32> digits{};
    const auto [end, error] =
        std::to_chars(digits.data(), digits.data() + digits.size(), value == 0 ? 0 : value, std::chars_format::fixed);
    return error == std::errc() ? std::string(digits.data(), end) : text(value);
  }

  /// The numbers of a position after the second, each with its comma, as the file spells them.
  [[nodiscard]] std::string rest_of(std::size_t position) const {
    std::string rest;
    int commas = 0;
    for (const char* c = positions_[position]; *c != ']'; ++c) {
      commas += *c == ',' ? 1 : 0;
      if (commas >= 2 && io::white_space.find(*c) == std::string_view::npos) rest += *c;
    }
    return rest;
  }

  /// Returns the number of positions.
  std::size_t write(List& list, std::vector<together::Node<2>> nodes) {
    if (list.is_ring) nodes.push_back(nodes.front());
    std::string json;
    for (const together::Node<2>& node : nodes) {
      list.written.add(node.point);
      json += text(json.empty() ? "[[" : ",[", spelled(node.point.x()), ',', spelled(node.point.y()),
                   rest_of(node.source), ']');
    }
    job_.edits.push_back({list.source, json + ']'});
    return nodes.size();
  }

  /// Makes a bounding box hold the new positions. One whose west is east of its east lies across the antimeridian.
  void widen(const Box& box) {
    const std::size_t half = box.numbers.size() / 2;
    std::vector<double> numbers = box.numbers;
    for (const List& list : std::span(lists_).subspan(box.first, box.end - box.first)) {
      for (std::size_t axis = box.numbers[0] > box.numbers[half] ? 1 : 0; axis < 2; ++axis) {
        numbers[axis] = std::min(numbers[axis], list.written.min[axis]);
        numbers[half + axis] = std::max(numbers[half + axis], list.written.max[axis]);
      }
    }
    if (numbers == box.numbers) return;
    std::string json;
    for (const double number : numbers) json += (json.empty() ? '[' : ',') + spelled(number);
    job_.edits.push_back({box.source, json + ']'});
  }

  Job& job_;
  std::string rest_;
  std::vector<List> lists_;
  std::vector<MapThinning::Path> paths_;  // One for each list.
  std::vector<const char*> positions_;    // Where each starts. A node's source is one of them.
  std::vector<Box> boxes_;
  Indices held_;
  std::size_t in_features_ = 0;  // The lists of the features that have ended.
  bool on_globe_ = true;
};

}  // namespace batten::detail::simplify
