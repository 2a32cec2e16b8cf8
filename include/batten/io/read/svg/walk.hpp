#pragma once

// Goes through the elements of an SVG file in the order in which they are painted.

#include <batten/core/function_ref.hpp>
#include <batten/io/read/svg/canvas.hpp>
#include <batten/io/read/svg/paint.hpp>

namespace batten::detail::svg_in {

/// With the copies that `use` makes, which can multiply without end.
inline constexpr std::size_t most_elements = 1'000'000;

/// A viewport that cuts off what lies beyond it.
struct Clip {
  Transform square;  // From the unit square to the root's user units.
  const Clip* outer = nullptr;
};

/// What an element takes over from those around it.
struct State {
  Transform transform{};  // To the root's user units.
  std::optional<Vec<2>> viewport{};
  const Clip* clip = nullptr;
  Paint paint{};
  std::string_view doubt{};  // Why the transform or the paint may be otherwise, if they may.
  int depth = 0;
};

/// Sees the elements of a walk.
class Visitor {
 public:
  virtual ~Visitor() = default;

  /// Whether to go into an element. The state has its paint, but not yet its transform.
  virtual bool enters(std::string_view name, const Element& element, State& state) = 0;
  /// An element's transform or viewport cannot be read. If this returns, the walk goes on without them.
  virtual void cannot_place(const InvalidInput& error, State& state) = 0;
  /// Each element that was entered, with its own coordinates, before its children.
  virtual void visit(std::string_view name, const Element& element, const State& state) = 0;
};

class Walk {
 public:
  /// Both must outlive the walk.
  Walk(io::Xml& xml, Visitor& visitor) : xml_(xml), visitor_(visitor) {
    io::visit_below(xml.root(), [this](pugi::xml_node node, int) {
      if (const std::string_view id = node.attribute("id").value(); !id.empty()) ids_.emplace(id, node);
      if (xml_.name_of(node.parent()) == "style") sheet_.add(node.value());
    });
  }

  /// Does the work, and names the element at which any complaint arose.
  void naming_places(FunctionRef<void()> work) {
    place_ = xml_.root();
    try {
      work();
    } catch (const InvalidInput& error) {
      refuse({"line ", xml_.line_of(place_), ", <", io::printable(place_.name(), 40), ">: ", error.remark()});
    }
  }

  void draw_root() {
    const Element root{xml_.root(), {}, sheet_.style_of(xml_.root())};
    const std::optional<ViewBox> canvas = canvas_of(root);
    const Clip clip{canvas ? Transform::translation(canvas->corner) * Transform::scaling(canvas->size) : Transform{}};
    State state;
    if (canvas) state = {.viewport = canvas->size, .clip = &clip};
    state.paint.inherit(root);
    visitor_.enters("root", root, state);  // A sheet of symbols is often hidden as a whole.
    draw_children(root.node, state);
  }

  /// The element with this id, or an empty node.
  [[nodiscard]] pugi::xml_node find(std::string_view id) const {
    const auto found = ids_.find(id);
    return found == ids_.end() ? pugi::xml_node() : found->second;
  }

  /// Draws what is in an element that is not shown by itself, such as a clip path.
  void draw_within(pugi::xml_node node, State state) {
    count(node);
    descend(state);
    const Element element{node, state.viewport, sheet_.style_of(node)};
    visitor_.enters(xml_.name_of(node), element, state);
    state.paint = {};
    state.paint.inherit(element);
    placing(state, [&] { state.transform = state.transform * transform_of(element); });
    draw_children(node, state);
  }

  /// `use` is the element that refers to this one, if any does.
  void draw(pugi::xml_node node, State state, const Element& use = {}) {
    count(node);
    if (node.type() != pugi::node_element) return;
    const std::string_view name = xml_.name_of(node);
    const Element element{node, state.viewport, sheet_.style_of(node)};
    const bool viewport = name == "svg" || (name == "symbol" && !use.node.empty());
    const bool group = viewport || io::is_one_of(name, {"g", "a"});
    state.paint.inherit(element);
    if (!visitor_.enters(name, element, state)) return;
    if (!group && !is_shape(name) && !io::is_one_of(name, {"switch", "use"}))
      return visitor_.visit(name, element, state);
    descend(state);
    Clip clip;
    bool shown = true;
    placing(state, [&] {
      state.transform = state.transform * transform_of(element);
      if (name == "use") state.transform = state.transform * Transform::translation(element.point("x", "y"));
      if (viewport) shown = enter_viewport(element, use, state, clip);
    });
    if (shown) visitor_.visit(name, element, state);
    if (name == "use") draw(find(element.link()), state, element);
    if (name == "switch") draw_choice(node, state);
    if (group && shown) draw_children(node, state);
  }

 private:
  /// Also makes this the element that a message names.
  void count(pugi::xml_node node) {
    if (!node.empty()) place_ = node;
    bytes_ += std::string_view(node.name()).size();
    for (const pugi::xml_attribute attribute : node.attributes()) {
      bytes_ += std::string_view(attribute.name()).size() + std::string_view(attribute.value()).size();
    }
    require(++elements_ <= most_elements, "with its copies, the drawing has more elements than the limit of ",
            most_elements);
    require(bytes_ <= io::largest_xml, "with its copies, the drawing is larger than the limit of ", io::largest_xml,
            " bytes");
  }

  static void descend(State& state) {
    require(++state.depth < io::deepest_xml, "a use refers to itself, or the drawing nests deeper than the limit of ",
            io::deepest_xml);
  }

  void placing(State& state, FunctionRef<void()> place) {
    try {
      place();
    } catch (const InvalidInput& error) {
      visitor_.cannot_place(error, state);
    }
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

  /// Moves into an inner `svg` or a `symbol`, whose edge `clip` is to hold. Returns whether it has any area.
  static bool enter_viewport(const Element& element, const Element& use, State& state, Clip& clip) {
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
    clip = {state.transform * Transform::scaling(size), state.clip};
    if (state.viewport && !io::is_one_of(element.keyword("overflow"), {"visible", "auto"})) state.clip = &clip;
    if (element["viewBox"].empty()) return has_area(size);
    require(width && height, "its viewBox needs a width and a height to fill");
    const ViewBox box = parse_view_box(element["viewBox"]);
    if (!has_area(size) || !has_area(box.size)) return false;
    state.transform = state.transform * fit_view_box(box, size, element["preserveAspectRatio"]);
    state.viewport = box.size;
    return true;
  }

  io::Xml& xml_;
  Visitor& visitor_;
  StyleSheet sheet_;
  std::map<std::string_view, pugi::xml_node> ids_;
  pugi::xml_node place_;
  std::size_t elements_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace batten::detail::svg_in
