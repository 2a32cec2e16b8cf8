#pragma once

// Chooses few of a polyline's vertices. The sides between them follow it in order and within the tolerance, as the
// Fréchet distance measures that, so a track that goes there and back keeps its turn.

#include <array>
#include <batten/core/vec.hpp>
#include <span>
#include <vector>

namespace batten::detail::simplify {

using Indices = std::vector<std::size_t>;

struct Vertex {
  Vec<2> point;
  Vec<2> written;  // Where it is if it is kept: the point, rounded.
  Vec<2> scale;    // Along each axis, the tolerances in a unit.
  /// Other places within the tolerance at which it may be kept, on either side of the line. They save a seventh.
  std::array<Vec<2>, 2> aside{written, written};

  /// A step, in tolerances.
  [[nodiscard]] Vec<2> scaled(const Vec<2>& step) const { return {step.x() * scale.x(), step.y() * scale.y()}; }
};

/// The directions from the origin that pass within 1 of some points.
class Wedge {
 public:
  [[nodiscard]] bool contains(const Vec<2>& way) const {
    return whole_ || (cross(right_, way) >= 0 && cross(way, left_) >= 0);
  }

  /// Returns whether any direction is left.
  bool add(const Vec<2>& point) {
    if (point.squared_norm() <= 1) return true;
    const Vec<2> along = std::sqrt(point.squared_norm() - 1) * point;
    const Vec<2> across{-point.y(), point.x()};
    const Vec<2> right = along - across;
    const Vec<2> left = along + across;
    const bool takes_right = contains(right);
    const bool takes_left = contains(left);
    if (!takes_right && !takes_left) return cross(right, right_) >= 0 && cross(right_, left) >= 0;
    if (takes_right) right_ = right;
    if (takes_left) left_ = left;
    whole_ = false;
    return true;
  }

 private:
  Vec<2> right_{};
  Vec<2> left_{};
  bool whole_ = true;
};

class Thinning {
 public:
  /// A vertex that is kept, and where.
  struct Kept {
    std::size_t index;
    Vec<2> at;
  };

  explicit Thinning(std::span<const Vertex> line) : line_(line) {}

  [[nodiscard]] Kept in_place(std::size_t index) const { return {index, line_[index].written}; }

  /// Whether one side can stand for the vertices between two. Each takes the earliest foot that it can.
  [[nodiscard]] bool spans(const Kept& first, const Kept& last) const {
    const Vec<2> chord = last.at - first.at;
    double foot = 0;
    for (std::size_t i = first.index + 1; i < last.index; ++i) {
      const Vec<2> side = line_[i].scaled(chord);
      const Vec<2> offset = line_[i].scaled(line_[i].point - first.at);
      if ((offset - foot * side).squared_norm() <= 1) continue;
      const double length2 = side.squared_norm();
      const double room2 = length2 - cross(side, offset) * cross(side, offset);
      if (!(room2 > 0 && offset.dot(side) > foot * length2)) return false;
      foot = (offset.dot(side) - std::sqrt(room2)) / length2;
      if (foot > 1) return false;
    }
    return true;
  }

  /// The vertex between two that is farthest from their chord, and its squared distance in tolerances.
  [[nodiscard]] std::pair<std::size_t, double> farthest(std::size_t first, std::size_t last) const {
    std::pair<std::size_t, double> found{(first + last) / 2, 0};
    for (std::size_t i = first + 1; i < last; ++i) {
      const double own = squared_error(i, first, last);
      if (own > found.second) found = {i, own};
    }
    return found;
  }

  /// The vertices to keep after `first`, up to `last`. This is Imai and Iri's shortest path over the possible sides,
  /// with a few vertices followed at each step so that the time is linear.
  [[nodiscard]] std::vector<Kept> between(std::size_t first, std::size_t last) const {
    std::vector<Step> steps{{in_place(first), 0}};
    // Each layer starts with its farthest step.
    std::size_t layer = 0;
    while (steps[layer].index < last) {
      const std::size_t next = steps.size();
      add_layer(steps, layer, last);
      layer = next;
    }
    std::vector<Kept> kept;
    for (std::size_t step = layer; step > 0; step = steps[step].before) kept.push_back(steps[step]);
    kept.push_back(steps.front());
    std::reverse(kept.begin(), kept.end());
    for (int pass = 0; pass < most_passes && settle(kept); ++pass) {
    }
    kept.erase(kept.begin());
    return kept;
  }

