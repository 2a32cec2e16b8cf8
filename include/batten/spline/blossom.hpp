#pragma once

#include <batten/core/curve_data.hpp>
#include <batten/spline/knots.hpp>
#include <span>
#include <vector>

// What can be done to a curve whose degree is known only at run time.

namespace batten::detail {

/// Throws unless the data are those of a continuous curve, clamped or periodic.
inline void require_curve(const CurveData& curve) {
  require(curve.degree >= 1, "the curve has degree ", curve.degree, ": it must be at least 1");
  const auto degree = static_cast<std::size_t>(curve.degree);
  require_knot_count(curve.knots.size(), static_cast<std::size_t>(curve.control_points.rows()), degree);
  require_knots(curve.knots, degree, curve.closed);
  for (Eigen::Index i = 0; i < curve.control_points.size(); ++i) {
    require(std::isfinite(curve.control_points.data()[i]), "control point ", i % curve.control_points.rows(),
            " is not finite");
  }
}

/// One coordinate of a span's blossom: de Boor's algorithm, with another parameter in each round. They
/// are taken from last to first, so that ascending knots give only convex combinations (the Oslo algorithm).
inline double blossom(const CurveData& curve, int axis, std::size_t span, std::span<const double> parameters) {
  const std::size_t p = parameters.size();
  const double* const knots = &curve.knots[span];
  const double* const control = curve.control_points.data() + axis * curve.control_points.rows() + span;
  std::vector<double> d(control, control + p + 1);
  for (std::size_t k = 1; k <= p; ++k) {
    for (std::size_t i = p; i >= k; --i) {
      const double share = (parameters[p - k] - knots[i]) / (knots[i + p + 1 - k] - knots[i]);
      if (d[i] != d[i - 1]) d[i] = (1 - share) * d[i - 1] + share * d[i];
    }
  }
  return d[p];
}

/// The part from `from` to `to` as an open curve with the same parameters.
inline CurveData trim(const CurveData& curve, double from, double to) {
  require_curve(curve);
  const auto p = static_cast<std::size_t>(curve.degree);
  const double start = curve.knots[p];
  const double end = curve.knots[curve.knots.size() - p - 1];
  require(start <= from && from < to && to <= end, "the part runs from ", from, " to ", to,
          ": it must have some length and lie between ", start, " and ", end);
  CurveData part{curve.degree, false, std::vector<double>(p + 1, from), {}};
  for (const double knot : curve.knots) {
    if (from < knot && knot < to) part.knots.push_back(knot);
  }
  const std::size_t count = part.knots.size();
  part.knots.resize(count + p + 1, to);
  part.control_points.resize(static_cast<Eigen::Index>(count), curve.dimension());
  double* coordinate = part.control_points.data();
  for (int axis = 0; axis < curve.dimension(); ++axis) {
    for (std::size_t i = 0; i < count; ++i) {
      *coordinate++ = blossom(curve, axis, find_span(curve.knots, p, part.knots[i]), {&part.knots[i + 1], p});
    }
  }
  return part;
}

/// The same shape with clamped knots. A closed curve is cut at its seam, and its two ends are equal.
inline CurveData open_up(const CurveData& curve) {
  require_curve(curve);
  if (!curve.closed) return curve;
  const Eigen::Index degree = curve.degree;
  CurveData open = trim(curve, curve.knots.begin()[degree], curve.knots.rbegin()[degree]);
  for (int axis = 0; axis < open.dimension(); ++axis) {
    open.control_points(open.control_points.rows() - 1, axis) = open.control_points(0, axis);
  }
  return open;
}

}  // namespace batten::detail
