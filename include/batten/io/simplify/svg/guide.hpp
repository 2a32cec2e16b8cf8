#pragma once

// A guide offers the places at which new segments may start and end. The old nodes are one guide, and the nodes of a
// new fit are another.

#include <batten/io/simplify/svg/spelling.hpp>
#include <batten/io/simplify/svg/tuning.hpp>
#include <batten/strategy/free_knots.hpp>

namespace batten::detail::simplify {

struct Place {
  enum class Kind {
    smooth,   // Or a kink too small to be a corner.
    corner,   // Or the end of a contour.
    faceted,  // A vertex of a flattened curve, whose lines say nothing of the tangent.
  };

  Vec<2> point;
  Vec<2> home;  // A rounded place that is always allowed.
  double along;
  double tolerance;  // The lesser of those on its two sides.
  Kind kind = Kind::smooth;
  Vec<2> in{};
  Vec<2> out{};
  double stroke_turn = unlimited;  // The most that a tangent may turn before a stroke's cap or join moves too far.
  std::array<bool, 2> fixed{};     // For each coordinate, whether it must be that of its home.
  bool is_held = false;            // Whether it ends a level line that must keep close to a neighbour.
  Segment next{};                  // The guide's segment from here,
  double next_tolerance = 0;       // and its tolerance.
  bool is_old = false;             // Whether that segment is the file's own, if it is not a line.

  /// Whether a segment with this handle keeps one of the tangents well enough.
  [[nodiscard]] bool admits(const Vec<2>& handle, const Vec<2>& tangent) const {
    using namespace svg_tuning;
    const double along_it = handle.dot(tangent);
    const double across = std::abs(cross(handle, tangent));
    const double turn = kind == Kind::corner ? corner_turn : smooth_turn;
    const double play = std::max(turn * along_it, std::min(short_handle_turn * along_it, handle_play * tolerance));
    return along_it > 0 && across <= play && !(across > stroke_turn * along_it);
  }
};

using Guide = std::vector<Place>;

/// The nodes of a fit with the fewest segments to the track between two places, or none if there is no smooth one.
/// The fit keeps the tangents of those that are not corners.
inline Guide refitted(const Track& track, const Place& first, const Place& last, double tolerance, const Ticks& ticks,
                      Monitor& monitor) {
  std::vector<Vec<2>> points{track.at(first.along)};
  std::vector<double> lengths{first.along};
  for (std::size_t k = track.after(first.along); track.along(k) < last.along; ++k) {
    points.push_back(track.point(k));
    lengths.push_back(track.along(k));
  }
  points.push_back(track.at(last.along));
  lengths.push_back(last.along);
  Options options{.tolerance = svg_tuning::refit * tolerance, .bulge = 0, .fewest = Fewest::segments};
  const auto keeps_tangent = [](const Place& place) {
    return place.kind != Place::Kind::corner || is_finite(place.stroke_turn);
  };
  if (keeps_tangent(first)) options.constraints.start_tangent = {first.out.x(), first.out.y()};
  if (keeps_tangent(last)) options.constraints.end_tangent = {last.in.x(), last.in.y()};
  const FreeKnots strategy;
  const Outcome<2> fit = run_pipeline(std::move(points), options, recipe_for<double, 3, 2>(strategy, options), monitor);
  const auto is_polyline = [](const Remark& note) { return note.code == Code::polyline; };
  if (!fit.ok() || std::ranges::any_of(fit.report.remarks, is_polyline)) return {};

  Guide guide{first};
  const std::vector<double>& feet = fit.parameters;
  for (const Arc<2>& arc : arcs_of<2>(to_data(fit.curve))) {
    const Segment segment = Segment::of({arc.points[0], arc.points[1], arc.points[2], arc.points[3]});
    guide.back().next = segment;
    guide.back().next_tolerance = tolerance;
    guide.back().is_old = false;
    guide.back().out = segment.leaving().normalized();
    const auto k = static_cast<std::size_t>(std::upper_bound(feet.begin() + 1, feet.end() - 1, arc.end) - feet.begin());
    const Vec<2> chord = (track.at(lengths[k]) - track.at(lengths[k - 1])).normalized();
    const double along =
        std::clamp(lengths[k - 1] + chord.dot(segment.to - track.at(lengths[k - 1])), lengths[k - 1], lengths[k]);
    const double reach = (1 - svg_tuning::refit) / 2 * tolerance;
    const Vec<2> home{ticks.shortest(segment.to.x(), reach), ticks.shortest(segment.to.y(), reach)};
    guide.push_back({.point = segment.to,
                     .home = home,
                     .along = along,
                     .tolerance = tolerance,
                     .in = segment.arriving().normalized()});
  }
  const Vec<2> in = guide.back().in;
  guide.back() = last;
  guide.back().in = in;
  for (Place* const end : {&guide.front(), &guide.back()}) {
    if (end->kind == Place::Kind::faceted) end->kind = Place::Kind::smooth;
  }
  return guide;
}

}  // namespace batten::detail::simplify
