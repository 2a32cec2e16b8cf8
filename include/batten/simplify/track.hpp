#pragma once

// A polyline that pieces of a curve must follow, and the test of whether one does.

#include <batten/core/vec.hpp>
#include <vector>

namespace batten::detail::simplify {

/// A curve for u from 0 to 1, with a bound on its second derivative.
template <class C>
concept Traceable = requires(const C& curve) {
  { curve.at(0.5) } -> std::same_as<Vec<2>>;
  { curve.bend() } -> std::same_as<double>;
};

/// The equal steps with which chords stay within `error` of a curve: over a step h it leaves them by bend h^2 / 8.
inline std::size_t steps_for(double bend, double error) {
  constexpr double most = 1e7;
  const double steps = std::ceil(std::sqrt(bend / (8 * error)));
  return static_cast<std::size_t>(steps < most ? std::max(steps, 1.0) : most);
}

/// A point that goes along a curve's chords, as little as it must.
template <Traceable Curve>
class Follower {
 public:
  /// The curve must outlive it.
  Follower(const Curve& curve, double error)
      : curve_(curve), steps_(steps_for(curve.bend(), error)), at_(curve.at(0)), next_(vertex()) {}

  [[nodiscard]] const Vec<2>& at() const { return at_; }
  [[nodiscard]] double parameter() const { return (static_cast<double>(step_) - left_) / static_cast<double>(steps_); }

  /// Goes on until it is within `reach` of `to`, and returns whether it gets there within `radius` of the chord.
  bool approach(const Vec<2>& from, const Vec<2>& to, double radius, double reach) {
    while ((to - at_).squared_norm() > reach * reach) {
      const Vec<2> way = next_ - at_;
      const double length2 = way.squared_norm();
      const double ahead = way.dot(to - at_);
      const double room2 = reach * reach * length2 - cross(way, to - at_) * cross(way, to - at_);
      if (room2 > 0 && ahead > 0 && ahead - std::sqrt(room2) <= length2) {
        const double share = (ahead - std::sqrt(room2)) / length2;
        at_ += share * way;
        left_ *= 1 - share;
        return true;
      }
      if (step_ == steps_ || !pass_vertex(from, to, radius)) return false;
    }
    return true;
  }

  /// The same, but it goes to its end.
  bool finish(const Vec<2>& from, const Vec<2>& to, double radius, double reach) {
    while (step_ < steps_) {
      if (!pass_vertex(from, to, radius)) return false;
    }
    return (to - next_).squared_norm() <= reach * reach;
  }

 private:
  [[nodiscard]] Vec<2> vertex() const { return curve_.at(static_cast<double>(step_) / static_cast<double>(steps_)); }

  bool pass_vertex(const Vec<2>& from, const Vec<2>& to, double radius) {
    ++step_;
    left_ = 1;
    at_ = std::exchange(next_, vertex());
    return squared_distance_to_segment(at_, from, to) <= radius * radius;
  }

  const Curve& curve_;
  std::size_t steps_;
  std::size_t step_ = 1;  // The vertex that is next,
  double left_ = 1;       // and the share of its chord that is left.
  Vec<2> at_;
  Vec<2> next_;
};

/// Places on it are given by the length from its start.
class Track {
 public:
  Track(const Vec<2>& start, double reach) : marks_{{start, 0, reach, reach}} {}

  /// Adds a chord within `radius` of which a curve must stay. It must also come within `reach` of the new point.
  void add(const Vec<2>& point, double radius, double reach) {
    Mark& last = marks_.back();
    last.reach = std::min(last.reach, radius);
    if (point != last.point) marks_.push_back({point, last.along + (point - last.point).norm(), radius, reach});
  }

  [[nodiscard]] double length() const { return marks_.back().along; }
  [[nodiscard]] std::size_t size() const { return marks_.size(); }
  [[nodiscard]] const Vec<2>& point(std::size_t k) const { return marks_[k].point; }
  [[nodiscard]] double along(std::size_t k) const { return marks_[k].along; }

  /// The first vertex beyond a place, or else the last.
  [[nodiscard]] std::size_t after(double place) const {
    const auto before = [place](const Mark& mark) { return mark.along <= place; };
    return static_cast<std::size_t>(std::partition_point(marks_.begin() + 1, marks_.end() - 1, before) -
                                    marks_.begin());
  }

  [[nodiscard]] Vec<2> at(double place) const { return mark_at(place).point; }

  /// The place between two that is nearest to a point.
  [[nodiscard]] double nearest(const Vec<2>& point, double from, double to) const {
    std::pair<double, double> least{unlimited, from};
    for (std::size_t k = after(from); k < marks_.size() && marks_[k - 1].along <= to; ++k) {
      const Mark& a = marks_[k - 1];
      const double along = a.along + (marks_[k].point - a.point).normalized().dot(point - a.point);
      const double place = std::clamp(std::clamp(along, a.along, marks_[k].along), from, to);
      least = std::min(least, {(at(place) - point).squared_norm(), place});
    }
    return least.second;
  }

  /// A part of the track, and how it is compared with a curve.
  struct Match {
    double from;
    double to;
    double error;      // Of the chords that stand in for the curve. It is taken from the track's distances.
    double slack = 0;  // What is added to those.
  };

  /// Whether a curve and the part can be gone along together, within the track's distances of each other. `foot` gets
  /// each vertex inside the part, with the curve's parameter there.
  template <Traceable Curve, std::invocable<std::size_t, double> Foot>
  [[nodiscard]] bool is_followed(const Curve& curve, const Match& match, const Foot& foot) const {
    Follower follower(curve, match.error);
    const double more = match.slack - (curve.bend() > 0 ? match.error : 0);
    const Mark first = mark_at(match.from);
    if (!(match.from <= match.to && (follower.at() - first.point).norm() <= first.reach + more)) return false;
    Vec<2> last = first.point;
    std::size_t k = after(match.from);
    for (; k + 1 < marks_.size() && marks_[k].along < match.to; last = marks_[k++].point) {
      if (!follower.approach(last, marks_[k].point, marks_[k].radius + more, marks_[k].reach + more)) return false;
      foot(k, follower.parameter());
    }
    const Mark end = mark_at(match.to);
    return follower.finish(last, end.point, marks_[k].radius + more, end.reach + more);
  }

  template <Traceable Curve>
  [[nodiscard]] bool is_followed(const Curve& curve, const Match& match) const {
    return is_followed(curve, match, [](std::size_t, double) {});
  }

 private:
  struct Mark {
    Vec<2> point;
    double along;
    double radius;  // Of the chord that ends here.
    double reach;
  };

  [[nodiscard]] Mark mark_at(double place) const {
    const std::size_t k = after(place);
    const Mark& a = marks_[k - 1];
    const Mark& b = marks_[k];
    if (place <= a.along || place >= b.along) return place <= a.along ? a : b;
    return {a.point + (place - a.along) / (b.along - a.along) * (b.point - a.point), place, b.radius, b.radius};
  }

  std::vector<Mark> marks_;
};

}  // namespace batten::detail::simplify
