#pragma once

#include <batten/foot/settle.hpp>
#include <batten/spline/polyline_spline.hpp>
#include <batten/strategy/font_outline/segments.hpp>
#include <batten/verify/shape.hpp>

// The fewest segments through some of the places: a shortest path, in which flaws decide between equal counts.

namespace batten::detail::font {

class NodeSearch {
 public:
  /// All must outlive the search. One that `is_careful` also tries nodes on the track, even off a stem's line.
  NodeSearch(const Task<2>& problem, const Track& track, const Guide& guide, const std::vector<Place>& places,
             const Rules& rules, bool is_careful)
      : problem_(problem),
        track_(track),
        guide_(guide),
        places_(places),
        rules_(rules),
        is_careful_(is_careful),
        nodes_(places.size()) {
    for (std::size_t k = 0; k < places.size(); ++k) add_nodes(k);
    nodes_[0][0].cost = 0;
    for (std::size_t first = 0; first + 1 < places.size(); ++first) {
      const auto leads_on = [&](std::size_t last) {
        return last < places.size() && (last == first + 1 || !places[last - 1].is_needed);
      };
      for (std::size_t last = first + 1, misses = 0; leads_on(last) && misses < most_misses; ++last) {
        misses = join(first, last) ? 0 : misses + 1;
        if (problem.should_stop()) break;
      }
    }
  }

  /// Whether all segments keep the tolerance. Where none does, one is taken all the same.
  [[nodiscard]] bool is_sound() const { return nodes_.back()[0].cost < fault_cost; }

  /// Each segment gets the share of the parameter that its points have of the outline.
  [[nodiscard]] Solution<2> solution() const {
    std::vector<const Node*> path;
    for (const Node* node = nodes_.back().data(); node->before != nullptr; node = node->before) path.push_back(node);
    std::reverse(path.begin(), path.end());
    const std::size_t degree = rules_.is_quadratic ? 2 : 3;
    const double speck = 8 * problem_.rounding;
    std::vector<double> breaks{0};
    std::vector<Vec<2>> control;
    std::vector<double> feet(track_.size());
    for (const Node* const node : path) {
      const auto& [from, first, second, to] = node->segment.points;
      if (node->segment.cubic().bend() + (to - from).norm() <= speck && path.size() > 2) {
        find_feet(*node, breaks.back(), breaks.back(), feet);
        continue;
      }
      control.insert(control.end(), {from, first});
      if (degree == 3) control.push_back(second);
      const double start = breaks.back();
      breaks.insert(breaks.end(), degree,
                    start + (first - from).norm() + (second - first).norm() + (to - second).norm() + problem_.rounding);
      find_feet(*node, start, breaks.back(), feet);
    }
    return with_nearest_feet(assembled(std::move(breaks), std::move(control), feet));
  }

 private:
  static constexpr std::size_t most_misses = 4;  // Places in a row that are out of reach, before no later one is tried.
  static constexpr double fault_cost = 1e9;
  static constexpr double kink_cost = 3;     // In segments.
  static constexpr double flaw_cost = 0.02;  // So that many small flaws do not outweigh a segment.

  struct Node {
    Vec<2> point;
    const Place* place;
    double cost = unlimited;
    const Node* before = nullptr;
    Segment segment{};  // From that one.
  };

  /// The nearest point of the lattice, and the next nearest where the place leaves a choice.
  void add_nodes(std::size_t k) {
    const Place& place = places_[k];
    const Vec<2> nearest = rules_.lattice.nearest(place.point);
    nodes_[k].push_back({nearest, &place});
    // From the point on the track there is always a line that leads on.
    const Vec<2> safe = rules_.lattice.nearest(track_.at(place.along));
    if (k == 0 || k + 1 == places_.size()) {
      if (!track_.is_followed(simplify::Line{nearest, nearest}, {place.along, place.along, 1}))
        nodes_[k][0].point = safe;
      if (k > 0 && problem_.options.closed) nodes_[k][0].point = nodes_[0][0].point;
      return;
    }
    Vec<2> offset = place.point - nearest;
    for (const std::size_t axis : {0U, 1U}) offset[axis] = place.fixed[axis] ? 0 : offset[axis];
    offset[std::abs(offset.x()) < std::abs(offset.y()) ? 0 : 1] = 0;
    const Vec<2> other = rules_.lattice.nearest(nearest + rules_.lattice.step * offset.normalized());
    if (other != nearest) nodes_[k].push_back({other, &place});
    if (is_careful_ && safe != nearest && safe != other) nodes_[k].push_back({safe, &place});
  }

