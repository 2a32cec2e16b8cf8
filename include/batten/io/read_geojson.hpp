#pragma once

// Reading GeoJSON needs nlohmann/json. Writing it does not.

#include <batten/io/file.hpp>
#include <batten/io/geojson/geometry.hpp>
#include <batten/io/geojson/parser.hpp>

namespace batten {

/// Whether a file that starts so is GeoJSON: an object with a member that maps have. Other JSON may hold a table.
[[nodiscard]] inline bool is_geojson(std::string_view start) {
  using namespace detail::io;
  const std::string plain = decoded(std::string(start));
  const std::string_view json = after_space(plain);
  if (json.starts_with(record_separator)) return true;
  if (!json.starts_with('{') || json.starts_with(R"({"format": "batten")")) return false;
  const auto has = [&](std::string_view word) {
    return json.find(detail::text('"', word, '"')) != std::string_view::npos;
  };
  return has("coordinates") || has("features") || has("geometry") || has("Feature") || has("properties") ||
         has("Topology");
}

/// Reads the rings and lines of a GeoJSON file (RFC 7946) or a sequence of features, in its order and its own units,
/// with two coordinates. The table's `features` hold all the rest, for `write_geojson`. Throws `InvalidInput` for
/// anything malformed, naming its place. The lines between positions are straight, so fit them with a `bulge` of 0.
[[nodiscard]] inline OutlineTable read_geojson(std::istream& in) {
  using namespace detail::io;
  const std::string json = decoded(read_all(in, "JSON", largest_geojson));
  MapBuilder builder;
  const std::vector<std::string> types = GeoJsonParser(json, builder).parse();
  return std::move(builder).finish(types);
}

/// Reads a GeoJSON file. Messages start with its name.
[[nodiscard]] inline OutlineTable read_geojson(const std::filesystem::path& path) {
  return detail::io::read_file(path, [](std::istream& in) { return read_geojson(in); });
}

}  // namespace batten
