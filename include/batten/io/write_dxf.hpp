#pragma once

#include <batten/io/dxf/chords.hpp>
#include <batten/io/dxf/drawing.hpp>
#include <batten/io/dxf/edges.hpp>
#include <batten/io/dxf/paths.hpp>
#include <batten/io/graphs.hpp>
#include <batten/io/summary.hpp>
#include <batten/io/units.hpp>
#include <batten/io/validate.hpp>

namespace batten {

/// How curves become DXF entities.
struct DxfOptions {
  /// Whether each side between two corners is an entity of its own, and a straight one a LINE. Each move of a
  /// path is then a LINE or an ARC.
  bool edges = false;
};

namespace detail::dxf {

/// The counts of knots and control points are 16-bit integers in the format.
inline constexpr std::size_t most_knots = 32767;

/// A clamped curve, cut at knots into as many parts as the format's counts need.
inline std::vector<Spline<3>> parts_of(const Spline<3>& open) {
  const std::size_t degree = open.degree;
  const std::size_t last = open.knots.size() - degree - 1;
  const std::size_t step = most_knots - 2 * degree - 1;
  if (degree + step >= last) return {open};
  std::vector<Spline<3>> parts;
  for (std::size_t i = degree; i < last; i += step) {
    parts.push_back(trim(open, open.knots[i], open.knots[std::min(i + step, last)]));
  }
  return parts;
}

/// Readers merge knots that are closer than this. Some count knots in these steps, in an integer that a finer step than
/// the knots' own rounding could overflow.
inline double knot_tolerance(const std::vector<double>& knots) {
  const double largest = std::max(std::abs(knots.front()), std::abs(knots.back()));
  double tolerance = std::max(1e-10, largest * std::numeric_limits<double>::epsilon());
  for (std::size_t i = 1; i < knots.size(); ++i) {
    if (knots[i] > knots[i - 1]) tolerance = std::min(tolerance, (knots[i] - knots[i - 1]) / 4);
  }
  return tolerance;
}

inline void put_spline(Groups& out, const Spline<3>& curve, bool planar, double size) {
  constexpr int planar_flag = 8;
  out.entity("SPLINE", model_space).put(100, "AcDbSpline");
  if (planar) out.point(210, {0.0, 0.0, 1.0});
  out.put(70, planar ? planar_flag : 0).put(71, curve.degree);
  out.put(72, curve.knots.size()).put(73, curve.control.size()).put(74, 0);
  out.put(42, knot_tolerance(curve.knots)).put(43, 1e-10 * std::min(size, 1.0));
  for (const double knot : curve.knots) out.put(40, knot);
  for (const Vec<3>& point : curve.control) out.point(10, point);
}

struct Entity {
  Spline<3> curve;
  bool planar;
  bool line;
};

/// Each has clamped knots. Readers disagree on what the flags "closed" and "periodic" do to control points, but all
/// draw this form alike.
inline std::vector<Entity> entities_of(const Document& document, const DxfOptions& options) {
  io::validate(document);
  if (io::has_graphs(document)) return entities_of(io::with_graphs_in_plane(document), options);
  io::dimension_of(document, "DXF");
  std::vector<Entity> entities;
  for (const CurveData& data : document.curves) {
    const Spline<3> curve = checked_spline<3>(data);
    for (const Spline<3>& edge : options.edges ? edges_of(curve) : std::vector{open_up(curve)}) {
      const bool line = options.edges && edge.control.size() == 2;
      for (Spline<3>& part : parts_of(edge)) entities.push_back({std::move(part), data.dimension() == 2, line});
    }
  }
  return entities;
}

inline Chords chords_for(const std::vector<Entity>& entities, double wanted) {
  std::vector<const Spline<3>*> curves;
  for (const Entity& entity : entities) {
    if (!entity.line && (entity.curve.degree == 1 || entity.curve.degree == 3)) curves.push_back(&entity.curve);
  }
  return choose_chords(curves, wanted);
}

}  // namespace detail::dxf

/// Writes an AutoCAD 2000 drawing with a SPLINE for each curve, or an entity for each of its edges, and a POINT for
/// each singular point. A closed curve is the same shape with clamped knots, and ends exactly where it starts. A
/// path is an LWPOLYLINE or a CIRCLE. With a unit, the drawing is in millimetres, or in inches if the document is.
inline void write_dxf(std::ostream& out, const Document& document, const DxfOptions& options) {
  using namespace detail;
  const std::vector<dxf::Entity> entities = dxf::entities_of(document, options);
  if (io::has_graphs(document)) return write_dxf(out, io::with_graphs_in_plane(document), options);
  if (!io::has_machine_unit(document)) return write_dxf(out, io::in_millimetres(document), options);
  const io::Extent extent = io::extent_of(document);
  dxf::Groups groups(out);
  put_header(groups, extent, entities.size() + io::count_moves(document) + document.singular_points.size(),
             chords_for(entities, io::negligible(document, extent)).segments, document.unit);
  put_classes(groups);
  put_tables(groups, extent);
  put_blocks(groups);
  groups.section("ENTITIES");
  for (const auto& [curve, planar, line] : entities) {
    if (line) {
      groups.entity("LINE", dxf::model_space).put(100, "AcDbLine");
      groups.point(10, curve.control[0]).point(11, curve.control[1]);
    } else {
      put_spline(groups, curve, planar, extent.radius());
    }
  }
  for (const ArcPath& path : document.paths) put_path(groups, path, options.edges);
  for (const SingularPoint& point : document.singular_points) {
    groups.entity("POINT", dxf::model_space, dxf::singular_layer)
        .put(100, "AcDbPoint")
        .point(10, io::in_space(point.at));
  }
  put_objects(groups.end_section());
  groups.put(0, "EOF");
}

/// Writes a SPLINE for each curve.
inline void write_dxf(std::ostream& out, const Document& document) { write_dxf(out, document, {}); }

/// What a common CAD program would show wrongly of the drawing that `write_dxf` writes, and the cure. Mostly nothing.
[[nodiscard]] inline std::vector<Remark> dxf_remarks(const Document& document, const DxfOptions& options = {}) {
  using namespace detail;
  const std::vector<dxf::Entity> entities = dxf::entities_of(document, options);
  std::size_t highest = 0;
  bool bent = false;
  for (const dxf::Entity& entity : entities) {
    highest = std::max(highest, entity.curve.degree);
    bent = bent || (entity.curve.degree == 2 && entity.curve.spans() > 1);
  }
  std::vector<Remark> notes;
  if (highest > 3)
    notes.push_back(
        remark(Code::cad_display, "LibreCAD shows no DXF spline of degree ", highest, ": for it, use degree 3"));
  if (bent)
    notes.push_back(
        {Code::cad_display, "LibreCAD ignores the knots of a DXF spline of degree 2: for it, use degree 3"});
  const double wanted = io::negligible(document, io::extent_of(document));
  const double error = chords_for(entities, wanted).error;
  constexpr double noticeable = 10;  // Times what is negligible, which makes half the tolerance.
  if (error > std::max(noticeable * wanted, document.tolerance / 2)) {
    const bool corners = !options.edges && dxf::entities_of(document, {.edges = true}).size() > entities.size();
    notes.push_back(
        remark(Code::cad_display, "LibreCAD draws these DXF splines as chords up to ", rounded(error, 2), " from them",
               corners ? remark(Code::none, ": ", Setting{"DxfOptions::edges"}, " keeps the corners") : Remark{}));
  }
  return notes;
}

/// Their texts.
[[nodiscard]] inline std::vector<std::string> dxf_notes(const Document& document, const DxfOptions& options = {}) {
  return detail::texts_of(dxf_remarks(document, options));
}

}  // namespace batten
