#pragma once

#include <batten/corners/detect.hpp>
#include <batten/knots/refine.hpp>
#include <batten/knots/tuning.hpp>

// The model from which a curve with a fixed count is made.

namespace batten::detail::free_knots {

/// The largest model that is worth pruning to a count. A larger one follows noise, or detail that the count cannot
/// keep, and pruning it is slow and leaves a worse curve.
inline std::size_t most_for(std::size_t count) {
  return tuning.count.max_start_ratio * count + tuning.count.max_start_extra;
}

/// The corners for a fixed count. Each needs `degree` control points. Marked ones must have them; found ones are only
/// an aim, so the angle rises until the count has room for those that are left.
template <int Dim>
BATTEN_COLD std::vector<Corner<Dim>> corners_for_count(const Task<Dim>& problem) {
  const Constraints& c = problem.options.constraints;
  const std::size_t ends = problem.options.closed ? 0 : problem.degree + 1;
  const auto fit = [&](const std::vector<Corner<Dim>>& corners) {
    return problem.degree * corners.size() + ends <= c.control_points;
  };
  std::vector<Corner<Dim>> corners = find_corners(problem);
  if (fit(corners) || c.corner_angle == 0) return corners;
  Task<Dim> wider_angle = problem;
  for (double& angle = wider_angle.options.constraints.corner_angle; angle > 0 && !fit(corners);) {
    angle = angle + tuning.count.corner_angle_step < 180 ? angle + tuning.count.corner_angle_step : 0;
    corners = find_corners(wider_angle);
  }
  return corners;
}

/// The problem with all its tolerances multiplied by `factor`.
template <int Dim>
BATTEN_COLD std::unique_ptr<Task<Dim>> rescaled(const Task<Dim>& problem, double factor) {
  auto finer = std::make_unique<Task<Dim>>(problem);
  scale_tolerances(finer->options, factor, finer->rounding);
  if (factor > 1) finer->course = course_of(*finer);
  return finer;
}

/// Refines at one tolerance after another, to find the model that a count is best made from.
template <int Dim>
class StartForCount {
 public:
  std::unique_ptr<Task<Dim>> problem;  // The asked one, at the model's tolerance.
  ModelPointer<Dim> model;

  BATTEN_COLD StartForCount(const Task<Dim>& asked, const Kernels<Dim>& kernels)
      : asked_(asked), kernels_(kernels), corners_(corners_for_count(asked)) {
    const Constraints& c = asked.options.constraints;
    most_ = most_for(c.control_points) + 2 * asked.degree * (corners_.size() + c.through.size());
    if (c.control_points >= asked.points.size() && take(0, c.control_points)) return;  // It interpolates.
    const bool met_noise = search(tuning.count.min_start_ratio * c.control_points);
    if (model && !problem->interpolates()) rise_above_noise(met_noise);
  }

 private:
  /// The model for the asked tolerance times `factor`, if it has at most `most` control points. It points to `scaled`.
  BATTEN_COLD ModelPointer<Dim> refined(double factor, std::size_t most, std::unique_ptr<Task<Dim>>& scaled) const {
    scaled = rescaled(asked_, factor);
    std::vector<Corner<Dim>> corners = corners_;
    for (Corner<Dim>& corner : corners) corner = factor < 1 ? corner::pulled_in(*scaled, corner) : corner;
    return refined_model(*scaled, kernels_, corners, most);
  }

  BATTEN_COLD bool take(double factor, std::size_t most) {
    std::unique_ptr<Task<Dim>> scaled;
    ModelPointer<Dim> found = refined(factor, most, scaled);
    if (!found) return false;
    model = std::move(found);
    problem = std::move(scaled);
    factor_ = factor;
    return true;
  }

  /// Looks for a model with from `wanted` to the most control points. Returns whether the size leaps past both, as it
  /// does at the level of the noise. The model is then the last before the leap.
  BATTEN_COLD bool search(std::size_t wanted) {
    const auto& tuned = tuning.count;
    double too_fine = 0;
    double factor = 1;
    for (int round = 0; round < tuned.max_search_rounds; ++round) {
      // Once the tolerance is the size of the data only the constraints ask for knots, and they must have them.
      const bool must = !model && (factor * asked_.options.tolerance > 1 || asked_.should_stop());
      if (!take(factor, must ? none : most_)) too_fine = factor;
      if (must || (model && (model->size() >= wanted || problem->interpolates() || asked_.should_stop()))) break;
      if (!model) {
        factor *= tuned.tolerance_increase;
      } else if (too_fine == 0) {
        const double short_by = static_cast<double>(model->size()) / static_cast<double>(wanted);
        factor *= std::clamp(short_by * short_by, tuned.min_tolerance_factor, tuned.max_tolerance_factor);
      } else if (factor_ > tuned.tolerance_resolution * too_fine) {
        factor = std::sqrt(too_fine * factor_);
      } else {
        return true;
      }
    }
    return false;
  }

  /// Whether a wider tolerance needs far fewer control points. A smooth curve's number goes as the tolerance
  /// to the power -1/4, and a coast's to the power -1.
  [[nodiscard]] bool follows_noise() const {
    return std::ranges::any_of(std::array{tuning.count.tolerance_resolution, 2.0, 4.0}, [&](double wider) {
      std::unique_ptr<Task<Dim>> scaled;
      const ModelPointer<Dim> other = refined(wider * factor_, most_, scaled);
      return other && static_cast<double>(other->size()) * std::pow(wider, tuning.count.noise_exponent) <
                          static_cast<double>(model->size());
    });
  }

  /// A model that follows noise has bends so tight that they count as corners, where any fold is allowed. So this
  /// widens the tolerance until the model no longer does, and then by one step more.
  BATTEN_COLD void rise_above_noise(bool noisy) {
    const auto& tuned = tuning.count;
    for (int k = 0; k < tuned.max_noise_steps && !asked_.should_stop() && follows_noise(); ++k) {
      noisy = true;
      if (!take(tuned.tolerance_resolution * factor_, most_)) break;
    }
    if (noisy) take(tuned.tolerance_resolution * factor_, most_);
    model->limits_corners = noisy;
  }

  const Task<Dim>& asked_;
  const Kernels<Dim>& kernels_;
  std::vector<Corner<Dim>> corners_;
  std::size_t most_ = 0;
  double factor_ = 1;
};

}  // namespace batten::detail::free_knots
