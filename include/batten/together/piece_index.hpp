#pragma once

#include <batten/numeric/box_index.hpp>
#include <batten/together/plane_curve.hpp>

namespace batten::detail::together {

/// One Bézier piece of a border's curve.
struct PieceOf {
  std::size_t border;
  std::size_t index;
};

/// Finds the pieces of the borders' curves that lie near a place. A chain of conflicts takes many rounds, and each
/// changes few curves. So changed curves go into a small second index. Once rebuilding that has cost as much as a full
/// rebuild, the main index is rebuilt.
class PieceIndex {
 public:
  using Visitor = FunctionRef<void(const PieceOf&)>;

  /// Call it before a search, with a flag for each curve that may have changed since the last call.
  void update(const std::vector<PlaneCurve>& curves, const std::vector<char>& changed) {
    is_recent_.resize(curves.size());
    std::size_t total = 0;
    for (std::size_t border = 0; border < curves.size(); ++border) {
      if (changed[border] != 0) is_recent_[border] = 1;
      if (is_recent_[border] != 0) spent_ += curves[border].size();
      total += curves[border].size();
    }
    if (spent_ >= total) {
      spent_ = 0;
      std::fill(is_recent_.begin(), is_recent_.end(), 0);
      settled_ = part_of(curves, false);
    }
    recent_ = part_of(curves, true);
  }

  /// Visits the pieces that may come within `margin` of a curve.
  void beside(BezierPoints curve, double margin, Visitor visit) const {
    for (const Part* const part : {&settled_, &recent_}) {
      part->index.any_beside(curve, margin, [&](std::size_t k) {
        visit_if_current(*part, k, visit);
        return false;
      });
    }
  }

  /// Visits the pieces whose boxes overlap this one.
  void overlaps(const Bounds<2>& box, Visitor visit) const {
    for (const Part* const part : {&settled_, &recent_}) {
      part->index.overlaps(box, [&](std::size_t k) { visit_if_current(*part, k, visit); });
    }
  }

 private:
  struct Part {
    std::vector<PieceOf> pieces;
    BoxIndex index;
  };

  [[nodiscard]] Part part_of(const std::vector<PlaneCurve>& curves, bool recent) const {
    std::vector<PieceOf> pieces;
    std::vector<Bounds<2>> boxes;
    for (std::size_t border = 0; border < curves.size(); ++border) {
      for (std::size_t i = 0; (is_recent_[border] != 0) == recent && i < curves[border].size(); ++i) {
        pieces.push_back({border, i});
        boxes.push_back(BoxIndex::box_of(curves[border].points_of(i)));
      }
    }
    BoxIndex index(boxes, [&](std::size_t k) { return curves[pieces[k].border].points_of(pieces[k].index); });
    return {std::move(pieces), std::move(index)};
  }

  void visit_if_current(const Part& part, std::size_t k, Visitor visit) const {
    if (&part == &recent_ || is_recent_[part.pieces[k].border] == 0) visit(part.pieces[k]);
  }

  Part settled_;  // It still has the old pieces of the recent curves.
  Part recent_;
  std::vector<char> is_recent_;
  std::size_t spent_ = 0;  // How many pieces have gone into a second index since the first was made.
};

}  // namespace batten::detail::together
