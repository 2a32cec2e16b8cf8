#pragma once

#include <batten/ordering/split.hpp>
#include <batten/ordering/thin.hpp>
#include <string>

// Any points have a tour. These are the signs that it is not a curve that they were taken from.

namespace batten::detail::order {

/// Fewer nodes cannot show that a line fills an area, or retraces itself.
inline constexpr std::size_t telling_nodes = 20;

/// The share of the nodes that have another part of the line about as near as their own neighbours.
template <int Dim>
double crowding(const Line<Dim>& line, const KdTree<Dim>& tree) {
  const Indices sample = spread_indices(line.nodes.size(), 4 * median_sample);
  double crowded = 0;
  for (const std::size_t k : sample) {
    const double radius = 1.5 * std::max(line.link(k).norm(), line.link(line.ahead(k, -1)).norm());
    bool stranger = false;
    tree.within(line.nodes[k], radius, [&](std::size_t other) {
      // Neighbours along the line can be this near too, where its spacing is uneven.
      const double direct = (line.nodes[other] - line.nodes[k]).norm();
      stranger = stranger || (line.apart(k, other) > 2 && line.way_exceeds(k, other, 2 * direct));
    });
    crowded += stranger ? 1 : 0;
  }
  return crowded / static_cast<double>(sample.size());
}

/// Whether the line winds to and fro over an area.
template <int Dim>
bool fills_area(const Line<Dim>& line) {
  if (line.nodes.size() < telling_nodes) return false;
  const KdTree<Dim> tree(line.nodes);
  constexpr double round = 0.6;    // Lower values of either would take a tight spiral for a blob,
  constexpr double crowded = 0.5;  // and higher ones a narrow blob for a curve.
  return typical_roundness(tree) > round && crowding(line, tree) > crowded;
}

/// Whether a band is long, and has empty space beside it. `rms` is the distance of its points from the line.
/// Probes go out past the band's edge, where in a blob they meet the next turn of the line.
template <int Dim>
bool stands_clear(const Line<Dim>& line, const std::vector<Vec<Dim>>& points, double rms) {
  // Lengths are in units of `rms`. Few points of a band lie beyond three, so the probe ends in the clear.
  constexpr double edge = 3;
  constexpr double probe_length = 4;
  constexpr double shortest = 16;
  constexpr double most_blocked = 0.3;  // Bends and crossings block some probes of any band.
  const Projector<Dim> projector(line);
  const std::vector<Vec<Dim>> sample = sample_of(points, 2 * median_sample);
  double blocked = 0;
  for (const Vec<Dim>& point : sample) {
    const Vec<Dim> offset = projector.project(point).offset;
    if (!(offset.norm() > 1e-3 * rms)) continue;
    const Vec<Dim> probe = point - offset + probe_length * rms * offset.normalized();
    blocked += projector.project(probe).offset.norm() < edge * rms ? 1 : 0;
  }
  return line.length() > shortest * rms && blocked < most_blocked * static_cast<double>(sample.size());
}

/// Whether a line runs between rows of points, as between the turns of a spiral, and not down the middle of one. Noise
/// thins out away from the middle of a band, so a point that has more company than the way to the line has is in a row
/// of its own. Such points must make up much of the squared distance, without the farthest share of `strays`.
template <int Dim>
bool straddles(const Line<Dim>& line, const std::vector<Vec<Dim>>& points, double strays) {
  constexpr double reach = 0.7;  // Of the way. A wider ball takes in the row, and a narrower one misses sparse rows.
  constexpr std::ptrdiff_t fewest = 8;  // Fewer points are a clump of strays, or the tip of a corner.
  constexpr double telling = 0.2;       // Chance gives a band a few hundredths.
  const KdTree<Dim> tree(points);
  const auto company = [&](const Vec<Dim>& place, double radius) {
    int count = 0;
    tree.within(place, radius, [&](std::size_t) { ++count; });
    return count;
  };
  const auto is_cut_off = [&](const Vec<Dim>& point, const Vec<Dim>& way) {
    constexpr int beyond_chance = 2;
    const int own = company(point, reach * way.norm());
    return own > beyond_chance + 2 * company(point - way, reach * way.norm());
  };
  const Projector<Dim> projector(line);
  const std::vector<Vec<Dim>> sample = sample_of(points, 4 * median_sample);
  std::vector<double> cut_off;  // Squared distances,
  double others = 0;            // and the sum of the rest.
  for (const Vec<Dim>& point : sample) {
    const Vec<Dim> offset = projector.project(point).offset;
    // Where one row is much the denser, the line runs along it, and the gap is halfway.
    if (is_cut_off(point, offset) || is_cut_off(point, offset / 2)) {
      cut_off.push_back(offset.squared_norm());
    } else {
      others += offset.squared_norm();
    }
  }
  const auto excused = static_cast<std::ptrdiff_t>(strays * static_cast<double>(sample.size()));
  if (std::ssize(cut_off) < fewest + excused) return false;
  std::sort(cut_off.begin(), cut_off.end());
  const double squares = std::accumulate(cut_off.begin(), cut_off.end() - excused, 0.0);
  return squares > telling * (squares + others);
}

/// Whether a long stretch of the line runs over its own nodes, as it must to come back from a side branch.
template <int Dim>
bool retraces(const Line<Dim>& line) {
  const KdTree<Dim> tree(line.nodes);
  constexpr double on_link = 0.15;      // A node this close to a link, as a share of its length, lies on it.
  constexpr double most_doubled = 0.1;  // Of the whole length. A thin wedge doubles a little of any outline.
  double stretch = 0;                   // The doubled length less the single, over the best stretch that ends here.
  double doubled = 0;
  for (std::size_t k = 0; k < line.links(); ++k) {
    const std::size_t next = line.ahead(k, 1);
    const double length = line.link(k).norm();
    const double width =
        on_link * std::min(length, 2 * line.link(line.ahead(k, -1)).norm() + 2 * line.link(next).norm());
    bool passes = false;
    tree.within((line.nodes[k] + line.nodes[next]) / 2, 0.49 * length, [&](std::size_t i) {
      passes = passes || squared_distance_to_segment(line.nodes[i], line.nodes[k], line.nodes[next]) < width * width;
    });
    stretch = std::max(0.0, stretch + (passes ? length : -length));
    doubled = std::max(doubled, stretch);
  }
  return line.nodes.size() >= telling_nodes && doubled > most_doubled * line.length();
}

/// Whether two links of a line in the plane cross. The longer finds the shorter within twice its length.
template <int Dim>
bool crosses_itself(const Line<Dim>& line) {
  const KdTree<Dim> tree(line.nodes);
  bool crosses = false;
  for (std::size_t k = 0; k < line.links() && !crosses; ++k) {
    tree.within(line.nodes[k], 2 * line.link(k).norm(),
                [&](std::size_t other) { crosses = crosses || line.cross(k, other); });
  }
  return crosses;
}

/// Whether link k goes on in the direction of the line on both sides, as over a hole in the data.
template <int Dim>
bool bridges(const Line<Dim>& line, std::size_t k) {
  const std::size_t next = line.ahead(k, 1);
  const Vec<Dim> direction = line.link(k).normalized();
  const auto follows = [&](const Vec<Dim>& side) { return side.dot(direction) >= 0.5 * side.norm(); };
  return follows(line.nodes[k] - line.nodes[line.ahead(k, -3)]) &&
         follows(line.nodes[line.ahead(next, 3)] - line.nodes[next]);
}

/// The links that jump from one curve to another, longest first: far longer than those beside them,
/// and either out of line or a large part of the whole.
template <int Dim>
Indices find_jumps(const Line<Dim>& line) {
  const std::vector<double> lengths = line.lengths();
  const double total = line.length();
  // As shares of the whole. Uneven spacing makes some short links stand out, so those must stand out more.
  constexpr double short_link = 0.02;
  constexpr double widest_hole = 0.25;
  Indices jumps;
  for (std::size_t k = 0; k < lengths.size(); ++k) {
    const double ratio = lengths[k] > short_link * total ? 4 : 20;
    if (lengths[k] <= ratio * spacing_beside(lengths, k)) continue;
    if (lengths[k] > widest_hole * total || !bridges(line, k)) jumps.push_back(k);
  }
  return pick(jumps, order_by_largest(pick(lengths, jumps)));
}

/// How many loops, or other parts beside a loop, a line strings together. Specks do not count.
template <int Dim>
std::ptrdiff_t count_parts(const Line<Dim>& line, Monitor* monitor) {
  const std::vector<double> lengths = line.lengths();
  const auto stands_out = [&](std::size_t k) { return lengths[k] > 2 * spacing_beside(lengths, k); };
  if (std::ranges::none_of(first_indices(lengths.size()), stands_out)) return 1;
  const std::size_t speck = std::max<std::size_t>(12, (line.nodes.size() + 19) / 20);  // A dozen nodes, or 5%.
  return std::ranges::count_if(split_loops(line.nodes, monitor),
                               [&](const Indices& part) { return part.size() >= speck; });
}

/// The line without the nodes that are within `distance` of the one before.
template <int Dim>
Line<Dim> spaced_out(const Line<Dim>& line, double distance) {
  Line<Dim> sparse{{line.nodes.front()}, line.closed};
  for (const Vec<Dim>& node : line.nodes) {
    if ((node - sparse.nodes.back()).norm() > distance) sparse.nodes.push_back(node);
  }
  return sparse;
}

/// A place in the caller's coordinates, for a message.
template <int Dim>
std::string place(const UnitFrame<Dim>& frame, const Vec<Dim>& unit) {
  std::string out;
  const Vec<Dim> point = frame.from_unit(unit);
  for (int d = 0; d < Dim; ++d) out += text(d == 0 ? "(" : ", ", rounded(point[d], 7));
  return out + ")";
}

/// Why a line that does not fill an area is still not one curve; empty if it is. A closed line may
/// jump once, since the caller asked to have it closed.
template <int Dim>
Remark fault_in_line(const Line<Dim>& whole, double tolerance, const UnitFrame<Dim>& frame, Monitor* monitor) {
  const Line<Dim> line = spaced_out(whole, tolerance);
  if (line.nodes.size() < 4) return {};
  const Indices jumps = find_jumps(line);
  if (jumps.size() > (line.closed ? 1U : 0U)) {
    const std::size_t k = jumps.front();
    return remark(Code::several_curves,
                  "the points form several curves, or one that branches: a single curve would have to jump ",
                  rounded(line.link(k).norm() * frame.scale), " from ", place(frame, line.nodes[k]), " to ",
                  place(frame, line.nodes[line.ahead(k, 1)]));
  }
  const std::ptrdiff_t parts = count_parts(line, monitor);
  if (parts > 1)
    return remark(Code::several_curves, "the points form several curves: there are ", parts, " separate ones");
  if (!retraces(line)) return {};
  return remark(Code::several_curves, "the points branch", line.closed ? " or do not close" : "",
                ": a single curve would have to retrace itself");
}

}  // namespace batten::detail::order
