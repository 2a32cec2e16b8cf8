#pragma once

#include <batten/core/curve_data.hpp>
#include <batten/core/error.hpp>
#include <batten/spline/arc.hpp>
#include <batten/spline/basis.hpp>
#include <batten/spline/knots.hpp>
#include <batten/spline/polynomial.hpp>
#include <span>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

/// Throws unless these make a continuous curve, clamped or periodic.
template <Real Scalar, int Dim>
BATTEN_COLD void require_curve(const std::vector<Scalar>& knots, const std::vector<Point<Scalar, Dim>>& control,
                               std::size_t degree, bool closed) {
  require_knot_count(knots.size(), control.size(), degree);
  require_knots(knots, degree, closed);
  const std::size_t distinct = control.size() - (closed ? degree : 0);
  for (std::size_t i = 0; i < control.size(); ++i) {
    const Vec<Dim> point = to_vec(control[i]);
    require(point.is_finite(), "control point ", i, " is not finite");
    require(i < distinct || point == to_vec(control[i - distinct]), "control point ", i,
            " is not a repeat: a closed curve ends with its first ", degree, " control points");
  }
}

}  // namespace detail

/// A B-spline curve, open (clamped) or closed (periodic). `Degree` is 3 unless it is given.
///
/// `knots()`, `control_points()` and the degree are laid out as SciPy's `BSpline(t, c, k)` takes
/// them: a closed curve repeats its first `Degree` control points at the end. A parameter outside the
/// domain wraps around a closed curve and stops at the end of an open one.
template <Real Scalar, int Dim, int Degree>
class BSpline {
  static_assert(Dim >= 2, "a curve needs a fixed dimension of at least 2");
  static_assert(Degree >= 1, "a curve needs a degree of at least 1");

 public:
  using Point = batten::Point<Scalar, Dim>;  ///< A point or derivative of this curve.
  static constexpr int dimension = Dim;      ///< The number of coordinates.
  static constexpr int degree = Degree;      ///< The degree of each piece.

  /// From knots and control points in the layout above. Throws `InvalidInput` unless they make a
  /// continuous curve, clamped or periodic.
  BSpline(std::vector<Scalar> knots, std::vector<Point> control_points, bool closed = false)
      : knots_(std::move(knots)), control_(std::move(control_points)), closed_(closed) {
    validate();
  }

  /// From run-time data, which must have this degree and dimension.
  explicit BSpline(const CurveData& data) : closed_(data.closed) {
    detail::require(data.degree == Degree && data.dimension() == Dim, "the curve has degree ", data.degree,
                    " and dimension ", data.dimension(), ", not ", Degree, " and ", Dim);
    for (const double knot : data.knots) knots_.push_back(static_cast<Scalar>(knot));
    const Eigen::Index rows = data.control_points.rows();
    for (Eigen::Index i = 0; i < rows; ++i) {
      Point& point = control_.emplace_back();
      for (int d = 0; d < Dim; ++d) point.data()[d] = static_cast<Scalar>(data.control_points.data()[d * rows + i]);
    }
    validate();
  }

  /// An open curve with evenly spaced knots on [0, 1].
  static BSpline clamped(std::vector<Point> control_points) {
    detail::require(control_points.size() > p, "there are ", control_points.size(), " control points: degree ", p,
                    " needs at least ", p + 1);
    const std::vector<Scalar> breaks = detail::uniform_breaks<Scalar>(control_points.size() - p);
    return {detail::knots_over(breaks, p, false), std::move(control_points)};
  }

  /// A closed curve with evenly spaced knots on [0, 1]. The control points are not repeated.
  static BSpline periodic(std::vector<Point> control_points) {
    const std::vector<Scalar> breaks = detail::uniform_breaks<Scalar>(control_points.size());
    return periodic(breaks, std::move(control_points));
  }

