#pragma once

// Narrows the tolerance where outlines run side by side, so that hairlines and rims keep their width, and shapes that
// abut without the same segments leave no crack.

#include <batten/core/monitor.hpp>
#include <batten/io/simplify/svg/artwork.hpp>
#include <batten/numeric/box_index.hpp>

namespace batten::detail::simplify {

class Gaps {
 public:
  /// The artwork must have its twins.
  explicit Gaps(Artwork& art) : art_(art) {
    for (const Contour& contour : art.contours) {
      const Figure& figure = art.figures[contour.figure];
      if (figure.is_thickly_stroked() || contour.first == contour.end) continue;
      for (const Transform& transform : figure.transforms) add_line(contour, transform);
    }
    std::vector<Bounds<2>> boxes(chords_.size());
    for (std::size_t k = 0; k < boxes.size(); ++k)
      boxes[k] = {chords_[k].from.min(chords_[k].to), chords_[k].from.max(chords_[k].to)};
    index_ = BoxIndex(boxes);
  }

  void narrow(Monitor& monitor) && {
    for (const Polyline& line : lines_) {
      for (std::size_t first = line.first; first < line.end && !monitor.should_stop();)
        first = narrow_group(line, first);
      if (art_.contours[art_.edges[chords_[line.first].edge].contour].closed) continue;
      hold_end(line, chords_[line.first], chords_[line.first].from);
      hold_end(line, chords_[line.end - 1], chords_[line.end - 1].to);
    }
  }

 private:
  static constexpr std::size_t most_stations = 16;  // On one edge.
  static constexpr std::size_t most_looks = 1000;   // From one place. Among more chords than that, no gap can be seen.

  /// In the root's coordinates, counted in tolerances.
  struct Chord {
    Vec<2> from;
    Vec<2> to;
    double along;  // The length of its line up to its end.
    std::size_t edge;
  };

  /// A contour, at one of the places where it is drawn.
  struct Polyline {
    std::size_t first;
    std::size_t end;
  };

  void add_line(const Contour& contour, const Transform& transform) {
    const std::size_t first = chords_.size();
    double along = 0;
    for (std::size_t k = contour.first; k < contour.end; ++k) {
      Vec<2> from = transform(art_.edges[k].segment.from);
      art_.edges[k].segment.flatten(svg_tuning::flattening * art_.figure_of(k).tolerance, [&](const Vec<2>& point) {
        const Vec<2> to = transform(point);
        along += (to - from).norm();
        chords_.push_back({std::exchange(from, to), to, along, k});
      });
      require(chords_.size() <= svg_in::most_vertices, "at this ", Setting{"tolerance"},
              " the drawing needs more points than the limit of ", svg_in::most_vertices);
    }
    lines_.push_back({first, chords_.size()});
  }

  [[nodiscard]] double start_of(const Polyline& line, std::size_t chord) const {
    return chord > line.first ? chords_[chord - 1].along : 0;
  }

  void limit(std::size_t edge, double gap) {
    const double share = std::max(svg_tuning::share_of_gap * gap, svg_tuning::held);
    Edge& own = art_.edges[edge];
    const bool is_long = own.segment.reach() >= svg_tuning::least_flat * art_.figure_of(edge).tolerance;
    const bool is_level = is_long && (own.segment.is_level(0) || own.segment.is_level(1));
    double& tolerance = is_level && art_.edges[own.leader].twins == 1 ? own.across : own.tolerance;
    if (share < 1) tolerance = std::min(tolerance, share * art_.figure_of(edge).tolerance);
  }

  /// Visits the chords that may be within `reach` of a point, but for those that lead straight on from its own.
  void look(const Polyline& line, const Vec<2>& point, double along, double reach,
            FunctionRef<void(const Chord&)> visit) const {
    constexpr double least_way = 8;  // The two sides of a bump of noise are closer than this along their line.
    const double length = chords_[line.end - 1].along;
    std::size_t looks = 0;
    index_.any_overlap(Bounds<2>{point, point}.widened(reach), [&](std::size_t k) {
      const bool own = k >= line.first && k < line.end;
      const double way = own ? std::max(start_of(line, k) - along, along - chords_[k].along) : 0;
      const double way_round = own ? length - way - (chords_[k].along - start_of(line, k)) : 0;
      if (!own || std::min(way, way_round) > std::min(least_way, length / least_way)) visit(chords_[k]);
      return ++looks >= most_looks;
    });
  }

