#pragma once

#include <batten/strategy/nodes/nodes.hpp>
#include <numbers>
#include <numeric>

// The first spline and the weights, both from curvature (Lu and Milios, section 5).

namespace batten::detail::lu_milios {

/// Steps for `accumulate_steps`: the chords' lengths, shrunk to add up to the length in strides of at least
/// `stride`. Smaller noise adds nothing to that, however dense the points.
template <int Dim>
std::vector<double> strided_steps(const Task<Dim>& problem, double stride) {
  std::vector<double> steps(chord_count(problem) + 1);
  double walked = 0;
  for (std::size_t i = 0, start = 0; i < chord_count(problem); ++i) {
    walked += steps[i + 1] = chord_length(problem, i);
    const double direct = (problem.points[next_point(problem, i)] - problem.points[start]).norm();
    if (direct < stride && i + 1 < chord_count(problem)) continue;
    const double shrink = std::min(std::max(stride, direct) / walked, 1.0);
    for (; start <= i; ++start) steps[start + 1] *= shrink;
    walked = 0;
  }
  return steps;
}

/// The points as seen at one scale, below which noise does not pass for shape. On a closed curve, indices
/// run on into the neighbouring periods.
template <int Dim>
class Outline {
 public:
  Outline(const Task<Dim>& problem, double scale) : problem_(&problem), t_(strided_steps(problem, scale / 2)) {
    radius_ = std::min(scale / std::accumulate(t_.begin(), t_.end(), 0.0), widest_radius);
    accumulate_steps(t_);
    look_around();
    // A band of noise, which only a mean norm allows, turns everywhere. That says nothing of its shape.
    const auto sharp = std::count_if(turns_.begin(), turns_.end(), [](double turn) { return turn > peak_turn; });
    if (problem.options.norm != Norm::max && points_per_turn * sharp > count())
      arcs_ = turns_ = std::vector<double>(turns_.size());
  }

  /// By arc length at this scale, laid out as by `chord_parameters`.
  [[nodiscard]] const std::vector<double>& parameters() const { return t_; }
  /// Whether a larger scale would show nothing of the shape.
  [[nodiscard]] bool coarsest() const { return radius_ == widest_radius; }

  /// From 1 where the points run straight to `ratio` where they turn most, scaled to a mean of 1.
  [[nodiscard]] std::vector<double> weights(double ratio) const {
    const double sharpest = std::max(*std::max_element(turns_.begin(), turns_.end()), least_turn);
    std::vector<double> found;
    double mean = 0;
    for (const double turn : turns_) {
      mean += found.emplace_back(1 + (ratio - 1) * turn / sharpest) / static_cast<double>(count());
    }
    for (double& weight : found) weight /= mean;
    return found;
  }

  /// Nodes at the ends and the peaks of curvature, two around each sharp corner, and more in long bends.
  [[nodiscard]] std::vector<double> nodes() const {
    std::vector<std::ptrdiff_t> marks = peaks();
    if (!closed() || marks.empty()) marks.insert(marks.begin(), 0);
    marks.push_back(closed() ? marks[0] + count() : count() - 1);
    std::vector<double> chosen;
    for (std::size_t k = 0; k + 1 < marks.size(); ++k) {
      mark(marks[k], chosen);
      fill(marks[k], marks[k + 1], chosen);
    }
    if (!closed()) chosen.push_back(1);
    std::vector<double> nodes;
    add_nodes(*problem_, nodes, chosen);
    return nodes;
  }

 private:
  static constexpr double widest_radius = 0.125;                 // Of the whole length. See `coarsest`.
  static constexpr double peak_turn = std::numbers::pi / 4;      // A lesser turn gets no node of its own.
  static constexpr double corner_turn = 0.6 * std::numbers::pi;  // A greater one gets two.
  static constexpr double longest_arc = 1.11;                    // Over its chord: a quarter of a circle.
  static constexpr double least_turn = 1e-6;                     // Less is only the rounding of a straight line.
  static constexpr std::ptrdiff_t points_per_turn = 8;           // With fewer for each sharp turn, the turns are noise.

