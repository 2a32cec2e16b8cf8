#pragma once

#include <Eigen/Core>
#include <vector>

namespace batten {

/// A tensor-product B-spline function of x and y whose degree is known only at run time: what files hold.
struct FieldData {
  int degree = 2;                  ///< The degree in each of x and y.
  std::vector<double> knots_x{};   ///< `coefficients.rows() + degree + 1` values that never decrease.
  std::vector<double> knots_y{};   ///< `coefficients.cols() + degree + 1` values that never decrease.
  Eigen::MatrixXd coefficients{};  ///< `coefficients(i, j)` weighs N_i(x) N_j(y).
};

}  // namespace batten
