#pragma once

// An element's attributes and properties.

#include <batten/io/read/svg/style_sheet.hpp>
#include <batten/io/read/svg/transform.hpp>

namespace batten::detail::svg_in {

struct Element {
  pugi::xml_node node;
  std::optional<Vec<2>> viewport{};  // The size of which its percentages are, if that is known.
  Style style{};

  std::string_view operator[](const char* name) const { return trim_space(node.attribute(name).value()); }

  /// The value that CSS gives a property, if any.
  [[nodiscard]] std::string_view styled(std::string_view name) const {
    for (auto own = style.declarations.rbegin(); own != style.declarations.rend(); ++own) {
      if (own->property == name) return own->value;
    }
    return {};
  }

  /// That value, or else the attribute of its name.
  [[nodiscard]] std::string_view property(const char* name) const {
    const std::string_view value = styled(name);
    return value.empty() ? (*this)[name] : value;
  }

  /// A property in lower case. It is empty if it is inherited.
  [[nodiscard]] std::string keyword(const char* name) const {
    const std::string word = io::lower_case(property(name));
    return word == "inherit" ? "" : word;
  }

  /// Whether a rule that is not applied may set a property whose name starts with one of these.
  [[nodiscard]] bool doubts(std::initializer_list<std::string_view> starts) const {
    return std::ranges::any_of(style.doubtful, [&](const std::string& name) {
      return std::ranges::any_of(starts, [&](std::string_view start) { return name.starts_with(start); });
    });
  }

  /// A length in user units. A percentage is of the viewport's axis 0 or 1, or with 2 of their rms.
  [[nodiscard]] double length_in(const char* name, std::string_view value, int axis) const {
    Scanner scanner(name, value);
    const double number = scanner.number();
    const Scanner before = scanner;
    const std::string_view word = scanner.word();
    std::optional<double> unit = length_unit(word);
    if (word == "%" && viewport) unit = (axis < 2 ? (*viewport)[axis] : viewport->norm() / std::numbers::sqrt2) / 100;
    before.expect(unit && scanner.done(), word == "%" ? "a viewBox for its percentage" : "a unit of fixed size");
    return number * unit.value_or(1);
  }

  /// The same for a property, if it is given.
  [[nodiscard]] std::optional<double> length(const char* name, int axis) const {
    const std::string_view value = property(name);
    if (value.empty() || value == "auto") return std::nullopt;
    return length_in(name, value, axis);
  }

  [[nodiscard]] Vec<2> point(const char* x, const char* y) const {
    return {length(x, 0).value_or(0), length(y, 1).value_or(0)};
  }

  /// One that is missing is as the other.
  [[nodiscard]] Vec<2> radii() const {
    const std::optional<double> x = length("rx", 0);
    const std::optional<double> y = length("ry", 1);
    return {x.value_or(y.value_or(0)), y.value_or(x.value_or(0))};
  }

  /// CSS gives it as path("...").
  [[nodiscard]] std::string_view path_data() const {
    std::string_view value = styled("d");
    if (!value.starts_with("path(")) return value == "none" ? value : (*this)["d"];
    value.remove_prefix(std::min(value.find_first_of("\"'"), value.size() - 1) + 1);
    return value.substr(0, value.find_first_of("\"'"));
  }

  /// The id in its `href`, or nothing if that leads to another file.
  [[nodiscard]] std::string_view link() const {
    std::string_view value = (*this)["href"];
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (value.empty() && io::local_name(attribute.name()) == "href") value = trim_space(attribute.value());
    }
    return value.starts_with('#') ? value.substr(1) : "";
  }

  /// The id in a property such as url(#id), or nothing.
  [[nodiscard]] std::string_view reference(const char* name) const {
    std::string_view value = property(name);
    value.remove_prefix(value.starts_with("url") ? std::min(value.find('#'), value.size() - 1) + 1 : value.size());
    return value.substr(0, value.find_first_of("\"') "));
  }
};

/// The point about which an element's transform turns and scales.
inline Vec<2> transform_origin(const Element& element) {
  const std::string value = element.keyword("transform-origin");
  if (value.empty()) return {};
  std::string_view rest = value;
  std::array words{take_item(rest, io::white_space), std::string_view("center")};
  if (!rest.empty()) words[1] = take_item(rest = io::after_space(rest), io::white_space);
  if (io::is_one_of(words[0], {"top", "bottom"}) || io::is_one_of(words[1], {"left", "right"}))
    std::swap(words[0], words[1]);
  const auto along = [&](std::string_view word, int axis) {
    if (io::is_one_of(word, {"left", "top"})) return 0.0;
    const bool at_end = io::is_one_of(word, {"right", "bottom"});
    return element.length_in("transform-origin", word == "center" ? "50%" : at_end ? "100%" : word, axis);
  };
  return {along(words[0], 0), along(words[1], 1)};
}

inline Transform transform_of(const Element& element) {
  for (const char* const name : {"translate", "rotate", "scale"}) {
    require(io::is_one_of(element.styled(name), {"", "none"}), "the property ", name,
            " is not read: put it into the transform");
  }
  const std::string_view list = element.property("transform");
  if (io::is_one_of(list, {"", "none"})) return {};
  require(io::is_one_of(element.keyword("transform-box"), {"", "view-box"}),
          "transform-box is not read: put it into the transform");
  const Vec<2> origin = transform_origin(element);
  return Transform::translation(origin) * parse_transform(list) * Transform::translation(-origin);
}

}  // namespace batten::detail::svg_in
