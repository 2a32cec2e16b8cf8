#pragma once

// Machines and CAD programs take millimetres or inches.

#include <batten/io/document.hpp>

namespace batten::detail::io {

inline constexpr double inch = 25.4;

/// Whether the coordinates can be written as they are. Without a unit there is nothing to convert them to.
inline bool has_machine_unit(const Document& document) {
  return document.unit == 0 || document.unit == 1 || document.unit == inch;
}

/// What is drawn of a document, in millimetres.
inline Document in_millimetres(const Document& document) {
  const double scale = document.unit;
  Document scaled{.title = document.title,
                  .curves = document.curves,
                  .singular_points = document.singular_points,
                  .tolerance = scale * document.tolerance,
                  .paths = document.paths,
                  .unit = 1};
  for (CurveData& curve : scaled.curves) curve.control_points *= scale;
  for (SingularPoint& point : scaled.singular_points) point.at *= scale;
  for (ArcPath& path : scaled.paths) {
    for (Move& move : path.moves) {
      for (Move::Place* const place : {&move.from, &move.to, &move.centre})
        *place = {(*place)[0] * scale, (*place)[1] * scale};
    }
  }
  return scaled;
}

}  // namespace batten::detail::io
