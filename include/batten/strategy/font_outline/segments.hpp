#pragma once

#include <batten/strategy/font_outline/places.hpp>
#include <batten/verify/font_outline.hpp>
#include <numeric>

// The Bézier segments that can join two nodes.

namespace batten::detail::font {

using simplify::Cubic;

/// A segment's Bézier points. A quadratic has its one handle twice.
struct Segment {
  std::array<Vec<2>, 4> points;
  bool is_quadratic;
  double flaw = 0;  // Its squared error in tolerances, and more for kinks.

  [[nodiscard]] Cubic cubic() const {
    return is_quadratic ? Cubic::of_quadratic(points[0], points[1], points[3])
                        : Cubic{points[0], points[1], points[2], points[3]};
  }
};

/// What is asked of all segments.
struct Rules {
  Lattice lattice;
  bool extrema;
  bool is_quadratic;
  double tolerance;
};

/// A line's handles lie on it exactly. Where the lattice has no point between its ends, they are on those.
inline Segment line_between(const Vec<2>& from, const Vec<2>& to, const Rules& rules) {
  const auto steps = [&](int axis) { return std::llround(std::abs(to[axis] - from[axis]) / rules.lattice.step); };
  const auto parts = rules.lattice.step > 0 ? static_cast<double>(std::max(std::gcd(steps(0), steps(1)), 1LL)) : 6;
  const double share = std::floor(parts / (rules.is_quadratic ? 2 : 3) + 0.4) / parts;
  const Vec<2> first = rules.lattice.nearest(from + share * (to - from));
  return {{from, first, rules.is_quadratic ? first : rules.lattice.nearest(to - share * (to - from)), to},
          rules.is_quadratic};
}

/// Proposes curved segments between two places.
class Bow {
 public:
  /// All must outlive it.
  Bow(const Place& first, const Place& last, const Guide& guide, const Rules& rules)
      : first_(first), last_(last), rules_(rules), ends_{first.point, first.out, last.in, last.point} {
    const double from = guide.on_trail(first.t);
    const double to = guide.on_trail(last.t);
    if (first.is_corner || last.is_corner) {
      // The guide bends to reach a corner that sampling has cut off, so its tangent there is poor.
      const Cubic free =
          simplify::HandleFit::best(ends_, guide.trail(), from, to, {first.is_corner, last.is_corner}).cubic();
      if (first.is_corner) ends_.out = at_corner(free.first - free.from);
      if (last.is_corner) ends_.in = at_corner(free.to - free.second);
    }
    const Vec<2> apex = ends_.apex().value_or((ends_.from + ends_.to) / 2);
    fit_ = rules.is_quadratic
               ? simplify::HandleFit(Cubic::of_quadratic(ends_.from, apex, ends_.to), guide.trail(), from, to)
               : simplify::HandleFit::best(ends_, guide.trail(), from, to, {});
    if (rules.is_quadratic || !ends_.apex() || !is_close()) return;
    // Designers balance their handles, which gives an even curvature. That is worth some of the tolerance.
    constexpr double share = 0.6;
    const simplify::HandleFit balanced = simplify::HandleFit::best(ends_, guide.trail(), from, to, {.balanced = true});
    if (balanced.error() <= share * rules.tolerance) fit_ = balanced;
  }

  /// Whether it is worth rounding.
  [[nodiscard]] bool is_close() const { return fit_->error() <= closest * rules_.tolerance; }

  /// Between two nodes on the lattice, the least flawed first. Some may break the rules.
  [[nodiscard]] std::vector<Segment> between(const Vec<2>& from, const Vec<2>& to) const {
    std::vector<Segment> found;
    const auto add = [&](const Vec<2>& first, const Vec<2>& second) {
      Segment& segment = found.emplace_back(Segment{{from, first, second, to}, rules_.is_quadratic});
      const double error = fit_->error_of(segment.cubic(), unlimited) / rules_.tolerance;
      if (error > closest && found.size() > 1) return found.pop_back();
      segment.flaw = error * error + kink(first_, first - from, ends_.out) + kink(last_, to - second, ends_.in);
    };
    if (rules_.is_quadratic) {
      const Vec<2> handle = rules_.lattice.nearest(
          level(level(simplify::Ends{from, ends_.out, ends_.in, to}.apex().value_or((from + to) / 2), from, ends_.out),
                to, ends_.in));
      add(handle, handle);
    } else {
      const std::array<double, 2> lengths = handle_lengths(to - from);
      for (const Vec<2>& first : handles(from, ends_.out, lengths[0])) {
        for (const Vec<2>& second : handles(to, -ends_.in, lengths[1])) add(first, second);
      }
    }
    std::ranges::stable_sort(found, {}, &Segment::flaw);
    return found;
  }

