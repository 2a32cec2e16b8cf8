#pragma once

#include <batten/core/vec.hpp>

// Whether and where two segments of the plane cross: one from a to b, and one from c to d.

namespace batten::detail {

/// A point's first two coordinates.
template <int Dim>
BATTEN_INLINE Vec<2> seen_from_above(const Vec<Dim>& point) {
  return {point.x(), point.y()};
}

/// Which of its ends belong to a segment.
enum class SegmentEnds {
  neither,  // Segments that only touch do not cross.
  last,     // A path that crosses another at a vertex does so once, with the segment that arrives there.
};

/// Whether the segment from a to b passes the line through c and d.
BATTEN_INLINE bool passes_line(const Vec<2>& a, const Vec<2>& b, const Vec<2>& c, const Vec<2>& d, SegmentEnds ends) {
  const double before = cross(d - c, a - c);
  const double after = cross(d - c, b - c);
  return before * after < 0 || (ends == SegmentEnds::last && after == 0 && before != 0);
}

/// Whether the segments have just one point in common, and are not parallel. The test multiplies four lengths, so they
/// should be in the unit frame.
BATTEN_INLINE bool segments_cross(const Vec<2>& a, const Vec<2>& b, const Vec<2>& c, const Vec<2>& d,
                                  SegmentEnds ends = SegmentEnds::neither) {
  // With a fused multiply-add cross(v, v) need not be 0, so shared ends are found by comparing them.
  if (ends == SegmentEnds::last && b == d) return a != b && c != d && a != c && cross(b - a, d - c) != 0;
  return passes_line(a, b, c, d, ends) && passes_line(c, d, a, b, ends) && a != c && a != d && b != c && b != d;
}

/// The common point of segments that cross. It is on the first, even if they are parallel but for rounding.
inline Vec<2> crossing_point(const Vec<2>& a, const Vec<2>& b, const Vec<2>& c, const Vec<2>& d) {
  return a + std::clamp(cross(c - a, d - c) / cross(b - a, d - c), 0.0, 1.0) * (b - a);
}

/// The part of a segment that is left after it is cut by lines, as shares of its length.
struct SegmentPart {
  double low = 0;
  double high = 1;

  [[nodiscard]] bool empty() const { return !(low <= high); }

  /// Keeps the part in which value + share * slope is not negative.
  void keep_positive(double value, double slope) {
    if (slope > 0) low = std::max(low, -value / slope);
    if (slope < 0) high = std::min(high, -value / slope);
    if (slope == 0 && value < 0) high = -1;
  }
};

}  // namespace batten::detail
