#pragma once

#include <batten/steps/corridor.hpp>
#include <batten/steps/problem.hpp>
#include <batten/steps/wedge.hpp>
#include <optional>
#include <vector>

namespace batten::detail {

/// A place where the curve has a true corner.
template <int Dim>
struct Corner {
  std::size_t point = 0;
  /// 0 if the corner is at `point`. Otherwise it is this share of the way from there to the next point.
  double along = 0;
  /// Where the two sides meet, as far as the chord's corridor allows.
  Vec<Dim> apex = Vec<Dim>::Zero();
};

namespace corner {

/// Half of `corner_angle`, in radians.
template <int Dim>
double half_turn(const Problem<Dim>& problem) {
  return problem.options.constraints.corner_angle * std::numbers::pi / 360;
}

/// The corner that sampling cut off with chord `i`, if any. Both ends of the chord then turn much more
/// than their outer neighbours, and the way round by the apex is about one step of the sampling.
template <int Dim>
std::optional<Corner<Dim>> cut_off(const Problem<Dim>& problem, std::size_t i) {
  const std::size_t n = problem.points.size();
  if (n < 5 || (!problem.options.closed && (i < 2 || i + 3 >= n))) return {};
  const auto point = [&](std::size_t k) { return problem.points[(i + n - 2 + k) % n]; };
  const auto chord = [&](std::size_t k) -> Vec<Dim> { return point(k + 1) - point(k); };
  const auto turn = [&](std::size_t k) { return degrees_between(chord(k - 1), chord(k)); };
  const Vec<Dim> in = chord(1).normalized();
  const Vec<Dim> out = chord(3).normalized();
  const double cosine = in.dot(out);
  if (cosine > std::cos(half_turn(problem)) || cosine < -0.999) return {};
  // Least squares for: before * in + after * out = the chord.
  const double before = (chord(2).dot(in) - cosine * chord(2).dot(out)) / (1 - cosine * cosine);
  const double after = chord(2).dot(out) - cosine * before;
  const double way = before + after;
  const Vec<Dim> skew = chord(2) - before * in - after * out;
  if (!(std::min(before, after) > 0.01 * way) || skew.norm() > 0.1 * way) return {};
  if (way > 1.25 * std::max(chord(1).norm(), chord(3).norm())) return {};
  if (turn(2) <= 2 * turn(1) || turn(3) <= 2 * turn(4) || turn(2) + turn(3) <= 5 * (turn(1) + turn(4))) return {};
  return Corner<Dim>{i, before / way, point(2) + before * in + skew / 2};
}

/// Moves the apex towards its chord until the curve has room to pass through it.
template <int Dim>
Corner<Dim> pulled_in(const Problem<Dim>& problem, Corner<Dim> corner) {
  if (corner.along == 0) return corner;
  const Corridor<Dim> corridor = corridor_of(problem, corner.point, 0);
  const Vec<Dim> chord = corridor.to - corridor.from;
  const double share = std::clamp((corner.apex - corridor.from).dot(chord) / chord.squaredNorm(), 0.0, 1.0);
  const Vec<Dim> foot = corridor.from + share * chord;
  corner.apex = foot + (corner.apex - foot) * std::min(1.0, 0.8 * corridor.radius / (corner.apex - foot).norm());
  return corner;
}

/// The polyline through the points and the apexes that sampling cut off, searched for wedges. Indices
/// wrap around a closed polyline and stop at the ends of an open one.
template <int Dim>
class Search {
 public:
  explicit Search(const Problem<Dim>& problem) : problem_(problem) {
    std::vector<bool> marked(problem.points.size());
    for (const std::size_t i : problem.options.constraints.corners) marked[i] = true;
    for (std::size_t i = 0; i < marked.size(); ++i) {
      vertices_.push_back({{i, 0, problem.points[i]}, marked[i]});
      if (marked[i] || marked[next_point(problem, i)]) continue;
      if (const std::optional<Corner<Dim>> corner = cut_off(problem, i)) vertices_.push_back({*corner, false});
    }
  }

  /// Looks for wedges whose sides are `reach` tolerances long. Posts stand half that far apart, and each
  /// gap between two offers one tip, so a pass visits each vertex a bounded number of times.
  void pass(double reach) {
    std::vector<Index> posts{0};
    for (Index i = 1; i < size(); ++i) {
      if ((at(i) - at(posts.back())).norm() >= reach / 2 * tolerance(i)) posts.push_back(i);
    }
    const auto count = static_cast<Index>(posts.size());
    const auto post = [&](Index k) {
      if (!problem_.options.closed) return k < count ? posts.begin()[std::max<Index>(k, 0)] : size() - 1;
      return posts.begin()[wrap(k, count)] + (k - wrap(k, count)) / count * size();
    };
    for (Index k = 0; k < count; ++k) {
      const Index tip = farthest({post(k), post(k + 1) - 1}, at(post(k - 1)), at(post(k + 2)));
      examine(tip, reach, {post(k - 6), post(k + 7)});
    }
  }

