#pragma once

#include <batten/simplify/handles.hpp>
#include <batten/strategy/font_outline/guide.hpp>
#include <batten/strategy/font_outline/stems.hpp>

// The places at which an outline may have a node: corners, the ends of stems, extrema, inflections, and some between.

namespace batten::detail::font {

/// The multiples of a step in the caller's coordinates, seen from the unit frame. With a step of 0 it has every point.
struct Lattice {
  double step;
  Vec<2> origin;

  static Lattice of(const UnitFrame<2>& frame, double step) {
    if (step == 0) return {0, {}};
    return {step / frame.scale,
            -Vec<2>{std::remainder(frame.centre.x(), step), std::remainder(frame.centre.y(), step)} / frame.scale};
  }

  [[nodiscard]] Vec<2> nearest(const Vec<2>& point) const {
    if (step == 0) return point;
    const Vec<2> steps = (point - origin) / step;
    return origin + step * Vec<2>{std::round(steps.x()), std::round(steps.y())};
  }
};

struct Place {
  Vec<2> point;
  double t;      // On the guide,
  double along;  // and on the track.
  Vec<2> in;     // Unit tangents. At an extremum one coordinate is exactly 0.
  Vec<2> out;
  bool is_corner = false;
  bool is_needed = false;       // Whether it must be a node.
  bool starts_stem = false;     // Whether a line leads to the next place.
  std::array<bool, 2> fixed{};  // For each coordinate, whether a level or upright stem settles it.
};

class PlaceFinder {
 public:
  /// All must outlive the finder. Each span of the guide gets `density` places.
  PlaceFinder(const Task<2>& problem, const Track& track, const Guide& guide, const Lattice& lattice, int density)
      : problem_(problem), track_(track), guide_(guide), lattice_(lattice), density_(density) {}

  /// In order. A loop's last is its first, a lap later.
  std::vector<Place> find(const std::vector<Corner<2>>& corners, bool with_stems) && {
    with_stems_ = with_stems;
    const std::vector<Place> bounds = bounds_of(corners);
    needed_.push_back(bounds.front());
    for (std::size_t k = 1; k < bounds.size(); ++k) {
      Place end = bounds[k];
      for (const Stem& stem : stems_between(bounds[k - 1].along, end.along)) add_stem(stem, end);
      needed_.push_back(end);
    }
    if (problem_.options.closed) join_ends();
    std::vector<Place> places{needed_.front()};
    for (std::size_t k = 1; k < needed_.size(); ++k) {
      if (!needed_[k - 1].starts_stem) add_between(needed_[k - 1], needed_[k], places);
      places.push_back(needed_[k]);
    }
    return places;
  }

 private:
  static constexpr double beside = 1e-9;  // A step in the parameter, to either side of a corner.

  [[nodiscard]] std::vector<Stem> stems_between(double from, double to) const {
    return with_stems_ && from < to ? StemFinder(track_, from, to, problem_.options.tolerance).find()
                                    : std::vector<Stem>();
  }

  [[nodiscard]] Place place_at(double t) const {
    const Jet<2> jet = guide_.jet(t);
    return {jet.point, t, guide_.on_track(t), jet.first.normalized(), jet.first.normalized()};
  }

  [[nodiscard]] Place corner_at(const Vec<2>& point, double along) const {
    const double t = guide_.corner_at(along);
    return {point, t, along, place_at(t - beside).in, place_at(t + beside).out, true, true};
  }

  /// The corners and the ends. A loop starts near its second lap: at a corner, or else where a stem does, or at the
  /// top.
  [[nodiscard]] std::vector<Place> bounds_of(const std::vector<Corner<2>>& corners) const {
    const std::size_t chords = chord_count(problem_);
    const auto at_corner = [&](const Corner<2>& corner, std::size_t lap) {
      const std::size_t k = corner.point + lap * chords;
      const Vec<2> chord = track_.point(k + 1) - track_.point(k);
      constexpr double inside = 0.01;  // The corridor is wider along a chord than at its ends.
      const double share =
          std::clamp(chord.dot(corner.apex - track_.point(k)) / chord.squared_norm(), inside, 1 - inside);
      return corner_at(corner.apex, track_.along(k) + (corner.along > 0 ? share * chord.norm() : 0));
    };
    const bool closed = problem_.options.closed;
    std::vector<Place> bounds;
    if (!closed) bounds.push_back(corner_at(problem_.points.front(), 0));
    for (const Corner<2>& corner : corners) bounds.push_back(at_corner(corner, closed ? 1 : 0));
    if (!closed) bounds.push_back(corner_at(problem_.points.back(), track_.length()));
    if (closed && !corners.empty()) bounds.push_back(at_corner(corners.front(), 2));
    if (!bounds.empty()) return bounds;
    const Place first = smooth_start();
    Place last = first;
    last.t += 1;
    last.along += track_.along(chords);
    return {first, last};
  }

