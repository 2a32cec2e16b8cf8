#pragma once

#include <batten/core/options.hpp>

#include "shapes.hpp"

// The fits that are made of each shape.

namespace change {

struct Case {
  const Shape* shape;
  std::string kind;
  double share;  // The tolerance, as a share of the size of the shape.
  batten::Options options;
  bool timed = false;
  Eigen::Index first_point = 0;
};

/// A loop that starts elsewhere, or an open curve without its first few points.
inline Eigen::MatrixXd points_of(const Case& c) {
  const Eigen::MatrixXd& all = c.shape->points;
  if (!c.shape->closed) return all.bottomRows(all.rows() - c.first_point % 5);
  const Eigen::Index first = all.rows() * (c.first_point % 13) / 13;
  Eigen::MatrixXd turned(all.rows(), all.cols());
  for (Eigen::Index i = 0; i < all.rows(); ++i) turned.row(i) = all.row((first + i) % all.rows());
  return turned;
}

inline batten::Options options_of(const Case& c, const Eigen::MatrixXd& points) {
  batten::Options options = c.options;
  options.closed = c.shape->closed;
  options.tolerance = c.share * (points.colwise().maxCoeff() - points.colwise().minCoeff()).maxCoeff();
  const Eigen::Index times = c.timed ? points.rows() + (options.closed ? 1 : 0) : 0;
  for (Eigen::Index i = 0; i < times; ++i) options.constraints.parameters.push_back(static_cast<double>(i));
  return options;
}

/// Most are default fits. Each case starts at another point than the one before it.
inline void add_cases(const Shape& shape, std::vector<Case>& cases) {
  const std::vector<double> shares =
      shape.smooth ? std::vector{3e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6} : std::vector{2e-2, 1e-2, 6e-3, 4e-3, 3e-3, 2e-3};
  const auto add = [&](const char* kind, double share, const batten::Options& options, bool timed = false) {
    cases.push_back({&shape, kind, share, options, timed, std::ssize(cases)});
  };
  for (const double share : shares) {
    add("normal", share, {});
    add("normal", 1.2 * share, {});
    add("fast", share, {.effort = batten::Effort::fast});
  }
  for (const double share : {shares[1], shares[3]}) {
    add("segments", share, {.fewest = batten::Fewest::segments});
    add("timed", share, {}, true);
  }
  add("best", shares[1], {.effort = batten::Effort::best});
  add("rms", shares[2], {.norm = batten::Norm::rms});
  add("corners", shares[2], {.constraints = {.corner_angle = 40}});
  add("faired", shares[1], {.constraints = {.fair = true}});
  add("count", shares[0], {.constraints = {.control_points = 12 + cases.size() % 13}});
}

}  // namespace change