  [[nodiscard]] Track::Match match(const Node& from, const Node& to) const {
    constexpr double flattening = 0.01;  // In tolerances.
    return {from.place->along, to.place->along, flattening * rules_.tolerance};
  }

  /// Takes a segment if it keeps the tolerance and is the cheapest way to its end so far. With `must`, one that does
  /// not is better than none. Returns whether dearer ones need not be tried.
  bool offer(const Node& from, Node& to, const Segment& segment, double extra, bool must) const {
    const double moved = (to.point - to.place->point).squared_norm() / (rules_.tolerance * rules_.tolerance);
    double cost = from.cost + 1 + extra + flaw_cost * std::min(segment.flaw + moved, 1 / flaw_cost / 4);
    if (!(cost < to.cost)) return true;
    const bool is_sound = track_.is_followed(segment.cubic(), match(from, to));
    cost += is_sound ? 0 : fault_cost;
    if ((is_sound || must) && cost < to.cost) to = {to.point, to.place, cost, &from, segment};
    return is_sound;
  }

  /// A line has no extremum, so it is the last resort. It costs more where it makes a kink.
  bool offer_line(const Node& from, Node& to, bool must) const {
    const Vec<2> way = (to.point - from.point).normalized();
    const auto kinks = [&](const Place& place, const Vec<2>& tangent) {
      constexpr double unseen = 0.9998;  // The cosine of about a degree.
      return place.is_corner || way.dot(tangent) >= unseen ? 0 : kink_cost;
    };
    const double extra =
        from.place->starts_stem ? 0 : kinks(*from.place, from.place->out) + kinks(*to.place, to.place->in);
    return offer(from, to, line_between(from.point, to.point, rules_), extra, must);
  }

  /// Tries the segments between two places. Returns whether any came close.
  bool join(std::size_t first, std::size_t last) {
    constexpr std::size_t most_tried = 4;  // If the least flawed miss the tolerance, so do the rest.
    const auto cheapest = [](const std::vector<Node>& nodes) { return std::ranges::min(nodes, {}, &Node::cost).cost; };
    if (last > first + 1 && cheapest(nodes_[first]) + 1 >= cheapest(nodes_[last])) return true;
    const Bow bow(places_[first], places_[last], guide_, rules_);
    for (const Node& from : nodes_[first]) {
      for (Node& to : nodes_[last]) {
        if (!(from.cost + 1 < to.cost)) continue;
        offer_line(from, to, last == first + 1);
        if (places_[first].starts_stem || !bow.is_close()) continue;
        for (std::size_t tried = 0; const Segment& segment : bow.between(from.point, to.point)) {
          if (bow.obeys_rules(segment) && (offer(from, to, segment, 0, false) || ++tried == most_tried)) break;
        }
      }
    }
    return bow.is_close();
  }

  /// Of the track's vertices along the segment that ends at a node, which has the parameters from `start` to `end`.
  void find_feet(const Node& node, double start, double end, std::vector<double>& feet) const {
    constexpr int most_doublings = 60;
    Track::Match part = match(*node.before, node);
    for (std::size_t k = track_.after(part.from); k < feet.size() && track_.along(k - 1) < part.to; ++k) feet[k] = end;
    const auto take = [&](std::size_t k, double u) { feet[k] = start + (end - start) * u; };
    // A segment that is not sound is matched as closely as it allows.
    for (int k = 0; k < most_doublings && !track_.is_followed(node.segment.cubic(), part, take); ++k)
      part.slack = 2 * part.slack + part.error;
  }

