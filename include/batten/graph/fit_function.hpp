#pragma once

#include <batten/core/graph.hpp>
#include <batten/graph/with_form.hpp>
#include <batten/noise/fit_readings.hpp>

// From the caller's values of a function, in any order and perhaps noisy, to its spline.

namespace batten::detail::graph {

inline void validate_form(const Graph& data, const Options& options) {
  const Form form = Form::of(data);
  for (const auto& [bound, name] : {std::pair{data.at_least, "at_least"}, {data.at_most, "at_most"}})
    require(is_finite(bound.value_or(0)), Setting{name}, " is ", bound.value_or(0), ": it must be finite");
  require(form.low < form.high, Setting{"at_least"}, " is ", form.low, ": it must be below ", Setting{"at_most"},
          ", which is ", form.high);
  require(is_finite(data.period) && data.period >= 0, Setting{"period"}, " is ", data.period,
          ": it must be finite and not negative");
  require(data.period == 0 || (form.way == 0 && form.bend == 0), "a function with a ", Setting{"period"},
          " can be neither monotone nor convex");
  require(!form.asks_anything() || options.constraints.through.empty(),
          "a monotone, convex or bounded graph cannot have ", Setting{"through"});
}

inline void validate_graph(const Graph& data, const Options& options, std::size_t degree) {
  validate(options);
  require(data.x.size() == data.y.size(), "there are ", data.x.size(), " values of x and ", data.y.size(), " of y");
  require(!data.x.empty(), "there are no points");
  for (std::size_t i = 0; i < data.x.size(); ++i) {
    require(is_finite(data.x[i] - data.x[0]) && is_finite(data.y[i]), "point ", PointIndex{i}, " is (", data.x[i], ", ",
            data.y[i], "): coordinates must be finite");
  }
  require(std::count(data.x.begin(), data.x.end(), data.x[0]) < std::ssize(data.x), "all x are ", data.x[0],
          ": a graph needs at least 2 that differ");
  const Constraints& c = options.constraints;
  const auto forbid = [](bool set, std::string_view field) {
    require(!set, Setting{field}, " is set, but a graph cannot have it");
  };
  forbid(options.closed, "closed");
  forbid(!c.parameters.empty(), "parameters");
  for (const auto& [kind, field] : requested(c)) forbid(is_at_end(kind), field.name);
  forbid(c.corner_angle != 0, "corner_angle");
  forbid(c.fair, "fair");
  validate_form(data, options);
  Options own = options;
  own.closed = data.period > 0;
  validate_constraints(own, {data.x.size(), 1, degree}, false);
}

/// Each x in the period that starts at the least. Those that differ only by the rounding of that become equal.
inline std::vector<double> folded(std::span<const double> given, double period) {
  std::vector<double> x(given.begin(), given.end());
  if (period == 0) return x;
  const auto [least, greatest] = std::ranges::minmax(x);
  const double rounding = 8 * std::numeric_limits<double>::epsilon() * (std::abs(least) + std::abs(greatest) + period);
  for (double& value : x) {
    const double phase = std::fmod(value - least, period);
    if (value - least >= period - rounding) value = least + (phase < period - rounding ? phase : 0);
  }
  const order::Indices order = order::order_by(x);
  for (std::size_t k = 1; k < order.size(); ++k) {
    if (x[order[k]] - x[order[k - 1]] <= rounding) x[order[k]] = x[order[k - 1]];
  }
  return x;
}

/// The values in order of x. `sources` gets the caller's index of each.
inline Series series_of(const Graph& data, const Options& options, order::Indices& sources) {
  const std::vector<double> x = folded(data.x, data.period);
  sources = order::order_by(x);
  Series sorted{order::pick(std::vector<Vec<1>>(data.y.begin(), data.y.end()), sources), options};
  Constraints& c = sorted.options.constraints;
  order::restate(c, sources, sources.size(), 0);
  c.parameters = order::pick(x, sources);
  sorted.options.closed = data.period > 0;
  c.free_ends = !sorted.options.closed;
  if (!sorted.options.closed) return sorted;
  std::vector<double> phases = c.parameters;
  const auto distinct = std::unique(phases.begin(), phases.end()) - phases.begin();
  require(distinct >= 3, "with a ", Setting{"period"}, " of ", data.period, " the x have ", distinct,
          " distinct phases: a graph needs at least 3");
  c.parameters.push_back(c.parameters.front() + data.period);
  close_loop(sorted);
  sources.resize(sorted.size(), sources.front());
  return sorted;
}

/// The caller concludes the monitor. It is a template so that `batten::compiled` can hold it.
template <int Dim>
requires(Dim == 1) Outcome<Dim> fit_function(const Graph& data, const Options& options,
                                             const noise::Provenance& provenance, Monitor& monitor,
                                             PlaneFit fit_plane) {
  validate_graph(data, options, provenance.degree);
  order::Indices sources;
  const Series sorted = series_of(data, options, sources);
  const Form form = Form::of(data);
  const bool denoised = provenance.noisy && !noise::has_tolerance(options);
  const auto fit_series = [&](const std::vector<Vec<Dim>>& y, const Options& own, order::Indices& /*chosen*/) {
    return form.asks_anything() ? fit_with_form<Dim>({y, own}, form, denoised, fit_plane)
                                : fit_in_plane({y, own}, fit_plane);
  };
  Outcome<Dim> result = noise::fit_readings<Dim>(sorted.y, sorted.options, provenance, monitor, fit_series).result;
  Report& report = result.report;
  order::renumber(report, sources);
  report.worst_point = sources[report.worst_point];
  report.outliers = order::pick(sources, report.outliers);
  std::sort(report.outliers.begin(), report.outliers.end());
  report.outliers.erase(std::unique(report.outliers.begin(), report.outliers.end()), report.outliers.end());
  report.points = data.x.size() - report.outliers.size();
  constexpr double beyond_noise = 2;
  if (denoised && form.asks_anything() && report.rms_error > beyond_noise * report.noise && report.noise > 0) {
    add_note(report, remark(lacks_form(form, 0).code, "the rms error is ", rounded(report.rms_error / report.noise, 2),
                            " times the noise: the values may not be ", describe(form)));
  }
  return result;
}

BATTEN_COMPILED_ONCE(fit_function<1>);

}  // namespace batten::detail::graph
