#pragma once

// Goes through the elements of an SVG file that are shown, in the order in which they are painted.

#include <batten/io/outline_table.hpp>
#include <batten/io/read/svg/shapes.hpp>
#include <map>

namespace batten::detail::svg_in {

/// With the copies that `use` makes, which can multiply without end.
inline constexpr std::size_t most_elements = 1'000'000;

class Walk {
 public:
  Walk(std::istream& in, double tolerance) : xml_(in, "svg"), pen_(tolerance), notes_(xml_.notes()) {}

  OutlineTable read() && {
    io::visit_below(xml_.root(), [this](pugi::xml_node node, int) { survey(node); });
    double unit = 0;
    try {
      place_ = xml_.root();
      State state{Transform::scaling({1, -1}), size_of_root({place_})};
      inherit({place_}, state);
      unit = unit_of_root({place_});
      draw_children(place_, state);
    } catch (const InvalidInput& error) {
      refuse({"line ", xml_.line_of(place_), ", <", io::printable(place_.name(), 40), ">: ", error.remark()});
    }
    if (pen_.dots() > 0) note(text("subpaths that are single points are left out: ", pen_.dots()));
    OutlineTable table{pen_.take_outlines(), std::move(notes_), {}, unit};
    require(!table.outlines.empty(), "the drawing shows no path or shape", table.notes.empty() ? "" : "; ",
            table.notes.empty() ? "" : table.notes.back());
    return table;
  }

 private:
  /// What an element takes over from those around it.
  struct State {
    Transform transform;
    std::optional<Vec<2>> viewport;
    bool visible = true;
    int depth = 0;
  };

  void note(const std::string& words) {
    if (std::find(notes_.begin(), notes_.end(), words) == notes_.end()) notes_.push_back(words);
  }

  void survey(pugi::xml_node node) {
    if (const std::string_view id = node.attribute("id").value(); !id.empty()) ids_.emplace(id, node);
    if (xml_.name_of(node.parent()) != "style") return;
    for (const std::string_view property : {"display", "visibility", "transform"}) {
      if (std::string_view(node.value()).find(property) == std::string_view::npos) continue;
      note("style sheets are not applied, though one may hide or move shapes");
    }
  }

  /// The root's size in user units, which percentages need.
  static std::optional<Vec<2>> size_of_root(const Element& root) {
    if (!root["viewBox"].empty()) return parse_view_box(root["viewBox"]).size;
    for (const char* const name : {"width", "height"}) {
      Scanner scanner(name, root[name]);
      if (!scanner.at_number()) return std::nullopt;
      scanner.number();
      if (!length_unit(scanner.word())) return std::nullopt;
    }
    return root.point("width", "height");
  }

  /// A side of the root in millimetres, if its unit is a physical one.
  static std::optional<double> physical_side(const Element& root, const char* name) {
    Scanner scanner(name, root[name]);
    if (!scanner.at_number()) return std::nullopt;
    const double value = scanner.number();
    const std::string_view word = scanner.word();
    constexpr std::pair<std::string_view, double> units[]{
        {"mm", 1}, {"cm", 10}, {"in", 25.4}, {"pt", 25.4 / 72}, {"pc", 25.4 / 6}};
    for (const auto& [own, size] : units) {
      if (own == word && value > 0) return value * size;
    }
    return std::nullopt;
  }

  /// The millimetres in a user unit, or 0 if the root has no physical size, or stretches one axis.
  double unit_of_root(const Element& root) {
    constexpr double pixel = 25.4 / 96;
    constexpr double rounding = 1e-4;  // Editors print the size and the viewBox to about six digits.
    const std::optional<double> width = physical_side(root, "width");
    const std::optional<double> height = physical_side(root, "height");
    if (!width && !height) return 0;
    if (root["viewBox"].empty()) return pixel;
    const Vec<2> box = parse_view_box(root["viewBox"]).size;
    if (!has_area(box)) return 0;
    const double x = width ? *width / box.x() : *height / box.y();
    const double y = height ? *height / box.y() : x;
    const std::string_view rule = root["preserveAspectRatio"];
    if (rule.find("none") != std::string_view::npos && std::abs(x - y) > rounding * x) {
      note("the drawing is stretched to its size along one axis: that size is not kept");
      return 0;
    }
    const double unit = rule.find("slice") != std::string_view::npos ? std::max(x, y) : std::min(x, y);
    return is_finite(unit) ? unit : 0;
  }

  /// Also makes this the element that a message names.
  void count(pugi::xml_node node) {
    place_ = node;
    bytes_ += std::string_view(node.name()).size();
    for (const pugi::xml_attribute attribute : node.attributes()) {
      bytes_ += std::string_view(attribute.name()).size() + std::string_view(attribute.value()).size();
    }
    require(++elements_ <= most_elements, "with its copies, the drawing has more elements than the limit of ",
            most_elements);
    require(bytes_ <= io::largest_xml, "with its copies, the drawing is larger than the limit of ", io::largest_xml,
            " bytes");
  }

