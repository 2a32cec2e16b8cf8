#pragma once

#include <batten/numeric/fat_arc.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/verify/direction.hpp>
#include <optional>
#include <utility>

// Where a plane curve meets itself. Two pieces are proved apart by a line between their Bézier hulls, or by
// a circle between them.

namespace batten::detail {

/// Whether the curve ends where it starts: if it is closed, or open like an airfoil from tail to tail.
template <int Dim>
bool is_ring(const Task<Dim>& problem) {
  return problem.options.closed ||
         (problem.points.front() == problem.points.back() && !problem.options.constraints.free_ends);
}

/// Stands for no index.
inline constexpr std::size_t none = ~std::size_t{0};

/// A view of a span of a plane curve. Spans have numbers, which increase along the curve but need not be consecutive.
struct PlaneSpan {
  Piece<2> piece{};
  std::size_t number = none;
  std::size_t next = none;  // The number of the span that starts where this one ends.
};

/// How far apart two parts of a curve must be to count as not meeting. Near a joint they are close by rights, so
/// there the gap narrows with the distance from it.
struct Clearance {
  double gap = 1e-15;    // By default what arithmetic may hide, in the unit frame.
  double wedge = 1e-12;  // The gap at most, over that distance.

  /// Parts of a curve that keep this stay apart when it is drawn or flattened. `share` asks for less.
  static Clearance safe(double tolerance, double share = 1) { return {share * tolerance / 16, share / 100}; }
};

inline BezierPoints points_of(const Hull<2>& hull) { return {hull.points.data(), hull.points.size()}; }

/// Decides whether spans meet, by halving them until a line or a circle parts them.
class Intersection {
 public:
  /// A parameter at which two spans meet, other than where one leads into the other. So do spans that are not
  /// proved to be clear. Given one span twice, it looks for a loop in it.
  BATTEN_NOINLINE static std::optional<double> of(const PlaneSpan& a, const PlaneSpan& b, const Clearance& clearance) {
    return of(a, a.piece.hull(), b, b.piece.hull(), clearance);
  }

  /// For a caller that has their hulls.
  static std::optional<double> of(const PlaneSpan& a, const Hull<2>& first, const PlaneSpan& b, const Hull<2>& second,
                                  const Clearance& clearance) {
    Intersection search;
    search.wedge_ = clearance.wedge;
    const double gap = clearance.gap;
    const bool found = a.number == b.number
                           ? search.loops(first, a.next == a.number, gap, deepest)
                           : search.meet(first, second, a.next == b.number, b.next == a.number, gap, deepest);
    return found ? std::optional(search.at_) : std::nullopt;
  }

  /// Whether pieces of two curves meet, other than where `a` leads into `b` if they are `joined`.
  static bool between(const Hull<2>& a, const Hull<2>& b, bool joined, const Clearance& clearance) {
    Intersection search;
    search.wedge_ = clearance.wedge;
    return search.meet(a, b, joined, false, clearance.gap, deepest);
  }

 private:
  using Part = Hull<2>;

  /// Each of two pieces is halved about 20 times: a gap of 1e-12 of their length then shows, even on a bend.
  static constexpr int deepest = 40;

  static Vec<2> chord(const Part& part) { return part.back() - part.front(); }

  /// The least and the greatest product of `axis` with the offsets of the control points from `origin`.
  static std::pair<double, double> extent(const Part& part, const Vec<2>& origin, const Vec<2>& axis) {
    double low = (part.front() - origin).dot(axis);
    double high = low;
    for (std::size_t k = 1; k <= part.degree(); ++k) {
      const double along = (part.points[k] - origin).dot(axis);
      low = std::min(low, along);
      high = std::max(high, along);
    }
    return {low, high};
  }

  /// Tries the lines along and across the chord of `a`.
  static bool parted(const Part& a, const Part& b, double gap) {
    const Vec<2> along = chord(a);
    gap *= along.norm();
    const auto separates = [&](const Vec<2>& axis) {
      const auto [a_low, a_high] = extent(a, a.points[0], axis);
      const auto [b_low, b_high] = extent(b, a.points[0], axis);
      return a_high + gap < b_low || b_high + gap < a_low;
    };
    return separates({-along.y(), along.x()}) || separates(along);
  }

  /// Tries the circles that follow `a`. Bends that run side by side need far fewer halvings for these than for lines.
  static bool parted_by_circle(const Part& a, const Part& b, double gap) {
    FatArc arc(points_of(a));
    arc.enclose(points_of(a));
    return !arc.may_reach(points_of(b), gap);
  }

