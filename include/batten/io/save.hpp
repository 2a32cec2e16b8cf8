#pragma once

#include <batten/io/ascii.hpp>
#include <batten/io/file.hpp>
#include <batten/io/write_csv.hpp>
#include <batten/io/write_dxf.hpp>
#include <batten/io/write_gcode.hpp>
#include <batten/io/write_geojson.hpp>
#include <batten/io/write_json.hpp>
#include <batten/io/write_picture.hpp>
#include <batten/io/write_svg.hpp>

namespace batten {

/// Choices that a file's extension leaves open.
struct SaveOptions {
  bool plain = false;       ///< Whether `.svg` gets only the curves (`write_svg`), and not `write_picture`.
  std::size_t samples = 0;  ///< For `.csv`: see `write_csv`.
  bool edges = false;       ///< For `.dxf`: see `DxfOptions`.
  GcodeOptions gcode{};     ///< For `.nc`, `.ngc` and `.gcode`.
};

namespace detail::io {

enum class Format { json, svg, dxf, csv, geojson, gcode };

inline Format format_of(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".json") return Format::json;
  if (extension == ".svg") return Format::svg;
  if (extension == ".dxf") return Format::dxf;
  if (extension == ".geojson") return Format::geojson;
  if (extension == ".nc" || extension == ".ngc" || extension == ".gcode") return Format::gcode;
  require(extension == ".csv", "cannot write ", path.string(),
          ": the name must end in .json, .svg, .dxf, .csv or .geojson, or for G-code in .nc, .ngc or .gcode");
  return Format::csv;
}

inline void write_as(Format format, std::ostream& out, const Document& document, const SaveOptions& options) {
  switch (format) {
    case Format::json: return write_json(out, document);
    case Format::svg: return options.plain ? write_svg(out, document) : write_picture(out, document);
    case Format::dxf: return write_dxf(out, document, {options.edges});
    case Format::csv: return write_csv(out, document, options.samples);
    case Format::geojson: return write_geojson(out, document);
    case Format::gcode: return write_gcode(out, document, options.gcode);
  }
}

}  // namespace detail::io

/// Writes the document in the format that the path's extension names: `.json`, `.svg`, `.dxf`, `.csv`, `.geojson`,
/// or for G-code `.nc`, `.ngc` or `.gcode`.
/// Throws `InvalidInput` for another extension or a malformed document, and `std::system_error` if the
/// system refuses. After any failure, a file that was there is as it was.
inline void save(const std::filesystem::path& path, const Document& document, const SaveOptions& options = {}) {
  const detail::io::Format format = detail::io::format_of(path);
  detail::io::replace_file(path, [&](std::ostream& out) { write_as(format, out, document, options); });
}

}  // namespace batten
