#pragma once

// The lines and rings of GeoJSON text, measured by brute force.

#include <array>
#include <map>
#include <nlohmann/json.hpp>

namespace support {

using Line = std::vector<std::array<double, 2>>;

inline void add_rings(const nlohmann::json& coordinates, std::vector<Line>& rings) {
  if (coordinates[0][0].is_number()) return rings.push_back(coordinates.get<Line>());
  for (const nlohmann::json& part : coordinates) add_rings(part, rings);
}

inline std::vector<Line> rings_of(const std::string& text) {
  std::vector<Line> rings;
  const nlohmann::json map = nlohmann::json::parse(text);
  for (const nlohmann::json& feature : map["features"]) add_rings(feature["geometry"]["coordinates"], rings);
  return rings;
}

inline double side(const std::array<double, 2>& from, const std::array<double, 2>& to,
                   const std::array<double, 2>& point) {
  return (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]);
}

inline double area(const Line& ring) {
  double sum = 0;
  for (std::size_t i = 1; i < ring.size(); ++i) sum += side(ring[i - 1], ring[i], ring[0]) / 2;
  return sum;
}

inline int crossings(const Line& a, const Line& b) {
  int count = 0;
  for (std::size_t i = 1; i < a.size(); ++i) {
    for (std::size_t j = 1; j < b.size(); ++j) {
      if (a[i] == b[j] || a[i] == b[j - 1] || a[i - 1] == b[j] || a[i - 1] == b[j - 1]) continue;
      count += side(a[i - 1], a[i], b[j - 1]) * side(a[i - 1], a[i], b[j]) < 0 &&
               side(b[j - 1], b[j], a[i - 1]) * side(b[j - 1], b[j], a[i]) < 0;
    }
  }
  return count;
}

/// The number of times that a ring leaves the sides which, to the bit, another has reversed.
inline int coasts(const std::vector<Line>& rings) {
  std::map<Line, int> sides;
  for (const Line& ring : rings) {
    for (std::size_t i = 1; i < ring.size(); ++i) ++sides[{ring[i - 1], ring[i]}];
  }
  int count = 0;
  for (const Line& ring : rings) {
    const auto shared = [&](std::size_t i) { return sides.contains({ring[i], ring[i - 1]}); };
    for (std::size_t i = 1; i < ring.size(); ++i) count += !shared(i) && shared(i > 1 ? i - 1 : ring.size() - 1);
  }
  return count;
}

}  // namespace support
