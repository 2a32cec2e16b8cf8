#pragma once

#include <batten/io/geojson/coordinates.hpp>
#include <batten/io/read/signatures.hpp>
#include <batten/io/write_json.hpp>
#include <nlohmann/json.hpp>

namespace batten::detail::io {

/// A multipolygon in a collection nests eight deep. The rest is room for properties.
inline constexpr std::size_t deepest_geojson = 64;
inline constexpr std::size_t largest_geojson = std::size_t{1} << 30;
inline constexpr char record_separator = '\x1E';

/// Takes what a parser finds in a map.
template <class S>
concept MapSink = requires(S sink, GeometryKind kind, Coordinates coordinates, std::span<const std::size_t> lengths) {
  { sink.rest() } -> std::same_as<std::string&>;  // Gets all but coordinates and boxes, as JSON.
  sink.add(kind, coordinates);
  sink.add_box(coordinates, "");  // With the start of its object in the text, at the end of that.
  sink.end_feature(lengths);      // Those of the feature's other arrays, in order of size.
};

/// An iterator that moves its caller's pointer, since nlohmann's parser does not say how far it has read.
struct TextCursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  const char** at;

  char operator*() const { return **at; }
  TextCursor& operator++() {
    ++*at;
    return *this;
  }
  bool operator==(const TextCursor& other) const { return *at == *other.at; }
};

/// Takes the events of nlohmann's SAX parser, so that no tree is built and numbers keep their spelling.
template <MapSink Sink>
class GeoJsonParser {
 public:
  /// Both must outlive the parser.
  GeoJsonParser(std::string_view json, Sink& sink) : json_(json), at_(json.data()), sink_(sink) {}

  /// Parses one text, or a sequence of them: a line for each, or as in RFC 8142. Returns the type of each.
  std::vector<std::string> parse() && {
    const char* end = json_.data() + json_.size();
    const auto pass_gap = [&] {
      while (at_ != end && (white_space.find(*at_) != std::string_view::npos || *at_ == record_separator)) ++at_;
    };
    if (after_space(json_).starts_with(record_separator)) pass_gap();
    do {
      if (!types_.empty()) sink_.rest() += ",\n";
      start_ = at_;
      nlohmann::json::sax_parse(TextCursor{&at_}, TextCursor{&end}, this, nlohmann::json::input_format_t::json, false);
      pass_gap();
    } while (at_ != end);
    return std::move(types_);
  }

