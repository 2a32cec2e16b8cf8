#pragma once

#include <batten/io/geojson/flatten.hpp>
#include <batten/io/write_json.hpp>

namespace batten {
namespace detail::io {

/// A collection with a feature for each curve: a polygon if it is closed, and else a line.
inline Features plain_features(const std::vector<CurveData>& curves) {
  Features features{.after = R"({"type":"FeatureCollection","features":[)"};
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const bool closed = curves[k].closed;
    features.after +=
        text(k == 0 ? "\n" : ",\n", R"({"type":"Feature","properties":{"curve":)", k, R"(},"geometry":{"type":)",
             closed ? R"("Polygon","coordinates":[)" : R"("LineString","coordinates":)");
    features.slots.push_back(
        {std::exchange(features.after, closed ? "]}}" : "}}"), closed ? Features::Role::shell : Features::Role::line});
  }
  features.after += "]}";
  return features;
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

/// Rounding must not carry a side along the antimeridian or a pole off the globe.
inline double held_to(double limit, double value) {
  constexpr double rounding = 1e-11;
  return std::abs(std::abs(value) - limit) < rounding ? std::copysign(limit, value) : value;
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
/// in the document's `features`, or without those each becomes a feature. Metres from an `origin` become degrees.
inline void write_geojson(std::ostream& out, const Document& document) {
  using namespace detail;
  io::validate(document);
  if (!document.paths.empty()) return write_geojson(out, io::with_paths_as_curves(document));
  const bool spatial = io::dimension_of(document, "GeoJSON") == 3;
  const std::vector<CurveData>& curves = document.curves;
  const Features plain = document.features ? Features() : io::plain_features(curves);
  const Features& features = document.features ? *document.features : plain;
  require(features.slots.size() == curves.size(), "the features have places for ", features.slots.size(),
          " curves, and there are ", curves.size());
  for (std::size_t k = 0; k < curves.size(); ++k) {
    require(curves[k].closed || features.slots[k].role == Features::Role::line, "curve ", k,
            " is open, but its place is a polygon's ring");
  }
  const io::Extent extent = io::extent_of(document);
  const double chord_error = io::negligible(document, extent);
  const io::Flattener flattener(curves, chord_error, extent, !spatial);
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const auto& [before, role, altitude] = features.slots[k];
    std::vector<Vec<3>> line = flattener.polyline(k);
    if (curves[k].closed) line.back() = line.front();
    if (role != Features::Role::line) io::wind(line, role, extent.radius());
    if (document.origin) io::to_degrees(line, *document.origin);
    io::print(out, before);
    for (std::size_t i = 0; i < line.size(); ++i) {
      io::print(out, i == 0 ? "[[" : ",[", io::held_to(180, line[i].x()), ',', io::held_to(90, line[i].y()));
      if (spatial || altitude) io::print(out, ',', spatial ? line[i].z() : *altitude);
      io::print(out, ']');
    }
    io::print(out, ']');
  }
  io::print(out, features.after, '\n');
}

}  // namespace batten
