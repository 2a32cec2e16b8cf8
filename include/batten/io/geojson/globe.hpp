#pragma once

// Keeps polylines in degrees on the globe, and cuts them at the antimeridian as RFC 7946 asks.

#include <batten/io/geojson/coordinates.hpp>
#include <map>

namespace batten::detail::io {

/// Longitude, latitude and altitude. A ring ends on its first position.
using Positions = std::vector<Vec<3>>;

/// Moves what lies beyond the edge of the map onto it. Of each stretch along the edge only the ends stay, since a ring
/// must not run there and back.
inline void keep_on_globe(Positions& line, bool ring) {
  const auto on_one_edge = [](const Vec<3>& a, const Vec<3>& b, const Vec<3>& c) {
    const auto along = [&](int axis) {
      return std::abs(b[axis]) == globe[axis] && a[axis] == b[axis] && c[axis] == b[axis];
    };
    return along(0) || along(1);
  };
  Positions kept;
  for (Vec<3> point : line) {
    const Vec<2> held = held_to_globe({point.x(), point.y()});
    for (const int axis : {0, 1}) point[axis] = std::clamp(held[axis], -globe[axis], globe[axis]);
    if (ring && kept.size() > 1 && on_one_edge(kept.end()[-2], kept.back(), point)) kept.pop_back();
    kept.push_back(point);
  }
  if (ring && kept.size() > 4 && on_one_edge(kept.end()[-2], kept[0], kept[1])) {
    kept.pop_back();
    kept.front() = kept.back();
  }
  if (!ring || kept.size() > 3) line = std::move(kept);
}

/// The parts of a line between the places where its shorter way leads over the antimeridian.
inline std::vector<Positions> cut_line(const Positions& line) {
  std::vector<Positions> parts{{line.front()}};
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec<3>& from = line[i - 1];
    if (std::abs(line[i].x() - from.x()) > globe[0]) {
      const double edge = std::copysign(globe[0], from.x());
      const Vec<3> step = line[i] + Vec<3>{2 * edge, 0, 0} - from;
      const Vec<3> at = from + (step.x() == 0 ? 0 : (edge - from.x()) / step.x()) * step;
      parts.back().emplace_back(edge, at.y(), at.z());
      parts.push_back({{-edge, at.y(), at.z()}});
    }
    parts.back().push_back(line[i]);
  }
  return parts;
}

/// The rings that the parts of a cut ring make with the antimeridian. From south to north, the cuts of a simple ring
/// lead into it and out of it in turn. There are none if it crosses itself or goes round a pole.
inline std::vector<Positions> close_parts(std::vector<Positions> parts) {
  if (parts.size() % 2 == 0) return {};
  parts.back().insert(parts.back().end(), parts.front().begin() + 1, parts.front().end());
  parts.erase(parts.begin());
  std::multimap<double, std::size_t> cuts;  // By latitude: the part that starts there.
  for (std::size_t k = 0; k < parts.size(); ++k) cuts.emplace(parts[k].front().y(), k);
  std::vector<std::size_t> partner(parts.size());
  for (auto cut = cuts.begin(); cut != cuts.end(); std::advance(cut, 2)) {
    partner[cut->second] = std::next(cut)->second;
    partner[std::next(cut)->second] = cut->second;
  }
  std::vector<Positions> rings;
  for (std::size_t first = 0; first < parts.size(); ++first) {
    Positions ring;
    for (std::size_t k = first; !parts[k].empty(); k = partner[(k + 1) % parts.size()]) {
      if (!ring.empty() && ring.back().x() != parts[k].front().x()) return {};
      for (const Vec<3>& point : std::exchange(parts[k], {})) ring.push_back(point);
    }
    if (ring.empty()) continue;
    if (ring.back().x() != ring.front().x()) return {};
    ring.push_back(ring.front());
    rings.push_back(std::move(ring));
  }
  return rings;
}

}  // namespace batten::detail::io
