#pragma once

#include <batten/implicit/narrow.hpp>
#include <batten/together/plane_curve.hpp>
#include <batten/verify/crossings.hpp>

// Finds where the curves of a zero set meet, though the zeros do not.

namespace batten::detail::implicit {

/// Two branches, or one twice, whose curves are not clear of each other.
struct BranchContact {
  std::size_t first;
  std::size_t second;
  Vec<2> place;  // In the caller's units.
  bool crosses;  // If not, they only come much closer than their zeros do.
};

class ContactSearch {
 public:
  /// The branches must outlive the search. `centre` is that of the box, in the search's units.
  ContactSearch(const std::vector<BranchState>& branches, const Scales& scales, Vec<2> centre)
      : branches_(&branches), frame_{scales.unit * centre, scales.unit}, tolerance_(scales.tolerance) {
    for (std::size_t b = 0; b < branches.size(); ++b) add_curve(b);
  }

  /// The gaps are measured only if they are needed.
  const Gaps& gaps() { return gaps_ ? *gaps_ : gaps_.emplace(*branches_); }

  std::vector<BranchContact> find() {
    std::vector<Bounds<2>> boxes;
    boxes.reserve(parts_.size());
    for (const Part& part : parts_) boxes.push_back(hull_of(part).bounds());
    const BoxIndex index(boxes);
    std::vector<BranchContact> contacts;
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      index.overlaps(boxes[k].widened(Clearance::safe(tolerance_).gap), [&](std::size_t other) {
        const Part& a = parts_[k];
        const Part& b = parts_[other];
        if (other < k || share_neck(*a.necks, *b.necks)) return;
        const bool crosses = meet(a, b, {});
        if (crosses || too_close(a, b))
          contacts.push_back({a.branch, b.branch, frame_.from_unit(hull_of(a).cut().back()), crosses});
      });
    }
    return contacts;
  }

 private:
  /// A piece of a curve, all of which lies in the same necks.
  struct Part {
    std::size_t branch;
    std::size_t piece;
    const Necks* necks;
    PlaneSpan span;  // Only its numbers are set.
  };

  [[nodiscard]] Hull<2> hull_of(const Part& part) const { return curves_[part.branch][part.piece]; }

  /// The curve's pieces, cut where it enters or leaves a neck.
  [[nodiscard]] together::PlaneCurve cut_at_necks(const BranchState& branch) const {
    const double sliver = tolerance_ / 16;  // The pieces on either side of a shorter part might seem to touch.
    const Piecewise<2> pieces(frame_.to_unit(branch.fit.curve));
    together::PlaneCurve curve{.degree = pieces.degree(), .closed = pieces.closed(), .feet = branch.fit.parameters};
    if (curve.closed) curve.feet.push_back(std::max(curve.feet.back(), curve.feet.front() + pieces.period()));
    std::vector<double> cuts;
    for (std::size_t i = 0, before = branch.necks.size() - 1; i < branch.necks.size(); before = i++) {
      if (branch.necks[i] != branch.necks[before]) cuts.push_back(pieces.into_domain(curve.feet[i]));
    }
    std::sort(cuts.begin(), cuts.end());
    auto cut = cuts.begin();
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      Hull<2> rest = pieces[i].hull();
      for (; cut != cuts.end() && *cut < rest.end; ++cut) {
        const Vec<2> at = pieces[i].at(pieces[i].local(*cut));
        if (std::min(distance(at, rest.front()), distance(at, rest.back())) > sliver)
          curve.append(rest.cut((*cut - rest.start) / (rest.end - rest.start)));
      }
      curve.append(rest);
      if (i + 1 == pieces.size()) curve.points.push_back(curve.closed ? Vec<2>(curve.points.front()) : rest.back());
    }
    curve.breaks.push_back(pieces.end());
    return curve;
  }

  void add_curve(std::size_t b) {
    const BranchState& branch = (*branches_)[b];
    const together::PlaneCurve& curve = curves_.emplace_back(cut_at_necks(branch));
    const std::vector<double>& feet = curve.feet;
    const std::size_t first = parts_.size();
    for (std::size_t i = 0; i < curve.size(); ++i) {
      const double middle =
          into_domain((curve.breaks[i] + curve.breaks[i + 1]) / 2, feet[0], feet[0] + 1, curve.closed);
      const auto chord = std::upper_bound(feet.begin() + 1, feet.end() - 1, middle) - feet.begin() - 1;
      const std::size_t next = i + 1 < curve.size() ? first + i + 1 : curve.closed ? first : none;
      parts_.push_back({b, i, &branch.necks[static_cast<std::size_t>(chord)], {.number = first + i, .next = next}});
    }
  }

  [[nodiscard]] bool meet(const Part& a, const Part& b, const Clearance& clearance) const {
    return Intersection::of(a.span, hull_of(a), b.span, hull_of(b), clearance).has_value();
  }

  /// Two curves keep a gap, so that they stay apart when they are drawn. It is narrower where their zeros are close.
  bool too_close(const Part& a, const Part& b) {
    constexpr double parts = 8;  // Of the zeros' gap. Narrowing leaves a fifth.
    double gap = Clearance::safe(tolerance_).gap;
    if (a.branch == b.branch || !meet(a, b, {gap})) return false;
    curves_[a.branch].chords_of(a.piece, [&](std::size_t i) { gap = gaps().at(a.branch, i, parts * gap) / parts; });
    return meet(a, b, {gap});
  }

  const std::vector<BranchState>* branches_;
  UnitFrame<2> frame_;
  double tolerance_;
  std::vector<together::PlaneCurve> curves_;
  std::vector<Part> parts_;
  std::optional<Gaps> gaps_;
};

}  // namespace batten::detail::implicit