  [[nodiscard]] Place smooth_start() const {
    const double lap = track_.along(chord_count(problem_));
    for (const Stem& stem : stems_between(0, track_.length())) {
      if (stem.from >= lap / 2 && stem.from < 1.5 * lap) return end_of(stem, stem.from);
    }
    std::vector<Place> places{place_at(0.5)};
    add_between(place_at(0.49), place_at(1.51), places);
    Place top =
        std::ranges::max(places, {}, [](const Place& place) { return std::pair(place.in.y() == 0, place.point.y()); });
    top.is_needed = true;
    return top;
  }

  [[nodiscard]] Place end_of(const Stem& stem, double along) const {
    Place end{track_.at(along), guide_.parameter_at(along), along, stem.direction, stem.direction, false, true};
    put_on(stem, end, {});
    return end;
  }

  /// How far a corner may be from where it was found: the tolerance blurs it, and sampling cuts it off.
  [[nodiscard]] double reach_at(const Place& place) const {
    const std::size_t k = track_.after(place.along);
    return 2 * (problem_.options.tolerance + track_.along(k) - track_.along(k - 1));
  }

  /// Puts a node on a stem's line. If another stem leads to it, that is where the two lines cross.
  void put_on(const Stem& stem, Place& place, const Vec<2>& other_direction) const {
    const double turn = cross(other_direction, stem.direction);
    const Vec<2> crossing = place.point + cross(stem.point - place.point, stem.direction) / turn * other_direction;
    const bool crosses = turn != 0 && (crossing - place.point).norm() <= reach_at(place);
    if (crosses || other_direction == Vec<2>{}) place.point = crosses ? crossing : stem.nearest(place.point);
    for (const std::size_t axis : {0U, 1U}) {
      if (stem.direction[axis] != 0 || place.fixed[axis]) continue;
      place.point[axis] = stem.point[axis];
      place.fixed[axis] = true;
    }
  }

  /// Whether a line along a stem can go on to a place just beyond its end. If so, it moves onto the line.
  bool reaches(const Stem& stem, Place& place, bool at_start, const Vec<2>& other_direction) const {
    const double end = at_start ? stem.from : stem.to;
    const double reach = reach_at(place);
    if (std::abs(place.along - end) > reach) return false;
    Place moved = place;
    put_on(stem, moved, other_direction);
    if (problem_.options.closed || (place.along > 0 && place.along < track_.length()))
      moved.along = track_.nearest(moved.point, place.along - reach, place.along + reach);
    const double middle = (stem.from + stem.to) / 2;
    const simplify::Line line{lattice_.nearest(moved.point), stem.nearest(track_.at(middle))};
    const bool follows = at_start ? track_.is_followed(line, {moved.along, middle, 1})
                                  : track_.is_followed(simplify::Line{line.to, line.from}, {middle, moved.along, 1});
    if (follows) place = moved;
    return follows;
  }

  void add_stem(const Stem& stem, Place& end) {
    const bool after_stem = needed_.size() > 1 && needed_.end()[-2].starts_stem;
    Place& before = needed_.back();
    if (reaches(stem, before, true, after_stem ? before.in : Vec<2>{})) {
      before.is_corner = before.is_corner || after_stem;  // Two stems with no room for a round between them.
    } else {
      needed_.push_back(end_of(stem, std::max(stem.from, before.along)));
    }
    needed_.back().out = stem.direction;
    needed_.back().starts_stem = true;
    if (reaches(stem, end, false, {})) {
      end.in = stem.direction;
    } else {
      needed_.push_back(end_of(stem, std::max(std::min(stem.to, end.along), needed_.back().along)));
    }
    last_stem_ = stem;
  }

