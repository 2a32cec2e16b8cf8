#pragma once

#include <array>
#include <batten/core/outline.hpp>
#include <batten/core/point_view.hpp>
#include <span>

namespace batten {
namespace detail {

template <class P>
concept PlanePoints = Points<P> &&(dimension_of<P> == 2);

template <class R>
concept PlaneLines = std::ranges::forward_range<const R> &&
    (PlanePoints<std::ranges::range_value_t<const R>> || std::same_as<std::ranges::range_value_t<const R>, Outline>);

}  // namespace detail

/// Things in the plane that a curve must keep clear of. It holds a copy of them. Adding a coordinate that is not finite
/// throws `InvalidInput`.
class Obstacles {
 public:
  /// The x and y of one end, then those of the other. A point is a segment with equal ends.
  using Segment = std::array<double, 4>;

  Obstacles() = default;

  /// From a range of polylines, each of which is any kind of `Points`, or from a range of `Outline`s.
  template <detail::PlaneLines R>
  Obstacles(const R& lines) {
    for (const auto& line : lines) add_line(line);
  }

  /// Points that are not joined, such as a laser scan.
  template <detail::PlanePoints P>
  [[nodiscard]] static Obstacles points(const P& points) {
    Obstacles made;
    made.add_points(points);
    return made;
  }

  /// Adds points that are not joined.
  template <detail::PlanePoints P>
  void add_points(const P& points) {
    for (const detail::Vec<2>& point : detail::gather_unchecked(points)) add({point[0], point[1], point[0], point[1]});
  }

  /// Adds a polyline. If it is `closed`, its last point is joined to its first.
  template <detail::PlanePoints P>
  void add_line(const P& points, bool closed = false) {
    join(detail::gather_unchecked(points), closed);
  }

  /// Adds an outline, which must have two columns.
  void add_line(const Outline& outline) {
    const Eigen::MatrixXd& rows = outline.points;
    detail::require(rows.cols() == 2, "an outline in ", detail::Setting{"obstacles"}, " has ", rows.cols(),
                    " coordinates: it must have 2");
    std::vector<detail::Vec<2>> points(static_cast<std::size_t>(rows.rows()));
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = {rows.data()[i], rows.data()[points.size() + i]};
    join(points, outline.closed);
  }

  /// Adds one segment.
  void add(const Segment& segment) {
    for (const double value : segment) {
      detail::require(detail::is_finite(value), detail::Setting{"obstacles"}, " holds the coordinate ", value,
                      " in its segment or point ", segments_.size(), ": coordinates must be finite");
    }
    segments_.push_back(segment);
  }

  /// In the order in which they were added.
  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }
  [[nodiscard]] bool empty() const { return segments_.empty(); }

 private:
  void join(const std::vector<detail::Vec<2>>& points, bool closed) {
    for (std::size_t i = closed || points.size() == 1 ? 0 : 1; i < points.size(); ++i) {
      const detail::Vec<2>& from = points[(i > 0 ? i : points.size()) - 1];
      add({from[0], from[1], points[i][0], points[i][1]});
    }
  }

  std::vector<Segment> segments_;
};

namespace detail {

/// From the `obstacles` and `obstacle_lines` of a request. Throws unless the coordinates are whole and finite.
inline Obstacles obstacles_of(std::span<const double> xy, std::span<const std::size_t> lines) {
  const std::size_t count = xy.size() / 2;
  require(xy.size() % 2 == 0, Setting{"obstacles"}, " has ", xy.size(), " coordinates: each point must have 2");
  require(lines.empty() || lines.size() == count, Setting{"obstacle_lines"}, " has ", lines.size(),
          " values: ", Setting{"obstacles"}, " has ", count, " points");
  const auto goes_on = [&](std::size_t i) { return i + 1 < lines.size() && lines[i + 1] == lines[i]; };
  Obstacles obstacles;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t next = goes_on(i) ? i + 1 : i;
    if (next > i || i == 0 || !goes_on(i - 1))
      obstacles.add({xy[2 * i], xy[2 * i + 1], xy[2 * next], xy[2 * next + 1]});
  }
  return obstacles;
}

}  // namespace detail
}  // namespace batten
