#pragma once

#include <batten/implicit/fit_branch.hpp>
#include <batten/implicit/necks.hpp>
#include <batten/implicit/tracer.hpp>
#include <batten/numeric/chord_index.hpp>

// Narrows the tolerance of a branch where other zeros are near, until its curve keeps to its own half of the gap.

namespace batten::detail::implicit {

/// A branch on its way to a curve.
struct BranchState {
  ZeroBranch zeros;
  std::vector<Necks> necks;            // For each chord.
  std::optional<Solution<2>> evolved;  // See `BranchFit`.
  Outcome<2> fit{};
};

/// The share of a gap that a chord's tolerance may be. Two curves in such corridors leave a fifth of it between them.
inline constexpr double gap_share = 0.4;

/// Measures how far the chords of the branches are from those that their curves must not meet.
class Gaps {
 public:
  /// The branches must outlive it, and keep their points.
  explicit Gaps(const std::vector<BranchState>& branches) : branches_(&branches), chords_(lines_of(branches)) {
    for (std::size_t b = 0; b < branches.size(); ++b) {
      std::vector<double>& lengths = lengths_.emplace_back(1, 0.0);
      for (std::size_t i = 1; i < chords_[b].size(); ++i)
        lengths.push_back(lengths.back() + distance(chords_[b][i - 1], chords_[b][i]));
    }
  }

  /// The gap at a chord of a branch, or `limit` if that is less.
  [[nodiscard]] double at(std::size_t branch, std::size_t chord, double limit) const {
    // Along a circle the way is at most 1.6 times the distance. With a longer one, the branch has folded back.
    constexpr double detour = 2;
    const PlaneChord own = chords_.chord(branch, chord);
    const auto any = [](std::size_t /*line*/) { return true; };
    chords_.overlaps(own.bounds().widened(limit), any, [&](const PlaneChord& other) {
      if (share_neck((*branches_)[branch].necks[chord], (*branches_)[other.line].necks[other.index])) return;
      const double gap = std::sqrt(own.squared_distance(other));
      if (other.line != branch || way_between(branch, chord, other.index) > detour * gap) limit = std::min(limit, gap);
    });
    return limit;
  }

 private:
  static std::vector<PlaneLine> lines_of(const std::vector<BranchState>& branches) {
    std::vector<PlaneLine> lines;
    for (const BranchState& branch : branches) {
      lines.push_back(branch.zeros.points);
      if (branch.zeros.closed) lines.back().push_back(branch.zeros.points.front());
    }
    return lines;
  }

  /// The length of the branch between two of its chords.
  [[nodiscard]] double way_between(std::size_t branch, std::size_t a, std::size_t b) const {
    const std::vector<double>& lengths = lengths_[branch];
    const auto [first, last] = std::minmax(a, b);
    const double direct = lengths[last] - lengths[first + 1];
    const double over_seam = lengths.back() - lengths[last + 1] + lengths[first];
    return (*branches_)[branch].zeros.closed ? std::min(direct, over_seam) : direct;
  }

