#pragma once

#include <batten/together/join.hpp>
#include <batten/together/network_fit.hpp>
#include <batten/together/outcomes.hpp>
#include <batten/together/weld.hpp>

// Fitting together, from the caller's outlines to their curves and the report.

namespace batten::detail::together {

/// See `Outline`.
template <int Dim>
struct Given {
  std::vector<Vec<Dim>> points;
  bool closed;
  std::vector<std::size_t> corners{};
};

/// Whether outlines that are fitted together can have a constraint.
constexpr bool honours(Constraint kind) {
  return kind == Constraint::corners || kind == Constraint::tolerances || kind == Constraint::fair;
}

template <int Dim>
BATTEN_COLD void validate_outlines(const std::vector<Given<Dim>>& outlines, const Options& options,
                                   std::size_t degree) {
  require(!outlines.empty(), "there are no outlines");
  validate(options);
  const Constraints& c = options.constraints;
  require(c.corners.empty(), "corners is set, but outlines fitted together each have their own: see Outline");
  for (const auto& [kind, field] : requested(c)) {
    require(honours(kind), field,
            " is set, which outlines fitted together cannot have: fit each alone, as fit_many does");
  }
  std::size_t count = 0;
  for (std::size_t k = 0; k < outlines.size(); ++k) {
    for (const Vec<Dim>& point : outlines[k].points) {
      require(point.is_finite(), "outline ", k, ": point ", PointIndex{count}, " has a coordinate that is not finite");
      ++count;
    }
    const std::size_t rows = outlines[k].points.size();
    for (const std::size_t row : outlines[k].corners) {
      require(row < rows, "outline ", k, ": corners names row ", row, ", and there are ", rows);
    }
  }
  validate_constraints(options, {count, Dim, degree}, false);
}

inline void require_enough(std::size_t distinct, bool closed, const Remark& outline) {
  const std::size_t needed = closed ? 3 : 2;
  require(distinct >= needed, outline, ": ", closed ? "a closed curve" : "a curve", " needs at least ", needed,
          " distinct points, and got ", distinct);
}

template <int Dim>
void require_curve(const Path<Dim>& path, std::size_t outline) {
  const Remark place = path.nodes.empty() ? Remark{} : remark(Code::none, ", at point ", PointIndex{path[0].source});
  require_enough(path.nodes.size(), path.closed, remark(Code::none, "outline ", outline, place));
}

template <int Dim>
std::vector<Path<Dim>> paths_of(const std::vector<Given<Dim>>& outlines, const Options& options) {
  std::vector<Path<Dim>> paths;
  std::size_t source = 0;
  for (const Given<Dim>& outline : outlines) {
    const std::size_t k = paths.size();
    Path<Dim>& path = paths.emplace_back(Path<Dim>{.closed = outline.closed});
    path.nodes.reserve(outline.points.size());
    for (const Vec<Dim>& point : outline.points) {
      path.nodes.push_back({point, tolerance_of(options, source), source});
      ++source;
    }
    for (const std::size_t corner : outline.corners) path[corner].corner = true;
    merge_repeats(path);
    require_curve(path, k);
  }
  return paths;
}

/// The foot of each of the caller's points, from those of the path's nodes.
template <int Dim>
std::vector<double> feet_of_given(const Given<Dim>& outline, const Path<Dim>& path, const std::vector<double>& feet) {
  const std::vector<Vec<Dim>>& points = outline.points;
  std::vector<double> parameters(points.size());
  for (std::size_t i = 0, node = 0, next = 1; i < points.size(); ++i) {
    while (next < path.nodes.size() && path[next].added) ++next;
    if (next < path.nodes.size() && path[next].source == path[0].source + i) node = next++;
    const auto off = [&](std::size_t k) { return (points[i] - path[k].point).max_norm(); };
    const bool returns = path.closed && node > 0 && next >= path.nodes.size() && off(0) < off(node);
    parameters[i] = returns ? feet.back() : feet[node];
  }
  return parameters;
}

/// Joins the borders, and measures the curves that the caller gets.
template <int Dim>
Outcomes<Dim> assemble(const std::vector<Given<Dim>>& outlines, const std::vector<Path<Dim>>& paths,
                       const Network<Dim>& network, const std::vector<Solution<Dim>>& borders,
                       const UnitFrame<Dim>& frame, int threads) {
  Outcomes<Dim> result{std::vector<Spline<Dim>>(paths.size()), std::vector<std::vector<double>>(paths.size()), {}};
  std::vector<double> distances(paths.back()[0].source + outlines.back().points.size());
  parallel_for(paths.size(), threads, [&](std::size_t k) {
    Solution<Dim> whole = joined(paths[k], network.sections[k], borders, frame.scale);
    result.parameters[k] = feet_of_given(outlines[k], paths[k], whole.parameters);
    const Piecewise<Dim> curve(frame.to_unit(whole.curve));
    for (std::size_t i = 0, cursor = 0; i < outlines[k].points.size(); ++i) {
      const Vec<Dim> foot = curve.jet(result.parameters[k][i], cursor).point;
      distances[paths[k][0].source + i] = (foot - frame.to_unit(outlines[k].points[i])).norm();
    }
    result.curves[k] = std::move(whole.curve);
  });
  report_errors(result.report, distances, frame.scale);
  return result;
}

/// Takes over the first failure of a border's fit, and the first note of each kind. Advice on a mere section of an
/// outline, which names no point, would mislead, unless it says why the section is a polyline.
template <int Dim>
BATTEN_COLD void report_borders(Report& report, const Network<Dim>& network, const NetworkFit<Dim>& fit) {
  const std::vector<Report>& reports = fit.reports();
  std::vector<Remark> notes;
  for (std::size_t k = 0; k < reports.size(); ++k) {
    const Report& own = reports[k];
    report.max_bulge = std::max(report.max_bulge, own.max_bulge);
    const std::size_t outline = network.borders[k].outline;
    if (report.status == Status::ok && own.status != Status::ok) {
      fall_short(report, own.status, remark(own.cause.code, "outline ", outline, ": ", own.cause));
    }
    report.noted_points.insert(report.noted_points.end(), own.noted_points.begin(), own.noted_points.end());
    if (fit.flattened_by(k) || (own.noted_points.empty() && !network.borders[k].whole && !fit.has_polyline(k)))
      continue;
    for (const Remark& note : own.remarks) {
      const auto is_alike = [&](const Remark& other) { return other.code == note.code; };
      if (std::ranges::none_of(notes, is_alike)) notes.push_back(remark(note.code, "outline ", outline, ": ", note));
    }
  }
  set_notes(report, std::move(notes));
}

/// The caller's point at which a chord of a border starts.
template <int Dim>
std::size_t source_of(const Border<Dim>& border, std::size_t chord) {
  std::size_t i = 0;
  for (std::size_t passed = 0; passed < chord;) passed += border[++i].added ? 0U : 1U;
  return border[i].source;
}

template <int Dim>
BATTEN_COLD void note_overlaps(Report& report, const Network<Dim>& network, const Separation& separation) {
  const Overlap* first = nullptr;
  bool more = false;
  for (const std::vector<Overlap>& overlaps : separation.overlaps().all()) {
    for (const Overlap& overlap : overlaps) {
      if (network.borders[overlap.border].outline == network.borders[overlap.other].outline) continue;
      more = first != nullptr;
      first = more ? first : &overlap;
    }
  }
  if (first == nullptr) return;
  const Border<Dim>& border = network.borders[first->border];
  add_note(report,
           remark(Code::outlines_cross, "outlines ", border.outline, " and ", network.borders[first->other].outline,
                  " already cross near point ", PointIndex{source_of(border, first->chord)},
                  more ? ", as do others" : "", ": their curves are not kept apart"));
}

/// Names the first border that has become its polyline for the sake of a conflict.
template <int Dim>
BATTEN_COLD void note_flattened(Report& report, const Network<Dim>& network, const NetworkFit<Dim>& fit) {
  std::vector<Conflict> causes;
  for (std::size_t k = 0; k < network.borders.size(); ++k) {
    if (const std::optional<Conflict> cause = fit.flattened_by(k)) causes.push_back(*cause);
  }
  if (causes.empty()) return;
  const Conflict& first = causes.front();
  const Border<Dim>& border = network.borders[first.border];

  const std::string why = first.other == first.border
                              ? "keep its area"
                              : text("stay clear of outline ", network.borders[first.other].outline);
  add_note(report, remark(Code::polyline, "outline ", border.outline, " is a polyline near point ",
                          PointIndex{source_of(border, first.begin)}, causes.size() > 1 ? ", as are others" : "",
                          ", because no smooth curve was found to ", why,
                          ": give edges that coincide the same points, or let curves cross with ",
                          Setting{"keep_shape = false"}));
}

template <int Dim>
BATTEN_COLD void report_conflict(Report& report, const Network<Dim>& network, const Conflict& conflict) {
  const Border<Dim>& border = network.borders[conflict.border];
  report.noted_points.push_back(source_of(border, conflict.begin));
  const std::string what = conflict.other == conflict.border
                               ? "has lost half its area"
                               : text("is not clear of that of outline ", network.borders[conflict.other].outline);
  fall_short(report, Status::not_reached,
             remark(Code::not_apart, "the curve of outline ", border.outline, ' ', what, " near point ",
                    PointIndex{report.noted_points.back()}));
}

/// Shows the borders to the observer. Returns whether to go on.
template <int Dim>
bool show(Monitor& observer, const NetworkFit<Dim>& fit) {
  if (!observer.observed()) return true;
  std::vector<CurveData> curves;
  double error = 0;
  for (const Solution<Dim>& solution : fit.solutions()) curves.push_back(to_data(solution.curve));
  for (const Report& report : fit.reports()) error = std::max(error, report.max_error);
  return observer.proceed("together", curves, error);
}

template <int Dim>
Outcomes<Dim> fit_outlines(const std::vector<Given<Dim>>& outlines, const Options& options, const Recipe<Dim>& recipe) {
  validate_outlines(outlines, options, recipe.degree);
  // Borders are fitted on any thread, so the observer has a monitor of its own.
  const Options watching{.observer = options.observer ? Observer(std::cref(options.observer)) : Observer()};
  Options common = options;
  common.observer = {};
  for (const double tolerance : std::exchange(common.constraints.tolerances, {})) {
    common.tolerance = std::max(common.tolerance, tolerance);
  }
  Monitor observer(watching);
  Monitor monitor(common);

  std::vector<Path<Dim>> paths = paths_of(outlines, options);
  const Plane<Dim> plane(paths);
  weld(paths, plane, options.threads, &monitor);
  std::vector<std::size_t> loops;
  for (std::size_t k = 0; k < paths.size(); ++k) {
    require_curve(paths[k], k);
    if (paths[k].closed) loops.push_back(k);
  }
  Network<Dim> network = Cutter<Dim>(paths).cut();
  NetworkFit<Dim> fit(network, plane, common, recipe, monitor);
  const std::vector<Conflict> conflicts = fit.run(loops, [&] { return show(observer, fit); });
  const bool unchecked = monitor.is_overdue();

  Outcomes<Dim> result = assemble(outlines, paths, network, fit.solutions(), plane.frame(), options.threads);
  if (!conflicts.empty()) report_conflict(result.report, network, conflicts.front());
  if (unchecked)
    fall_short(result.report, Status::not_reached, {Code::not_apart, "the curves may not be clear of each other"});
  report_borders(result.report, network, fit);
  note_flattened(result.report, network, fit);
  note_overlaps(result.report, network, fit.separation());
  observer.conclude(result.report);
  monitor.conclude(result.report);
  return result;
}

BATTEN_COMPILED_ONCE(fit_outlines<2>);
BATTEN_COMPILED_ONCE(fit_outlines<3>);

}  // namespace batten::detail::together
