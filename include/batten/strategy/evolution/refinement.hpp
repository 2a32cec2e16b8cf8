#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/spline/least_squares.hpp>
#include <batten/strategy/evolution/feet.hpp>

// Section 4.4 of the paper: a spline evolves towards its foot points, and gains control points where the error stays.

namespace batten::detail::evolution {

/// A point of the zero set that a spline passes at one of its knots: an end, or a singular point.
struct Anchor {
  double t = 0;
  Vec<2> at{};
  double side = 1;  // From here on: 1 if positive f is on the left, and -1 if it is on the right.
  Vec<2> inward{};  // If not zero, the direction in which the spline must leave this end.
};

/// A spline along one branch, with its anchors in order. If there are none, positive f is on its left.
struct AnchoredSpline {
  Spline<2> curve;
  std::vector<Anchor> anchors{};
};

/// Enough to determine a span, and to come near its largest error.
inline std::size_t samples_per_span(std::size_t degree) { return 2 * degree + 2; }

/// The spline on given breaks that is nearest to a path, at equal parameters. It is the path if it can be.
template <int Dim>
Spline<Dim> spline_along(FunctionRef<Vec<Dim>(double)> path, const std::vector<double>& breaks, std::size_t degree,
                         bool closed) {
  const std::size_t count = samples_per_span(degree);
  Observations<Dim> samples;
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
    for (std::size_t k = 0; k < count && breaks[i] < breaks[i + 1]; ++k) {
      const double t = std::lerp(breaks[i], breaks[i + 1], static_cast<double>(k) / static_cast<double>(count));
      samples.add(path(t), t, 1);
    }
  }
  if (!closed) samples.add(path(breaks.back()), breaks.back(), 1);
  return least_squares(samples, breaks, degree, closed);
}

/// The evolution of one spline by the speed of equation 12.
template <PlaneField F>
class Refinement {
 public:
  Refinement(const F& field, AnchoredSpline start)
      : field_(&field), curve_(std::move(start.curve)), anchors_(std::move(start.anchors)) {
    hold_anchors();
    measure();
  }

  [[nodiscard]] const Spline<2>& curve() const { return curve_; }
  /// Equation 11: the largest distance from a sample to its foot point.
  [[nodiscard]] double error() const { return error_; }
  /// Whether each sample has a foot point.
  [[nodiscard]] bool has_feet() const { return has_feet_; }

  /// Evolves until the error no longer falls, or is within the tolerance.
  void evolve(double tolerance) {
    constexpr int most_steps = 6;     // More let the control points slide further, which saves few of them.
    constexpr double progress = 0.9;  // A step that leaves more of the error is the last.
    for (int step = 0; step < most_steps && (error_ > tolerance || !has_feet_); ++step) {
      const double before = error_;
      advance();
      hold_anchors();
      measure();
      if (error_ > progress * before && has_feet_) break;
    }
  }

  /// Halves the spans with the largest errors.
  void add_control_points(double tolerance) {
    constexpr double share = 0.7;  // Of the largest error. A smaller one adds more at a time, and more in all.
    std::vector<double> breaks{curve_.start()};
    for (std::size_t span = 0; span < curve_.spans(); ++span) {
      if (errors_[span] > std::max(tolerance, share * error_)) breaks.push_back(breaks.back() + curve_.width(span) / 2);
      breaks.push_back(curve_.knots[span + curve_.degree + 1]);
    }
    const Piecewise<2> old(curve_);
    std::size_t cursor = 0;
    curve_ = spline_along<2>([&](double t) { return old.jet(t, cursor).point; }, breaks, curve_.degree, curve_.closed);
    hold_anchors();
    measure();
  }

 private:
  /// The speed that the spline should have at `t`, along a unit vector.
  struct SpeedSample {
    std::size_t span;
    double t;
    Vec<2> normal;
    double speed;
  };

  /// The two directions in which a control point may move. Either may be zero.
  using Freedom = std::array<Vec<2>, 2>;