  [[nodiscard]] Solution<2> assembled(std::vector<double> breaks, std::vector<Vec<2>> control,
                                      const std::vector<double>& feet) const {
    const std::size_t degree = rules_.is_quadratic ? 2 : 3;
    const bool closed = problem_.options.closed;
    const double length = breaks.back();
    for (double& t : breaks) t /= length;
    // A loop's first knot is as multiple as the others, and its control points start with the last handles.
    breaks.resize(breaks.size() - (degree - 1));
    if (closed) breaks.insert(breaks.begin(), degree - 1, 0.0);
    if (closed) std::rotate(control.begin(), control.end() - static_cast<std::ptrdiff_t>(degree - 1), control.end());
    if (!closed) control.push_back(nodes_.back()[0].point);
    // The track's vertices after the first node, for one lap, are the points.
    const std::size_t count = problem_.points.size();
    const std::size_t first = closed ? track_.after(places_.front().along) : 0;
    std::vector<double> t(count);
    for (std::size_t k = first; k < first + count; ++k)
      t[k % count] = feet[k] / length - (k / count == first / count && first % count > 0 ? 0 : closed ? 1 : 0);
    for (std::size_t i = 1; i < count; ++i) t[i] = std::max(t[i], t[i - 1]);
    if (!closed) t.back() = 1;
    return {spline_over(breaks, degree, closed, std::move(control)), std::move(t)};
  }

  /// The search gives each point its earliest foot. From the last point back, each goes on to its nearest.
  [[nodiscard]] Solution<2> with_nearest_feet(Solution<2> solution) const {
    const Piecewise<2> curve(solution.curve);
    std::vector<double> t = solution.parameters;
    for (std::size_t i = t.size(), cursor = 0; i-- > 0;) {
      const double high = i + 1 < t.size() ? t[i + 1] : curve.closed() ? t[0] + 1 : 1;
      if (curve.closed() || (i > 0 && i + 1 < t.size()))
        t[i] = descend(curve, problem_.points[i], t[i], {t[i], std::max(high, t[i])}, cursor);
    }
    if (!is_sound() || check_promise(problem_, curve, t).holds()) solution.parameters = std::move(t);
    return solution;
  }

  const Task<2>& problem_;
  const Track& track_;
  const Guide& guide_;
  const std::vector<Place>& places_;
  const Rules& rules_;
  bool is_careful_;
  std::vector<std::vector<Node>> nodes_;  // For each place.
};

/// `grid` is in the caller's units. If some segment cannot be made sound, more places are tried, and then no stems.
inline Solution<2> fit_outline(Task<2> problem, bool extrema, double grid) {
  constexpr double usual_corner =
      30;  // Degrees. Nearly every glyph has corners, and rounding one takes three segments.
  Constraints& constraints = problem.options.constraints;
  if (constraints.corners.empty() && constraints.corner_angle == 0) constraints.corner_angle = usual_corner;
  constexpr int most_tries = 4;
  constexpr double trail_error = 0.02;  // In tolerances.
  const Rules rules{Lattice::of(problem.frame, grid), extrema, problem.degree == 2, problem.options.tolerance};
  const std::vector<Corner<2>> corners = find_corners(problem);
  const Track track = track_of(problem);
  const Solution<2> smooth = smooth_curve(problem, corners);
  if (smooth.curve.control.empty()) return trace_polyline(problem, chord_parameters(problem));
  const Guide guide(track, smooth, trail_error * rules.tolerance);
  Solution<2> first;
  for (int attempt = 0; attempt < most_tries && (attempt == 0 || !problem.should_stop()); ++attempt) {
    const int density = (rules.is_quadratic ? 3 : 2) * (1 + attempt % 2 * 2);
    std::vector<Place> places = PlaceFinder(problem, track, guide, rules.lattice, density).find(corners, attempt < 2);
    if (attempt > 0) places = with_vertices(places, track, guide, rules.lattice);
    const NodeSearch search(problem, track, guide, places, rules, attempt > 0);
    Solution<2> found = search.solution();
    if (search.is_sound() && has_shape(problem, found)) return found;
    if (attempt == 0) first = std::move(found);
  }
  return first;
}

}  // namespace batten::detail::font
