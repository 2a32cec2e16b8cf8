#pragma once

#include <batten/numeric/normal_equations.hpp>
#include <batten/strategy/abff/target.hpp>
#include <limits>

// Least squares in all the coefficients near the outlines at once.

namespace batten::detail::abff {

/// Numbers the coefficients that weigh on a sample so that their normal matrix has a narrow band.
template <std::size_t MaxDegree>
class FieldUnknowns {
 public:
  static constexpr std::size_t fixed = std::numeric_limits<std::size_t>::max();

  explicit FieldUnknowns(const GridTarget<MaxDegree>& target) : grid_(target.grid) {
    std::vector<bool> free(grid_.size());
    for (const OutlineSample<MaxDegree>& sample : target.samples) {
      grid_.for_each(sample.stencil, [&](std::size_t index, double /*weight*/) { free[index] = true; });
    }
    number(free, true);
    const std::size_t along_outlines = bandwidth_;
    number(free, false);
    if (along_outlines < bandwidth_) number(free, true);
  }

  /// The coefficient behind each unknown.
  [[nodiscard]] const std::vector<std::size_t>& indices() const { return indices_; }
  /// A coefficient's unknown, or `fixed`.
  [[nodiscard]] std::size_t of(std::size_t index) const { return numbers_[index]; }
  [[nodiscard]] std::size_t bandwidth() const { return bandwidth_; }

 private:
  /// Row by row, which suits a small grid; or breadth first, as Cuthill and McKee do, which follows the
  /// outlines and so gives a band that does not grow with the grid.
  BATTEN_NOINLINE void number(const std::vector<bool>& free, bool breadth_first) {
    numbers_.assign(grid_.size(), fixed);
    indices_.clear();
    const auto enter = [&](std::size_t index) {
      if (!free[index] || numbers_[index] != fixed) return;
      numbers_[index] = indices_.size();
      indices_.push_back(index);
    };
    for (std::size_t index = 0, spread = 0; index < grid_.size(); ++index) {
      enter(index);
      while (breadth_first && spread < indices_.size()) for_each_coupled(indices_[spread++], enter);
    }
    bandwidth_ = 0;
    for (std::size_t u = 0; u < indices_.size(); ++u) {
      for_each_coupled(indices_[u], [&](std::size_t other) {
        if (numbers_[other] < u) bandwidth_ = std::max(bandwidth_, u - numbers_[other]);
      });
    }
  }

  /// Visits the coefficients whose supports overlap this one's.
  template <std::invocable<std::size_t> Visit>
  void for_each_coupled(std::size_t index, const Visit& visit) const {
    const std::size_t p = grid_.degree;
    const std::size_t x = index % grid_.nx;
    const std::size_t y = index / grid_.nx;
    for (std::size_t j = y - std::min(y, p); j <= std::min(y + p, grid_.ny - 1); ++j) {
      for (std::size_t i = x - std::min(x, p); i <= std::min(x + p, grid_.nx - 1); ++i) visit(i + grid_.nx * j);
    }
  }

  KnotGrid<MaxDegree> grid_;
  std::vector<std::size_t> numbers_;
  std::vector<std::size_t> indices_;
  std::size_t bandwidth_ = 0;
};

/// The normal equations for a change of the field.
template <std::size_t MaxDegree>
class FieldSystem {
 public:
  /// Both must outlive the system.
  FieldSystem(const FieldUnknowns<MaxDegree>& unknowns, const TensorField<MaxDegree>& field)
      : unknowns_(&unknowns), field_(&field), equations_({unknowns.indices().size()}, unknowns.bandwidth()) {}

  [[nodiscard]] const TensorField<MaxDegree>& field() const { return *field_; }

  /// Asks, with some weight, that the field's value at a stencil change by `wanted`.
  BATTEN_NOINLINE void ask(const Stencil<MaxDegree>& stencil, double wanted, double weight) {
    std::size_t columns[(MaxDegree + 1) * (MaxDegree + 1)];
    double values[(MaxDegree + 1) * (MaxDegree + 1)];
    std::size_t size = 0;
    field_->grid.for_each(stencil, [&](std::size_t index, double value) {
      columns[size] = unknowns_->of(index);
      values[size++] = value;
    });
    equations_.add(columns, {values, size}, weight, wanted);
  }

  /// Asks that each coefficient stay as it is, with the weight `damping(index)`.
  template <std::invocable<std::size_t> Damping>
  void damp(const Damping& damping) {
    for (std::size_t u = 0; u < equations_.unknowns.count; ++u)
      equations_.matrix(u, u) += damping(unknowns_->indices()[u]);
  }

  /// The changed field.
  [[nodiscard]] TensorField<MaxDegree> solve() && {
    const std::vector<double>& changes = equations_.solve();
    TensorField<MaxDegree> changed = *field_;
    for (std::size_t u = 0; u < changes.size(); ++u) changed.coefficients[unknowns_->indices()[u]] += changes[u];
    return changed;
  }

 private:
  const FieldUnknowns<MaxDegree>* unknowns_;
  const TensorField<MaxDegree>* field_;
  NormalEquations<double> equations_;
};

}  // namespace batten::detail::abff
