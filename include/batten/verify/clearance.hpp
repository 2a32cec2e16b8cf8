#pragma once

#include <batten/numeric/chord_index.hpp>
#include <batten/numeric/segments.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/verify/corridor.hpp>
#include <optional>

// Proves from Bézier hulls that a plane curve keeps a distance from segments.

namespace batten::detail {

/// Visits each chord with each leaf whose box is within `margin` of its own. Chords that follow each other mostly lie
/// together, so one search of the tree serves a run of them.
inline void for_each_near(const BoxTree& tree, const std::vector<PlaneChord>& chords, double margin,
                          FunctionRef<void(const PlaneChord&, std::size_t)> visit) {
  constexpr double widest_run = 0.5;  // Of the box of a leaf that the run has met.
  std::vector<std::size_t> leaves;
  Bounds<2> searched;
  for (const PlaneChord& chord : chords) {
    const Bounds<2> box = chord.bounds().widened(margin);
    if (!searched.contains(box.min) || !searched.contains(box.max)) {
      searched = box.widened(leaves.empty() ? 0 : widest_run * tree[leaves.front()].size().max_norm());
      leaves.clear();
      tree.any_overlap(searched, [&](std::size_t leaf) {
        leaves.push_back(leaf);
        return false;
      });
    }
    for (const std::size_t leaf : leaves) {
      if (tree[leaf].overlaps(box)) visit(chord, leaf);
    }
  }
}

/// Where a curve passes an obstacle too closely.
struct ClosePass {
  double distance;
  double t;
};

/// A piece of the curve is nowhere farther from its own chord than its Bézier points are. So its distance from a
/// segment differs from that of its chord by at most that much, which each halving divides by four.
class ClearanceProof {
 public:
  ClearanceProof(const Piecewise<2>& curve, double clearance)
      : tree_(parts_per_span * curve.size()), least_(clearance) {
    parts_.reserve(parts_per_span * curve.size());
    for (std::size_t k = 0; k < parts_per_span * curve.size(); ++k) {
      const double u = static_cast<double>(k % parts_per_span) / parts_per_span;
      parts_.emplace_back(curve[k / parts_per_span].hull(u, u + 1.0 / parts_per_span));
      tree_[k] = parts_[k].hull.bounds();
    }
    tree_.refit();
  }

  /// The closest pass, to a part in a thousand, or none if all are proved to keep the clearance.
  std::optional<ClosePass> closest(const std::vector<PlaneChord>& obstacles) && {
    for_each_near(tree_, obstacles, least_,
                  [&](const PlaneChord& obstacle, std::size_t k) { search(parts_[k], obstacle, most_halvings); });
    return found_;
  }

 private:
  static constexpr std::size_t parts_per_span = 4;  // These are cut once, and serve all the obstacles.

  struct Part {
    Hull<2> hull;
    double deviation = 0;

    explicit Part(const Hull<2>& own) : hull(own) {
      for (std::size_t k = 1; k < hull.degree(); ++k)
        deviation = std::max(deviation, squared_distance_to_segment(hull.points[k], hull.front(), hull.back()));
      deviation = std::sqrt(deviation);
    }
  };

  void search(const Part& part, const PlaneChord& obstacle, int halvings) {
    constexpr double precision = 1e-3;
    const PlaneChord chord{0, 0, part.hull.front(), part.hull.back()};
    const bool crosses = segments_cross(chord.from, chord.to, obstacle.from, obstacle.to);
    const double distance = crosses ? 0 : std::sqrt(chord.squared_distance(obstacle));
    const double lowest = std::max(distance - part.deviation, 0.0);
    if (lowest >= least_) return;
    if (halvings == 0) {
      found_ = {lowest, (part.hull.start + part.hull.end) / 2};
      least_ = lowest * (1 - precision);
      return;
    }
    Hull<2> rest = part.hull;
    const Part halves[2]{Part(rest.cut()), Part(rest)};
    // The nearer half first, so that the other can mostly be dismissed.
    const bool swap = obstacle.squared_distance(chord.to) < obstacle.squared_distance(chord.from);
    search(halves[swap ? 1 : 0], obstacle, halvings - 1);
    search(halves[swap ? 0 : 1], obstacle, halvings - 1);
  }

  std::vector<Part> parts_;
  BoxTree tree_;
  double least_;  // Only a pass that may be closer than this is of interest.
  std::optional<ClosePass> found_;
};

}  // namespace batten::detail