  /// Whether `a` passes from one side to the other of a thin strip that holds `b`, and then notes where. Two parts that
  /// pass each other so must cross.
  bool passes(const Part& a, const Part& b) {
    constexpr double thin = 1.0 / 16;  // Of the way across. It bounds the error of the place.
    const Vec<2> across{-chord(b).y(), chord(b).x()};
    const double from = (a.front() - b.front()).dot(across);
    const double to = (a.back() - b.front()).dot(across);
    const auto [low, high] = extent(b, b.front(), across);
    if (!(std::min(from, to) < low && high < std::max(from, to) && high - low < thin * std::abs(to - from)))
      return false;
    at_ = a.start + (a.end - a.start) * from / (from - to);
    return true;
  }

  /// For `a` that leads into `b`: whether `axis` leads through all of `a` to their joint, and from it to all of `b`.
  [[nodiscard]] bool parted_across(const Part& a, const Part& b, const Vec<2>& axis) const {
    const double least = wedge_ * wedge_ * axis.squared_norm() / 4;
    const auto lead = [&](const Vec<2>& offset) {
      const double along = offset.dot(axis);
      return along * std::abs(along) - least * offset.squared_norm();
    };
    double worst = 1;
    up_to_degree(a.degree(), [&](std::size_t k) {
      worst = std::min({worst, lead(a.back() - a.points[k - 1]), lead(b.points[k] - b.front())});
    });
    return worst > 0;
  }

  /// Tries the line through their joint across the tangent, and then the one that bisects the angle of their chords.
  [[nodiscard]] BATTEN_NOINLINE bool parted_at_joint(const Part& a, const Part& b) const {
    if (parted_across(a, b, b.points[1] - b.front())) return true;
    const Vec<2> in = chord(a).normalized();
    const Vec<2> out = chord(b).normalized();
    // At a hairpin their sum is all rounding, but their difference is at right angles to it.
    const Vec<2> turn = (out - in) * (cross(in, out) < 0 ? -1.0 : 1.0);
    return parted_across(a, b, in.dot(out) < 0 ? Vec<2>{turn.y(), -turn.x()} : in + out);
  }

  BATTEN_NOINLINE bool meet(const Part& a, const Part& b, bool a_leads, bool b_leads, double gap, int depth) {
    const bool joined = a_leads || b_leads;
    if (!joined && (parted(a, b, gap) || parted(b, a, gap))) return false;
    // A circle costs more than the lines, so the next one waits until both parts have been halved.
    if (!joined && depth % 2 == 0 && parted_by_circle(a, b, gap)) return false;
    if (a_leads != b_leads && (a_leads ? parted_at_joint(a, b) : parted_at_joint(b, a))) return false;
    // What is left of a joint that is a cusp is the joint itself.
    if (joined && depth <= deepest / 4) return false;
    at_ = a.start;
    if (depth == 0 || --tests_left_ < 0) return true;
    if (!joined && (a.front() - b.front()).squared_norm() <= gap * gap) return true;
    if (!joined && passes(b, a) && passes(a, b)) return true;
    // Parts so much smaller than the gap, which no line parts, are about the gap apart: halving would tell no more.
    constexpr double tiny = 1.0 / 64;  // Of the squared gap.
    if (!joined && std::max(size(a), size(b)) <= tiny * gap * gap) return true;
    const bool halve_a = size(a) >= size(b);
    const Part& other = halve_a ? b : a;
    Part right = halve_a ? a : b;
    const Part left = right.cut();
    const double narrowed = joined ? std::min(gap, wedge_ * std::sqrt(std::min(size(left), size(right)))) : gap;
    const bool before = halve_a ? b_leads : a_leads;
    const bool after = halve_a ? a_leads : b_leads;
    return meet(left, other, false, before, before ? gap : narrowed, depth - 1) ||
           meet(right, other, after, false, after ? gap : narrowed, depth - 1);
  }

  BATTEN_NOINLINE bool loops(const Part& part, bool ring, double gap, int depth) {
    if (depth <= deepest / 2 || polygon_advances(part, chord(part))) return false;
    if (--tests_left_ < 0) return true;
    Part right = part;
    const Part left = right.cut();
    return meet(left, right, true, ring, gap, depth) || loops(left, false, gap, depth - 2) ||
           loops(right, false, gap, depth - 2);
  }

  static double size(const Part& part) {
    double sum = 0;
    up_to_degree(part.degree(), [&](std::size_t k) { sum += (part.points[k] - part.front()).squared_norm(); });
    return sum;
  }

  double wedge_ = 0;
  double at_ = 0;
  int tests_left_ = 20'000;  // Enough for two bends side by side, 1e-7 of their length apart.
};

}  // namespace batten::detail
