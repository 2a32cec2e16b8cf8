#pragma once

#include <optional>
#include <string>
#include <vector>

namespace batten {

/// All of a GeoJSON file but its outlines. `read_geojson` makes it, and `write_geojson` puts the curves in their
/// places.
struct Features {
  /// What an outline is to its geometry.
  enum class Role { line, shell, hole };

  /// The place of one outline.
  struct Slot {
    std::string before{};              ///< The JSON text since the last outline.
    Role role = Role::line;            ///< It decides which way a ring runs.
    std::optional<double> altitude{};  ///< That of all its positions, if they have the same.
  };

  std::vector<Slot> slots{};  ///< One for each outline.
  std::string after{};        ///< The JSON text after the last.
  bool on_globe = false;      ///< Whether all positions were longitudes and latitudes. Those written then are too.
};

}  // namespace batten
