#pragma once

#include <batten/numeric/box_tree.hpp>
#include <batten/numeric/fat_arc.hpp>
#include <numeric>

namespace batten::detail {

/// Finds the boxes that overlap another, among boxes in no order. It sorts them for a `BoxTree` as a k-d tree would.
///
/// Long curves that run side by side at a slant have boxes that all overlap. If the index is given the curves too, each
/// node with such boxes under it also gets a fat arc, and its items may be sorted across that arc.
class BoxIndex {
 public:
  /// An item's curve. The points need last only until the next call.
  using CurveOf = FunctionRef<BezierPoints(std::size_t)>;
  using ItemTest = FunctionRef<bool(std::size_t)>;

  explicit BoxIndex(const std::vector<Bounds<2>>& boxes = {}) : BoxIndex(boxes, nullptr) {}
  BoxIndex(const std::vector<Bounds<2>>& boxes, CurveOf curve_of) : BoxIndex(boxes, &curve_of) {}

  /// See `BoxTree::is_crowded`.
  [[nodiscard]] bool is_crowded() const { return tree_.is_crowded(); }

  /// Calls `visit` with the index of each box that overlaps this one.
  void overlaps(const Bounds<2>& box, FunctionRef<void(std::size_t)> visit) const {
    tree_.any_overlap(box, [&](std::size_t leaf) {
      visit(items_[leaf]);
      return false;
    });
  }

  /// The same, until `test` returns true. Returns whether it did.
  bool any_overlap(const Bounds<2>& box, ItemTest test) const {
    return tree_.any_overlap(box, [&](std::size_t leaf) { return test(items_[leaf]); });
  }

  /// Whether `test` holds for any item that may come within `margin` of a curve.
  bool any_beside(BezierPoints curve, double margin, ItemTest test) const {
    return any_beside({curve, box_of(curve).widened(margin), margin, test}, 1);
  }

  /// Gives an item another curve. Searches stay right, and become slower if it lies far from the old one.
  void replace(std::size_t item, BezierPoints curve) {
    const std::size_t leaf = leaves_[item];
    tree_[leaf] = box_of(curve);
    tree_.refit(leaf);
    for (std::size_t node = tree_.node_of(leaf); node > 0 && !arcs_.empty(); node /= 2) arcs_[node].enclose(curve);
  }

  static Bounds<2> box_of(BezierPoints curve) {
    Bounds<2> box;
    for (const Vec<2>& point : curve) box.add(point);
    return box;
  }

 private:
  struct Search {
    BezierPoints curve;
    Bounds<2> box;
    double margin;
    ItemTest test;
  };

  /// What sorting needs. An item's key is its place along the direction in which its node is split.
  struct Sorting {
    const std::vector<Bounds<2>>& boxes;
    const CurveOf* curve_of;
    std::vector<double> keys;
  };

  BATTEN_NOINLINE BoxIndex(const std::vector<Bounds<2>>& boxes, const CurveOf* curve_of)
      : items_(boxes.size()), leaves_(boxes.size()), tree_(boxes.size()) {
    std::iota(items_.begin(), items_.end(), std::size_t{0});
    Sorting sorting{boxes, curve_of, std::vector<double>(boxes.size())};
    arrange(sorting, 1, 0, std::bit_ceil(boxes.size()), false);
    for (std::size_t leaf = 0; leaf < items_.size(); ++leaf) {
      tree_[leaf] = boxes[items_[leaf]];
      leaves_[items_[leaf]] = leaf;
    }
    tree_.refit();
  }

  [[nodiscard]] BATTEN_NOINLINE bool any_beside(const Search& search, std::size_t node) const {
    if (!tree_.box_at(node).overlaps(search.box)) return false;
    if (!arcs_.empty() && !arcs_[node].may_reach(search.curve, search.margin)) return false;
    if (node >= tree_.node_of(0)) return search.test(items_[node - tree_.node_of(0)]);
    return any_beside(search, 2 * node) || any_beside(search, 2 * node + 1);
  }

  /// Sorts the items under a node, which has `width` leaves from `begin` on. Below a node with an arc, all have one.
  BATTEN_NOINLINE void arrange(Sorting& sorting, std::size_t node, std::size_t begin, std::size_t width, bool has_arc) {
    constexpr double deep = 2;  // Boxes that cover their node's box fewer times than this part their curves well.
    if (begin >= items_.size() || (width <= 2 && !has_arc)) return;
    const std::span<std::size_t> items(&items_[begin], std::min(width, items_.size() - begin));
    Bounds<2> all;
    Bounds<2> centres;
    Vec<2> sizes{};
    double area = 0;
    for (const std::size_t item : items) {
      const Bounds<2>& box = sorting.boxes[item];
      all.add(box);
      centres.add(box.min + box.max);
      sizes += box.size();
      area += area_of(box);
    }
    const int axis = centres.size().x() >= centres.size().y() ? 0 : 1;
    has_arc = has_arc || (sorting.curve_of != nullptr && area > deep * area_of(all));
    // Of the two directions, the better is that in which the items lie less deep on top of each other.
    if (!has_arc || fit_arc(sorting, node, items) * all.size()[axis] >= sizes[axis]) {
      for (const std::size_t item : items) {
        sorting.keys[item] = sorting.boxes[item].min[axis] + sorting.boxes[item].max[axis];
      }
    }
    if (width == 1) return;
    if (width / 2 < items.size()) {
      std::nth_element(items.data(), &items[width / 2], items.data() + items.size(),
                       [&](std::size_t a, std::size_t b) { return sorting.keys[a] < sorting.keys[b]; });
    }
    arrange(sorting, 2 * node, begin, width / 2, has_arc);
    arrange(sorting, 2 * node + 1, begin + width / 2, width / 2, has_arc);
  }

  /// Gives a node the fat arc of its largest item, and the items their keys across it. Returns how deep they then lie.
  BATTEN_COLD double fit_arc(Sorting& sorting, std::size_t node, std::span<const std::size_t> items) {
    const auto size = [&](std::size_t item) { return sorting.boxes[item].size().squared_norm(); };
    std::size_t largest = items[0];
    for (const std::size_t item : items) largest = size(item) > size(largest) ? item : largest;
    arcs_.resize(2 * tree_.node_of(0));
    FatArc& arc = arcs_[node] = FatArc((*sorting.curve_of)(largest));
    double widths = 0;
    for (const std::size_t item : items) {
      const FatArc::Levels own = arc.enclose((*sorting.curve_of)(item));
      sorting.keys[item] = own.low + own.high;
      widths += own.high - own.low;
    }
    return widths / (arc.levels().high - arc.levels().low + std::numeric_limits<double>::min());
  }

  std::vector<std::size_t> items_;   // For each leaf.
  std::vector<std::size_t> leaves_;  // For each item.
  BoxTree tree_;
  std::vector<FatArc> arcs_;  // For each node, or empty if none has one.
};

}  // namespace batten::detail
