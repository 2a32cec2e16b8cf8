#pragma once

#include <batten/io/geometry.hpp>
#include <batten/numeric/box_index.hpp>
#include <batten/numeric/segments.hpp>
#include <batten/spline/flatten.hpp>
#include <map>

// Curves as polylines that fit together as the curves do.

namespace batten::detail::io {

/// A span that curves share, in either direction, is flattened once. So its vertices are the same in each, to the bit.
class Flattener {
 public:
  /// `apart` asks that chords do not cross, seen from above, unless the curves do.
  Flattener(const std::vector<CurveData>& curves, double chord_error, const Extent& extent, bool apart)
      : chord_error_(chord_error), centre_(extent.centre()), scale_(extent.radius()) {
    for (const CurveData& curve : curves) add(curve);
    known_.clear();
    if (apart) keep_apart();
  }

  /// A closed curve ends on its first vertex.
  [[nodiscard]] std::vector<Vec<3>> polyline(std::size_t curve) const {
    std::vector<Vec<3>> vertices;
    for (const auto& [span, reversed] : uses_[curve]) {
      const std::vector<Arc<3>>& parts = spans_[span];
      if (vertices.empty()) vertices.push_back(reversed ? parts.back().points.back() : parts.front().points.front());
      for (std::size_t k = 0; k < parts.size(); ++k) {
        vertices.push_back(reversed ? parts[parts.size() - 1 - k].points.front() : parts[k].points.back());
      }
    }
    return vertices;
  }

 private:
  struct Use {
    std::size_t span;
    bool reversed;
  };

  /// A span's control points.
  using Key = std::vector<double>;

  struct Known {
    std::size_t span;
    Vec<3> middle;
  };

  /// A part of a span in the unit frame: the curve is within `deviation` of this chord.
  struct Chord {
    Vec<2> from;
    Vec<2> to;
    double deviation;
  };

  static Key key_of(const CurveData& curve, Eigen::Index span, bool reversed) {
    Key key;
    for (Eigen::Index j = 0; j <= curve.degree; ++j) {
      const Vec<3> point = row_of(curve.control_points, span + (reversed ? curve.degree - j : j));
      key.insert(key.end(), point.values, point.values + 3);
    }
    return key;
  }

  void add(const CurveData& curve) {
    const std::vector<Arc<3>> arcs = arcs_of<3>(curve);
    std::vector<Use>& uses = uses_.emplace_back();
    const double* const breaks = curve.knots.data() + curve.degree;
    for (Eigen::Index span = 0; uses.size() < arcs.size(); ++span) {
      if (breaks[span] < breaks[span + 1]) uses.push_back(use_of(curve, span, arcs[uses.size()]));
    }
  }

  Use use_of(const CurveData& curve, Eigen::Index span, const Arc<3>& arc) {
    // The same control points over other knots are another shape. Over the same, only rounding differs.
    const double slack = chord_error_ / 1024 + arc_rounding * largest_coordinate(arc);
    const Vec<3> middle = arc.at(0.5);
    for (const bool reversed : {true, false}) {
      const auto found = known_.find(key_of(curve, span, reversed));
      if (found != known_.end() && magnitude(found->second.middle - middle) <= slack)
        return {found->second.span, reversed};
    }
    known_.try_emplace(key_of(curve, span, false), Known{spans_.size(), middle});
    std::vector<Arc<3>>& parts = spans_.emplace_back();
    const auto take = [&](const Arc<3>& part) { parts.push_back(part); };
    Divider<3, decltype(take)>{chord_deviation<3>, 2, chord_error_, take}.divide(arc);
    return {spans_.size() - 1, false};
  }

  [[nodiscard]] Chord chord_of(Arc<3> part) const {
    for (Vec<3>& point : part.points) point = (point - centre_) / scale_;
    return {seen_from_above(part.points.front()), seen_from_above(part.points.back()), chord_deviation(part)};
  }

  /// Whether the ends of each are so far from the other that neither curve can pass between. One end may be shared.
  static bool are_clear(const Chord& a, const Chord& b) {
    const double margin = a.deviation + b.deviation;
    int shared = 0;
    const auto is_clear = [&](const Vec<2>& end, const Chord& chord) {
      if (end == chord.from || end == chord.to) return ++shared <= 2;
      return squared_distance_to_segment(end, chord.from, chord.to) > margin * margin;
    };
    return is_clear(a.from, b) && is_clear(a.to, b) && is_clear(b.from, a) && is_clear(b.to, a) &&
           !segments_cross(a.from, a.to, b.from, b.to);
  }

  /// For each part, whether to halve it: if it is the rougher of two that are not clear, or bends far for its length.
  [[nodiscard]] std::vector<char> find_rough() const {
    const double straight = 2 * arc_rounding * (1 + (centre_ / scale_).max_norm());
    std::vector<Chord> chords;
    std::vector<Bounds<2>> boxes;
    for (const std::vector<Arc<3>>& parts : spans_) {
      for (const Arc<3>& part : parts) {
        const Chord& chord = chords.emplace_back(chord_of(part));
        boxes.push_back(Bounds<2>{chord.from.min(chord.to), chord.from.max(chord.to)}.widened(chord.deviation));
      }
    }
    const BoxIndex index(boxes);
    std::vector<char> rough(chords.size());
    for (std::size_t k = 0; k < chords.size(); ++k) {
      const Chord& own = chords[k];
      if (own.deviation <= straight) continue;
      // A loop far smaller than the tolerance keeps its area so.
      bool halve = 8 * own.deviation > (own.to - own.from).norm();
      index.overlaps(boxes[k], [&](std::size_t other) {
        halve = halve || (other != k && 2 * own.deviation >= chords[other].deviation && !are_clear(own, chords[other]));
      });
      rough[k] = halve ? 1 : 0;
    }
    return rough;
  }

  /// Curves that cross are never clear, so the rounds and the growth have bounds.
  void keep_apart() {
    constexpr int most_rounds = 16;  // Each quarters a deviation.
    constexpr std::size_t most_growth = 8;
    constexpr std::size_t most_anyway = 100'000;
    std::size_t most_parts = 0;
    for (int round = 0; round < most_rounds; ++round) {
      const std::vector<char> rough = find_rough();
      if (round == 0) most_parts = most_growth * rough.size() + most_anyway;
      if (rough.size() > most_parts || std::count(rough.begin(), rough.end(), 1) == 0) return;
      auto halve = rough.begin();
      for (std::vector<Arc<3>>& parts : spans_) {
        for (Arc<3>& part : std::exchange(parts, {})) {
          if (*halve++ != 0) parts.push_back(part.cut(0.5));
          parts.push_back(std::move(part));
        }
      }
    }
  }

  double chord_error_;
  Vec<3> centre_;
  double scale_;
  std::map<Key, Known> known_;
  std::vector<std::vector<Arc<3>>> spans_;  // The parts of each distinct span.
  std::vector<std::vector<Use>> uses_;      // For each curve, its spans in order.
};

}  // namespace batten::detail::io
