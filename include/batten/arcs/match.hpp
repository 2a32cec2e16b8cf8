#pragma once

#include <batten/arcs/chain.hpp>
#include <batten/numeric/monotone.hpp>
#include <batten/verify/legs.hpp>

// Whether a piece keeps the promise for its part of the polyline. This is the fitter's own test, with a margin. The
// finished path is checked apart from it, by `verify/`.

namespace batten::detail::arcs {

class Matcher {
 public:
  /// The polyline must outlive it. A piece may use this share of the room.
  Matcher(const Polyline& line, double share) : line_(line), share_(share) {}

  /// The shares of a piece at which its points lie, in order, as of the last call.
  [[nodiscard]] const std::vector<double>& shares() const { return shares_; }

  /// Finds the shares.
  void match(const Bow& piece, double from, double to) {
    const auto [first, end] = points_between(from, to);
    offsets_.clear();
    shares_.clear();
    for (std::size_t i = first; i < end; ++i) {
      const Bow::Offset offset = piece.offset(line_.point(i));
      offsets_.push_back({offset.distance, piece.to_plane(offset.normal), piece.share_of(offset)});
      shares_.push_back(offsets_.back().share);
    }
    make_monotone(shares_, 0, 1);
  }

  /// Whether the piece is near its points in order, stays near their chords, and follows their direction.
  bool admits(const Bow& piece, double from, double to) {
    if (!(from <= to) || !(piece.chord() > shortest * line_.room_at(from))) return false;
    match(piece, from, to);
    const std::size_t first = points_between(from, to).first;
    Foot before{0, piece.from(), piece.leaving(), (piece.from() - line_.at(from)).norm()};
    if (!(before.distance <= share_ * line_.room_at(from))) return false;
    for (std::size_t k = 0; k <= shares_.size(); ++k) {
      const bool is_last = k == shares_.size();
      const Foot foot = is_last ? Foot{1, piece.to(), piece.arriving(), (piece.to() - line_.at(to)).norm()}
                                : foot_of(piece, first, k);
      if (!(foot.distance <= share_ * (is_last ? line_.room_at(to) : line_.tolerance(first + k)))) return false;
      if (!stays_near(piece, first + k - 1, before, foot) || !advances(first + k - 1, before, foot)) return false;
      before = foot;
    }
    return true;
  }

  bool admits(std::span<const Joint> joints) {
    for (std::size_t k = 0; k + 1 < joints.size(); ++k) {
      if (!admits(piece_of(joints, k), joints[k].site, joints[k + 1].site)) return false;
    }
    return true;
  }

 private:
  static constexpr double shortest = 1e-3;  // Of the room. A shorter piece would have no direction once it is printed.

  struct Offset {
    double distance;
    Vec<2> normal;
    double share;
  };

  struct Foot {
    double share;
    Vec<2> point;
    Vec<2> tangent;
    double distance;
  };

  [[nodiscard]] Foot foot_of(const Bow& piece, std::size_t first, std::size_t k) const {
    const Offset& own = offsets_[k];
    const Vec<2>& point = line_.point(first + k);
    if (own.share == shares_[k])
      return {own.share, point - own.normal * own.distance, left_of(own.normal), std::abs(own.distance)};
    const Vec<2> foot = piece.at(shares_[k]);
    return {shares_[k], foot, piece.tangent(shares_[k]), (foot - point).norm()};
  }

  /// Between two feet an arc is farthest from a chord where it is parallel to it, unless it turns so far that it
  /// might curl round an end.
  [[nodiscard]] bool stays_near(const Bow& piece, std::size_t chord, const Foot& from, const Foot& to) const {
    const double room = share_ * line_.room(chord);
    const double turn = 2 * std::abs(piece.half_angle()) * (to.share - from.share);
    const double sagitta = turn * (to.share - from.share) * piece.length() / 8;
    if (std::max(from.distance, to.distance) + sagitta <= room) return true;
    const Vec<2>& a = line_.point(chord);
    const Vec<2>& b = line_.point(chord + 1);
    const auto is_near = [&](double share) {
      return !(share > from.share && share < to.share) ||
             squared_distance_to_segment(piece.at(share), a, b) <= room * room;
    };
    const double parallel = 0.5 + turn_between(piece.to() - piece.from(), b - a) / (2 * piece.half_angle());
    return turn < pi && is_near(parallel) && is_near((from.share + to.share) / 2);
  }

  /// See `LegRule`.
  [[nodiscard]] bool advances(std::size_t chord, const Foot& from, const Foot& to) const {
    const Task<2>& problem = line_.problem();
    const std::size_t leg = line_.leg(chord);
    if (problem.course.size() == 0 || !problem.course.legs[leg].one_way || from.share == to.share) return true;
    const Vec<2> heading = heading_of(problem, problem.course, leg);
    if (from.tangent.dot(heading) > 0 && to.tangent.dot(heading) > 0) return true;
    return std::ranges::any_of(std::array{leg, leg + 1}, [&](std::size_t k) {
      const Leg& start = problem.course.legs[k];
      const double radius = share_ * 2 * line_.tolerance(start.first);
      const auto is_near = [&](const Foot& foot) { return (foot.point - line_.point(start.first)).norm() <= radius; };
      return start.sharp_start && is_near(from) && is_near(to);
    });
  }

  const Polyline& line_;
  double share_;
  std::vector<Offset> offsets_;
  std::vector<double> shares_;
};

}  // namespace batten::detail::arcs
