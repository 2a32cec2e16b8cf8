#pragma once

#include <batten/numeric/box_index.hpp>
#include <batten/verify/crossings.hpp>

// Finds the spans of a plane curve that come close enough to be tested for a crossing.

namespace batten::detail {

/// The numbers of two spans that meet, and a parameter at which they do.
struct Crossing {
  std::size_t first;
  std::size_t second;
  double at;
};

/// The spans of a plane curve in a tree of boxes, by their numbers.
class SpanTree {
 public:
  SpanTree() = default;

  /// Holds those of `count` pieces that are not empty. Piece i gets the number `first_number + i`, and there is room
  /// for `numbers`.
  BATTEN_NOINLINE SpanTree(FunctionRef<Piece<2>(std::size_t)> piece, std::size_t count, bool ring,
                           std::size_t first_number, std::size_t numbers)
      : order_(piece(0).degree + 1), spans_(numbers), coefficients_(numbers * order_), boxes_(numbers) {
    std::size_t next = none;
    std::size_t last = none;
    for (std::size_t i = count; i-- > 0;) {
      if (piece(i).width() == 0) continue;
      put({piece(i), first_number + i, next});
      next = first_number + i;
      if (last == none) last = next;
    }
    if (ring) seam_ = spans_[last].next = next;
    refit();
  }

  SpanTree(const Piecewise<2>& curve, bool ring)
      : SpanTree([&](std::size_t i) { return curve[i]; }, curve.size(), ring, 0, curve.size()) {}

  [[nodiscard]] bool empty() const { return spans_.empty(); }
  /// The span that the last leads into, if any.
  [[nodiscard]] std::size_t seam() const { return seam_; }
  [[nodiscard]] bool has(std::size_t number) const { return spans_[number].number != none; }
  [[nodiscard]] const BoxTree& boxes() const { return boxes_; }

  PlaneSpan operator[](std::size_t number) const {
    PlaneSpan span = spans_[number];
    span.piece.coefficients = &coefficients_[number * order_];
    return span;
  }

  /// `put` and `erase` change only that span, so that threads can call them side by side. Call `refit` before a search.
  BATTEN_NOINLINE void put(const PlaneSpan& span) {
    spans_[span.number] = span;
    std::copy_n(span.piece.coefficients, order_, &coefficients_[span.number * order_]);
    boxes_[span.number] = span.piece.hull().bounds();
  }

  void erase(std::size_t number) {
    spans_[number].number = none;
    boxes_[number] = {};
  }

  /// After any changes.
  BATTEN_NOINLINE void refit() {
    boxes_.refit();
    is_crowded_ = boxes_.is_crowded();
    if (is_crowded_) index_crowded();
  }

  /// After a change to one span.
  BATTEN_NOINLINE void refit(std::size_t number) {
    boxes_.refit(number);
    if (is_crowded_ && has(number)) index_.replace(number, points_of((*this)[number].piece.hull()));
  }

  /// Whether a search along each span of a stretch is quicker than one in the box around them all.
  [[nodiscard]] bool is_crowded() const { return is_crowded_; }

  /// For a crowded tree: whether `test(number)` holds for any span that may come within `margin` of a hull.
  BATTEN_NOINLINE bool any_beside(const Hull<2>& hull, double margin, FunctionRef<bool(std::size_t)> test) const {
    return index_.any_beside(points_of(hull), margin, [&](std::size_t number) { return has(number) && test(number); });
  }

  /// Whether `test(a, b)` holds for any spans a <= b that may come within `margin` of each other.
  BATTEN_NOINLINE bool any_pair(double margin, BoxTree::PairTest test) const {
    for (std::size_t a = 0; a < spans_.size(); ++a) {
      if (has(a) && test(a, a)) return true;
    }
    if (!is_crowded()) return boxes_.any_pair(test);
    for (std::size_t a = 0; a < spans_.size(); ++a) {
      const auto with_later = [&](std::size_t b) { return b > a && test(a, b); };
      if (has(a) && any_beside((*this)[a].piece.hull(), margin, with_later)) return true;
    }
    return false;
  }

  /// At most `most` of the curve's crossings, and of the places where it lacks the clearance.
  [[nodiscard]] BATTEN_NOINLINE std::vector<Crossing> crossings(std::size_t most = none,
                                                                const Clearance& clearance = {}) const {
    std::vector<Crossing> found;
    any_pair(clearance.gap, [&](std::size_t a, std::size_t b) {
      if (const std::optional<double> at = Intersection::of((*this)[a], (*this)[b], clearance)) {
        found.push_back({a, b, *at});
      }
      return found.size() >= most;
    });
    return found;
  }

  [[nodiscard]] bool is_simple() const { return crossings(1).empty(); }

 private:
  /// A number with no span gets the point at which the next span starts. A span appears there if equal knots are
  /// parted.
  BATTEN_COLD void index_crowded() {
    std::vector<Bounds<2>> boxes(spans_.size());
    std::vector<Vec<2>> points(spans_.size() * order_);
    const auto curve_of = [&](std::size_t number) { return BezierPoints(&points[number * order_], order_); };
    Vec<2> start{};
    for (std::size_t number = spans_.size(); number-- > 0;) {
      if (has(number)) {
        const Hull<2> hull = (*this)[number].piece.hull();
        std::copy_n(hull.points.data(), order_, &points[number * order_]);
        start = hull.front();
      } else {
        std::fill_n(&points[number * order_], order_, start);
      }
      boxes[number] = BoxIndex::box_of(curve_of(number));
    }
    index_ = BoxIndex(boxes, curve_of);
  }

  std::size_t order_ = 0;
  std::vector<PlaneSpan> spans_;  // Their views are not kept up: the tree may be copied.
  std::vector<Vec<2>> coefficients_;
  BoxTree boxes_;
  bool is_crowded_ = false;
  BoxIndex index_;  // Only if it is crowded.
  std::size_t seam_ = none;
};

}  // namespace batten::detail
