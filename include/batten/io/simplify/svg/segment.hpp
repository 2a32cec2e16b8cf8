#pragma once

// The segments of a path, as its commands give them.

#include <batten/io/read/svg/elliptical_arc.hpp>
#include <batten/simplify/handles.hpp>

namespace batten::detail::simplify {

using svg_in::ArcShape;
using svg_in::EllipticalArc;
using svg_in::Transform;

struct Segment {
  enum class Kind { move, line, quadratic, cubic, arc, close };

  Kind kind = Kind::move;
  Vec<2> from{};
  Vec<2> to{};
  Vec<2> first{};  // The handles. A quadratic has its one in both.
  Vec<2> second{};
  ArcShape arc{};

  static Segment line(const Vec<2>& from, const Vec<2>& to) { return {Kind::line, from, to}; }
  static Segment of(const Cubic& c) { return {Kind::cubic, c.from, c.to, c.first, c.second}; }

  [[nodiscard]] bool is_line() const { return kind == Kind::line; }

  /// Whether it is a line along which one coordinate stays the same, but for the rounding of sums.
  [[nodiscard]] bool is_level(int axis) const {
    constexpr double rounding = 1e-7;
    return is_line() && std::abs(to[axis] - from[axis]) <= rounding * std::abs(to[1 - axis] - from[1 - axis]);
  }

  /// Of a quadratic or a cubic.
  [[nodiscard]] Cubic cubic() const {
    return kind == Kind::cubic ? Cubic{from, first, second, to} : Cubic::of_quadratic(from, first, to);
  }

  /// Calls `use` with it as a `Traceable`.
  template <std::invocable<Line> Use>
  auto as_curve(const Use& use) const {
    if (kind == Kind::arc) return use(EllipticalArc(arc, from, to));
    return is_line() ? use(Line{from, to}) : use(cubic());
  }

  [[nodiscard]] Vec<2> at(double u) const {
    return as_curve([u](const auto& curve) { return curve.at(u); });
  }

  [[nodiscard]] Segment reversed() const {
    return {kind, to, from, second, first, {arc.radii, arc.rotation, arc.large, !arc.positive}};
  }

  /// A bound on its length.
  [[nodiscard]] double reach() const {
    if (kind == Kind::arc) return EllipticalArc(arc, from, to).reach();
    return is_line() ? (to - from).norm() : (first - from).norm() + (second - first).norm() + (to - second).norm();
  }

  /// Its tangent at the start, as long as a cubic's handle would be. A handle no longer than `least` leaves it to the
  /// next control point.
  [[nodiscard]] Vec<2> leaving(double least = 0) const {
    if (kind == Kind::arc) {
      const EllipticalArc curve(arc, from, to);
      return curve.reach() / 3 * curve.tangent(0).normalized();
    }
    if (is_line()) return (to - from) / 3;
    return (first - from).norm() > least ? first - from
                                         : ((second - from).norm() > least ? second - from : to - from) / 3;
  }

  [[nodiscard]] Vec<2> arriving(double least = 0) const { return -reversed().leaving(least); }

  /// Calls `take` with the ends of chords that are within `error` of it.
  template <std::invocable<const Vec<2>&> Take>
  void flatten(double error, const Take& take) const {
    as_curve([&](const auto& curve) {
      const std::size_t steps = steps_for(curve.bend(), error);
      for (std::size_t k = 1; k < steps; ++k) take(curve.at(static_cast<double>(k) / static_cast<double>(steps)));
    });
    take(to);
  }
};

struct Subpath {
  Vec<2> start;
  std::vector<Segment> segments{};  // A closed one's lead back to the start.
  bool closed = false;
};

/// A `PathPen` that keeps what it is given, with all lengths times a factor.
class Recorder {
 public:
  explicit Recorder(double scale) : scale_(scale) {}

  [[nodiscard]] const Vec<2>& at() const { return at_; }
  [[nodiscard]] std::size_t nodes() const { return nodes_; }
  std::vector<Subpath> take_subpaths() { return std::move(subpaths_); }

  void move(const Vec<2>& to) {
    at_ = start_ = to;
    lift();
    ++nodes_;
  }

  void line(const Vec<2>& to) { add(Segment::line(scale_ * at_, scale_ * to), to); }

  void bezier(std::initializer_list<Vec<2>> control) {
    const Vec<2>* const end = control.end();
    const Segment::Kind kind = control.size() == 2 ? Segment::Kind::quadratic : Segment::Kind::cubic;
    add({kind, scale_ * at_, scale_ * end[-1], scale_ * *control.begin(), scale_ * end[-2]}, end[-1]);
  }

  /// Near a half or a whole turn, an arc's shape hangs on the last digits of its numbers. So it is kept in parts.
  void arc(const Vec<2>& radii, double rotation, bool large, bool positive, const Vec<2>& to) {
    constexpr double widest = 2.2;  // In radians: a third of a circle and a little.
    const EllipticalArc curve({radii, rotation, large, positive}, at_, to);
    if (curve.is_line()) return line(to);
    const Vec<2> grown = scale_ * curve.growth() * Vec<2>{std::abs(radii.x()), std::abs(radii.y())};
    const int parts = curve.angle() > 2 * widest ? 4 : curve.angle() > widest ? 2 : 1;
    for (int k = 1; k <= parts; ++k) {
      const Vec<2> end = k < parts ? curve.at(static_cast<double>(k) / parts) : to;
      add({.kind = Segment::Kind::arc,
           .from = scale_ * at_,
           .to = scale_ * end,
           .arc = {grown, std::fmod(rotation, 180), false, positive}},
          end);
    }
    nodes_ -= static_cast<std::size_t>(parts - 1);
  }

  void close() {
    line(start_);
    --nodes_;
    subpaths_.back().closed = true;
    lift();
  }

  void lift() { is_down_ = false; }

 private:
  void add(const Segment& segment, const Vec<2>& to) {
    if (!std::exchange(is_down_, true)) subpaths_.push_back({segment.from});
    subpaths_.back().segments.push_back(segment);
    at_ = to;
    ++nodes_;
  }

  double scale_;
  Vec<2> at_{};
  Vec<2> start_{};
  bool is_down_ = false;
  std::vector<Subpath> subpaths_;
  std::size_t nodes_ = 0;
};

}  // namespace batten::detail::simplify