  bool null() { return scalar("null"); }
  bool boolean(bool value) { return scalar(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return number(static_cast<double>(value), text(value)); }
  bool number_unsigned(std::uint64_t value) { return number(static_cast<double>(value), text(value)); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }

  /// The parser spells it with the locale's decimal mark.
  bool number_float(double value, std::string spelling) {
    for (char& c : spelling) c = is_digit(c) || c == '-' || c == '+' || c == 'e' || c == 'E' ? c : '.';
    return number(value, spelling);
  }

  bool string(const std::string& value) {
    if (is_member("type")) levels_.back().type = value;
    return scalar(json_string(value));
  }

  bool key(const std::string& name) {
    levels_.back().key = name;
    return true;
  }

  bool start_object(std::size_t /*size*/) { return open('{'); }
  bool start_array(std::size_t /*size*/) { return open('['); }

  bool end_object() {
    if (levels_.back().part == Part::object) conclude(levels_.back());
    return close('}');
  }

  bool end_array() { return close(']'); }

  [[noreturn]] bool parse_error(std::size_t /*byte*/, const std::string& /*token*/, const std::exception& error) const {
    const std::string_view reason = error.what();
    refuse({types_.empty() ? "this" : later_text(),
            " is not valid JSON:", printable(reason.substr(reason.find(']') + 1), 200)});
  }

 private:
  /// What a value is: a GeoJSON object, a list of those, coordinates, a bounding box, or something to copy.
  enum class Part { object, list, coordinates, box, other };

  /// An object or an array that is open.
  struct Level {
    Part part;
    bool is_object;
    const char* start;
    std::size_t items = 0;  // That were written.
    std::string key{};
    std::string type{};
    Coordinates coordinates{};
    Coordinates box{};
    std::vector<std::size_t> lengths{};  // Of the other arrays within it.
  };

  [[nodiscard]] std::string later_text() const {
    return text("the text from line ", 1 + std::count(json_.data(), start_, '\n'));
  }

  [[nodiscard]] bool is_member(std::string_view key) const {
    return !levels_.empty() && levels_.back().part == Part::object && levels_.back().key == key;
  }

  [[nodiscard]] Part next_part() const {
    if (levels_.empty() || levels_.back().part == Part::list || is_member("geometry")) return Part::object;
    if (is_member("features") || is_member("geometries")) return Part::list;
    if (is_member("coordinates")) return Part::coordinates;
    if (is_member("bbox")) return Part::box;
    return levels_.back().part == Part::object ? Part::other : levels_.back().part;
  }

  /// The path to a value inside so many levels, as "features[3].geometry".
  [[nodiscard]] std::string place(std::size_t depth) const {
    std::string path;
    for (std::size_t k = 0; k < depth && levels_[k].part != Part::coordinates; ++k) {
      const Level& level = levels_[k];
      path += level.is_object ? text(k > 0 ? "." : "", printable(level.key, 40)) : text('[', level.items - 1, ']');
    }
    if (!types_.empty()) return text("text ", types_.size() + 1, " of the sequence", path.empty() ? "" : ", at ", path);
    return path.empty() ? "the file" : path;
  }

  /// The innermost GeoJSON object.
  Level& object() {
    auto level = levels_.rbegin();
    while (level->part != Part::object) ++level;
    return *level;
  }

  /// Where the numbers of this part go, if they are kept.
  Coordinates* numbers_of(Part part) {
    return part == Part::coordinates ? &object().coordinates : part == Part::box ? &object().box : nullptr;
  }

  void add_bracket(Part part, char bracket) {
    if (Coordinates* const own = numbers_of(part)) {
      own->shape += bracket;
      own->brackets.push_back(at_ - 1);
    }
  }

  /// Writes a value, or its start, after its comma and its key.
  void write(std::string_view value) {
    std::string& out = sink_.rest();
    if (!levels_.empty()) {
      Level& level = levels_.back();
      out += level.items++ > 0 ? "," : "";
      out += level.is_object ? json_string(level.key) + ':' : level.part == Part::list ? "\n" : "";
    }
    out += value;
  }

  /// Throws unless a value that starts so can be this part. A feature's geometry may be null.
  void expect(Part part, char first) const {
    const bool fits = part == Part::object        ? first == '{' || (first == 'n' && is_member("geometry"))
                      : part == Part::list        ? first == '['
                      : part == Part::coordinates ? first == '['
                                                  : true;
    if (fits) return;
    refuse({place(levels_.size()), part == Part::object ? " must be an object"
                                   : part == Part::list ? " must be an array"
                                                        : " must be arrays of numbers"});
  }

  /// Checks and writes the start of the next value, and returns what it is.
  Part begin(std::string_view value) {
    const Part part = next_part();
    if (part != Part::coordinates && part != Part::box) write(value);
    expect(part, value.front());
    return part;
  }

  bool scalar(std::string_view value) {
    begin(value);
    return true;
  }

  bool number(double value, std::string_view spelling) {
    Coordinates* const own = levels_.empty() ? nullptr : numbers_of(levels_.back().part);
    if (own == nullptr) return scalar(spelling);
    own->shape += 'n';
    own->numbers.push_back(value);
    return true;
  }

  bool open(char bracket) {
    require(levels_.size() < deepest_geojson, "the JSON nests deeper than the limit of ", deepest_geojson);
    if (is_member("coordinates")) object().coordinates = {};
    const Part part = begin({&bracket, 1});
    add_bracket(part, bracket);
    levels_.push_back({part, bracket == '{', at_});
    return true;
  }

  /// Of the array that is open. A short one is more likely a colour or a box, unless it is named as times are.
  [[nodiscard]] bool may_go_with_positions() const {
    constexpr std::size_t longest_by_chance = 4;
    const auto names_times = [](const Level& level) {
      return level.key.ends_with("times") || level.key.ends_with("Times");
    };
    return levels_.back().items > longest_by_chance || std::ranges::any_of(levels_, names_times);
  }

  bool close(char bracket) {
    const Part part = levels_.back().part;
    if (part == Part::other && bracket == ']' && may_go_with_positions())
      object().lengths.push_back(levels_.back().items);
    if (levels_.size() == 1) types_.push_back(levels_.back().type);
    levels_.pop_back();
    add_bracket(part, bracket);
    if (part != Part::coordinates && part != Part::box) sink_.rest() += bracket;
    return true;
  }

  /// At the end of a GeoJSON object, whose type is known by then.
  void conclude(Level& level) {
    const std::string where = place(levels_.size() - 1);
    sink_.add_box(level.box, level.start);
    std::sort(level.lengths.begin(), level.lengths.end());
    if (level.type == "Feature") sink_.end_feature(level.lengths);
    if (is_one_of(level.type, {"Feature", "FeatureCollection", "GeometryCollection"})) {
      return require(level.coordinates.shape.empty(), where, " is a ", level.type, ", which must not have coordinates");
    }
    require(level.type != "Topology", "this is TopoJSON: convert it to GeoJSON, as topo2geo does");
    require(!level.type.empty(), where, " has no \"type\", so it is not GeoJSON");
    require(is_one_of(level.type, {"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"}),
            where, " has the type \"", printable(level.type, 40), "\", which GeoJSON does not know");
    require(!level.coordinates.shape.empty(), where, " has no coordinates");
    const GeometryKind kind(level.type);
    require(level.coordinates.is_nested(kind.depth), where, ": the coordinates of a ", level.type,
            " must be arrays nested ", kind.depth, " deep, with two or more numbers in each position");
    level.key = "coordinates";
    write("");
    sink_.add(kind, level.coordinates);
  }

  std::string_view json_;
  const char* at_;
  const char* start_ = nullptr;  // Of the text that is being parsed.
  Sink& sink_;
  std::vector<std::string> types_;
  std::vector<Level> levels_;
};

}  // namespace batten::detail::io
