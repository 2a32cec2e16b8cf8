#pragma once

#include <batten/numeric/box_index.hpp>

// Finds the chords of many plane polylines that lie near a place.

namespace batten::detail {

/// A loop repeats its first point at the end.
using PlaneLine = std::vector<Vec<2>>;

/// The chord from point `index` of a line to the next.
struct PlaneChord {
  std::size_t line;
  std::size_t index;
  Vec<2> from;
  Vec<2> to;

  [[nodiscard]] Bounds<2> bounds() const { return {from.min(to), from.max(to)}; }
  [[nodiscard]] double squared_distance(const Vec<2>& point) const {
    return squared_distance_to_segment(point, from, to);
  }
  /// To a chord that it does not cross.
  [[nodiscard]] double squared_distance(const PlaneChord& other) const {
    return std::min({squared_distance(other.from), squared_distance(other.to), other.squared_distance(from),
                     other.squared_distance(to)});
  }
};

class ChordIndex {
 public:
  using LineTest = FunctionRef<bool(std::size_t)>;

  explicit ChordIndex(std::vector<PlaneLine> lines) : lines_(std::move(lines)) {
    index_ = BoxIndex(cut_into_runs());
    if (!index_.is_crowded()) return;
    run_length_ = 1;
    index_ = BoxIndex(cut_into_runs(), [&](std::size_t k) { return points_of(runs_[k]); });
  }

  /// See `BoxTree::is_crowded`.
  [[nodiscard]] bool is_crowded() const { return run_length_ == 1; }

  [[nodiscard]] std::size_t size() const { return lines_.size(); }
  const PlaneLine& operator[](std::size_t line) const { return lines_[line]; }

  [[nodiscard]] PlaneChord chord(std::size_t line, std::size_t index) const {
    return {line, index, lines_[line][index], lines_[line][index + 1]};
  }

  /// Visits the chords of the `wanted` lines whose boxes overlap this one.
  BATTEN_NOINLINE void overlaps(const Bounds<2>& box, LineTest wanted,
                                FunctionRef<void(const PlaneChord&)> visit) const {
    index_.overlaps(box, [&](std::size_t k) {
      if (wanted(runs_[k].line)) visit_run(runs_[k], box, visit);
    });
  }

  /// Visits the chords of the `wanted` lines that may come within `margin` of a segment.
  void beside(const Vec<2>& from, const Vec<2>& to, double margin, LineTest wanted,
              FunctionRef<void(const PlaneChord&)> visit) const {
    const Vec<2> ends[]{from, to};
    beside(ends, margin, wanted, visit);
  }

  /// Visits each chord of a line with each chord of a later line that may come within `margin` of it.
  BATTEN_NOINLINE void pairs(std::size_t line, double margin,
                             FunctionRef<void(const PlaneChord&, const PlaneChord&)> visit) const {
    const auto later = [line](std::size_t other) { return other > line; };
    for (std::size_t begin = 0; begin + 1 < lines_[line].size(); begin += run_length_) {
      const Run run = run_from(line, begin);
      beside(points_of(run), margin, later, [&](const PlaneChord& other) {
        const Bounds<2> box = other.bounds().widened(margin);
        for (std::size_t i = run.begin; i < run.end; ++i) {
          const PlaneChord own = chord(line, i);
          if (own.bounds().overlaps(box)) visit(own, other);
        }
      });
    }
  }

 private:
  struct Run {
    std::size_t line;
    std::size_t begin;
    std::size_t end;
  };

  [[nodiscard]] Run run_from(std::size_t line, std::size_t begin) const {
    return {line, begin, std::min(begin + run_length_, lines_[line].size() - 1)};
  }

  [[nodiscard]] BezierPoints points_of(const Run& run) const {
    return {&lines_[run.line][run.begin], run.end - run.begin + 1};
  }

  /// Returns the box of each run.
  std::vector<Bounds<2>> cut_into_runs() {
    std::vector<Bounds<2>> boxes;
    runs_.clear();
    for (std::size_t line = 0; line < lines_.size(); ++line) {
      for (std::size_t begin = 0; begin + 1 < lines_[line].size(); begin += run_length_) {
        runs_.push_back(run_from(line, begin));
        boxes.push_back(BoxIndex::box_of(points_of(runs_.back())));
      }
    }
    return boxes;
  }

  void visit_run(const Run& run, const Bounds<2>& box, FunctionRef<void(const PlaneChord&)> visit) const {
    for (std::size_t i = run.begin; i < run.end; ++i) {
      const PlaneChord found = chord(run.line, i);
      if (found.bounds().overlaps(box)) visit(found);
    }
  }

  /// A longer run is no Bézier curve. But an index of such runs has no arcs, and looks only at the box of the points.
  BATTEN_NOINLINE void beside(BezierPoints run, double margin, LineTest wanted,
                              FunctionRef<void(const PlaneChord&)> visit) const {
    const Bounds<2> box = BoxIndex::box_of(run).widened(margin);
    index_.any_beside(run, margin, [&](std::size_t k) {
      if (wanted(runs_[k].line)) visit_run(runs_[k], box, visit);
      return false;
    });
  }

  /// The chords in one box. More make the index smaller, and each search look at more chords. Where such boxes are
  /// crowded, each chord stands alone.
  std::size_t run_length_ = 8;
  std::vector<PlaneLine> lines_;
  std::vector<Run> runs_;
  BoxIndex index_;
};

/// Measures the distances from segments, taken in order along a line, to other lines that they do not cross. A distance
/// changes no faster than its place, so one search serves all the short segments near it.
class DistanceProbe {
 public:
  /// Both must outlive the probe.
  DistanceProbe(const ChordIndex& chords, ChordIndex::LineTest wanted) : chords_(&chords), wanted_(wanted) {}

  /// At most the distance, and at least 7/8 of it or else `enough`.
  double operator()(const Vec<2>& from, const Vec<2>& to, double enough) {
    constexpr double slack = 1.0 / 8;
    constexpr double first_share = 1e-6;  // Of the limit: it bounds the number of doublings.
    constexpr double first_parts = 64;    // Of the segment's length. A long one may have many lines within that length.
    const double moved = std::sqrt(std::max((from - at_).squared_norm(), (to - at_).squared_norm()));
    if (moved < slack * known_ && (exact_ || known_ - moved >= enough)) return known_ - moved;
    const double limit = enough / (1 - slack);
    double radius = std::max({known_, std::min((to - from).norm(), limit) / first_parts, first_share * limit});
    do {
      radius = std::min(2 * radius, limit);
      known_ = search({0, 0, from, to}, radius);
      exact_ = known_ < radius;
    } while (!exact_ && radius < limit);
    at_ = from;
    return known_;
  }

 private:
  [[nodiscard]] double search(const PlaneChord& own, double radius) const {
    double least = radius * radius;
    chords_->beside(own.from, own.to, radius, wanted_,
                    [&](const PlaneChord& other) { least = std::min(least, own.squared_distance(other)); });
    return least < radius * radius ? std::sqrt(least) : radius;
  }

  const ChordIndex* chords_;
  ChordIndex::LineTest wanted_;
  Vec<2> at_{};
  double known_ = 0;    // No wanted line is nearer to `at_`.
  bool exact_ = false;  // Whether the search found one at that distance.
};

}  // namespace batten::detail
