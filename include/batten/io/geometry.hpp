#pragma once

// The geometry that the writers share. They work in space, where a plane curve has z = 0.

#include <batten/io/document.hpp>
#include <batten/spline/arc_path_spline.hpp>
#include <batten/spline/bounding_box.hpp>

namespace batten::detail::io {

/// A row's first three coordinates; those that it lacks are 0.
inline Vec<3> row_of(const Eigen::MatrixXd& points, Eigen::Index row) {
  return {points(row, 0), points(row, 1), points.cols() > 2 ? points(row, 2) : 0.0};
}

inline Vec<3> in_space(const Point<double, 2>& point) { return {point.x(), point.y(), 0.0}; }

template <std::same_as<Move::Place> Place>
Vec<3> in_space(const Place& place) {
  return {place[0], place[1], 0.0};
}

/// The point at a parameter of the arcs' domain.
inline Vec<3> point_at(const std::vector<Arc<3>>& arcs, double t) {
  const auto arc =
      std::partition_point(arcs.begin(), arcs.end() - 1, [t](const Arc<3>& part) { return part.end <= t; });
  return arc->at((t - arc->start) / arc->width());
}

/// The box around what was added; a point at the origin until something is.
class Extent {
 public:
  void add(const Vec<3>& point) {
    if (std::exchange(empty_, false)) box_ = {point, point};
    box_.add(point);
  }

  void add(const Bounds<3>& box) {
    add(box.min);
    add(box.max);
  }

  /// An arc is farthest out at its ends, or where it runs along an axis.
  void add(const Move& move) {
    constexpr double right_angle = std::numbers::pi / 2;
    for (const Move::Place& end : {move.from, move.to}) add(in_space(end));
    const double start = std::atan2(move.from[1] - move.centre[1], move.from[0] - move.centre[0]);
    const double first = std::fmod(8 * right_angle - (move.sweep > 0 ? start : -start), right_angle);
    for (int k = 0; first + k * right_angle < std::abs(move.sweep); ++k)
      add(in_space(move((first + k * right_angle) / std::abs(move.sweep))));
  }

  void add_rows(const Eigen::MatrixXd& points) {
    for (Eigen::Index i = 0; i < points.rows(); ++i) add(row_of(points, i));
  }

  [[nodiscard]] const Bounds<3>& box() const { return box_; }

  // Halving first keeps these finite for all finite coordinates.
  [[nodiscard]] Vec<3> centre() const { return box_.min / 2 + box_.max / 2; }
  [[nodiscard]] Vec<3> half_sides() const { return box_.max / 2 - box_.min / 2; }

  /// Half the longest side, or 1 if that is too small to divide by.
  [[nodiscard]] double radius() const {
    const double longest = half_sides().max_norm();
    return longest > 1e-300 ? longest : 1;
  }

 private:
  Bounds<3> box_{Vec<3>{}, Vec<3>{}};
  bool empty_ = true;
};

/// Of the curves, the paths and the singular points.
inline Extent extent_of(const Document& document) {
  Extent extent;
  for (const CurveData& curve : document.curves) extent.add(bounds_of(arcs_of<3>(curve)));
  for (const ArcPath& path : document.paths) {
    for (const Move& move : path.moves) extent.add(move);
  }
  for (const SingularPoint& point : document.singular_points) extent.add(in_space(point.at));
  return extent;
}

/// The most coordinates that a curve has, and at least 2.
inline int dimension_of(const Document& document) {
  int dimension = 2;
  for (const CurveData& curve : document.curves) dimension = std::max(dimension, curve.dimension());
  return dimension;
}

/// The same, for a format that holds 3 at most. Throws if there are more.
inline int dimension_of(const Document& document, std::string_view format) {
  const int dimension = dimension_of(document);
  require(dimension <= 3, "a curve has ", dimension, " coordinates: ", format, " takes 2 or 3");
  return dimension;
}

/// How far a simpler stand-in for the curves may be from them: too little to matter beside the tolerance.
inline double negligible(const Document& document, const Extent& extent) {
  // Shares of the drawing's size. A finer stand-in makes a larger file, and a coarser one shows its facets.
  constexpr double finest = 1e-8;
  constexpr double usual = 1e-4;
  constexpr double coarsest = 1e-3;
  constexpr double parts_of_tolerance = 20;
  const double size = extent.radius();
  if (document.tolerance == 0) return usual * size;
  return std::clamp(document.tolerance / parts_of_tolerance, finest * size, coarsest * size);
}

/// For a format that has no arcs: the document with a cubic curve in place of each path. It must be valid.
inline Document with_paths_as_curves(Document document) {
  constexpr double share = 0.01;  // Of what is negligible, so that the errors of the points still show truly.
  const double error = share * negligible(document, extent_of(document));
  for (const ArcPath& path : std::exchange(document.paths, {}))
    document.curves.push_back(to_data(stand_in_for(path, error)));
  return document;
}

}  // namespace batten::detail::io
