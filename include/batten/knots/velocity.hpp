#pragma once

#include <batten/knots/neighbourhood.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/verify/corridor.hpp>

// The velocity of a motion at each of its points: what the points suggest, as far as the corridors allow it.

namespace batten::detail {

/// At an end or a corner there are points on one side only, and a cubic through them may swing wide. So the chord's own
/// cubic may not have an inflection: `outer` departs from the chord's `mean` velocity by half to twice what `inner`
/// does. A half is the natural spline's end, and one is a parabola.
template <int Dim>
Vec<Dim> without_inflection(const Vec<Dim>& outer, const Vec<Dim>& inner, const Vec<Dim>& mean) {
  const Vec<Dim> departure = mean - inner;
  const Vec<Dim> direction = departure / departure.max_norm();
  if (!direction.is_finite()) return mean;
  const Vec<Dim> own = (outer - mean) / departure.max_norm();
  const double ratio = std::clamp(own.dot(direction) / direction.squared_norm(), 0.5, 2.0);
  const Vec<Dim> across = own - direction * (own.dot(direction) / direction.squared_norm());
  return mean + departure * ratio + across * (departure.max_norm() * std::min(1.0, direction.norm() / across.norm()));
}

/// One end of a chord, seen from inside it: velocities point into the chord.
template <int Dim>
class ChordEnd {
 public:
  ChordEnd(const Task<Dim>& problem, std::size_t chord, bool at_end)
      : sign_(at_end ? -1 : 1),
        way_(chord_at(problem, chord) * sign_),
        time_(chord_time(problem, chord)),
        radius_(problem.options.bulge * way_.norm() + problem.rounding) {}

  /// The largest share of the velocity's departure from the chord's own that leaves the cubic's Bézier point within the
  /// bulge of the chord. The corridor is convex, so with a share of 1 at both ends the whole cubic is in it.
  [[nodiscard]] double share_that_fits(const Vec<Dim>& velocity) const {
    double share = 1;
    const auto fits = [&] {
      return Corridor<Dim>{{}, way_, radius_}.contains((way_ + departure(velocity) * share) / 3);
    };
    for (int k = 0; k < tuning.pseudo_samples.max_slowdown_steps && !fits(); ++k)
      share *= tuning.pseudo_samples.slowdown_factor;
    return fits() ? share : 0;
  }

  /// The departure dies away as s (1 - s)^power, at the share s of the chord's time. That is the cubic at a power of 2,
  /// and its height falls about as 1 / (power + 1/2).
  [[nodiscard]] double power(const Vec<Dim>& velocity) const {
    return 2.5 / std::max(share_that_fits(velocity), least_speed2) - 0.5;
  }

  /// The acceleration that this takes at the end.
  [[nodiscard]] double effort(const Vec<Dim>& velocity) const {
    return 2 * power(velocity) * departure(velocity).norm() / time_ / time_;
  }

 private:
  [[nodiscard]] Vec<Dim> departure(const Vec<Dim>& velocity) const { return velocity * (sign_ * time_) - way_; }

  double sign_;
  Vec<Dim> way_;
  double time_;
  double radius_;
};

/// A velocity that is too high for a chord's corridor can be lowered at the point, or can die away sooner within the
/// chord. The first is hard on a short step before the point, and the second on a narrow corridor. This lowers it for
/// as long as the larger acceleration falls, or if `cubics` until cubics fit. A graph's x must keep its pace, so only
/// its slope is lowered.
template <int Dim>
BATTEN_NOINLINE Vec<Dim> slowed(const Task<Dim>& problem, const ChordEnd<Dim>& one, const ChordEnd<Dim>& other,
                                Vec<Dim> velocity, bool cubics) {
  Vec<Dim> rest{};
  if (problem.is_graph) rest[0] = velocity[0];
  const auto effort = [&](const Vec<Dim>& v) { return std::max(one.effort(v), other.effort(v)); };
  for (int k = 0; k < tuning.pseudo_samples.max_slowdown_steps; ++k) {
    const double share = std::min(one.share_that_fits(velocity), other.share_that_fits(velocity));
    const Vec<Dim> slower = rest + (velocity - rest) * tuning.pseudo_samples.slowdown_factor;
    if (share == 1 || (!cubics && share > 0 && effort(slower) >= effort(velocity))) return velocity;
    velocity = slower;
  }
  return rest;
}

/// The velocity at the start of a chord, or at its end. Two chords agree on the point between them, unless it is a
/// corner. With `cubics`, the cubic that has these velocities stays in the chord's corridor.
template <int Dim>
BATTEN_NOINLINE Velocity<Dim> velocity_at(const Task<Dim>& problem, const std::vector<Joint<Dim>>& joints,
                                          std::size_t chord, bool at_end, bool cubics) {
  const std::size_t chords = chord_count(problem);
  const Neighbourhood<Dim> around(problem, joints, chord, at_end);
  const ChordEnd<Dim> own(problem, chord, at_end);
  Velocity<Dim> found = around.velocity();
  if (around.is_inner()) {
    const ChordEnd<Dim> next(problem, (at_end ? chord + 1 : chord + chords - 1) % chords, !at_end);
    return {slowed(problem, own, next, found.value, cubics), found.uncertainty};
  }
  const Vec<Dim> mean = chord_at(problem, chord) / chord_time(problem, chord);
  const bool has_inner = Neighbourhood<Dim>(problem, joints, chord, !at_end).is_inner();
  if (has_inner)
    found.value = without_inflection(found.value, velocity_at(problem, joints, chord, !at_end, cubics).value, mean);
  if (chord == (at_end ? chords - 1 : 0)) {
    const EndSettings asked = end_settings(problem.options.constraints, at_end);
    if (!asked.tangent.empty())
      found.value = direction_of<Dim>(asked.tangent) * (chord_length(problem, chord) / chord_time(problem, chord));
    if (!asked.velocity.empty()) found.value = vec_of<Dim>(asked.velocity);
    if (!asked.velocity.empty() && !cubics) return found;
  }
  return {slowed(problem, own, own, found.value.is_finite() ? found.value : Vec<Dim>{}, true), found.uncertainty};
}

}  // namespace batten::detail