  /// A closed curve from the knots of one period, both ends included, and one control point fewer.
  static BSpline periodic(const std::vector<Scalar>& breaks, std::vector<Point> control_points) {
    const std::size_t count = control_points.size();
    detail::require(count >= 2 && breaks.size() == count + 1, "there are ", count, " control points and ",
                    breaks.size(), " knots in a period: a closed curve needs at least 2, and one knot more");
    control_points.resize(count + p);
    for (std::size_t i = 0; i < p; ++i) control_points[count + i] = control_points[i];
    return {detail::knots_over(breaks, p, true), std::move(control_points), true};
  }

  /// Whether the curve is periodic.
  [[nodiscard]] bool closed() const { return closed_; }
  /// All `control_points().size() + Degree + 1` knots.
  [[nodiscard]] const std::vector<Scalar>& knots() const { return knots_; }
  /// The control points, with a closed curve's repeats.
  [[nodiscard]] const std::vector<Point>& control_points() const { return control_; }
  /// The number of control points, without a closed curve's repeats.
  [[nodiscard]] std::size_t size() const { return control_.size() - (closed_ ? p : 0); }
  /// The first parameter of the domain.
  [[nodiscard]] Scalar start() const { return knots_[p]; }
  /// The last parameter of the domain.
  [[nodiscard]] Scalar end() const { return knots_[control_.size()]; }

  /// The point at `t`.
  [[nodiscard]] Point operator()(Scalar t) const { return derivative(t, 0); }

  /// The derivative of the given order at `t`. At a knot it is that of the span that starts there.
  [[nodiscard]] Point derivative(Scalar t, int order = 1) const {
    require_order(order);
    t = into_domain(t);
    const std::size_t span = detail::find_span(knots_, p, t);
    const std::array<Scalar, Degree + 1> weights = detail::basis<Degree>(&knots_[span + 1], t, order);
    // A derivative's weights sum to 0. Taking out the nearer end of the polygon keeps it accurate far from the
    // origin, and exactly 0 where control points coincide.
    const Scalar* const origin = control_[t < end() ? span : span + p].data();
    Point sum;
    for (int d = 0; d < Dim; ++d) {
      const Scalar base = order > 0 ? origin[d] : 0;
      Scalar coordinate = 0;
      for (std::size_t j = 0; j <= p; ++j) coordinate += weights[j] * (control_[span + j].data()[d] - base);
      sum.data()[d] = coordinate;
    }
    return sum;
  }

  /// The points at many parameters. They may come in any order; sorted ones are much the fastest.
  [[nodiscard]] std::vector<Point> operator()(std::span<const Scalar> parameters) const {
    return derivative(parameters, 0);
  }

  /// The derivatives of the given order at many parameters.
  [[nodiscard]] std::vector<Point> derivative(std::span<const Scalar> parameters, int order = 1) const {
    std::vector<Point> out(parameters.size());
    evaluate(parameters, out, order);
    return out;
  }

  /// Writes the points, or derivatives, at many parameters into the caller's memory.
  void evaluate(std::span<const Scalar> parameters, std::span<Point> out, int order = 0) const {
    require_order(order);
    detail::require(out.size() == parameters.size(), "there are ", parameters.size(), " parameters and room for ",
                    out.size(), " points: the two must be equal");
    for (std::size_t i = 0; i < parameters.size();) i += evaluate_run(parameters.subspan(i), &out[i], order);
  }

  /// Adds the knot `t` without changing the shape (Boehm's algorithm). Throws `InvalidInput` if the
  /// knot is already there `Degree` times, or is not inside an open curve's domain.
  void insert_knot(Scalar t) {
    detail::require(closed_ ? detail::is_finite(t) : t > start() && t < end(), "the knot to insert is ", t,
                    ": it must lie between ", start(), " and ", end());
    t = into_domain(t);
    if (t == end()) t = start();
    *this = size() < p ? with_knot_in_short_period(t) : with_knot(t);
  }

  /// The curve's polynomial pieces, in order.
  [[nodiscard]] std::vector<Bezier<Scalar, Dim, Degree>> bezier_pieces() const {
    std::vector<Bezier<Scalar, Dim, Degree>> pieces;
    for (const detail::Arc<Dim>& arc : detail::arcs_of<Dim>(*this)) {
      pieces.push_back(detail::to_bezier<Scalar, Degree>(arc));
    }
    return pieces;
  }

