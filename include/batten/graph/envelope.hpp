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

  /// Takes away the room that a convex or concave function cannot reach from a narrow place nearby. It must be open.
  void narrow(std::vector<double> x, double bend) {
    for (int pass = 0; pass < 2 && bend != 0; ++pass) {
      extend_tangents(x, bend > 0 ? high_ : low_, bend > 0 ? low_ : high_, bend);
      for (std::vector<double>* const values : {&x, &low_, &high_}) std::ranges::reverse(*values);
    }
  }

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
  /// A convex function that is below the `hull` at one x, and above the `other` bound at a later one, stays above the
  /// line through those two from there on. For a concave one, the sign is -1.
  static void extend_tangents(const std::vector<double>& x, const std::vector<double>& hull, std::vector<double>& other,
                              double sign) {
    double slope = 0;
    for (std::size_t k = 1; k < x.size(); ++k) {
      if (k > 1) other[k] = sign * std::max(sign * other[k], sign * other[k - 1] + slope * std::abs(x[k] - x[k - 1]));
      const auto slope_from = [&](std::size_t i) { return sign * (other[k] - hull[i]) / std::abs(x[k] - x[i]); };
      // The slope from the hull rises to that of the tangent, and then falls.
      std::size_t first = 0;
      for (std::size_t last = k - 1; first < last;) {
        const std::size_t middle = (first + last) / 2;
        std::tie(first, last) =
            slope_from(middle) < slope_from(middle + 1) ? std::pair(middle + 1, last) : std::pair(first, middle);
      }
      slope = k > 1 ? std::max(slope, slope_from(first)) : slope_from(first);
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
