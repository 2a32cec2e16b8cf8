#pragma once

#include <batten/numeric/kd_tree.hpp>
#include <cmath>
#include <vector>

namespace batten::detail::abff {

/// Closed polygons. The first point of each is not repeated.
using Outlines = std::vector<std::vector<Vec<2>>>;

template <int Dim>
double total_length(const std::vector<std::vector<Vec<Dim>>>& outlines) {
  double length = 0;
  for (const std::vector<Vec<Dim>>& outline : outlines) {
    for (std::size_t i = 0; i < outline.size(); ++i) length += (outline[(i + 1) % outline.size()] - outline[i]).norm();
  }
  return length;
}

/// How far points lie from the outlines. Each chord has a corridor, `bulge` times its length to each side.
/// `Dim` is always 2: as a template, this costs nothing to compile until it is used.
template <int Dim>
class Corridors {
 public:
  Corridors(const std::vector<std::vector<Vec<Dim>>>& outlines, double bulge) : tree_(cut(outlines, bulge)) {}

  /// The shortest way from the point into a corridor; zero inside one.
  [[nodiscard]] Vec<Dim> way_in(const Vec<Dim>& point) const {
    const std::size_t nearest = tree_.nearest(point);
    Vec<Dim> way = parts_[nearest].way_in(point);
    if (way.squaredNorm() == 0) return way;
    tree_.within(point, (tree_.points()[nearest] - point).norm() + longest_part_, [&](std::size_t k) {
      const Vec<Dim> other = parts_[k].way_in(point);
      if (other.squaredNorm() < way.squaredNorm()) way = other;
    });
    return way;
  }

 private:
  /// Long chords are cut up, so that the parts near a point can be found by their middles.
  struct Part {
    Vec<Dim> from;
    Vec<Dim> chord;
    double radius;

    [[nodiscard]] Vec<Dim> way_in(const Vec<Dim>& point) const {
      const double along = std::clamp((point - from).dot(chord) / chord.squaredNorm(), 0.0, 1.0);
      const Vec<Dim> way = from + along * chord - point;
      const double distance = way.norm();
      return (distance > radius ? 1 - radius / distance : 0.0) * way;
    }
  };

  std::vector<Vec<Dim>> cut(const std::vector<std::vector<Vec<Dim>>>& outlines, double bulge) {
    std::size_t chords = 0;
    for (const std::vector<Vec<Dim>>& outline : outlines) chords += outline.size();
    longest_part_ = total_length(outlines) / static_cast<double>(std::max<std::size_t>(chords / 2, 128));
    std::vector<Vec<Dim>> middles;
    for (const std::vector<Vec<Dim>>& outline : outlines) {
      for (std::size_t i = 0; i < outline.size(); ++i) {
        const Vec<Dim> chord = outline[(i + 1) % outline.size()] - outline[i];
        const auto count = static_cast<int>(std::ceil(chord.norm() / longest_part_));
        for (int k = 0; k < count; ++k) {
          parts_.push_back(
              {outline[i] + chord * (static_cast<double>(k) / count), chord / count, bulge * chord.norm()});
          middles.emplace_back(parts_.back().from + parts_.back().chord / 2);
        }
      }
    }
    return middles;
  }

  std::vector<Part> parts_;
  double longest_part_ = 0;
  KdTree<Dim> tree_;
};

}  // namespace batten::detail::abff
