#pragma once

// A run of edges as a track to follow, cut into stretches at the nodes that must stay: corners and the ends of lines.

#include <batten/io/simplify/svg/guide.hpp>
#include <batten/io/simplify/svg/twins.hpp>

namespace batten::detail::simplify {

/// Edges of one contour from one pinned node, or its start, to the next.
struct Run {
  std::size_t first;
  std::size_t end;
  Stroke stroke;    // Of all that share it.
  bool only_lines;  // Whether one of those is a polygon or a polyline.
};

class Route {
 public:
  /// All must outlive the route.
  Route(const Artwork& art, const Nodes& nodes, const Run& run)
      : art_(art),
        run_(run),
        contour_(art.contours[art.edges[run.first].contour]),
        track_(art.edges[run.first].segment.from, unlimited) {
    for (std::size_t k = run.first; k < run.end; ++k) {
      add_place(k, nodes);
      const Edge& edge = art.edges[k];
      const double error = edge.segment.is_line() ? 0 : svg_tuning::flattening * edge.tolerance;
      const auto add = [&](const Vec<2>& point) { track_.add(point, edge.tolerance - error, edge.tolerance - error); };
      add(edge.segment.from);
      edge.segment.flatten(svg_tuning::flattening * edge.tolerance, add);
    }
    add_place(run.end, nodes);
    drop_collinear();
    for (std::size_t k = 0; k + 1 < places_.size(); ++k) straight_.push_back(stays_a_line(k) ? 1 : 0);
    for (std::size_t k = 0; k < places_.size(); ++k) set_tangents(k);
  }

  [[nodiscard]] const Track& track() const { return track_; }
  [[nodiscard]] const Guide& places() const { return places_; }
  [[nodiscard]] bool is_line(std::size_t place) const { return straight_[place] != 0; }

  /// The next place that must stay a node.
  [[nodiscard]] std::size_t end_of_stretch(std::size_t first) const {
    std::size_t last = first + 1;
    while (last + 1 < places_.size() && places_[last].kind != Place::Kind::corner && !places_[last].is_held &&
           !is_line(last - 1) && !is_line(last))
      ++last;
    return last;
  }

  /// The old nodes of a stretch. Of a flattened curve, only those are left that a polyline needs.
  [[nodiscard]] Guide old_guide(std::size_t first, std::size_t last) const {
    constexpr double share =
        0.9;  // The rest is for rounding, for which a finer decimal is cheaper than a further node.
    Guide guide(places_.begin() + static_cast<std::ptrdiff_t>(first),
                places_.begin() + static_cast<std::ptrdiff_t>(last) + 1);
    thin(guide, share, true);
    return guide;
  }

 private:
  /// Adds the node at the start of edge k, which may be the contour's end.
  void add_place(std::size_t k, const Nodes& nodes) {
    const bool is_end = !contour_.closed && (k == contour_.first || k == contour_.end);
    const Edge& before = art_.edges[k > contour_.first ? k - 1 : is_end ? k : contour_.end - 1];
    const Edge& after = art_.edges[k < contour_.end ? k : is_end ? k - 1 : contour_.first];
    const std::size_t node = k < run_.end ? art_.node_of(k) : art_.node_of(k - 1) + 1;
    const double tolerance = std::min(before.tolerance, after.tolerance);
    const double least = svg_tuning::snap * tolerance;
    const bool faceted = before.segment.is_line() && after.segment.is_line();
    places_.push_back({.point = k == run_.first ? after.segment.from : before.segment.to,
                       .home = nodes.home(node),
                       .along = track_.length(),
                       .tolerance = tolerance,
                       .kind = is_end || after.corner ? Place::Kind::corner
                               : faceted              ? Place::Kind::faceted
                                                      : Place::Kind::smooth,
                       .in = before.segment.arriving(least).normalized(),
                       .out = after.segment.leaving(least).normalized(),
                       .fixed = {nodes.is_fixed(node, 0), nodes.is_fixed(node, 1)},
                       .is_held = is_finite(before.across) || is_finite(after.across),
                       .next = after.segment,
                       .next_tolerance = after.tolerance,
                       .is_old = true});
    Place& place = places_.back();
    const double lever = is_end ? run_.stroke.lever_at_end()
                         : after.corner
                             ? run_.stroke.lever_at(place.in, place.out, art_.figures[contour_.figure].tolerance)
                             : 0;
    if (lever > 0) place.stroke_turn = art_.figures[contour_.figure].tolerance / (2 * lever);
  }

