#pragma once

#include <batten/foot/newton.hpp>
#include <batten/noise/penalised_fit.hpp>
#include <batten/noise/strays.hpp>
#include <batten/numeric/parallel.hpp>

// The trend of noisy points is the smooth curve that they scatter about.

namespace batten::detail::noise {

/// Fewer points do not show what is noise.
inline constexpr std::size_t fewest_to_smooth = 10;

/// What the points' parameters on the trend are.
enum class Pace {
  timed,    // The caller's. Distances are taken at them.
  indexed,  // Their indices: the best guess for a sensor that reads at a steady rate.
  feet,     // The arc lengths of their feet, which must be found along with the trend.
};

/// Points in their order along a curve, in the unit frame.
template <int Dim>
struct Readings {
  std::vector<Vec<Dim>> points{};
  std::vector<double> weights{};  // Inverse variances, with a mean of 1.
  std::vector<double> t{};        // From 0 to 1.
  Pace pace = Pace::indexed;
  bool closed = false;
  Marks strays{};         // They have no say in the trend.
  Marks pins{};           // They are never strays.
  double redundancy = 1;  // Where neighbours share their error, so many readings are counted as one.
};

template <int Dim>
struct Trend : Readings<Dim> {
  Smoothed<Dim> fit{};
  std::vector<double> feet{};
  std::vector<double> distances{};  // From each point to the trend, at its foot.
  double noise = 0;                 // The standard deviation of a coordinate.
  double usual = 0;                 // Noise alone seldom takes a point of weight 1 farther than this.
};

/// Which points may be taken for strays.
struct Suspicion {
  std::size_t most = 0;
  double least_distance = 0;
};

/// Moves each parameter downhill to its point's foot, unless the points are `timed`, and returns the distances there.
template <int Dim>
std::vector<double> distances_from(const Spline<Dim>& curve, const std::vector<Vec<Dim>>& points,
                                   std::vector<double>& t, bool timed, int threads) {
  const NewtonLocator<Dim> locator(curve);
  std::vector<double> distances(points.size());
  parallel_runs(points.size(), points_per_task, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin, cursor = 0; i < end; ++i) {
      if constexpr (Dim > 1) t[i] = timed ? t[i] : locator.foot(points[i], t[i]).parameter;
      distances[i] = (locator.curve().jet(t[i], cursor).point - points[i]).norm();
    }
  });
  return distances;
}

/// Alternates between smoothing, moving the parameters, and marking strays.
template <int Dim>
class TrendSearch {
 public:
  /// Enough readings must not be strays. The monitor must outlive the search.
  TrendSearch(Readings<Dim> readings, Suspicion suspicion, int threads, Monitor& monitor)
      : trend_{std::move(readings)},
        leapt_(trend_.strays),
        suspicion_(suspicion),
        threads_(threads),
        monitor_(&monitor) {}

  /// The trend passes through the pins, and if asked through the outermost points that are no strays. It is bent to
  /// them only once the rest is settled, since their noise would sway the choices.
  Trend<Dim> run(bool holds_ends) && {
    settle();
    if (trend_.pace == Pace::indexed && !is_steady()) {
      trend_.pace = Pace::feet;
      move_to_feet();
      settle();
    }
    choose_degree();
    Marks held = trend_.pins;
    const Indices kept = where(trend_.strays, false);
    if (holds_ends) held[kept.front()] = held[kept.back()] = 1;
    if (std::find(held.begin(), held.end(), 1) != held.end()) resmooth(count(), held);
    trend_.feet = trend_.t;
    trend_.distances =
        distances_from(trend_.fit.curve, trend_.points, trend_.feet, trend_.pace == Pace::timed, threads_);
    return std::move(trend_);
  }

 private:
  [[nodiscard]] std::size_t count() const { return trend_.points.size(); }

  /// In how many directions noise shows in a residual.
  [[nodiscard]] double directions() const { return noise_directions(trend_.points, trend_.pace == Pace::feet); }

  /// Strays are found with a coarse trend. If that trend uses all its spans, the feet are found again on a finer one.
  void settle() {
    constexpr std::size_t points_per_span = 4;  // With fewer, the curve could pass through a stray and hide it.
    const std::size_t coarse = count() / points_per_span;
    const bool robust = suspicion_.most > 0;
    if (robust) alternate(coarse, true);
    if (trend_.pace == Pace::feet && (!robust || trend_.fit.curve.spans() >= coarse)) alternate(count(), false);
    resmooth(count());
  }

  void alternate(std::size_t most_spans, bool marks_strays) {
    constexpr int most_rounds = 8;
    constexpr double unchanged = 0.9;  // Of the freedom, which falls while the parameters still carry noise.
    for (int round = 0; round < most_rounds; ++round) {
      const double freedom = trend_.fit.freedom;
      resmooth(most_spans);
      const bool steady = trend_.pace != Pace::feet || (round > 0 && trend_.fit.freedom > unchanged * freedom);
      std::vector<double> feet = trend_.t;
      trend_.distances = distances_from(trend_.fit.curve, trend_.points, feet, trend_.pace != Pace::feet, threads_);
      const bool same = !marks_strays || !mark_strays();
      if (trend_.pace == Pace::feet) move_to_feet();
      if ((steady && same) || monitor_->should_stop()) break;
    }
  }

