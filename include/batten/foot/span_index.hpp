#pragma once

#include <batten/numeric/kd_tree.hpp>
#include <batten/spline/piecewise.hpp>

namespace batten::detail {

/// Finds the spans of a curve that may come near a point. The curve is cut into parts of like size,
/// however uneven its spans, and each part is bounded by a ball about one of its points.
template <int Dim>
class SpanIndex {
 public:
  template <int Degree>
  explicit SpanIndex(const Piecewise<Dim, Degree>& curve) : centres_(cover(curve.pieces())) {}

  /// A span that passes near the point, though perhaps not the nearest.
  [[nodiscard]] std::size_t seed(const Vec<Dim>& point) const { return balls_[centres_.nearest(point)].span; }

  /// In order, every span that comes nearer to the point than `distance`, and perhaps a few more.
  [[nodiscard]] std::vector<std::size_t> within(const Vec<Dim>& point, double distance) const {
    std::vector<std::size_t> spans;
    centres_.within(point, distance + largest_radius_, [&](std::size_t i) {
      if ((centres_.points()[i] - point).norm() < distance + balls_[i].radius) spans.push_back(balls_[i].span);
    });
    std::sort(spans.begin(), spans.end());
    spans.erase(std::unique(spans.begin(), spans.end()), spans.end());
    return spans;
  }

 private:
  struct Ball {
    std::size_t span;
    double radius;
  };

  /// How far a stretch can be from its middle: it lies in the hull of its Bézier points.
  template <int Degree>
  static double radius_of(const Piece<Dim, Degree>& piece, double u0, double u1) {
    const Vec<Dim> centre = piece.at((u0 + u1) / 2);
    const Bezier<double, Dim, Degree> hull = piece.bezier(u0, u1);
    double largest = 0;
    for (const Vec<Dim>& corner : hull.control_points) largest = std::max(largest, (corner - centre).squaredNorm());
    return std::sqrt(largest);
  }

  /// Makes the balls, at most three times as many as there are pieces, and returns their centres.
  template <int Degree>
  std::vector<Vec<Dim>> cover(const std::vector<Piece<Dim, Degree>>& pieces) {
    double mean = 0;
    for (const auto& piece : pieces) mean += radius_of(piece, 0, 1) / static_cast<double>(pieces.size());
    std::vector<Vec<Dim>> centres;
    for (std::size_t span = 0; span < pieces.size(); ++span) {
      const int parts = 1 + (mean > 0 ? static_cast<int>(1.9 * radius_of(pieces[span], 0, 1) / mean) : 0);
      for (int k = 0; k < parts; ++k) {
        centres.push_back(pieces[span].at((k + 0.5) / parts));
        balls_.push_back({span, radius_of(pieces[span], (k + 0.0) / parts, (k + 1.0) / parts)});
        largest_radius_ = std::max(largest_radius_, balls_.back().radius);
      }
    }
    return centres;
  }

  std::vector<Ball> balls_;
  double largest_radius_ = 0;
  KdTree<Dim> centres_;  // Last, since making it fills the others.
};

}  // namespace batten::detail