  const std::vector<BranchState>* branches_;
  ChordIndex chords_;
  std::vector<std::vector<double>> lengths_;  // Up to each point of each branch.
};

/// The next tolerance for each chord of a branch whose own is `widest`.
inline std::vector<double> narrowed_tolerances(const ZeroBranch& zeros, std::size_t branch, const Gaps& gaps,
                                               double widest, double finest) {
  // Curves seldom need all of their half, so a tolerance falls by at most this factor at a time. Halving a chord
  // divides its sag by as much.
  constexpr double most_fall = 4;
  // A point whose tolerance is a thousandth of the others' is a pin to the fit, and a long run of pins defeats it.
  constexpr double most_ratio = 500;
  std::vector<double> tolerances = zeros.tolerances;
  tolerances.resize(zeros.chords(), widest);
  for (std::size_t i = 0; i < tolerances.size(); ++i) {
    const double gap = gaps.at(branch, i, 2 * tolerances[i] / gap_share);
    tolerances[i] = std::min(tolerances[i], std::max({gap_share * gap, tolerances[i] / most_fall, finest}));
  }
  const double cap = most_ratio * *std::min_element(tolerances.begin(), tolerances.end());
  for (double& tolerance : tolerances) tolerance = std::min(tolerance, cap);
  return tolerances;
}

/// The zero halfway between two neighbours on a contour. It is predicted from one of them, since another branch may be
/// nearer to their chord than their own is.
template <PlaneField F>
std::optional<Vec<2>> zero_between(const F& field, Vec<2> a, Vec<2> b) {
  const Scales& scales = field.scales();
  for (const Vec<2> end : {a, b}) {
    const ScalarJet from = field.local(end);
    const double step = (between(a, b, 0.5) - end).dot(from.tangent());
    if (!(std::abs(step) > distance(a, b) / 4)) continue;
    const std::optional<ScalarJet> zero = project(field, predict(from, step), 5);
    if (zero && continues(from, *zero, step, scales.sag, scales.grain) && resolved(field, *zero)) return zero->at;
  }
  return std::nullopt;
}

/// Halves each chord that sags by too much for its tolerance, if that is under half of `widest`. The new chords are
/// within a sag of the old one, so the curve is still within the caller's tolerance of all that the proof has covered.
template <PlaneField F>
void add_zeros(BranchState& branch, const F& field, double widest) {
  constexpr double sag_share = 1.0 / 8;  // Of the tolerance. With more, the curve would have to follow the chords.
  ZeroBranch& zeros = branch.zeros;
  const std::vector<Vec<2>> points = std::exchange(zeros.points, {});
  const std::vector<double> tolerances = std::exchange(zeros.tolerances, {});
  const std::vector<Necks> necks = std::exchange(branch.necks, {});
  std::vector<double> t = branch.evolved ? branch.evolved->parameters : std::vector<double>(points.size());
  t.push_back(1);
  std::vector<double> parameters;
  std::vector<std::size_t> new_index;
  for (std::size_t i = 0; i < points.size(); ++i) {
    new_index.push_back(zeros.points.size());
    zeros.points.push_back(points[i]);
    parameters.push_back(t[i]);
    if (i == tolerances.size()) break;
    const Vec<2> next = points[(i + 1) % points.size()];
    const std::optional<Vec<2>> zero = 2 * tolerances[i] < widest ? zero_between(field, points[i], next) : std::nullopt;
    if (zero && distance_to_chord(*zero, points[i], next) > sag_share * tolerances[i]) {
      zeros.points.push_back(*zero);
      parameters.push_back((t[i] + t[i + 1]) / 2);
    }
    zeros.tolerances.resize(zeros.points.size(), tolerances[i]);
    branch.necks.resize(zeros.points.size(), necks[i]);
  }
  for (std::size_t& corner : zeros.corners) corner = new_index[corner];
  if (branch.evolved) branch.evolved->parameters = std::move(parameters);
}

/// Narrows the branches that are `blamed`, and returns those that changed.
template <PlaneField F>
std::vector<std::size_t> narrow(std::vector<BranchState>& branches, const std::vector<std::size_t>& blamed,
                                const Gaps& gaps, const F& field, double stray) {
  constexpr std::size_t most_zeros = 250'000;  // On one branch. It bounds the time where a long gap is a mere hair.
  const Scales& scales = field.scales();
  const double finest = std::max(scales.blur / 4, 512 * scales.grain);
  std::vector<std::size_t> changed;
  for (const std::size_t b : blamed) {
    ZeroBranch& zeros = branches[b].zeros;
    if (!zeros.tolerances.empty() && zeros.points.size() > most_zeros) continue;
    std::vector<double> tolerances = narrowed_tolerances(zeros, b, gaps, tolerance_for(zeros, scales, stray), finest);
    if (tolerances == zeros.tolerances) continue;
    zeros.tolerances = std::move(tolerances);
    changed.push_back(b);
  }
  for (const std::size_t b : changed) add_zeros(branches[b], field, tolerance_for(branches[b].zeros, scales, stray));
  return changed;
}

}  // namespace batten::detail::implicit
