#pragma once

// The points of a GPX file's tracks and routes.

#include <batten/io/read/number.hpp>
#include <batten/io/read/xml.hpp>

namespace batten::detail::io {

/// The points of a track segment or a route, in order.
using GpxLine = std::vector<pugi::xml_node>;

/// Garmin's programs put the road that follows a route's point among its extensions.
inline bool is_garmin_point(pugi::xml_node node) { return local_name(node.name()) == "rpt"; }

inline GpxLine points_of(const Xml& xml, pugi::xml_node line, std::string_view point_name) {
  GpxLine points;
  for (const pugi::xml_node point : line) {
    if (xml.name_of(point) != point_name) continue;
    points.push_back(point);
    if (point_name != "rtept") continue;
    visit_below(point, [&](pugi::xml_node node, int) {
      if (is_garmin_point(node)) points.push_back(node);
    });
  }
  return points;
}

inline std::vector<GpxLine> lines_of(const Xml& xml) {
  std::vector<GpxLine> lines;
  for (const pugi::xml_node node : xml.root()) {
    const std::string_view name = xml.name_of(node);
    if (name == "rte") lines.push_back(points_of(xml, node, "rtept"));
    for (const pugi::xml_node part : node) {
      if (name == "trk" && xml.name_of(part) == "trkseg") lines.push_back(points_of(xml, part, "trkpt"));
    }
  }
  return lines;
}

/// A value of the point on this line of the file.
inline double gpx_number(std::string_view name, std::string_view value, std::size_t line) {
  require(!value.empty(), "line ", line, " has a point with no ", name);
  const std::optional<double> number = number_in(trim_blanks(value), {});
  if (!number) refuse({"line ", line, " has \"", printable(value, 24), "\" for ", name, ", not a finite number"});
  return number.value_or(0);
}

/// A point's longitude and latitude.
inline std::array<double, 2> degrees_of(pugi::xml_node point, std::size_t line) {
  const double latitude = gpx_number("lat", point.attribute("lat").value(), line);
  const double longitude = gpx_number("lon", point.attribute("lon").value(), line);
  require(std::abs(latitude) <= 90 && std::abs(longitude) <= 360, "line ", line, " has lat ", latitude, " and lon ",
          longitude, ", which is no place on Earth");
  return {longitude, latitude};
}

}  // namespace batten::detail::io
