#pragma once

// The shapes that elements describe, as strokes of a pen.

#include <batten/io/read/svg/element.hpp>
#include <batten/io/read/svg/path_data.hpp>

namespace batten::detail::svg_in {

/// Whether a shape of this size is drawn.
inline bool has_area(const Vec<2>& size) {
  require(size.x() >= 0 && size.y() >= 0, "a size or radius is ", std::min(size.x(), size.y()),
          ": it must not be negative");
  return size.x() > 0 && size.y() > 0;
}

template <PathPen P>
void draw_ellipse(const Vec<2>& centre, const Vec<2>& radii, P& pen) {
  if (!has_area(radii)) return;
  const Transform place = Transform::translation(centre) * Transform::scaling(radii);
  pen.move(place({1, 0}));
  for (const Vec<2>& to : {Vec<2>{0, 1}, {-1, 0}, {0, -1}, {1, 0}}) pen.arc(radii, 0, false, true, place(to));
  pen.close();
}

template <PathPen P>
void draw_rectangle(const Vec<2>& low, const Vec<2>& size, Vec<2> radii, P& pen) {
  if (!has_area(size)) return;
  radii = has_area(radii) ? radii.min(size / 2) : Vec<2>{};
  const Vec<2> high = low + size;
  const Vec<2> from = low + radii;  // The straight parts lie between these two.
  const Vec<2> to = high - radii;
  const auto side = [&](const Vec<2>& end, const Vec<2>& next) {
    pen.line(end);
    pen.arc(radii, 0, false, true, next);
  };
  pen.move({from.x(), low.y()});
  side({to.x(), low.y()}, {high.x(), from.y()});
  side({high.x(), to.y()}, {to.x(), high.y()});
  side({from.x(), high.y()}, {low.x(), to.y()});
  side({low.x(), from.y()}, {from.x(), low.y()});
  pen.close();
}

inline bool is_shape(std::string_view name) {
  return io::is_one_of(name, {"path", "polyline", "polygon", "line", "circle", "ellipse", "rect"});
}

template <PathPen P>
void draw_shape(std::string_view name, const Element& e, P& pen) {
  if (name == "path") PathData(e.path_data(), pen).draw();
  if (name == "polyline" || name == "polygon") draw_points(e["points"], name == "polygon", pen);
  if (name == "circle") draw_ellipse(e.point("cx", "cy"), Bounds<2>::filled(e.length("r", 2).value_or(0)), pen);
  if (name == "ellipse") draw_ellipse(e.point("cx", "cy"), e.radii(), pen);
  if (name == "rect") draw_rectangle(e.point("x", "y"), e.point("width", "height"), e.radii(), pen);
  if (name == "line") {
    pen.move(e.point("x1", "y1"));
    pen.line(e.point("x2", "y2"));
  }
  pen.lift();
}

}  // namespace batten::detail::svg_in
