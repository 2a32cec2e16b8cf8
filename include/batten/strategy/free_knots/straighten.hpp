#pragma once

#include <batten/verify/shape.hpp>
#include <utility>

namespace batten::detail {

/// Makes the sides between a curve's corners exactly straight, where their points allow it. An optimiser
/// stops as soon as it is within the tolerance, which leaves a glyph's stem slightly bowed.
template <int Dim>
class Straightener {
 public:
  Straightener(const Task<Dim>& problem, const Solution<Dim>& candidate)
      : problem_(problem), curve_(candidate.curve), control_(curve_.control), t_(candidate.parameters) {}

  BATTEN_COLD Solution<Dim> run() && {
    // The curve passes through control point i where the degree knots after knot i are equal.
    std::vector<std::size_t> corners;
    for (std::size_t i = 0; i < curve_.size(); ++i) {
      if (curve_.knots[i + 1] == curve_.knots[i + curve_.degree]) corners.push_back(i);
    }
    if (curve_.closed && !corners.empty()) corners.push_back(corners.front() + curve_.size());
    for (std::size_t k = 1; k < corners.size(); ++k) {
      if (!holds_tangent(corners[k - 1], corners[k])) straighten(corners[k - 1], corners[k]);
    }
    return result();
  }

 private:
  [[nodiscard]] bool holds_tangent(std::size_t first, std::size_t last) const {
    const Constraints& c = problem_.options.constraints;
    return (first == 0 && !c.start_tangent.empty()) || (last + 1 == curve_.size() && !c.end_tangent.empty());
  }

  /// The parameter that control point i weighs on most, on a closed curve's second lap too.
  [[nodiscard]] double place(std::size_t i) const {
    return greville(curve_.knots, curve_.degree, i % curve_.size()) + (i < curve_.size() ? 0 : curve_.period());
  }

  BATTEN_COLD void straighten(std::size_t first, std::size_t last) {
    const Vec<Dim> from = control_[first];
    const Vec<Dim> side = control_[last % curve_.size()] - from;
    const double start = place(first);
    const double width = place(last) - start;
    std::vector<std::pair<std::size_t, double>> feet;
    const std::vector<std::size_t>& through = problem_.options.constraints.through;
    double along = 0;
    for (const double shift : {-curve_.period(), 0.0, curve_.period()}) {
      auto i = static_cast<std::size_t>(std::upper_bound(t_.begin(), t_.end(), start - shift) - t_.begin());
      for (; i < t_.size() && t_[i] < start + width - shift; ++i) {
        const Vec<Dim> offset = problem_.points[i] - from;
        along = std::clamp(offset.dot(side) / side.squared_norm(), along, 1.0);
        const bool exact = std::binary_search(through.begin(), through.end(), i);
        if (!((offset - side * along).norm() <= (exact ? problem_.rounding : problem_.tolerance(i)))) return;
        feet.emplace_back(i, start + along * width - shift);
      }
    }
    for (const auto& [i, t] : feet) t_[i] = t;
    // One span holds a straight side.
    for (std::size_t i = first + 1; i < last; ++i) {
      control_[i % curve_.size()] = from + side * (static_cast<double>(i - first) / static_cast<double>(curve_.degree));
      dropped_[i % curve_.size()] = i - first >= curve_.degree;
    }
  }

  /// Control point i is dropped together with knot i + 1. If a closed curve's seam is, the domain starts anew at the
  /// corner before it.
  BATTEN_COLD Solution<Dim> result() {
    const std::ptrdiff_t count = std::ssize(curve_);
    const auto seam = static_cast<std::ptrdiff_t>(curve_.degree) - 1;
    const auto slot = [&](std::ptrdiff_t i) { return static_cast<std::size_t>(wrap(i, count)); };
    const auto knot = [&](std::ptrdiff_t i) {
      const std::ptrdiff_t own = wrap(i - seam, count);
      const std::ptrdiff_t laps = (i - seam - own) / count;
      return curve_.knots[static_cast<std::size_t>(own) + curve_.degree] + curve_.period() * static_cast<double>(laps);
    };
    std::ptrdiff_t head = seam;
    while (curve_.closed && (dropped_[slot(head)] || knot(head - 1) == knot(head))) --head;
    const double moved = knot(head) - curve_.start();
    std::vector<double> breaks;
    for (std::ptrdiff_t i = head; i < (curve_.closed ? head + count : count - 1); ++i) {
      if (!dropped_[slot(i)]) breaks.push_back(std::clamp(knot(i) - moved, curve_.start(), curve_.end()));
    }
    breaks.push_back(curve_.end());
    std::ptrdiff_t first = head;
    for (std::ptrdiff_t behind = 0; behind < seam; behind += dropped_[slot(first)] ? 0 : 1) --first;
    std::vector<Vec<Dim>> control;
    for (std::ptrdiff_t i = first; i < first + count; ++i) {
      if (!dropped_[slot(i)]) control.push_back(control_[slot(i)]);
    }
    for (double& t : t_) t -= moved;
    return {spline_over(breaks, curve_.degree, curve_.closed, std::move(control)), std::move(t_)};
  }

  const Task<Dim>& problem_;
  const Spline<Dim>& curve_;
  std::vector<Vec<Dim>> control_;
  std::vector<double> t_;
  std::vector<char> dropped_ = std::vector<char>(control_.size());
};

template <int Dim>
BATTEN_COLD bool keeps_promise(const Task<Dim>& problem, const Solution<Dim>& solution) {
  const Piecewise<Dim> curve(solution.curve);
  return in_order(problem, curve, solution.parameters) && check_promise(problem, curve, solution.parameters).holds() &&
         has_shape(problem, solution);
}

/// The candidate with straight sides, if it then still keeps the promise. The caller's own parameters
/// set a pace along each side, so with them it is left alone.
template <int Dim>
BATTEN_COLD Solution<Dim> straightened(const Task<Dim>& problem, Solution<Dim> candidate) {
  const Constraints& c = problem.options.constraints;
  if (problem.degree == 1 || problem.is_timed() || (c.corners.empty() && c.corner_angle == 0)) return candidate;
  Solution<Dim> straight = Straightener<Dim>(problem, candidate).run();
  return keeps_promise(problem, straight) ? std::move(straight) : std::move(candidate);
}

}  // namespace batten::detail
