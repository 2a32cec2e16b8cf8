#pragma once

#include <batten/core/task.hpp>
#include <batten/corners/polygon.hpp>
#include <batten/corners/wedge.hpp>
#include <batten/knots/corner.hpp>
#include <batten/verify/corridor.hpp>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

namespace corner {

/// Half of `corner_angle`, in radians.
template <int Dim>
double half_turn(const Task<Dim>& problem) {
  return problem.options.constraints.corner_angle * std::numbers::pi / 360;
}

/// The corner that sampling cut off with chord `i`, if any. Both ends of the chord then turn much more
/// than their outer neighbours, and the way round by the apex is about one step of the sampling.
template <int Dim>
BATTEN_COLD std::optional<Corner<Dim>> cut_off(const Task<Dim>& problem, std::size_t i) {
  constexpr double reversal = -0.999;  // A cosine. Sides that are nearer to parallel meet nowhere in particular.
  // Shares of the way round: a shorter leg puts the corner on a point, and in space the two sides must nearly meet.
  constexpr double least_leg = 0.01;
  constexpr double most_skew = 0.1;
  constexpr double most_steps = 1.25;  // Of the sampling. A longer way round is a bevel that the data has.
  // The turn at each end of the chord over its outer neighbour's, and of both together. On an arc they are 1.
  constexpr double each_sharper = 2;
  constexpr double both_sharper = 5;
  const std::size_t n = problem.points.size();
  if (n < 5 || (!problem.options.closed && (i < 2 || i + 3 >= n))) return {};
  const auto point = [&](std::size_t k) { return problem.points[(i + n - 2 + k) % n]; };
  const auto chord = [&](std::size_t k) -> Vec<Dim> { return point(k + 1) - point(k); };
  const auto turn = [&](std::size_t k) { return angle_between(chord(k - 1), chord(k)); };
  const Vec<Dim> in = chord(1).normalized();
  const Vec<Dim> out = chord(3).normalized();
  const double cosine = in.dot(out);
  if (cosine > std::cos(half_turn(problem)) || cosine < reversal) return {};
  // Least squares for: before * in + after * out = the chord.
  const double before = (chord(2).dot(in) - cosine * chord(2).dot(out)) / (1 - cosine * cosine);
  const double after = chord(2).dot(out) - cosine * before;
  const double way = before + after;
  const Vec<Dim> skew = chord(2) - before * in - after * out;
  if (!(std::min(before, after) > least_leg * way) || skew.norm() > most_skew * way) return {};
  if (way > most_steps * std::max(chord(1).norm(), chord(3).norm())) return {};
  if (turn(2) <= each_sharper * turn(1) || turn(3) <= each_sharper * turn(4)) return {};
  if (turn(2) + turn(3) <= both_sharper * (turn(1) + turn(4))) return {};
  return Corner<Dim>{i, before / way, point(2) + before * in + skew / 2};
}

/// Moves the apex towards its chord until the curve has room to pass through it.
template <int Dim>
Corner<Dim> pulled_in(const Task<Dim>& problem, Corner<Dim> corner) {
  constexpr double room = 0.8;  // Of the corridor. The rest is for the error of the curve at the apex.
  if (corner.along == 0) return corner;
  const Corridor<Dim> corridor = corridor_of(problem, corner.point, 0);
  const Vec<Dim> chord = corridor.to - corridor.from;
  const double share = std::clamp((corner.apex - corridor.from).dot(chord) / chord.squared_norm(), 0.0, 1.0);
  const Vec<Dim> foot = corridor.from + share * chord;
  corner.apex = foot + (corner.apex - foot) * std::min(1.0, room * corridor.radius / (corner.apex - foot).norm());
  return corner;
}

template <int Dim>
bool marked(const Task<Dim>& problem, std::size_t i) {
  const std::vector<std::size_t>& marked = problem.options.constraints.corners;
  return std::binary_search(marked.begin(), marked.end(), i);
}

template <int Dim>
std::vector<Corner<Dim>> marked_corners(const Task<Dim>& problem) {
  std::vector<Corner<Dim>> corners;
  for (const std::size_t i : problem.options.constraints.corners) corners.push_back({i, 0, problem.points[i]});
  return corners;
}

/// The points, and between them the apexes that sampling cut off.
template <int Dim>
std::vector<Corner<Dim>> candidates(const Task<Dim>& problem) {
  std::vector<Corner<Dim>> places;
  for (std::size_t i = 0; i < problem.points.size(); ++i) {
    places.push_back({i, 0, problem.points[i]});
    if (marked(problem, i) || marked(problem, next_point(problem, i))) continue;
    if (const std::optional<Corner<Dim>> corner = cut_off(problem, i)) places.push_back(*corner);
  }
  return places;
}

/// The polyline through the places. A closed one ends with its first node again.
template <int Dim>
BATTEN_COLD std::vector<Node<Dim>> nodes_of(const Task<Dim>& problem, const std::vector<Corner<Dim>>& places) {
  std::vector<Node<Dim>> nodes;
  nodes.reserve(places.size() + 1);
  for (const Corner<Dim>& place : places) {
    nodes.push_back({place.apex, problem.tolerance(place.point), place.along == 0 && marked(problem, place.point)});
  }
  if (problem.options.closed) nodes.push_back(nodes.front());
  return nodes;
}

/// For each side of the polygon, whether it starts in a corner.
template <int Dim>
BATTEN_COLD std::vector<char> sharp_vertices(const Task<Dim>& problem, const std::vector<Node<Dim>>& nodes,
                                             const std::vector<std::size_t>& vertices) {
  const std::size_t count = vertices.size() - 1;
  const auto side = [&](std::size_t k) {
    return std::span(nodes).subspan(vertices[k], vertices[k + 1] - vertices[k] + 1);
  };
  std::vector<char> sharp(count);
  for (std::size_t k = 0; k < count; ++k) sharp[k] = nodes[vertices[k]].fixed ? 1 : 0;
  // The second round looks again beside the first round's corners. A third would let one error run along a curve.
  for (const bool again : {false, true}) {
    const std::vector<char> known = sharp;
    for (std::size_t k = problem.options.closed ? 0 : 1; k < count && !problem.should_stop(); ++k) {
      const std::size_t before = (k + count - 1) % count;
      const Arm<Dim> in{side(before), known[before] != 0};
      const Arm<Dim> out{side(k), (problem.options.closed || k + 1 < count) && known[(k + 1) % count] != 0};
      if (known[k] != 0 || (again && !in.ends_in_corner && !out.ends_in_corner)) continue;
      sharp[k] = is_corner(in, out, 2 * half_turn(problem)) ? 1 : 0;
    }
  }
  return sharp;
}

/// The marked corners, and the vertices of the best polygon that are sharp and turn by more than `corner_angle`.
template <int Dim>
BATTEN_COLD std::vector<Corner<Dim>> detect(const Task<Dim>& problem) {
  const auto stop = [&] { return problem.should_stop(); };
  std::vector<Corner<Dim>> places = candidates(problem);
  if (problem.options.closed) {
    // A sweep has a vertex where it starts, so start at one that an earlier sweep chose freely.
    const std::vector<std::size_t> trial = best_polygon(nodes_of(problem, places), stop);
    const std::size_t start = trial.empty() ? 0 : trial[trial.size() / 2] % places.size();
    std::rotate(places.begin(), places.begin() + static_cast<std::ptrdiff_t>(start), places.end());
  }
  const std::vector<Node<Dim>> nodes = nodes_of(problem, places);
  const std::vector<std::size_t> vertices = best_polygon(nodes, stop);
  std::vector<Corner<Dim>> corners = marked_corners(problem);
  if (vertices.empty()) return corners;
  const std::vector<char> sharp = sharp_vertices(problem, nodes, vertices);
  for (std::size_t k = 0; k < sharp.size(); ++k) {
    if (sharp[k] && !nodes[vertices[k]].fixed) corners.push_back(pulled_in(problem, places[vertices[k]]));
  }
  const auto precedes = [](const Corner<Dim>& a, const Corner<Dim>& b) {
    return a.point != b.point ? a.point < b.point : a.along < b.along;
  };
  // Every fit compiles this, and a heap sort is a third of the code of std::sort.
  std::make_heap(corners.begin(), corners.end(), precedes);
  std::sort_heap(corners.begin(), corners.end(), precedes);
  return corners;
}

}  // namespace corner

/// The marked corners and those where the points, seen at the scale of the tolerance, turn by more than
/// `corner_angle`, in order along the points. An open curve's ends are not among them.
template <int Dim>
BATTEN_COLD std::vector<Corner<Dim>> find_corners(const Task<Dim>& problem) {
  std::vector<Corner<Dim>> corners =
      problem.options.constraints.corner_angle > 0 ? corner::detect(problem) : corner::marked_corners(problem);
  std::erase_if(corners, [&](const Corner<Dim>& corner) {
    return !problem.options.closed && corner.along == 0 && (corner.point == 0 || corner.point == chord_count(problem));
  });
  return corners;
}

}  // namespace batten::detail
