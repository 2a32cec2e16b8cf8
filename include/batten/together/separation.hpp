#pragma once

#include <batten/numeric/parallel.hpp>
#include <batten/together/borders.hpp>
#include <batten/together/overlaps.hpp>
#include <batten/together/piece_index.hpp>
#include <batten/verify/crossings.hpp>
#include <batten/verify/simple_polyline.hpp>

// Holds the borders' curves to the promise of fitting together: they meet only at their junctions, each stays on its
// side of the others, and each loop keeps its area.

namespace batten::detail::together {

/// Some chords of a border, along which its curve breaks that promise.
struct Conflict {
  std::size_t border;
  std::size_t other;  // The border itself, if its loop has shrunk.
  std::size_t begin;
  std::size_t end;
  double width = unlimited;  // Of the loop that has shrunk.
};

class Separation {
 public:
  using Conflicts = std::vector<Conflict>;

  /// A line for each border, of which `closed` says whether it is a loop. Lengths are those of the plane. The
  /// monitor must outlive it. Once that is overdue, the searches end early, and prove nothing.
  Separation(std::vector<PlaneLine> lines, const std::vector<char>& closed, double tolerance, double rounding,
             int threads, Monitor& monitor)
      : chords_(std::move(lines)),
        curves_(chords_.size()),
        changed_(chords_.size()),
        overlaps_(chords_, closed, rounding, threads, monitor),
        tolerance_(std::clamp(tolerance, rounding, std::max(rounding, 1.0))),
        rounding_(rounding),
        threads_(threads),
        monitor_(&monitor) {}

  [[nodiscard]] const ChordIndex& chords() const { return chords_; }

  [[nodiscard]] const Overlaps& overlaps() const { return overlaps_; }
  [[nodiscard]] bool must_part(std::size_t a, std::size_t b) const { return overlaps_.must_part(a, b); }

  /// Threads may set different borders side by side.
  void set(std::size_t border, PlaneCurve curve) {
    // Among close parallel curves, a piece is tested against all that pass through its fat arc. Halving makes that
    // an eighth as wide.
    constexpr double thin = 4;  // In tolerances.
    constexpr std::size_t most_parts = 8;
    while (chords_.is_crowded() && curve.parts < most_parts && curve.thickness() > thin * tolerance_) curve.halve();
    curves_[border] = std::move(curve);
    changed_[border] = 1;
  }

  /// Where curves meet, or come needlessly close. It looks only at those that were set since the last call, or that
  /// were in conflict then.
  Conflicts find_crossings() {
    constexpr std::size_t pieces_per_task = 256;
    pieces_.update(curves_, changed_);
    std::vector<PieceOf> changed;
    for (std::size_t border = 0; border < curves_.size(); ++border) {
      for (std::size_t i = 0; changed_[border] != 0 && i < curves_[border].size(); ++i) changed.push_back({border, i});
    }
    std::vector<Conflicts> found(changed.size() / pieces_per_task + 1);
    parallel_runs(changed.size(), pieces_per_task, threads_, [&](std::size_t begin, std::size_t end) {
      if (monitor_->is_overdue()) return;
      for (std::size_t k = begin; k < end; ++k) add_crossings(changed[k], found[begin / pieces_per_task]);
    });
    Conflicts all;
    append(found, all);
    std::fill(changed_.begin(), changed_.end(), 0);
    for (const Conflict& conflict : all) changed_[conflict.border] = 1;
    return all;
  }

  /// Adds to the crossings the borders that cross nothing, yet have changed sides: an island that a coast has
  /// swallowed.
  void add_side_changes(Conflicts& conflicts) const {
    std::vector<Bounds<2>> boxes;
    for (const PlaneCurve& curve : curves_) boxes.push_back(curve.box);
    const BoxIndex index(boxes);
    std::vector<Conflicts> found(curves_.size());
    parallel_for(curves_.size(), threads_, [&](std::size_t border) {
      if (changed_[border] != 0 || curves_[border].size() == 0 || monitor_->is_overdue()) return;
      for (const std::size_t other : passed_by(border, index)) add_side_change(border, other, found[border]);
    });
    append(found, conflicts);
  }

  /// Adds the borders of a closed outline if it is simple, and its curve has lost half its area or turned inside out.
  void add_if_shrunk(const std::vector<Section>& loop, Conflicts& conflicts) const {
    PlaneLine ring;
    double kept = 0;
    for (const auto& [border, reversed, first] : loop) {
      const PlaneLine& line = chords_[border];
      if (line.empty()) return;
      for (std::size_t i = 0; i + 1 < line.size(); ++i) ring.push_back(line[reversed ? line.size() - 1 - i : i]);
      kept += (reversed ? -1 : 1) * curves_[border].swept_area(ring[0]);
    }
    double area = 0;
    double length = 0;
    for (std::size_t i = 0, last = ring.size() - 1; i < ring.size(); last = i++) {
      area += cross(ring[last] - ring[0], ring[i] - ring[0]);
      length += (ring[i] - ring[last]).norm();
    }
    if (kept * area >= area * area / 2 || !PolylineTest(ring, true, rounding_).is_simple()) return;
    for (const Section& section : loop) {
      const std::size_t border = section.border;
      conflicts.push_back({border, border, 0, chords_[border].size() - 1, std::abs(area) / length});
    }
  }

 private:
  static void append(const std::vector<Conflicts>& found, Conflicts& all) {
    for (const Conflicts& some : found) {
      for (const Conflict& conflict : some) all.push_back(conflict);
    }
  }

