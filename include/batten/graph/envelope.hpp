#pragma once

#include <batten/graph/form.hpp>
#include <batten/graph/series.hpp>

// The room that a form and the tolerances together leave a function at each point.

namespace batten::detail::graph {

class Envelope {
 public:
  /// With each tolerance times `level`, and `slack` more.
  Envelope(const Series& series, const Form& form, double level, double slack)
      : low_(series.size()), high_(series.size()) {
    for (std::size_t i = 0; i < series.size(); ++i) {
      const double tolerance = level * std::max(asked_tolerance(series.options, i), slack);
      low_[i] = series.y[i][0] - tolerance;
      high_[i] = series.y[i][0] + tolerance;
    }
    const std::vector<double> own_low = low_;
    const std::vector<double> own_high = high_;
    for (double& low : low_) low = std::max(low, form.low);
    for (double& high : high_) high = std::min(high, form.high);
    for (std::size_t k = 1, last = series.size() - 1; form.way != 0 && k <= last; ++k) {
      std::vector<double>& forward = form.way > 0 ? low_ : high_;
      std::vector<double>& backward = form.way > 0 ? high_ : low_;
      forward[k] = form.way * std::max(form.way * forward[k], form.way * forward[k - 1]);
      backward[last - k] = form.way * std::min(form.way * backward[last - k], form.way * backward[last - k + 1]);
    }
    if (form.bend != 0) take_hull(series.x(), form.bend > 0 ? high_ : low_, form.bend);
    for (std::size_t i = 0; i < series.size(); ++i) {
      // Of two values that are in the wrong order, the later one is named.
      worst_ = std::max({worst_, {low_[i] - own_high[i], i}, {own_low[i] - high_[i], i}});
      gap_ = std::max(gap_, low_[i] - high_[i]);
    }
  }

  /// Whether some function of the form is within the tolerances.
  [[nodiscard]] bool is_open() const { return gap_ < 0; }
  /// The point that stands most in the way of that.
  [[nodiscard]] std::size_t worst() const { return worst_.second; }

  /// Moves each value to the middle of its room, with that for its tolerance. Least squares then keeps to it sooner.
  void centre(Series& series) const {
    Constraints& c = series.options.constraints;
    c.weights.clear();
    c.tolerances.resize(series.size());
    for (std::size_t i = 0; i < series.size(); ++i) {
      series.y[i] = std::midpoint(low_[i], high_[i]);
      c.tolerances[i] = (high_[i] - low_[i]) / 2;
    }
  }

 private:
  /// The greatest convex function below the values, or with a sign of -1 the least concave one above them.
  static void take_hull(const std::vector<double>& x, std::vector<double>& y, double sign) {
    const auto between = [&](std::size_t a, std::size_t b, std::size_t i) {
      return std::lerp(y[a], y[b], (x[i] - x[a]) / (x[b] - x[a]));
    };
    std::vector<std::size_t> hull;
    for (std::size_t i = 0; i < y.size(); hull.push_back(i++)) {
      while (hull.size() > 1 && sign * (y[hull.back()] - between(hull.end()[-2], i, hull.back())) >= 0) hull.pop_back();
    }
    for (std::size_t k = 1; k < hull.size(); ++k) {
      for (std::size_t i = hull[k - 1] + 1; i < hull[k]; ++i) y[i] = between(hull[k - 1], hull[k], i);
    }
  }

  std::vector<double> low_;
  std::vector<double> high_;
  double gap_ = -unlimited;
  std::pair<double, std::size_t> worst_{-unlimited, 0};
};

/// About the least factor on the tolerances with which a function of the form keeps them, if that is above `least`.
inline double least_level(const Series& series, const Form& form, double least, double slack) {
  constexpr int most_doublings = 200;
  constexpr int halvings = 6;
  const auto is_open = [&](double level) { return Envelope(series, form, level, slack).is_open(); };
  double level = least;
  for (int k = 0; k < most_doublings && !is_open(level); ++k) level *= 2;
  for (int k = 2; k < 2 + halvings && level > least; ++k) {
    if (const double less = level * (1 - std::ldexp(1, -k)); is_open(less)) level = less;
  }
  return level;
}

}  // namespace batten::detail::graph
