#pragma once

#include <batten/implicit/contacts.hpp>
#include <batten/implicit/proof.hpp>
#include <batten/numeric/parallel.hpp>

// From what the search found to the caller's result.

namespace batten::detail::implicit {

/// A `ZeroSetResult` whose degree is known only at run time, with its places as plain vectors.
struct ZeroSetOutcome {
  std::vector<Spline<2>> curves;
  std::vector<ChartNode> singular_points;
  std::vector<Bounds<2>> doubtful;
  bool proved;
  std::size_t restarts;
  Report report;
};

/// One box around the doubtful cells in each tile of a grid, in the caller's units.
template <PlaneField F>
std::vector<Bounds<2>> boxes_around(const std::vector<Bounds<2>>& cells, const F& field) {
  constexpr std::size_t side = 32;  // More tiles give tighter boxes, and a longer list.
  const Bounds<2>& box = field.box();
  const double scale = field.scales().unit;
  std::vector<Bounds<2>> tiles((side + 1) * (side + 1));
  for (const Bounds<2>& cell : cells) {
    const Vec<2> offset = side * (cell.centre() - box.min);
    const auto row = static_cast<std::size_t>(offset.y() / box.size().y());
    const auto column = static_cast<std::size_t>(offset.x() / box.size().x());
    tiles[row * (side + 1) + column].add(Bounds<2>{scale * cell.min, scale * cell.max});
  }
  std::erase_if(tiles, [](const Bounds<2>& tile) { return tile.min.x() > tile.max.x(); });
  return tiles;
}

/// Adds the errors of one more branch, and its status if it fell short.
inline void add_branch(Report& total, const Report& branch) {
  add_errors(total, branch, total.points);
  // The points that it names are zeros that the caller never sees.
  if (branch.status != Status::ok)
    fall_short(total, branch.status, remark(branch.cause.code, "on a branch, ", branch.message));
}

BATTEN_COLD inline const char* cause_of_doubt(const Findings& findings) {
  if (findings.stopped) return "the search was stopped";
  if (findings.at_limit) return "the search reached its limit on size: try a larger tolerance, or a smaller box";
  return "f may have a pole there, be undefined, or be lost in its own rounding";
}

BATTEN_COLD inline Remark describe_doubt(std::size_t boxes, Vec<2> first, const Findings& findings) {
  return remark(Code::in_doubt, boxes, boxes == 1 ? " box is" : " boxes are", " in doubt, the first near (",
                rounded(first.x()), ", ", rounded(first.y()), "): ", cause_of_doubt(findings));
}

/// For each branch, the spline that the evolution made of it, if it did.
using EvolvedBranches = std::vector<std::optional<Solution<2>>>;

/// An evolved spline that fails the check gives way to a fit of the zeros. Any thread may call this.
template <PlaneField F>
void fit_curve_of(BranchState& branch, const F& field, double stray, const Options& options, const BranchFit& plain,
                  const Monitor& clock) {
  if (branch.evolved) {
    BranchFit from_evolved = plain;
    from_evolved.evolved = &*branch.evolved;
    branch.fit = fit_branch(branch.zeros, field, stray, options, from_evolved, clock);
    if (branch.fit.ok()) return;
    branch.evolved.reset();
  }
  branch.fit = fit_branch(branch.zeros, field, stray, options, plain, clock);
}

/// Fits the branches side by side, then narrows and refits those whose curves are in contact until none is. Returns a
/// crossing that is left. Where zeros are in doubt, contours may be broken or overlap, and curves are not kept apart.
template <PlaneField F>
std::optional<BranchContact> fit_apart(std::vector<BranchState>& branches, const F& field, const Findings& findings,
                                       const Options& options, const BranchFit& plain, Monitor& monitor) {
  constexpr int most_rounds = 24;  // Each may quarter a tolerance, so these reach from the box to its rounding.
  std::vector<std::size_t> due(branches.size());
  std::iota(due.begin(), due.end(), std::size_t{0});
  for (int round = 0;; ++round) {
    parallel_for(due.size(), options.threads, [&](std::size_t k) {
      fit_curve_of(branches[due[k]], field, findings.stray, options, plain, monitor);
    });
    if (!findings.doubts.empty()) return std::nullopt;
    ContactSearch search(branches, field.scales(), field.box().centre());
    std::optional<BranchContact> crossing;
    due.clear();
    for (const BranchContact& contact : search.find()) {
      if (contact.crosses && !crossing) crossing = contact;
      due.insert(due.end(), {contact.first, contact.second});
    }
    if (due.empty() || round == most_rounds || monitor.should_stop()) return crossing;
    std::sort(due.begin(), due.end());
    due.erase(std::unique(due.begin(), due.end()), due.end());
    due = narrow(branches, due, search.gaps(), field, findings.stray);
    if (due.empty()) return crossing;
  }
}

BATTEN_COLD inline Remark describe_crossing(const BranchContact& contact) {
  const std::string other = contact.second == contact.first ? "itself" : text("curve ", contact.second);
  return remark(Code::not_apart, "curve ", contact.first, " is not clear of ", other, " near (",
                rounded(contact.place.x()), ", ", rounded(contact.place.y()),
                "), where the zeros are too close to keep apart: try a smaller box around that");
}

/// Adds the branches' curves and errors to the result.
inline void add_curves(ZeroSetOutcome& result, std::vector<BranchState> branches, Monitor& monitor) {
  Report& report = result.report;
  std::vector<CurveData> shown;
  std::size_t traced = 0;
  bool noted = false;
  for (BranchState& branch : branches) {
    add_branch(report, branch.fit.report);
    if (!noted && is_polyline(branch.fit.curve, branch.zeros.chords(), branch.zeros.corners.size())) {
      noted = true;
      add_note(report, remark(Code::polyline, "curve ", result.curves.size(),
                              " is a polyline, with a corner at each zero, because no smooth curve was found within "
                              "the tolerance of them: try another tolerance, or a smaller box"));
    }
    if (!branch.evolved) ++traced;
    if (monitor.observed()) shown.push_back(to_data(branch.fit.curve));
    result.curves.push_back(std::move(branch.fit.curve));
  }
  report.traced = traced;
  monitor.proceed("refine", shown, report.max_error);
}

/// Says how many curves are not the evolved splines, because there was none or it had to be kept clear of another.
BATTEN_COLD inline void note_refits(Report& report, const std::vector<BranchState>& branches) {
  const auto count = std::ranges::count_if(
      branches, [](const BranchState& branch) { return !branch.evolved || !branch.zeros.tolerances.empty(); });
  if (count == 0) return;
  add_note(report, remark(Code::not_as_published, "the evolution alone could not finish ", count, " of ",
                          branches.size(), " branches or keep them apart: their curves were fitted to the zeros"));
}

/// Finishes the curve of each branch of a chart, and reports.
template <PlaneField F>
ZeroSetOutcome conclude_chart(const BoxChart<F>& chart, const Findings& findings, std::vector<ZeroBranch> branches,
                              EvolvedBranches evolved, const Options& options, const BranchFit& fit, Monitor& monitor) {
  const F& field = *chart.field;
  const Scales& scales = field.scales();
  ZeroSetOutcome result{{}, chart.nodes, boxes_around(findings.doubts, field), false, findings.restarts, {}};
  for (ChartNode& node : result.singular_points) node.at *= scales.unit;
  std::sort(result.singular_points.begin(), result.singular_points.end(),
            [](const ChartNode& a, const ChartNode& b) { return precedes(a.at, b.at); });

  std::vector<std::vector<Necks>> necks = find_necks(chart, branches);
  evolved.resize(branches.size());
  std::vector<BranchState> states;
  states.reserve(branches.size());
  for (std::size_t i = 0; i < branches.size(); ++i)
    states.push_back({std::move(branches[i]), std::move(necks[i]), std::move(evolved[i])});
  const std::optional<BranchContact> crossing = fit_apart(states, field, findings, options, fit, monitor);
  if (fit.as_published) note_refits(result.report, states);
  add_curves(result, std::move(states), monitor);
  if (crossing) fall_short(result.report, Status::not_reached, describe_crossing(*crossing));
  if (!result.doubtful.empty()) {
    fall_short(result.report, Status::uncertain,
               describe_doubt(result.doubtful.size(), result.doubtful[0].centre(), findings));
  } else if (const double finest = scales.tolerance * scales.unit; finest > options.tolerance) {
    fall_short(result.report, Status::beyond_precision,
               remark(Code::beyond_precision,
                      "the tolerance is finer than the numbers can carry here: the finest is about ", rounded(finest)));
  }
  result.proved = field.exact() && result.report.promise_kept && !fast_math;
  if (field.exact()) note_void_proof(result.report, "no branch is missing");
  return result;
}

}  // namespace batten::detail::implicit
