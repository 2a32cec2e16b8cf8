#pragma once

#include <batten/implicit/conclude_field.hpp>
#include <batten/strategy/abff/stages.hpp>

// Chooses the grid, and runs the method on it.

namespace batten::detail::abff {

/// The coefficients each way in the paper's examples.
inline constexpr int papers_grid = 17;

template <std::size_t MaxDegree>
class GridSearch {
 public:
  /// All arguments must outlive the search.
  GridSearch(const OutlineTask& task, const Options& options, const Abff& settings, std::size_t degree,
             Monitor& monitor)
      : task_(&task),
        options_(&options),
        settings_(&settings),
        degree_(degree),
        monitor_(&monitor),
        corridors_(task.outlines, options.bulge) {}

  [[nodiscard]] BATTEN_NOINLINE TensorField<MaxDegree> on_grid(int size) const {
    const GridTarget<MaxDegree> target =
        make_target<MaxDegree>(*task_, corridors_, degree_, static_cast<std::size_t>(size));
    return Stages<MaxDegree>(target, task_->frame, *monitor_).run(*settings_);
  }

  /// Grows the grid until it meets the tolerance, then looks for a smaller one that also does.
  [[nodiscard]] TensorField<MaxDegree> for_tolerance() && {
    constexpr int first_cells = 6;  // Fewer seldom hold a shape.
    // Slower growth takes more tries to pass the tolerance, and faster growth more to come back to it.
    constexpr double least_growth = 1.3;
    constexpr double most_growth = 2;
    constexpr int precision = 16;  // The bisection ends within one part in this many.
    int failed = static_cast<int>(degree_) + 1;
    int size = static_cast<int>(degree_) + first_cells;
    while (!meets_tolerance(size) && size < Abff::most_coefficients && !monitor_->should_stop()) {
      failed = size;
      // The error falls as a power of the size: the first at a corner, and more than the degree elsewhere.
      const double growth = std::clamp(std::cbrt(excess_), least_growth, most_growth);
      size = std::min(static_cast<int>(growth * size), Abff::most_coefficients);
    }
    const bool bisect = excess_ <= 1 && options_->effort != Effort::fast;
    while (bisect && size - failed > 1 + size / precision && !monitor_->should_stop()) {
      const int middle = (failed + size) / 2;
      (meets_tolerance(middle) ? size : failed) = middle;
    }
    return std::move(best_);
  }

 private:
  /// Tries a grid, and keeps its field if it meets the tolerance or comes nearest so far.
  bool meets_tolerance(int size) {
    TensorField<MaxDegree> field = on_grid(size);
    const double excess = check_field(*task_, *options_, field).excess;
    if (best_.coefficients.empty() || excess <= std::max(excess_, 1.0)) {
      best_ = std::move(field);
      excess_ = excess;
    }
    return excess <= 1;
  }

  const OutlineTask* task_;
  const Options* options_;
  const Abff* settings_;
  std::size_t degree_;
  Monitor* monitor_;
  OutlineCorridors<2> corridors_;
  TensorField<MaxDegree> best_;
  double excess_ = 0;  // That of the best.
};

/// Fits a field, and has it checked.
template <std::size_t MaxDegree>
FieldOutcome fit_field(const OutlineTask& task, const Options& options, const Abff& settings, std::size_t degree,
                       Monitor& monitor) {
  GridSearch<MaxDegree> search(task, options, settings, degree, monitor);
  if (settings.coefficients > 0 || task.usable(options.tolerance) == 0 || !task.fault.empty()) {
    return conclude_field(task, options,
                          search.on_grid(settings.coefficients > 0 ? settings.coefficients : papers_grid));
  }
  FieldOutcome outcome = conclude_field(task, options, std::move(search).for_tolerance());
  if (outcome.report.status == Status::not_reached && !monitor.should_stop()) {
    const Remark& cause = outcome.report.cause;
    set_cause(outcome.report, remark(cause.code, cause, "; no grid tried, up to the limit of ", Abff::most_coefficients,
                                     ", does better"));
  }
  return outcome;
}

BATTEN_COMPILED_ONCE(fit_field<shared_field_degree>);

}  // namespace batten::detail::abff
