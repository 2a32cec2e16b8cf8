#pragma once

#include <batten/knots/tuning.hpp>
#include <batten/knots/window.hpp>

namespace batten::detail {

/// Keeps a window of a plane curve from coming to meet itself or the rest of its range.
class CrossingGuard {
 public:
  /// Whether the window now meets the curve, or nearly does, and did not when it was opened.
  BATTEN_NOINLINE bool crosses_anew(const Window<2>& window) {
    const SpanTree& tree = window.list().spans();
    if (tree.empty()) return false;
    now_.clear();
    window.for_each_span([&](const PlaneSpan& span) { now_.push_back(span); });
    old_.clear();
    const std::size_t spans = window.model.spans();
    for (std::size_t k = 0; k < spans + window.removed().size(); ++k) {
      const std::size_t n = k < spans ? window.node(k + window.model.degree) : window.removed()[k - spans];
      if (tree.has(n)) old_.push_back(tree[n]);
    }
    for (const double share : tuning.shape.clearances) {
      Clearance clearance = Clearance::safe(window.model.problem->options.tolerance, share);
      clearance.gap = std::max(clearance.gap, 2 * window.model.problem->rounding);
      if (!meets_curve(window, now_, clearance)) return false;
      if (!meets_curve(window, old_, clearance)) return true;
    }
    // So little clearance might not survive rounding: the window may change only if it already crosses.
    return !meets_curve(window, old_, {});
  }

 private:
  /// Whether the window's spans meet each other, or any other span of its range.
  BATTEN_NOINLINE bool meets_curve(const Window<2>& window, const std::vector<PlaneSpan>& spans,
                                   const Clearance& clearance) {
    const auto meets = [&](const PlaneSpan& other, const Hull<2>& hull, const Bounds<2>& box) {
      for (std::size_t k = 0; k < hulls_.size(); ++k) {
        if (boxes_[k].overlaps(box) && Intersection::of(spans[k], hulls_[k], other, hull, clearance)) return true;
      }
      return false;
    };
    Bounds<2> all;
    hulls_.clear();
    boxes_.clear();
    for (const PlaneSpan& span : spans) {
      const Bounds<2> box = hulls_.emplace_back(span.piece.hull()).bounds();
      all.add(boxes_.emplace_back(box.widened(clearance.gap)));
      if (meets(span, hulls_.back(), box)) return true;
    }
    if (window.model.closed) return false;
    const SpanTree& tree = window.list().spans();
    const std::size_t first = window.node(window.model.degree);
    const std::size_t end = window.node(window.model.degree + window.model.spans());
    const auto is_own = [&](std::size_t n) { return first < end ? n >= first && n < end : n >= first || n < end; };
    const auto meets_other = [&](std::size_t n) {
      return !is_own(n) && meets(tree[n], tree[n].piece.hull(), tree.boxes()[n]);
    };
    if (window.range().is_whole() && tree.is_crowded()) {
      for (std::size_t k = 0; k < hulls_.size(); ++k) {
        const auto meets_span = [&](std::size_t n) {
          return !is_own(n) && Intersection::of(spans[k], hulls_[k], tree[n], tree[n].piece.hull(), clearance);
        };
        if (tree.any_beside(hulls_[k], clearance.gap, meets_span)) return true;
      }
      return false;
    }
    if (window.range().is_whole()) return tree.boxes().any_overlap(all, meets_other);
    for (std::size_t n = window.range().begin; n < window.range().end; ++n) {
      if (tree.boxes()[n].overlaps(all) && meets_other(n)) return true;
    }
    return false;
  }

  std::vector<PlaneSpan> now_;
  std::vector<PlaneSpan> old_;
  std::vector<Hull<2>> hulls_;
  std::vector<Bounds<2>> boxes_;
};

}  // namespace batten::detail
