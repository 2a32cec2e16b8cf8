#pragma once

#include <batten/core/monitor.hpp>
#include <batten/spline/knots.hpp>
#include <batten/strategy/evolution/field.hpp>
#include <batten/strategy/evolution/front.hpp>

namespace batten::detail::evolution {

/// What the evolution over one region found.
struct Catch {
  std::vector<Xy> contacts;   // Points at which a front came to rest against the zero set.
  std::vector<Xy> collapses;  // Points to which a front shrank: perhaps isolated zeros.
};

/// The evolution of Yang, Jüttler and González-Vega over one region. A front shrinks from the region's
/// edge until the zero set holds it. A copy then steps over to the ridge behind, and shrinks on to the
/// components inside. Fronts live in coordinates in which the region is the unit square.
template <class = void>
class Sweep {
 public:
  /// The first front has `resolution` control points on each side.
  Sweep(const Field& field, const Rect& region, int resolution)
      : field_(&field), region_(region), spacing_(1.0 / resolution), most_steps_(20 * resolution) {
    const Front edge({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, spacing_);
    const Loop samples = edge.samples();
    const bool positive = std::any_of(samples.begin(), samples.end(), [&](Xy p) { return local(p).value > 0; });
    moving_.push_back({edge, positive ? 1.0 : -1.0});
  }

  /// Moves all fronts, in step, until none is left.
  Catch run(Monitor& monitor) {
    for (int step = 0; step < most_steps_ && !moving_.empty() && show(monitor); ++step) {
      fastest_ = 0;
      for (Mover& mover : std::exchange(moving_, {})) move(mover);
    }
    return std::move(catch_);
  }

 private:
  struct Mover {
    Front front;
    double sign = 1;        // The paper's xi: the front sweeps the part where sign * f > 0.
    bool climbing = false;  // Whether it has the speed of type II.
    int idle = 0;           // The steps for which its area has hardly shrunk.
    int age = 0;            // The steps at this speed.
  };

  static constexpr Rect square{{0, 0}, {1, 1}};

  /// f in the square's coordinates.
  [[nodiscard]] Local local(Xy p) const {
    const Local f = field_->local(region_.at(square.clamp(p)));
    const Xy s = region_.size();
    return {p, f.value, {f.gradient.x * s.x, f.gradient.y * s.y}, f.xx * s.x * s.x, f.xy * s.x * s.y, f.yy * s.y * s.y};
  }

  /// Type I (equations 6, 8 and 10): towards the zero set by Taubin's distance, which cannot cross it.
  /// Where the edge of the region lies behind the zero set, the front stays on the edge.
  static double approach(const Local& f, double sign, Xy normal, double limit) {
    const double reach = std::min(f.taubin_distance(), limit);
    const bool facing = sign * dot(f.gradient, normal) > 0;
    // A zero that the front has just left behind must not slow it down.
    if (sign * f.value > 0) return facing ? -reach : -std::max(reach, limit / 4);
    const double to_edge = std::max(std::min({f.at.x, f.at.y, 1 - f.at.x, 1 - f.at.y}), 0.0);
    return facing && reach < limit ? std::min(reach, to_edge) : 0.0;
  }

  /// Type II (equation 9): inwards for as long as sign * f grows, by Newton's step to the ridge.
  static double climb(const Local& f, double sign, Xy normal, double limit) {
    const double rise = -sign * dot(f.gradient, normal);
    return rise > 0 ? -std::min(rise / std::abs(f.bend(normal)), limit / 3) : 0.0;
  }

  [[nodiscard]] std::vector<double> speeds(const Mover& mover, const Loop& samples) {
    const double limit = 1.5 * perimeter(samples) / static_cast<double>(samples.size());
    std::vector<double> speeds(samples.size(), -limit);
    for (std::size_t k = 0; k < samples.size(); ++k) {
      const Local f = local(samples[k]);
      const Xy normal = mover.front.normal(k);
      if (f.finite()) speeds[k] = (mover.climbing ? climb : approach)(f, mover.sign, normal, limit);
      if (!std::isfinite(speeds[k])) speeds[k] = -limit;
      speeds[k] += std::min(dot(square.clamp(f.at) - f.at, normal), 0.0);
      fastest_ = std::max(fastest_, std::abs(speeds[k]));
    }
    return speeds;
  }

  void move(Mover& mover) {
    const Loop before = mover.front.samples();
    mover.front.advance(speeds(mover, before));
    const Loop after = mover.front.samples();
    const double swept = area(before) - area(after);
    const double span = 2 * perimeter(before) / static_cast<double>(before.size());
    mover.idle = swept < 0.01 * span * perimeter(before) ? mover.idle + 1 : 0;
    ++mover.age;
    const std::vector<Loop> loops = untangle(after);
    for (const Loop& loop : loops) {
      if (perimeter(loop) > spacing_) {
        mover.front = Front(loop, spacing_);
        moving_.push_back(mover);
        change_speed(moving_.back());
      } else if (loops.size() == 1) {
        catch_.collapses.push_back(region_.at(loop.front()));
      }
    }
  }

  /// Alternates the two speeds, each time that the area stops shrinking.
  void change_speed(Mover& mover) {
    if (mover.climbing ? mover.idle < 1 && mover.age < 3 : mover.idle < 2) return;
    if (!mover.climbing) {
      rest(mover.front);
      mover.sign = -mover.sign;
    }
    mover.climbing = !mover.climbing;
    mover.idle = mover.age = 0;
  }

  void rest(const Front& front) {
    resting_.push_back(front);
    for (const Xy p : front.samples()) {
      if (local(p).taubin_distance() < spacing_ / 4) catch_.contacts.push_back(region_.at(p));
    }
  }

  [[nodiscard]] CurveData to_curve(const Front& front) const {
    const Loop& control = front.control_points();
    CurveData curve{3, true, knots_over(uniform_breaks(control.size()), 3, true), {}};
    curve.control_points.resize(static_cast<Eigen::Index>(control.size() + 3), 2);
    for (Eigen::Index i = 0; i < curve.control_points.rows(); ++i) {
      const Xy p = field_->scales().unit * region_.at(vertex(control, static_cast<std::size_t>(i)));
      curve.control_points(i, 0) = p.x;
      curve.control_points(i, 1) = p.y;
    }
    return curve;
  }

  /// Shows the fronts at rest and then the moving ones. Returns whether to go on.
  bool show(Monitor& monitor) const {
    if (!monitor.observed()) return !monitor.should_stop();
    std::vector<CurveData> curves;
    curves.reserve(resting_.size() + moving_.size());
    for (const Front& front : resting_) curves.push_back(to_curve(front));
    for (const Mover& mover : moving_) curves.push_back(to_curve(mover.front));
    const double side = std::max(region_.size().x, region_.size().y);
    return monitor.proceed("evolve", curves, fastest_ * side * field_->scales().unit);
  }

  const Field* field_;
  Rect region_;
  double spacing_;
  int most_steps_;
  double fastest_ = 0;
  std::vector<Mover> moving_;
  std::vector<Front> resting_;
  Catch catch_;
};

}  // namespace batten::detail::evolution
