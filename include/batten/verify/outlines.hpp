#pragma once

#include <batten/numeric/parallel.hpp>
#include <batten/verify/outline_corridors.hpp>

// Measures a zero set against closed outlines: a branch for each and no other, near the points and the chords.

namespace batten::detail {

/// Points on closed outlines, in their unit frame.
struct OutlineTask {
  UnitFrame<2> frame;
  std::vector<Vec<2>> points;  // All of the caller's, in the caller's order.
  Outlines<2> outlines{};
  Remark fault{};  // Why the outlines are only a guess; empty if they are not.

  /// Rounding to the caller's coordinates moves a zero set by up to this much, in the caller's units.
  [[nodiscard]] double rounding() const {
    using Limits = std::numeric_limits<double>;
    return 4 * (Limits::epsilon() * (frame.centre.max_norm() + frame.scale) + Limits::denorm_min());
  }

  /// What that rounding leaves of a tolerance; 0, which sets no bound, if it would take half or more.
  [[nodiscard]] double usable(double tolerance) const {
    return tolerance < 2 * rounding() ? 0.0 : tolerance - rounding();
  }
};

/// A branch of a zero set as a polyline, with the negative side on its left.
struct Isoline {
  std::vector<Vec<2>> points;
  bool closed = true;  // Otherwise it ends on the domain's boundary.

  /// Positive around a negative region, and negative around a hole in one.
  [[nodiscard]] double area() const {
    double twice = 0;
    for (std::size_t i = 0, before = points.size() - 1; i < points.size(); before = i++) {
      twice += cross(points[before], points[i]);
    }
    return twice / 2;
  }
};

/// Where branches and outlines fail to pair off.
struct Mismatch {
  std::vector<std::size_t> surplus{};  // The branches that no outline has for its own.
  std::vector<std::size_t> lacking{};  // The outlines that have no closed branch of their own.

  [[nodiscard]] std::size_t size() const { return surplus.size() + lacking.size(); }
};

/// Each outline claims the branch that is nearest to most of its points, and has it if it claims it alone.
/// `nearest` lists those branches for each outline.
inline Mismatch match_branches(const std::vector<Isoline>& branches,
                               const std::vector<std::vector<std::size_t>>& nearest) {
  std::vector<std::size_t> claimed;
  std::vector<std::size_t> claims(branches.size() + 1);
  for (const std::vector<std::size_t>& ballots : nearest) {
    std::vector<std::size_t> votes(branches.size() + 1);
    for (const std::size_t b : ballots) ++votes[b];
    claimed.push_back(static_cast<std::size_t>(std::max_element(votes.begin(), votes.end()) - votes.begin()));
    ++claims[claimed.back()];
  }
  Mismatch mismatch;
  for (std::size_t b = 0; b < branches.size(); ++b) {
    if (claims[b] == 0) mismatch.surplus.push_back(b);
  }
  for (std::size_t outline = 0; outline < claimed.size(); ++outline) {
    const std::size_t b = claimed[outline];
    if (branches.empty() || claims[b] > 1 || !branches[b].closed) mismatch.lacking.push_back(outline);
  }
  return mismatch;
}

/// A zero set in the unit frame: its branches, whether they are proved to be all, and what is nearest to a point.
template <class Z>
concept TracedZeros = requires(const Z& zeros, const Vec<2>& point) {
  { zeros.branches() } -> std::same_as<std::vector<Isoline>>;
  { zeros.proved() } -> std::same_as<bool>;
  { zeros.nearest(point) } -> std::same_as<Vec<2>>;
  { zeros.branch_beside(point) } -> std::same_as<std::size_t>;
};

/// How a zero set stands to the outlines, in the caller's units.
struct OutlineVerdict {
  Report report{};            // The errors alone.
  std::string fault{};        // What the grid is too coarse for; empty if the promise holds.
  double excess = unlimited;  // The error over the tolerance, if the branches are right.
};

/// Twice the area inside the branches over their length: a strip's width, or a disc's radius.
inline double thickness(const std::vector<Isoline>& branches) {
  double area = 0;
  double length = 0;
  for (const Isoline& branch : branches) {
    area += branch.area();
    for (std::size_t k = 1; k < branch.points.size(); ++k) length += (branch.points[k] - branch.points[k - 1]).norm();
  }
  return 2 * area / length;
}

/// The two sides of the promise: the points are near the zero set, and it strays little from the corridors.
inline void check_tolerance(OutlineVerdict& verdict, double tolerance, Norm norm, double stray) {
  const Report& report = verdict.report;
  const double error = norm == Norm::max ? report.max_error : norm == Norm::rms ? report.rms_error : report.mean_error;
  const double allowed = norm == Norm::max ? tolerance : std::max(tolerance, report.max_error);
  verdict.excess = std::max(error / tolerance, stray / allowed);
  if (error > tolerance) {
    verdict.fault = text("for the tolerance: the error is ", rounded(error));
  } else if (stray > allowed) {
    verdict.fault = text("for the tolerance: the zero set strays ", rounded(stray), " from the outline");
  }
}

template <TracedZeros Z>
OutlineVerdict check_outlines(const OutlineTask& task, const Options& options, const Z& zeros) {
  constexpr double shapeless = 1.0 / 8;  // A mean error over this share of its thickness no longer shows the shape.
  const std::vector<Isoline> branches = zeros.branches();
  const double scale = task.frame.scale;
  OutlineVerdict verdict;
  std::vector<std::vector<std::size_t>> nearest(task.outlines.size());
  if (!branches.empty()) {
    std::vector<double> distances(task.points.size());
    parallel_runs(distances.size(), points_per_task / 8, options.threads, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) distances[i] = (zeros.nearest(task.points[i]) - task.points[i]).norm();
    });
    report_errors(verdict.report, distances, scale);
    for (std::size_t i = 0; i < nearest.size(); ++i) {
      for (const Vec<2>& point : task.outlines[i]) nearest[i].push_back(zeros.branch_beside(point));
    }
  }
  if (!zeros.proved() || match_branches(branches, nearest).size() > 0) {
    verdict.fault = text("to hold ", nearest.size() > 1 ? "each" : "the", " outline in one branch: the zero set has ",
                         branches.size(), zeros.proved() ? "" : ", and all but touches itself");
  } else if (const double tolerance = task.usable(options.tolerance); tolerance > 0) {
    const OutlineCorridors corridors(task.outlines, options.bulge);
    double stray = 0;
    for (const Isoline& branch : branches) {
      for (const Vec<2>& point : branch.points) stray = std::max(stray, corridors.way_in(point).norm());
    }
    check_tolerance(verdict, tolerance, options.norm, scale * stray);
  } else if (verdict.report.mean_error > shapeless * scale * thickness(branches)) {
    verdict.fault = text("to hold the shape: the zero set misses it by up to ", rounded(verdict.report.max_error));
  }
  return verdict;
}

}  // namespace batten::detail
