#pragma once

// Reading JSON needs nlohmann/json, which no other header does. Writing it does not.

#include <batten/io/file.hpp>
#include <batten/io/write_json.hpp>
#include <nlohmann/json.hpp>

namespace batten {
namespace detail::io {

/// Version 1 nests six deep. The rest is room for members that other programs add.
inline constexpr int deepest_json = 32;
inline constexpr std::size_t largest_json = std::size_t{1} << 30;

/// A value with its place in the file, such as "curves[0].knots", for messages.
class JsonValue {
 public:
  JsonValue(const nlohmann::json& value, std::string place) : value_(&value), place_(std::move(place)) {}

  [[nodiscard]] bool has(const char* key) const { return value_->is_object() && value_->contains(key); }

  [[nodiscard]] JsonValue operator[](const char* key) const {
    expect(value_->is_object(), "an object");
    const std::string place = place_.empty() ? key : text(place_, '.', key);
    require(has(key), place, " is missing");
    return {value_->at(key), place};
  }

  [[nodiscard]] std::vector<JsonValue> items() const {
    expect(value_->is_array(), "an array");
    std::vector<JsonValue> nodes;
    for (const nlohmann::json& item : *value_) nodes.emplace_back(item, text(place_, '[', nodes.size(), ']'));
    return nodes;
  }

  /// The items of a member that may be left out.
  [[nodiscard]] std::vector<JsonValue> items(const char* key) const {
    return has(key) ? (*this)[key].items() : std::vector<JsonValue>();
  }

  /// Reads a member that may be left out.
  template <class T>
  void read(const char* key, T& target) const {
    if (has(key)) target = (*this)[key].template as<T>();
  }

  template <Printable T>
  [[nodiscard]] T as() const {
    if constexpr (std::same_as<T, std::string>) {
      expect(value_->is_string(), "a string");
    } else if constexpr (std::same_as<T, bool>) {
      expect(value_->is_boolean(), "true or false");
    } else if constexpr (std::integral<T>) {
      expect(value_->is_number_unsigned() && std::in_range<T>(value_->get<std::uint64_t>()), "a whole number in range");
    } else {
      if (value_->is_null()) return static_cast<T>(plus_infinity());
      expect(value_->is_number(), "a number");
    }
    return value_->get<T>();
  }

  /// The enumerator, up to `last`, that `to_string` spells so.
  template <class Enum>
  [[nodiscard]] Enum named(Enum last) const {
    const auto name = as<std::string>();
    for (int i = 0; i <= static_cast<int>(last); ++i) {
      if (to_string(static_cast<Enum>(i)) == name) return static_cast<Enum>(i);
    }
    throw InvalidInput(text(place_, " is \"", printable(name, 40), "\", which is not a known name"));
  }

  [[nodiscard]] std::vector<double> numbers() const {
    std::vector<double> values;
    for (const JsonValue& item : items()) values.push_back(item.as<double>());
    return values;
  }

  [[nodiscard]] Point<double, 2> point() const {
    const std::vector<double> values = numbers();
    expect(values.size() == 2, "two numbers");
    return {values[0], values[1]};
  }

  [[nodiscard]] Eigen::MatrixXd matrix() const {
    const std::vector<JsonValue> rows = items();
    const std::size_t width = rows.empty() ? 0 : rows[0].value_->size();
    for (const JsonValue& row : rows) row.expect(row.value_->size() == width, "as long as the first row");
    Eigen::MatrixXd values(std::ssize(rows), static_cast<Eigen::Index>(width));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::vector<double> row = rows[i].numbers();
      for (std::size_t j = 0; j < width; ++j) values.data()[j * rows.size() + i] = row[j];
    }
    return values;
  }

 private:
  void expect(bool holds, std::string_view kind) const { require(holds, place_, " must be ", kind); }

  const nlohmann::json* value_;
  std::string place_;
};

/// Throws if brackets outside strings nest too deeply.
inline void require_shallow(std::string_view json) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '"') in_string = !in_string;
    if (!in_string && (json[i] == '[' || json[i] == '{')) ++depth;
    if (!in_string && (json[i] == ']' || json[i] == '}')) --depth;
    if (json[i] == '\\') ++i;
    require(depth <= deepest_json, "the JSON nests deeper than the limit of ", deepest_json);
  }
}

inline nlohmann::json parse_json(std::istream& in) {
  std::string json;
  for (std::array<char, 4096> block{}; in;) {
    in.read(block.data(), block.size());
    json.append(block.data(), static_cast<std::size_t>(in.gcount()));
    require(json.size() <= largest_json, "the JSON is larger than the limit of ", largest_json, " bytes");
  }
  require_shallow(json);
  try {
    return nlohmann::json::parse(json);
  } catch (const nlohmann::json::exception& error) {
    const std::string_view reason = error.what();
    throw InvalidInput(text("this is not valid JSON:", printable(reason.substr(reason.find(']') + 1), 200)));
  }
}

