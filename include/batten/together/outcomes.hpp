#pragma once

#include <batten/core/together.hpp>

namespace batten::detail::together {

/// See `TogetherResult`.
template <int Dim>
struct Outcomes {
  std::vector<Spline<Dim>> curves;
  std::vector<std::vector<double>> parameters;
  Report report;
};

template <int Degree, int Dim>
TogetherResult<Dim, Degree> to_result(Outcomes<Dim> found) {
  TogetherResult<Dim, Degree> result{{}, std::move(found.parameters), std::move(found.report)};
  result.curves.reserve(found.curves.size());
  for (const Spline<Dim>& curve : found.curves) result.curves.push_back(to_bspline<double, Degree>(curve));
  return result;
}

}  // namespace batten::detail::together
