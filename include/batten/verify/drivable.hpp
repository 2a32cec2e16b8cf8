#pragma once

#include <batten/core/obstacles.hpp>
#include <batten/verify/clearance.hpp>
#include <batten/verify/shape.hpp>
#include <batten/verify/speed.hpp>

// Holds a finished curve to a least turning radius and a clearance from obstacles.

namespace batten::detail {

/// What `Drivable` asks, in the unit frame.
struct DrivingLimits {
  double radius = 0;
  double clearance = 0;
  std::vector<PlaneChord> obstacles{};
  bool even_speed = false;
};

/// The obstacles in the unit frame, without those that are outside the box.
inline std::vector<PlaneChord> obstacles_within(const Obstacles& obstacles, const UnitFrame<2>& frame,
                                                const Bounds<2>& box) {
  constexpr double longest = 1e6;  // In sizes of the path. Along a longer segment, rounding would blur the distances.
  std::vector<PlaneChord> kept;
  for (std::size_t k = 0; k < obstacles.segments().size(); ++k) {
    const auto& [x0, y0, x1, y1] = obstacles.segments()[k];
    const PlaneChord chord{0, k, frame.to_unit(Vec<2>{x0, y0}), frame.to_unit(Vec<2>{x1, y1})};
    if (!chord.bounds().overlaps(box)) continue;
    require((chord.to - chord.from).max_norm() <= longest, "segment ", k, " in ", Setting{"obstacles"}, " is over ",
            longest, " times as long as the path is wide: shorten it");
    kept.push_back(chord);
  }
  return kept;
}

/// A u at which a piece's curvature is above the limit, or none if it is proved not to be.
template <int Dim>
std::optional<double> tight_turn(const Piece<Dim>& piece, double limit) {
  const auto everywhere = [limit](double /*u0*/, double /*u1*/) { return limit; };
  return find_excess<Dim>({limit, everywhere}, piece, curvature_along<Dim>, most_halvings);
}

/// Where a curve turns too tightly.
struct TightTurn {
  double radius;
  double t;
};

/// The tightest turn inside the pieces, to a part in a thousand, or none if all are proved to keep the radius.
template <int Dim>
std::optional<TightTurn> tightest_turn(const Piecewise<Dim>& curve, double radius) {
  constexpr double precision = 1e-3;
  constexpr int most_searches = 32;  // Of a piece. Each ends near a peak, so two or three are enough.
  std::optional<TightTurn> found;
  double limit = 1 / radius;
  for (std::size_t k = 0; k < curve.size(); ++k) {
    for (int search = 0; search < most_searches; ++search) {
      const std::optional<double> u = tight_turn(curve[k], limit);
      if (!u) break;
      const Jet<Dim> jet = curve[k].jet(*u);
      limit = (1 + precision) * std::max(limit, std::abs(curvature_of(jet.first, jet.second)));
      // Where the hull has no bound at all, the curve stops and turns back.
      const bool is_cusp = tight_turn(curve[k], std::numeric_limits<double>::max() / 2).has_value();
      found = {is_cusp ? 0 : 1 / limit, curve[k].start + *u * curve[k].width()};
      if (is_cusp) return found;
    }
  }
  return found;
}

/// A value that was reached, to three digits and not above it, so that it never reads as the limit that it misses.
inline std::string rounded_down(double value) {
  if (!is_normal(value)) return "0";
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 2);
  return rounded(std::floor(value / unit) * unit);
}

/// "at (x, y), near point i", for the curve's parameter `at`. `t` holds the feet.
template <int Dim>
Remark place_of(const Task<Dim>& problem, const Piecewise<Dim>& curve, const std::vector<double>& t, double at) {
  const Vec<Dim> point = problem.frame.from_unit(curve.jet(at).point);
  // Enough digits to show a thousandth of the path's size, wherever it lies.
  const int digits = 4 + static_cast<int>(std::log10(std::clamp(point.max_norm() / problem.frame.scale, 1.0, 1e12)));
  std::string coordinates;
  for (const double value : point.values) coordinates += text(coordinates.empty() ? "" : ", ", rounded(value, digits));
  const std::size_t nearest = nearest_foot(t, into_domain(at, t[0], t[0] + curve.period(), curve.closed()));
  return remark(Code::none, "at (", coordinates, "), near point ", PointIndex{problem.sources[nearest]});
}

/// Names the tightest turn, unless all are proved to keep the radius, which is in the caller's units.
template <int Dim>
Remark fault_in_radius(const Task<Dim>& problem, const Spline<Dim>& spline, const std::vector<double>& t,
                       double radius) {
  const Piecewise<Dim> curve(spline);
  const std::vector<std::size_t> corners = corner_controls(spline);
  const std::optional<TightTurn> turn = corners.empty() ? tightest_turn(curve, radius / problem.frame.scale)
                                                        : TightTurn{0, spline.knots[corners.front() + 1]};
  if (!turn) return {};
  return remark(Code::radius_missed, "the turning radius is only ", rounded_down(turn->radius * problem.frame.scale),
                ' ', place_of(problem, curve, t, turn->t), ": ", Setting{"min_radius"}, " is ", radius);
}

/// Names the closest pass, unless all are proved to keep the clearance. Even with none, the curve may not touch.
inline Remark fault_in_clearance(const Task<2>& problem, const Piecewise<2>& curve, const std::vector<double>& t,
                                 const Obstacles& obstacles, double clearance) {
  const double least = std::max(clearance / problem.frame.scale, problem.rounding);
  Bounds<2> box;
  for (std::size_t k = 0; k < curve.size(); ++k) box.add(curve[k].hull().bounds());
  const std::vector<PlaneChord> close = obstacles_within(obstacles, problem.frame, box.widened(least));
  const std::optional<ClosePass> pass = ClearanceProof(curve, least).closest(close);
  if (!pass) return {};
  const std::string distance = rounded_down(pass->distance * problem.frame.scale);
  for (const bool back : {false, true}) {
    const Vec<2>& end = back ? problem.points.back() : problem.points.front();
    const auto is_close = [&](const PlaneChord& obstacle) { return obstacle.squared_distance(end) < least * least; };
    if (curve.closed() || (curve.jet(pass->t).point - end).norm() > least || std::ranges::none_of(close, is_close))
      continue;
    return remark(Code::clearance_missed, "the path itself ", back ? "ends" : "starts",
                  " too close to an obstacle, and the curve passes it at only ", distance, ' ',
                  place_of(problem, curve, t, pass->t), ": ", Setting{"clearance"}, " is ", clearance);
  }
  const std::string what = pass->distance > 0 ? "passes an obstacle at only " + distance : "runs into an obstacle";
  return remark(Code::clearance_missed, "the curve ", what, ' ', place_of(problem, curve, t, pass->t), ": ",
                Setting{"clearance"}, " is ", clearance);
}

}  // namespace batten::detail
