#pragma once

#include <batten/core/task.hpp>
#include <batten/knots/corner.hpp>
#include <batten/knots/ends.hpp>
#include <batten/knots/kernel_table.hpp>
#include <batten/knots/samples.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/numeric/parallel.hpp>
#include <batten/spline/piece.hpp>
#include <vector>

namespace batten::detail {

/// Keeps a speed from vanishing in a denominator. Lengths are about 1 in the unit frame.
inline constexpr double least_speed2 = 1e-60;

/// A corner of the points, and the knot of multiplicity degree that makes it one of the curve.
template <int Dim>
struct Joint {
  Corner<Dim> corner;
  double knot = 0;
};

/// The joint at the start of a chord or on it, if any.
template <int Dim>
const Joint<Dim>* joint_on(const std::vector<Joint<Dim>>& joints, std::size_t chord) {
  const auto is_before = [&](const Joint<Dim>& joint) { return joint.corner.point < chord; };
  const auto found = std::partition_point(joints.begin(), joints.end(), is_before);
  return found != joints.end() && found->corner.point == chord ? &*found : nullptr;
}

/// A rule of a strategy's own, which each span must keep while knots are added and removed.
template <int Dim>
class SpanRule {
 public:
  virtual ~SpanRule() = default;

  /// For a span that is not empty. The pieces are up to date.
  [[nodiscard]] virtual bool holds(const SplineModel<Dim>& model, std::size_t span) const = 0;
  /// May move the free control points so that it holds. It then updates the pieces.
  virtual void enforce(SplineModel<Dim>& /*model*/) const {}
};

/// A spline being fitted, with its samples sorted into its spans. It is either the whole curve, or a
/// window on it whose outer control points are held.
template <int Dim>
struct SplineModel : Spline<Dim> {
  using Spline<Dim>::degree, Spline<Dim>::closed, Spline<Dim>::knots, Spline<Dim>::control;
  using Spline<Dim>::spans, Spline<Dim>::size, Spline<Dim>::end, Spline<Dim>::width;

  const Task<Dim>* problem = nullptr;
  const Course* course = nullptr;
  const Kernels<Dim>* kernels = nullptr;
  const SpanRule<Dim>* rule = nullptr;
  int threads = 1;
  /// Of each knot that is laid out, other than a joint's. Equal knots move together, and are removed together.
  std::size_t multiplicity = 1;
  /// Whether even a bend that is as tight as a corner has a limit of curvature, as it should if it may come from noise.
  bool limits_corners = false;
  End<Dim> front{};
  End<Dim> back{};
  std::vector<Joint<Dim>> joints{};  // In order. Only the whole curve lists them.
  std::vector<char> flattened{};     // For each chord, whether its pseudo-samples lie on it. Likewise.
  Samples<Dim> samples{};
  std::vector<std::size_t> first{};      // Each span's first sample, and then the number of samples.
  std::vector<Vec<Dim>> coefficients{};  // Of each span's polynomial, as of `update_pieces`.
  std::vector<double> inverse_widths{};  // Likewise. For an empty span, both are finite but mean nothing.

  [[nodiscard]] BATTEN_INLINE Piece<Dim> piece(std::size_t span) const {
    return {&coefficients[span * (degree + 1)], degree, knots[span + degree], knots[span + degree + 1]};
  }

  /// The fewest control points that leave each end its own.
  [[nodiscard]] std::size_t fewest() const {
    return std::max(fewest_control_points(degree, closed), front.fixed() + back.fixed());
  }

  /// Whether a joint's knot is within `slack` of this one.
  [[nodiscard]] bool is_joint(double knot, double slack = 0) const {
    const auto is_before = [&](const Joint<Dim>& joint) { return joint.knot < knot - slack; };
    const auto joint = std::partition_point(joints.begin(), joints.end(), is_before);
    return joint != joints.end() && joint->knot <= knot + slack;
  }

  /// The chord that the curve follows just before sample `i`.
  [[nodiscard]] std::size_t chord_before(std::size_t i) const {
    if (i > 0) return std::min(samples.chord(i - 1), chord_count(*problem) - 1);
    const std::size_t chord = samples.chord(0);
    if (samples.is_pseudo(0)) return chord;
    return chord > 0 ? chord - 1 : problem->options.closed ? chord_count(*problem) - 1 : 0;
  }

