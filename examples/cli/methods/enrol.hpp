#pragma once

// Each source file in this folder enrols one strategy, and is compiled once for each dimension, so that
// the fits build in parallel.

#include <batten/core/point_view.hpp>
#include <batten/strategy/run.hpp>
#include <utility>

#include "../method.hpp"

namespace cli {

/// What a strategy can fit.
struct Limits {
  int lowest_degree = 1;
  int highest_dimension = 3;
};

template <int Dim, int Degree, batten::Strategy<Dim, Degree> S>
Fitted fit_ordered(const Eigen::MatrixXd& points, const batten::Options& options) {
  batten::detail::Monitor monitor(options);
  auto result =
      batten::detail::run<double, Degree>(batten::detail::gather(points.leftCols<Dim>()), options, S{}, monitor);
  monitor.conclude(result.report);
  return {result.curve, std::move(result.parameters), std::move(result.report)};
}

/// Offers a strategy as `--method name --foot foot`, at each degree that is built and within its limits.
template <batten::detail::Named S, Limits limits = Limits{}, int Dim = BATTEN_CLI_DIMENSION>
bool enrol(std::string_view name, std::string_view foot = {}) noexcept {
  const auto add = [&]<int Degree>(std::integral_constant<int, Degree>) {
    if constexpr (Degree >= limits.lowest_degree && Dim <= limits.highest_dimension) {
      add_fit({name, foot, Dim, Degree}, fit_ordered<Dim, Degree, S>);
    }
  };
  [&]<int... Degree>(std::integer_sequence<int, Degree...>) { (add(std::integral_constant<int, Degree>{}), ...); }
  (std::integer_sequence<int, BATTEN_CLI_DEGREES>{});
  return true;
}

}  // namespace cli
