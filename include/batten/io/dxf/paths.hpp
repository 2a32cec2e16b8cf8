#pragma once

// Lines and arcs as DXF entities.

#include <batten/io/dxf/groups.hpp>
#include <batten/io/geometry.hpp>

namespace batten::detail::dxf {

/// An ARC always runs anticlockwise.
inline void put_move(Groups& out, const Move& move) {
  if (move.is_line()) {
    out.entity("LINE", model_space)
        .put(100, "AcDbLine")
        .point(10, io::in_space(move.from))
        .point(11, io::in_space(move.to));
    return;
  }
  out.entity(move.is_circle() ? "CIRCLE" : "ARC", model_space).put(100, "AcDbCircle");
  out.point(10, io::in_space(move.centre)).put(40, move.radius());
  if (move.is_circle()) return;
  const auto degrees = [&](const Move::Place& place) {
    const double angle = std::atan2(place[1] - move.centre[1], place[0] - move.centre[0]) * 180 / std::numbers::pi;
    return angle < 0 ? angle + 360 : angle;
  };
  out.put(100, "AcDbArc")
      .put(50, degrees(move.sweep > 0 ? move.from : move.to))
      .put(51, degrees(move.sweep > 0 ? move.to : move.from));
}

/// A vertex's bulge is the tangent of a quarter of its arc's angle, so none can hold a whole circle.
inline void put_path(Groups& out, const ArcPath& path, bool edges) {
  if (edges || std::ranges::any_of(path.moves, &Move::is_circle)) {
    for (const Move& move : path.moves) put_move(out, move);
    return;
  }
  out.entity("LWPOLYLINE", model_space).put(100, "AcDbPolyline");
  out.put(90, path.size() + (path.closed ? 0 : 1)).put(70, path.closed ? 1 : 0);
  for (const Move& move : path.moves) {
    out.pair(10, move.from[0], move.from[1]);
    if (!move.is_line()) out.put(42, std::tan(move.sweep / 4));
  }
  if (!path.closed) out.pair(10, path.moves.back().to[0], path.moves.back().to[1]);
}

}  // namespace batten::detail::dxf
