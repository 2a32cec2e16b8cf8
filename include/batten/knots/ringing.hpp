#pragma once

#include <batten/knots/curvature.hpp>
#include <batten/knots/pseudo_samples.hpp>
#include <batten/knots/tuning.hpp>

// Least squares rings beside a sudden change of curvature, and bends narrow spans sharply to suit a wide neighbour
// that cannot follow its points. Either leaves a peak of curvature at a knot, which the points do not have.

namespace batten::detail {

/// Finds the knots of a model at which it bends much more tightly than its points.
template <int Dim>
class Ringing {
 public:
  BATTEN_NOINLINE explicit Ringing(const SplineModel<Dim>& model) : model_(model), problem_(*model.problem) {
    double turning = tuning.curvature.min_turning;
    double length = 0;
    Vec<Dim> before = Vec<Dim>{};
    curvatures_.reserve(model.spans() + 1);
    for (std::size_t span = 0; span < model.spans(); ++span) {
      const Piece<Dim> piece = model.piece(span);
      curvatures_.push_back(piece.width() == 0 ? 0 : curvature_of(piece.jet(0)));
      if (piece.width() == 0) continue;
      // Chords of whole spans, so that the ringing does not add to the mean.
      const Vec<Dim> chord = piece.at(1) - piece.coefficients[0];
      const double size = chord.norm() + least_speed2;
      if (length > 0) turning += (chord / size - before).norm();
      before = chord / size;
      length += size;
    }
    curvatures_.push_back(model.closed ? 0 : curvature_of(model.piece(model.spans() - 1).jet(1)));
    mean_ = turning / length;
  }

  /// For the knot at the start of `span`, or at an open curve's end, and the spans `left` and `right` of it.
  [[nodiscard]] bool peaks_at(std::size_t span, std::size_t left, std::size_t right) const {
    const double excess =
        (curvatures_[span] - tuning.ringing.mean_curvature_allowance * mean_) / tuning.ringing.max_overshoot;
    if (excess <= 0 || is_beside_corner(span)) return false;
    // Points a quarter of a span apart show more than the curve can, and little of their noise.
    const auto stride = std::max<std::ptrdiff_t>(std::min(chords_in(left), chords_in(right)) / 4, 1);
    const auto centre = static_cast<std::ptrdiff_t>(model_.chord_before(model_.first[span]));
    for (const std::ptrdiff_t step : {0, 1, -1, 2}) {
      if (step == 2 && stride > 1) break;
      if (curvature_of_points(centre + step * stride, stride) >= excess) return false;
    }
    return true;
  }

  /// About how many chords a span serves.
  [[nodiscard]] std::ptrdiff_t chords_in(std::size_t span) const {
    const auto chord = [&](std::size_t sample) { return model_.samples.chord(std::max<std::size_t>(sample, 1) - 1); };
    return static_cast<std::ptrdiff_t>(chord(model_.first[span + 1]) - chord(model_.first[span]));
  }

 private:
  /// Beside a corner of the points any number of knots would ring, only in a smaller space.
  [[nodiscard]] bool is_beside_corner(std::size_t knot) const {
    const auto& tuned = tuning.ringing;
    const double* const first = curvatures_.data() + knot - std::min(knot, tuned.corner_distance);
    const double* const last = curvatures_.data() + std::min(knot + tuned.corner_distance + 1, curvatures_.size());
    const double* const peak = std::max_element(first, last);
    const auto point = static_cast<std::ptrdiff_t>(
        model_.chord_before(model_.first[static_cast<std::size_t>(peak - curvatures_.data())]));
    const double shown = 2 * std::max(curvature_of_points(point, 1), curvature_of_points(point + 1, 1));
    return is_corner(tuned.corner_rounding * std::min(*peak, shown), problem_.options.tolerance);
  }

  [[nodiscard]] BATTEN_NOINLINE double curvature_of_points(std::ptrdiff_t centre, std::ptrdiff_t stride) const {
    const std::ptrdiff_t count = std::ssize(problem_.points);
    if (2 * stride >= count) return unlimited;
    if (!model_.closed) centre = std::clamp(centre, stride, count - 1 - stride);
    const auto point = [&](std::ptrdiff_t i) -> const Vec<Dim>& {
      return problem_.points[static_cast<std::size_t>(i >= 0 && i < count ? i : wrap(i, count))];
    };
    return 2 * half_curvature<Dim>(point(centre - stride), point(centre), point(centre + stride)).norm();
  }

  const SplineModel<Dim>& model_;
  const Task<Dim>& problem_;
  std::vector<double> curvatures_;
  double mean_ = 0;
};

}  // namespace batten::detail
