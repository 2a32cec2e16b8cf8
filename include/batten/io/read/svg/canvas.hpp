#pragma once

// The size of a drawing, in user units and in millimetres.

#include <batten/io/read/svg/shapes.hpp>

namespace batten::detail::svg_in {

inline constexpr double millimetres_in_pixel = 25.4 / 96;

/// A side of the root in pixels, if it has a fixed size. With `physical`, that must be in a unit of length.
inline std::optional<double> side_of_root(const Element& root, const char* name, bool physical) {
  Scanner scanner(name, root[name]);
  if (!scanner.at_number()) return std::nullopt;
  const double value = scanner.number();
  const std::string_view word = scanner.word();
  const std::optional<double> unit = length_unit(word);
  if (!unit || (physical && (value <= 0 || io::is_one_of(word, {"", "px"})))) return std::nullopt;
  return value * *unit;
}

/// What the root shows, in its user units, if it says.
inline std::optional<ViewBox> canvas_of(const Element& root) {
  if (!root["viewBox"].empty()) return parse_view_box(root["viewBox"]);
  const std::optional<double> width = side_of_root(root, "width", false);
  const std::optional<double> height = side_of_root(root, "height", false);
  return width && height ? std::optional(ViewBox{{}, {*width, *height}}) : std::nullopt;
}

/// The millimetres in a user unit, or 0 if the root has no physical size. There is none if it stretches one axis.
inline std::optional<double> unit_of_root(const Element& root) {
  constexpr double rounding = 1e-4;  // Editors print the size and the viewBox to about six digits.
  const std::optional<double> width = side_of_root(root, "width", true);
  const std::optional<double> height = side_of_root(root, "height", true);
  if (!width && !height) return 0;
  if (root["viewBox"].empty()) return millimetres_in_pixel;
  const Vec<2> box = parse_view_box(root["viewBox"]).size;
  if (!has_area(box)) return 0;
  const double x = width ? *width / box.x() : height.value_or(0) / box.y();
  const double y = height ? *height / box.y() : x;
  const std::string_view rule = root["preserveAspectRatio"];
  if (rule.find("none") != std::string_view::npos && std::abs(x - y) > rounding * x) return std::nullopt;
  const double pixels = rule.find("slice") != std::string_view::npos ? std::max(x, y) : std::min(x, y);
  // Through the pixel, a drawing in millimetres or inches would miss its unit in the last digit.
  for (const double usual : {1.0, 25.4}) {
    if (std::abs(pixels * millimetres_in_pixel - usual) <= arc_rounding * usual) return usual;
  }
  return is_finite(pixels) ? pixels * millimetres_in_pixel : 0;
}

}  // namespace batten::detail::svg_in
