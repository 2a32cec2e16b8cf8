#pragma once

#include <batten/core/vec.hpp>
#include <numbers>

namespace batten::detail::arcs {

inline constexpr double pi = std::numbers::pi;

/// The product of two vectors as complex numbers: it turns one by the other's angle.
BATTEN_INLINE Vec<2> times(const Vec<2>& a, const Vec<2>& b) {
  return {a.x() * b.x() - a.y() * b.y(), a.x() * b.y() + a.y() * b.x()};
}

BATTEN_INLINE Vec<2> mirrored(const Vec<2>& a) { return {a.x(), -a.y()}; }
BATTEN_INLINE Vec<2> left_of(const Vec<2>& a) { return {-a.y(), a.x()}; }

/// The angle from one direction to another, positive to the left.
inline double turn_between(const Vec<2>& a, const Vec<2>& b) { return std::atan2(cross(a, b), a.dot(b)); }

/// An arc by its ends and half the angle that it turns through. A line is the arc with angle 0, and nothing here treats
/// it apart, so an arc with a huge radius loses no digits.
///
/// In the frame of the chord, with its ends at x = -h and h, the circle is f = k (x^2 + y^2 - h^2) / 2 - y cos a = 0.
/// Here a is the half angle, and k = sin a / h the curvature. The gradient of f has length 1 on the circle, and points
/// right.
class Bow {
 public:
  /// A point's signed distance from the circle, which is positive on the right, and the unit normal there.
  struct Offset {
    double distance;
    Vec<2> normal;  // In the frame of the chord, as is the point.
    Vec<2> point;
  };

  Bow(const Vec<2>& from, const Vec<2>& to, double half_angle)
      : from_(from),
        to_(to),
        half_angle_(half_angle),
        half_chord_(std::max((to - from).norm() / 2, 1e-100)),
        middle_((from + to) / 2),
        along_((to - from) / (2 * half_chord_)),
        turn_{std::cos(half_angle), std::sin(half_angle)},
        curvature_(turn_.y() / half_chord_) {}

  /// The arc that passes through a third point.
  static Bow through(const Vec<2>& from, const Vec<2>& between, const Vec<2>& to) {
    return {from, to, turn_between(between - from, to - between)};
  }

  [[nodiscard]] const Vec<2>& from() const { return from_; }
  [[nodiscard]] const Vec<2>& to() const { return to_; }
  [[nodiscard]] double half_angle() const { return half_angle_; }
  [[nodiscard]] double curvature() const { return curvature_; }
  [[nodiscard]] double chord() const { return 2 * half_chord_; }
  [[nodiscard]] double length() const { return half_angle_ == 0 ? chord() : 2 * half_angle_ / curvature_; }
  [[nodiscard]] Vec<2> leaving() const { return times(along_, mirrored(turn_)); }
  [[nodiscard]] Vec<2> arriving() const { return times(along_, turn_); }
  /// Of an arc.
  [[nodiscard]] Vec<2> centre() const { return middle_ + left_of(along_) * (turn_.x() / curvature_); }
  [[nodiscard]] Vec<2> to_plane(const Vec<2>& direction) const { return times(along_, direction); }

  /// The place at a share of its length.
  [[nodiscard]] Vec<2> at(double share) const {
    if (half_angle_ == 0 || share == 0) return from_ + (to_ - from_) * share;
    const double angle = half_angle_ * (share - 1);
    return from_ + to_plane({std::cos(angle), std::sin(angle)}) * (2 * std::sin(half_angle_ * share) / curvature_);
  }

  [[nodiscard]] Vec<2> tangent(double share) const {
    const double angle = half_angle_ * (2 * share - 1);
    return to_plane({std::cos(angle), std::sin(angle)});
  }

  [[nodiscard]] BATTEN_INLINE Offset offset(const Vec<2>& point) const {
    const Vec<2> own = times(mirrored(along_), point - middle_);
    const double f = curvature_ / 2 * (own.squared_norm() - half_chord_ * half_chord_) - own.y() * turn_.x();
    const Vec<2> gradient{curvature_ * own.x(), curvature_ * own.y() - turn_.x()};
    const double slope = gradient.norm() + 1e-100;
    return {2 * f / (1 + slope), gradient * (1 / slope), own};
  }

  /// The share of the length at which a point's foot lies. Beyond the ends it is outside 0 to 1.
  [[nodiscard]] double share_of(const Offset& offset) const {
    if (half_angle_ == 0) return 0.5 + offset.point.x() / chord();
    return 0.5 + std::atan2(offset.normal.x(), -offset.normal.y()) / (2 * half_angle_);
  }

  /// The derivative of a distance by the half angle.
  [[nodiscard]] BATTEN_INLINE double by_angle(const Offset& offset) const {
    return turn_.x() * (offset.point.squared_norm() - half_chord_ * half_chord_) / chord() +
           offset.point.y() * turn_.y();
  }

  /// That by the place of the second end. With the angle held, moving an end turns and scales the arc about the other.
  [[nodiscard]] BATTEN_INLINE Vec<2> by_end(const Offset& offset) const {
    const Vec<2> lever{0.5 + offset.point.x() / chord(), -offset.point.y() / chord()};
    return -to_plane(times(offset.normal, lever));
  }

 private:
  Vec<2> from_;
  Vec<2> to_;
  double half_angle_;
  double half_chord_;
  Vec<2> middle_;
  Vec<2> along_;
  Vec<2> turn_;  // The cosine and sine of the half angle.
  double curvature_;
};

}  // namespace batten::detail::arcs
