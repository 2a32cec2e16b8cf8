#pragma once

#include <batten/io/geojson/flatten.hpp>
#include <batten/io/geojson/globe.hpp>
#include <batten/io/graphs.hpp>
#include <batten/io/write_json.hpp>

namespace batten {
namespace detail::io {

/// Adds a feature for a curve: a polygon if it is closed, and else a line. With `cuts`, one that crosses the
/// antimeridian has several parts. Each part gets a slot, and goes into `lines`.
inline void add_feature(std::size_t curve, const Positions& line, bool closed, bool cuts, Features& features,
                        std::vector<Positions>& lines) {
  std::vector<Positions> parts = cuts ? cut_line(line) : std::vector<Positions>{line};
  if (closed && parts.size() > 1) {
    std::vector<Positions> rings = close_parts(parts);
    closed = !rings.empty();
    if (closed) parts = std::move(rings);
  }
  const bool multi = parts.size() > 1;
  features.after +=
      text(curve == 0 ? "\n" : ",\n", R"({"type":"Feature","properties":{"curve":)", curve, R"(},"geometry":{"type":")",
           multi ? "Multi" : "", closed ? "Polygon" : "LineString", R"(","coordinates":)", multi ? "[" : "");
  for (Positions& part : parts) {
    features.after += text(&part == parts.data() ? "" : ",", closed ? "[" : "");
    features.slots.push_back(
        {std::exchange(features.after, closed ? "]" : ""), closed ? Features::Role::shell : Features::Role::line});
    lines.push_back(std::move(part));
  }
  features.after += multi ? "]}}" : "}}";
}

/// Whether all the points that were fitted can be longitudes and latitudes.
inline bool has_sources_on_globe(const Document& document) {
  for (const Source& source : document.sources) {
    for (Eigen::Index row = 0; row < source.points.rows(); ++row) {
      if (!is_on_globe(seen_from_above(row_of(source.points, row)))) return false;
    }
  }
  return !document.sources.empty();
}

/// A collection with a feature for each of the document's lines, which become the parts of those.
inline Features plain_features(const Document& document, std::vector<Positions>& lines) {
  Features features{.after = R"({"type":"FeatureCollection","features":[)",
                    .on_globe = !document.origin && has_sources_on_globe(document)};
  for (std::size_t k = 0; const Positions& line : std::exchange(lines, {})) {
    add_feature(k, line, document.curves[k].closed, document.origin.has_value(), features, lines);
    ++k;
  }
  features.after += "]}";
  return features;
}

inline void require_places(const Features& features, const std::vector<CurveData>& curves) {
  require(features.slots.size() == curves.size(), "the features have places for ", features.slots.size(),
          " curves, and there are ", curves.size());
  for (std::size_t k = 0; k < curves.size(); ++k) {
    require(curves[k].closed || features.slots[k].role == Features::Role::line, "curve ", k,
            " is open, but its place is a polygon's ring");
  }
}

/// RFC 7946 has shells run anticlockwise, and holes clockwise.
inline void wind(std::vector<Vec<3>>& ring, Features::Role role, double scale) {
  double area = 0;
  for (std::size_t i = 1; i + 1 < ring.size(); ++i) {
    const Vec<3> from = (ring[i] - ring[0]) / scale;
    const Vec<3> to = (ring[i + 1] - ring[0]) / scale;
    area += from.x() * to.y() - from.y() * to.x();
  }
  if ((area < 0) == (role == Features::Role::shell)) std::reverse(ring.begin(), ring.end());
}

inline void to_degrees(std::vector<Vec<3>>& line, const LocalPlane& origin) {
  for (Vec<3>& point : line) {
    const auto [longitude, latitude] = origin.to_degrees(point.x(), point.y());
    require(is_finite(latitude), "a curve is too far from the origin to lie on Earth");
    point = {longitude, latitude, point.z()};
  }
}

}  // namespace detail::io

/// Writes the curves as GeoJSON (RFC 7946): as polylines within a twentieth of the document's tolerance, and closer
/// where they would cross. Borders that curves share have the same positions, to the bit. The curves take their places
/// in the document's `features`, or without those each becomes a feature. Metres from an `origin` become degrees,
/// and are cut at the antimeridian. A curve of a map that was on the globe stays on it.
inline void write_geojson(std::ostream& out, const Document& document) {
  using namespace detail;
  io::validate(document);
  if (!document.paths.empty()) return write_geojson(out, io::with_paths_as_curves(document));
  if (io::has_graphs(document)) return write_geojson(out, io::with_graphs_in_plane(document));
  const bool spatial = io::dimension_of(document, "GeoJSON") == 3;
  const std::vector<CurveData>& curves = document.curves;
  if (document.features) io::require_places(*document.features, curves);
  const io::Extent extent = io::extent_of(document);
  const io::Flattener flattener(curves, io::negligible(document, extent), extent, !spatial);
  std::vector<io::Positions> lines(curves.size());
  for (std::size_t k = 0; k < curves.size(); ++k) {
    lines[k] = flattener.polyline(k);
    if (curves[k].closed) lines[k].back() = lines[k].front();
    if (document.origin) io::to_degrees(lines[k], *document.origin);
  }
  const Features plain = document.features ? Features() : io::plain_features(document, lines);
  const Features& features = document.features ? *document.features : plain;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const auto& [before, role, altitude] = features.slots[k];
    io::Positions& line = lines[k];
    if (features.on_globe) io::keep_on_globe(line, role != Features::Role::line);
    if (role != Features::Role::line) io::wind(line, role, document.origin ? 1 : extent.radius());
    io::print(out, before);
    for (std::size_t i = 0; i < line.size(); ++i) {
      const Vec<2> at = io::held_to_globe(seen_from_above(line[i]));
      io::print(out, i == 0 ? "[[" : ",[", at.x(), ',', at.y());
      if (spatial || altitude) io::print(out, ',', spatial ? line[i].z() : *altitude);
      io::print(out, ']');
    }
    io::print(out, ']');
  }
  io::print(out, features.after, '\n');
}

}  // namespace batten