/// A code that this release does not know, or none at all, is read as `other`.
inline Remark remark_of(const std::string& words, const JsonValue* node) {
  Remark read{words.empty() ? Code::none : Code::other, words};
  if (node == nullptr) return read;
  const auto name = (*node)["code"].as<std::string>();
  for (int i = 0; i <= static_cast<int>(last_code); ++i) {
    if (to_string(static_cast<Code>(i)) == name) read.code = static_cast<Code>(i);
  }
  for (const JsonValue& index : node->items("points")) read.points.push_back(index.as<std::size_t>());
  return read;
}

inline void read_remarks(const JsonValue& node, Report& report) {
  const std::optional<JsonValue> cause = node.has("cause") ? std::optional(node["cause"]) : std::nullopt;
  report.cause = remark_of(report.message, cause ? &*cause : nullptr);
  const std::vector<JsonValue> remarks = node.items("remarks");
  for (std::size_t i = 0; i < report.notes.size(); ++i)
    report.remarks.push_back(remark_of(report.notes[i], i < remarks.size() ? &remarks[i] : nullptr));
}

inline Report report_of(const JsonValue& node) {
  Report report{.status = node["status"].named(Status::uncertain)};
  report.promise_kept = report.status == Status::ok;
  node.read("message", report.message);
  node.read("promise_kept", report.promise_kept);
  node.read("points", report.points);
  node.read("max_error", report.max_error);
  node.read("rms_error", report.rms_error);
  node.read("mean_error", report.mean_error);
  node.read("max_bulge", report.max_bulge);
  node.read("worst_point", report.worst_point);
  node.read("seconds", report.seconds);
  if (node.has("traced")) report.traced = node["traced"].as<std::size_t>();
  for (const JsonValue& note : node.items("notes")) report.notes.push_back(note.as<std::string>());
  for (const JsonValue& index : node.items("noted_points")) report.noted_points.push_back(index.as<std::size_t>());
  node.read("noise", report.noise);
  for (const JsonValue& index : node.items("outliers")) report.outliers.push_back(index.as<std::size_t>());
  read_remarks(node, report);
  return report;
}

inline ArcPath path_of(const JsonValue& node) {
  const auto place = [](const JsonValue& own) { return Move::Place{own.point().x(), own.point().y()}; };
  ArcPath path{{}, node["closed"].as<bool>()};
  for (const JsonValue& item : node["moves"].items()) {
    Move& move = path.moves.emplace_back(Move{place(item["from"]), place(item["to"])});
    if (!item.has("centre") && !item.has("sweep")) continue;
    move.centre = place(item["centre"]);
    move.sweep = item["sweep"].as<double>();
  }
  return path;
}

inline Document document_of(const JsonValue& root) {
  require(root.has("format") && root["format"].as<std::string>() == "batten",
          R"(this is not a batten file: it lacks "format": "batten")");
  const int version = root["version"].as<int>();
  require(version <= json_version, "the file has version ", version, ", and this batten reads up to version ",
          json_version, ": use a newer batten");
  require(version >= 1, "the file has version ", version, ": versions start at 1");
  Document document;
  root.read("title", document.title);
  root.read("tolerance", document.tolerance);
  root.read("unit", document.unit);
  for (const JsonValue& path : root.items("paths")) document.paths.push_back(path_of(path));
  if (root.has("origin")) {
    document.origin = {root["origin"]["longitude"].as<double>(), root["origin"]["latitude"].as<double>()};
  }
  for (const JsonValue& curve : root["curves"].items()) {
    document.curves.push_back({curve["degree"].as<int>(), curve["closed"].as<bool>(), curve["knots"].numbers(),
                               curve["control_points"].matrix()});
  }
  for (const JsonValue& point : root.items("singular_points")) {
    document.singular_points.push_back({point["kind"].named(Singularity::higher), point["at"].point()});
  }
  for (const JsonValue& box : root.items("doubtful"))
    document.doubtful.push_back({box["min"].point(), box["max"].point()});
  if (root.has("field")) {
    const JsonValue field = root["field"];
    document.field = {field["degree"].as<int>(), field["knots_x"].numbers(), field["knots_y"].numbers(),
                      field["coefficients"].matrix()};
  }
  if (root.has("report")) document.report = report_of(root["report"]);
  return document;
}

}  // namespace detail::io

/// Reads what `write_json` wrote, passing over members that it does not know. Throws `InvalidInput` for
/// anything malformed, naming its place, and for a newer version, naming that.
[[nodiscard]] inline Document read_json(std::istream& in) {
  const nlohmann::json json = detail::io::parse_json(in);
  Document document = detail::io::document_of({json, ""});
  detail::io::validate(document);
  return document;
}

/// Reads a JSON file. Messages start with its name.
[[nodiscard]] inline Document read_json(const std::filesystem::path& path) {
  return detail::io::read_file(path, [](std::istream& in) { return read_json(in); });
}

}  // namespace batten
