#pragma once

#include <batten/io/read/svg/transform.hpp>
#include <batten/spline/arc.hpp>

namespace batten::detail::svg_in {

/// What SVG's command A gives besides its end.
struct ArcShape {
  Vec<2> radii{};
  double rotation = 0;  // In degrees.
  bool large = false;
  bool positive = false;
};

/// The curve of such an arc under a transform, for u from 0 to 1. It is reckoned from its start, as its centre may be
/// far away.
class EllipticalArc {
 public:
  EllipticalArc(const ArcShape& shape, const Vec<2>& from, const Vec<2>& to, const Transform& transform = {})
      : from_(transform(from)) {
    const Vec<2> radii{std::abs(shape.radii.x()), std::abs(shape.radii.y())};
    if (radii.x() == 0 || radii.y() == 0) return;
    const Vec<2> turned = Transform::rotation(-shape.rotation * degree)(to - from);
    const Vec<2> chord{turned.x() / radii.x(), turned.y() / radii.y()};  // Where the ellipse is the unit circle.
    const double half = magnitude(chord) / 2;
    if (half == 0) return;
    growth_ = std::max(half, 1.0);
    const Transform ellipse =
        transform * Transform::rotation(shape.rotation * degree) * Transform::scaling(growth_ * radii);
    const double lesser = 2 * std::asin(std::min(half, 1.0));
    const double sign = shape.positive ? 1 : -1;
    angle_ = shape.large ? 2 * std::numbers::pi - lesser : lesser;
    const Vec<2> heading = Transform::rotation(-sign * angle_ / 2)(chord / (2 * half));
    ahead_ = ellipse.direction(heading);
    inward_ = ellipse.direction(sign * Vec<2>{-heading.y(), heading.x()});
    radius_ = ellipse.stretch();
  }

  /// Whether a radius or the chord is 0, so that it is drawn as a line. The other members then mean nothing.
  [[nodiscard]] bool is_line() const { return growth_ == 0; }

  [[nodiscard]] Vec<2> at(double u) const {
    const double sine = std::sin(u * angle_ / 2);
    return from_ + std::sin(u * angle_) * ahead_ + 2 * sine * sine * inward_;
  }

  [[nodiscard]] Vec<2> tangent(double u) const {
    return std::cos(u * angle_) * ahead_ + std::sin(u * angle_) * inward_;
  }
  [[nodiscard]] double angle() const { return angle_; }
  /// A bound on its length.
  [[nodiscard]] double reach() const { return radius_ * angle_; }
  /// A bound on the second derivative by u.
  [[nodiscard]] double bend() const { return radius_ * angle_ * angle_; }
  /// The factor by which radii that are too small have grown.
  [[nodiscard]] double growth() const { return growth_; }

 private:
  Vec<2> from_;
  Vec<2> ahead_{};
  Vec<2> inward_{};
  double angle_ = 0;
  double radius_ = 0;
  double growth_ = 0;
};

}  // namespace batten::detail::svg_in