  /// Whether a piece starts or ends at this end of its border.
  [[nodiscard]] bool is_outermost(const PieceOf& piece, bool last) const {
    const PlaneCurve& curve = curves_[piece.border];
    return !curve.closed && piece.index == (last ? curve.size() - 1 : 0);
  }

  [[nodiscard]] bool meet(const PieceOf& a, const PieceOf& b, double gap) const {
    Hull<2> first = curves_[a.border][a.index];
    Hull<2> second = curves_[b.border][b.index];
    if (is_outermost(a, false)) std::reverse(first.points.data(), first.points.data() + first.points.size());
    if (is_outermost(b, true)) std::reverse(second.points.data(), second.points.data() + second.points.size());
    const bool outermost =
        (is_outermost(a, false) || is_outermost(a, true)) && (is_outermost(b, false) || is_outermost(b, true));
    return Intersection::between(first, second, outermost && first.back() == second.front(), {gap});
  }

  /// Curves keep a gap, so that they stay apart when they are drawn. It is narrower where their points are close.
  [[nodiscard]] bool too_close(const PieceOf& a, const PieceOf& b) const {
    constexpr double parts = 8;  // Of the points' gap. Tightening leaves a fifth.
    const double least = rounding_ / parts;
    double gap = std::max(least, Clearance::safe(tolerance_).gap);
    if (!meet(a, b, gap)) return false;
    if (meet(a, b, least)) return true;
    const auto is_other = [&](std::size_t border) { return border == b.border; };
    DistanceProbe distance(chords_, is_other);
    curves_[a.border].chords_of(a.index, [&](std::size_t i) {
      const PlaneChord chord = chords_.chord(a.border, i);
      gap = std::clamp(distance(chord.from, chord.to, parts * gap) / parts, least, gap);
    });
    return gap > least && meet(a, b, gap);
  }

  static void add_chord(std::size_t border, std::size_t other, std::size_t chord, Conflicts& conflicts) {
    const bool follows = !conflicts.empty() && conflicts.back().border == border && conflicts.back().other == other &&
                         conflicts.back().end == chord;
    if (!follows) conflicts.push_back({border, other, chord, chord});
    ++conflicts.back().end;
  }

  void add_crossings(const PieceOf& a, Conflicts& conflicts) const {
    const double margin = Clearance::safe(tolerance_).gap + rounding_;
    pieces_.beside(curves_[a.border].points_of(a.index), margin, [&](const PieceOf& b) {
      if ((changed_[b.border] != 0 && b.border < a.border) || !must_part(a.border, b.border) || !too_close(a, b))
        return;
      curves_[a.border].chords_of(a.index, [&](std::size_t i) { add_chord(a.border, b.border, i, conflicts); });
      curves_[b.border].chords_of(b.index, [&](std::size_t i) { add_chord(b.border, a.border, i, conflicts); });
    });
  }

  /// The borders that have this one's middle on one side of their points, and on the other of their curve. A ray from
  /// each middle counts crossings, and an end that lies between the two rays makes up for one.
  [[nodiscard]] std::vector<std::size_t> passed_by(std::size_t border, const BoxIndex& borders) const {
    const PlaneChord chord = chords_.chord(border, curves_[border].middle_chord());
    const PlaneChord move{border, 0, (chord.from + chord.to) / 2, curves_[border].middle};
    const auto matters = [&](std::size_t other) {
      return curves_[other].box.overlaps(move.bounds()) && must_part(border, other);
    };
    std::vector<std::size_t> crossed;
    double right = move.bounds().max.x();
    borders.overlaps(move.bounds(), [&](std::size_t other) {
      if (!matters(other)) return;
      right = std::max(right, curves_[other].box.max.x());
      for (const Vec<2>& end : {chords_[other].front(), chords_[other].back()}) {
        // Turned by half a circle, the ray runs from the end to the move, and ties fall as they do for the two rays.
        if (ray_crosses(-end, -move.from, -move.to)) crossed.push_back(other);
      }
    });
    chords_.overlaps({move.from, {right, move.from.y()}}, matters, [&](const PlaneChord& other) {
      if (ray_crosses(move.from, other.from, other.to)) crossed.push_back(other.line);
    });
    pieces_.overlaps({move.to, {right, move.to.y()}}, [&](const PieceOf& piece) {
      const auto& [other, index] = piece;
      if (matters(other) && ray_crosses(move.to, curves_[other][index])) crossed.push_back(other);
    });
    std::sort(crossed.begin(), crossed.end());
    std::vector<std::size_t> odd;
    for (const std::size_t other : crossed) {
      if (!odd.empty() && odd.back() == other) {
        odd.pop_back();
      } else {
        odd.push_back(other);
      }
    }
    return odd;
  }

  /// Blames all of the border, and the nearest chords of the other.
  void add_side_change(std::size_t border, std::size_t other, Conflicts& conflicts) const {
    constexpr int most_doublings = 64;  // From rounding to the whole plane.
    conflicts.push_back({border, other, 0, chords_[border].size() - 1});
    const auto is_other = [&](std::size_t line) { return line == other; };
    for (int k = 1; k < most_doublings && conflicts.back().border == border; ++k) {
      chords_.overlaps(curves_[border].box.widened(std::ldexp(tolerance_, k)), is_other,
                       [&](const PlaneChord& chord) { add_chord(other, border, chord.index, conflicts); });
    }
  }

  ChordIndex chords_;
  std::vector<PlaneCurve> curves_;
  std::vector<char> changed_;
  Overlaps overlaps_;
  PieceIndex pieces_;
  double tolerance_;
  double rounding_;
  int threads_;
  Monitor* monitor_;
};

}  // namespace batten::detail::together
