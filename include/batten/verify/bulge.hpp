#pragma once

#include <batten/verify/distances.hpp>

// Measures how far a curve goes from the polyline through its points.

namespace batten::detail {

/// A branch-and-bound search. Points of the curve give distances that it does reach, and Bézier hulls give distances
/// that it cannot pass. A part is halved until its bound is within a few per cent of the largest distance reached.
template <int Dim>
class BulgeSearch {
 public:
  /// Both must outlive the search.
  BulgeSearch(const Task<Dim>& problem, const Piecewise<Dim>& curve)
      : problem_(problem), curve_(curve), work_(work_per_chord * chord_count(problem) + least_work) {}

  /// No part that the search has seen is farther from the polyline.
  [[nodiscard]] double bound() const { return bound_; }

  /// Takes a bound on some part, if it is close enough that the part needs no further look.
  bool accept(double bound) {
    if (bound > std::max(precision * reached_, problem_.rounding) && work_ > 0) return false;
    bound_ = std::max(bound_, bound);
    return true;
  }

  /// Searches the curve between the feet of a chord's points.
  BATTEN_NOINLINE void search(const std::vector<double>& t, std::size_t chord) {
    const auto [t0, t1] = curve_.between_feet(t, chord, chord + 1);
    curve_.all_parts(t0, t1, cursor_, [&](std::size_t i, double from, double to) {
      search(curve_[i].hull(curve_[i].local(from), curve_[i].local(to)), chord, deepest);
      return true;
    });
  }

 private:
  /// The result may be this many times the true distance.
  static constexpr double precision = 1.05;
  /// Halvings. A long part may pass chords that are many orders of magnitude shorter.
  static constexpr int deepest = 40;
  /// The most distances to compute, which keeps the time linear. Beyond it, a part is measured against its own chord
  /// alone. Only a tangle of points, such as dense noise or many laps of one track, can need so many.
  static constexpr std::size_t work_per_chord = 64;
  static constexpr std::size_t least_work = 1'000'000;

  [[nodiscard]] double squared_distance(const Vec<Dim>& point, std::size_t chord) {
    work_ -= work_ > 0 ? 1 : 0;
    return offset_from_segment(point, problem_.points[chord], problem_.points[next_point(problem_, chord)])
        .squared_norm();
  }

  /// The distance to a chord is convex, so over a hull it is largest at a Bézier point.
  double farthest(const Hull<Dim>& part, std::size_t chord) {
    double largest = 0;
    for (std::size_t k = 0; k <= part.degree(); ++k)
      largest = std::max(largest, squared_distance(part.points[k], chord));
    return std::sqrt(largest);
  }

  BATTEN_NOINLINE void search(const Hull<Dim>& part, std::size_t chord, int halvings) {
    const double bound = farthest(part, chord);
    if (accept(bound)) return;
    if (halvings == 0) {
      bound_ = std::max(bound_, bound);
      return;
    }
    Hull<Dim> rest = part;
    const Hull<Dim> first = rest.cut();
    const std::size_t nearest = reach(first.back(), chord);
    search(first, nearest, halvings - 1);
    search(rest, nearest, halvings - 1);
  }

  /// Counts a point of the curve as reached. Returns its nearest chord, or any that is within the distance reached
  /// before. The search goes both ways from the chord `start`, and skips the chords that cannot have come back yet.
  BATTEN_NOINLINE std::size_t reach(const Vec<Dim>& point, std::size_t start) {
    const std::size_t chords = chord_count(problem_);
    if (longest_ == 0) measure_chords();
    const double per_length = 1 / longest_;
    std::size_t nearest = start;
    double least = std::sqrt(squared_distance(point, start));
    const std::size_t ahead = problem_.options.closed ? chords / 2 : chords - 1 - start;
    const std::size_t ends[2]{ahead, chords - 1 - ahead};
    std::size_t steps[2]{1, 1};
    for (std::size_t side = 0; least > reached_ && (steps[0] <= ends[0] || steps[1] <= ends[1]); side = 1 - side) {
      if (steps[side] > ends[side]) continue;
      const std::size_t unwrapped = side == 0 ? start + steps[0] : start + chords - steps[1];
      const std::size_t chord = unwrapped < chords ? unwrapped : unwrapped - chords;
      const double distance = std::sqrt(squared_distance(point, chord));
      if (distance < least) nearest = chord;
      least = std::min(least, distance);
      steps[side] += 1 + static_cast<std::size_t>(std::min((distance - least) * per_length, double(chords)));
    }
    reached_ = std::max(reached_, least);
    return nearest;
  }

  void measure_chords() {
    for (std::size_t i = 0; i < chord_count(problem_); ++i)
      longest_ = std::max(longest_, chord_at(problem_, i).squared_norm());
    longest_ = std::sqrt(longest_) + problem_.rounding;
  }

  const Task<Dim>& problem_;
  const Piecewise<Dim>& curve_;
  std::size_t work_;
  std::size_t cursor_ = 0;
  double longest_ = 0;
  double reached_ = 0;
  double bound_ = 0;
};

/// A close bound, from above, on the largest distance from the curve to the polyline. The feet `t` must be `in_order`.
template <int Dim>
BATTEN_NOINLINE double largest_bulge(const Task<Dim>& problem, const Piecewise<Dim>& curve,
                                     const std::vector<double>& t, const Verdict& verdict) {
  const std::size_t chords = chord_count(problem);
  BulgeSearch<Dim> search(problem, curve);
  search.search(t, std::min(verdict.worst, chords - 1));  // A large distance early on settles most chords at once.
  // Within one span, the curve leaves the line between two of its points by at most max |C''| dt^2 / 8.
  const auto sag_of = [&](std::size_t k) { return curve[k].bend() / (8 * curve[k].width() * curve[k].width()); };
  std::size_t span = 0;
  double sag = sag_of(span);
  for (std::size_t i = 1; i + 1 < chords; ++i) {
    double at_ends = std::max(verdict.distances[i], verdict.distances[i + 1]);
    double most_sag = sag;
    const bool starts_in_span = curve[span].start <= t[i];
    while (t[i + 1] > curve[span].end && span + 1 < curve.size()) {
      sag = sag_of(++span);
      most_sag = std::max(most_sag, sag);
      const Vec<Dim>& knot = curve[span].coefficients[0];
      at_ends = std::max(at_ends, offset_from_segment(knot, problem.points[i], problem.points[i + 1]).norm());
    }
    const double gap = t[i + 1] - t[i];
    if (!starts_in_span || t[i + 1] > curve.end() || !search.accept(at_ends + most_sag * gap * gap))
      search.search(t, i);
  }
  search.search(t, 0);
  search.search(t, chords - 1);
  return search.bound();
}

}  // namespace batten::detail
