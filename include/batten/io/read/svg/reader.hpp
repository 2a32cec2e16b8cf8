#pragma once

// The outlines of what a drawing shows, with a note for all that they leave out.

#include <batten/io/outline_table.hpp>
#include <batten/io/read/svg/walk.hpp>

namespace batten::detail::svg_in {

class Reader final : Visitor {
 public:
  /// The XML must outlive the reader.
  Reader(io::Xml& xml, double tolerance, bool takes_unpainted = false)
      : xml_(xml),
        walk_(xml, *this),
        pen_(tolerance),
        tolerance_(tolerance),
        takes_unpainted_(takes_unpainted),
        notes_(xml.notes()) {}

  OutlineTable read() && {
    std::optional<double> unit;
    walk_.naming_places([&] {
      unit = unit_of_root({xml_.root()});
      walk_.draw_root();
    });
    // Icons are often painted by the page that they are put in.
    if (pen_.outlines().empty() && unpainted_ > 0) return Reader(xml_, tolerance_, true).read();
    if (!unit) note("the drawing is stretched to its size along one axis: that size is not kept");
    if (takes_unpainted_) note("no shape is painted, so those without a fill or a stroke are read");
    if (unpainted_ > 0) note(text("shapes that are not painted are left out: ", unpainted_));
    if (pen_.dots() > 0) note(text("subpaths that are single points are left out: ", pen_.dots()));
    OutlineTable table{pen_.take_outlines(), std::move(notes_), {}, unit.value_or(0)};
    require(!table.outlines.empty(), "the drawing shows no path or shape", table.notes.empty() ? "" : "; ",
            table.notes.empty() ? "" : table.notes.back());
    return table;
  }

 private:
  void note(const std::string& words) {
    if (std::find(notes_.begin(), notes_.end(), words) == notes_.end()) notes_.push_back(words);
  }

  bool enters(std::string_view name, const Element& element, State& /*state*/) override {
    if (element.doubts({"display", "visibility", "transform"}))
      note("rules of style sheets that depend on a state, an attribute or a medium are not applied");
    if (element.keyword("display") == "none" && name != "symbol") return false;
    if (element.property("clip-path").starts_with("url") || element.property("mask").starts_with("url"))
      note("clip paths and masks are not applied: shapes are read whole");
    return true;
  }

  void cannot_place(const InvalidInput& error, State& /*state*/) override { throw error; }

  void visit(std::string_view name, const Element& element, const State& state) override {
    if (name == "text" || name == "flowRoot") note("text is left out: convert it to paths first");
    if (name == "image") note("pictures are left out");
    if (name == "foreignObject") note("text and other content in a foreignObject is left out");
    if (name == "use" && walk_.find(element.link()).empty())
      note("a use of something that is not in this file is left out");
    const Paint& paint = state.paint;
    if (!is_shape(name) || !paint.visible) return;
    if (paint.has_markers()) note("markers, such as arrowheads, are left out");
    const bool painted = paint.opaque && (paint.is_stroked() || (paint.fill.shows() && name != "line"));
    if (!painted && !takes_unpainted_) return void(++unpainted_);
    const std::size_t first = pen_.outlines().size();
    pen_.begin(Transform::scaling({1, -1}) * state.transform);
    draw_shape(name, element, pen_);
    for (const Outline& outline : std::span(pen_.outlines()).subspan(first)) {
      for (const Clip* clip = state.clip; clip != nullptr; clip = clip->outer) {
        if (leaves(outline, clip->square)) note("shapes reach beyond their viewport: they are read whole, not clipped");
      }
    }
  }

  /// Whether an outline goes more than the tolerance beyond a parallelogram.
  [[nodiscard]] bool leaves(const Outline& outline, const Transform& square) const {
    const double sense = cross(square.x, square.y) < 0 ? -1 : 1;
    const Vec<2> normals[]{sense * Vec<2>{square.y.y(), -square.y.x()}.normalized(),
                           sense * Vec<2>{-square.x.y(), square.x.x()}.normalized()};
    for (Eigen::Index row = 0; row < outline.points.rows(); ++row) {
      const Vec<2> offset = Vec<2>{outline.points(row, 0), -outline.points(row, 1)} - square.shift;
      for (const Vec<2>& normal : normals) {
        if (normal.dot(offset) < -tolerance_ || normal.dot(offset - square.x - square.y) > tolerance_) return true;
      }
    }
    return false;
  }

  io::Xml& xml_;
  Walk walk_;
  Pen pen_;
  double tolerance_;
  bool takes_unpainted_;
  std::vector<std::string> notes_;
  std::size_t unpainted_ = 0;
};

}  // namespace batten::detail::svg_in
