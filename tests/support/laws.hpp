#pragma once

#include <batten/core/point_view.hpp>
#include <batten/strategy/run.hpp>
#include <functional>

#include "support/breach.hpp"

// The laws that every strategy obeys, written once.

namespace support {

/// Checks that the status is `ok`, and that there is no `breach`.
void check_promise(const Cloud& points, const batten::Options& options, const Outcome& result);

template <class Vector, class Scalar, int Dim, int Degree>
void check_promise(const std::vector<Vector>& points, const batten::Options& options,
                   const batten::Result<Scalar, Dim, Degree>& result) {
  check_promise(to_cloud(points), options, outcome(result));
}

using Fitter = std::function<Outcome(const Cloud&, const batten::Options&)>;

/// `fit()` with this strategy, behind one type. It does not compile the default strategy.
template <int Dim, int Degree, class Scalar = double, class Strategy>
Fitter fitter(Strategy strategy) {
  return [strategy](const Cloud& cloud, const batten::Options& options) {
    batten::detail::Monitor monitor(options);
    auto result =
        batten::detail::run<Scalar, Degree>(batten::detail::gather(cloud.leftCols<Dim>()), options, strategy, monitor);
    monitor.conclude(result.report);
    return outcome(result);
  };
}

/// The promise on smooth, noisy and awkward points, open and closed, at several tolerances.
void check_shapes(const Fitter& fit, int dimension);

/// `check_shapes`, then the norms, bulge, interpolation, units, repeatability and the observer.
void check_laws(const Fitter& fit, int dimension);

}  // namespace support
