#pragma once

#include <batten/core/vec.hpp>
#include <batten/numeric/box_index.hpp>
#include <batten/numeric/segments.hpp>
#include <span>

namespace batten::detail {

/// Tests whether a plane polyline is simple. It is cut into runs that are monotone in x and y. Such a run cannot
/// cross itself, and the box of any part of it is that of the part's two ends.
class PolylineTest {
 public:
  /// Chords that come within `margin` of each other touch, and so do the ends of a chord that short.
  PolylineTest(std::span<const Vec<2>> points, bool closed, double margin)
      : points_(points), chords_(points.size() - (closed ? 0 : 1)), margin_(margin) {}

  [[nodiscard]] BATTEN_NOINLINE bool is_simple() const {
    std::vector<Run> runs;
    for (std::size_t i = 0, quadrant = 4; i < chords_; ++i) {
      const Vec<2> chord = at(i + 1) - at(i);
      if (chord.squared_norm() <= margin_ * margin_) return false;
      const std::size_t own = (chord.x() < 0 ? 1U : 0U) + (chord.y() < 0 ? 2U : 0U);
      if (own != quadrant) runs.push_back({i, i});
      ++runs.back().end;
      quadrant = own;
    }
    BoxTree tree(runs.size());
    for (std::size_t k = 0; k < runs.size(); ++k) tree[k] = bounds(runs[k]);
    tree.refit();
    if (tree.is_crowded()) return !any_chords_touch();
    return !tree.any_pair([&](std::size_t a, std::size_t b) { return touch(runs[a], runs[b]); });
  }

 private:
  struct Run {
    std::size_t begin;
    std::size_t end;

    [[nodiscard]] std::size_t size() const { return end - begin; }
  };

  [[nodiscard]] const Vec<2>& at(std::size_t i) const { return points_[i < points_.size() ? i : 0]; }

  [[nodiscard]] Bounds<2> bounds(const Run& run) const {
    return Bounds<2>{at(run.begin).min(at(run.end)), at(run.begin).max(at(run.end))}.widened(margin_ / 2);
  }

  [[nodiscard]] BATTEN_NOINLINE bool touch(const Run& a, const Run& b) const {
    if (!bounds(a).overlaps(bounds(b))) return false;
    if (a.size() < b.size()) return touch(b, a);
    if (a.size() == 1) return chords_touch(a.begin, b.begin);
    const std::size_t middle = a.begin + a.size() / 2;
    return touch({a.begin, middle}, b) || touch({middle, a.end}, b);
  }

  /// For chords whose boxes overlap too much to be of use.
  [[nodiscard]] BATTEN_COLD bool any_chords_touch() const {
    const Vec<2> closing[]{points_.back(), points_.front()};
    const auto ends = [&](std::size_t i) { return i + 1 < points_.size() ? points_.subspan(i, 2) : closing; };
    std::vector<Bounds<2>> boxes(chords_);
    for (std::size_t i = 0; i < chords_; ++i) boxes[i] = BoxIndex::box_of(ends(i));
    const BoxIndex index(boxes, ends);
    for (std::size_t a = 0; a < chords_; ++a) {
      if (index.any_beside(ends(a), margin_, [&](std::size_t b) { return b > a && chords_touch(a, b); })) return true;
    }
    return false;
  }

  [[nodiscard]] BATTEN_COLD bool chords_touch(std::size_t a, std::size_t b) const {
    // The point that two neighbouring chords share is no contact.
    const auto lies_on = [&](std::size_t point, std::size_t chord) {
      const bool shared = &at(point) == &at(chord) || &at(point) == &at(chord + 1);
      return !shared && squared_distance_to_segment(at(point), at(chord), at(chord + 1)) <= margin_ * margin_;
    };
    return segments_cross(at(a), at(a + 1), at(b), at(b + 1)) || lies_on(a, b) || lies_on(a + 1, b) || lies_on(b, a) ||
           lies_on(b + 1, a);
  }

  std::span<const Vec<2>> points_;
  std::size_t chords_;
  double margin_;
};

}  // namespace batten::detail
