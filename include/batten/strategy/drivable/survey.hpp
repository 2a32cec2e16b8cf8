#pragma once

#include <batten/strategy/drivable/sides.hpp>
#include <batten/verify/drivable.hpp>

// Turns the obstacles beside a plane curve into posts, each on the side on which the path has it.

namespace batten::detail::drivable {

/// The band of an obstacle's post on the left. The ends cannot move, so it asks no more than they have.
inline Band clearance_band(const Task<2>& problem, const DrivingLimits& limits) {
  constexpr double retreat = 0.9;  // From an end that is too close, so that the rest of the curve is still of use.
  double at_ends = unlimited;
  for (const PlaneChord& obstacle : limits.obstacles) {
    at_ends = std::min(
        {at_ends, obstacle.squared_distance(problem.points.front()), obstacle.squared_distance(problem.points.back())});
  }
  at_ends = problem.options.closed ? unlimited : std::sqrt(at_ends);
  const double clearance = at_ends < limits.clearance ? retreat * at_ends : limits.clearance;
  const double size =
      std::max(clearance, std::min(limits.radius > 0 ? limits.radius / 10 : unlimited, tuned.small_length));
  const double wanted = tuned.margin * std::clamp(problem.options.tolerance, size / 10, size);
  const double margin = std::clamp(at_ends - clearance, wanted / 16, wanted);
  return {clearance + margin, unlimited, margin};
}

/// Cuts the strip along the curve into cells, between normals. An obstacle has a post at each of its points in a cell,
/// and where it crosses from one cell to the next. If the path comes by twice, it has posts for each pass.
class Survey {
 public:
  /// The curve has the problem's points at `t`. All must outlive the survey.
  Survey(const Task<2>& problem, const Piecewise<2>& curve, const std::vector<double>& t, const Band& left)
      : problem_(problem), curve_(curve), t_(t), left_(left), tree_(cells_per_span * curve.size()) {
    for (std::size_t k = 0; k <= cells_per_span * curve.size(); ++k) {
      const Piece<2> piece = curve[std::min(k / cells_per_span, curve.size() - 1)];
      const double at = k < cells_per_span * curve.size()
                            ? piece.start + piece.width() * static_cast<double>(k % cells_per_span) / cells_per_span
                            : piece.end;
      const Jet<2> jet = piece.jet(piece.local(at));
      stations_.push_back({at, jet.point, jet.first.normalized(), chord_of(at)});
      if (k > 0) add_cell(k - 1);
    }
    tree_.refit();
  }

  /// Adds the posts of the obstacles.
  void add(const std::vector<PlaneChord>& obstacles, std::vector<Post<2>>& posts) const {
    const std::size_t first = posts.size();
    for_each_near(tree_, obstacles, 0,
                  [&](const PlaneChord& obstacle, std::size_t cell) { add_part(obstacle, cell, posts); });
    const double radius = tuned.passable_share * left_.low;
    double reach = 0;
    for (std::size_t i = first; i < posts.size(); ++i) {
      const Post<2>& post = posts[i];
      const Post<2>& next = post.next != no_post ? posts[post.next] : post;
      if (post.is_at_end(curve_) || next.is_at_end(curve_)) continue;
      if (std::abs(post.offset) < radius || post.offset * next.offset < 0)
        reach = std::max(reach, corridor_of(problem_, chord_of(post.t), 0).radius);
    }
    if (reach == 0) return;
    const Strip strip = strip_for(posts, first, curve_, std::min(reach, 1.0), radius);
    for (std::size_t i = first; i < posts.size(); ++i) {
      if (!posts[i].is_at_end(curve_)) posts[i].band = posts[i].onward = band(strip.is_left(posts[i]));
    }
  }

 private:
  static constexpr std::size_t cells_per_span = 4;

  /// How far a place is to the left of the path, beside this chord, where the curve has this tangent.
  [[nodiscard]] double offset_from_path(const Vec<2>& position, std::size_t chord, const Vec<2>& tangent) const {
    const Vec<2>& to = problem_.points[next_point(problem_, chord)];
    return cross(tangent.normalized(), offset_from_segment(position, problem_.points[chord], to));
  }

  /// The band of a post on the left, or on the right.
  [[nodiscard]] Band band(bool is_left) const { return is_left ? left_ : Band{-unlimited, -left_.low, left_.margin}; }

  struct Station {
    double t;
    Vec<2> point;
    Vec<2> tangent;
    std::size_t chord;  // Of the path.
    double reach = 0;   // No obstacle that is farther from the cell that starts here can matter.
  };