  /// The control point that stored control point `i` is, or repeats.
  [[nodiscard]] std::size_t unique(std::size_t i) const { return i < size() ? i : i - size(); }

  /// Puts the control points next to the ends back where the conditions there want them.
  BATTEN_NOINLINE void impose_ends() {
    if (front.is_ruled()) EndView<Dim>(*this, front, false).impose(problem->rounding);
    if (back.is_ruled()) EndView<Dim>(*this, back, true).impose(problem->rounding);
  }

  /// Whether `impose_ends` is due whenever knots move. A tangent alone does not depend on them.
  [[nodiscard]] bool has_end_states() const { return front.has_state() || back.has_state(); }

  [[nodiscard]] std::size_t spans_per_task() const {
    return threads == 1 ? spans() : spans() / (samples.size() / points_per_task + 1) + 1;
  }

  /// Calls `visit(begin, end)` on runs of spans, on several threads if there are many samples.
  void for_each_stretch(FunctionRef<void(std::size_t, std::size_t)> visit) const {
    parallel_runs(spans(), spans_per_task(), threads, visit);
  }

  /// Calls `visit(span)` for each span that is not empty, likewise.
  BATTEN_NOINLINE void for_each_span(FunctionRef<void(std::size_t)> visit) const {
    for_each_stretch([&](std::size_t begin, std::size_t end) {
      for (std::size_t span = begin; span < end; ++span) {
        if (width(span) > 0) visit(span);
      }
    });
  }

  /// Calls `visit(begin, end)` on runs of samples that start at whole packs, likewise.
  void for_each_run(FunctionRef<void(std::size_t, std::size_t)> visit) const {
    parallel_runs(samples.size(), points_per_task, threads, visit);
  }

  BATTEN_NOINLINE void make_room_for_pieces() {
    coefficients.resize(spans() * (degree + 1));
    inverse_widths.resize(spans());
  }

  BATTEN_NOINLINE void update_pieces() {
    make_room_for_pieces();
    for_each_span([&](std::size_t span) { kernels->expand(*this, span); });
  }

  /// Sorts the samples into the spans afresh.
  BATTEN_NOINLINE void find_spans() {
    const double* const t = samples[Samples<Dim>::t];
    first.assign(spans() + 1, samples.size());
    for_each_stretch([&](std::size_t begin, std::size_t end) {
      for (std::size_t span = begin, from = 0; span < end; span += searches_per_batch) {
        const std::size_t count = std::min(searches_per_batch, end - span);
        bisect_each(t, from, samples.size(), std::less<>{}, {&knots[span + degree], count}, &first[span]);
        from = first[span + count - 1];
      }
    });
    first[0] = 0;
    update_spans();
  }

  /// Sorts the samples into the spans after knots or feet have moved a little.
  BATTEN_NOINLINE void update_spans() {
    const double* const t = samples[Samples<Dim>::t];
    for (std::size_t span = 1; span < spans(); ++span) {
      const double knot = knots[span + degree];
      std::size_t i = first[span];
      // Most knots have passed at most one sample. This finds those with no branch to mispredict.
      if (i > 0 && i < samples.size()) i = i - 1 + (t[i - 1] < knot ? 1 : 0) + (t[i] < knot ? 1 : 0);
      while (i > 0 && t[i - 1] >= knot) --i;
      // The samples at the very end belong to the last span that is not empty.
      while (i < samples.size() && (t[i] < knot || knot == end())) ++i;
      first[span] = i;
    }
  }
};

template <int Dim>
using ModelPointer = std::unique_ptr<SplineModel<Dim>>;

/// The mean distance from one control point to the next.
template <int Dim>
BATTEN_NOINLINE double leg_length(const Spline<Dim>& curve) {
  double sum = 0;
  for (std::size_t i = 1; i < curve.control.size(); ++i) sum += (curve.control[i] - curve.control[i - 1]).norm();
  return sum / static_cast<double>(curve.control.size() - 1);
}

}  // namespace batten::detail