 private:
  /// The vertices that are followed at each step. The time grows with their number.
  static constexpr std::size_t breadth = 8;
  static constexpr int most_passes = 6;  // A vertex that settles may make room for its neighbours to.
  static constexpr std::size_t none = ~std::size_t{0};

  struct Step : Kept {
    std::size_t before;  // The step that it follows.
  };

  /// For each place of a vertex, a step from which it seems to be in sight.
  using Sources = std::array<std::size_t, 3>;

  [[nodiscard]] const Vec<2>& place(std::size_t i, std::size_t which) const {
    return which == 0 ? line_[i].written : line_[i].aside[which - 1];
  }

  [[nodiscard]] double squared_error(std::size_t i, std::size_t first, std::size_t last) const {
    const Vertex& own = line_[i];
    return squared_distance_to_segment<2>({}, own.scaled(line_[first].point - own.point),
                                          own.scaled(line_[last].point - own.point));
  }

  /// Enters a step for what it sees after the vertex `front`. `ahead` has the sources of the vertices from there on.
  void look_from(const Kept& first, std::size_t step, std::size_t front, std::size_t last,
                 std::vector<Sources>& ahead) const {
    constexpr std::size_t patience = 32;  // Vertices out of sight in a row, beyond as many as were passed before.
    const Vertex& from = line_[first.index];
    Wedge wedge;
    double reach = 0;
    for (std::size_t i = first.index + 1, seen = i; i <= last && i - seen <= patience + (seen - first.index); ++i) {
      for (std::size_t which = 0; which < (i < last ? 3 : 1); ++which) {
        const Vec<2> way = from.scaled(place(i, which) - first.at);
        if ((which > 0 && place(i, which) == place(i, 0)) || !wedge.contains(way) || way.norm() < reach - 1) continue;
        seen = i;
        if (i > front + ahead.size()) ahead.resize(i - front, {none, none, none});
        if (i > front) ahead[i - front - 1][which] = std::min(ahead[i - front - 1][which], step);
      }
      const Vec<2> point = from.scaled(line_[i].point - first.at);
      reach = std::max(reach, point.norm());
      if (point.norm() < reach - 2 || !wedge.add(point)) return;
    }
  }

  /// Adds steps that follow those from `layer` on and go beyond them, spread over the far half of what is in sight.
  void add_layer(std::vector<Step>& steps, std::size_t layer, std::size_t last) const {
    const std::size_t end = steps.size();
    const std::size_t front = steps[layer].index;
    std::vector<Sources> ahead;
    for (std::size_t step = layer; step < end; ++step) look_from(steps[step], step, front, last, ahead);
    const std::size_t stride = 1 + ahead.size() / (2 * breadth);
    for (std::size_t k = ahead.size(), taken = 0; k > 0 && taken < breadth;) {
      const std::size_t count = steps.size();
      for (std::size_t which = 0; const std::size_t source : ahead[k - 1]) {
        const Kept next{front + k, place(front + k, which++)};
        if (source != none && spans(steps[source], next)) steps.push_back({next, source});
      }
      taken += steps.size() > count ? 1U : 0U;
      k -= std::ranges::min(ahead[k - 1]) == none ? 1 : std::min(k, stride);
    }
    if (steps.size() == end) steps.push_back({in_place(front + 1), layer});
  }

  /// The longest sides overshoot corners. So a vertex gives way to the one that stands out most, where that fits
  /// better, and one that is aside goes back if it can. Returns whether any moved.
  bool settle(std::vector<Kept>& kept) const {
    bool moved = false;
    for (std::size_t k = 1; k + 1 < kept.size(); ++k) {
      const std::size_t first = kept[k - 1].index;
      const std::size_t last = kept[k + 1].index;
      const auto squares_with = [&](std::size_t middle) {
        double sum = 0;
        for (std::size_t i = first; i < last; ++i)
          sum += i < middle ? squared_error(i, first, middle) : squared_error(i, middle, last);
        return sum;
      };
      for (const Kept& other : {in_place(kept[k].index), in_place(farthest(first, last).first)}) {
        if (other.at == kept[k].at || !spans(kept[k - 1], other) || !spans(other, kept[k + 1])) continue;
        if (other.index != kept[k].index && !(squares_with(other.index) < squares_with(kept[k].index))) continue;
        kept[k] = other;
        moved = true;
      }
    }
    return moved;
  }

  std::span<const Vertex> line_;
};

}  // namespace batten::detail::simplify