  /// The path's chord at a parameter. It is sought first among those from `low` to `high`.
  [[nodiscard]] std::size_t chord_of(double t, std::size_t low = 0, std::size_t high = 0) const {
    if (low <= high && t_[low] <= t && t < t_[high + 1])
      return static_cast<std::size_t>(std::upper_bound(&t_[low + 1], &t_[high + 1], t) - t_.data()) - 1;
    t = into_domain(t, t_.front(), t_.back(), curve_.closed());
    const auto passed = static_cast<std::size_t>(std::upper_bound(t_.begin() + 1, t_.end() - 1, t) - t_.begin());
    return passed - 1;
  }

  void add_cell(std::size_t cell) {
    Station& from = stations_[cell];
    const Station& to = stations_[cell + 1];
    const std::size_t chords = chord_count(problem_);
    for (std::size_t k = 0; k <= (to.chord + chords - from.chord) % chords; ++k)
      from.reach = std::max(from.reach, corridor_of(problem_, (from.chord + k) % chords, 0).radius);
    const double error = std::abs(offset_from_path(from.point, from.chord, from.tangent));
    const double sagitta = (to.point - from.point).norm() * (to.tangent - from.tangent).norm() / 4;
    constexpr double spare = 1.25;  // The curve is only about parallel to the path.
    from.reach = spare * (from.reach + error) + sagitta + left_.low;
    tree_[cell] = Bounds<2>{from.point.min(to.point), from.point.max(to.point)}.widened(from.reach);
  }

  /// Adds the ends of the obstacle's part in one cell. The first and last cell of an open curve go on beyond its ends.
  void add_part(const PlaneChord& obstacle, std::size_t cell, std::vector<Post<2>>& posts) const {
    const Station& from = stations_[cell];
    const Station& to = stations_[cell + 1];
    const Vec<2> way = obstacle.to - obstacle.from;
    SegmentPart part;
    const auto keep_ahead = [&](const Vec<2>& origin, const Vec<2>& direction, double beyond) {
      part.keep_positive((obstacle.from - origin).dot(direction) + beyond, way.dot(direction));
    };
    keep_ahead(from.point, from.tangent, cell == 0 && !curve_.closed() ? from.reach : 0);
    keep_ahead(to.point, -to.tangent, cell + 2 == stations_.size() && !curve_.closed() ? from.reach : 0);
    if (part.empty()) return;
    const Vec<2> along = (to.point - from.point).normalized();
    const Vec<2> across{-along.y(), along.x()};
    keep_ahead(from.point, across, from.reach);
    keep_ahead(from.point, -across, from.reach);
    if (part.empty()) return;
    const Post<2> first = post_at(obstacle.from + way * part.low, cell);
    // Neighbouring parts share a post.
    const bool goes_on = !posts.empty() && posts.back().next == no_post && posts.back().band.low == first.band.low &&
                         std::abs(posts.back().t - first.t) < to.t - from.t &&
                         (posts.back().position - first.position).max_norm() < problem_.rounding;
    if (!goes_on) posts.push_back(first);
    if (way == Vec<2>{}) return;
    posts.back().next = posts.size();
    posts.push_back(post_at(obstacle.from + way * part.high, cell));
  }

  [[nodiscard]] Post<2> post_at(const Vec<2>& position, std::size_t cell) const {
    const Station& from = stations_[cell];
    const Station& to = stations_[cell + 1];
    const double ahead = std::max((position - from.point).dot(from.tangent), 0.0);
    const double behind = std::max((to.point - position).dot(to.tangent), 0.0);
    const double share = ahead > 0 ? ahead / (ahead + behind) : 0;
    const double t = std::lerp(from.t, to.t, share);
    const Vec<2> tangent = from.tangent + (to.tangent - from.tangent) * share;
    const double offset = offset_from_path(position, chord_of(t, from.chord, to.chord), tangent);
    const Band own = band(offset >= 0);
    Post<2> post{.position = position,
                 .t = t,
                 .band = own,
                 .onward = own,
                 .offset = offset,
                 .span = cell / cells_per_span,
                 .home = t};
    // The curve may slide by a part of a span, and a close obstacle's foot never runs off.
    const double width = curve_[post.span].width();
    if (std::abs(offset) > width / 8) post.range = std::max(std::abs(offset), width) / 2;
    return post;
  }

  const Task<2>& problem_;
  const Piecewise<2>& curve_;
  const std::vector<double>& t_;
  Band left_;
  std::vector<Station> stations_;
  BoxTree tree_;
};

}  // namespace batten::detail::drivable
