#pragma once

// The shortest way to write a run: a beam search along its guides, in which a way costs its bytes. Every segment is
// tested as it will be written.

#include <batten/io/simplify/svg/leap.hpp>
#include <batten/io/simplify/svg/route.hpp>

namespace batten::detail::simplify {

class RunSearch {
 public:
  /// All must outlive the search.
  RunSearch(const Artwork& art, const Nodes& nodes, const Run& run, Monitor& monitor)
      : route_(art, nodes, run), run_(run), figure_(art.figure_of(run.first)), monitor_(monitor) {
    const Contour& contour = art.contours[art.edges[run.first].contour];
    closes_ = contour.closed && run.end == contour.end;
    is_loop_ = closes_ && run.first == contour.first;
  }

  /// There are none if no way was found.
  std::vector<Segment> segments() && {
    const Guide& places = route_.places();
    Beam beam = starts(places.front());
    for (std::size_t first = 0; first + 1 < places.size() && !beam.empty();) {
      const std::size_t last = route_.end_of_stretch(first);
      beam = cross_stretch(first, last, beam);
      first = last;
    }
    std::vector<Segment> found;
    for (const Way* way = beam.empty() ? nullptr : beam.data(); way != nullptr && way->before != none;
         way = &passed_[way->before])
      found.push_back(way->segment);
    std::reverse(found.begin(), found.end());
    return found;
  }

 private:
  static constexpr std::size_t none = ~std::size_t{0};

  /// A way to write the run up to a rounded place.
  struct Way {
    double cost;
    Segment segment;  // The last, or the move to its start.
    double along;
    Vec<2> start;
    Speller speller;
    std::size_t before = none;  // Among those that were passed.
  };

  /// The cheapest ways to a place, in order. The last may be dearer: it is at home, from where there is always a way
  /// on.
  using Beam = std::vector<Way>;

  struct End {
    Vec<2> point;
    double along;
    double price;  // Of its distance from the place.
    double cost;   // With the bytes of a line to it.
  };

  [[nodiscard]] bool is_at_home(const Way& way, const Place& place) const {
    return way.segment.to == place.home && way.along == place.along &&
           (!is_loop_ || way.start == route_.places().front().home);
  }

  [[nodiscard]] Speller spelled(Speller speller, const Segment& segment) const {
    if (figure_.only_lines) {
      speller.list(segment.to);
      return speller;
    }
    Speller absolute = speller;
    absolute.spell(segment, false);
    speller.spell(segment, true);
    return absolute.size() < speller.size() ? absolute : speller;
  }

  [[nodiscard]] Beam starts(const Place& place) const {
    Beam beam;
    const Way origin{0, {}, 0, {}, Speller(figure_.ticks)};
    for (const End& end : ends_for(origin, place, false)) {
      const Segment move{.to = end.point};
      const Speller speller = spelled(origin.speller, move);
      enter({static_cast<double>(speller.size()) + end.price, move, 0, end.point, speller}, beam, place);
    }
    return beam;
  }

  /// Rounded values for one coordinate of a node: as steps from the last node, and as they are.
  [[nodiscard]] Few<double, 8> values_for(const Way& way, const Place& place, int axis, bool slides) const {
    const double step = figure_.ticks.step_for(place.tolerance);
    const double from = way.segment.to[axis];
    const double wanted = place.point[axis];
    Few<double, 8> values;
    values.add(place.home[axis]);
    if (place.fixed[static_cast<std::size_t>(axis)]) return values;
    for (const double grid : {figure_.ticks.coarser(step), step})
      values.add(from + Ticks::on_grid(wanted - from, grid));
    values.add(Ticks::on_grid(wanted, step));
    if (is_loop_) values.add(way.start[axis]);
    for (const double shift : {-0.5, 0.5}) {
      if (slides) values.add(from + Ticks::on_grid(wanted - from + shift * step, step));
    }
    return values;
  }

  /// The cheapest rounded places for a node. Where the outline is smooth it may also slide along it.
  [[nodiscard]] std::vector<End> ends_for(const Way& way, const Place& place, bool is_inner) const {
    constexpr double longest_slide = 2;  // In tolerances.
    const bool slides =
        is_inner && place.kind == Place::Kind::smooth && place.in.dot(place.out) > std::cos(svg_tuning::smooth_turn);
    std::vector<End> ends;
    const auto add = [&](const Vec<2>& point) {
      const double slide = slides && point != place.home ? (point - place.point).dot(place.in) : 0;
      const double error = (point - place.point - slide * place.in).norm() / place.tolerance;
      if (point != place.home && (error > 1 || std::abs(slide) > longest_slide * place.tolerance)) return;
      const double price = svg_tuning::error_price * error * error;
      const std::size_t bytes = spelled(way.speller, Segment::line(way.segment.to, point)).size();
      ends.push_back({point, place.along + slide, price, price + static_cast<double>(bytes)});
    };
    for (const double x : values_for(way, place, 0, slides)) {
      for (const double y : values_for(way, place, 1, slides)) add({x, y});
    }
    // The home is first, and stays among them.
    std::stable_sort(ends.begin() + 1, ends.end(), [](const End& a, const End& b) { return a.cost < b.cost; });
    ends.resize(std::min(ends.size(), svg_tuning::most_ends + 1));
    std::rotate(ends.begin(), ends.begin() + 1, ends.end());
    return ends;
  }

