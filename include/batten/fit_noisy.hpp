#pragma once

#include <batten/core/noisy.hpp>
#include <batten/core/unordered.hpp>
#include <batten/fit.hpp>
#include <batten/noise/fit_readings.hpp>

namespace batten {
namespace detail {

/// The thin layer over `fit_readings` that knows the scalar, the degree and the strategy.
template <int Degree, Points P, Strategy<dimension_of<P>, Degree> S>
Result<ScalarOf<P>, dimension_of<P>, Degree> run_on_readings(const P& points, const Options& options,
                                                             noise::Provenance provenance, const S& strategy) {
  using Scalar = ScalarOf<P>;
  constexpr int dim = dimension_of<P>;
  Monitor monitor(options);
  // A constraint that the strategy would ignore is refused before any other.
  provenance.degree = recipe_for<Scalar, Degree, dim>(strategy, options).degree;
  provenance.takes_count = honoured_by<S>(Constraint::control_points);
  const auto fit_ordered = [&](const std::vector<Vec<dim>>& own, const Options& ordered,
                               std::vector<std::size_t>& chosen) {
    return divert_indices(strategy, chosen, [&](const S& diverted) {
      return run_pipeline(own, ordered, recipe_for<Scalar, Degree, dim>(diverted, ordered).advising(), monitor);
    });
  };
  noise::Fitted<dim> fitted = noise::fit_readings<dim>(gather(points), options, provenance, monitor, fit_ordered);
  publish_indices(strategy, fitted.chosen);
  monitor.conclude(fitted.result.report);
  return to_result<Scalar, Degree>(std::move(fitted.result));
}

}  // namespace detail

/// Fits a B-spline to measured points in order. Without a tolerance it estimates the noise, reports it, and returns
/// the curve that it takes to be nearest to the truth. With one, the promise holds for the points that are not left out
/// as outliers.
///
/// Noise along the curve is not forced into order, so the result's parameters may decrease here and there. Time stamps
/// in `Constraints::parameters` may repeat.
template <int Degree = 3, class P, Strategy<detail::dimension_of<std::remove_cvref_t<P>>, Degree> S = FreeKnots>
[[nodiscard]] auto fit(const Noisy<P>& points, const Options& options = {}, const S& strategy = {}) {
  return detail::run_on_readings<Degree>(points.data, options, {.noisy = true, .outliers = points.outliers}, strategy);
}

/// The same for measured points in no order: `fit(Noisy{Unordered{cloud}})`.
template <int Degree = 3, class U, class P = std::remove_cvref_t<decltype(std::remove_cvref_t<U>::points)>,
          Strategy<detail::dimension_of<P>, Degree> S = FreeKnots>
requires detail::is_unordered<std::remove_cvref_t<U>>
[[nodiscard]] auto fit(const Noisy<U>& cloud, const Options& options = {}, const S& strategy = {}) {
  return detail::run_on_readings<Degree>(cloud.data.points, options,
                                         {.noisy = true, .unordered = true, .outliers = cloud.outliers}, strategy);
}

}  // namespace batten
