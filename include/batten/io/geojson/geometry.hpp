#pragma once

#include <batten/io/geojson/coordinates.hpp>
#include <batten/io/outline_table.hpp>
#include <batten/io/write_json.hpp>

// From a geometry's coordinates to its outlines, and to the text around them.

namespace batten::detail::io {

/// Gathers the outlines of a file, and all else as text.
class MapBuilder {
 public:
  using Role = Features::Role;

  /// Where the rest of the file's text goes.
  std::string& rest() { return features_.after; }

  void add(const GeometryKind& kind, const Coordinates& coordinates) {
    shape_ = coordinates.shape;
    number_ = coordinates.numbers.data();
    copy(kind.points ? -1 : kind.depth - 2, kind.rings ? Role::shell : Role::line);
  }

  /// A fit outdates it.
  static void add_box(const Coordinates& /*box*/, const char* /*start*/) {}

  void end_feature(std::span<const std::size_t> lengths) {
    for (; in_features_ < table_.outlines.size(); ++in_features_) {
      const auto positions = static_cast<std::size_t>(table_.outlines[in_features_].points.rows());
      listed_ += has_value_for_each(lengths, positions) ? 1U : 0U;
    }
  }

  /// `types` has that of each text in the file. A sequence of several becomes one collection.
  OutlineTable finish(const std::vector<std::string>& types) && {
    require(!table_.outlines.empty(), "the GeoJSON has no line or polygon to fit");
    if (types.size() > 1) collect(types);
    if (uneven_ > 0) note(uneven_, "altitudes that vary, which are left out");
    if (degenerate_ > 0) note(degenerate_, "too few distinct positions for a curve: such are copied, not fitted");
    if (measured_ > 0) note(measured_, "more than three numbers in a position: the rest are left out");
    if (listed_ > 0) note(listed_, "a property with a value for each position: it is copied, but the positions change");
    table_.features = std::move(features_);
    return std::move(table_);
  }

 private:
  void collect(const std::vector<std::string>& types) {
    const auto features = std::count(types.begin(), types.end(), "Feature");
    require(
        features == std::ssize(types) || features + std::count(types.begin(), types.end(), "FeatureCollection") == 0,
        "a sequence of GeoJSON texts must hold only features, or only geometries");
    features_.slots.front().before.insert(0, features > 0 ? "{\"type\":\"FeatureCollection\",\"features\":[\n"
                                                          : "{\"type\":\"GeometryCollection\",\"geometries\":[\n");
    rest() += "]}";
  }

  void note(std::size_t count, std::string_view what) {
    table_.notes.push_back(text(count, count == 1 ? " line or ring has " : " lines or rings have ", what));
  }

  /// Copies the next value, but for the outlines that lie `above` levels inside it.
  void copy(int above, Role role) {
    if (above == 0 && take_outline(role)) return;
    if (next() == 'n') return void(rest() += json_number(*number_++));
    rest() += '[';
    for (bool first = true; shape_.front() != ']'; first = false) {
      if (!first) rest() += ',';
      copy(above - 1, above == 1 && !first && role == Role::shell ? Role::hole : role);
    }
    rest() += next();
  }

  char next() {
    const char token = shape_.front();
    shape_.remove_prefix(1);
    return token;
  }

  /// Takes the next list of positions, unless it is too short for a curve.
  bool take_outline(Role role) {
    std::vector<Vec<2>> points;
    const double* number = number_;
    std::optional<double> altitude;
    bool level = true;
    bool measured = false;
    std::size_t at = 1;
    while (shape_[at] == '[') {
      const std::size_t size = shape_.find(']', at) - at - 1;
      const std::optional<double> own = size > 2 ? std::optional(number[2]) : std::nullopt;
      if (points.empty()) altitude = own;
      level = level && own == altitude;
      measured = measured || size > 3;
      points.push_back(held_to_globe({number[0], number[1]}));
      number += size;
      at += size + 2;
    }
    const std::size_t distinct = count_distinct(points);
    if (distinct < (role == Role::line ? 2U : 3U)) {
      degenerate_ += points.empty() ? 0U : 1U;
      return false;
    }
    shape_.remove_prefix(at + 1);
    number_ = number;
    uneven_ += level ? 0U : 1U;
    measured_ += measured ? 1U : 0U;
    features_.on_globe = features_.on_globe && std::all_of(points.begin(), points.end(), is_on_globe);
    features_.slots.push_back({std::exchange(rest(), {}), role, level ? altitude : std::nullopt});
    table_.outlines.push_back(outline_of(points, role != Role::line || (distinct > 2 && points[0] == points.back())));
    return true;
  }

  static Outline outline_of(const std::vector<Vec<2>>& points, bool closed) {
    Outline outline{Eigen::MatrixXd(std::ssize(points), 2), closed, ends_of_cuts(points, closed)};
    for (std::size_t k = 0; k < 2 * points.size(); ++k) {
      outline.points.data()[k] = points[k % points.size()][k / points.size()];
    }
    return outline;
  }

  OutlineTable table_;
  Features features_{.on_globe = true};
  std::string_view shape_;  // What is left of the coordinates that are being added.
  const double* number_ = nullptr;
  std::size_t uneven_ = 0;
  std::size_t degenerate_ = 0;
  std::size_t measured_ = 0;
  std::size_t listed_ = 0;
  std::size_t in_features_ = 0;  // The outlines of the features that have ended.
};

}  // namespace batten::detail::io
