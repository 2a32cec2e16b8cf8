#pragma once

#include <batten/implicit/traced_field.hpp>

// From a field that was fitted to outlines to the caller's result. It is judged by its coefficients alone.

namespace batten::detail {

/// An `AlgebraicResult` whose degree is known only at run time, in the caller's units.
struct FieldOutcome {
  Bounds<2> domain;
  std::size_t side;  // The coefficients each way.
  std::vector<double> coefficients;
  Report report;
};

template <std::size_t MaxDegree>
BATTEN_NOINLINE OutlineVerdict check_field(const OutlineTask& task, const Options& options,
                                           const TensorField<MaxDegree>& field) {
  return check_outlines(task, options, TracedField<MaxDegree>(field, fine_trace));
}

/// The field is over the unit frame, on a square grid. Its values, in cells until now, become lengths too.
template <std::size_t MaxDegree>
FieldOutcome conclude_field(const OutlineTask& task, const Options& options, TensorField<MaxDegree> field) {
  constexpr double coarsest_rounding = 1e-3;  // In cells. More would spoil the even spacing of the knots.
  const KnotGrid<MaxDegree>& grid = field.grid;
  const double cell = grid.shorter_side() * task.frame.scale;
  FieldOutcome outcome{{task.frame.from_unit(grid.origin), task.frame.from_unit(grid.from_cells(grid.extent()))},
                       grid.nx,
                       field.coefficients,
                       {}};
  // What is checked is the field that the caller gets, after any underflow in the caller's units.
  for (std::size_t k = 0; k < grid.size(); ++k) {
    outcome.coefficients[k] *= cell;
    field.coefficients[k] = outcome.coefficients[k] / cell;
  }
  OutlineVerdict verdict = check_field(task, options, field);
  outcome.report = std::move(verdict.report);

  const bool too_fine = options.tolerance > 0 && task.usable(options.tolerance) == 0;
  if (!task.fault.empty()) {
    fall_short(outcome.report, Status::not_one_curve, task.fault);
  } else if (too_fine || task.rounding() > coarsest_rounding * cell) {
    fall_short(outcome.report, Status::beyond_precision,
               remark(Code::beyond_precision, too_fine ? "the tolerance" : "the grid",
                      " is finer than the numbers can carry here: they are good to ", rounded(2 * task.rounding())));
  } else if (!verdict.fault.empty()) {
    fall_short(outcome.report, Status::not_reached,
               remark(Code::grid_too_coarse, "a grid of ", grid.nx, " by ", grid.ny, " coefficients is too coarse ",
                      verdict.fault));
  }
  return outcome;
}

}  // namespace batten::detail
