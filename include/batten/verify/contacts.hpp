#pragma once

#include <batten/verify/span_tree.hpp>
#include <numeric>

// All the places where plane curves meet. Pieces that `Intersection` cannot part are halved until they are straight.
// What is found on those is a range of parameters on each curve, and ranges that touch are one contact.

namespace batten::detail {

struct CurveContact {
  Bounds<2> range;        // Of the parameters on the first curve, and on the second.
  double distance;        // The least.
  bool overlaps = false;  // Whether the curves are the same there,
  bool opposed = false;   // and then whether they run against each other.
};

/// Finds the contacts of pairs of pieces, in a frame in which the curves have about unit size.
class ContactFinder {
 public:
  /// Curves meet if they come within `gap`. A period is 0 for an open curve.
  ContactFinder(double gap, const Vec<2>& periods) : gap_(gap), periods_(periods) {}

  void add(const Hull<2>& a, const Hull<2>& b) {
    if (!add_overlap(a, b)) search(a, b, deepest);
  }

  /// Whether two ranges on one of the curves touch, and by how many periods the second must move for that.
  [[nodiscard]] std::optional<double> shift_to_touch(double low, double high, double other_low, double other_high,
                                                     int curve) const {
    const double period = periods_[curve];
    const double slack = 8 * std::numeric_limits<double>::epsilon() * (std::abs(low) + std::abs(high) + period);
    for (const double shift : {0.0, period, -period}) {
      if (other_low + shift <= high + slack && other_high + shift >= low - slack) return shift;
    }
    return std::nullopt;
  }

  /// All that were found, with those that touch as one.
  std::vector<CurveContact> merged() {
    const auto start = [](const CurveContact& contact) { return contact.range.min[0]; };
    std::ranges::sort(found_, {}, start);
    std::vector<CurveContact> done;
    std::vector<CurveContact> open;  // Those that a later one may touch: also any at the seam.
    for (CurveContact contact : found_) {
      const auto is_passed = [&](const CurveContact& old) {
        constexpr double slack = 1e-12;
        return start(old) > start(found_[0]) && old.range.max[0] < start(contact) - slack * std::abs(start(contact));
      };
      std::ranges::copy_if(open, std::back_inserter(done), is_passed);
      std::erase_if(open, is_passed);
      std::erase_if(open, [&](const CurveContact& old) { return absorb(contact, old); });
      open.push_back(contact);
    }
    done.insert(done.end(), open.begin(), open.end());
    std::erase_if(done, [&](const CurveContact& contact) { return contact.distance > gap_; });
    return done;
  }

 private:
  static constexpr int deepest = 80;  // Halving quarters a bend, so about 20 halvings of each piece make it straight.

  /// Ranges reach this far, so that the error of straight parts does not break up a tangency.
  [[nodiscard]] double reach() const { return 2 * gap_; }

  bool absorb(CurveContact& contact, const CurveContact& other) const {
    Vec<2> shift{};
    for (const int curve : {0, 1}) {
      const std::optional<double> by = shift_to_touch(other.range.min[curve], other.range.max[curve],
                                                      contact.range.min[curve], contact.range.max[curve], curve);
      if (!by) return false;
      shift[curve] = *by;
    }
    contact = {{contact.range.min + shift, contact.range.max + shift},
               std::min(contact.distance, other.distance),
               contact.overlaps || other.overlaps,
               contact.opposed || other.opposed};
    contact.range.add(other.range);
    return true;
  }

  /// The share of a piece at which it passes through a point, if it does.
  [[nodiscard]] std::optional<double> place_on(const Hull<2>& piece, const Vec<2>& point) const {
    constexpr int samples = 16;
    constexpr int most_steps = 40;
    if (!piece.bounds().widened(gap_).overlaps({point, point})) return std::nullopt;
    const auto distance = [&](double u) { return (piece.at(u) - point).norm(); };
    for (const double end : {0.0, 1.0}) {
      if (distance(end) <= gap_) return end;
    }
    double u = 0.5;
    for (int k = 0; k < samples; ++k)
      u = std::min(u, (k + 0.5) / samples, [&](double a, double b) { return distance(a) < distance(b); });
    const Arc<2> slope = piece.derivative();
    for (int step = 0; step < most_steps; ++step) {
      const Vec<2> velocity = slope.at(u) * piece.width();
      u = std::clamp(u + (point - piece.at(u)).dot(velocity) / (velocity.squared_norm() + gap_ * gap_), 0.0, 1.0);
    }
    return distance(u) <= gap_ ? std::optional(u) : std::nullopt;
  }

  /// Polynomial pieces that overlap do so from an end of one of them to another. A very short stretch may be a
  /// tangency or a cusp.
  bool add_overlap(const Hull<2>& a, const Hull<2>& b) {
    constexpr int samples = 8;
    std::vector<Vec<2>> ends;  // The shares of both.
    for (const double end : {0.0, 1.0}) {
      if (const std::optional<double> v = place_on(b, a.at(end))) ends.push_back({end, *v});
      if (const std::optional<double> u = place_on(a, b.at(end))) ends.push_back({*u, end});
    }
    if (ends.size() < 2) return false;
    const auto [from, to] = std::ranges::minmax(ends, {}, [](const Vec<2>& shares) { return shares[0]; });
    if ((a.at((from[0] + to[0]) / 2) - a.at(from[0])).norm() < std::sqrt(gap_)) return false;
    for (int k = 1; k < samples; ++k) {
      if (!place_on(b, a.at(std::lerp(from[0], to[0], static_cast<double>(k) / samples)))) return false;
    }
    found_.push_back({range_of(a, b, from, to), 0, true, to[1] < from[1]});
    return true;
  }

