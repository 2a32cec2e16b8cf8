#pragma once

#include "support/breach.hpp"

// The promise of shape, by brute force on samples of the curve.

namespace support {

/// Whether two sides of a plane polyline that are not neighbours cross or come within `margin`. A crossing
/// counts only if it is deeper than `depth`.
bool touches_itself(const Cloud& line, bool closed, double margin, double depth = 0);

/// The total angle that a polyline turns through, left and right alike.
double total_turning(const Cloud& line);

/// The largest curvature of a polyline's circles through three neighbouring points.
double peak_curvature(const Cloud& line);

/// The largest curvature of a curve, or the largest size of its second derivative, by differences at `per_span` steps
/// in each span.
double peak_curvature(const batten::CurveData& curve, int per_span);
double peak_acceleration(const batten::CurveData& curve, int per_span = 50);

/// The highest speed of a curve's parameter over its lowest, by differences at close steps.
double speed_ratio(const batten::CurveData& curve);

/// Where the curve turns back or crosses itself although the points plainly do not, and no note owns up to it; empty if
/// nowhere. `slack` is what rounding may hide.
std::string misshape(const Cloud& points, const batten::Options& options, const Outcome& result, double slack);

}  // namespace support
