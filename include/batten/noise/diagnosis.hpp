#pragma once

#include <batten/noise/grid.hpp>
#include <batten/noise/measurements.hpp>
#include <batten/noise/readings.hpp>
#include <batten/ordering/fit_cloud.hpp>
#include <batten/pipeline/advice.hpp>

namespace batten::detail::noise {

/// Which points are offered as outliers. Each takes in fewer than the one before.
enum class Suspects {
  tail,    // The strays, and the points that noise has taken near the tolerance or beyond it.
  strays,  // Those that noise does not explain.
  wild,    // The strays that no curve near the others could reach.
};

/// What the trend says of the caller's points: their noise, their strays, and where each belongs.
template <int Dim>
class Diagnosis {
 public:
  /// The measurements must outlive it.
  Diagnosis(const Measurements<Dim>& data, Monitor& monitor) : data_(data) { find_trend(monitor); }

  /// Without a trend, nothing else may be asked.
  [[nodiscard]] bool has_trend() const { return trend_.has_value(); }
  [[nodiscard]] const Trend<Dim>& trend() const { return *trend_; }
  /// Why a cloud is not one curve; empty if it is.
  [[nodiscard]] const Remark& fault() const { return sequence_.fault; }

  /// The height of the stairs that the trend may follow, because the points were rounded to a grid. It is 0 for none.
  [[nodiscard]] double stair() const {
    constexpr double dithered = 0.42;  // Of a step: rounding after a noise of 0.3, which leaves no stairs.
    return trend_->noise < dithered * step_ ? step_ : 0;
  }

  /// The excess of the points that stay, about the trend. The order of a cloud does not change its rounding.
  [[nodiscard]] double excess(const Marks& left_out) const {
    Excess sum(data_.options);
    for (std::size_t k = 0; k < data_.count(); ++k) {
      const std::size_t i = sequence_.sources[k];
      if (left_out[i] == 0) sum.add(i, trend_->distances[k] * data_.frame.scale);
    }
    return sum.value();
  }

  /// How many strays are not left out.
  [[nodiscard]] std::size_t count_strays(const Marks& left_out) const {
    return where(pick(left_out, pick(sequence_.sources, where(trend_->strays, true))), false).size();
  }

  /// Marks the farthest of the suspects, as many as are allowed.
  [[nodiscard]] Marks outliers(Suspects suspects) const {
    constexpr double cramped = 0.8;  // Of the tolerance. A point farther from the trend leaves the curve little room.
    constexpr double in_reach = 2;   // The curve may be a tolerance from the trend, and the point one from the curve.
    Indices candidates;
    std::vector<double> ratios;
    for (std::size_t k = 0; k < data_.count(); ++k) {
      const std::size_t i = sequence_.sources[k];
      const double distance = trend_->distances[k];
      const double ratio =
          data_.bounded() ? distance * data_.frame.scale / asked_tolerance(data_.options, i) : distance;
      const bool stray = trend_->strays[k] != 0 && (suspects != Suspects::wild || ratio > in_reach);
      const bool in_tail = trend_->pins[k] == 0 && ratio > cramped && distance <= trend_->usual;
      if (!stray && !(in_tail && suspects == Suspects::tail)) continue;
      candidates.push_back(i);
      ratios.push_back(is_nan(ratio) ? 0 : ratio);
    }
    Indices farthest = pick(candidates, order::order_by_largest(ratios));
    farthest.resize(std::min(farthest.size(), data_.allowed()));
    Marks marks(data_.count());
    for (const std::size_t i : farthest) marks[i] = 1;
    return marks;
  }

  /// Whether the points in their given order would be a poor guide: they are a band, or have strays that a mean may
  /// pass by, or their noise along the curve puts them out of order.
  [[nodiscard]] bool serves(const Marks& left_out) const {
    if (data_.has_corners() || !sequence_.fault.empty()) return false;
    const bool passes_by = data_.options.norm != Norm::max && count_strays(left_out) > 0;
    if (data_.provenance.unordered) return (sequence_.band || passes_by) && !(sequence_.simple && trend_crosses());
    if (passes_by) return true;
    if (data_.timed()) return false;
    // To keep the order, a point that lags behind an earlier one would have to be measured from the earlier's foot.
    constexpr double harmless = 0.2;  // Of the tolerance. Less sends more fits the slower way.
    const Piecewise<Dim> curve(trend_->fit.curve);
    Excess lag(data_.options);
    double lead = -1;
    for (const std::size_t k : where(left_out, false)) {
      const double foot = trend_->feet[k];
      const bool behind = foot < lead && (!data_.options.closed || lead - foot < 0.5);
      if (!behind) lead = foot;
      lag.add(k, behind ? (curve.jet(lead).point - curve.jet(foot).point).norm() * data_.frame.scale : 0);
    }
    return lag.value() > harmless;
  }

  /// Each point moved onto the trend, in order along it. Of a dense cloud, only as many as show the trend's shape.
  [[nodiscard]] Selection<Dim> trend_points(Options options) const {
    const Indices kept = where(trend_->strays, false);
    std::vector<double> t = pick(trend_->t, kept);
    for (std::size_t k = 1; data_.holds_ends() && k + 1 < t.size(); ++k)
      t[k] = std::max(t[0], std::min(t[k], t.back()));
    const Piecewise<Dim> curve(trend_->fit.curve);
    std::vector<Vec<Dim>> points;
    Indices sources;
    std::size_t cursor = 0;
    for (const std::size_t k : needed(t, kept, options)) {
      const std::size_t i = sequence_.sources[kept[k]];
      const bool at_end = data_.holds_ends() && (t[k] == t.front() || t[k] == t.back());
      const std::size_t held = !at_end ? i : t[k] == t.front() ? kept.front() : kept.back();
      const bool exact = at_end || trend_->pins[kept[k]] != 0;
      points.push_back(exact ? data_.points[held] : data_.frame.from_unit(curve.jet(t[k], cursor).point));
      sources.push_back(i);
    }
    options.constraints.free_ends = false;
    return select(std::move(points), std::move(sources), std::move(options), data_.count());
  }