  /// Whether a segment has no extremum but at its nodes, if that is asked, and is smooth there but for rounding.
  [[nodiscard]] bool obeys_rules(const Segment& segment) const {
    const auto is_smooth = [&](const Place& place, const Vec<2>& handle, const Vec<2>& tangent) {
      constexpr double least_play = 1e-9;
      constexpr double widest_kink = 0.1;  // In radians. Only a handle of a few steps comes near it.
      const double play =
          std::min(0.71 * rules_.lattice.step, widest_kink * handle.norm()) + least_play * handle.norm();
      const bool keeps_signs = handle.x() * tangent.x() >= 0 && handle.y() * tangent.y() >= 0;
      return handle.dot(tangent) > 0 && (place.is_corner || (keeps_signs && std::abs(cross(handle, tangent)) <= play));
    };
    const auto& [from, first, second, to] = segment.points;
    return (!rules_.extrema || is_monotone(segment.points)) && is_smooth(first_, first - from, ends_.out) &&
           is_smooth(last_, to - second, ends_.in);
  }

 private:
  static constexpr double closest = 1.2;  // In tolerances from the guide, which is not exactly on the points.

  /// At a corner, a tangent that would make an extremum close by is turned level or upright.
  [[nodiscard]] Vec<2> at_corner(Vec<2> tangent) const {
    const Vec<2> chord = last_.point - first_.point;
    for (const int axis : {0, 1}) tangent[axis] = rules_.extrema && tangent[axis] * chord[axis] < 0 ? 0 : tangent[axis];
    return tangent == Vec<2>{} ? chord.normalized() : tangent.normalized();
  }

  /// A kink of a degree counts as an error of half the tolerance.
  static double kink(const Place& place, const Vec<2>& handle, const Vec<2>& tangent) {
    constexpr double radians = 0.035;
    return place.is_corner ? 0 : std::pow(cross(handle.normalized(), tangent) / radians, 2);
  }

  /// The handle, exactly beside or above its node if the tangent is.
  static Vec<2> level(Vec<2> handle, const Vec<2>& node, const Vec<2>& tangent) {
    for (const int axis : {0, 1}) handle[axis] = tangent[axis] == 0 ? node[axis] : handle[axis];
    return handle;
  }

  /// Those of the fit, shortened if they would pass each other along an axis.
  [[nodiscard]] std::array<double, 2> handle_lengths(const Vec<2>& chord) const {
    const Cubic& ideal = fit_->cubic();
    const std::array lengths{(ideal.first - ideal.from).norm(), (ideal.to - ideal.second).norm()};
    const Vec<2> taken = lengths[0] * ends_.out + lengths[1] * ends_.in;
    constexpr double short_of = 0.999;
    double share = 1;
    for (const int axis : {0, 1}) {
      if (rules_.extrema && taken[axis] * chord[axis] > 0)
        share = std::min(share, short_of * chord[axis] / taken[axis]);
    }
    return {share * lengths[0], share * lengths[1]};
  }

  /// Points of the lattice close to a node's tangent, at about this length.
  [[nodiscard]] std::vector<Vec<2>> handles(const Vec<2>& node, const Vec<2>& tangent, double length) const {
    std::vector<Vec<2>> found;
    for (const double steps : {0, -1, 1, -2, 2}) {
      const Vec<2> handle =
          level(rules_.lattice.nearest(node + (length + steps * rules_.lattice.step) * tangent), node, tangent);
      if (std::find(found.begin(), found.end(), handle) == found.end()) found.push_back(handle);
    }
    return found;
  }

  const Place& first_;
  const Place& last_;
  const Rules& rules_;
  simplify::Ends ends_;
  std::optional<simplify::HandleFit> fit_;
};

}  // namespace batten::detail::font
