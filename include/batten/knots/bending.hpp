#pragma once

#include <batten/knots/kernel_table.hpp>
#include <batten/knots/model.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/piecewise.hpp>
#include <batten/verify/curvature.hpp>

// How hard a span bends. For a curve that is its curvature. For a motion it is its acceleration, since a body at rest
// may have any curvature.

namespace batten::detail {

template <int Dim>
BATTEN_INLINE double curvature_of(const Jet<Dim>& jet) {
  const double speed2 = jet.first.squared_norm() + least_speed2;
  return (jet.second * speed2 - jet.first * jet.first.dot(jet.second)).norm() / (speed2 * speed2);
}

/// The bending of one span that is not empty. A motion is taken to last for one unit of time.
template <int Dim>
class Bending {
 public:
  Bending(const Task<Dim>& problem, const Piece<Dim>& piece) : piece_(piece) {
    const std::vector<double>& times = problem.options.constraints.parameters;
    if (!times.empty()) time_ = piece_.width() / (times.back() - times.front());
  }

  /// Calls `visit(u, bending, step)` along the span. The step to the next u is a length, or for a motion a time.
  BATTEN_NOINLINE void walk(FunctionRef<void(double, double, double)> visit) const {
    const auto& tuned = tuning.curvature;
    const double longest = tuned.max_sampling_step;
    const double change = tuned.max_velocity_change;
    Vec<Dim> before = piece_.coefficients[1];
    for (double u = 0;;) {
      const Jet<Dim> jet = piece_.jet(u);
      const double speed2 = jet.first.squared_norm() + least_speed2;
      const double bend2 = jet.second.squared_norm();
      double step = longest;  // A branch, so that the next step need not wait for the root.
      if (!is_timed() && change * change * speed2 < longest * longest * bend2)
        step = std::max(change * std::sqrt(speed2 / bend2), tuned.min_sampling_step);
      const double value = is_timed()                  ? acceleration_of(jet)
                           : jet.first.dot(before) > 0 ? curvature_of(jet)
                                                       : unlimited;
      visit(u, value, (is_timed() ? time_ : std::sqrt(speed2)) * std::min(step, 1 - u));
      if (!(u < 1)) return;
      u = std::min(u + step, 1.0);
      before = jet.first;
    }
  }

  [[nodiscard]] double at(double u) const {
    return is_timed() ? acceleration_of(piece_.jet(u)) : curvature_of(piece_.jet(u));
  }

  /// A u at which it passes `leeway` times a limit, or none if it is proved not to.
  [[nodiscard]] std::optional<double> excess_over(const Limit& limit, double leeway) const {
    const double factor = is_timed() ? leeway * time_ * time_ : leeway;
    const auto within = [&](double u0, double u1) { return factor * limit.within(u0, u1); };
    return find_excess<Dim>({factor * limit.lowest, within}, piece_,
                            is_timed() ? acceleration_along<Dim> : curvature_along<Dim>, tuning.curvature.proof_depth);
  }

  /// Writes the derivatives of its logarithm at u by each coefficient of the piece. With v and a the first two
  /// derivatives and n the part of a across v, the curvature is |n| / v^2.
  void log_slopes(double u, Vec<Dim>* slopes) const {
    const Jet<Dim> jet = piece_.jet(u);
    const double speed2 = jet.first.squared_norm() + least_speed2;
    const double along = jet.first.dot(jet.second);
    const Vec<Dim> bend = is_timed() ? jet.second : jet.second - jet.first * (along / speed2);
    const Vec<Dim> by_second = bend / (bend.squared_norm() + least_speed2);
    const Vec<Dim> by_first = is_timed() ? Vec<Dim>{} : (jet.first * 2 + by_second * along) / -speed2;
    double power = 1;
    double first = 0;
    double second = 0;
    for (std::size_t k = 0; k <= piece_.degree; ++k) {
      slopes[k] = by_first * first + by_second * second;
      second = second * u + 2 * first;
      first = first * u + power;
      power *= u;
    }
  }

 private:
  [[nodiscard]] bool is_timed() const { return time_ > 0; }
  [[nodiscard]] double acceleration_of(const Jet<Dim>& jet) const { return jet.second.norm() / (time_ * time_); }

  Piece<Dim> piece_;
  double time_ = 0;  // The span's share of a motion's time.
};

/// The hardest that a curve bends between its corners, to within a few per cent.
template <int Dim>
BATTEN_COLD double peak_bending(const Task<Dim>& problem, const Spline<Dim>& curve) {
  const Piecewise<Dim> pieces(curve);
  double peak = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i)
    Bending<Dim>(problem, pieces[i]).walk([&](double, double value, double) { peak = std::max(peak, value); });
  return peak;
}

}  // namespace batten::detail
