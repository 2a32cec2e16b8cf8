#include "support/brute_force.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace support {
namespace {

using batten::CurveData;
using Eigen::Index;

double knot(const CurveData& curve, Index i) { return curve.knots[static_cast<std::size_t>(i)]; }

double coordinate(const CurveData& curve, Index span, Index axis, double t) {
  const Index p = curve.degree;
  std::array<double, 16> storage{};
  double* const d = storage.data();
  for (Index j = 0; j <= p; ++j) d[j] = curve.control_points(span - p + j, axis);
  for (Index r = 1; r <= p; ++r) {
    for (Index j = p; j >= r; --j) {
      const double low = knot(curve, span - p + j);
      d[j] = d[j - 1] + (t - low) / (knot(curve, span + 1 + j - r) - low) * (d[j] - d[j - 1]);
    }
  }
  return d[p];
}

std::vector<double> grid(const CurveData& curve, int per_span) {
  std::vector<double> t;
  const Index count = curve.control_points.rows();
  for (Index i = curve.degree; i < count; ++i) {
    const double width = knot(curve, i + 1) - knot(curve, i);
    for (int k = 0; k < per_span && width > 0; ++k) t.push_back(knot(curve, i) + width * k / per_span);
  }
  t.push_back(knot(curve, count));
  return t;
}

double search(const CurveData& curve, const Eigen::VectorXd& point, double low, double high) {
  const auto gap = [&](double t) { return (evaluate(curve, t) - point).norm(); };
  const double at_ends = std::min(gap(low), gap(high));
  for (int step = 0; step < 64; ++step) {
    const double inner = 0.618034 * (high - low);
    if (gap(high - inner) < gap(low + inner)) {
      high = low + inner;
    } else {
      low = high - inner;
    }
  }
  return std::min(at_ends, gap(low));
}

}  // namespace

Eigen::VectorXd evaluate(const CurveData& curve, double t) {
  const Index count = curve.control_points.rows();
  const double start = knot(curve, curve.degree);
  const double end = knot(curve, count);
  if (curve.closed && (t < start || t > end)) t -= (end - start) * std::floor((t - start) / (end - start));
  t = std::clamp(t, start, end);
  Index span = std::upper_bound(curve.knots.begin(), curve.knots.begin() + count, t) - curve.knots.begin() - 1;
  while (knot(curve, span) == knot(curve, span + 1)) --span;
  Eigen::VectorXd point(curve.dimension());
  for (Index axis = 0; axis < point.size(); ++axis) point[axis] = coordinate(curve, span, axis, t);
  return point;
}

Cloud sample(const CurveData& curve, int per_span) {
  const std::vector<double> t = grid(curve, per_span);
  Cloud samples(static_cast<Index>(t.size()), curve.dimension());
  for (Index i = 0; i < samples.rows(); ++i) samples.row(i) = evaluate(curve, t[static_cast<std::size_t>(i)]);
  return samples;
}

std::vector<double> distances(const CurveData& curve, const Cloud& points) {
  constexpr int per_span = 48;
  const std::vector<double> t = grid(curve, per_span);
  const Cloud samples = sample(curve, per_span);
  const Index steps = samples.rows() - 1;
  const Eigen::VectorXd lengths = (samples.bottomRows(steps) - samples.topRows(steps)).rowwise().norm();
  std::vector<double> found;
  for (Index i = 0; i < points.rows(); ++i) {
    const Eigen::VectorXd gaps = (samples.rowwise() - points.row(i)).rowwise().norm();
    double best = gaps.minCoeff();
    for (Index k = 0; k < steps; ++k) {
      // By the triangle inequality, with half as much again for the arc, no point of this step is nearer.
      if (gaps[k] + gaps[k + 1] - 1.5 * lengths[k] > 2 * best) continue;
      const auto at = static_cast<std::size_t>(k);
      best = std::min(best, search(curve, points.row(i), t[at], t[at + 1]));
    }
    found.push_back(best);
  }
  return found;
}

double distance_to_segment(const Eigen::VectorXd& point, const Eigen::VectorXd& from, const Eigen::VectorXd& to) {
  const Eigen::VectorXd chord = to - from;
  const double along =
      chord.squaredNorm() == 0 ? 0 : std::clamp((point - from).dot(chord) / chord.squaredNorm(), 0.0, 1.0);
  return (point - from - along * chord).norm();
}

}  // namespace support
