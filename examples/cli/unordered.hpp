#pragma once

#include "method.hpp"

namespace cli {

/// Fits points in no order, a row for each, by way of a fit of ordered points that has this degree.
Fitted fit_unordered(const Eigen::MatrixXd& points, const batten::Options& options, int degree, OrderedFit fit);

}  // namespace cli
