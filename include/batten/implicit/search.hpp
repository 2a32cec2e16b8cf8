#pragma once

#include <batten/implicit/conclude.hpp>

// What the strategies for zero sets share: the rules for their input, and the way from a first search to the proof.

namespace batten::detail::implicit {

/// A call of `fit()` on a zero set, without the type of f and with the degree as a value.
template <PlaneField F>
struct ZeroSetTask {
  typename F::Definition f;
  Bounds<2> box;
  const Options& options;
  BranchFit fit;
  Monitor& monitor;
};

BATTEN_COLD inline void require_side(char axis, double low, double high) {
  require(is_finite(low) && is_finite(high) && low < high, "the box runs from ", low, " to ", high, " in ", axis,
          ": it must be finite, with its lower bound below its upper");
  const double magnitude = std::max(-low, high);
  require(magnitude <= 1e150 && high - low >= std::max(1e-150, 1e-11 * magnitude), "the box runs from ", low, " to ",
          high, " in ", axis, ": its bounds must be within 1e150, and apart by 1e-150 and by 1e-11 of their size");
}

BATTEN_COLD inline void validate(const Bounds<2>& box, const Options& options, std::size_t max_cells) {
  require_side('x', box.min.x(), box.max.x());
  require_side('y', box.min.y(), box.max.y());
  require(options.tolerance > 0, Setting{"tolerance"}, " is ", options.tolerance,
          ": for a zero set it must be positive");
  detail::validate(options);
  require(!options.closed, "closed is set, but a zero set's branches are open or closed by themselves");
  require(options.fewest == Fewest::control_points, "a zero set cannot be fitted for the fewest segments");
  require(options.norm == Norm::max, "norm is not max, but for a zero set the tolerance bounds the largest distance");
  require(options.bulge == Options{}.bulge, "bulge is ", options.bulge, ", but a zero set has no chords to bulge from");
  require(max_cells >= 1 && max_cells <= 100'000'000, "max_cells is ", max_cells, ": it must be from 1 to 100000000");
}

/// Expands f about the singular points whose noise is wider than the sag, or too wide to name them.
/// Returns whether f changed.
template <PlaneField F>
bool sharpen(F& field, const BoxChart<F>& chart) {
  bool changed = false;
  for (const ChartNode& node : chart.nodes) {
    if (node.radius > field.scales().sag) changed |= field.expand_about(round_point(node.at));
  }
  for (const Vec<2> smear : chart.smears) changed |= field.expand_about(round_point(smear));
  return changed;
}

/// Fills an empty chart by a search of the whole box, and by `restart` wherever the proof finds zeros that it lacks.
template <PlaneField F>
Findings chart_zeros(F& field, BoxChart<F>& chart, FunctionRef<void()> search, typename Proof<F>::Restart restart,
                     std::size_t max_cells, Monitor& monitor) {
  search();
  if (sharpen(field, chart)) {
    chart = {&field};
    search();
  }
  return Proof<F>(chart, restart, monitor).run(max_cells);
}

}  // namespace batten::detail::implicit
