#pragma once

#include <batten/arcs/greedy.hpp>

// The distances that an optimiser lowers, with their derivatives.

namespace batten::detail::arcs {

/// A distance over its room.
struct Residual {
  std::size_t piece;
  double value;
  double mass;       // Its weight in a sum of squares.
  double slopes[5];  // By the piece's first joint, its half angle, and its second joint.
};

/// The points that stand for all while pieces are removed: in each part of a piece, the farthest on each side. Another
/// path differs from this one smoothly, so they are about its farthest too.
inline std::vector<std::size_t> extreme_points(const Polyline& line, const Chain& chain) {
  std::vector<char> kept(line.chords() + 1);
  for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
    const Bow piece = piece_of(chain, k);
    const auto [first, end] = points_between(chain[k].site, chain[k + 1].site);
    const std::size_t run = (end - first) / tuned.parts_per_piece + 1;
    kept[line.own(first - 1)] = kept[line.own(end)] = 1;
    for (std::size_t begin = first; begin < end; begin += run) {
      std::pair<double, std::size_t> least{unlimited, begin};
      std::pair<double, std::size_t> most{-unlimited, begin};
      for (std::size_t i = begin; i < std::min(begin + run, end); ++i) {
        const std::pair own(piece.offset(line.point(i)).distance / line.tolerance(i), i);
        least = std::min(least, own);
        most = std::max(most, own);
      }
      kept[line.own(least.second)] = kept[line.own(most.second)] = 1;
    }
  }
  // For each point, the steps to the next that is kept.
  std::vector<std::size_t> steps(kept.size(), 1);
  for (std::size_t i = kept.size() - 1; i-- > 0;)
    steps[i] = kept[i + 1] != 0 || i + 1 == line.chords() ? 1 : steps[i + 1] + 1;
  return steps;
}

class Residuals {
 public:
  std::vector<Residual> all;

  /// The polyline must outlive it. With `steps`, from `extreme_points`, it looks only at those.
  explicit Residuals(const Polyline& line, std::vector<std::size_t> steps = {})
      : line_(line), steps_(std::move(steps)) {}

  /// Finds those of a run of joints, and returns the largest size.
  double measure(std::span<const Joint> joints) {
    all.clear();
    for (std::size_t k = 0; k + 1 < joints.size(); ++k)
      add_piece(piece_of(joints, k), k, joints[k].site, joints[k + 1].site);
    double largest = 0;
    for (const Residual& residual : all)
      largest = is_finite(residual.value) ? std::max(largest, std::abs(residual.value)) : unlimited;
    return largest;
  }

  [[nodiscard]] double sum_of_squares() const {
    double sum = 0;
    for (const Residual& residual : all) sum += residual.mass * residual.value * residual.value;
    return sum;
  }

 private:
  void add_piece(const Bow& piece, std::size_t k, double from, double to) {
    const auto [first, end] = points_between(from, to);
    add_joint(k, 0, piece.from() - line_.at(from), line_.room_at(from), normal_at(from),
              from == std::floor(from) ? 1 : tuned.chord_weight);
    for (std::size_t chord = first - 1; chord < end;) {
      const double low = std::max(from, static_cast<double>(chord));
      const double high = std::min(to, static_cast<double>(chord + 1));
      const std::optional<double> deepest = deepest_share(line_, piece, chord);
      const double site = deepest ? static_cast<double>(chord) + *deepest : (low + high) / 2;
      // A piece with hardly any points is held by the middles of their chords.
      if (site > low && site < high && (deepest || end - first < 3))
        add_point(piece, k, line_.at(site), line_.room(chord), tuned.chord_weight);
      chord +=
          steps_.empty() || chord < first || chord + 2 >= end ? 1 : std::min(steps_[line_.own(chord)], end - 1 - chord);
      if (chord >= end) break;
      // A point beside a joint may lie beyond the piece's end.
      const Vec<2>& point = line_.point(chord);
      if (chord == first && std::abs(piece.half_angle()) < 1 && (point - piece.from()).dot(piece.leaving()) < 0) {
        add_joint(k, 0, piece.from() - point, line_.tolerance(chord), {}, 1);
      } else if (chord + 1 == end && std::abs(piece.half_angle()) < 1 &&
                 (point - piece.to()).dot(piece.arriving()) > 0) {
        add_joint(k, 3, piece.to() - point, line_.tolerance(chord), {}, 1);
      } else {
        add_point(piece, k, point, line_.tolerance(chord), 1);
      }
    }
  }

  [[nodiscard]] Vec<2> normal_at(double site) const {
    const auto chord = static_cast<std::size_t>(site);
    return left_of(line_.point(chord + 1) - line_.point(chord)) / line_.length(chord);
  }

  /// A joint that is `way` from a place. If that is zero, its distance grows along `normal`.
  void add_joint(std::size_t k, std::size_t variable, const Vec<2>& way, double room, const Vec<2>& normal,
                 double mass) {
    const double distance = way.norm();
    const Vec<2> slope = (distance > 1e-3 * room ? way / distance : normal) / room;
    all.push_back({k, way.dot(slope), mass, {}});
    std::ranges::copy(slope.values, &all.back().slopes[variable]);
  }

  BATTEN_INLINE void add_point(const Bow& piece, std::size_t k, const Vec<2>& point, double room, double mass) {
    const Bow::Offset offset = piece.offset(point);
    const double scale = 1 / room;
    const Vec<2> second = piece.by_end(offset) * scale;
    const Vec<2> first = piece.to_plane(offset.normal) * -scale - second;
    // Field by field: a copy of the whole would wait for each store.
    Residual& residual = all.emplace_back();
    residual.piece = k;
    residual.value = offset.distance * scale;
    residual.mass = mass;
    std::ranges::copy(first.values, &residual.slopes[0]);
    residual.slopes[2] = piece.by_angle(offset) * scale;
    std::ranges::copy(second.values, &residual.slopes[3]);
  }

  const Polyline& line_;
  std::vector<std::size_t> steps_;
};

}  // namespace batten::detail::arcs
