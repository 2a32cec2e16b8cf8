#pragma once

#include <batten/core/error.hpp>
#include <batten/io/document.hpp>

namespace batten::detail::io {

inline std::string counted(std::size_t count, std::string_view noun) {
  return text(count, ' ', noun, count == 1 ? "" : "s");
}

inline std::size_t count_control_points(const Document& document) {
  std::size_t count = 0;
  for (const CurveData& curve : document.curves) count += curve.size();
  return count;
}

inline std::size_t count_moves(const Document& document) {
  std::size_t count = 0;
  for (const ArcPath& path : document.paths) count += path.size();
  return count;
}

/// As in "2 curves, 23 control points", or "12 lines, 5 arcs".
inline std::string contents(const Document& document) {
  std::string out = document.curves.size() != 1 ? counted(document.curves.size(), "curve") + ", " : "";
  out += counted(count_control_points(document), "control point");
  if (document.paths.empty()) return out;
  std::size_t lines = 0;
  for (const ArcPath& path : document.paths)
    lines += static_cast<std::size_t>(std::ranges::count_if(path.moves, &Move::is_line));
  return text(document.curves.empty() ? "" : out + ", ",
              document.paths.size() > 1 ? counted(document.paths.size(), "path") + ", " : "", counted(lines, "line"),
              ", ", counted(count_moves(document) - lines, "arc"));
}

/// What the document holds, as in "540 points, 23 control points, max error 0.0098, rms 0.004".
inline std::string summary(const Document& document) {
  const Report& report = document.report;
  std::string out = document.sources.empty() || report.points == 0 ? "" : counted(report.points, "point") + ", ";
  if (!report.outliers.empty()) out += counted(report.outliers.size(), "outlier") + ", ";
  if (report.noise > 0) out += text("noise ", rounded(report.noise), ", ");
  out += contents(document);
  if (!document.singular_points.empty()) out += ", " + counted(document.singular_points.size(), "singular point");
  if (report.points > 0) out += text(", max error ", rounded(report.max_error), ", rms ", rounded(report.rms_error));
  return out;
}

}  // namespace batten::detail::io
