#pragma once

#include <batten/implicit/join.hpp>

// Branches that meet at a singular point run within two tolerances of each other for some way, and for a long way if
// they are tangent there. That stretch is the point's neck. It is the only place where their curves may cross.

namespace batten::detail::implicit {

/// The singular points in whose necks a chord lies.
using Necks = std::vector<std::size_t>;

inline bool share_neck(const Necks& a, const Necks& b) {
  return std::find_first_of(a.begin(), a.end(), b.begin(), b.end()) != a.end();
}

/// One way along a branch, from its point `start`.
struct BranchArm {
  const ZeroBranch* branch;
  std::vector<Necks>* necks;  // Of the branch's chords.
  std::size_t start;
  bool forward;

  [[nodiscard]] std::size_t chords() const {
    return branch->closed ? branch->chords() : forward ? branch->chords() - start : start;
  }

  [[nodiscard]] std::size_t index(std::size_t k) const {
    const std::size_t count = branch->points.size();
    return (forward ? start + k : start + count - k) % count;
  }

  Vec<2> operator[](std::size_t k) const { return branch->points[index(k)]; }
};

/// Puts the chords of an arm into the neck of a singular point, as far as they stay within `width` of another arm.
inline void mark_neck(const BranchArm& arm, const BranchArm& other, double width, std::size_t node) {
  if (other.chords() == 0) return;
  for (std::size_t k = 0, nearest = 0; k < arm.chords(); ++k) {
    const auto gap = [&](std::size_t chord) { return distance_to_chord(arm[k], other[chord], other[chord + 1]); };
    while (nearest + 1 < other.chords() && gap(nearest + 1) <= gap(nearest)) ++nearest;
    if (gap(nearest) > width) return;
    Necks& necks = (*arm.necks)[arm.index(arm.forward ? k : k + 1)];
    if (necks.empty() || necks.back() != node) necks.push_back(node);
  }
}

/// The arms that leave each singular point, and after those the arms that leave the other ends of open branches.
template <PlaneField F>
std::vector<std::vector<BranchArm>> arms_of(const BoxChart<F>& chart, const std::vector<ZeroBranch>& branches,
                                            std::vector<std::vector<Necks>>& necks) {
  std::vector<std::vector<BranchArm>> arms(chart.nodes.size() + 1);
  for (std::size_t b = 0; b < branches.size(); ++b) {
    const ZeroBranch& branch = branches[b];
    std::size_t point = 0;
    const auto add_arm = [&](std::size_t end, bool forward) {
      const std::optional<std::size_t> node = chart.contours[end / 2].node(end % 2);
      if (node || (!branch.closed && (point == 0 || point == branch.chords())))
        arms[node.value_or(chart.nodes.size())].push_back({&branch, &necks[b], point, forward});
    };
    for (const std::size_t entry : branch.entries) {
      add_arm(entry, true);
      point += chart.contours[entry / 2].vertices().size() - 1;
      add_arm(entry ^ 1, false);
    }
  }
  return arms;
}

/// The necks of each chord of each branch. Branches also meet where both end in one place without a singular point: on
/// the edge of the box, or at a kink that is too sharp to trace around. All those places count as one more singular
/// point.
template <PlaneField F>
std::vector<std::vector<Necks>> find_necks(const BoxChart<F>& chart, const std::vector<ZeroBranch>& branches) {
  const Scales& scales = chart.field->scales();
  std::vector<std::vector<Necks>> necks;
  necks.reserve(branches.size());
  for (const ZeroBranch& branch : branches) necks.emplace_back(branch.chords());
  const Bounds<2> interior = chart.field->box().widened(-scales.slack);
  const std::vector<std::vector<BranchArm>> arms = arms_of(chart, branches, necks);
  for (std::size_t node = 0; node < arms.size(); ++node) {
    for (const BranchArm& arm : arms[node]) {
      const bool may_be_apart = node == chart.nodes.size() && !interior.contains(arm[0]);
      for (const BranchArm& other : arms[node]) {
        if (&other == &arm || (may_be_apart && distance(arm[0], other[0]) > 2 * scales.slack)) continue;
        mark_neck(arm, other, 2 * scales.tolerance, node);
      }
    }
  }
  return necks;
}

}  // namespace batten::detail::implicit