  [[nodiscard]] bool closed() const { return problem_->options.closed; }
  [[nodiscard]] std::ptrdiff_t count() const { return std::ssize(problem_->points); }
  [[nodiscard]] std::size_t index(std::ptrdiff_t i) const { return static_cast<std::size_t>(wrap(i, count())); }
  [[nodiscard]] const Vec<Dim>& point(std::ptrdiff_t i) const { return problem_->points[index(i)]; }
  [[nodiscard]] double at(std::ptrdiff_t i) const { return t_[index(i)] + (i < 0 ? -1 : i >= count() ? 1 : 0); }
  [[nodiscard]] bool exists(std::ptrdiff_t i) const { return closed() || (i >= 0 && i < count()); }

  /// At each point, the turn between the chords to the points `radius_` behind and ahead, and how much
  /// shorter than the polyline those chords are.
  void look_around() {
    std::ptrdiff_t behind = closed() ? -count() : 0;
    std::ptrdiff_t ahead = 0;
    for (std::ptrdiff_t i = 0; i < count(); ++i) {
      while (behind + 1 < i && at(i) - at(behind + 1) >= radius_) ++behind;
      while (exists(ahead + 1) && (ahead <= i || at(ahead) - at(i) < radius_)) ++ahead;
      const Vec<Dim> in = point(i) - point(behind);
      const Vec<Dim> out = point(ahead) - point(i);
      const double lengths = in.norm() * out.norm();
      turns_.push_back(lengths > 0 ? std::acos(std::clamp(in.dot(out) / lengths, -1.0, 1.0)) : 0);
      arcs_.push_back(ahead > i ? out.norm() * (at(i + 1) - at(i)) / (at(ahead) - at(i)) : 0);
    }
  }

  /// Of the points that turn enough, the sharpest of each group within `radius_`.
  [[nodiscard]] std::vector<std::ptrdiff_t> peaks() const {
    std::vector<std::ptrdiff_t> found;
    for (std::ptrdiff_t i = 0; i < count(); ++i) {
      const double turn = turns_[index(i)];
      if (turn < peak_turn || turn < turns_[index(i - 1)] || turn < turns_[index(i + 1)]) continue;
      if (found.empty() || at(i) - at(found.back()) > radius_) {
        found.push_back(i);
      } else if (turn > turns_[index(found.back())]) {
        found.back() = i;
      }
    }
    if (closed() && found.size() > 1 && at(found[0]) + 1 - at(found.back()) <= radius_) found.pop_back();
    return found;
  }

  void mark(std::ptrdiff_t i, std::vector<double>& chosen) const {
    const double side = radius_ / 4;
    const bool corner = turns_[index(i)] > corner_turn && side > narrowest_step && at(i) > side && at(i) + side < 1;
    if (corner) chosen.push_back(at(i) - side);
    chosen.push_back(at(i) + (corner ? side : 0));
  }

  /// Halves the run between two points until no part is a long bend.
  void fill(std::ptrdiff_t first, std::ptrdiff_t last, std::vector<double>& chosen, int depth = 40) const {
    if (last - first < 2 || at(last) - at(first) < 4 * radius_ || depth == 0) return;
    double arc = 0;
    for (std::ptrdiff_t i = first; i < last; ++i) arc += arcs_[index(i)];
    if (arc <= longest_arc * (point(last) - point(first)).norm()) return;
    std::ptrdiff_t middle = first + 1;
    while (middle + 1 < last && 2 * at(middle) < at(first) + at(last)) ++middle;
    chosen.push_back(t_[index(middle)]);
    fill(first, middle, chosen, depth - 1);
    fill(middle, last, chosen, depth - 1);
  }

  const Task<Dim>* problem_;
  std::vector<double> t_;
  double radius_ = 0;  // How far each point looks behind and ahead, as a parameter.
  std::vector<double> turns_;
  std::vector<double> arcs_;  // The length from each point to the next, less the noise.
};

/// The least-squares curve at a fit's parameters on fewer spans, which are graded as its own.
template <int Dim>
Solution<Dim> on_fewer_spans(const Task<Dim>& problem, const Solution<Dim>& fit, std::size_t spans) {
  const std::vector<double> old = breaks_of(fit.curve.knots, fit.curve.degree);
  std::vector<double> breaks(spans + 1);
  for (std::size_t k = 0; k <= spans; ++k) breaks[k] = old[k * (old.size() - 1) / spans];
  return fit_on_breaks(problem, fit.parameters, std::move(breaks), problem.degree);
}

}  // namespace batten::detail::lu_milios
