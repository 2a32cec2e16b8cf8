#pragma once

// Finds where and how each shape of a drawing is drawn, and which must be left as they are.

#include <batten/io/read/svg/walk.hpp>
#include <set>

namespace batten::detail::simplify {

/// How far a stroke's outline moves when a tangent turns.
struct Stroke {
  double half_width = 0;   // In the shape's own units.
  double miter_limit = 0;  // 0 if joins are round, and 1 if they are cut off.
  bool has_caps = false;   // Whether its ends are other than round.

  /// The move of a cap, for a turn of one radian.
  [[nodiscard]] double lever_at_end() const { return has_caps ? half_width : 0; }

  /// The same for a join between these unit tangents. A miter's tip is 1 / sin(angle / 2) half widths away.
  [[nodiscard]] double lever_at(const Vec<2>& in, const Vec<2>& out, double tolerance) const {
    const double sine2 = (1 + in.dot(out)) / 2;
    const double lever = miter_limit == 0                         ? 0
                         : sine2 * miter_limit * miter_limit >= 1 ? half_width / sine2
                                                                  : half_width;
    if (half_width * (miter_limit - 1) <= tolerance) return lever;
    // At its limit a miter is cut off all at once, so the turn to that angle counts as a move by the tolerance.
    constexpr double least_turn = 1e-5;
    const double turn = 2 * std::abs(std::asin(std::sqrt(std::clamp(sine2, 0.0, 1.0))) - std::asin(1 / miter_limit));
    return std::max(lever, tolerance / std::max(turn, least_turn));
  }

  void add(const Stroke& other) {
    *this = {std::max(half_width, other.half_width), std::max(miter_limit, other.miter_limit),
             has_caps || other.has_caps};
  }
};

/// A shape's element, with all the places where it is drawn.
struct Shape {
  std::string_view name;
  svg_in::Element element;
  std::vector<svg_in::Transform> transforms{};  // To the root's user units, for the first few places.
  double stretch = 0;                           // The most by which any of them enlarges it.
  Stroke stroke{};
  std::string_view doubt{};  // Why it must be left as it is, if it must.

  /// The attribute that holds its nodes, if it has one.
  [[nodiscard]] pugi::xml_attribute attribute() const {
    return name == "path" || name.starts_with("poly") ? element.node.attribute(name == "path" ? "d" : "points")
                                                      : pugi::xml_attribute();
  }
};

class Survey final : svg_in::Visitor {
 public:
  /// The XML must outlive the survey and its shapes.
  explicit Survey(io::Xml& xml) : xml_(xml), walk_(xml, *this) {}

  /// In the order in which they are first drawn. Hidden ones count as drawn, since they may be shown.
  std::vector<Shape> shapes() && {
    std::vector<pugi::xml_node> unplaced;
    io::visit_below(xml_.root(), [&](pugi::xml_node node, int) { look_at(node, unplaced); });
    walk_.naming_places([&] {
      walk_.draw_root();
      for (const pugi::xml_node node : unplaced)
        walk_.draw_within(node, {.doubt = "they are in a marker or a pattern"});
    });
    io::visit_below(xml_.root(), [&](pugi::xml_node node, int) {
      const Shape unseen{
          .name = xml_.name_of(node), .element = {node}, .doubt = "nothing draws them, so their scale is not known"};
      if (!unseen.attribute().empty() && !numbers_.contains(node)) shapes_.push_back(unseen);
    });
    return std::move(shapes_);
  }

 private:
  /// More copies than this are not searched for outlines that run along them. Their neighbours repeat.
  static constexpr std::size_t most_places = 64;

