#pragma once

#include <batten/arcs/match.hpp>
#include <batten/arcs/tuning.hpp>
#include <optional>

// The first path: from point to point, each time with about the longest arc that fits.

namespace batten::detail::arcs {

/// The place on a chord that is deepest inside an arc's circle, as a share of the chord, if it matters.
BATTEN_INLINE std::optional<double> deepest_share(const Polyline& line, const Bow& piece, std::size_t chord) {
  constexpr double least_depth = 0.003;  // Of the room. It is within the margins.
  const double length = line.length(chord);
  if (std::abs(piece.curvature()) * length * length <= 8 * least_depth * line.room(chord)) return {};
  const double share =
      (piece.centre() - line.point(chord)).dot(line.point(chord + 1) - line.point(chord)) / (length * length);
  return share > 0 && share < 1 ? std::optional(share) : std::nullopt;
}

class Greedy {
 public:
  /// The polyline must outlive it. The path may use this share of the room.
  Greedy(const Polyline& line, double share) : line_(line), share_(share), matcher_(line, share) {}

  /// Appends the joints from point `first` up to point `last`, without that one.
  void cover(std::size_t first, std::size_t last, Chain& chain) {
    for (std::size_t reach = 2; first < last; first += reach) {
      double half_angle = 0;
      reach = longest(first, last - first, reach, half_angle);
      chain.push_back({line_.point(first), static_cast<double>(first), half_angle});
    }
  }

 private:
  /// The number of chords that one arc can cover, to a few per cent. It doubles or halves the `guess`, and then
  /// bisects.
  std::size_t longest(std::size_t first, std::size_t most, std::size_t guess, double& half_angle) {
    constexpr std::size_t precision = 32;
    std::size_t low = 1;  // A chord is a line that always fits.
    std::size_t high = most + 1;
    for (std::size_t count = std::min(std::max<std::size_t>(guess, 2), most);
         high - low > 1 + low / precision || (low < most && high > most);) {
      const std::optional<double> found = best_angle(first, first + count);
      (found ? low : high) = count;
      half_angle = found.value_or(half_angle);
      count = high > most ? std::min(2 * low, most) : low == 1 && high > 4 ? high / 2 : (low + high) / 2;
    }
    // That test leaves out the order of the points and their direction.
    for (; low > 1; low = 3 * low / 4) {
      const std::optional<double> found = best_angle(first, first + low);
      half_angle = found.value_or(0);
      const Bow piece(line_.point(first), line_.point(first + low), half_angle);
      if (found && matcher_.admits(piece, static_cast<double>(first), static_cast<double>(first + low))) return low;
    }
    half_angle = 0;
    return 1;
  }

  /// The middle of the range of angles for which the arc between two points is near all that lies between. The
  /// distances are nearly linear in the angle, so each point bounds it from both sides.
  [[nodiscard]] std::optional<double> best_angle(std::size_t first, std::size_t last) const {
    const Vec<2>& from = line_.point(first);
    const Vec<2>& to = line_.point(last);
    const Bow piece = Bow::through(from, line_.at(static_cast<double>(first + last) / 2), to);
    if (!(std::abs(piece.half_angle()) < tuned.max_half_angle) || from == to) return {};
    double low = -0.1;  // The arc through the middle point is never far off.
    double high = 0.1;
    const auto bound = [&](const Vec<2>& point, double room) {
      const Bow::Offset offset = piece.offset(point);
      const double slope = piece.by_angle(offset);
      const double inverse = 1 / (std::abs(slope) + 1e-100);
      const double centre = slope > 0 ? -offset.distance : offset.distance;
      low = std::max(low, (centre - tuned.goal * share_ * room) * inverse);
      high = std::min(high, (centre + tuned.goal * share_ * room) * inverse);
    };
    for (std::size_t i = first; i < last && low <= high; ++i) {
      if (i > first) bound(line_.point(i), line_.tolerance(i));
      if (const std::optional<double> share = deepest_share(line_, piece, i))
        bound(line_.at(static_cast<double>(i) + *share), line_.room(i));
    }
    return low <= high ? std::optional(piece.half_angle() + (low + high) / 2) : std::nullopt;
  }

  const Polyline& line_;
  double share_;
  Matcher matcher_;
};

}  // namespace batten::detail::arcs
