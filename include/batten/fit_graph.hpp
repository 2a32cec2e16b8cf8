#pragma once

#include <batten/core/noisy.hpp>
#include <batten/fit.hpp>
#include <batten/graph/fit_function.hpp>
#include <batten/spline/spline_function.hpp>

namespace batten {

/// A function fitted to a `Graph`, and how well it fits.
struct GraphResult {
  /// The best function found, whatever the status. Its domain is the range of the x that were not left out, or
  /// one period from the least x.
  SplineFunction function;
  /// The status, the errors along y, and the time.
  Report report;

  /// Whether the status is `Status::ok`.
  [[nodiscard]] bool ok() const { return report.status == Status::ok; }
};

namespace detail {

template <int Degree>
GraphResult run_on_graph(const Graph& data, const Options& options, noise::Provenance provenance) {
  Monitor monitor(options);
  provenance.degree = Degree;
  const auto fit_in_plane = [&](const std::vector<Vec<2>>& points, const Options& own, const SpanRule<2>* form) {
    const FreeKnots strategy;
    return run_pipeline(points, own, recipe_for<double, Degree, 2>(strategy, own).for_graph(form), monitor);
  };
  Outcome<1> result = graph::fit_function<1>(data, options, provenance, monitor, fit_in_plane);
  monitor.conclude(result.report);
  return {SplineFunction(to_data(result.curve)), std::move(result.report)};
}

}  // namespace detail

/// Fits a spline y(x) with as few coefficients as it can find. The tolerance and the report's errors are along y.
/// Throws `InvalidInput` for input that breaks a rule, and for the options that only a curve has.
template <int Degree = 3>
[[nodiscard]] GraphResult fit(const Graph& graph, const Options& options) {
  return detail::run_on_graph<Degree>(graph, options, {});
}

/// The same for measured values: without a tolerance it estimates the noise, and it may leave out outliers.
template <int Degree = 3, class G>
requires std::same_as<std::remove_cvref_t<G>, Graph>
[[nodiscard]] GraphResult fit(const Noisy<G>& graph, const Options& options = {}) {
  return detail::run_on_graph<Degree>(graph.data, options, {.noisy = true, .outliers = graph.outliers});
}

}  // namespace batten
