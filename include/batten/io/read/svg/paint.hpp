#pragma once

// How a shape is filled and stroked, as far as its outline is concerned.

#include <batten/io/read/svg/element.hpp>

namespace batten::detail::svg_in {

/// The number that a value starts with, whatever its unit.
inline std::optional<double> leading_number(std::string_view value) {
  double number = 0;
  const bool found = parse_number(value.data(), value.data() + value.size(), number).ec == std::errc();
  return found && is_finite(number) ? std::optional(number) : std::nullopt;
}

/// The fill, or the stroke.
struct Ink {
  bool has_colour;
  bool has_opacity = true;

  [[nodiscard]] bool shows() const { return has_colour && has_opacity; }

  void inherit(const Element& element, const char* colour, const char* opacity) {
    if (const std::string own = element.keyword(colour); !own.empty())
      has_colour = !io::is_one_of(own, {"none", "transparent"});
    if (const std::optional<double> own = leading_number(element.property(opacity))) has_opacity = *own > 0;
    if (element.doubts({colour})) has_colour = has_opacity = true;
  }
};

/// The properties that an element takes over from those around it.
struct Paint {
  Ink fill{true};
  Ink stroke{false};
  double stroke_width = 1;  // Taken as user units. No unit is much shorter.
  double miter_limit = 4;
  bool mitred = true;
  bool round_joins = false;
  bool round_caps = false;
  bool dashed = false;
  std::array<bool, 3> markers{};  // At the start, at the inner nodes and at the end.
  bool visible = true;
  bool opaque = true;  // False once a group's opacity is 0.

  [[nodiscard]] bool is_stroked() const { return stroke.shows() && stroke_width > 0; }
  [[nodiscard]] bool has_markers() const { return markers[0] || markers[1] || markers[2]; }

  void inherit(const Element& element) {
    fill.inherit(element, "fill", "fill-opacity");
    stroke.inherit(element, "stroke", "stroke-opacity");
    stroke_width = leading_number(element.property("stroke-width")).value_or(stroke_width);
    miter_limit = leading_number(element.property("stroke-miterlimit")).value_or(miter_limit);
    opaque = opaque && (leading_number(element.property("opacity")).value_or(1) > 0 || element.doubts({"opacity"}));
    const auto take = [&](bool& own, const char* name, std::initializer_list<std::string_view> words, bool means) {
      if (const std::string word = element.keyword(name); !word.empty()) own = io::is_one_of(word, words) == means;
    };
    take(visible, "visibility", {"hidden", "collapse"}, false);
    take(mitred, "stroke-linejoin", {"round", "bevel"}, false);
    take(round_joins, "stroke-linejoin", {"round"}, true);
    take(round_caps, "stroke-linecap", {"round"}, true);
    take(dashed, "stroke-dasharray", {"none", "0"}, false);
    for (std::size_t k = 0; const char* const name : {"marker-start", "marker-mid", "marker-end"}) {
      take(markers[k], "marker", {"none"}, false);
      take(markers[k++], name, {"none"}, false);
    }
  }
};

}  // namespace batten::detail::svg_in
