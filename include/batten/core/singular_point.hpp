#pragma once

#include <batten/core/point.hpp>
#include <batten/core/singularity.hpp>

namespace batten {

/// A point of a zero set at which the gradient vanishes.
struct SingularPoint {
  Singularity kind = Singularity::higher;            ///< What the zero set does there.
  Point<double, 2> at = Point<double, 2>(0.0, 0.0);  ///< Where it is.
};

}  // namespace batten