 private:
  /// Which of the `kept` points, at the parameters `t`, the strategy is given, in order. If one bound holds all along a
  /// cloud's trend, points add nothing once the chords between them are short and hug it.
  [[nodiscard]] Indices needed(const std::vector<double>& t, const Indices& kept, const Options& options) const {
    constexpr double per_freedom = 6;  // A curve has fewer spans than the trend has freedom, and each needs several.
    constexpr double sag = 0.05;       // Of the tolerance.
    Indices all = order::order_by(t);
    const Constraints& c = options.constraints;
    const bool even = bounds_error(options) && options.norm == Norm::max && c.tolerances.empty() && c.weights.empty();
    if (!data_.provenance.unordered || !even || !c.knots.empty() || c.control_points > 0) return all;
    const Piecewise<Dim> curve(trend_->fit.curve);
    const double deepest = sag * options.tolerance / data_.frame.scale;
    Indices chosen{all.front()};
    double bend = 0;  // The largest second derivative since the last chosen point.
    for (std::size_t n = 1, cursor = 0; n + 1 < all.size(); ++n) {
      bend = std::max(bend, curve.jet(t[all[n]], cursor).second.norm());
      const double step = t[all[n + 1]] - t[chosen.back()];
      const bool spare = step * per_freedom * trend_->fit.freedom < 1 && bend * step * step / 8 < deepest;
      if (spare && trend_->pins[kept[all[n]]] == 0) continue;
      chosen.push_back(all[n]);
      bend = 0;
    }
    chosen.push_back(all.back());
    return chosen;
  }

  /// Whether a mean may be met more cheaply along the trend. Ordered points have neither strays to loop out to nor
  /// noise along the curve unless they turn back somewhere.
  [[nodiscard]] bool mean_may_gain() const {
    constexpr std::size_t seldom = 50;  // A sharp corner in so many points is no sign of noise.
    if (!data_.bounded() || data_.options.norm == Norm::max || data_.has_corners()) return false;
    if (data_.provenance.unordered || data_.timed())
      return data_.provenance.unordered || data_.options.norm == Norm::mean;
    return count_reversals(data_.unit) > (data_.options.norm == Norm::mean ? 0 : data_.count() / seldom);
  }

  /// Finds none where it could not change the fit.
  void find_trend(Monitor& monitor) {
    constexpr std::size_t rarity = 4;  // If more than one point in so many is wild, a mean must follow them.
    const std::size_t most_strays =
        std::max(data_.allowed(), data_.bounded() && data_.options.norm == Norm::mean ? data_.count() / rarity : 0);
    if (data_.count() < fewest_to_smooth || !(data_.automatic() || data_.allowed() > 0 || mean_may_gain())) return;
    if constexpr (Dim > 1) {
      if (data_.provenance.unordered) sequence_ = found_sequence(data_.points, data_.options, most_strays, monitor);
    }
    if (!data_.provenance.unordered) sequence_ = given_sequence(data_.unit, data_.options, most_strays);
    const bool clean_cloud = data_.provenance.unordered && !sequence_.band && !data_.automatic() &&
                             data_.allowed() == 0 && where(sequence_.strays, true).empty();
    if (sequence_.sources.empty() || clean_cloud) return;
    if (2 * where(sequence_.strays, true).size() > data_.count()) sequence_.strays.assign(data_.count(), 0);

    Marks pins(data_.count());
    for (const std::size_t i : data_.constraints().through) pins[i] = 1;
    for (const std::size_t i : data_.constraints().corners) pins[i] = 1;
    if (data_.timed() && !data_.constraints().knots.empty()) pins.front() = pins.back() = 1;
    constexpr double rounding = 1e-12;
    Readings<Dim> readings = readings_of(data_.unit, data_.options, sequence_, pins, data_.provenance.unordered);
    if (data_.automatic()) step_ = grid_step(pick(readings.points, where(readings.strays, false)));
    // Most points of a stair lie right on the trend, and the rest must not pass for strays.
    const Suspicion suspicion{most_strays, std::max({data_.tolerance(), step_, rounding})};
    trend_ = TrendSearch<Dim>(std::move(readings), suspicion, data_.options.threads, monitor).run(data_.holds_ends());
  }

  [[nodiscard]] bool trend_crosses() const {
    if constexpr (Dim == 2) {
      constexpr double samples_per_freedom = 12;  // A loop takes several of those, however many spans it has.
      const double per_span = trend_->fit.freedom / static_cast<double>(trend_->fit.curve.spans());
      return order::curve_crosses(trend_->fit.curve, 1 + static_cast<int>(samples_per_freedom * per_span));
    }
    return false;
  }

  const Measurements<Dim>& data_;
  Sequence sequence_;
  double step_ = 0;                  // Of the grid that the points were rounded to.
  std::optional<Trend<Dim>> trend_;  // Its points are in the order of the sequence.
};

}  // namespace batten::detail::noise
