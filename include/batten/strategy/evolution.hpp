#pragma once

#include <batten/implicit/search.hpp>
#include <batten/strategy/evolution/evolver.hpp>
#include <batten/strategy/evolution/reconnect.hpp>
#include <batten/strategy/evolution/result.hpp>
#include <batten/strategy/strategy.hpp>

namespace batten {

/// The default strategy for zero sets, by Yang, Jüttler and González-Vega. A closed spline shrinks from the box onto
/// the zeros. It is cut at the box and reconnected at the singular points, and then evolves towards its foot points,
/// gaining control points until it is within the tolerance. Above `Effort::fast`, the steps of `FreeKnots` then
/// refit it to the zeros with fewer knots, and that is the answer.
///
/// An interval proof finds what the splines missed, so neither setting can make a branch vanish unreported. A branch
/// that the evolution cannot finish is made as `Tracing` makes it, and counted in `Report::traced`.
struct Evolution {
  static constexpr std::string_view name = "Evolution";  ///< For messages.

  /// The first curve's control points on each side of the box, from 2 to 256.
  int resolution = 16;
  /// The most cells that the proof examines, up to 100 million. What is left then is in doubt.
  std::size_t max_cells = 8'000'000;
  /// Leaves out the refit, at any effort: the curves are the evolved splines. A note says so if the promise could not
  /// be kept with those alone.
  bool as_published = false;
};

namespace detail::evolution {

template <PlaneField F>
ZeroSetOutcome evolve_zero_set(const ZeroSetTask<F>& task, const Evolution& settings) {
  validate(task.box, task.options, settings.max_cells);
  require_honoured(task.options.constraints, Evolution::name, [](Constraint /*constraint*/) { return false; });
  require_within("resolution", settings.resolution, 2, 256);
  F field(task.f, task.box, task.options.tolerance);
  BoxChart<F> chart{&field};
  Evolver<F> evolver(chart, settings.resolution, task.monitor);
  const auto search = [&] { evolver.evolve_box(); };
  const auto restart = [&](const Bounds<2>& region) {
    return evolver.evolve_around(region) || trace_missed(chart, region, task.monitor);
  };
  const Findings findings = chart_zeros(field, chart, search, restart, settings.max_cells, task.monitor);
  std::vector<ZeroBranch> branches = join_contours(chart);
  EvolvedBranches evolved = refine_branches(chart, branches, findings.stray, task.fit.degree, task.monitor);
  BranchFit fit = task.fit;
  fit.as_published = settings.as_published;
  return conclude_chart(chart, findings, std::move(branches), std::move(evolved), task.options, fit, task.monitor);
}

BATTEN_COMPILED_ONCE(evolve_zero_set<AnyField>);

}  // namespace detail::evolution
}  // namespace batten
