#pragma once

// One border of a map, with the vertices that it keeps, and the tests of how its sides lie to others.

#include <batten/numeric/segments.hpp>
#include <batten/simplify/thinning.hpp>

namespace batten::detail::simplify {

struct ThinBorder {
  std::vector<Vertex> line{};  // A loop ends on its first vertex.
  std::size_t shift = 0;       // The border's node at which a loop's line starts.
  Indices kept{};
  std::vector<char> checked{};  // For each vertex, whether the side that starts there has passed the tests.

  /// Keeps what is needed to go on to this vertex.
  void thin_to(std::size_t last) {
    for (const auto& [index, at] : Thinning(line).between(kept.back(), last)) {
      kept.push_back(index);
      line[index].written = at;
    }
  }
};

/// A straight side, and the vertices that it stands for.
struct Side {
  std::size_t border;
  std::size_t first;
  std::span<const Vertex> line;

  [[nodiscard]] const Vertex& from() const { return line.front(); }
  [[nodiscard]] const Vertex& to() const { return line.back(); }
  [[nodiscard]] bool ends_at(const Vertex& other) const {
    return other.point == from().point || other.point == to().point;
  }

  [[nodiscard]] bool is_sound() const {
    const Thinning thinning(line);
    return from().written != to().written && thinning.spans(thinning.in_place(0), thinning.in_place(line.size() - 1));
  }

  [[nodiscard]] Bounds<2> bounds() const {
    Bounds<2> box;
    for (const Vertex& vertex : line) box.add(vertex.point);
    for (const Vertex& end : {from(), to()}) box.add(end.written);
    return box;
  }

  /// From a vertex, in tolerances.
  [[nodiscard]] double distance(const Vertex& other) const {
    return offset_from_segment<2>({}, other.scaled(from().written - other.written),
                                  other.scaled(to().written - other.written))
        .norm();
  }

  /// Whether the sides cross, or come within `margin` tolerances anywhere but at an end that both always had.
  [[nodiscard]] bool meets(const Side& other, double margin) const {
    int shared = 0;
    const auto touches = [&](const Side& side, const Vertex& end) {
      return side.ends_at(end) ? ++shared > 2 : side.distance(end) <= margin;
    };
    if (touches(*this, other.from()) || touches(*this, other.to()) || touches(other, from()) || touches(other, to()))
      return true;
    const auto seen = [&](const Vertex& end) { return from().scaled(end.written - from().written); };
    return shared == 0 && segments_cross({}, seen(to()), seen(other.from()), seen(other.to()));
  }

  /// Whether a vertex has come to its other side. Seen from that vertex, the old line and the way back along the side
  /// then wind round it. Over a ring, these windings add up to the change in the ring's own.
  [[nodiscard]] bool has_passed(const Vertex& other) const {
    constexpr double reach = 3;  // In tolerances. Neither has moved by more than one.
    if (ends_at(other) || distance(other) > reach) return false;
    int winding = 0;
    Vec<2> last = other.scaled(from().written - other.written);
    const auto go_to = [&](const Vec<2>& offset) {
      const Vec<2> next = other.scaled(offset);
      if (last.y() <= 0 && next.y() > 0 && cross(last, next) > 0) ++winding;
      if (last.y() > 0 && next.y() <= 0 && cross(last, next) < 0) --winding;
      last = next;
    };
    for (const Vertex& vertex : line) go_to(vertex.point - other.point);
    go_to(to().written - other.written);
    go_to(from().written - other.written);
    return winding != 0;
  }
};

}  // namespace batten::detail::simplify
