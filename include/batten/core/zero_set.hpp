#pragma once

#include <batten/core/point.hpp>
#include <concepts>

namespace batten {

/// A function of x and y: a generic lambda, a `BivariatePolynomial`, a `Formula`, or anything that
/// takes two doubles and returns one.
template <class F>
concept PlaneFunction = std::is_invocable_r_v<double, const F&, double, double>;

/// The points of a box at which f(x, y) = 0, as in `ZeroSet{f, {{-1, -1}, {1, 1}}}`.
template <PlaneFunction F>
struct ZeroSet {
  F f{};                        ///< Smooth, with zeros that form curves and isolated points.
  Box<> box{{-1, -1}, {1, 1}};  ///< Finite and not empty. Its edge belongs to it.
};

template <PlaneFunction F>
ZeroSet(F, Box<>) -> ZeroSet<F>;

}  // namespace batten
