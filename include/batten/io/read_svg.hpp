#pragma once

// Reading SVG needs pugixml. Writing it does not.

#include <batten/io/file.hpp>
#include <batten/io/read/svg/reader.hpp>
#include <batten/io/svg_options.hpp>

namespace batten {

/// Whether a file that starts so is SVG.
[[nodiscard]] inline bool is_svg(std::string_view start) { return detail::io::xml_root(start) == "svg"; }

/// Reads the paths and shapes that an SVG file shows, to be fitted within `tolerance`: an outline for each subpath, in
/// the root's user units with y negated. Each is a polyline within a twentieth of the tolerance of its subpath, with
/// the corners marked: fit it with `options_for_svg`. Throws `InvalidInput`, naming the line, for what is malformed.
[[nodiscard]] inline OutlineTable read_svg(std::istream& in, double tolerance) {
  detail::require(detail::is_finite(tolerance) && tolerance > 0, detail::Setting{"tolerance"}, " is ", tolerance,
                  ", but the curves of an SVG drawing need one that is positive and finite");
  detail::io::Xml xml(in, "svg");
  return detail::svg_in::Reader(xml, tolerance).read();
}

/// Reads an SVG file. Messages start with its name.
[[nodiscard]] inline OutlineTable read_svg(const std::filesystem::path& path, double tolerance) {
  return detail::io::read_file(path, [&](std::istream& in) { return read_svg(in, tolerance); });
}

}  // namespace batten