  /// The distance along the normal to the nearest chord that runs alongside, and its edge. Twins have no gap to keep.
  [[nodiscard]] std::pair<double, std::size_t> gap_at(const Polyline& line, const Chord& own, double along) const {
    const Vec<2> tangent = (own.to - own.from).normalized();
    const Vec<2> point = own.to - (own.along - along) * tangent;
    const auto is_shared = [&](const Chord& chord) { return art_.edges[art_.edges[chord.edge].leader].twins > 1; };
    std::pair<double, std::size_t> nearest{unlimited, own.edge};
    look(line, point, along, 1 / svg_tuning::share_of_gap, [&](const Chord& other) {
      const Vec<2> way = other.to - other.from;
      const double share = tangent.dot(point - other.from) / tangent.dot(way);
      if (!(std::abs(cross(tangent, way)) < svg_tuning::parallel * way.norm() && share >= 0 && share <= 1)) return;
      const double gap = (other.from + share * way - point).norm();
      const bool twins = is_shared(own) && is_shared(other) && gap < 2 * svg_tuning::held;
      if (!twins) nearest = std::min(nearest, {gap, other.edge});
    });
    return nearest;
  }

  /// Measures the gaps along one long edge, or a few short ones, from this chord on. Returns the chord after them.
  std::size_t narrow_group(const Polyline& line, std::size_t first) {
    const double start = start_of(line, first);
    std::size_t end = first + 1;
    while (end < line.end &&
           (chords_[end].edge == chords_[end - 1].edge || chords_[end].along - start < svg_tuning::station_step))
      ++end;
    const double length = chords_[end - 1].along - start;
    const auto stations =
        static_cast<std::size_t>(std::clamp<double>(length / svg_tuning::station_step, 1, most_stations));
    double least = unlimited;
    for (std::size_t k = 0, chord = first; k < stations; ++k) {
      const double along = start + length * (static_cast<double>(k) + 0.5) / static_cast<double>(stations);
      while (chord + 1 < end && chords_[chord].along < along) ++chord;
      const auto [gap, other] = gap_at(line, chords_[chord], along);
      limit(other, gap);
      least = std::min(least, gap);
    }
    for (std::size_t chord = first; chord < end; ++chord) limit(chords_[chord].edge, least);
    return end;
  }

  /// A thin stroke that ends on another line, as at a junction of roads, must still reach it. Nodes that coincide are
  /// kept together by other means.
  void hold_end(const Polyline& line, const Chord& own, const Vec<2>& end) {
    const Figure& figure = art_.figure_of(own.edge);
    if (figure.stroke.half_width == 0) return;
    look(line, end, own.along, svg_tuning::held, [&](const Chord& other) {
      if (squared_distance_to_segment(end, other.from, other.to) > svg_tuning::held * svg_tuning::held) return;
      const Contour& contour = art_.contours[art_.edges[other.edge].contour];
      const auto is_at = [&](const Vec<2>& node) {
        return (figure.transforms[0](node) - end).norm() <= svg_tuning::snap;
      };
      const bool at_end = !contour.closed && (is_at(art_.edges[contour.first].segment.from) ||
                                              is_at(art_.edges[contour.end - 1].segment.to));
      if (at_end && figure.has_frame_of(art_.figure_of(other.edge))) return;
      limit(other.edge, 0);
      art_.edges[own.edge].tolerance = svg_tuning::held * figure.tolerance;
    });
  }

  Artwork& art_;
  std::vector<Chord> chords_;
  std::vector<Polyline> lines_;
  BoxIndex index_;
};

}  // namespace batten::detail::simplify