  /// Notes what an element says of others.
  void look_at(pugi::xml_node node, std::vector<pugi::xml_node>& unplaced) {
    const std::string_view name = xml_.name_of(node);
    const svg_in::Element element{node};
    const pugi::xml_node target = element.link().empty() ? node.parent() : walk_.find(element.link());
    const std::string_view changed = element["attributeName"];
    const bool scales = name == "animateTransform" && !io::is_one_of(element["type"], {"", "translate", "rotate"});
    if (name == "marker" || name == "pattern") unplaced.push_back(node);
    if (io::is_one_of(name, {"textPath", "mpath", "feImage"}))
      doubts_.emplace(target, "text, a motion or a filter follows them");
    if (scales || changed.starts_with("stroke-") || changed.starts_with("marker") ||
        io::is_one_of(changed, {"d", "points", "viewBox"}))
      doubts_.emplace(target, animated);
  }

  bool enters(std::string_view /*name*/, const svg_in::Element& element, svg_in::State& state) override {
    if (const auto found = doubts_.find(element.node); found != doubts_.end()) state.doubt = found->second;
    for (const char* const name : {"animation", "animation-name"}) {
      if (!io::is_one_of(element.styled(name), {"", "none"})) state.doubt = animated;
    }
    const bool may_reshape = std::ranges::count(element.style.doubtful, "d") > 0 || !element.styled("d").empty();
    if (may_reshape || element.doubts({"transform", "scale", "animation", "marker", "stroke-dash"}))
      state.doubt = "a style sheet may change them";
    return true;
  }

  void cannot_place(const InvalidInput& /*error*/, svg_in::State& state) override {
    state.doubt = "their transform cannot be read";
  }

  void visit(std::string_view name, const svg_in::Element& element, const svg_in::State& state) override {
    if (svg_in::is_shape(name)) add(name, element, state);
    for (const auto& [property, units] : {std::pair{"clip-path", "clipPathUnits"}, {"mask", "maskContentUnits"}}) {
      const pugi::xml_node cover = walk_.find(element.reference(property));
      if (cover.empty() || !covers_.insert(cover).second) continue;
      svg_in::State inside = state;
      if (svg_in::Element{cover}[units] == "objectBoundingBox" || !is_placed(name))
        inside.doubt = "they clip or mask at a scale that is not known";
      walk_.draw_within(cover, inside);
      covers_.erase(cover);
    }
  }

  /// Whether the walk has applied the transform of such an element.
  static bool is_placed(std::string_view name) {
    return svg_in::is_shape(name) || io::is_one_of(name, {"g", "a", "use", "switch"});
  }

  void add(std::string_view name, const svg_in::Element& element, const svg_in::State& state) {
    const auto [number, is_new] = numbers_.try_emplace(element.node, shapes_.size());
    if (is_new) shapes_.push_back({name, element});
    Shape& shape = shapes_[number->second];
    const svg_in::Paint& paint = state.paint;
    const auto is_same = [&](const svg_in::Transform& other) { return other == state.transform; };
    if (state.doubt.empty() && shape.transforms.size() < most_places && std::ranges::none_of(shape.transforms, is_same))
      shape.transforms.push_back(state.transform);
    shape.stretch = std::max(shape.stretch, state.transform.stretch());
    if (paint.is_stroked())
      shape.stroke.add({paint.stroke_width / 2,
                        paint.round_joins ? 0
                        : paint.mitred    ? paint.miter_limit
                                          : 1,
                        !paint.round_caps});
    if (paint.has_markers()) shape.doubt = "they have markers";
    if (paint.dashed && paint.is_stroked()) shape.doubt = "they are dashed, and the dashes would move";
    if (!state.doubt.empty()) shape.doubt = state.doubt;
  }

  static constexpr std::string_view animated = "they are animated";

  io::Xml& xml_;
  svg_in::Walk walk_;
  std::vector<Shape> shapes_;
  std::map<pugi::xml_node, std::size_t> numbers_;
  std::map<pugi::xml_node, std::string_view> doubts_;  // They hold for all that is within an element too.
  std::set<pugi::xml_node> covers_;                    // The clip paths and masks that are being drawn.
};

}  // namespace batten::detail::simplify
