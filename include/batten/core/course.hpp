#pragma once

#include <batten/core/bisect.hpp>
#include <cstddef>
#include <vector>

namespace batten::detail {

/// A run of chords that is a few tolerances long. Its heading, from its first point to its last, is the
/// direction of the data at the scale of the tolerance.
struct Leg {
  std::size_t first = 0;     // Its first point. It ends where the next leg starts.
  bool one_way = true;       // Whether each of its chords advances along the heading.
  bool straight = false;     // Whether it is one long chord, with bends that lead into it.
  bool sharp_start = false;  // Whether the data may turn a corner, or turn back, at its first point.
};

/// The data's shape as the promise reads it. With no legs it asks nothing.
struct Course {
  /// In order, and then one more that only marks the end: at the last point, or one past it if closed.
  std::vector<Leg> legs{};
  /// No leg is shorter than this on account of its points' own tolerances.
  double least_length = 0;

  [[nodiscard]] std::size_t size() const { return legs.empty() ? 0 : legs.size() - 1; }

  /// The leg that holds a chord.
  [[nodiscard]] std::size_t leg_of(std::size_t chord) const {
    return bisect(0, legs.size(), [&](std::size_t leg) { return legs[leg].first <= chord; }) - 1;
  }
};

}  // namespace batten::detail
