#pragma once

#include <batten/io/svg/error_plot.hpp>
#include <batten/io/svg/legend.hpp>
#include <batten/io/validate.hpp>

namespace batten {

/// Writes the diagnostic picture as SVG: the curves with their control polygons and curvature combs, the
/// sources' points with the worst marked and their errors plotted, singular points and doubtful boxes.
/// Curves in space are seen from above and aside.
inline void write_picture(std::ostream& out, const Document& document) {
  using namespace detail::svg;
  using detail::text;
  using detail::io::printable;
  detail::io::validate(document);
  const Report& report = document.report;
  const bool ok = report.status == Status::ok;
  const double caption = document.title.empty() ? 36 : 62;
  const Scene scene(document, caption + (ok ? 8 : 26));
  const std::vector<double> errors = errors_of(document, scene);
  const double key = scene.bottom() + 16;
  const double plot = key + 44;
  const double height = (errors.empty() ? key : plot + plot_height) + 26;

  begin(out, {0.0, 0.0}, {page_width, height}, document.title);
  print(out, R"(<rect width="100%" height="100%" rx="8" fill="white"/>)", "\n<g ", style::page, ">\n");
  if (!document.title.empty()) label(out, margin, 41, printable(document.title, 72), style::title);
  label(out, margin, caption, detail::io::summary(document));
  if (!ok)
    label(out, margin, caption + 18, printable(text(to_string(report.status), ": ", report.message), 140),
          style::alarm);
  scene.draw(out);
  if (scene.spatial()) draw_axes(out, scene.view(), {margin, scene.bottom() - 30, 0.0});
  draw_key(out, document, scene, key);
  draw_scale(out, scene.view(), key);
  if (!errors.empty()) draw_error_plot(out, errors, document.tolerance, plot);
  print(out, "</g>\n</svg>\n");
}

}  // namespace batten
