#pragma once

#include <batten/spline/arc.hpp>
#include <batten/steps/order/restore.hpp>

namespace batten::detail::order {

/// Whether a fit has tied a loop that the band does not have.
template <int Dim>
bool tangled(const CurveData& curve, const Arrangement<Dim>& arranged) {
  if (!arranged.simple_band || arranged.status != Status::ok) return false;
  Line<Dim> line{{}, curve.closed};
  for (const Arc<Dim>& arc : arcs_of<Dim>(curve)) {
    for (int k = 0; k < 64; ++k) line.nodes.push_back(arranged.frame.to_unit(arc.at(k / 64.0)));
  }
  return crosses_itself(line);
}

/// Fits a cloud by way of `fit_ordered(points, options)`. The caller concludes the monitor.
template <int Degree, int Dim, std::invocable<const std::vector<Vec<Dim>>&, const Options&> Fit>
auto fit_cloud(const std::vector<Vec<Dim>>& cloud, const Options& options, Monitor& monitor, Fit fit_ordered) {
  Arrangement<Dim> arranged = arrange(cloud, options, Degree, monitor);
  const auto fit = [&] {
    arranged.options.time_limit = std::max(0.0, options.time_limit - monitor.seconds());
    return fit_ordered(arranged.points, arranged.options);
  };
  auto result = fit();
  // At a sharp corner of a band, a small loop can fit the noise as well as the corner does. Whether one
  // forms is chance, and a slightly finer tolerance is another draw. A long curve has too many corners for that.
  const bool retries = result.ok() && result.curve.size() <= 200 && arranged.options.tolerance > 0;
  for (int left = retries && tangled(result.curve, arranged) ? 6 : 0; left > 0 && !monitor.should_stop(); --left) {
    scale_tolerances(arranged.options, 0.993);
    auto other = fit();
    if (other.report.status == Status::stopped) break;
    if (!other.ok() || tangled(other.curve, arranged)) continue;
    result = std::move(other);
    break;
  }
  restore(result, arranged);
  return result;
}

}  // namespace batten::detail::order
