#pragma once

#include <batten/core/options.hpp>

namespace batten {
namespace detail::svg_in {

/// The share of the tolerance by which a polyline may miss its path.
inline constexpr double chord_share = 0.05;
/// The share within which a segment counts as none: relative coordinates seldom bring a loop back to its start exactly.
inline constexpr double speck_share = 1e-4;

}  // namespace detail::svg_in

/// The options with which to fit what `read_svg` read at `options.tolerance`. With `Status::ok` each subpath and its
/// curve are then everywhere within that tolerance of each other. The norm must be `Norm::max`; `bulge` is not used.
[[nodiscard]] inline Options options_for_svg(Options options) {
  using namespace detail::svg_in;
  detail::require(options.norm == Norm::max, detail::Setting{"norm"}, " must be max for the curves of an SVG drawing");
  options.tolerance *= 1 - chord_share - 2 * speck_share;
  options.bulge = 0;
  return options;
}

}  // namespace batten