  /// Puts the control points at ends and cusps on their anchors, and those that set an end's direction on their rays.
  void hold_anchors() {
    const std::size_t p = curve_.degree;
    freedoms_.assign(curve_.size(), {Vec<2>{1, 0}, Vec<2>{0, 1}});
    for (const Anchor& anchor : anchors_) {
      const auto after = std::upper_bound(curve_.knots.begin(), curve_.knots.end() - 1, anchor.t);
      const auto last = static_cast<std::size_t>(after - curve_.knots.begin()) - 1;
      if (curve_.knots[last + 1 - p] != anchor.t) continue;
      const std::size_t i = last - p;
      curve_.control[i] = anchor.at;
      freedoms_[i] = {};
      if (anchor.inward == Vec<2>{}) continue;
      const std::size_t next = i == 0 ? 1 : i - 1;
      const Vec<2> leg = curve_.control[next] - anchor.at;
      curve_.control[next] = anchor.at + std::max(leg.dot(anchor.inward), leg.norm() / 2) * anchor.inward;
      freedoms_[next] = {anchor.inward, Vec<2>{}};
    }
    curve_.repeat_control();
  }

  void measure() {
    const Piecewise<2> pieces(curve_);
    samples_.clear();
    has_feet_ = true;
    errors_.assign(curve_.spans(), 0);
    double side = 1;
    for (std::size_t span = 0, piece = 0, anchor = 0; span < curve_.spans(); ++span) {
      if (curve_.width(span) == 0) continue;
      if (anchor < anchors_.size() && anchors_[anchor].t == pieces[piece].start) {
        // Where the side changes, the spline must not slide past the singular point.
        const Vec<2> offset = anchors_[anchor].at - pieces[piece].at(0);
        for (const Vec<2> axis : {Vec<2>{1, 0}, Vec<2>{0, 1}})
          samples_.push_back({span, pieces[piece].start, axis, offset.dot(axis)});
        errors_[span] = offset.norm();
        side = anchors_[anchor++].side;
      }
      measure_span(span, pieces[piece++], side);
    }
    error_ = *std::max_element(errors_.begin(), errors_.end());
  }

  /// A sample that sees no foot point moves as the first evolution would, and its span counts as wrong.
  void measure_span(std::size_t span, const Piece<2>& piece, double side) {
    const std::size_t count = samples_per_span(curve_.degree);
    const double length = distance(piece.at(0), piece.at(0.5)) + distance(piece.at(0.5), piece.at(1));
    for (std::size_t k = 0; k < count; ++k) {
      const double u = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
      const Jet<2> x = piece.jet(u);
      const Vec<2> normal = -side * right_of(x.first.normalized());
      double speed = 0;
      if (const std::optional<ScalarJet> zero = rising_zero(*field_, x.point, normal, length / 2)) {
        // The foot point is taken on the tangent at that zero.
        const Vec<2> across = zero->gradient.normalized();
        speed = (zero->at - x.point).dot(across) * across.dot(normal);
        errors_[span] = std::max(errors_[span], distance(zero->at, x.point));
      } else {
        const ScalarJet f = field_->local(x.point);
        if (f.finite()) speed = std::copysign(std::min(length / 4, f.taubin_distance()), -f.value);
        errors_[span] = std::max(errors_[span], length / 2);
        has_feet_ = false;
      }
      samples_.push_back({span, piece.start + u * piece.width(), normal, speed});
    }
  }

  /// One Euler step of equation 5, with Tikhonov's regularisation.
  void advance() {
    constexpr double damping = 0.01;  // Less lets the control points slide to better places, and overshoot.
    const std::size_t p = curve_.degree;
    const std::size_t unknowns = 2 * curve_.size();
    NormalEquations<double> equations({unknowns, curve_.closed}, 2 * p + 1);
    for (const SpeedSample& sample : samples_) {
      double weights[max_degree + 1];
      basis(&curve_.knots[sample.span + 1], p, sample.t, 0, weights);
      double row[2 * max_degree + 2];
      for (std::size_t a = 0; a < 2 * p + 2; ++a) {
        const Freedom& freedom = freedoms_[equations.unknowns(2 * sample.span + a) / 2];
        row[a] = weights[a / 2] * freedom[a % 2].dot(sample.normal);
      }
      equations.add(2 * sample.span, {row, 2 * p + 2}, 1, sample.speed);
    }
    equations.damp(damping);
    const std::vector<double>& moves = equations.solve();
    for (std::size_t i = 0; i < unknowns; ++i) curve_.control[i / 2] += moves[i] * freedoms_[i / 2][i % 2];
  }

  const F* field_;
  Spline<2> curve_;
  std::vector<Anchor> anchors_;
  std::vector<Freedom> freedoms_;
  std::vector<SpeedSample> samples_;
  std::vector<double> errors_;  // The largest in each span.
  double error_ = 0;
  bool has_feet_ = true;
};

}  // namespace batten::detail::evolution
