#pragma once

// What a file's first bytes say of its format.

#include <batten/core/error.hpp>
#include <batten/io/ascii.hpp>
#include <batten/io/read/encoding.hpp>

namespace batten::detail::io {

inline constexpr std::string_view white_space = " \t\r\n\f";

inline std::string_view after_space(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(white_space), text.size()));
}

inline std::string_view trim_space(std::string_view text) {
  text = after_space(text);
  return text.substr(0, text.find_last_not_of(white_space) + 1);
}

/// An XML name without its prefix.
inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

/// The name of the first element, if the text starts as XML does; or else nothing.
inline std::string xml_root(std::string_view start) {
  const std::string plain = decoded(std::string(start));
  std::string_view rest = after_space(plain);
  if (!rest.starts_with('<')) return {};
  const auto pass = [&](std::string_view mark) {
    const std::size_t at = rest.find(mark, 1);
    rest = at == std::string_view::npos ? "" : rest.substr(at + mark.size());
  };
  while (rest.size() > 1 && !(rest[0] == '<' && is_letter(rest[1]))) {
    if (rest.starts_with("<!--")) {
      pass("-->");
    } else if (rest[0] == '"' || rest[0] == '\'') {  // An entity's value may hold elements.
      pass(rest.substr(0, 1));
    } else {
      rest.remove_prefix(1);
    }
  }
  if (rest.size() <= 1) return {};
  return std::string(local_name(rest.substr(1, rest.find_first_of(" \t\r\n/>") - 1)));
}

struct Signature {
  std::string_view bytes;
  std::string_view what;
  std::string_view cure;
  std::size_t offset = 0;
};

namespace cures {
inline constexpr std::string_view trace = "trace it to SVG first";
inline constexpr std::string_view draw = "export its outlines as SVG";
inline constexpr std::string_view map = "convert it to GeoJSON or GPX";
inline constexpr std::string_view save = "save the points as CSV";
inline constexpr std::string_view unpack = "unpack it first";
}  // namespace cures

inline void refuse_if(bool found, std::string_view what, std::string_view cure) {
  require(!found, "this is ", what, ", which batten does not read: ", cure);
}

inline void refuse_binary_formats(std::string_view start) {
  using namespace std::string_view_literals;
  static constexpr Signature signatures[] = {{"\x89PNG", "a PNG picture", cures::trace},
                                             {"\xFF\xD8\xFF", "a JPEG picture", cures::trace},
                                             {"GIF8", "a GIF picture", cures::trace},
                                             {"BM", "a BMP picture", cures::trace},
                                             {"II*\0"sv, "a TIFF picture", cures::trace},
                                             {"MM\0*"sv, "a TIFF picture", cures::trace},
                                             {"WEBP", "a WebP picture", cures::trace, 8},
                                             {"AutoCAD Binary DXF", "a DXF drawing", cures::draw},
                                             {"AC10", "a DWG drawing", cures::draw},
                                             {"\0\1\0\0\0"sv, "a TrueType font", cures::draw},
                                             {"OTTO", "an OpenType font", cures::draw},
                                             {"wOF", "a WOFF font", cures::draw},
                                             {"\0\0\x27\x0A"sv, "a shapefile", cures::map},
                                             {"SQLite format", "an SQLite database or a GeoPackage", cures::map},
                                             {".FIT", "a FIT activity", cures::map, 8},
                                             {"PK\3\4", "a workbook or a ZIP archive", cures::save},
                                             {"\xD0\xCF\x11\xE0", "a workbook", cures::save},
                                             {"LASF", "a LAS point cloud", cures::save},
                                             {"# .PCD", "a binary PCD point cloud", cures::save},
                                             {"\x93NUMPY", "a NumPy array", cures::save},
                                             {"MATLAB ", "a MATLAB file", cures::save},
                                             {"\x89HDF", "an HDF5 file", cures::save},
                                             {"PAR1", "a Parquet file", cures::save},
                                             {"#ROSBAG", "a ROS bag", cures::save},
                                             {"\x1F\x8B", "a compressed file (gzip)", cures::unpack},
                                             {"BZh", "a compressed file (bzip2)", cures::unpack},
                                             {"\xFD\x37zXZ", "a compressed file (xz)", cures::unpack},
                                             {"\x28\xB5\x2F\xFD", "a compressed file (zstd)", cures::unpack},
                                             {"7z\xBC\xAF", "a 7z archive", cures::unpack}};
  // A table's title may start as one of these does, but has no control characters.
  const auto is_binary = [](unsigned char byte) { return byte < '\t' || (byte > '\r' && byte < ' ' && byte != 0x1A); };
  const bool binary = std::any_of(start.begin(), start.end(), is_binary);
  for (const auto& [bytes, what, cure, offset] : signatures) {
    const bool found = start.size() > offset && start.substr(offset).starts_with(bytes);
    refuse_if(found && (binary || static_cast<unsigned char>(bytes[0]) >= 0x80), what, cure);
  }
}

/// Whether the text starts with a DXF section, after any comments.
inline bool is_dxf(std::string_view text) {
  const auto take_line = [&] {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return trim_blanks(line.substr(0, line.find('\r')));
  };
  std::string_view code = take_line();
  for (; code == "999"; code = take_line()) take_line();
  return code == "0" && take_line() == "SECTION";
}

inline void refuse_text_formats(std::string_view text) {
  const auto has = [text](std::string_view part) { return text.find(part) != std::string_view::npos; };
  refuse_if(is_dxf(text), "a DXF drawing", cures::draw);
  refuse_if(text.starts_with("%PDF-"), "a PDF document", cures::draw);
  refuse_if(text.starts_with("%!PS"), "a PostScript drawing", cures::draw);
  refuse_if(text.starts_with("ISO-10303-21"), "a STEP model", cures::save);
  refuse_if(text.starts_with("solid") && has("facet normal"), "an STL mesh", cures::save);
  refuse_if(text.starts_with("ply") && has("\nformat binary"), "a binary PLY file", "save it as text (ASCII) PLY");
  require(!text.starts_with(R"({"format": "batten")"), "this holds fitted curves, not a table of points");
}

/// Names the kinds of file that are often mistaken for a table of points.
inline void require_table(std::string_view start) {
  refuse_binary_formats(start);
  const std::string plain = decoded(std::string(start));
  refuse_text_formats(plain);
  const std::string root = xml_root(start);
  require(root != "svg", "this is an SVG drawing, not a table of points");
  require(root != "gpx", "this is a GPX file, not a table of points");
  refuse_if(root == "kml", "a KML map", cures::map);
  refuse_if(root == "TrainingCenterDatabase", "a TCX activity", cures::map);
  refuse_if(lower_case(root) == "html", "an HTML page", cures::save);
  refuse_if(plain.starts_with("<?xml"), text("XML with the root <", printable(root, 40), '>'), cures::save);
}

}  // namespace batten::detail::io
