#pragma once

#include <batten/numeric/interior_point.hpp>
#include <batten/verify/curvature.hpp>

// What the terms of the posts and those of the curvature share.

namespace batten::detail::drivable {

using qp::Band, qp::Cost, qp::InteriorPoint, qp::Linear, qp::Multipliers, qp::Spring;

/// The slopes of a quantity by the coordinates of a span's control points.
template <int Dim>
struct Slopes {
  double values[Dim * (max_degree + 1)];

  /// For the part along `direction` of the sum of the control points times `weights`.
  BATTEN_INLINE Slopes(std::span<const double> weights, const Vec<Dim>& direction) {
    for (std::size_t j = 0; j < weights.size(); ++j) {
      for (std::size_t d = 0; d < Dim; ++d) values[j * Dim + d] = weights[j] * direction[d];
    }
  }

  BATTEN_INLINE void add(std::span<const double> weights, const Vec<Dim>& direction) {
    for (std::size_t j = 0; j < weights.size(); ++j) {
      for (std::size_t d = 0; d < Dim; ++d) values[j * Dim + d] += weights[j] * direction[d];
    }
  }
};

/// The normals across a tangent, of which the first is given.
template <int Dim>
BATTEN_INLINE std::array<Vec<Dim>, Dim - 1> normals_of([[maybe_unused]] const Vec<Dim>& tangent,
                                                       const Vec<Dim>& normal) {
  if constexpr (Dim == 2) {
    return {normal};
  } else {
    const Bivector<3> plane = wedge_product(tangent, normal, 1);
    return {normal, Vec<3>{plane[2], -plane[1], plane[0]}};
  }
}

/// In space a bound on a vector's length is a circle across the curve, and the first normal's band is its tangent. This
/// is the stiffness along the second normal that the circle's bend adds.
inline double round_stiffness(const Multipliers& first, const Band& band) {
  return band.high > 0 ? first.total_force() / band.high : 0;
}

}  // namespace batten::detail::drivable
