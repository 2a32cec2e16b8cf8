#include "driving_flags.hpp"

#include "setters.hpp"

namespace cli {

Section DrivingFlags::flags(batten::CurveRequest& request) {
  return {
      "Driving",
      {{"--min-radius", "R", into(request.min_radius),
        "Make no turn tighter than this, and turn as gently as T allows"},
       {"--avoid", "FILE", onto(line_files_), "Keep clear of these lines; empty lines part them; may be repeated",
        false, true},
       {"--avoid-points", "FILE", onto(point_files_), "The same for points that are not joined, such as a scan", false,
        true},
       {"--clearance", "C", into(clearance_), "The least distance from those, such as half the vehicle's width"},
       {"--even-speed", "", into(request.even_speed), "Keep the speed of the curve's parameter within a factor 1.1"}}};
}

std::vector<std::string> DrivingFlags::files() const {
  std::vector<std::string> all = line_files_;
  all.insert(all.end(), point_files_.begin(), point_files_.end());
  return all;
}

void DrivingFlags::read(batten::CurveRequest& request, const Reading& path) {
  require(clearance_ || files().empty(), "obstacles need a --clearance, such as half the vehicle's width");
  require(!clearance_ || !files().empty(),
          "--clearance needs obstacles: name their file with --avoid or --avoid-points");
  if (!clearance_) return;
  Reading reading;
  reading.decimal_mark = path.decimal_mark;
  reading.origin = path.origin;
  reading.has_map = path.has_map;
  // A drawing's curves become chords that are within a twentieth of this, and so within a thousandth of the clearance.
  constexpr double drawing_share = 0.02;
  reading.tolerance = drawing_share * (*clearance_ > 0 ? *clearance_ : path.tolerance);
  reading.parts_tables = true;
  for (const std::string& file : line_files_) add(read_input(file, reading), true);
  for (const std::string& file : point_files_) add(read_input(file, reading), false);
  for (const batten::Obstacles::Segment& segment : obstacles_.segments()) {
    ends_.insert(ends_.end(), segment.begin(), segment.end());
    lines_.insert(lines_.end(), 2, lines_.size());
  }
  request.obstacles = ends_;
  request.obstacle_lines = lines_;
  request.clearance = *clearance_;
}

void DrivingFlags::add(const Input& input, bool joined) {
  const batten::PointTable& table = input.table;
  require(table.points.cols() == 2, input.name, ": its points have ", table.points.cols(),
          " coordinates, but obstacles lie in the plane: keep only x and y");
  if (!joined) return obstacles_.add_points(table.points.leftCols<2>());
  const std::vector<std::size_t> loops = input.loops.value_or(std::vector<std::size_t>());
  const auto outline = [&](Eigen::Index row) { return table.outlines.empty() ? 0 : table.outlines.begin()[row]; };
  for (Eigen::Index first = 0, end = 1; end <= table.points.rows(); ++end) {
    if (end < table.points.rows() && outline(end) == outline(first)) continue;
    obstacles_.add_line(table.points.middleRows(first, end - first).leftCols<2>(),
                        std::ranges::binary_search(loops, outline(first)));
    first = end;
  }
}

}  // namespace cli
