#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/vec.hpp>
#include <bit>
#include <vector>

namespace batten::detail {

/// An empty box has none.
inline double area_of(const Bounds<2>& box) { return box.min.x() <= box.max.x() ? box.size().x() * box.size().y() : 0; }

/// A bounding-volume hierarchy over the parts of a plane curve. They lie in order along it, so neighbours in the
/// sequence are neighbours in the plane, and a balanced tree over the indices needs no sorting.
class BoxTree {
 public:
  using PairTest = FunctionRef<bool(std::size_t, std::size_t)>;

  explicit BoxTree(std::size_t leaves = 0) : first_leaf_(std::bit_ceil(leaves)), boxes_(2 * first_leaf_) {}

  /// A leaf's box. After a change, `refit` it before the next search.
  Bounds<2>& operator[](std::size_t leaf) { return boxes_[first_leaf_ + leaf]; }
  const Bounds<2>& operator[](std::size_t leaf) const { return boxes_[first_leaf_ + leaf]; }

  /// The root is node 1, node k has the children 2 k and 2 k + 1, and the leaves come last.
  [[nodiscard]] std::size_t node_of(std::size_t leaf) const { return first_leaf_ + leaf; }
  [[nodiscard]] const Bounds<2>& box_at(std::size_t node) const { return boxes_[node]; }

  /// Whether the boxes overlap so much, somewhere, that a search would visit many in vain. That is so on a spiral or a
  /// slanted hatch. A search for a random point of a node's box visits the nodes below in proportion to their areas.
  [[nodiscard]] BATTEN_NOINLINE bool is_crowded() const {
    constexpr std::size_t most_visits = 32;  // A curve that fills its box takes about one for each level.
    if (first_leaf_ <= most_visits) return false;
    std::vector<double> areas(boxes_.size());
    for (std::size_t node = boxes_.size() - 1; node > 0; --node) {
      const double own = area_of(boxes_[node]);
      if (areas[node] > most_visits * own) return true;
      areas[node / 2] += areas[node] + own;
    }
    return false;
  }

  void refit() {
    for (std::size_t node = first_leaf_ - 1; node > 0; --node) merge_children(node);
  }

  void refit(std::size_t leaf) {
    for (std::size_t node = (first_leaf_ + leaf) / 2; node > 0; node /= 2) merge_children(node);
  }

  /// Whether `test(leaf)` holds for any leaf that overlaps the box.
  BATTEN_NOINLINE bool any_overlap(const Bounds<2>& box, FunctionRef<bool(std::size_t)> test,
                                   std::size_t node = 1) const {
    if (!boxes_[node].overlaps(box)) return false;
    if (node >= first_leaf_) return test(node - first_leaf_);
    return any_overlap(box, test, 2 * node) || any_overlap(box, test, 2 * node + 1);
  }

  /// Whether `test(i, j)` holds for any two leaves i < j that overlap. Leaves close in the sequence come first.
  bool any_pair(PairTest test) const {
    for (std::size_t node = first_leaf_ - 1; node > 0; --node) {
      if (any_pair(2 * node, 2 * node + 1, test)) return true;
    }
    return false;
  }

 private:
  void merge_children(std::size_t node) {
    boxes_[node] = boxes_[2 * node];
    boxes_[node].add(boxes_[2 * node + 1]);
  }

  BATTEN_NOINLINE bool any_pair(std::size_t a, std::size_t b, PairTest test) const {
    if (!boxes_[a].overlaps(boxes_[b])) return false;
    if (a >= first_leaf_) return test(a - first_leaf_, b - first_leaf_);
    return any_pair(2 * a + 1, 2 * b, test) || any_pair(2 * a, 2 * b, test) || any_pair(2 * a + 1, 2 * b + 1, test) ||
           any_pair(2 * a, 2 * b + 1, test);
  }

  std::size_t first_leaf_;
  std::vector<Bounds<2>> boxes_;
};

}  // namespace batten::detail