  /// A loop's first and last place are one node.
  void join_ends() {
    Place& first = needed_.front();
    Place& last = needed_.back();
    const bool after_stem = needed_.end()[-2].starts_stem;
    Place both = first;
    const double lap = track_.along(chord_count(problem_));
    both.along += lap;
    if (after_stem && reaches(last_stem_, both, false, first.starts_stem ? first.out : Vec<2>{})) {
      first = both;
      first.along -= lap;
    }
    if (after_stem && first.starts_stem) first.is_corner = true;
    first.in = last.in;
    last = {first.point, last.t, first.along + lap, last.in, first.out, first.is_corner, true, false, first.fixed};
  }

  /// The guide's slopes along x and y, and its bending.
  [[nodiscard]] Vec<3> signs_at(double t) const {
    const Jet<2> jet = guide_.jet(t);
    return {jet.first.x(), jet.first.y(), cross(jet.first, jet.second)};
  }

  /// The place between two parameters at which one of those changes its sign.
  [[nodiscard]] Place root(double low, double high, int which) const {
    constexpr int halvings = 40;
    const bool rises = signs_at(low)[which] < 0;
    for (int k = 0; k < halvings; ++k)
      ((signs_at((low + high) / 2)[which] < 0) == rises ? low : high) = (low + high) / 2;
    Place place = place_at(low);
    if (which < 2) place.in[which] = 0;
    place.out = place.in = place.in.normalized();
    return place;
  }

  void add_between(const Place& first, const Place& last, std::vector<Place>& places) const {
    const std::size_t count = places.size();
    const std::vector<double>& breaks = guide_.breaks();
    double before = first.t + beside;
    for (auto end = std::upper_bound(breaks.begin() + 1, breaks.end(), first.t);
         end != breaks.end() && end[-1] < last.t; ++end) {
      const double start = std::max(end[-1], first.t);
      for (int k = 1; k <= density_; ++k) {
        const double t = std::min(start + (std::min(*end, last.t) - start) * k / density_, last.t - beside);
        if (t <= before) continue;
        for (const int which : {0, 1, 2}) {
          if ((signs_at(before)[which] < 0) != (signs_at(t)[which] < 0)) places.push_back(root(before, t, which));
        }
        if (t < last.t - beside) places.push_back(place_at(t));
        before = t;
      }
    }
    // Beside a needed place, another would only make a speck of a segment.
    const auto is_crowded = [&](const Place& place) {
      const double room = std::min((place.point - first.point).norm(), (place.point - last.point).norm());
      return first.is_needed &&
             (room < problem_.options.tolerance / 2 || place.along < first.along || place.along > last.along);
    };
    places.erase(std::remove_if(places.begin() + static_cast<std::ptrdiff_t>(count), places.end(), is_crowded),
                 places.end());
    std::ranges::sort(std::span(places).subspan(count), {}, &Place::t);
  }

  const Task<2>& problem_;
  const Track& track_;
  const Guide& guide_;
  Lattice lattice_;
  int density_;
  bool with_stems_ = true;
  std::vector<Place> needed_;
  Stem last_stem_{};
};

/// Adds the track's own vertices where no line from one place to the next follows it, so that there is always a way on.
inline std::vector<Place> with_vertices(const std::vector<Place>& places, const Track& track, const Guide& guide,
                                        const Lattice& lattice) {
  std::vector<Place> more{places.front()};
  for (const Place& place : std::span(places).subspan(1)) {
    const double from = more.back().along;
    const simplify::Line line{lattice.nearest(track.at(from)), lattice.nearest(track.at(place.along))};
    const bool leads_on = more.back().starts_stem || track.is_followed(line, {from, place.along, 1});
    for (std::size_t k = track.after(from); !leads_on && track.along(k) < place.along && k + 1 < track.size(); ++k) {
      const Vec<2>& point = track.point(k);
      const double t = std::max(more.back().t, std::min(guide.parameter_at(track.along(k)), place.t));
      more.push_back({point, t, track.along(k), (point - track.point(k - 1)).normalized(),
                      (track.point(k + 1) - point).normalized(), true});
    }
    more.push_back(place);
  }
  return more;
}

}  // namespace batten::detail::font
