#pragma once

#include <batten/strategy/drivable/knots.hpp>
#include <batten/verify/drivable.hpp>

// The curve that the optimiser starts from: a least-squares fit to the path's polyline, by its length.

namespace batten::detail::drivable {

template <int Dim>
class Start {
 public:
  /// Both must outlive it.
  Start(const Task<Dim>& problem, const DrivingLimits& limits) : problem_(problem), limits_(limits) {
    // Stairs and jitter would add to the length, so it is measured in steps that are longer than they are.
    const double longest_step = limits.radius > 0 ? std::min(limits.radius / 2, 0.25) : tuned.small_length;
    for (std::size_t i = 0, anchor = 0; i < chord_count(problem); ++i) {
      const double step = (problem.points[next_point(problem, i)] - problem.points[anchor]).norm();
      if (step < std::min(2 * problem.tolerance(i), longest_step) && i + 1 < chord_count(problem)) continue;
      add_step(anchor, i + 1);
      anchor = i + 1;
    }
  }

  /// The length of the path up to each point, and then to a closed path's return.
  [[nodiscard]] const std::vector<double>& lengths() const { return lengths_; }

  /// Halves spans until the curve is well within the room that it has, as far as a drivable curve could follow.
  [[nodiscard]] Spline<Dim> curve() const {
    constexpr int most_rounds = 40;  // A span that is halved so often has hardly any numbers in it.
    std::vector<double> breaks = subdivided({0, lengths_.back()}, fewest_spans(problem_) + 1);
    for (int round = 0;; ++round) {
      Spline<Dim> curve = approximate(problem_, breaks, [&](double t) { return polyline_at(t); });
      const std::vector<char> marked = too_coarse(Piecewise<Dim>(curve));
      if (round == most_rounds || std::ranges::count(marked, 1) == 0) {
        for (const bool back : {false, true}) turn_end(curve, back);
        impose_ends(problem_, curve);
        return curve;
      }
      breaks = halved(breaks, marked, curve.closed, lengths_);
    }
  }

 private:
  /// Appends the lengths of the points after `first`, up to `last`. Each counts as far as it has come along the step,
  /// so a vehicle that stands still adds nothing.
  void add_step(std::size_t first, std::size_t last) {
    constexpr double creep = 0.01;  // This share of the step is spread evenly, so that the lengths rise.
    const Vec<Dim> step = problem_.points[next_point(problem_, last - 1)] - problem_.points[first];
    const double length = std::max(step.norm(), chord_length(problem_, first));
    const double before = lengths_.back();
    double reached = 0;
    for (std::size_t i = first + 1; i < last; ++i) {
      reached = std::clamp((problem_.points[i] - problem_.points[first]).dot(step) / (length * length), reached, 1.0);
      const double even = static_cast<double>(i - first) / static_cast<double>(last - first);
      lengths_.push_back(before + length * std::lerp(reached, even, creep));
    }
    lengths_.push_back(before + length);
  }

  [[nodiscard]] Vec<Dim> polyline_at(double t) const {
    const std::size_t chord = find_span(lengths_, 0, t);
    const double share = std::clamp((t - lengths_[chord]) / (lengths_[chord + 1] - lengths_[chord]), 0.0, 1.0);
    return problem_.points[chord] + chord_at(problem_, chord) * share;
  }

  /// The room that it takes to turn round.
  [[nodiscard]] double turning_circle() const {
    return limits_.radius > 0 ? 2 * limits_.radius : std::min(problem_.options.tolerance, lengths_.back()) / 2;
  }

  /// The way in which the path leads from an end, at the scale of a turn.
  [[nodiscard]] Vec<Dim> heading(bool back) const {
    const double length = std::max(turning_circle(), tuned.small_length);
    return back ? (polyline_at(lengths_.back() - length) - problem_.points.back()).normalized()
                : (polyline_at(length) - problem_.points.front()).normalized();
  }

