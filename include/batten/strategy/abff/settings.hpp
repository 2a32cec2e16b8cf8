#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace batten {

/// Hu, Feng and Zheng's additional branch free fitting (2010): a tensor-product B-spline whose zero set
/// is the closed outline, and nothing else. It fits the outline's signed distance, then calibrates a
/// few coefficients at a time. By default a joint solve, which is not in the paper, goes on from the
/// calibrated field and gives the last gain in accuracy. Pass it to the `fit()` of `fit_algebraic.hpp`.
struct Abff {
  static constexpr std::string_view name = "Abff";  ///< For messages.
  static constexpr int most_coefficients = 256;     ///< The limit on `coefficients`.
  static constexpr int most_rounds = 1000;          ///< The limit on rounds, and on `joint_iterations`.

  /// Which coefficients a step changes, of those that weigh on its point. "Outer" ones are centred
  /// within 45 degrees of the outward normal, and "inner" ones of the inward normal.
  enum class Choice {
    outer,                ///< 1O: the nearest outer one.
    inner,                ///< 1I: the nearest inner one.
    random,               ///< 1R: any one.
    highest,              ///< 1H: the one that weighs most.
    inner_outer,          ///< 2IO: the nearest inner and the nearest outer one.
    two_outer,            ///< 2O: the two nearest outer ones.
    two_inner,            ///< 2I: the two nearest inner ones.
    two_inner_two_outer,  ///< 4IIOO: those of 2I and of 2O.
    surrounding,          ///< 4IOLR: the four whose centres surround the point.
    multiple,             ///< M: all but those whose support barely holds the point.
  };

  /// The order in which a round visits the points: the largest |f| first.
  enum class Order {
    static_error,   ///< By |f| as it was before the round.
    dynamic_error,  ///< By |f| as it is after each step.
  };

  /// Where a step minimises the sum of f squared.
  enum class Objective {
    point,       ///< At its own point. With one coefficient, this is the paper's 1-1 mode.
    influenced,  ///< At all points that its coefficients weigh on: the 1-N and M-N modes.
  };

  /// What becomes of a step that would change a coefficient's sign.
  enum class Overshoot {
    discard,  ///< It is not taken.
    modify,   ///< That coefficient stops at zero.
  };

  /// One pass of calibration over the points.
  struct Round {
    Choice choice = Choice::surrounding;          ///< Which coefficients a step changes.
    Overshoot overshoot = Overshoot::discard;     ///< What a change of sign does.
    Order order = Order::dynamic_error;           ///< Which point comes next.
    Objective objective = Objective::influenced;  ///< What a step minimises.
  };

  /// The number of coefficients along each side, from the degree + 2 up. 0 takes as few as it finds to
  /// meet `Options::tolerance`, or 17 if that is 0.
  int coefficients = 0;
  /// The rounds of calibration. The default is the paper's hybrid schedule.
  std::vector<Round> schedule{{Choice::surrounding}, {Choice::two_inner_two_outer}, {Choice::random, Overshoot::modify},
                              {Choice::surrounding}, {Choice::two_inner_two_outer}, {Choice::inner_outer}};
  /// The most iterations of the joint solve, which polishes the calibrated field by moving all
  /// coefficients near the outline at once. 0 ends with the calibration, as the paper does.
  int joint_iterations = 8;
  /// Seeds `Choice::random`.
  std::uint32_t seed = 1;
  /// Leaves out what we add to the paper: the answer is the calibrated field, whatever `joint_iterations` is.
  bool as_published = false;
};

}  // namespace batten
