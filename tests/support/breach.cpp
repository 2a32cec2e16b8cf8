#include "support/breach.hpp"

#include <batten/pipeline/prepare.hpp>

#include "support/misshape.hpp"

namespace support {
namespace {

using batten::Norm;
using batten::Options;
using batten::detail::text;
using Eigen::Index;

double tolerance_of(const Options& options, Index i) {
  return batten::detail::asked_tolerance(options, static_cast<std::size_t>(i));
}

/// What rounding may hide: it grows with the coordinates and with the length of the curve.
double rounding(const Cloud& points, const Outcome& result) {
  const Index chords = points.rows() - 1;
  const double length = (points.bottomRows(chords) - points.topRows(chords)).rowwise().stableNorm().sum();
  return (8 * result.epsilon + 1e-13) * (points.cwiseAbs().maxCoeff() + length);
}

/// The promise sets rounding aside, so a tolerance above `slack` holds as it is. Only this check's own arithmetic adds
/// to it.
double allowed(const Cloud& points, double tolerance, double slack) {
  return std::max(tolerance + 4 * std::numeric_limits<double>::epsilon() * points.cwiseAbs().maxCoeff(), slack);
}

std::string breach_of_distance(const Cloud& points, const Options& options, const Outcome& result, double slack) {
  const std::vector<double> nearest = distances(result.curve, points);
  double sum = 0;
  double weights = 0;
  for (Index i = 0; i < points.rows(); ++i) {
    const auto at = static_cast<std::size_t>(i);
    const double witnessed = (evaluate(result.curve, result.parameters[at]) - points.row(i).transpose()).norm();
    const double distance = std::min(nearest[at], witnessed);
    const double ratio = witnessed / allowed(points, tolerance_of(options, i), slack);
    if (options.norm == Norm::max && !(ratio <= 1)) return text("point ", i, " is ", ratio, " tolerances away");
    if (distance > result.report.max_error + slack) return text("max_error is below point ", i, "'s ", distance);
    const double weight = options.constraints.weights.empty() ? 1 : options.constraints.weights[at];
    sum += weight * (options.norm == Norm::rms ? ratio * ratio : ratio);
    weights += weight;
  }
  return sum <= weights ? "" : text("the norm's mean is ", sum / weights);
}

std::string breach_of_corridor(const Cloud& points, const Options& options, const Outcome& result, double slack) {
  const std::vector<double>& t = result.parameters;
  const batten::CurveData& curve = result.curve;
  const double period =
      curve.knots[curve.knots.size() - 1 - std::size_t(curve.degree)] - curve.knots[std::size_t(curve.degree)];
  for (Index i = 0; i < points.rows() - (options.closed ? 0 : 1); ++i) {
    const Index next = (i + 1) % points.rows();
    const double t0 = t[static_cast<std::size_t>(i)];
    const double t1 = next == 0 ? t[0] + period : t[static_cast<std::size_t>(next)];
    if (t1 < t0 - (next == 0 ? 4 * result.epsilon * period : 0)) return text("parameter ", next, " is out of order");
    // The largest error is a measurement, with no rounding set aside, and the point that has it is on the very edge.
    const double reach = options.norm == Norm::max ? 0 : result.report.max_error + slack;
    const double radius =
        allowed(points, std::max({tolerance_of(options, i), tolerance_of(options, next), reach}), slack) +
        options.bulge * (points.row(next) - points.row(i)).norm();
    for (int k = 0; k <= 24; ++k) {
      const double gap = distance_to_segment(evaluate(curve, t0 + (t1 - t0) * k / 24), points.row(i), points.row(next));
      if (!(gap <= radius)) return text("the curve is ", gap, " from chord ", i, ", with ", radius, " allowed");
    }
  }
  return {};
}

std::string breach_of_ends(const Cloud& points, const Options& options, const batten::CurveData& curve, double slack) {
  const Cloud& control = curve.control_points;
  if (curve.closed != options.closed) return "closed is wrong";
  const auto end = static_cast<std::size_t>(control.rows());
  if (curve.knots[end - 1] == curve.knots[end]) return "the last span is empty, which SciPy evaluates to zero";
  if (curve.closed) return control.topRows(curve.degree) == control.bottomRows(curve.degree) ? "" : "not periodic";
  const double miss =
      std::max((control.topRows(1) - points.topRows(1)).norm(), (control.bottomRows(1) - points.bottomRows(1)).norm());
  return options.constraints.free_ends || miss <= slack ? "" : "the ends are not the first and last point";
}

/// A clamped curve leaves each end along its control polygon.
std::string breach_of_tangents(const batten::Constraints& c, const Cloud& control, double slack) {
  const auto follows = [&](const std::vector<double>& tangent, Index from) {
    if (tangent.empty()) return true;
    const Eigen::RowVectorXd asked = Eigen::RowVectorXd::Map(tangent.data(), control.cols()).normalized();
    const Eigen::RowVectorXd leg = control.row(from + 1) - control.row(from);
    return (leg - leg.norm() * asked).norm() <= slack;
  };
  return follows(c.start_tangent, 0) && follows(c.end_tangent, control.rows() - 2) ? "" : "an end tangent is wrong";
}

/// Whether the curve has a knot of the degree's multiplicity, or an end, within `reach` of the point.
bool has_corner_at(const batten::CurveData& curve, const Eigen::VectorXd& point, double reach) {
  const auto p = static_cast<std::size_t>(curve.degree);
  for (Index i = 0; i < curve.control_points.rows(); ++i) {
    const bool sharp = curve.knots[static_cast<std::size_t>(i) + 1] == curve.knots[static_cast<std::size_t>(i) + p];
    if (sharp && (curve.control_points.row(i).transpose() - point).norm() <= reach) return true;
  }
  return false;
}

std::string breach_of_constraints(const Cloud& points, const Options& options, const Outcome& result, double slack) {
  const batten::Constraints& c = options.constraints;
  const auto point = [&](std::size_t i) -> Eigen::VectorXd { return points.row(static_cast<Index>(i)); };
  for (const std::size_t i : c.through) {
    if ((evaluate(result.curve, result.parameters[i]) - point(i)).norm() > slack) return text("misses exact point ", i);
  }
  for (const std::size_t i : c.corners) {
    // A mean bounds no single distance, and the point's foot may be nearer than its corner.
    const double own = tolerance_of(options, static_cast<Index>(i));
    const double reach = options.norm == Norm::max ? own : 4 * std::max(own, result.report.max_error);
    if (!has_corner_at(result.curve, point(i), reach + slack)) return text("has no corner at point ", i);
  }
  if (c.control_points > 0 && result.curve.size() != c.control_points) return "the count is wrong";
  if (c.max_control_points > 0 && result.curve.size() > c.max_control_points) return "the count is over its cap";
  if (!c.knots.empty() && result.curve.knots != c.knots) return "the knots are not the caller's";
  return breach_of_tangents(c, result.curve.control_points, slack);
}

/// Above degree 1, a corner that nobody asked for needs a note. A motion has none at all.
std::string breach_of_smoothness(const Options& options, const Outcome& result) {
  const batten::Constraints& c = options.constraints;
  const std::vector<double>& knots = result.curve.knots;
  const auto p = static_cast<std::size_t>(result.curve.degree);
  if (p == 1 || c.corner_angle > 0 || !c.knots.empty()) return {};
  std::size_t corners = 0;
  for (std::size_t i = p + 1; i + p + 1 < knots.size(); ++i)
    corners += knots[i] == knots[i + p - 1] && knots[i] < knots[knots.size() - p - 1] ? 1U : 0U;
  if (corners <= c.corners.size() || (c.parameters.empty() && has_note(result.report, "polyline"))) return {};
  return text("the curve has ", corners, " corners");
}

}  // namespace

bool has_note(const batten::Report& report, std::string_view words) {
  return std::ranges::any_of(report.notes, [&](const std::string& note) { return note.find(words) != note.npos; });
}

std::string breach(const Cloud& points, const Options& options, const Outcome& result) {
  if (std::ssize(result.parameters) != points.rows()) return "there is not one parameter for each point";
  const double slack = rounding(points, result);
  // With a fixed count the shape is promised only at the scale of the error.
  Options seen = options;
  if (batten::detail::limits_count(options.constraints)) {
    seen.tolerance = std::max(options.tolerance, 2 * result.report.max_error);
  }
  const bool timed = !options.constraints.parameters.empty();
  return (options.keep_shape && !timed ? misshape(points, seen, result, slack) : "") +
         breach_of_smoothness(options, result) + breach_of_ends(points, options, result.curve, slack) +
         breach_of_distance(points, options, result, slack) + breach_of_corridor(points, options, result, slack) +
         breach_of_constraints(points, options, result, slack);
}

}  // namespace support
