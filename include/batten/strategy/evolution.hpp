#pragma once

#include <batten/strategy/evolution/conclude.hpp>
#include <batten/strategy/evolution/proof.hpp>
#include <batten/strategy/evolution/result.hpp>

namespace batten {

/// The strategy for zero sets, after Yang, Jüttler and González-Vega: a closed spline shrinks from the
/// box onto the zeros. An interval proof then sends it to whatever it missed, so neither setting can
/// make a branch vanish unreported.
struct Evolution {
  static constexpr std::string_view name = "Evolution";  ///< For messages.

  /// The first curve's control points on each side of the box, from 2 to 256.
  int resolution = 16;
  /// The most cells that the proof examines, up to 100 million. What is left then is in doubt.
  std::size_t max_cells = 8'000'000;
};

namespace detail::evolution {

inline void require_side(char axis, double low, double high) {
  require(std::isfinite(low) && std::isfinite(high) && low < high, "the box runs from ", low, " to ", high, " in ",
          axis, ": it must be finite, with its lower bound below its upper");
  const double magnitude = std::max(-low, high);
  require(magnitude <= 1e150 && high - low >= std::max(1e-150, 1e-11 * magnitude), "the box runs from ", low, " to ",
          high, " in ", axis, ": its bounds must be within 1e150, and apart by 1e-150 and by 1e-11 of their size");
}

inline void validate(const Box<>& box, const Options& options, const Evolution& settings) {
  require_side('x', box.min.x(), box.max.x());
  require_side('y', box.min.y(), box.max.y());
  require(options.tolerance > 0, "tolerance is ", options.tolerance, ": for a zero set it must be positive");
  detail::validate(options);
  require(!options.closed, "closed is set, but a zero set's branches are open or closed by themselves");
  require(options.norm == Norm::max, "norm is not max, but for a zero set the tolerance bounds the largest distance");
  require(options.bulge == Options{}.bulge, "bulge is ", options.bulge, ", but a zero set has no chords to bulge from");
  require_honoured<Evolution>(options.constraints);
  require(settings.resolution >= 2 && settings.resolution <= 256, "resolution is ", settings.resolution,
          ": it must be from 2 to 256");
  require(settings.max_cells >= 1 && settings.max_cells <= 100'000'000, "max_cells is ", settings.max_cells,
          ": it must be from 1 to 100000000");
}

/// Expands f about the singular points whose noise is wider than the sag, or too wide to name them.
/// Returns whether f changed.
inline bool sharpen(Field& field, const Chart& chart) {
  bool changed = false;
  for (const Node& node : chart.nodes) {
    if (node.radius > field.scales().sag) changed |= field.expand_about(round_point(node.at));
  }
  for (const Xy smear : chart.smears) changed |= field.expand_about(round_point(smear));
  return changed;
}

template <int Degree>
void refine_all(const Chart& chart, const Field& field, double stray, const Options& options, Monitor& monitor,
                ZeroSetResult<Degree>& result) {
  const std::vector<Branch> branches = join_arcs(chart, field.scales().landing);
  std::vector<std::optional<Result<double, 2, Degree>>> fits(branches.size());
  parallel_for(fits.size(), options.threads,
               [&](std::size_t i) { fits[i] = refine<Degree>(branches[i], field, stray, options, monitor); });
  for (auto& branch : fits) {
    add_branch(result.report, branch->report);
    result.curves.push_back(std::move(branch->curve));
  }
  const std::vector<CurveData> shown(result.curves.begin(), result.curves.end());
  monitor.proceed("refine", shown, result.report.max_error);
}

/// All of `fit()` that does not depend on the type of f.
template <int Degree>
ZeroSetResult<Degree> fit_zero_set(Erased f, const Box<>& box, const Options& options, const Evolution& settings,
                                   Monitor& monitor) {
  Field field(std::move(f), {{box.min.x(), box.min.y()}, {box.max.x(), box.max.y()}}, options.tolerance);
  const Scales& scales = field.scales();
  Search search(field, monitor);
  search.evolve(field.box(), settings.resolution);
  if (sharpen(field, search.chart())) {
    search = Search(field, monitor);
    search.evolve(field.box(), settings.resolution);
  }
  const Findings findings = Proof(field, search, monitor).run(settings.max_cells);
  ZeroSetResult<Degree> result{.singular_points = singular_points_of(search.chart(), scales),
                               .doubtful = boxes_around(findings.doubts, field),
                               .restarts = findings.restarts};
  refine_all(search.chart(), field, findings.stray, options, monitor, result);

  if (!result.doubtful.empty()) {
    fall_short(result.report, Status::uncertain, describe_doubt(result.doubtful, findings.cut_short));
  } else if (const double finest = scales.tolerance * scales.unit; finest > options.tolerance) {
    fall_short(result.report, Status::beyond_precision,
               text("the tolerance is finer than the numbers can carry here: the finest is about ", rounded(finest)));
  }
  result.proved = field.exact() && result.report.promise_kept;
  return result;
}

}  // namespace detail::evolution
}  // namespace batten