  /// A low degree suits corners and straights, and a high one suits round shapes.
  void choose_degree() {
    for (const std::size_t degree : {2U, 4U}) {
      if (monitor_->should_stop()) break;
      Smoothed<Dim> other = smooth(observations({}), plan(count(), degree));
      if (other.score < trend_.fit.score) trend_.fit = std::move(other);
    }
    const double left = static_cast<double>(where(trend_.strays, false).size()) - trend_.fit.freedom;
    trend_.noise = std::sqrt(trend_.fit.squares / (directions() * std::max(left, 1.0)));
  }

  [[nodiscard]] Observations<Dim> observations(const Marks& held) const {
    constexpr double held_weight = 1e6;
    Observations<Dim> data;
    for (const std::size_t i : order::order_by(trend_.t)) {
      if (trend_.strays[i] != 0) continue;
      data.add(trend_.points[i], trend_.t[i], !held.empty() && held[i] != 0 ? held_weight : trend_.weights[i]);
    }
    return data;
  }

  /// Knots by rank would crowd where a body stood still, and let a curve through feet wind in the noise there.
  [[nodiscard]] KnotPlan plan(std::size_t most_spans, std::size_t degree) const {
    const std::size_t last_spans = trend_.fit.curve.knots.empty() ? 0 : trend_.fit.curve.spans();
    const auto useful = static_cast<std::size_t>(2 * static_cast<double>(count()) / trend_.redundancy);
    return {trend_.closed, trend_.pace != Pace::feet, last_spans / 2, std::min(most_spans, useful),
            degree,        trend_.redundancy};
  }

  void resmooth(std::size_t most_spans, const Marks& held = {}) {
    trend_.fit = smooth(observations(held), plan(most_spans, trend_.fit.curve.degree));
  }

  /// Whether the residuals along the curve are no larger than those across it, as they are at uneven spacing.
  [[nodiscard]] bool is_steady() const {
    constexpr double chance = 1.5;  // A wrong verdict of uneven costs little, and one of steady much.
    const Piecewise<Dim> curve(trend_.fit.curve);
    double along = 0;
    double all = 0;
    std::size_t cursor = 0;
    for (const std::size_t i : where(trend_.strays, false)) {
      const Jet<Dim> jet = curve.jet(trend_.t[i], cursor);
      const Vec<Dim> residual = trend_.points[i] - jet.point;
      along += trend_.weights[i] * std::pow(residual.dot(jet.first.normalized()), 2);
      all += trend_.weights[i] * residual.squared_norm();
    }
    return along * noise_directions(trend_.points, true) <= chance * (all - along);
  }

  /// The way to a point beyond an open curve's end counts as arc length, so that the curve can grow to it.
  void move_to_feet() {
    std::vector<double>& t = trend_.t;
    distances_from(trend_.fit.curve, trend_.points, t, false, threads_);
    const Piecewise<Dim> curve(trend_.fit.curve);
    std::size_t cursor = 0;
    Vec<Dim> last = curve.jet(0).point;
    double length = 0;
    Bounds<1> range;
    for (const std::size_t i : order::order_by(t)) {
      const Jet<Dim> jet = curve.jet(t[i], cursor);
      length += (jet.point - std::exchange(last, jet.point)).norm();
      const bool at_end = !trend_.closed && (t[i] == 0 || t[i] == 1);
      t[i] = length + (at_end ? (trend_.points[i] - jet.point).dot(jet.first.normalized()) : 0);
      if (trend_.strays[i] == 0) range.add(Vec<1>(t[i]));
    }
    if (trend_.closed) range = {0, length + (curve.jet(0).point - last).norm()};
    const double size = std::max(range.size()[0], std::numeric_limits<double>::min());
    for (double& at : t) at = std::clamp((at - range.min[0]) / size, 0.0, 1.0);
  }

  /// Returns whether a mark changed.
  bool mark_strays() {
    std::vector<double> scaled = trend_.distances;
    for (std::size_t i = 0; i < count(); ++i) scaled[i] *= std::sqrt(trend_.weights[i]);
    // The median of the chi distribution, and the value that one normal reading in some ten thousand passes.
    const double middle = std::sqrt(directions() - 0.55);
    const double rare = 3 + std::sqrt(directions());
    const double noise = order::median(scaled) * rare / middle;
    trend_.usual = std::max(noise, suspicion_.least_distance);
    Marks marks(count());
    for (std::size_t i = 0; i < count(); ++i) marks[i] = trend_.pins[i] == 0 && scaled[i] > trend_.usual;
    constexpr double reach = 4;  // Times the usual distance. A corner is seldom cut deeper.
    Marks mild(count());
    for (const std::size_t i : where(marks, true)) mild[i] = leapt_[i] == 0 && scaled[i] < reach * trend_.usual;
    if (trend_.pace == Pace::feet) clear_crowds(marks, mild);
    // A trend that has bent towards a stray would make it look smooth, but leaves white residuals.
    if (trend_.fit.whiteness < least_whiteness) clear_bends(marks, trend_.points, trend_.t, trend_.distances);
    clear_features(marks, trend_.points, trend_.pace == Pace::feet ? std::vector<double>{} : trend_.t, trend_.distances,
                   noise, leapt_);
    clear_bays(marks, trend_.points, trend_.distances);
    const Indices marked = where(marks, true);
    const Indices farthest = order::order_by_largest(pick(scaled, marked));
    for (std::size_t k = suspicion_.most; k < marked.size(); ++k) marks[marked[farthest[k]]] = 0;
    return marks != std::exchange(trend_.strays, marks);
  }

  Trend<Dim> trend_;
  Marks leapt_;  // The strays that were known before there was a trend.
  Suspicion suspicion_;
  int threads_;
  Monitor* monitor_;
};

}  // namespace batten::detail::noise
