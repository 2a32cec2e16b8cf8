#pragma once

#include <batten/foot/field_feet.hpp>
#include <batten/strategy/abff/target.hpp>
#include <limits>

// The check that every step must pass: a proved branch for each outline, and no other.

namespace batten::detail::abff {

/// The proof may look at squares down to 1/32 of a cell. A neck or a gap too narrow for that counts as
/// a fault, so that a user's own contouring also finds the right branches.
inline constexpr Depths proof_depths{2, 5};

/// A point of the zero set that is outside the outlines' corridors.
struct Stray {
  Vec<2> point;
  Vec<2> way_in;
  double weight;  // The length, in cells, that it stands for.
};

/// A field, with how it stands to the target. Positions of faults are in cells.
template <int Degree>
struct Trial {
  Field<Degree> field;
  Contours contours;
  std::vector<FieldFoot> feet{};       // One for each sample; none if there is no branch.
  std::vector<std::size_t> surplus{};  // The branches that no outline has for its own.
  std::vector<std::size_t> lacking{};  // The outlines that have no closed branch of their own.
  std::vector<Stray> strays{};
  /// The weighted sum of the samples' squared distances, in units of a cell's shorter side.
  double error = std::numeric_limits<double>::infinity();
  /// The same with the strays' distances added: the samples alone do not see a spur or a bubble.
  double cost = std::numeric_limits<double>::infinity();

  [[nodiscard]] std::size_t faults() const {
    return surplus.size() + lacking.size() + (contours.doubts.empty() ? 0 : 1);
  }
  [[nodiscard]] bool sound() const { return faults() == 0; }
};

template <int Degree>
double shorter_side(const KnotGrid<Degree>& grid) {
  return std::min(grid.cell.x(), grid.cell.y());
}

/// Each outline claims the branch that holds most of its feet, and has it if it claims it alone.
template <int Degree>
void match_branches(const Target<Degree>& target, Trial<Degree>& trial) {
  const std::vector<Branch>& branches = trial.contours.branches;
  std::vector<std::size_t> claimed(target.outlines);
  std::vector<std::size_t> claims(branches.size());
  for (std::size_t k = 0; k < trial.feet.size();) {
    const std::size_t outline = target.samples[k].outline;
    std::vector<std::size_t> votes(branches.size());
    for (; k < trial.feet.size() && target.samples[k].outline == outline; ++k) ++votes[trial.feet[k].branch];
    claimed[outline] = static_cast<std::size_t>(std::max_element(votes.begin(), votes.end()) - votes.begin());
    ++claims[claimed[outline]];
  }
  for (std::size_t b = 0; b < branches.size(); ++b) {
    if (claims[b] == 0) trial.surplus.push_back(b);
  }
  for (std::size_t outline = 0; outline < target.outlines; ++outline) {
    const std::size_t b = claimed[outline];
    if (branches.empty() || claims[b] > 1 || !branches[b].closed) trial.lacking.push_back(outline);
  }
}

template <int Degree>
std::vector<Stray> find_strays(const Target<Degree>& target, const std::vector<Branch>& branches) {
  std::vector<Stray> strays;
  for (const Branch& branch : branches) {
    double length = 0;
    for (std::size_t k = 1; k < branch.points.size(); ++k) {
      length += (branch.points[k] - branch.points[k - 1]).norm();
      if (length < 1.0 / 4) continue;
      const Vec<2> point = target.grid.from_cells(branch.points[k]);
      const Vec<2> way_in = target.corridors->way_in(point);
      if (way_in.squaredNorm() > 0) strays.push_back({point, way_in, length});
      length = 0;
    }
  }
  return strays;
}

template <int Degree>
Trial<Degree> assess(const Target<Degree>& target, const Field<Degree>& field) {
  Trial<Degree> trial{field, trace_branches(field, proof_depths)};
  if (!trial.contours.branches.empty()) {
    const FieldFeet<Degree> feet(field, trial.contours.branches, 1.0 / 8);
    double sum = 0;
    for (const Sample<Degree>& sample : target.samples) {
      trial.feet.push_back(feet.near(sample.point));
      sum += sample.weight * (trial.feet.back().point - sample.point).squaredNorm();
    }
    const double unit2 = shorter_side(target.grid) * shorter_side(target.grid);
    trial.error = sum / unit2;
    trial.strays = find_strays(target, trial.contours.branches);
    for (const Stray& stray : trial.strays) sum += stray.weight * stray.way_in.squaredNorm();
    trial.cost = sum / unit2;
  }
  match_branches(target, trial);
  return trial;
}

/// For each coefficient, whether it weighs on a place where the trial is not sound.
template <int Degree>
std::vector<bool> blame(const Target<Degree>& target, const Trial<Degree>& trial) {
  std::vector<bool> blamed(target.grid.size());
  const auto mark = [&](const Stencil<Degree>& stencil) {
    target.grid.for_each(stencil, [&](std::size_t index, double /*weight*/) { blamed[index] = true; });
  };
  for (const Vec<2>& at : trial.contours.doubts) mark(target.grid.stencil(at));
  for (const std::size_t b : trial.surplus) {
    for (const Vec<2>& at : trial.contours.branches[b].points) mark(target.grid.stencil(at));
  }
  for (const Sample<Degree>& sample : target.samples) {
    if (std::binary_search(trial.lacking.begin(), trial.lacking.end(), sample.outline)) mark(sample.stencil);
  }
  return blamed;
}

}  // namespace batten::detail::abff
