#pragma once

// A curve with one coordinate is a function y(x) of its parameter. Drawings show it as the plane curve (x, y).

#include <batten/io/document.hpp>
#include <batten/spline/blossom.hpp>

namespace batten::detail::io {

inline bool has_graphs(const Document& document) {
  return std::any_of(document.curves.begin(), document.curves.end(),
                     [](const CurveData& curve) { return curve.dimension() == 1; });
}

/// With the Greville abscissas for x, the curve's x is its parameter. The document must be valid.
inline Document with_graphs_in_plane(Document document) {
  for (CurveData& curve : document.curves) {
    if (curve.dimension() != 1) continue;
    if (curve.closed) curve = to_data(open_up(checked_spline<1>(curve)));
    Eigen::MatrixXd plane(curve.control_points.rows(), 2);
    for (Eigen::Index i = 0; i < plane.rows(); ++i) {
      plane(i, 0) = greville(curve.knots, static_cast<std::size_t>(curve.degree), static_cast<std::size_t>(i));
      plane(i, 1) = curve.control_points(i, 0);
    }
    curve.control_points = std::move(plane);
  }
  return document;
}

}  // namespace batten::detail::io
