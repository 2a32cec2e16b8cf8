#pragma once

#include <batten/verify/corridor.hpp>
#include <batten/verify/legs.hpp>

// Proves from Bézier hulls that a curve advances along each leg of the data, and is straight on its straight sides.

namespace batten::detail {

/// A straight side may bulge by this share of its length. No one sees so little, and with it a curve that must
/// interpolate can leave the side after a bounded number of knots.
inline constexpr double straight_bulge = 1e-5;

/// How closely a check looks. The optimiser is stricter than the final check, so what it accepts survives rounding.
struct Scrutiny {
  int halvings;  // What is still open after so many counts as a breach.
  double slack;  // How far each control point may have been moved by rounding.
  double error;  // Stands in for the tolerance of a straight side, if it is larger.
};

enum class Breach : char { none, turns_back, bows };

/// Whether each side of the control polygon advances, to within `slack`. Then so does the curve, whose
/// velocity is a positive combination of those sides.
template <int Dim>
BATTEN_INLINE bool polygon_advances(const Hull<Dim>& piece, const Vec<Dim>& heading, double slack = 0) {
  bool advances = true;
  up_to_degree(piece.degree(),
               [&](std::size_t k) { advances &= (piece.points[k] - piece.points[k - 1]).dot(heading) > -slack; });
  return advances;
}

/// What one leg asks of the curve between the feet of its ends.
template <int Dim>
class LegRule {
 public:
  LegRule(const Task<Dim>& problem, const Course& course, std::size_t leg, const Scrutiny& scrutiny)
      : problem_(problem), course_(course), leg_(leg), scrutiny_(scrutiny) {}

  /// The quick test, which settles nearly every case: whether all of a span keeps the rule.
  [[nodiscard]] BATTEN_INLINE bool plainly_admits(const Hull<Dim>& span) const {
    const Leg& leg = course_.legs[leg_];
    return !leg.one_way || (!leg.straight && polygon_advances(span, heading_of(problem_, course_, leg_)));
  }

  /// Judges the part of a span from u0 to u1.
  [[nodiscard]] BATTEN_NOINLINE Breach breach(const Piece<Dim>& span, double u0, double u1) const {
    if (!(u0 < u1)) return Breach::none;
    const Leg& leg = course_.legs[leg_];
    const Hull<Dim> piece = span.hull(u0, u1);
    const Vec<Dim> heading = heading_of(problem_, course_, leg_).normalized();
    if (!advances(piece, heading, 2 * scrutiny_.slack * (u1 - u0), scrutiny_.halvings)) return Breach::turns_back;
    if (!leg.straight) return Breach::none;
    Corridor<Dim> side = corridor_of(problem_, leg.first, scrutiny_.error, straight_bulge);
    side.radius += scrutiny_.slack;
    return side.contains(piece, scrutiny_.halvings) ? Breach::none : Breach::bows;
  }

 private:
  [[nodiscard]] BATTEN_NOINLINE bool advances(const Hull<Dim>& piece, const Vec<Dim>& heading, double slack,
                                              int halvings) const {
    constexpr double arithmetic = 4 * std::numeric_limits<double>::epsilon();
    if (polygon_advances(piece, heading, slack + arithmetic)) return true;
    if (rounds_corner(piece, leg_) || rounds_corner(piece, leg_ + 1)) return true;
    if (halvings == 0) return false;
    Hull<Dim> rest = piece;
    const Hull<Dim> first = rest.cut();
    return advances(first, heading, slack / 2, halvings - 1) && advances(rest, heading, slack / 2, halvings - 1);
  }

  /// Whether the piece is at the start of a leg where the data turns sharply: within the least length of a leg,
  /// and the bulge of this leg's chord there.
  [[nodiscard]] bool rounds_corner(const Hull<Dim>& piece, std::size_t leg) const {
    if (!course_.legs[leg].sharp_start) return false;
    const std::size_t point = course_.legs[leg].first % problem_.points.size();
    const std::size_t chord = course_.legs[leg].first - (leg - leg_);
    const double radius = std::max(course_.least_length, leg_tolerances * problem_.tolerance(point)) +
                          problem_.options.bulge * chord_length(problem_, chord);
    return Corridor<Dim>{problem_.points[point], problem_.points[point], radius}.contains(piece, 0);
  }

  const Task<Dim>& problem_;
  const Course& course_;
  std::size_t leg_;
  Scrutiny scrutiny_;
};

}  // namespace batten::detail