  /// Leaves out faceted places that the lines between the others follow within a share of the tolerance. With
  /// `rounded`, those lines join the homes.
  static void thin(Guide& guide, double share, bool rounded) {
    Guide kept{guide.front()};
    for (std::size_t first = 0, last = 1; last < guide.size(); first = last++) {
      while (last + 1 < guide.size() && guide[last].kind == Place::Kind::faceted && !guide[last].is_held) ++last;
      std::vector<Vertex> line;
      for (std::size_t k = first; k <= last; ++k)
        line.push_back({guide[k].point, rounded ? guide[k].home : guide[k].point,
                        Bounds<2>::filled(1 / (share * guide[k].tolerance))});
      std::size_t from = first;
      for (const Thinning::Kept& step : Thinning(line).between(0, last - first)) {
        for (; from < first + step.index; ++from)
          kept.back().next_tolerance = std::min(kept.back().next_tolerance, guide[from].next_tolerance);
        kept.back().next.to = guide[from].point;
        kept.push_back(guide[from]);
      }
    }
    guide = std::move(kept);
  }

  void drop_collinear() { thin(places_, svg_tuning::snap, false); }

  /// Whether the segment from a place is meant as a line, and is not part of a flattened curve.
  [[nodiscard]] bool stays_a_line(std::size_t k) const {
    using namespace svg_tuning;
    if (!places_[k].next.is_line()) return false;
    if (places_[k].is_held && places_[k + 1].is_held) return true;
    const double length = places_[k].next.reach();
    const auto is_bounded = [&](std::size_t end, std::size_t beyond) {
      const Place& place = places_[end];
      if (place.kind != Place::Kind::faceted)
        return place.kind == Place::Kind::corner || length >= least_line * place.tolerance;
      if (length < least_flat * place.tolerance) return false;
      // A lone jog between it and a curve or a corner is not part of a flattened curve.
      if (beyond <= k + 1 && beyond + 1 < places_.size() &&
          places_[beyond < k ? beyond : beyond + 1].kind != Place::Kind::faceted &&
          places_[beyond].next.reach() < least_line * place.tolerance)
        return true;
      // The flat top of a traced circle ends in a step, and a true flat runs on smoothly.
      return beyond + 1 >= places_.size() || beyond > k + 1 ||
             (length >= flat_ratio * places_[beyond].next.reach() && place.in.dot(place.out) > std::cos(corner_turn));
    };
    return is_bounded(k, k - 1) && is_bounded(k + 1, k + 1);
  }

  /// Where a stretch ends on a flattened curve, its tangent is that of the line that it joins, or else a mean.
  void set_tangents(std::size_t k) {
    Place& place = places_[k];
    const bool after_line = k > 0 && is_line(k - 1);
    const bool before_line = k + 1 < places_.size() && is_line(k);
    if (after_line) place.in = places_[k - 1].next.arriving().normalized();
    if (before_line) place.out = place.next.leaving().normalized();
    if (place.kind != Place::Kind::faceted || (after_line && before_line)) return;
    if (after_line || before_line) {
      place.in = place.out = after_line ? place.in : place.out;
    } else if (k == 0 || k + 1 == places_.size()) {
      place.in = place.out = mean_tangent(k == 0 ? run_.first : run_.end, place);
    }
  }

  /// At the start of edge k, from the points a few tolerances before and after it on the contour.
  [[nodiscard]] Vec<2> mean_tangent(std::size_t k, const Place& place) const {
    constexpr double tolerances = 6;  // Over this much, the steps of traced pixels leave an error of a few degrees.
    const std::size_t count = contour_.end - contour_.first;
    const auto way = [&](bool ahead) {
      Vec<2> point = place.point;
      for (std::size_t step = 0; step < count / 4 + 1 && (point - place.point).norm() < tolerances * place.tolerance;
           ++step) {
        const std::size_t at = k - contour_.first + (ahead ? count + step : count - 1 - step);
        if (!contour_.closed && at / count != 1) break;
        const Segment& segment = art_.edges[contour_.first + at % count].segment;
        point = ahead ? segment.to : segment.from;
      }
      return (point - place.point).normalized();
    };
    const Vec<2> mean = (way(true) - way(false)).normalized();
    return mean == Vec<2>{} ? place.out : mean;
  }

  const Artwork& art_;
  const Run& run_;
  const Contour& contour_;
  Track track_;
  Guide places_;
  std::vector<char> straight_;  // For each place but the last, whether its segment stays a line.
};

}  // namespace batten::detail::simplify
