#pragma once

#include <batten/arcs/bow.hpp>
#include <batten/core/task.hpp>
#include <span>

// A path while it is being fitted, and the polyline that it is fitted to.

namespace batten::detail::arcs {

/// Where two pieces meet, with the piece that starts there.
struct Joint {
  Vec<2> at;
  /// Its place along the polyline: a chord's number plus a share of that chord. Round a loop the numbers go on.
  double site = 0;
  double half_angle = 0;
  bool held_angle = false;  // Whether the piece must keep its half angle, as a line must.
  bool smooth = false;      // Whether the two pieces must share their tangent.
  bool corner = false;      // Whether it must stay a joint.
  bool held = false;        // Whether it must stay where it is.
};

/// The joints in order, from end to end. A loop's last joint is its first, a lap on.
using Chain = std::vector<Joint>;

inline Bow piece_of(std::span<const Joint> joints, std::size_t k) {
  return {joints[k].at, joints[k + 1].at, joints[k].half_angle};
}

/// Whether the path may use a chord's bulge. Any three points lie on an arc, so the chord must look like a sample of a
/// curve, and not like the side of a polygon: it is not much longer than its neighbours, and the points turn gently at
/// its ends. Or they turn gently one point farther on, and it is a chord of a scan that cuts a corner.
inline bool is_sample(const Task<2>& problem, std::size_t chord) {
  constexpr double least_cosine = 0.86;  // Just over 30 degrees, which is a circle of twelve facets.
  constexpr double most_ratio = 3;
  const std::size_t chords = chord_count(problem);
  // The chord `k - 2` places on. Beyond an end there is none.
  const auto way = [&](std::size_t k) {
    const bool exists = problem.options.closed || (chord + k >= 2 && chord + k - 2 < chords);
    return exists ? chord_at(problem, (chord + k + 2 * chords - 2) % chords) : Vec<2>{};
  };
  const Vec<2> ways[]{way(0), way(1), way(2), way(3), way(4)};
  const auto is_gentle = [&](std::size_t k) {
    return ways[k].dot(ways[k + 1]) > least_cosine * std::sqrt(ways[k].squared_norm() * ways[k + 1].squared_norm());
  };
  if (ways[2].squared_norm() > most_ratio * most_ratio * std::max(ways[1].squared_norm(), ways[3].squared_norm()))
    return false;
  const bool has_gentle_ends = (is_gentle(1) || ways[1] == Vec<2>{}) && (is_gentle(2) || ways[3] == Vec<2>{});
  return has_gentle_ends || (is_gentle(0) && is_gentle(3));
}

/// The points and chords of a problem, with the room that each leaves.
class Polyline {
 public:
  /// `scales` has a factor for each point's tolerance. The problem must outlive the polyline.
  Polyline(const Task<2>& problem, const std::vector<double>& scales)
      : problem_(&problem), size_(problem.points.size()) {
    const std::vector<Leg>& legs = problem.course.legs;
    places_.reserve(size_);
    for (std::size_t i = 0, leg = 0; i < size_; ++i) {
      if (leg + 2 < legs.size() && legs[leg + 1].first == i) ++leg;
      const std::size_t next = next_point(problem, i);
      const bool may_bulge =
          problem.options.bulge > 0 && (legs.empty() || !legs[leg].straight) && is_sample(problem, i);
      const double bulge = may_bulge ? problem.options.bulge : 0;
      const double length = chord_length(problem, i);
      const double room = std::max(problem.tolerance(i), problem.tolerance(next)) + bulge * length;
      places_.push_back({problem.tolerance(i) * scales[i], room * std::min(scales[i], scales[next]), length, leg});
    }
  }

  [[nodiscard]] const Task<2>& problem() const { return *problem_; }
  [[nodiscard]] bool closed() const { return problem_->options.closed; }
  [[nodiscard]] std::size_t chords() const { return chord_count(*problem_); }

  /// Round a loop, these take numbers of up to three laps.
  [[nodiscard]] BATTEN_INLINE std::size_t own(std::size_t i) const {
    return i < size_ ? i : i - size_ < size_ ? i - size_ : i % size_;
  }
  [[nodiscard]] const Vec<2>& point(std::size_t i) const { return problem_->points[own(i)]; }
  [[nodiscard]] double tolerance(std::size_t i) const { return places_[own(i)].tolerance; }
  /// How far the path may be from a chord.
  [[nodiscard]] double room(std::size_t chord) const { return places_[own(chord)].room; }
  [[nodiscard]] double length(std::size_t chord) const { return places_[own(chord)].length; }
  [[nodiscard]] std::size_t leg(std::size_t chord) const { return places_[own(chord)].leg; }

  [[nodiscard]] Vec<2> at(double site) const {
    const auto chord = static_cast<std::size_t>(site);
    const double share = site - static_cast<double>(chord);
    return share == 0 ? point(chord) : point(chord) + (point(chord + 1) - point(chord)) * share;
  }

  /// How far the path may be from the polyline at a site.
  [[nodiscard]] double room_at(double site) const {
    const auto chord = static_cast<std::size_t>(site);
    return site == static_cast<double>(chord) ? tolerance(chord) : room(chord);
  }

  /// The site from `low` to `high` that is nearest to a place. It looks both ways from `start`, for as long as the
  /// polyline may still come back.
  [[nodiscard]] double nearest_site(const Vec<2>& place, double start, double low, double high) const {
    high = std::max(high, low);  // Adding a lap to equal sites may round them apart.
    std::pair<double, double> best{unlimited, start};
    const auto look = [&](std::size_t chord) {
      const Vec<2> way = point(chord + 1) - point(chord);
      const double share = std::clamp((place - point(chord)).dot(way) / way.squared_norm(), 0.0, 1.0);
      const double site = std::clamp(static_cast<double>(chord) + share, low, high);
      const double distance = (point(chord) + way * (site - static_cast<double>(chord)) - place).norm();
      best = std::min(best, {distance, site});
      return distance <= best.first + tolerance(chord);
    };
    const auto first = static_cast<std::size_t>(low);
    const auto end = std::max(static_cast<std::size_t>(std::ceil(high)), first + 1);
    const std::size_t middle = std::clamp(static_cast<std::size_t>(start), first, end - 1);
    for (std::size_t chord = middle; chord < end && look(chord);) ++chord;
    for (std::size_t chord = middle; chord > first && look(chord - 1);) --chord;
    return best.second;
  }

 private:
  struct Place {
    double tolerance;
    double room;
    double length;
    std::size_t leg;
  };

  const Task<2>* problem_;
  std::size_t size_;
  std::vector<Place> places_;
};

/// The first point after a site, and one past the last before another: those that a piece between the two serves.
inline std::pair<std::size_t, std::size_t> points_between(double from, double to) {
  const std::size_t first = static_cast<std::size_t>(from) + 1;
  return {first, std::max(first, static_cast<std::size_t>(std::ceil(to)))};
}

/// Makes a loop start at joint `k`.
inline void start_at(Chain& chain, std::size_t k, std::size_t chords) {
  const auto lap = static_cast<double>(chords);
  chain.pop_back();
  for (std::size_t i = 0; i < k; ++i) chain[i].site += lap;
  std::rotate(chain.begin(), chain.begin() + static_cast<std::ptrdiff_t>(k), chain.end());
  // Sites stay in the second lap or later, so that the first joint can slide back.
  const double laps = std::floor(chain.front().site / lap) - 1;
  chain.push_back(chain.front());
  chain.back().site += lap;
  for (Joint& joint : chain) joint.site -= laps * lap;
}

}  // namespace batten::detail::arcs
