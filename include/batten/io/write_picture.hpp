#pragma once

#include <batten/io/graphs.hpp>
#include <batten/io/svg/error_plot.hpp>
#include <batten/io/svg/legend.hpp>
#include <batten/io/validate.hpp>

namespace batten {
namespace detail::svg {

/// A `graph` has its own scale for each axis. The document has curves that stand in for any paths of the `original`.
inline void draw_picture(std::ostream& out, const Document& document, const Document& original, bool graph) {
  using io::printable;
  const std::vector<Remark> remarks = remarks_on(document.report);
  const double caption = document.title.empty() ? 36 : 62;
  const auto line = [&](std::size_t number) { return caption + line_height * static_cast<double>(number); };
  const Scene scene(document, line(remarks.size()) + 8, graph, original.paths);
  const std::vector<double> errors = errors_of(document, scene);
  const double key = scene.bottom() + 16;
  const double plot = key + 44;
  const double height = (errors.empty() ? key : plot + plot_height) + 26;

  begin(out, {0.0, 0.0}, {page_width, height}, document.title);
  print(out, R"(<rect width="100%" height="100%" rx="8" fill="white"/>)", "\n<g ", style::page, ">\n");
  if (!document.title.empty()) label(out, margin, 41, printable(document.title, 72), style::title);
  label(out, margin, caption, detail::io::summary(original));
  for (std::size_t i = 0; i < remarks.size(); ++i) label(out, margin, line(i + 1), remarks[i].words, remarks[i].style);
  scene.draw(out);
  if (scene.spatial()) draw_axes(out, scene.view(), {margin, scene.bottom() - 30, 0.0});
  draw_key(out, document, scene, key);
  if (graph) draw_ranges(out, io::extent_of(document).box(), scene.bottom() - 4);
  if (!graph) draw_scale(out, scene.view(), key);
  if (!errors.empty()) draw_error_plot(out, errors, document.tolerance, plot);
  print(out, "</g>\n</svg>\n");
}

}  // namespace detail::svg

/// Writes the diagnostic picture as SVG: the curves with their control polygons and curvature combs, the
/// sources' points with the worst and the outliers marked and their errors plotted, the report's notes and their
/// points, singular points and doubtful boxes. Curves in space are seen from above and aside.
inline void write_picture(std::ostream& out, const Document& document) {
  using namespace detail;
  io::validate(document);
  const bool graph = io::has_graphs(document);
  if (!graph && document.paths.empty()) return svg::draw_picture(out, document, document, false);
  svg::draw_picture(out, io::with_paths_as_curves(io::with_graphs_in_plane(document)), document, graph);
}

}  // namespace batten
