#pragma once

#include <batten/foot/field_search.hpp>
#include <batten/numeric/kd_tree.hpp>
#include <batten/spline/branches.hpp>
#include <cmath>
#include <optional>

// Nearest points on a field's zero set.

namespace batten::detail {

/// Newton's method for the zero of f nearest to `point`, from `foot`. Each step goes along the normal to
/// the zero set, and along the tangent as far as the level line's curvature k predicts: an offset
/// (a, b) in tangent and normal is nearest at a / (1 + b k). It ends after a step under
/// `last_step` cells, or gives nothing if it does not settle in the domain.
template <int Degree>
std::optional<Vec<2>> newton_foot(const Field<Degree>& field, const Vec<2>& point, Vec<2> foot, double last_step) {
  constexpr double longest_step = 0.25;  // In cells.
  const Vec<2> extent = field.grid.extent();
  for (int iteration = 0; iteration < 24; ++iteration) {
    const FieldJet f = field.jet(foot);
    const double slope = std::sqrt(f.x * f.x + f.y * f.y);
    const Vec<2> normal(f.x / slope, f.y / slope);
    const Vec<2> tangent(-normal.y(), normal.x());
    const double curvature =
        (f.xx * tangent.x() * tangent.x() + 2 * f.xy * tangent.x() * tangent.y() + f.yy * tangent.y() * tangent.y()) /
        slope;
    const Vec<2> offset = point - foot;
    const double turn = 0.5 / std::abs(curvature);
    const double along =
        std::clamp(offset.dot(tangent) / std::max(1 + offset.dot(normal) * curvature, 1e-3), -turn, turn);
    const Vec<2> step = along * tangent - (f.value / slope) * normal;
    const double length = std::abs(step.x() / field.grid.cell.x()) + std::abs(step.y() / field.grid.cell.y());
    foot += std::min(1.0, longest_step / length) * step;
    const Vec<2> at = field.grid.to_cells(foot);
    if (!(at.x() >= 0 && at.y() >= 0 && at.x() <= extent.x() && at.y() <= extent.y())) break;
    if (length < last_step) return foot;
  }
  return std::nullopt;
}

/// Adds points of the zero set after `points.back()` and before `to`, until it stays near each chord.
template <int Degree>
void fill_chord(const Field<Degree>& field, const Vec<2>& to, double chord_error, int depth,
                std::vector<Vec<2>>& points) {
  const Vec<2> middle = (points.back() + to) / 2;
  const std::optional<Vec<2>> foot = depth > 0 ? newton_foot(field, middle, middle, 1e-7) : std::nullopt;
  if (!foot || (*foot - middle).norm() <= chord_error) return;
  fill_chord(field, *foot, chord_error, depth - 1, points);
  points.push_back(*foot);
  fill_chord(field, to, chord_error, depth - 1, points);
}

/// A traced branch as a polyline whose points are on the zero set. A closed one ends on its first point.
template <int Degree>
std::vector<Vec<2>> follow_branch(const Field<Degree>& field, const Branch& branch, double chord_error) {
  std::vector<Vec<2>> points;
  for (std::size_t k = 0; k < branch.points.size() + (branch.closed ? 1 : 0); ++k) {
    const Vec<2> traced = field.grid.from_cells(branch.points[k % branch.points.size()]);
    const Vec<2> point = newton_foot(field, traced, traced, 1e-7).value_or(traced);
    if (k > 0) fill_chord(field, point, chord_error, 12, points);
    points.push_back(point);
  }
  return points;
}

/// How a zero set is traced for exact feet, and the spacing in cells of the points that they start from.
inline constexpr Depths fine_depths{4, 5};
inline constexpr double fine_spacing = 1.0 / 32;

/// A point of a zero set.
struct FieldFoot {
  Vec<2> point;
  std::size_t branch;   // That of the traced point from which it was found.
  bool settled = true;  // Otherwise Newton's method failed, and this is only a traced point.
};

/// Finds feet on a field's zero set, by Newton's method from its traced points.
template <int Degree>
class FieldFeet {
 public:
  /// There must be a branch. Of its points, those about `spacing` cells apart are kept.
  FieldFeet(Field<Degree> field, const std::vector<Branch>& branches, double spacing)
      : field_(std::move(field)), patches_(patches_near_zero(field_)), tree_(keep_points(branches, spacing)) {}

