#pragma once

#include <batten/fit_algebraic.hpp>

#include "support.hpp"

// The shapes on which Abff is measured: each is 400 evenly spaced points in the unit square.

namespace bench {

using Outline = std::vector<Eigen::Vector2d>;

inline constexpr std::size_t outline_points = 400;
inline constexpr std::array shape_names{"circle",   "peanut", "flower",       "heart", "rectangle",
                                        "triangle", "crown",  "superellipse", "africa"};

inline Outline resampled(const Outline& given) {
  namespace detail = batten::detail;
  const detail::OutlineTask task = detail::abff::from_outlines({detail::gather(given)}, true);
  const Outline corners = detail::to_points(task.points);
  const double step = detail::total_length(task.outlines) / outline_points;
  Outline outline;
  double start = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Eigen::Vector2d side = corners[(i + 1) % corners.size()] - corners[i];
    while (outline.size() < outline_points && step * static_cast<double>(outline.size()) < start + side.norm()) {
      const double along = step * static_cast<double>(outline.size()) - start;
      outline.emplace_back(corners[i] + along * side.normalized());
    }
    start += side.norm();
  }
  return outline;
}

inline std::vector<Outline> abff_shapes() {
  std::vector<Outline> outlines;
  outlines.reserve(shape_names.size());
  for (const char* name : shape_names) outlines.push_back(resampled(load(name)));
  return outlines;
}

}  // namespace bench
