#pragma once

#include <batten/core/outline.hpp>
#include <batten/io/features.hpp>
#include <string>

namespace batten {

/// The outlines of a file, in its order.
struct OutlineTable {
  std::vector<Outline> outlines{};     ///< All have the same number of coordinates.
  std::vector<std::string> notes{};    ///< Choices that the user should hear of, such as parts left out.
  std::optional<Features> features{};  ///< From GeoJSON: all the rest of the file.
  double unit = 0;  ///< From SVG: the millimetres in one unit, if the drawing states a physical size.
};

}  // namespace batten
