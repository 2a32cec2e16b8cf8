#pragma once

#include <batten/fit.hpp>
#include <batten/foot/field_feet.hpp>
#include <batten/spline/tensor_spline.hpp>
#include <optional>
#include <vector>

namespace batten {

/// The region where a tensor-product spline is negative. Its boundary is the spline's zero set.
template <int Degree = 3>
class AlgebraicShape {
 public:
  /// Traces the zero set over the field's whole domain.
  explicit AlgebraicShape(TensorSpline<Degree> field)
      : field_(std::move(field)),
        frame_(detail::frame_of<2>({field_.domain().min, field_.domain().max})),
        unit_(in_unit_frame()),
        branches_(detail::trace_branches(unit_, detail::fine_depths).branches) {
    if (!branches_.empty()) feet_.emplace(unit_, branches_, detail::fine_spacing);
  }

  /// The spline itself. It converts to `FieldData`.
  [[nodiscard]] const TensorSpline<Degree>& field() const { return field_; }

  /// The number of branches of the zero set. After a fit whose status is `ok` it is proved.
  [[nodiscard]] std::size_t branches() const { return branches_.size(); }

  /// Negative inside and positive outside. It is not a distance: for that, use `closest_point`.
  [[nodiscard]] double value(const Point<double, 2>& point) const { return field_(point); }

  /// The gradient of `value`. On the zero set it is normal to it, and points outwards.
  [[nodiscard]] Point<double, 2> gradient(const Point<double, 2>& point) const { return field_.gradient(point); }

  /// Whether the point is inside the shape.
  [[nodiscard]] bool contains(const Point<double, 2>& point) const { return value(point) < 0; }

  /// The nearest point of the zero set. Throws `InvalidInput` if there is no branch.
  [[nodiscard]] Point<double, 2> closest_point(const Point<double, 2>& point) const {
    detail::require(feet_.has_value(), "the zero set is empty: it has no closest point");
    const detail::Vec<2> unit = frame_.to_unit(point);
    detail::require(std::isfinite(unit.squaredNorm()), "the point is (", point.x(), ", ", point.y(),
                    "): it must be finite, and within 1e150 times the shape's size");
    return frame_.from_unit(feet_->nearest(unit));
  }

  /// Each branch as a B-spline curve within `tolerance` of it, with the inside on its left. The tolerance
  /// must be at least 1e-8 of the domain's longer side.
  template <int CurveDegree = 3>
  [[nodiscard]] std::vector<BSpline<double, 2, CurveDegree>> curves(double tolerance) const {
    detail::require(std::isfinite(tolerance) && tolerance >= 1e-8 * frame_.scale, "tolerance is ", tolerance,
                    ": it must be finite and at least ", detail::rounded(1e-8 * frame_.scale));
    // A loose curve could cross another branch, or shrink to a speck.
    const double unit = std::min(tolerance / frame_.scale, 0.1 * std::min(unit_.grid.cell.x(), unit_.grid.cell.y()));
    std::vector<BSpline<double, 2, CurveDegree>> curves;
    for (const detail::Branch& branch : branches_) {
      const std::vector<detail::Vec<2>> points = detail::follow_branch(unit_, branch, unit / 8);
      const Options options{.tolerance = 0.75 * unit, .closed = branch.closed, .bulge = 0};
      curves.push_back(frame_.from_unit(fit<CurveDegree>(points, options).curve));
    }
    return curves;
  }

 private:
  /// Squares of lengths and of slopes could overflow in the caller's units.
  [[nodiscard]] detail::Field<Degree> in_unit_frame() const {
    const Eigen::Map<const Eigen::MatrixXd> given = field_.coefficients();
    std::vector<double> coefficients(given.data(), given.data() + given.size());
    double largest = std::numeric_limits<double>::denorm_min();
    for (const double c : coefficients) largest = std::max(largest, std::abs(c));
    for (double& c : coefficients) c /= largest;
    const Box<> box{frame_.to_unit(field_.domain().min), frame_.to_unit(field_.domain().max)};
    return {detail::KnotGrid<Degree>::over(box, static_cast<std::size_t>(given.rows()),
                                           static_cast<std::size_t>(given.cols())),
            std::move(coefficients)};
  }

  TensorSpline<Degree> field_;
  Frame<2> frame_;
  detail::Field<Degree> unit_;
  std::vector<detail::Branch> branches_;
  std::optional<detail::FieldFeet<Degree>> feet_;
};

}  // namespace batten
