#pragma once

#include <batten/spline/tensor_spline.hpp>
#include <batten/strategy/abff/measure.hpp>
#include <batten/strategy/abff/stages.hpp>

// Chooses the grid, runs the method on it, and moves the field to the caller's coordinates.

namespace batten::detail::abff {

template <int Degree>
class GridSearch {
 public:
  /// All arguments must outlive the search.
  GridSearch(const Input& input, const Options& options, const Abff& settings, Monitor& monitor)
      : input_(&input),
        options_(&options),
        settings_(&settings),
        monitor_(&monitor),
        corridors_(input.outlines, options.bulge) {}

  [[nodiscard]] Measured<Degree> on_grid(int coefficients) const {
    const Target<Degree> target =
        make_target<Degree>(input_->outlines, input_->box, corridors_, static_cast<std::size_t>(coefficients));
    return measure(*input_, *options_, target, Stages<Degree>(target, input_->frame, *monitor_).run(*settings_));
  }

  /// Grows the grid until it meets the tolerance, then looks for a smaller one that also does.
  [[nodiscard]] Measured<Degree> for_tolerance() const {
    int failed = Degree + 1;
    int size = Degree + 6;
    Measured<Degree> best = on_grid(size);
    while (best.excess > 1 && size < Abff::most_coefficients && !monitor_->should_stop()) {
      failed = size;
      // The error falls as a power of the size: the first at a corner, and more than the degree elsewhere.
      const double growth = std::clamp(std::cbrt(best.excess), 1.3, 2.0);
      size = std::min(static_cast<int>(growth * size), Abff::most_coefficients);
      Measured<Degree> next = on_grid(size);
      if (next.excess <= best.excess) best = std::move(next);
    }
    return best.excess <= 1 && options_->effort == Effort::normal ? bisect(failed, size, std::move(best)) : best;
  }

 private:
  [[nodiscard]] Measured<Degree> bisect(int failed, int size, Measured<Degree> best) const {
    while (size - failed > 1 + size / 16 && !monitor_->should_stop()) {
      const int middle = (failed + size) / 2;
      Measured<Degree> next = on_grid(middle);
      (next.excess <= 1 ? size : failed) = middle;
      if (next.excess <= 1) best = std::move(next);
    }
    return best;
  }

  const Input* input_;
  const Options* options_;
  const Abff* settings_;
  Monitor* monitor_;
  Corridors<2> corridors_;
};

/// The field over the caller's coordinates. Its values, in cells until now, become lengths too.
template <int Degree>
TensorSpline<Degree> deliver(const Field<Degree>& field, const Frame<2>& frame) {
  const KnotGrid<Degree>& grid = field.grid;
  Eigen::MatrixXd coefficients(static_cast<Eigen::Index>(grid.nx), static_cast<Eigen::Index>(grid.ny));
  const double unit = shorter_side(grid) * frame.scale;
  for (std::size_t k = 0; k < grid.size(); ++k) coefficients.data()[k] = unit * field.coefficients[k];
  return {{frame.from_unit(grid.origin), frame.from_unit(grid.from_cells(grid.extent()))}, coefficients};
}

/// Rounding the knots to the caller's coordinates moves the zero set by up to this much.
inline double rounding_of(const Frame<2>& frame) {
  const double magnitude = std::max(std::abs(frame.centre.x()), std::abs(frame.centre.y())) + frame.scale;
  return 4 * (std::numeric_limits<double>::epsilon() * magnitude + std::numeric_limits<double>::denorm_min());
}

template <int Degree>
std::pair<TensorSpline<Degree>, Report> run(const Input& input, Options options, const Abff& settings,
                                            Monitor& monitor) {
  constexpr int papers_grid = 17;
  require_length_within_limit(input);
  const double rounding = rounding_of(input.frame);
  const bool too_fine = options.tolerance > 0 && options.tolerance < 2 * rounding;
  options.tolerance = too_fine ? 0.0 : std::max(options.tolerance - rounding, 0.0);

  const GridSearch<Degree> search(input, options, settings, monitor);
  const bool choose = settings.coefficients == 0 && options.tolerance > 0 && input.fault.empty();
  Measured<Degree> best =
      choose ? search.for_tolerance() : search.on_grid(settings.coefficients > 0 ? settings.coefficients : papers_grid);
  if (!input.fault.empty()) {
    fall_short(best.report, Status::not_one_curve, input.fault);
  } else if (too_fine || rounding > 1e-3 * shorter_side(best.field.grid) * input.frame.scale) {
    fall_short(best.report, Status::beyond_precision,
               text(too_fine ? "the tolerance" : "the grid",
                    " is finer than the numbers can carry here: they are good to ", rounded(2 * rounding)));
  } else if (choose && best.excess > 1 && !monitor.should_stop()) {
    best.report.message += text("; no grid tried, up to the limit of ", Abff::most_coefficients, ", does better");
  }
  return {deliver(best.field, input.frame), std::move(best.report)};
}

}  // namespace batten::detail::abff
