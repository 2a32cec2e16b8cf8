#pragma once

#include <batten/numeric/kd_tree.hpp>
#include <batten/spline/piecewise.hpp>

namespace batten::detail {

/// Finds the spans of a curve that may come near a point. The curve is cut into parts of like size,
/// however uneven its spans, and each part is bounded by a ball about one of its points.
template <int Dim>
class SpanIndex {
 public:
  explicit SpanIndex(const Piecewise<Dim>& curve) : centres_(cover(curve)) {}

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

  /// Into how many parts a piece of mean size is cut, less one. More give tighter balls, and a larger tree.
  static constexpr double extra_parts = 1.9;

  /// How far a stretch can be from its middle: it lies in the hull of its Bézier points.
  static double radius_of(const Piece<Dim>& piece, double u0, double u1) {
    const Vec<Dim> centre = piece.at((u0 + u1) / 2);
    const Hull<Dim> hull = piece.hull(u0, u1);
    double largest = 0;
    for (std::size_t k = 0; k <= hull.degree(); ++k)
      largest = std::max(largest, (hull.points[k] - centre).squared_norm());
    return std::sqrt(largest);
  }

  /// Makes the balls, at most three times as many as there are pieces, and returns their centres.
  std::vector<Vec<Dim>> cover(const Piecewise<Dim>& curve) {
    double mean = 0;
    for (std::size_t span = 0; span < curve.size(); ++span) {
      mean += radius_of(curve[span], 0, 1) / static_cast<double>(curve.size());
    }
    std::vector<Vec<Dim>> centres;
    for (std::size_t span = 0; span < curve.size(); ++span) {
      const int parts = 1 + (mean > 0 ? static_cast<int>(extra_parts * radius_of(curve[span], 0, 1) / mean) : 0);
      for (int k = 0; k < parts; ++k) {
        centres.push_back(curve[span].at((k + 0.5) / parts));
        balls_.push_back({span, radius_of(curve[span], (k + 0.0) / parts, (k + 1.0) / parts)});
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
