#pragma once

#include <batten/ordering/fit_cloud.hpp>
#include <batten/together/fit_outlines.hpp>

// Fits clouds together. Only a fit settles a cloud's order and the tolerance that suits it, so each is first fitted
// alone.

namespace batten::detail::together {

/// Each cloud in its order, with sources that count through all the clouds. The options have no observer.
template <int Dim>
std::vector<order::Attempt<Dim>> order_each(const std::vector<Given<Dim>>& clouds, const Options& options,
                                            const Recipe<Dim>& recipe) {
  std::vector<std::size_t> starts{0};
  for (const Given<Dim>& cloud : clouds) starts.push_back(starts.back() + cloud.points.size());
  const std::vector<double>& tolerances = options.constraints.tolerances;
  Options common = options;
  common.observer = {};
  common.threads = 1;
  common.constraints.tolerances = {};
  Monitor monitor(common);
  const auto fit = [&](const std::vector<Vec<Dim>>& points, const Options& ordered, order::Indices& /*chosen*/) {
    return run_pipeline(points, ordered, recipe, monitor);
  };
  std::vector<order::Attempt<Dim>> attempts(clouds.size());
  parallel_for(clouds.size(), options.threads, [&](std::size_t k) {
    Options own = common;
    if (!tolerances.empty())
      own.constraints.tolerances.assign(&tolerances[starts[k]], tolerances.data() + starts[k + 1]);
    attempts[k] = order::fit_cloud<Dim>(clouds[k].points, own, recipe.degree, monitor, fit);
  });
  return attempts;
}

/// Restates a fit of the ordered points for the clouds, in which each point gets its nearest place on its curve.
template <int Dim>
void restore_each(Outcomes<Dim>& result, const std::vector<Given<Dim>>& clouds,
                  const std::vector<order::Attempt<Dim>>& attempts) {
  order::Indices sources;
  std::vector<double> distances;
  double scale = 0;
  for (const order::Attempt<Dim>& attempt : attempts) scale = std::max(scale, attempt.arranged.frame.scale);
  for (std::size_t k = 0; k < clouds.size(); ++k) {
    const order::Arrangement<Dim>& arranged = attempts[k].arranged;
    for (const std::size_t source : arranged.sources) sources.push_back(distances.size() + source);
    const NewtonLocator<Dim> locator(arranged.frame.to_unit(result.curves[k]));
    result.parameters[k].clear();
    for (const Vec<Dim>& point : clouds[k].points) {
      const Projection<Dim> foot = locator.foot(arranged.frame.to_unit(point));
      result.parameters[k].push_back(foot.parameter);
      distances.push_back(foot.distance * (arranged.frame.scale / scale));
    }
  }
  report_errors(result.report, distances, scale);
  order::renumber(result.report, sources);
}

/// Takes over the failure of the first cloud that fell short alone.
template <int Dim>
BATTEN_COLD void report_clouds(Report& report, const std::vector<order::Attempt<Dim>>& attempts) {
  for (std::size_t k = 0, first = 0; k < attempts.size(); first += attempts[k++].result.report.points) {
    const Report& own = attempts[k].result.report;
    if (own.status == Status::ok) continue;
    const Remark cause = renumbered(own.cause, [&](std::size_t i) { return first + i; });
    return fall_short(report, own.status, remark(cause.code, "outline ", k, ": ", cause));
  }
}

template <int Dim>
Outcomes<Dim> fit_clouds(const std::vector<Given<Dim>>& clouds, const Options& options, const Recipe<Dim>& recipe) {
  const Monitor clock(options);
  validate_outlines(clouds, options, recipe.degree);
  for (std::size_t k = 0; k < clouds.size(); ++k) {
    const std::size_t distinct = order::Sites<Dim>(clouds[k].points).points.size();
    require_enough(distinct, options.closed, remark(Code::none, "outline ", k));
  }
  const std::vector<order::Attempt<Dim>> attempts = order_each(clouds, options, recipe);
  std::vector<Given<Dim>> outlines;
  Options ordered = options;
  ordered.constraints.tolerances.clear();
  for (const order::Attempt<Dim>& attempt : attempts) {
    const order::Arrangement<Dim>& arranged = attempt.arranged;
    outlines.push_back({arranged.points, options.closed});
    for (std::size_t i = 0; i < arranged.points.size(); ++i) {
      ordered.constraints.tolerances.push_back(tolerance_of(arranged.options, i));
    }
  }
  ordered.time_limit = std::max(options.time_limit - clock.seconds(), 0.0);
  if (options.observer) ordered.observer = std::cref(options.observer);
  Outcomes<Dim> result = fit_outlines(outlines, ordered, recipe);
  restore_each(result, clouds, attempts);
  if (result.report.status != Status::stopped) report_clouds(result.report, attempts);
  result.report.seconds = clock.seconds();
  return result;
}

BATTEN_COMPILED_ONCE(fit_clouds<2>);
BATTEN_COMPILED_ONCE(fit_clouds<3>);

}  // namespace batten::detail::together