  /// What a way to a place must cost less than, to be of use.
  [[nodiscard]] double bound_for(const Way& way, const Beam& beam, const Place& place) const {
    constexpr double margin = 4;  // The bytes that the next segment can hardly win back.
    const bool at_home = is_at_home(way, place);
    double bound = beam.empty() || at_home ? unlimited : beam.front().cost + margin;
    if (!at_home && beam.size() >= svg_tuning::beam_width)
      bound = std::min(bound, beam[svg_tuning::beam_width - 1].cost);
    for (const Way& other : beam) {
      if (is_like(way, other)) bound = std::min(bound, other.cost);
    }
    return bound;
  }

  static bool is_like(const Way& a, const Way& b) { return a.segment.to == b.segment.to && a.start == b.start; }

  void enter(const Way& way, Beam& beam, const Place& place) const {
    if (!(way.cost < bound_for(way, beam, place))) return;
    std::erase_if(beam, [&](const Way& other) { return is_like(way, other); });
    beam.insert(std::ranges::upper_bound(beam, way.cost, {}, &Way::cost), way);
    for (std::size_t k = beam.size(); k-- > svg_tuning::beam_width;) {
      if (!is_at_home(beam[k], place)) beam.erase(beam.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }

  /// Tries the segments of a leap from a way that was passed.
  void extend(std::size_t from, const Leap& leap, const Place& place, bool needs_home, Beam& beam) const {
    constexpr double least_bytes = 2;
    const Way& way = passed_[from];
    const bool is_last = place.along == route_.places().back().along;
    const std::vector<End> ends =
        is_last && is_loop_ ? std::vector{End{way.start, place.along, 0, 0}} : ends_for(way, place, !is_last);
    for (const End& end : ends) {
      Way next{0, {.to = end.point}, end.along, way.start, way.speller, from};
      const double base = way.cost + end.price + svg_tuning::node_price;
      double bound = bound_for(next, beam, place);
      const auto offer = [&](const Segment& segment, double error) {
        const Speller speller = spelled(way.speller, segment);
        const std::size_t bytes = is_last && closes_ && segment.is_line() ? 0 : speller.size() - way.speller.size();
        const double cost = base + static_cast<double>(bytes) + svg_tuning::error_price * error * error;
        const Track::Match match{way.along, end.along, leap.error()};
        const auto follows = [&](const auto& curve) { return route_.track().is_followed(curve, match); };
        const bool is_whole_step = needs_home && end.along == place.along;
        if (!(cost < bound) || !((is_whole_step && leap.is_moved_copy(segment)) || segment.as_curve(follows)))
          return false;
        next = {bound = cost, segment, end.along, way.start, speller, from};
        return true;
      };
      if (base + (is_last ? 0 : least_bytes) < bound) leap.propose(way.segment.to, end.point, way.speller, offer);
      if (needs_home && !is_finite(bound) && !offer(leap.faithful(way.segment.to, end.point), 1))
        offer(Segment::line(way.segment.to, end.point), 1);
      if (next.cost > 0) enter(next, beam, place);
    }
  }

  /// Adds to `arrived` the ways along a guide.
  void follow(const Guide& guide, const Beam& start, bool curves, Beam& arrived) {
    std::vector<Beam> beams(guide.size());
    beams.front() = start;
    beams.back() = std::move(arrived);
    for (std::size_t first = 0; first + 1 < guide.size() && !monitor_.should_stop(); ++first) {
      const std::size_t begin = passed_.size();
      for (const Way& way : std::exchange(beams[first], {})) passed_.push_back(way);
      const std::size_t end = std::min(guide.size(), first + 1 + svg_tuning::most_merged);
      for (std::size_t last = first + 1, misses = 0; last < end && misses < 2; ++last) {
        const Leap leap(route_.track(), std::span(guide).subspan(first, last - first + 1), figure_.ticks, curves);
        misses = leap.is_possible() ? 0 : misses + 1;
        for (std::size_t from = begin; from < passed_.size() && misses == 0; ++from)
          extend(from, leap, guide[last], last == first + 1 && is_at_home(passed_[from], guide[first]), beams[last]);
      }
    }
    arrived = std::move(beams.back());
  }

  Beam cross_stretch(std::size_t first, std::size_t last, const Beam& start) {
    const Guide& places = route_.places();
    const Guide old = route_.old_guide(first, last);
    const bool curves = !run_.only_lines && !route_.is_line(first);
    Guide fresh;
    if (curves && last - first >= svg_tuning::least_to_refit && old.size() > 2) {
      double tolerance = unlimited;
      for (std::size_t k = first; k < last; ++k) tolerance = std::min(tolerance, places[k].next_tolerance);
      fresh = refitted(route_.track(), places[first], places[last], tolerance, figure_.ticks, monitor_);
    }
    Beam arrived;
    if (!fresh.empty() && fresh.size() < old.size()) follow(fresh, start, curves, arrived);
    // A line takes about a third of the bytes of a cubic, so a guide with many more places cannot win.
    constexpr std::size_t hopeless = 6;
    const auto at_home = [&](const Way& way) { return is_at_home(way, places[last]); };
    if (old.size() < hopeless * fresh.size() || std::ranges::none_of(arrived, at_home))
      follow(old, start, curves, arrived);
    return arrived;
  }

  Route route_;
  const Run& run_;
  const Figure& figure_;
  Monitor& monitor_;
  bool closes_ = false;   // Whether it ends a closed contour, so that a last line is free,
  bool is_loop_ = false;  // and whether it is all of that.
  std::vector<Way> passed_;
};

}  // namespace batten::detail::simplify
