#pragma once

#include <batten/core/zero_set.hpp>
#include <batten/numeric/bivariate_polynomial.hpp>
#include <batten/strategy/evolution.hpp>

namespace batten {

/// Fits a B-spline of the given degree to each branch of f(x, y) = 0 in a box, and names the singular
/// points. A generic f is called once, with `Expression`s; any other is called many times, on this thread.
///
/// With `Status::ok` each zero in the box is within the tolerance of a curve or a singular point, and each
/// curve is within the tolerance of the zeros. What cannot be decided gives `Status::uncertain` and the
/// boxes in doubt. Throws `InvalidInput` for an empty box, a tolerance that is not positive, an f that is
/// zero everywhere, or an option that is meant for points.
template <int Degree = 3, PlaneFunction F>
[[nodiscard]] ZeroSetResult<Degree> fit(const ZeroSet<F>& zeros, const Options& options,
                                        const Evolution& strategy = {}) {
  detail::Monitor monitor(options);
  detail::evolution::validate(zeros.box, options, strategy);
  detail::evolution::Erased f;
  if constexpr (detail::Recordable<F>) {
    f.recording.emplace(zeros.f);
  } else {
    f.plain = std::cref(zeros.f);
  }
  auto result = detail::evolution::fit_zero_set<Degree>(std::move(f), zeros.box, options, strategy, monitor);
  monitor.conclude(result.report);
  return result;
}

}  // namespace batten