  static Bounds<2> range_of(const Hull<2>& a, const Hull<2>& b, const Vec<2>& from, const Vec<2>& to) {
    Bounds<2> range;
    for (const Vec<2>& shares : {from, to})
      range.add(Vec<2>{std::lerp(a.start, a.end, shares[0]), std::lerp(b.start, b.end, shares[1])});
    return range;
  }

  void search(const Hull<2>& a, const Hull<2>& b, int depth) {
    if (!Intersection::between(a, b, false, {.gap = reach()})) return;
    // A piece is within an eighth of its bend of its chord.
    if (depth == 0 || std::max(a.bend(), b.bend()) <= gap_) return add_straight(a, b);
    const bool halves_a = a.bend() >= b.bend();
    Hull<2> right = halves_a ? a : b;
    const Hull<2> left = right.cut();
    for (const Hull<2>* const half : {&left, static_cast<const Hull<2>*>(&right)})
      search(halves_a ? *half : a, halves_a ? b : *half, depth - 1);
  }

  /// The shares of `a` between which it is within reach of `b`, and its least distance. That is convex along a line.
  [[nodiscard]] Vec<3> within_reach(const Hull<2>& a, const Hull<2>& b) const {
    constexpr int thirds = 90;  // They leave less than the rounding of a share.
    const auto distance = [&](double u) {
      return offset_from_segment(a.front() + u * (a.back() - a.front()), b.front(), b.back()).norm();
    };
    double low = 0;
    double high = 1;
    for (int k = 0; k < thirds; ++k) {
      const double third = (high - low) / 3;
      distance(low + third) < distance(high - third) ? high -= third : low += third;
    }
    Vec<3> found{0, 1, distance(low)};
    for (const int side : {0, 1}) {
      double inside = low;
      for (int k = 0; k < std::numeric_limits<double>::digits && distance(found[side]) > reach(); ++k) {
        const double middle = (inside + found[side]) / 2;
        (distance(middle) <= reach() ? inside : found[side]) = middle;
      }
    }
    return found;
  }

  void add_straight(const Hull<2>& a, const Hull<2>& b) {
    const Vec<3> on_a = within_reach(a, b);
    if (on_a[2] > reach()) return;
    const Vec<3> on_b = within_reach(b, a);
    found_.push_back({range_of(a, b, {on_a[0], on_b[0]}, {on_a[1], on_b[1]}), on_a[2]});
  }

  double gap_;
  Vec<2> periods_;
  std::vector<CurveContact> found_;
};

inline double period_if_closed(const Piecewise<2>& curve) { return curve.closed() ? curve.period() : 0; }

inline std::vector<CurveContact> contacts_of(const Piecewise<2>& a, const Piecewise<2>& b, double gap) {
  ContactFinder finder(gap, {period_if_closed(a), period_if_closed(b)});
  const SpanTree tree(b, false);
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Hull<2> own = a[i].hull();
    tree.boxes().any_overlap(own.bounds().widened(2 * gap), [&](std::size_t k) {
      finder.add(own, b[k].hull());
      return false;
    });
  }
  return finder.merged();
}

/// Appends parts of a piece that cannot loop, since their polygons advance along their chords. Those at a cusp are
/// tiny.
inline void add_simple_parts(Hull<2> piece, std::vector<Hull<2>>& parts, double gap, int depth = 30) {
  if (depth == 0 || piece.bounds().size().norm() <= gap || polygon_advances(piece, piece.back() - piece.front()))
    return parts.push_back(piece);
  add_simple_parts(piece.cut(), parts, gap, depth - 1);
  add_simple_parts(piece, parts, gap, depth - 1);
}

inline std::vector<CurveContact> contacts_of(const Piecewise<2>& curve, double gap) {
  std::vector<Hull<2>> parts;
  for (std::size_t i = 0; i < curve.size(); ++i) add_simple_parts(curve[i].hull(), parts, gap);
  BoxTree tree(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) tree[k] = parts[k].bounds().widened(gap);
  tree.refit();
  const Vec<2> periods = Bounds<2>::filled(period_if_closed(curve));
  ContactFinder finder(gap, periods);
  tree.any_pair([&](std::size_t i, std::size_t k) {
    finder.add(parts[i], parts[k]);
    return false;
  });
  std::vector<CurveContact> found = finder.merged();
  const auto touch = [&](const Bounds<2>& a, int i, const Bounds<2>& b, int k) {
    return finder.shift_to_touch(a.min[i], a.max[i], b.min[k], b.max[k], 0).has_value();
  };
  // Each part meets the next where it leads into it.
  std::erase_if(found, [&](const CurveContact& own) { return !own.overlaps && touch(own.range, 0, own.range, 1); });
  // What passes through a loop's seam is found twice: after its start, and before its end.
  const Bounds<2> seam{Bounds<2>::filled(curve.end()), Bounds<2>::filled(curve.end())};
  std::erase_if(
      found, [&](const CurveContact& own) { return curve.closed() && !own.overlaps && touch(own.range, 1, seam, 0); });
  return found;
}

}  // namespace batten::detail
