#pragma once

#include <batten/foot/fast_marching.hpp>
#include <batten/strategy/run.hpp>
#include <batten/strategy/sdm/adjust.hpp>
#include <batten/strategy/shared/given_start.hpp>

namespace batten {
namespace detail::sdm {

/// All of the method, for every degree and provider.
template <int Dim>
Solution<Dim> fit_active_curve(const Task<Dim>& problem, const Settings& settings,
                               const std::optional<CurveData>& start, const AnyProvider<Dim>& provider) {
  const auto run = [&](const Task<Dim>& task, Budget budget) {
    const Target<Dim> target(task, provider);
    Strip<Dim> first = start ? start_from_curve(target, unit_start(task, *start), settings.samples_per_span)
                             : start_from_pieces(target, settings.samples_per_span);
    return Adjustment<Dim>(target, settings, budget, std::move(first)).run();
  };
  return settings.adjust ? CountSearch<Dim>(problem, run).run() : run(problem, budget_of(problem.options.constraints));
}

/// The paper's grids, in place of the caller's provider or with its settings.
template <int Dim, std::copy_constructible Provider>
AnyProvider<Dim> grids_alone([[maybe_unused]] const Provider& provider) {
  constexpr bool has_grids = std::same_as<Provider, FastMarching>;
  require(Dim == 2, Setting{"as_published"}, " reads the target off grids, which are only for points in the plane");
  require(has_grids || std::same_as<Provider, Newton>, Setting{"as_published"},
          " reads the target off grids: it takes no other provider than FastMarching");
  if constexpr (Dim == 2) {
    FastMarching grids;
    if constexpr (has_grids) grids = provider;
    grids.polish = false;
    return built_in_provider<Dim>(grids);
  }
  return {};
}

BATTEN_COMPILED_ONCE(fit_active_curve<2>);
BATTEN_COMPILED_ONCE(fit_active_curve<3>);

}  // namespace detail::sdm

/// Squared distance minimisation with control point adjustment, after Yang, Wang and Sun (2004).
///
/// Samples of a uniform B-spline slide along a target curve through the points. Control points are
/// inserted until the promise holds, then removed while it does. `Provider` finds the samples' feet on
/// the target; with `Options::threads` above 1, several threads ask its locator at once.
template <std::copy_constructible Provider = Newton>
struct Sdm {
  /// The name in messages.
  static constexpr std::string_view name = "Sdm";

  /// The samples on each span, from 4 to 1000.
  int samples_per_span = 10;
  /// The most steps in one minimisation, from 1 to 100,000.
  int max_iterations = 20;
  /// The weight of the fairness term, from 0 to 1e6: the cost, in squared tolerances, of a span that
  /// bends by one radian. Each sample costs its squared distance.
  double fairness = 0.1;
  /// Whether to insert and remove control points. Without that the start is only minimised, and may
  /// well miss the tolerance.
  bool adjust = true;
  /// A curve to start from, in the caller's coordinates, in place of one span for each monotone piece of
  /// the target. It has the fit's degree and dimension. Its control points are taken, on uniform knots.
  std::optional<CurveData> start{};
  /// The settings of the foot-point provider.
  Provider provider{};
  /// Reads the feet, normals and curvatures off the paper's distance field, as `FastMarching{.polish = false}` does.
  /// The points must be in the plane. The provider is `FastMarching`, or else the default, which is then not used.
  bool as_published = false;

  /// It honours a given number of control points, and a cap.
  static constexpr bool honours(Constraint constraint) {
    return constraint == Constraint::control_points || constraint == Constraint::max_control_points;
  }

  /// Called by `fit()`. Throws `InvalidInput` for a setting out of range.
  template <int Degree, int Dim>
  [[nodiscard]] Candidate<Dim, Degree> fit(const Problem<Dim>& problem) const {
    return detail::fit_problem<Degree>(*this, problem);
  }
};

template <class Provider>
struct detail::Method<Sdm<Provider>> {
  template <int Degree, int Dim>
  static Solution<Dim> solve(const Sdm<Provider>& own, const Task<Dim>& problem) {
    require_within("samples_per_span", own.samples_per_span, 4, 1000);
    require_within("max_iterations", own.max_iterations, 1, 100'000);
    require_within("fairness", own.fairness, 0, 1e6);
    return sdm::fit_active_curve(
        problem, {static_cast<std::size_t>(own.samples_per_span), own.max_iterations, own.fairness, own.adjust},
        own.start, own.as_published ? sdm::grids_alone<Dim>(own.provider) : any_provider<Dim, 3>(own.provider));
  }
};

}  // namespace batten
