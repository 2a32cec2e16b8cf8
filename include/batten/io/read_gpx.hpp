#pragma once

// Reading GPX needs pugixml.

#include <batten/io/local_plane.hpp>
#include <batten/io/read/gpx_points.hpp>
#include <batten/io/read/stamps.hpp>
#include <batten/io/read_points.hpp>

namespace batten {

/// The tracks of a GPX file, in metres.
struct Tracks {
  PointTable table{};   ///< If there are several track segments or routes, `outlines` says which each point is of.
  LocalPlane origin{};  ///< Where x and y are measured.
};

namespace detail::io {

class GpxReader {
 public:
  GpxReader(std::istream& in, const ReadOptions& options, std::optional<LocalPlane> plane)
      : xml_(in, "gpx"), columns_(options.columns), extra_columns_(options.extra_columns.size()), plane_(plane) {
    if (columns_.empty()) columns_ = {"x", "y"};
    columns_.insert(columns_.end(), options.extra_columns.begin(), options.extra_columns.end());
    for (std::string& name : columns_) name = lower_case(trim_blanks(name));
    rows_.width = columns_.size();
  }

  Tracks read() && {
    std::size_t waypoints = 0;
    for (const pugi::xml_node node : xml_.root()) waypoints += xml_.name_of(node) == "wpt" ? 1U : 0U;
    for (const GpxLine& line : lines_of(xml_)) read_line(line);
    if (count_ == 0 && lacking_ > 0) {
      refuse({first_lack_, ": the columns of GPX are x, y and a point's elements, such as ele and time"});
    }
    require(count_ > 0, "there is no track or route with two distinct points", waypoints > 0 ? ", only waypoints" : "");
    Notes notes;
    for (std::string& note : xml_.notes()) notes.push_back({Code::reading, std::move(note)});
    if (waypoints > 0) notes.push_back(remark(Code::reading, "waypoints are left out: ", waypoints));
    if (lacking_ > 0) notes.push_back(remark(Code::reading, first_lack_, "; such points are passed over: ", lacking_));
    if (motionless_ > 0)
      notes.push_back(remark(Code::reading, "segments and routes that stay in one place are left out: ", motionless_));
    if (least_scale_ < noted_scale) {
      notes.push_back(remark(Code::reading,
                             "the tracks reach so far from the origin that the plane shortens distances by up to ",
                             rounded(100 * (1 - least_scale_), 2), '%'));
    }
    Tracks tracks{table_of(std::move(rows_), extra_columns_, std::move(notes)), plane_.value_or(LocalPlane{})};
    if (count_ > 1) tracks.table.outlines = std::move(outlines_);
    return tracks;
  }

 private:
  // The plane shortens distances by the cosine of the angle from the origin.
  static constexpr double noted_scale = 0.99;   // At 900 km.
  static constexpr double refused_scale = 0.5;  // At 6,700 km.

  void read_line(const GpxLine& line) {
    std::optional<Vec<2>> first;
    bool moves = false;
    for (const pugi::xml_node point : line) {
      line_ = xml_.line_of(point);
      if (lacks_a_column(point)) continue;
      const Vec<2> at = position_of(point);
      if (!first) first = at;
      moves = moves || !(at == *first);
      for (const std::string& name : columns_) {
        rows_.values.push_back(name == "x" ? at.x() : name == "y" ? at.y() : value_of(point, name));
      }
      rows_.lines.push_back(line_);
    }
    if (moves) return outlines_.resize(rows_.size(), count_++);
    rows_.lines.resize(outlines_.size());
    rows_.values.resize(rows_.size() * rows_.width);
    ++motionless_;
  }

  Vec<2> position_of(pugi::xml_node point) {
    const auto [longitude, latitude] = degrees_of(point, line_);
    if (!plane_) plane_ = LocalPlane{longitude, latitude};
    if (!origin_) origin_.emplace(plane_->longitude, plane_->latitude);
    const earth::Place place(longitude, latitude);
    least_scale_ = std::min(least_scale_, place.up.dot(origin_->up));
    require(least_scale_ >= refused_scale, "line ", line_, " has a point over 6,700 km from the origin, at lat ",
            plane_->latitude, " and lon ", plane_->longitude, ": that is too far for one plane");
    return origin_->offset_of(place);
  }

  /// The text of the first element of that name, which may be among the point's extensions.
  static std::string_view text_of(pugi::xml_node point, std::string_view column) {
    const std::string_view name = column == "z" ? "ele" : column;
    return point.find_node([name](pugi::xml_node node) { return lower_case(local_name(node.name())) == name; })
        .child_value();
  }

  /// Devices leave out what they could not measure, such as the elevation of a first fix.
  bool lacks_a_column(pugi::xml_node point) {
    const auto is_lacking = [&](const std::string& name) {
      return name != "x" && name != "y" && text_of(point, name).empty();
    };
    const auto name = std::find_if(columns_.begin(), columns_.end(), is_lacking);
    if (name == columns_.end()) return false;
    if (lacking_++ == 0)
      first_lack_ = text("line ", line_, " has a point with no <", *name == "z" ? "ele" : *name, '>');
    return true;
  }

  [[nodiscard]] double value_of(pugi::xml_node point, std::string_view column) const {
    const std::string_view value = text_of(point, column);
    if (column != "time") return gpx_number(column, value, line_);
    const std::optional<Stamp> stamp = stamp_in({value}, 0);
    if (stamp && stamp->dated) return stamp->seconds;
    refuse({"line ", line_, " has \"", printable(value, 40), "\", not a time such as 2031-05-17T09:41:00Z"});
  }

  Xml xml_;
  Names columns_;  // The coordinates, then the extra ones.
  std::size_t extra_columns_;
  std::optional<LocalPlane> plane_;
  std::optional<earth::Place> origin_;
  Rows rows_;
  std::vector<std::size_t> outlines_;
  std::size_t line_ = 0;   // Of the point that is being read.
  std::size_t count_ = 0;  // Of the segments and routes that are kept.
  std::size_t motionless_ = 0;
  std::size_t lacking_ = 0;  // Points without a value that was asked for.
  std::string first_lack_;
  double least_scale_ = 1;
};

}  // namespace detail::io

/// Whether a file that starts so is GPX.
[[nodiscard]] inline bool is_gpx(std::string_view start) { return detail::io::xml_root(start) == "gpx"; }

/// Reads the tracks and routes of a GPX file, in metres from `origin`, or else from its first point. The columns
/// are `x` and `y`, which are the default coordinates, and a point's elements by name: `ele` or `z`, `time` in seconds
/// since 1970, `hdop` and so on. Throws `InvalidInput`, naming the line, for what is broken or missing.
[[nodiscard]] inline Tracks read_gpx(std::istream& in, const ReadOptions& options = {},
                                     std::optional<LocalPlane> origin = {}) {
  detail::io::validate(options);
  detail::require(options.split.empty() || options.split == "none",
                  "a GPX file is parted at its segments and routes, or by ", detail::Setting{"split_at_gaps"});
  return detail::io::GpxReader(in, options, origin).read();
}

/// Reads a GPX file. Messages start with its name.
[[nodiscard]] inline Tracks read_gpx(const std::filesystem::path& path, const ReadOptions& options = {},
                                     std::optional<LocalPlane> origin = {}) {
  return detail::io::read_file(path, [&](std::istream& in) { return read_gpx(in, options, origin); });
}

}  // namespace batten