  /// From 0 if an end's tangent is within 60 degrees of that heading, to 1 if it is opposite.
  [[nodiscard]] double reversal(bool back) const {
    const End<Dim> end = end_of(problem_, back);
    return end.has_ray() ? std::max(sharp_cosine - end.ray.dot(heading(back)), 0.0) / (1 + sharp_cosine) : 0;
  }

  /// Turns an end's leg onto its tangent. One that leads away from the path would make a hook, so that is opened into
  /// a turn to one side.
  void turn_end(Spline<Dim>& curve, bool back) const {
    const End<Dim> end = end_of(problem_, back);
    if (!end.has_ray()) return;
    const EndView<Dim> view(curve, end, back);
    const auto point = [&](std::size_t k) -> Vec<Dim>& { return curve.control[view.control(k)]; };
    point(1) = point(0) + end.ray * (point(1) - point(0)).norm();
    const double share = reversal(back);
    if (share == 0 || curve.size() < 4 + end_of(problem_, !back).fixed()) return;
    const Vec<Dim> way = heading(back);
    const Vec<Dim> side = normal_towards(end.ray, way) * std::min(turning_circle(), (point(2) - point(0)).norm());
    point(2) += side - way * ((point(2) - point(1)).dot(way) * share);
    point(3) += side * share;
  }

  /// The room that the first curve has where the promise leaves it this much. Among obstacles it must be close enough
  /// to the path to pass each on the same side.
  [[nodiscard]] double room_within(double promised) const {
    const double size = std::max(2 * limits_.clearance, limits_.radius / 2);
    return limits_.obstacles.empty() ? promised : std::min(promised, size > 0 ? size : tuned.small_length);
  }

  /// Whether a piece is too far from the place that it should have at `t`, and wide enough to be halved.
  [[nodiscard]] bool is_coarse(const Piece<Dim>& piece, double t, const Vec<Dim>& place, double room) const {
    if ((piece.at(piece.local(t)) - place).squared_norm() <= tuned.start_error * tuned.start_error * room * room)
      return false;
    // Over a length w, a curve of radius R can swerve by about w^2 / 4R. Among obstacles it must start near the path
    // even if that radius is out of reach.
    const double widest =
        limits_.obstacles.empty() ? limits_.radius : std::min(limits_.radius, tuned.max_start_rooms * room);
    return piece.width() > std::max(std::min(widest, 2 * std::sqrt(limits_.radius * room)), room);
  }

  /// Marks the spans that are too far from a point or from a long chord, and those too wide for a turn at an end.
  [[nodiscard]] std::vector<char> too_coarse(const Piecewise<Dim>& curve) const {
    std::vector<char> marked(curve.size());
    for (const bool back : {false, true}) {
      const std::size_t span = back ? curve.size() - 1 : 0;
      if (reversal(back) > 0 && curve[span].width() > std::max(turning_circle(), tuned.small_length)) marked[span] = 1;
    }
    for (std::size_t i = 0, span = 0; i < chord_count(problem_); ++i) {
      span = curve.find(lengths_[i], span);
      if (marked[span] != 0) continue;
      const double chord = std::min(chord_length(problem_, i), chord_length(problem_, i > 0 ? i - 1 : 0));
      const bool follows_corners = curve[span].width() <= tuned.min_start_chords * chord;
      const double room = room_within(problem_.tolerance(i) + (follows_corners ? problem_.options.bulge * chord : 0));
      marked[span] = is_coarse(curve[span], lengths_[i], problem_.points[i], room) ? 1 : 0;
    }
    for (std::size_t span = 0; span < curve.size(); ++span) {
      const double middle = curve[span].start + curve[span].width() / 2;
      const double room = room_within(corridor_of(problem_, find_span(lengths_, 0, middle), 0).radius);
      if (is_coarse(curve[span], middle, polyline_at(middle), room)) marked[span] = 1;
    }
    return marked;
  }

  const Task<Dim>& problem_;
  const DrivingLimits& limits_;
  std::vector<double> lengths_{0.0};
};

}  // namespace batten::detail::drivable
