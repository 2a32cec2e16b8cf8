#pragma once

#include <batten/core/zero_set.hpp>
#include <batten/knots/kernels/kernels.hpp>
#include <batten/numeric/bivariate_polynomial.hpp>
#include <batten/strategy/evolution.hpp>
#include <batten/strategy/tracing.hpp>

namespace batten {
namespace detail {

template <class S>
concept ZeroSetStrategy = std::convertible_to<S, Evolution> || std::convertible_to<S, Tracing>;

template <int Degree>
ZeroSetResult<Degree> to_zero_set_result(const implicit::ZeroSetOutcome& outcome) {
  ZeroSetResult<Degree> result{.proved = outcome.proved, .restarts = outcome.restarts, .report = outcome.report};
  for (const Spline<2>& curve : outcome.curves) result.curves.push_back(to_bspline<double, Degree>(curve));
  for (const auto& node : outcome.singular_points) result.singular_points.push_back({node.kind, to_point(node.at)});
  for (const Bounds<2>& box : outcome.doubtful) result.doubtful.push_back({to_point(box.min), to_point(box.max)});
  return result;
}

}  // namespace detail

/// Fits a B-spline of the given degree to each branch of f(x, y) = 0 in a box, and names the singular
/// points. The strategy is `Evolution` or `Tracing`.
/// A generic f is called once, with `Expression`s; any other is called many times, on this thread.
///
/// With `Status::ok` each zero in the box is within the tolerance of a curve or a singular point, and each
/// curve is within the tolerance of the zeros. Curves cross only near where the zeros meet. What cannot be decided
/// gives `Status::uncertain` and the boxes in doubt. Throws `InvalidInput` for an empty box, a tolerance that is not
/// positive, an f that is zero everywhere, or an option that is meant for points.
template <int Degree = 3, PlaneFunction F, detail::ZeroSetStrategy S = Evolution>
[[nodiscard]] ZeroSetResult<Degree> fit(const ZeroSet<F>& zeros, const Options& options, const S& strategy = {}) {
  static_assert(Degree >= 1 && Degree <= detail::max_degree, "the degree of a fit must be from 1 to 31");
  detail::Monitor monitor(options);
  const detail::Bounds<2> box{detail::to_vec(zeros.box.min), detail::to_vec(zeros.box.max)};
  const auto run = [&](detail::Recording* recording, const detail::implicit::PlainFunction* plain) {
    const detail::implicit::ZeroSetTask<detail::implicit::AnyField> task{
        {recording, plain}, box, options, {&detail::kernels_for<2, Degree>(), Degree}, monitor};
    if constexpr (std::convertible_to<S, Tracing>) {
      return detail::to_zero_set_result<Degree>(detail::implicit::trace_zero_set(task, strategy));
    } else {
      return detail::to_zero_set_result<Degree>(detail::evolution::evolve_zero_set(task, strategy));
    }
  };
  ZeroSetResult<Degree> result;
  if constexpr (detail::Recordable<F>) {
    detail::Recording recording(zeros.f);
    result = run(&recording, nullptr);
  } else {
    const auto values = [&](double x, double y) { return zeros.f(x, y); };
    const detail::implicit::PlainFunction plain = values;
    result = run(nullptr, &plain);
  }
  monitor.conclude(result.report);
  return result;
}

}  // namespace batten
