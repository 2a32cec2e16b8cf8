#pragma once

#include <batten/arcs/search.hpp>
#include <batten/corners/detect.hpp>
#include <batten/pipeline/pipeline.hpp>
#include <batten/spline/arc_path_spline.hpp>

// From the caller's points to a path that has passed the checks of a spline.

namespace batten::detail::arcs {

/// For each of the problem's points, its piece's number plus its share of that piece. They never decrease.
inline std::vector<double> parameters_on(const Polyline& line, const Found& found) {
  const Chain& chain = found.chain;
  const auto pieces = static_cast<double>(chain.size() - 1);
  std::vector<double> t(line.problem().points.size(), pieces);
  const auto start = line.own(static_cast<std::size_t>(std::ceil(chain.front().site)));
  const auto set = [&](std::size_t i, double value) {
    // A loop's points before its seam come last.
    t[line.own(i)] = (value + (start > 0 && line.own(i) >= start ? pieces : 0)) / (found.is_circle ? 2 : 1);
  };
  Matcher matcher(line, 1);
  for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
    const double from = chain[k].site;
    const double to = chain[k + 1].site;
    if (from == std::floor(from) && from < to) set(static_cast<std::size_t>(from), static_cast<double>(k));
    matcher.match(piece_of(chain, k), from, to);
    for (std::size_t j = 0; j < matcher.shares().size(); ++j)
      set(points_between(from, to).first + j, static_cast<double>(k) + matcher.shares()[j]);
  }
  return t;
}

/// The path in the caller's coordinates. An open one ends on their end points, to the bit.
inline ArcPath path_of(const Task<2>& problem, const Request<2>& request, const Found& found) {
  constexpr double least_angle = 1e-6;  // The centre of a flatter arc would be too far away to place it.
  const Chain& chain = found.chain;
  const auto place = [](const Vec<2>& point) { return Move::Place{point.x(), point.y()}; };
  const auto joint = [&](std::size_t k) {
    const bool is_last = k + 1 == chain.size();
    if (!problem.options.closed && (k == 0 || is_last)) return is_last ? request.last : request.first;
    return problem.frame.from_unit(chain[is_last ? 0 : k].at);
  };
  ArcPath path{{}, problem.options.closed};
  path.moves.reserve(chain.size() - 1);
  for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
    const Bow piece = piece_of(chain, k);
    const double angle = std::abs(piece.half_angle());
    const bool is_line = angle < least_angle && angle * piece.chord() < printing_share * problem.options.tolerance;
    const Vec<2> centre = is_line ? Vec<2>{} : problem.frame.from_unit(piece.centre());
    path.moves.push_back({place(joint(k)), place(joint(k + 1)), place(centre), is_line ? 0 : 2 * piece.half_angle()});
  }
  if (!found.is_circle) return path;
  const Move half = path.moves.front();
  return {{{half.from, half.from, half.centre, 2 * half.sweep}}, true};
}

/// The same path in the unit frame.
inline ArcPath to_unit(const UnitFrame<2>& frame, ArcPath path) {
  for (Move& move : path.moves) {
    for (Move::Place* const place : {&move.from, &move.to, &move.centre}) {
      const Vec<2> own = frame.to_unit(vec_of(*place));
      *place = {own.x(), own.y()};
    }
  }
  return path;
}

/// Names the first joint of a path that is neither a corner nor smooth.
inline Remark fault_in_joints(const Polyline& line, const Chain& chain) {
  constexpr double most_turn = 1e-6;  // Radians.
  const std::size_t pieces = chain.size() - 1;
  for (std::size_t k = line.closed() ? 0 : 1; k < pieces; ++k) {
    const Vec<2> in = piece_of(chain, (k + pieces - 1) % pieces).arriving();
    if (chain[k].corner || std::abs(turn_between(in, piece_of(chain, k).leaving())) <= most_turn) continue;
    const PointIndex point{line.problem().sources[line.own(static_cast<std::size_t>(chain[k].site))]};
    return missed("the path is not smooth near point ", point, ": mark it among ", Setting{"corners"});
  }
  return {};
}

