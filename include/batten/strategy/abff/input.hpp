#pragma once

#include <batten/pipeline/validate.hpp>
#include <batten/strategy/abff/settings.hpp>
#include <batten/strategy/strategy.hpp>
#include <batten/verify/outlines.hpp>

// Checks the caller's settings and points, and moves the points to the unit frame.

namespace batten::detail::abff {

BATTEN_COLD inline void validate(const Abff& settings, const Options& options, int degree) {
  detail::validate(options);
  require(options.fewest == Fewest::control_points, "Abff cannot fit for the fewest segments");
  require_honoured(options.constraints, Abff::name, [](Constraint /*constraint*/) { return false; });
  const int count = settings.coefficients;
  require(count == 0 || (count >= degree + 2 && count <= Abff::most_coefficients), Setting{"coefficients"}, " is ",
          count, ": at degree ", degree, " it must be from ", degree + 2, " to ", Abff::most_coefficients,
          ", or 0 to choose");
  require(std::ssize(settings.schedule) <= Abff::most_rounds, "schedule has ", settings.schedule.size(),
          " rounds: the limit is ", Abff::most_rounds);
  require_within("joint_iterations", settings.joint_iterations, 0, Abff::most_rounds);
}

/// Throws unless the points, in the unit frame, leave the line through the first and the one farthest from it.
BATTEN_COLD inline void require_area(const std::vector<Vec<2>>& points, std::string_view what) {
  constexpr double least_width = 1e-9;  // A thinner shape's cells would be lost in rounding.
  require(points.size() >= 3, what, " has ", points.size(), " points: it needs at least 3");
  Vec<2> longest{};
  for (const Vec<2>& point : points) {
    if ((point - points[0]).squared_norm() > longest.squared_norm()) longest = point - points[0];
  }
  double widest = 0;
  for (const Vec<2>& point : points) widest = std::max(widest, std::abs(cross(longest, point - points[0])));
  require(widest > least_width * longest.norm(), what, " encloses no area: its points lie on one line");
}

/// The time of a fit grows with the outlines' length in cells.
BATTEN_COLD inline void require_length_within_limit(const OutlineTask& task) {
  constexpr double limit = 20'000;  // In units of the bounding box's sides.
  Bounds<2> box;
  for (const Vec<2>& point : task.points) box.add(point);
  double length = 0;
  for (const std::vector<Vec<2>>& outline : task.outlines) {
    for (std::size_t i = 1; i < outline.size(); ++i) {
      const Vec<2> step = outline[i] - outline[i - 1];
      length += std::hypot(step.x() / box.size().x(), step.y() / box.size().y());
    }
  }
  require(length <= limit, "the outlines are ", rounded(length), " times as long as their box: the limit is ", limit);
}

/// A task that has no outlines yet.
BATTEN_COLD inline OutlineTask in_unit_frame(std::vector<Vec<2>> points) {
  require(points.size() >= 3, "an outline needs at least 3 points, and got ", points.size());
  const UnitFrame<2> frame = frame_of(points);
  require(frame.scale > 0, "an outline needs at least 3 distinct points, and all ", points.size(), " are equal");
  for (Vec<2>& point : points) point = frame.to_unit(point);
  return {frame, std::move(points)};
}

/// The way back from an outline's last point to its first, if it is plainly a gap and not one more step; else 0.
inline double gap_in(const std::vector<Vec<2>>& outline) {
  // A gap exceeds both so many of the longest step and this share of the length. Less would catch uneven sampling.
  constexpr double steps = 4;
  constexpr double share = 0.02;
  double length = 0;
  double longest = 0;
  for (std::size_t i = 1; i < outline.size(); ++i) {
    const double step = (outline[i] - outline[i - 1]).norm();
    length += step;
    longest = std::max(longest, step);
  }
  const double gap = (outline.front() - outline.back()).norm();
  return gap > steps * longest && gap > share * length ? gap : 0.0;
}

/// `closed` is the caller's word that a gap is a straight side.
BATTEN_COLD inline OutlineTask from_outlines(Outlines<2> outlines, bool closed) {
  require(!outlines.empty(), "there are no outlines");
  std::vector<Vec<2>> points;
  for (const std::vector<Vec<2>>& outline : outlines) points.insert(points.end(), outline.begin(), outline.end());
  OutlineTask task = in_unit_frame(std::move(points));
  for (std::size_t i = 0; i < outlines.size(); ++i) {
    for (Vec<2>& point : outlines[i]) point = task.frame.to_unit(point);
    const std::string name = outlines.size() > 1 ? text("outline ", i) : "the outline";
    require_area(outlines[i], name);
    const double gap = gap_in(outlines[i]) * task.frame.scale;
    if (closed || !task.fault.empty() || gap == 0) continue;
    task.fault =
        remark(Code::not_closed, name, " is not closed: there is a gap of ", rounded(gap),
               " between its last point and its first; set ", Setting{"closed"}, " to join them with a straight side");
  }
  task.outlines = std::move(outlines);
  return task;
}

}  // namespace batten::detail::abff
