#pragma once

#include <batten/graph/series.hpp>

// A spline whose coefficients never fall never falls itself, and with enough knots such splines come as close to the
// data as any increasing function. Values are in the unit frame, and those of a decreasing function are negated.

namespace batten::detail::graph {

/// The increasing values that are nearest to the series in least squares (pool adjacent violators).
inline std::vector<Vec<1>> pooled(const Series& series) {
  struct Pool {
    double mean;
    double weight;
    std::size_t end;
  };
  const std::vector<double> weights = series.weights();
  std::vector<Pool> pools;
  for (std::size_t i = 0; i < series.size(); ++i) {
    Pool own{series.y[i][0], weights[i], i + 1};
    for (; !pools.empty() && pools.back().mean > own.mean; pools.pop_back()) {
      own.weight += pools.back().weight;
      own.mean += (pools.back().mean - own.mean) * (pools.back().weight / own.weight);
    }
    pools.push_back(own);
  }
  std::vector<Vec<1>> values;
  for (const Pool& pool : pools) values.resize(pool.end, pool.mean);
  return values;
}

/// About the least excess that an increasing function can have. It is exact for `Norm::rms`, and for `Norm::max` with
/// one tolerance. There the worst point is one that lies below an earlier one.
inline noise::Excess least_excess(const Series& series) {
  std::vector<double> errors(series.size());
  if (series.options.norm != Norm::max) {
    const std::vector<Vec<1>> values = pooled(series);
    for (std::size_t i = 0; i < series.size(); ++i) errors[i] = (values[i] - series.y[i]).max_norm();
    return series.excess(errors);
  }
  const auto tolerance = [&](std::size_t i) { return asked_tolerance(series.options, i); };
  for (std::size_t i = 0, top = 0; i < series.size(); ++i) {
    if (series.y[i][0] - tolerance(i) > series.y[top][0] - tolerance(top)) top = i;
    errors[i] = std::max(series.y[top][0] - series.y[i][0], 0.0) * tolerance(i) / (tolerance(i) + tolerance(top));
  }
  return series.excess(errors);
}

/// The best change to the coefficients that makes each `tied` one equal to the one before.
inline std::vector<Vec<1>> tied_change(const noise::SumOfSquares<1>& misfit, const std::vector<Vec<1>>& control,
                                       const noise::Marks& tied) {
  constexpr double ridge = 1e-11;  // A coefficient that the points hardly decide stays where it was.
  order::Indices group(control.size());
  std::vector<Vec<1>> change(control.size(), Vec<1>{});
  for (std::size_t j = 1, first = 0; j < control.size(); ++j) {
    first = tied[j] != 0 ? first : j;
    group[j] = group[j - 1] + (tied[j] != 0 ? 0 : 1);
    change[j] = control[first] - control[j];
  }
  NormalEquations<Vec<1>> grouped({group.back() + 1}, misfit.degree);
  misfit.for_each_entry([&](std::size_t i, std::size_t j, double entry) {
    grouped.matrix(group[i], group[j]) += i == j ? entry + ridge : group[i] == group[j] ? 2 * entry : entry;
  });
  const std::vector<Vec<1>> pull = misfit.pull_after(change);
  for (std::size_t j = 0; j < control.size(); ++j) grouped.pull[group[j]] += pull[j];
  const std::vector<Vec<1>>& shift = grouped.solve();
  for (std::size_t j = 0; j < control.size(); ++j) change[j] += shift[group[j]];
  return change;
}

/// In each group of tied coefficients, frees the tie whose two sides pull apart most. Returns whether any did.
inline bool release_ties(noise::Marks& tied, const std::vector<Vec<1>>& pull) {
  constexpr double rounding = 1e-15;
  bool released = false;
  std::pair<double, std::size_t> strongest{rounding, 0};
  double upwards = 0;
  for (std::size_t j = tied.size(); j-- > 0;) {
    upwards += pull[j][0];
    if (tied[j] != 0) {
      strongest = std::max(strongest, {upwards, j});
      continue;
    }
    released = released || strongest.second > 0;
    tied[strongest.second] = 0;
    strongest = {rounding, 0};
    upwards = 0;
  }
  return released;
}

/// Least squares under the constraint, by Lawson and Hanson's active sets. The coefficients must not fall.
inline void fit_increasing(const Observations<1>& data, Spline<1>& function) {
  constexpr int most_steps = 40;  // The next call goes on from where this one ends.
  const noise::SumOfSquares<1> misfit(data, function);
  const std::vector<Vec<1>> start = function.control;
  std::vector<Vec<1>>& control = function.control;
  noise::Marks tied(start.size());
  for (std::size_t j = 1; j < start.size(); ++j) tied[j] = start[j] == start[j - 1];
  double least = misfit.squares;
  for (int step = 0; step < most_steps; ++step) {
    const std::vector<Vec<1>> change = tied_change(misfit, start, tied);
    bool feasible = true;
    for (std::size_t j = 1; j < start.size(); ++j) {
      if (tied[j] != 0 || (start[j] + change[j])[0] >= (start[j - 1] + change[j - 1])[0]) continue;
      tied[j] = 1;
      feasible = false;
    }
    if (!feasible) continue;
    const double squares = misfit.squares_after(change);
    for (std::size_t j = 0; j < start.size() && squares <= least; ++j) {
      control[j] = tied[j] != 0 ? control[j - 1]
                   : j > 0      ? control[j - 1].max(start[j] + change[j])
                                : start[j] + change[j];
    }
    least = std::min(least, squares);
    if (!release_ties(tied, misfit.pull_after(change))) break;
  }
}

/// The polyline through the `guide`, which has a value for each point.
inline Vec<1> guide_at(const Series& series, const std::vector<Vec<1>>& guide, double at) {
  const std::vector<double>& x = series.x();
  const auto next = static_cast<std::size_t>(std::lower_bound(x.begin() + 1, x.end() - 1, at) - x.begin());
  const double share = std::clamp((at - x[next - 1]) / (x[next] - x[next - 1]), 0.0, 1.0);
  return std::lerp(guide[next - 1][0], guide[next][0], share);
}

/// Adds faint observations of the guide in the spans that have too few points to decide their shape. Without them, a
/// wide gap gets a plateau and a cliff.
inline void guide_sparse_spans(const Series& series, const std::vector<Vec<1>>& guide, const Spline<1>& function,
                               Observations<1>& data) {
  constexpr double faint = 0.01;  // Times the tolerance, so that they move no point by more than a small part of it.
  const std::vector<double>& x = series.x();
  const double weight = faint * std::min(series.options.tolerance, faint);
  for (std::size_t span = 0; span < function.spans(); ++span) {
    const double start = function.knots[span + function.degree];
    const double width = function.width(span);
    const auto inside =
        std::lower_bound(x.begin(), x.end(), start + width) - std::lower_bound(x.begin(), x.end(), start);
    if (static_cast<std::size_t>(inside) > function.degree) continue;
    for (const double share : {0.25, 0.75})
      data.add(guide_at(series, guide, start + share * width), start + share * width, weight);
  }
}

/// The increasing function on these knots that is best in the series' norm, by reweighted least squares. If it is
/// `bounded`, the first within the tolerance will do. `guide` is an increasing value for each point.
inline Spline<1> increasing_on(const Series& series, const std::vector<Vec<1>>& guide, Spline<1> function,
                               bool bounded) {
  constexpr int most_rounds = 30;
  constexpr double aim = 0.85;       // Of the error that would do. Points nearer than that lose weight,
  constexpr double heaviest = 1e4;   // and the others gain, up to this factor.
  constexpr double flattest = 0.01;  // Under a mean, a smaller share of the mean error gains no more weight.
  function.control[0] = guide[0];
  for (std::size_t j = 1; j < function.size(); ++j) {
    function.control[j] =
        guide_at(series, guide, greville(function.knots, function.degree, j)).max(function.control[j - 1]);
  }
  const std::vector<double> own = series.weights();
  Observations<1> data{series.y, series.x(), own};
  guide_sparse_spans(series, guide, function, data);
  std::pair<double, Spline<1>> best{unlimited, function};
  for (int round = 0; round < most_rounds; ++round) {
    fit_increasing(data, function);
    const std::vector<double> errors = series.errors(function);
    const double excess = series.excess(errors).value();
    if (excess < best.first) best = {excess, function};
    if (excess <= (bounded ? 1 : 0) || (series.options.norm == Norm::rms && round > 1)) break;
    for (std::size_t i = 0; i < series.size() && series.options.norm != Norm::rms; ++i) {
      const double ratio = errors[i] / asked_tolerance(series.options, i);
      const double gain = std::clamp(ratio / (aim * (bounded ? 1 : excess)), 0.5, 2.0);
      data.weights[i] = series.options.norm == Norm::max ? std::clamp(data.weights[i] * gain, own[i], heaviest * own[i])
                                                         : own[i] / std::max(ratio / excess, flattest);
    }
  }
  return best.second;
}

/// The function's breaks, and one more in each span that `stands_out`. Spans count from 1. A neighbour that is not
/// `filled` with points is split too, since it may be what holds that back, and one that is much wider is split in its
/// place.
inline std::vector<double> split_spans(const Spline<1>& function, FunctionRef<bool(std::size_t)> stands_out,
                                       const noise::Marks& filled) {
  constexpr double much_wider = 4;  // With no such bound, knots pile up beside a wide span and make a cliff there.
  const auto width = [&](std::size_t k) { return k > 0 && k <= function.spans() ? function.width(k - 1) : 0; };
  const auto crowds = [&](std::size_t k, std::size_t other) {
    return stands_out(k) && width(other) > much_wider * width(k);
  };
  std::vector<double> breaks{function.start()};
  for (std::size_t k = 1; k <= function.spans(); ++k) {
    const double end = function.knots[k + function.degree];
    const bool crowded = crowds(k - 1, k) || crowds(k + 1, k);
    const double at = crowds(k - 1, k)   ? breaks.back() + std::sqrt(width(k - 1) * width(k))
                      : crowds(k + 1, k) ? end - std::sqrt(width(k + 1) * width(k))
                                         : std::midpoint(breaks.back(), end);
    const bool own = stands_out(k) && !crowds(k, k - 1) && !crowds(k, k + 1);
    const bool split = own || crowded || (filled[k] == 0 && (stands_out(k - 1) || stands_out(k + 1)));
    if (split && breaks.back() < at && at < end) breaks.push_back(at);
    breaks.push_back(end);
  }
  return breaks;
}

/// The function's breaks, and more where its error stands out.
inline std::vector<double> finer_breaks(const Series& series, const std::vector<Vec<1>>& guide,
                                        const Spline<1>& function) {
  const bool by_largest = series.options.norm == Norm::max;
  const std::vector<double> errors = series.errors(function);
  std::vector<double> scores(function.spans() + 2);  // With an empty one at each end.
  noise::Marks filled(scores.size());
  for (std::size_t i = 0; i < series.size(); ++i) {
    const std::size_t k = find_span(function.knots, function.degree, series.x()[i]) + 1;
    const double tolerance = asked_tolerance(series.options, i);
    // Under a mean, only what an increasing function could gain counts.
    const double gain = std::pow(errors[i] / tolerance, 2) - std::pow((guide[i] - series.y[i])[0] / tolerance, 2);
    scores[k] =
        by_largest ? std::max(scores[k], errors[i] / tolerance) : scores[k] + weight_of(series.options, i) * gain;
    filled[k] = 1;
  }
  const double worst = *std::max_element(scores.begin(), scores.end());
  const auto stands_out = [&](std::size_t k) { return scores[k] > std::max(worst / 2, by_largest ? 1.0 : 0.0); };
  return split_spans(function, stands_out, filled);
}

/// Makes a function increasing, and adds knots until it is within the tolerance again, unless they are limited.
inline Spline<1> made_increasing(const Series& series, Spline<1> function, bool bounded, Monitor& monitor) {
  constexpr int most_rounds = 60;
  const Constraints& c = series.options.constraints;
  const bool fixed = c.control_points > 0 || !c.knots.empty();
  // With as many knots between each two points as a polyline has, any increasing values can be met.
  const std::size_t most = c.max_control_points > 0 ? c.max_control_points : 4 * (function.degree + 1) * series.size();
  const std::vector<Vec<1>> guide = pooled(series);
  function = increasing_on(series, guide, std::move(function), bounded && !fixed);
  for (int round = 0; round < most_rounds && !fixed && !monitor.should_stop(); ++round) {
    if (series.excess(series.errors(function)).value() <= 1) break;
    Spline<1> finer = spline_over<1>(finer_breaks(series, guide, function), function.degree, false, {});
    if (finer.size() == function.size() || finer.size() > most) break;
    function = increasing_on(series, guide, std::move(finer), true);
  }
  return function;
}

}  // namespace batten::detail::graph