  /// A quick foot: the nearest of all, unless another stretch is within the spacing of being as near.
  [[nodiscard]] FieldFoot near(const Vec<2>& point) const {
    return or_straight_down(point, polish(point, tree_.nearest(point), rough), rough);
  }

  /// The nearest point of the whole zero set.
  [[nodiscard]] Vec<2> nearest(const Vec<2>& point) const {
    const std::size_t first = tree_.nearest(point);
    FieldFoot best = polish(point, first, fine);
    bool settled = best.settled;
    tree_.within(point, (best.point - point).norm() + longest_gap_, [&](std::size_t k) {
      if (k == first || !locally_nearest(point, k)) return;
      const FieldFoot other = polish(point, k, fine);
      settled = settled && other.settled;
      best = nearer(point, best, other);
    });
    best = or_straight_down(point, best, fine);
    if (settled) return best.point;
    ZeroSearch<Degree> search(field_.grid, point, best.point);
    for (const Patch<Degree>& patch : patches_) search.search(patch);
    return search.best();
  }

 private:
  /// Last steps. The error that is left is about their square.
  static constexpr double rough = 1e-3;
  static constexpr double fine = 1e-7;

  std::vector<Vec<2>> keep_points(const std::vector<Branch>& branches, double spacing) {
    std::vector<Vec<2>> kept;
    for (std::size_t b = 0; b < branches.size(); ++b) {
      const Vec<2>* last = nullptr;
      for (const Vec<2>& at : branches[b].points) {
        if (last != nullptr && (at - *last).squaredNorm() < spacing * spacing) continue;
        const Vec<2> point = field_.grid.from_cells(at);
        if (last != nullptr) longest_gap_ = std::max(longest_gap_, (point - kept.back()).norm());
        kept.push_back(point);
        branch_.push_back(b);
        last = &at;
      }
    }
    return kept;
  }

  [[nodiscard]] bool locally_nearest(const Vec<2>& point, std::size_t k) const {
    const std::vector<Vec<2>>& traced = tree_.points();
    const auto beats = [&](std::size_t other) {
      return other < traced.size() && branch_[other] == branch_[k] &&
             (traced[other] - point).squaredNorm() < (traced[k] - point).squaredNorm();
    };
    return !beats(k - 1) && !beats(k + 1);
  }

  /// Newton's method may slide off to a farther stretch; the traced point is then the better answer.
  [[nodiscard]] FieldFoot polish(const Vec<2>& point, std::size_t k, double last_step) const {
    const Vec<2>& start = tree_.points()[k];
    const std::optional<Vec<2>> foot = newton_foot(field_, point, start, last_step);
    if (foot && (*foot - point).norm() <= (start - point).norm() + longest_gap_ / 8) return {*foot, branch_[k]};
    return {start, branch_[k], false};
  }

  /// The traced points miss the tip of a spike thinner than the lattice, and may lead to the wrong side of
  /// a thin shape. The slope at the point itself then promises a nearer foot.
  [[nodiscard]] FieldFoot or_straight_down(const Vec<2>& point, const FieldFoot& found, double last_step) const {
    const FieldJet f = field_.jet(point);
    if (2 * f.value * f.value >= (f.x * f.x + f.y * f.y) * (found.point - point).squaredNorm()) return found;
    const std::optional<Vec<2>> foot = newton_foot(field_, point, point, last_step);
    return foot ? nearer(point, found, {*foot, found.branch}) : found;
  }

  static FieldFoot nearer(const Vec<2>& point, const FieldFoot& a, const FieldFoot& b) {
    return (b.point - point).squaredNorm() < (a.point - point).squaredNorm() ? b : a;
  }

  Field<Degree> field_;
  std::vector<Patch<Degree>> patches_;
  std::vector<std::size_t> branch_;
  double longest_gap_ = 0;
  KdTree<2> tree_;
};

}  // namespace batten::detail
