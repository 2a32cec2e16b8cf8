#pragma once

#include <batten/io/graphs.hpp>
#include <batten/io/svg/markup.hpp>
#include <batten/io/svg/view.hpp>
#include <batten/io/validate.hpp>

namespace batten {
namespace detail::svg {

/// Keeps the data's own coordinates where an editor can work with them. Editors hold about seven digits,
/// so a drawing that is far away is moved, and one that is tiny or huge is scaled by a power of ten.
inline View editor_view(const io::Extent& extent) {
  View view;
  const double radius = extent.radius();
  if (radius < 5 || radius > 5000) view.scale = std::pow(10.0, -std::floor(std::log10(radius / 50)));
  const double step = 100 / view.scale;
  for (int d = 0; d < 2; ++d) {
    if (std::abs(extent.centre()[d]) > 100 * radius)
      view.origin[d] = extent.box().min[d] - std::fmod(extent.box().min[d], step);
  }
  view.origin[2] = extent.centre().z();
  return view;
}

/// An arc is given by its ends and radius, which near half a turn hardly fix its centre. So a long one is cut up.
inline Path path_of(const ArcPath& given, const View& view, int decimals) {
  constexpr double longest = 2.6;  // Radians.
  Path path(decimals);
  path.move(view(io::in_space(given.moves.front().from)));
  for (const Move& move : given.moves) {
    if (move.is_line()) path.line(view(io::in_space(move.to)));
    const int parts = static_cast<int>(std::ceil(std::abs(move.sweep) / longest));
    for (int k = 1; k <= parts; ++k)
      path.arc(view(io::in_space(move(static_cast<double>(k) / parts))), move.radius() * view.scale, move.sweep < 0);
  }
  if (given.closed) path.close();
  return path;
}

/// Sections on one knot vector get the same commands, which programs that blend paths need.
inline std::vector<Path> paths_of(const std::vector<CurveData>& curves, const View& view, double tolerance,
                                  int decimals) {
  const auto drawn = [&](bool keeps_handles) {
    std::vector<Path> paths(curves.size(), Path(decimals));
    for (std::size_t k = 0; k < curves.size(); ++k) {
      if (keeps_handles) paths[k].keep_handles();
      paths[k].curve(view(curves[k]), curves[k].closed, tolerance);
    }
    return paths;
  };
  std::vector<Path> paths = drawn(false);
  const bool are_sections =
      std::ranges::adjacent_find(curves, std::not_equal_to<>(), &CurveData::knots) == curves.end();
  if (are_sections && std::ranges::adjacent_find(paths, std::not_equal_to<>(), &Path::commands) != paths.end())
    return drawn(true);
  return paths;
}

}  // namespace detail::svg

/// Writes only the curves, for an editor or a cutter: a Bézier path for each, seen from above with y up.
/// Degrees over 3 become cubics within a twentieth of the document's tolerance. An acnode is a dot. Lines and arcs
/// stay what they are, and a document with a unit keeps its physical size.
inline void write_svg(std::ostream& out, const Document& document) {
  using namespace detail;
  io::validate(document);
  if (io::has_graphs(document)) return write_svg(out, io::with_graphs_in_plane(document));
  io::dimension_of(document, "SVG");
  constexpr int decimals = 8;
  const io::Extent extent = io::extent_of(document);
  const svg::View view = svg::editor_view(extent);
  const double stroke = extent.radius() * view.scale / 250;
  const Vec<3> half = extent.half_sides() * view.scale + Bounds<3>::filled(5 * stroke);
  const Vec<3> corner = view(extent.centre()) - half;
  svg::begin(out, {corner.x(), corner.y()}, {2 * half.x(), 2 * half.y()}, document.title, document.unit / view.scale);
  io::print(out, "<desc>The point (X, Y) of this drawing is x = ", view.origin.x(), " + X / ", view.scale,
            ", y = ", view.origin.y(), " - Y / ", view.scale, ".</desc>\n");
  const std::string look = text(R"(fill="none" stroke="black" stroke-width=")", rounded(stroke), '"');
  for (const svg::Path& path :
       svg::paths_of(document.curves, view, io::negligible(document, extent) * view.scale, decimals))
    path.draw(out, look);
  for (const ArcPath& path : document.paths) svg::path_of(path, view, decimals).draw(out, look);
  for (const SingularPoint& point : document.singular_points) {
    if (point.kind == Singularity::acnode)
      svg::circle(out, view(io::in_space(point.at)), 2 * stroke, R"(fill="black")", decimals);
  }
  io::print(out, "</svg>\n");
}

}  // namespace batten