  [[nodiscard]] std::vector<Corner<Dim>> corners() const {
    std::vector<Corner<Dim>> found;
    for (const Vertex& vertex : vertices_) {
      if (vertex.chosen) found.push_back(pulled_in(problem_, vertex.place));
    }
    return found;
  }

 private:
  using Index = std::ptrdiff_t;

  struct Vertex {
    Corner<Dim> place;
    bool chosen;
  };

  /// Both ends are included.
  struct Range {
    Index first;
    Index last;
  };

  /// The sides about a tip, and the vertices that lie within half their length.
  struct View {
    Side<Dim> before;
    Side<Dim> after;
    Range near;
  };

  [[nodiscard]] Index size() const { return static_cast<Index>(vertices_.size()); }
  [[nodiscard]] std::size_t slot(Index i) const {
    return static_cast<std::size_t>(i >= 0 && i < size() ? i : wrap(i, size()));
  }
  [[nodiscard]] const Vec<Dim>& at(Index i) const { return vertices_[slot(i)].place.apex; }
  [[nodiscard]] double tolerance(Index i) const { return problem_.tolerance(vertices_[slot(i)].place.point); }

  [[nodiscard]] Index farthest(Range range, const Vec<Dim>& from, const Vec<Dim>& to) const {
    Index best = range.first;
    double most = -1;
    for (Index i = range.first; i <= range.last; ++i) {
      const double distance = squared_distance_to_segment(at(i), from, to);
      if (distance > most) best = i;
      most = std::max(most, distance);
    }
    return best;
  }

  /// Walks from the tip towards `limit` and fills the side. Returns the last vertex within half the reach,
  /// or nothing if the walk ends first.
  std::optional<Index> walk(Index tip, Index limit, double reach, Side<Dim>& side) const {
    const Index step = limit > tip ? 1 : -1;
    const auto offset = [&, scale = 1 / tolerance(tip)](Index i) -> Vec<Dim> { return (at(i) - at(tip)) * scale; };
    Index inside = tip;
    Index near = tip;
    for (std::size_t k = 0; k < rings; ++k) {
      const double radius = reach * static_cast<double>(k + 1) / rings;
      while (inside != limit && offset(inside + step).squaredNorm() < radius * radius) inside += step;
      if (inside == limit) return {};
      const Vec<Dim> from = offset(inside);
      const Vec<Dim> direction = (offset(inside + step) - from).normalized();
      const double ahead = from.dot(direction);
      side[k] = from + (std::sqrt(ahead * ahead + radius * radius - from.squaredNorm()) - ahead) * direction;
      if (k < rings / 2) near = inside;
    }
    return near;
  }

  [[nodiscard]] std::optional<View> view(Index tip, double reach, Range limits) const {
    View seen;
    const std::optional<Index> first = walk(tip, limits.first, reach, seen.before);
    const std::optional<Index> last = walk(tip, limits.last, reach, seen.after);
    if (!first || !last) return {};
    seen.near = {*first, *last};
    return seen;
  }

  /// Moves to the most prominent vertex near `guess`, so that all guesses at one corner agree, and tests it.
  void examine(Index guess, double reach, Range limits) {
    const std::optional<View> rough = view(guess, reach, limits);
    if (!rough) return;
    const auto end_of = [&](const Side<Dim>& side) -> Vec<Dim> { return at(guess) + tolerance(guess) * side.back(); };
    const Index tip = farthest(rough->near, end_of(rough->before), end_of(rough->after));
    const std::optional<View> seen = tip == guess ? rough : view(tip, reach, limits);
    if (!seen) return;
    for (Index i = seen->near.first; i <= seen->near.last; ++i) {
      if (vertices_[slot(i)].chosen) return;
    }
    vertices_[slot(tip)].chosen = wedge_turn(seen->before, seen->after) > problem_.options.constraints.corner_angle;
  }

  const Problem<Dim>& problem_;
  std::vector<Vertex> vertices_;
};

/// The corners that are marked, and those that `corner_angle` finds.
template <int Dim>
std::vector<Corner<Dim>> detect(const Problem<Dim>& problem) {
  // The blunter a corner, the longer its sides must be before it stands out from the noise.
  const double longest = std::min(16 / std::sin(half_turn(problem)), 400.0);
  Search<Dim> search(problem);
  for (double reach = 4; reach <= longest && !problem.should_stop(); reach *= 1.4) search.pass(reach);
  return search.corners();
}

}  // namespace corner

/// The marked corners and those where the points, seen at the scale of the tolerance, turn by more than
/// `corner_angle`, in order along the points. An open curve's ends are not among them.
template <int Dim>
std::vector<Corner<Dim>> find_corners(const Problem<Dim>& problem) {
  const Constraints& constraints = problem.options.constraints;
  std::vector<Corner<Dim>> corners;
  if (constraints.corner_angle > 0) {
    corners = corner::detect(problem);
  } else {
    for (const std::size_t i : constraints.corners) corners.push_back({i, 0, problem.points[i]});
  }
  std::erase_if(corners, [&](const Corner<Dim>& corner) {
    return !problem.options.closed && corner.along == 0 && (corner.point == 0 || corner.point == chord_count(problem));
  });
  return corners;
}

}  // namespace batten::detail
