#pragma once

#include <batten/numeric/box_tree.hpp>
#include <batten/numeric/chord_index.hpp>
#include <batten/numeric/segments.hpp>
#include <batten/pipeline/prepare.hpp>
#include <set>

// Keeps the paths of several outlines apart. Each may use less than half of the gap to the next, so no two can meet.

namespace batten::detail::arcs {

/// An outline with its own options, in the caller's units.
struct Stroke {
  std::vector<Vec<2>> points;
  Options options;
};

class Gaps {
 public:
  /// For each stroke and point, the share of its room that it may use.
  std::vector<std::vector<double>> shares;
  /// The pairs of strokes that touch or cross. Nothing can keep those apart.
  std::set<std::pair<std::size_t, std::size_t>> touching;

  explicit Gaps(const std::vector<Stroke>& strokes) {
    for (const Stroke& stroke : strokes) add(stroke);
    if (strokes.size() < 2 || runs_.empty()) return;
    runs_.push_back(chords_.size());
    BoxTree tree(runs_.size() - 1);
    for (std::size_t run = 0; run + 1 < runs_.size(); ++run) {
      for (std::size_t i = runs_[run]; i < runs_[run + 1]; ++i)
        tree[run].add(chords_[i].bounds().widened(rooms_[i] / gap_share));
    }
    tree.refit();
    for_each_pair(tree, [&](std::size_t i, std::size_t j, double gap) {
      if (gap < least_gap * std::min(rooms_[i], rooms_[j])) touching.emplace(chords_[i].line, chords_[j].line);
    });
    for_each_pair(tree, [&](std::size_t i, std::size_t j, double gap) {
      narrow(i, gap);
      narrow(j, gap);
    });
  }

 private:
  static constexpr double gap_share = 0.45;  // Two paths leave a tenth of their gap.
  static constexpr double least_gap = 1e-3;  // Of the room. A smaller gap would be lost in print.

  /// Short chords are put in runs, so that the search does not pair all those within a tolerance of each other.
  void add(const Stroke& stroke) {
    const std::vector<Vec<2>>& points = stroke.points;
    Bounds<2> box;
    for (std::size_t i = 0; i + (stroke.options.closed ? 0 : 1) < points.size(); ++i) {
      const std::size_t next = (i + 1) % points.size();
      const double tolerance = std::max(asked_tolerance(stroke.options, i), asked_tolerance(stroke.options, next));
      chords_.push_back({shares.size(), i, points[i], points[next]});
      rooms_.push_back(tolerance + stroke.options.bulge * (points[next] - points[i]).norm());
      box.add(chords_.back().bounds());
      if (i > 0 && box.size().max_norm() <= tolerance) continue;
      runs_.push_back(chords_.size() - 1);
      box = chords_.back().bounds();
    }
    shares.emplace_back(points.size(), 1.0);
  }

  /// Visits the chords that are near each other, of strokes that are not known to touch.
  void for_each_pair(const BoxTree& tree, FunctionRef<void(std::size_t, std::size_t, double)> visit) const {
    tree.any_pair([&](std::size_t first, std::size_t second) {
      const std::pair lines(chords_[runs_[first]].line, chords_[runs_[second]].line);
      if (lines.first == lines.second || touching.contains(lines)) return false;
      for (std::size_t i = runs_[first]; i < runs_[first + 1]; ++i) {
        for (std::size_t j = runs_[second]; j < runs_[second + 1]; ++j) {
          const PlaneChord& a = chords_[i];
          const PlaneChord& b = chords_[j];
          visit(i, j, segments_cross(a.from, a.to, b.from, b.to) ? 0 : std::sqrt(a.squared_distance(b)));
        }
      }
      return false;
    });
  }

  void narrow(std::size_t chord, double gap) {
    std::vector<double>& own = shares[chords_[chord].line];
    for (const std::size_t i : {chords_[chord].index, (chords_[chord].index + 1) % own.size()})
      own[i] = std::min(own[i], gap_share * gap / rooms_[chord]);
  }

  std::vector<PlaneChord> chords_;
  std::vector<double> rooms_;      // Of each chord.
  std::vector<std::size_t> runs_;  // The first chord of each.
};

}  // namespace batten::detail::arcs
