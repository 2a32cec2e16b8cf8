#pragma once

#include <batten/core/curve_data.hpp>
#include <batten/core/error.hpp>
#include <batten/spline/spline.hpp>
#include <vector>

namespace batten {

/// A spline y(x). `knots()`, `coefficients()` and `degree()` are laid out as SciPy's `BSpline(t, c, k)` takes them.
/// An x outside the domain counts as the nearer end, unless the function is periodic.
class SplineFunction {
 public:
  /// From run-time data: a curve with one coordinate, which is closed if it is periodic. Throws `InvalidInput` for any
  /// other.
  explicit SplineFunction(const CurveData& data)
      : degree_(static_cast<std::size_t>(data.degree)),
        knots_(data.knots),
        coefficients_(data.control_points.data(), data.control_points.data() + data.control_points.size()),
        periodic_(data.closed) {
    detail::require(data.dimension() == 1, "the curve is not a function: it must have 1 coordinate");
    detail::require_within("degree", data.degree, 1, detail::max_degree);
    detail::require_knot_count(knots_.size(), coefficients_.size(), degree_);
    detail::require_knots(knots_, degree_, periodic_);
    for (std::size_t i = 0; i < coefficients_.size(); ++i)
      detail::require(detail::is_finite(coefficients_[i]), "coefficient ", i, " is not finite");
  }

  /// The degree of each piece.
  [[nodiscard]] int degree() const { return static_cast<int>(degree_); }
  /// Whether it repeats, with its domain for the period.
  [[nodiscard]] bool periodic() const { return periodic_; }
  /// In the units of x. There are `degree() + 1` more than there are coefficients.
  [[nodiscard]] const std::vector<double>& knots() const { return knots_; }
  /// The B-splines' coefficients, in the units of y. A periodic function repeats its first `degree()` at the end.
  [[nodiscard]] const std::vector<double>& coefficients() const { return coefficients_; }
  /// The number of coefficients, without those repeats.
  [[nodiscard]] std::size_t size() const { return coefficients_.size() - (periodic_ ? degree_ : 0); }
  /// The least x of the domain.
  [[nodiscard]] double start() const { return knots_[degree_]; }
  /// The greatest x of the domain.
  [[nodiscard]] double end() const { return knots_[coefficients_.size()]; }

  /// The value at `x`.
  [[nodiscard]] double operator()(double x) const { return derivative(x, 0); }

  /// The derivative of the given order at `x`. At a knot it is that of the span that starts there.
  [[nodiscard]] double derivative(double x, int order = 1) const {
    detail::require(order >= 0, "the derivative's order is ", order, ": it must not be negative");
    x = detail::into_domain(x, start(), end(), periodic_);
    const std::size_t span = detail::find_span(knots_, degree_, x);
    double weights[detail::max_degree + 1];
    detail::basis(&knots_[span + 1], degree_, x, static_cast<std::size_t>(order), weights);
    // The weights sum to 1 or to 0. Taking out a coefficient keeps the digits where y is far from 0.
    double sum = 0;
    for (std::size_t j = 1; j <= degree_; ++j) sum += weights[j] * (coefficients_[span + j] - coefficients_[span]);
    return order == 0 ? coefficients_[span] + sum : sum;
  }

  /// The integral from one x to another, over what lies in the domain unless it is periodic.
  [[nodiscard]] double integral(double from, double to) const {
    if (to < from) return -integral(to, from);
    if (periodic_ && (from < start() || to > end())) {
      const auto from_start = [&](double x) {
        const double laps = std::floor((x - start()) / (end() - start()));
        return laps * integral(start(), end()) +
               integral(start(), std::clamp(x - laps * (end() - start()), start(), end()));
      };
      return from_start(to) - from_start(from);
    }
    from = std::clamp(from, start(), end());
    to = std::clamp(to, start(), end());
    double sum = 0;
    for (std::size_t span = detail::find_span(knots_, degree_, from);
         span + degree_ < coefficients_.size() && knots_[span + degree_] < to; ++span) {
      const double low = std::max(from, knots_[span + degree_]);
      const double width = std::min(to, knots_[span + degree_ + 1]) - low;
      // The piece's Taylor series about its start, integrated by Horner's rule.
      double series = 0;
      for (int k = degree(); k >= 0 && width > 0; --k) series = (series + derivative(low, k)) * width / (k + 1);
      sum += series;
    }
    return sum;
  }

  /// The same function as run-time data, for a `Document`.
  operator CurveData() const {
    return detail::to_data(detail::Spline<1>{degree_, periodic_, knots_, {coefficients_.begin(), coefficients_.end()}});
  }

  /// Whether degree, knots and coefficients are exactly equal.
  bool operator==(const SplineFunction&) const = default;

 private:
  std::size_t degree_;
  std::vector<double> knots_;
  std::vector<double> coefficients_;
  bool periodic_;
};

}  // namespace batten
