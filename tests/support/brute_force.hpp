#pragma once

#include <Eigen/Core>
#include <batten/core/curve_data.hpp>
#include <vector>

// An oracle that shares no code with the library.

namespace support {

/// A row for each point.
using Cloud = Eigen::MatrixXd;

template <class Vector>
Cloud to_cloud(const std::vector<Vector>& points) {
  Cloud cloud(static_cast<Eigen::Index>(points.size()), Vector::SizeAtCompileTime);
  for (Eigen::Index i = 0; i < cloud.rows(); ++i) {
    for (Eigen::Index d = 0; d < cloud.cols(); ++d) cloud(i, d) = points[static_cast<std::size_t>(i)][d];
  }
  return cloud;
}

/// The curve at `t`, by de Boor's algorithm. A closed curve wraps around.
Eigen::VectorXd evaluate(const batten::CurveData& curve, double t);

/// The curve at `per_span` even steps in each span, and at its end.
Cloud sample(const batten::CurveData& curve, int per_span);

/// The distance from each point to the whole curve: dense samples, then golden-section search.
std::vector<double> distances(const batten::CurveData& curve, const Cloud& points);

double distance_to_segment(const Eigen::VectorXd& point, const Eigen::VectorXd& from, const Eigen::VectorXd& to);

}  // namespace support