/// Checks a path, by way of a spline that stands in for it.
template <int Dim>
ArcResult judge(const Task<Dim>& problem, const Request<2>& request, const Polyline& line, const Found& found) {
  constexpr double stand_in_share = 5e-4;  // Of the least tolerance. The reported errors are as accurate.
  const std::vector<double>& tolerances = problem.options.constraints.tolerances;
  const double least = tolerances.empty() ? problem.options.tolerance : std::ranges::min(tolerances);
  ArcResult result{path_of(problem, request, found), {}, {}};
  const std::vector<double> t = parameters_on(line, found);
  const Spline<2> stand_in = stand_in_for(to_unit(problem.frame, result.path), stand_in_share * least);
  result.report = conclude(problem, request, {stand_in, t}).report;
  // Marked corners excuse a spline's breach of shape, but not a path's: the polyline itself would do.
  if (result.ok() && !result.report.remarks.empty())
    fall_short(result.report, Status::not_reached, Remark(result.report.remarks.front()));
  result.parameters = by_source(problem, request.count, t, t.front() + static_cast<double>(result.path.size()));
  return result;
}

/// Halves the scales of the tolerances along the pieces at which a report found faults, and along their neighbours.
inline void tighten(const Task<2>& problem, const ArcResult& result, std::vector<double>& scales) {
  const std::size_t pieces = result.path.size();
  const auto piece_at = [&](std::size_t source) {
    return static_cast<std::size_t>(result.parameters[source]) % pieces;
  };
  std::vector<char> marked(pieces);
  for (const std::vector<std::size_t>* const points : {&result.report.cause.points, &result.report.noted_points}) {
    for (const std::size_t source : *points) {
      for (const std::size_t step : {pieces - 1, pieces, pieces + 1}) marked[(piece_at(source) + step) % pieces] = 1;
    }
  }
  for (std::size_t i = 0; i < scales.size(); ++i) scales[i] /= marked[piece_at(problem.sources[i])] != 0 ? 2 : 1;
}

/// The search keeps near the points, but does not look for crossings. Where the check finds a fault, it searches again
/// closer to the polyline, which has none.
template <int Dim>
ArcResult fit_checked(const Task<Dim>& problem, const Request<2>& request, bool smooth, std::vector<double> scales) {
  constexpr int local_rounds = 8;  // A report names only a few places. After so many rounds, all are tightened.
  constexpr int most_rounds = 16;
  const std::vector<Corner<2>> corners = find_corners(problem);
  for (int round = 1;; ++round) {
    const Polyline line(problem, scales);
    const Found found = search(line, corners, smooth);
    ArcResult result = judge(problem, request, line, found);
    if (const Remark fault = smooth && result.ok() ? fault_in_joints(line, found.chain) : Remark{}; !fault.empty())
      fall_short(result.report, Status::not_reached, fault);
    if (result.report.status != Status::not_reached || round == most_rounds || problem.should_stop()) return result;
    tighten(problem, result, scales);
    for (double& scale : scales) scale /= round > local_rounds ? 2 : 1;
  }
}

/// The rules that do not depend on the points.
inline void validate_for_arcs(const Options& options) {
  validate(options);
  require_honoured(options.constraints, "LinesAndArcs", [](Constraint kind) {
    return kind == Constraint::corners || kind == Constraint::tolerances || kind == Constraint::weights;
  });
  require(options.norm == Norm::max, "lines and arcs bound the largest error: leave out ", Setting{"norm"});
  require(options.tolerance > 0 || !options.constraints.tolerances.empty(), "lines and arcs need a ",
          Setting{"tolerance"}, " above 0");
}

/// `shares` is empty, or has for each point the share of its room that the path may use. These functions are templates
/// only so that a file which does not call them need not compile the checks.
template <int Dim>
requires(Dim == 2) ArcResult run(std::vector<Vec<Dim>> points, Options options, const LinesAndArcs& asked,
                                 const std::vector<double>& shares = {}) {
  Monitor monitor(options);
  validate_for_arcs(options);
  require(!points.empty(), "there are no points");
  double& corner_angle = options.constraints.corner_angle;
  if (asked.smooth && corner_angle == 0) corner_angle = tuned.smooth_corner_angle;
  const Request<2> request{options, points.size(), points.front(), points.back(), {false}, true};
  Task<Dim> problem = prepare(std::move(points), options, 3, request.precision.epsilon());
  problem.monitor = &monitor;
  std::vector<double> scales(problem.points.size(), 1 - printing_share);
  for_each_source(problem, shares.size(), [&](std::size_t i, std::size_t k) {
    scales[k % scales.size()] = std::min(scales[k % scales.size()], shares[i]);
  });
  ArcResult result = fit_checked(problem, request, asked.smooth, std::move(scales));
  monitor.conclude(result.report);
  return result;
}

}  // namespace batten::detail::arcs
