#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <vector>

namespace batten {

/// A B-spline whose degree and dimension are known only at run time: what observers see and files
/// hold. Every `BSpline` converts to it, and `BSpline(data)` converts back.
struct CurveData {
  int degree = 3;
  bool closed = false;
  /// `control_points.rows() + degree + 1` values that never decrease.
  std::vector<double> knots{};
  /// A row for each control point. A closed curve repeats its first `degree` rows at the end.
  Eigen::MatrixXd control_points{};

  /// The number of coordinates of a point.
  [[nodiscard]] int dimension() const { return static_cast<int>(control_points.cols()); }

  /// The number of control points, without a closed curve's repeats.
  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(control_points.rows() - (closed ? degree : 0));
  }
};

}  // namespace batten
