#pragma once

#include <batten/noise/selection.hpp>
#include <batten/noise/sum_of_squares.hpp>
#include <batten/spline/piecewise.hpp>

namespace batten::detail::graph {

/// Values at increasing x, which are the options' parameters.
struct Series {
  std::vector<Vec<1>> y;
  Options options;

  [[nodiscard]] std::size_t size() const { return y.size(); }
  [[nodiscard]] const std::vector<double>& x() const { return options.constraints.parameters; }

  /// What each point weighs in least squares, up to 1.
  [[nodiscard]] std::vector<double> weights() const {
    constexpr double least = 1e-12;  // The equations bear no wider range.
    const std::vector<double>& tolerances = options.constraints.tolerances;
    const double finest = tolerances.empty() ? 0 : *std::min_element(tolerances.begin(), tolerances.end());
    std::vector<double> each(size());
    for (std::size_t i = 0; i < size(); ++i) {
      const double strictness = tolerances.empty() || tolerances[i] == 0 ? 1 : finest / tolerances[i];
      each[i] = weight_of(options, i) * strictness * strictness;
    }
    const double largest = *std::max_element(each.begin(), each.end());
    for (double& weight : each) weight = std::max(weight / largest, least);
    return each;
  }

  [[nodiscard]] std::vector<double> errors(const Spline<1>& function) const {
    const Piecewise<1> pieces(function);
    std::vector<double> each(size());
    for (std::size_t i = 0, cursor = 0; i < size(); ++i)
      each[i] = std::abs(pieces.jet(x()[i], cursor).point[0] - y[i][0]);
    return each;
  }

  [[nodiscard]] noise::Excess excess(const std::vector<double>& errors) const {
    noise::Excess sum(options);
    for (std::size_t i = 0; i < size(); ++i) sum.add(i, errors[i]);
    return sum;
  }
};

}  // namespace batten::detail::graph
