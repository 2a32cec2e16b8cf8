#pragma once

// Takes points out of the tracks and routes of a GPX file.

#include <batten/io/read/gpx_points.hpp>
#include <batten/io/simplify/job.hpp>
#include <batten/simplify/map.hpp>

namespace batten::detail::simplify {

/// Whether a point is more than a fix: a place with a name or an instruction, or one that holds a stretch of road.
inline bool is_marked(pugi::xml_node point) {
  const auto marks = [](pugi::xml_node node) {
    return io::is_one_of(io::local_name(node.name()), {"name", "cmt", "desc", "sym", "link"}) ||
           io::is_garmin_point(node);
  };
  // Garmin's points have a subclass where the road changes.
  return !point.find_node(marks).empty() || (io::is_garmin_point(point) && !point.first_child().empty());
}

/// Longitudes go on past the antimeridian.
inline std::vector<Vec<2>> unwrapped_degrees(io::Xml& xml, const io::GpxLine& line) {
  std::vector<Vec<2>> points;
  points.reserve(line.size());
  for (const pugi::xml_node point : line) {
    const auto [longitude, latitude] = io::degrees_of(point, xml.line_of(point));
    const double laps = points.empty() ? 0 : std::round((points.back().x() - longitude) / 360);
    points.emplace_back(longitude + 360 * laps, latitude);
  }
  return points;
}

inline void edit_gpx(io::Xml& xml, Job& job) {
  const auto scale = [&](const Bounds<2>& box) { return metres_in_degree(box) / job.tolerance; };
  std::size_t marked = 0;
  for (const io::GpxLine& line : io::lines_of(xml)) {
    const std::vector<Vertex> vertices = MapTolerance{0, scale}.line_of(unwrapped_degrees(xml, line));
    std::size_t kept = 0;
    for (std::size_t end = 1; end < line.size() && !job.monitor.should_stop(); ++end) {
      if (end + 1 < line.size() && !is_marked(line[end])) continue;
      marked += end + 1 < line.size() ? 1U : 0U;
      for (const Thinning::Kept& next : Thinning(vertices).between(kept, end)) {
        while (++kept < next.index) job.edits.push_back({xml.source_of(line[kept]), ""});
      }
    }
    job.nodes_before += line.size();
  }
  job.nodes_after = job.nodes_before - job.edits.size();
  if (marked > 0)
    job.notes.push_back(remark(Code::reading, "points with a name, a description or a symbol are all kept: ", marked));
  if (job.nodes_before == 0) job.notes.push_back(remark(Code::reading, "there is no track or route to simplify"));
}

}  // namespace batten::detail::simplify