  /// The same curve in another scalar type.
  template <Real To>
  [[nodiscard]] BSpline<To, Dim, Degree> cast() const {
    return {detail::cast_knots<To>(knots_, p, closed_), detail::to_points<To>(detail::to_vecs(control_)), closed_};
  }

  /// The same curve as run-time data.
  operator CurveData() const {
    CurveData data = detail::to_data(detail::to_spline(*this));
    // Float knots repeat with their period only to a float's precision.
    if constexpr (std::same_as<Scalar, float>) detail::extend_knots(data.knots, p, closed_);
    return data;
  }

  /// Whether knots and control points are exactly equal.
  bool operator==(const BSpline&) const = default;

 private:
  static constexpr std::size_t p = Degree;

  static void require_order(int order) {
    detail::require(order >= 0, "the derivative's order is ", order, ": it must not be negative");
  }

  void validate() const { detail::require_curve(knots_, control_, p, closed_); }

  [[nodiscard]] Scalar into_domain(Scalar t) const { return detail::into_domain(t, start(), end(), closed_); }

  /// Evaluates the leading parameters that share a span, at least one, and returns their number.
  std::size_t evaluate_run(std::span<const Scalar> parameters, Point* out, int order) const {
    const std::size_t span = detail::find_span(knots_, p, parameters[0]);
    const Scalar low = knots_[span + p];
    const Scalar high = knots_[span + p + 1];
    const auto inside = [&](std::size_t i) {
      return i < parameters.size() && parameters[i] >= low && parameters[i] < high;
    };
    if (!inside(0) || !inside(1)) {
      *out = derivative(parameters[0], order);
      return 1;
    }
    detail::Polynomial<Dim, Degree> piece = detail::make_polynomial<Degree>(&knots_[span + 1], &control_[span]);
    for (int k = 0; k < std::min(order, Degree + 1); ++k) piece = piece.derivative();
    const double scale = 1 / (piece.end - piece.start);
    std::size_t i = 0;
    for (; inside(i); ++i) out[i] = detail::to_point<Scalar>(piece.at((parameters[i] - piece.start) * scale));
    return i;
  }

  [[nodiscard]] BSpline with_knot(Scalar t) const {
    const std::size_t span = detail::find_span(knots_, p, t);
    std::vector<Scalar> knots = knots_;
    std::vector<Point> control = control_;
    knots.insert(knots.begin() + static_cast<std::ptrdiff_t>(span + p + 1), t);
    control.insert(control.begin() + static_cast<std::ptrdiff_t>(span), control_[span]);
    for (std::size_t i = span + 1; i <= span + p; ++i) {
      const Scalar share = (t - knots_[i]) / (knots_[i + p] - knots_[i]);
      control[i] = (1 - share) * control_[i - 1] + share * control_[i];
    }
    if (closed_) {
      // The knot enters every period: the control points that it changed replace their other copies.
      const std::size_t count = size() + 1;
      for (std::size_t i = 0; i < p; ++i) {
        if (count + i <= span + p) {
          control[i] = control[count + i];
        } else {
          control[count + i] = control[i];
        }
      }
      detail::extend_knots(knots, p, true);
    }
    return {std::move(knots), std::move(control), closed_};
  }

  /// With fewer control points than the degree, the copies of a knot in several periods change the same
  /// control points. So each is found anew, as the blossom at its knots.
  [[nodiscard]] BSpline with_knot_in_short_period(Scalar t) const {
    std::vector<Scalar> breaks = detail::breaks_of(knots_, p);
    breaks.insert(std::upper_bound(breaks.begin(), breaks.end(), t), t);
    std::vector<Point> control = detail::to_points<Scalar>(
        detail::with_breaks(detail::checked_spline<Dim>(*this), {breaks.begin(), breaks.end()}).control);
    control.resize(size() + 1);
    return periodic(breaks, std::move(control));
  }

  std::vector<Scalar> knots_;
  std::vector<Point> control_;
  bool closed_;
};

}  // namespace batten
