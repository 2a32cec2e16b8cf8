#include "support/misshape.hpp"

#include <batten/core/error.hpp>
#include <numeric>

namespace support {
namespace {

using batten::detail::text;
using Eigen::Index;
using Eigen::Vector2d;
using Eigen::VectorXd;

double side(const Vector2d& from, const Vector2d& to, const Vector2d& point) {
  return (to.x() - from.x()) * (point.y() - from.y()) - (to.y() - from.y()) * (point.x() - from.x());
}

/// Whether `c` and `d` lie on opposite sides of the line through `a` and `b`, each more than `depth` from it.
bool straddles(const Vector2d& a, const Vector2d& b, const Vector2d& c, const Vector2d& d, double depth) {
  const double area = depth * (b - a).norm();
  return std::min(side(a, b, c), side(a, b, d)) < -area && std::max(side(a, b, c), side(a, b, d)) > area;
}

bool cross(const Vector2d& a, const Vector2d& b, const Vector2d& c, const Vector2d& d, double depth) {
  return straddles(a, b, c, d, depth) && straddles(c, d, a, b, depth);
}

double angle(const VectorXd& a, const VectorXd& b) {
  const VectorXd u = a.normalized();
  const VectorXd v = b.normalized();
  return 2 * std::atan2((u - v).norm(), (u + v).norm());
}

double widest_tolerance(const batten::Options& options) {
  const batten::Constraints& c = options.constraints;
  const double tolerance = c.tolerances.empty() ? options.tolerance : *std::ranges::max_element(c.tolerances);
  return c.weights.empty() ? tolerance : tolerance / std::min(1.0, *std::ranges::min_element(c.weights));
}

/// Whether all chords within `reach` of chord `i`, and three more on each side, are within 20 degrees of it. A chord
/// that is no longer than `slack` has no direction.
bool plainly_runs_one_way(const Cloud& points, const batten::Options& options, Index i, double reach, double slack) {
  const Index chords = points.rows() - (options.closed ? 0 : 1);
  const auto chord = [&](Index k) -> VectorXd { return points.row((k + 1) % points.rows()) - points.row(k); };
  for (const Index step : {-1, 1}) {
    double way = 0;
    for (Index k = i, beyond = 0, taken = 0; beyond < 4; k += step, ++taken) {
      const std::vector<double>& tangent =
          step < 0 ? options.constraints.start_tangent : options.constraints.end_tangent;
      if (!options.closed && (k < 0 || k >= chords)) {
        if (!tangent.empty()) return false;
        break;
      }
      const VectorXd other = chord((k % chords + chords) % chords);
      if (taken > chords || other.norm() <= slack || angle(other, chord(i)) > 0.35) return false;
      way += k == i ? 0 : other.norm();
      beyond += way > reach ? 1 : 0;
    }
  }
  return true;
}

/// Whether a note owns up to turning back at chord `i`: it names a point within `reach` before it, or has no room for
/// more places.
bool admits_turning_back(const Cloud& points, const batten::Report& report, Index i, double reach) {
  constexpr std::size_t most_places = 8;
  if (!has_note(report, "turns back")) return false;
  const auto is_near = [&](std::size_t noted) {
    return static_cast<Index>(noted) <= i + 1 &&
           distance_to_segment(points.row(static_cast<Index>(noted)), points.row(i), points.row(i + 1)) <= reach;
  };
  return report.noted_points.size() >= most_places || std::ranges::any_of(report.noted_points, is_near);
}

std::string turning_back(const Cloud& points, const batten::Options& options, const Outcome& result, double slack) {
  const double reach = 12 * std::max(widest_tolerance(options), slack);
  for (Index i = 0; i + 1 < points.rows(); ++i) {
    if (!plainly_runs_one_way(points, options, i, reach, slack)) continue;
    if (admits_turning_back(points, result.report, i, reach)) continue;
    const VectorXd heading = (points.row(i + 1) - points.row(i)).normalized();
    const double t0 = result.parameters[static_cast<std::size_t>(i)];
    const double t1 = result.parameters[static_cast<std::size_t>(i + 1)];
    for (int k = 0; k < 32; ++k) {
      const VectorXd step = evaluate(result.curve, std::lerp(t0, t1, (k + 1) / 32.0)) -
                            evaluate(result.curve, std::lerp(t0, t1, k / 32.0));
      // The chord may be 20 degrees off the heading that is promised.
      if (step.dot(heading) < -0.35 * step.norm() - slack) return text("the curve turns back after point ", i);
    }
  }
  return {};
}

/// The largest measure of three samples in a row, a `step` apart. No three lie across a knot, which may be a corner.
double peak_over_spans(const batten::CurveData& curve, int per_span, double (*measure)(const Cloud&, double step)) {
  const auto p = static_cast<std::size_t>(curve.degree);
  double peak = 0;
  for (std::size_t i = p; i + p + 1 < curve.knots.size(); ++i) {
    const double step = (curve.knots[i + 1] - curve.knots[i]) / per_span;
    Cloud line(per_span + 1, curve.control_points.cols());
    for (int k = 0; k <= per_span && step > 0; ++k) line.row(k) = evaluate(curve, curve.knots[i] + k * step);
    for (int k = 0; k + 2 <= per_span && step > 0; ++k) peak = std::max(peak, measure(line.middleRows(k, 3), step));
  }
  return peak;
}

}  // namespace

bool touches_itself(const Cloud& line, bool closed, double margin, double depth) {
  const Index sides = line.rows() - (closed ? 0 : 1);
  std::vector<Vector2d> at;
  for (Index i = 0; i <= sides; ++i) at.emplace_back(line(i % line.rows(), 0), line(i % line.rows(), 1));
  // Only sides whose ranges of x overlap are compared.
  std::vector<std::size_t> order(at.size() - 1);
  std::iota(order.begin(), order.end(), std::size_t{0});
  const auto left = [&](std::size_t i) { return std::min(at[i].x(), at[i + 1].x()); };
  std::ranges::sort(order, {}, left);
  const auto lies_on = [&](std::size_t point, std::size_t i) {
    const auto count = static_cast<std::size_t>(line.rows());
    const bool own = point % count == i || point % count == (i + 1) % count;
    return margin > 0 && !own && distance_to_segment(at[point], at[i], at[i + 1]) <= margin;
  };
  for (auto a = order.begin(); a != order.end(); ++a) {
    for (auto b = a + 1; b != order.end() && left(*b) <= std::max(at[*a].x(), at[*a + 1].x()) + margin; ++b) {
      const bool neighbours = at[*a + 1] == at[*b] || at[*b + 1] == at[*a];
      if (!neighbours && cross(at[*a], at[*a + 1], at[*b], at[*b + 1], depth)) return true;
      if (lies_on(*a, *b) || lies_on(*a + 1, *b) || lies_on(*b, *a) || lies_on(*b + 1, *a)) return true;
    }
  }
  return false;
}

double total_turning(const Cloud& line) {
  double sum = 0;
  for (Index i = 2; i < line.rows(); ++i)
    sum += angle(line.row(i - 1) - line.row(i - 2), line.row(i) - line.row(i - 1));
  return sum;
}

double peak_curvature(const Cloud& line) {
  double peak = 0;
  for (Index i = 2; i < line.rows(); ++i) {
    const VectorXd in = line.row(i - 1) - line.row(i - 2);
    const VectorXd out = line.row(i) - line.row(i - 1);
    peak = std::max(peak, 2 * angle(in, out) / (in.norm() + out.norm()));
  }
  return peak;
}

double peak_curvature(const batten::CurveData& curve, int per_span) {
  return peak_over_spans(curve, per_span, [](const Cloud& three, double /*step*/) { return peak_curvature(three); });
}

double peak_acceleration(const batten::CurveData& curve, int per_span) {
  return peak_over_spans(curve, per_span, [](const Cloud& three, double step) {
    return (three.row(0) - 2 * three.row(1) + three.row(2)).norm() / (step * step);
  });
}

double speed_ratio(const batten::CurveData& curve) {
  constexpr auto speed = [](const Cloud& three, double step) { return (three.row(2) - three.row(0)).norm() / step; };
  constexpr auto slowness = [](const Cloud& three, double step) { return step / (three.row(2) - three.row(0)).norm(); };
  return peak_over_spans(curve, 1000, speed) * peak_over_spans(curve, 1000, slowness);
}

std::string misshape(const Cloud& points, const batten::Options& options, const Outcome& result, double slack) {
  std::string found = turning_back(points, options, result, slack);
  if (!found.empty() || points.cols() != 2 || touches_itself(points, options.closed, 16 * slack)) return found;
  if (has_note(result.report, "crosses itself")) return {};
  // Samples cut across a bend, so a crossing counts only if it stays when they are much closer.
  for (const int per_span : {17, 129, 1025}) {
    const Cloud line = sample(result.curve, per_span).rowwise() - points.row(0);
    if (!touches_itself(line.topRows(line.rows() - (options.closed ? 1 : 0)), options.closed, 0, slack)) return {};
  }
  return "the curve crosses itself";
}

}  // namespace support
