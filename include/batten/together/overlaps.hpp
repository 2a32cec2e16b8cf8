#pragma once

#include <batten/core/monitor.hpp>
#include <batten/numeric/chord_index.hpp>
#include <batten/numeric/parallel.hpp>
#include <batten/numeric/segments.hpp>

namespace batten::detail::together {

/// Two borders whose points cross, so that their curves may.
struct Overlap {
  std::size_t border;
  std::size_t chord;
  std::size_t other;
};

/// Finds the borders that cannot be kept apart, since their points are not.
class Overlaps {
 public:
  /// A line for each border, of which `closed` says whether it is a loop. Lines within `rounding` touch. An overdue
  /// monitor leaves the search unfinished.
  Overlaps(const ChordIndex& chords, const std::vector<char>& closed, double rounding, int threads, Monitor& monitor)
      : overlaps_(chords.size()) {
    // A border may pass through its own end again. That visit is no junction, so it is the chord that counts.
    const auto ends_at = [&](const PlaneChord& chord, const Vec<2>& point) {
      const bool is_last = chord.index + 2 == chords[chord.line].size();
      return closed[chord.line] == 0 && ((chord.index == 0 && point == chord.from) || (is_last && point == chord.to));
    };
    parallel_for(chords.size(), threads, [&](std::size_t border) {
      if (monitor.is_overdue()) return;
      std::vector<Overlap>& known = overlaps_[border];
      chords.pairs(border, rounding, [&](const PlaneChord& a, const PlaneChord& b) {
        const auto is_junction = [&](const Vec<2>& point) { return ends_at(a, point) && ends_at(b, point); };
        if (!must_part(border, b.line) || !meet(a, b, rounding, is_junction)) return;
        known.insert(place_of(known, b.line), {border, a.index, b.line});
      });
    });
  }

  /// For each border, those with later ones.
  [[nodiscard]] const std::vector<std::vector<Overlap>>& all() const { return overlaps_; }

  [[nodiscard]] bool must_part(std::size_t a, std::size_t b) const {
    const std::vector<Overlap>& known = overlaps_[std::min(a, b)];
    const auto at = place_of(known, std::max(a, b));
    return a != b && (at == known.end() || at->other != std::max(a, b));
  }

 private:
  static std::vector<Overlap>::const_iterator place_of(const std::vector<Overlap>& known, std::size_t other) {
    return std::partition_point(known.begin(), known.end(), [&](const Overlap& each) { return each.other < other; });
  }

  /// Whether two chords cross or touch, other than at a junction.
  static bool meet(const PlaneChord& a, const PlaneChord& b, double rounding,
                   FunctionRef<bool(const Vec<2>&)> is_junction) {
    const auto touches = [&](const Vec<2>& point, const PlaneChord& chord) {
      return chord.squared_distance(point) <= rounding * rounding && !is_junction(point);
    };
    return segments_cross(a.from, a.to, b.from, b.to) || touches(a.from, b) || touches(a.to, b) || touches(b.from, a) ||
           touches(b.to, a);
  }

  std::vector<std::vector<Overlap>> overlaps_;
};

}  // namespace batten::detail::together