  void inherit(const Element& element, State& state) {
    require(++state.depth <= io::deepest_xml, "a use refers to itself, or the drawing nests deeper than the limit of ",
            io::deepest_xml);
    const std::string_view visibility = element.property("visibility");
    if (io::is_one_of(visibility, {"visible", "hidden", "collapse"})) state.visible = visibility == "visible";
    for (const char* const cover : {"clip-path", "mask"}) {
      if (element.property(cover).starts_with("url"))
        note("clip paths and masks are not applied: shapes are read whole");
    }
  }

  static Transform transform_of(const Element& element) {
    const std::string_view list = element.property("transform");
    const bool plain = io::is_one_of(element.property("transform-origin"), {"", "0 0", "0px 0px"}) &&
                       io::is_one_of(element.property("transform-box"), {"", "view-box"});
    require(list.empty() || plain, "transform-origin and transform-box are not read: put them into the transform");
    return parse_transform(list);
  }

  /// `use` is the element that refers to this one, if any does.
  void draw(pugi::xml_node node, State state, const Element& use = {}) {
    count(node);
    const std::string_view name = xml_.name_of(node);
    const Element element{node, state.viewport};
    if (element.property("display") == "none") return;
    if (name == "text") note("text is left out: convert it to paths first");
    if (name == "image") note("pictures are left out");
    const bool viewport = name == "svg" || (name == "symbol" && !use.node.empty());
    if (!viewport && !is_shape(name) && !io::is_one_of(name, {"g", "a", "switch", "use"})) return;
    inherit(element, state);
    state.transform = state.transform * transform_of(element);
    if (name == "use") return draw_copy(element, state);
    if (name == "switch") return draw_choice(node, state);
    if (viewport && !enter_viewport(element, use, state)) return;
    if (!is_shape(name)) return draw_children(node, state);
    if (!state.visible) return;
    pen_.begin(state.transform);
    draw_shape(name, element, pen_);
  }

  void draw_children(pugi::xml_node node, const State& state) {
    for (const pugi::xml_node child : node) draw(child, state);
  }

  /// The first child that asks for nothing special.
  void draw_choice(pugi::xml_node node, const State& state) {
    for (const pugi::xml_node child : node) {
      count(child);
      const bool special = child.attribute("requiredExtensions") || child.attribute("systemLanguage");
      const bool shown = !io::is_one_of(xml_.name_of(child), {"", "title", "desc", "metadata", "foreignObject"});
      if (shown && !special) return draw(child, state);
    }
  }

  void draw_copy(const Element& use, State state) {
    std::string_view link = use["href"];
    for (const pugi::xml_attribute attribute : use.node.attributes()) {
      if (link.empty() && io::local_name(attribute.name()) == "href") link = trim_space(attribute.value());
    }
    const auto found = link.starts_with('#') ? ids_.find(link.substr(1)) : ids_.end();
    if (found == ids_.end()) return note("a use of something that is not in this file is left out");
    state.transform = state.transform * Transform::translation(use.point("x", "y"));
    draw(found->second, state, use);
  }

  /// Moves into an inner `svg` or a `symbol`. Returns whether it has any area.
  static bool enter_viewport(const Element& element, const Element& use, State& state) {
    state.transform = state.transform * Transform::translation(element.point("x", "y"));
    const auto side = [&](const char* name, int axis) -> std::optional<double> {
      if (const std::optional<double> given = use.length(name, axis)) return given;
      if (const std::optional<double> own = element.length(name, axis)) return own;
      return state.viewport ? std::optional((*state.viewport)[axis]) : std::nullopt;
    };
    const std::optional<double> width = side("width", 0);
    const std::optional<double> height = side("height", 1);
    const Vec<2> size{width.value_or(1), height.value_or(1)};
    state.viewport = width && height ? std::optional(size) : std::nullopt;
    if (element["viewBox"].empty()) return has_area(size);
    require(width && height, "its viewBox needs a width and a height to fill");
    const ViewBox box = parse_view_box(element["viewBox"]);
    if (!has_area(size) || !has_area(box.size)) return false;
    state.transform = state.transform * fit_view_box(box, size, element["preserveAspectRatio"]);
    state.viewport = box.size;
    return true;
  }

  io::Xml xml_;
  Pen pen_;
  std::vector<std::string> notes_;
  std::map<std::string_view, pugi::xml_node> ids_;
  pugi::xml_node place_;
  std::size_t elements_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace batten::detail::svg_in
