#pragma once

#include <batten/numeric/box_tree.hpp>
#include <numeric>

namespace batten::detail {

/// Finds the boxes that overlap another, among boxes in no order. It sorts them for a `BoxTree` as a k-d tree would.
class BoxIndex {
 public:
  explicit BoxIndex(const std::vector<Bounds<2>>& boxes = {}) : items_(boxes.size()), tree_(boxes.size()) {
    std::iota(items_.begin(), items_.end(), std::size_t{0});
    arrange(boxes, 0, std::bit_ceil(boxes.size()));
    for (std::size_t leaf = 0; leaf < items_.size(); ++leaf) tree_[leaf] = boxes[items_[leaf]];
    tree_.refit();
  }

  /// Calls `visit` with the index of each box that overlaps this one.
  void overlaps(const Bounds<2>& box, FunctionRef<void(std::size_t)> visit) const {
    tree_.any_overlap(box, [&](std::size_t leaf) {
      visit(items_[leaf]);
      return false;
    });
  }

  /// The same, until `test` returns true. Returns whether it did.
  bool any_overlap(const Bounds<2>& box, FunctionRef<bool(std::size_t)> test) const {
    return tree_.any_overlap(box, [&](std::size_t leaf) { return test(items_[leaf]); });
  }

 private:
  /// Sorts the items under the node that has `width` leaves from `begin` on.
  BATTEN_NOINLINE void arrange(const std::vector<Bounds<2>>& boxes, std::size_t begin, std::size_t width) {
    const std::size_t middle = begin + width / 2;
    const std::size_t end = std::min(begin + width, items_.size());
    if (width <= 2) return;
    if (middle < end) {
      Bounds<2> centres;
      for (std::size_t k = begin; k < end; ++k) centres.add(boxes[items_[k]].min + boxes[items_[k]].max);
      const int axis = centres.size().x() >= centres.size().y() ? 0 : 1;
      const auto centre = [&](std::size_t item) { return boxes[item].min[axis] + boxes[item].max[axis]; };
      std::nth_element(items_.data() + begin, items_.data() + middle, items_.data() + end,
                       [&](std::size_t a, std::size_t b) { return centre(a) < centre(b); });
      arrange(boxes, middle, width / 2);
    }
    arrange(boxes, begin, width / 2);
  }

  std::vector<std::size_t> items_;
  BoxTree tree_;
};

}  // namespace batten::detail
