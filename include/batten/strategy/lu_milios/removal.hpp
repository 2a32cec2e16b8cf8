#pragma once

#include <batten/spline/blossom.hpp>
#include <batten/strategy/lu_milios/optimiser.hpp>
#include <batten/verify/shape.hpp>

// Removal of control points, which is not in the paper: the reverse of its insertion, with the same optimiser.

namespace batten::detail::lu_milios {

/// Takes an inner break out of a curve, and can put it back. The new control points are only a first guess.
template <int Dim>
class BreakRemoval {
 public:
  /// The curve must outlive this.
  BreakRemoval(Spline<Dim>& curve, std::size_t index)
      : curve_(&curve),
        first_(static_cast<std::ptrdiff_t>(index) - 1),
        knot_(*knot_place()),
        old_(control_place(), control_place() + static_cast<std::ptrdiff_t>(curve.degree) + 2) {
    std::vector<Vec<Dim>> guess(curve.degree + 1);
    for (std::size_t j = 0; j < guess.size(); ++j)
      guess[j] = old_[j] + static_cast<double>(j) / static_cast<double>(curve.degree) * (old_[j + 1] - old_[j]);
    curve.knots.erase(knot_place());
    curve.control.erase(control_place());
    write(guess);
  }

  [[nodiscard]] double knot() const { return knot_; }

  void undo() {
    curve_->knots.insert(knot_place(), knot_);
    curve_->control.insert(control_place(), old_[0]);
    write(old_);
  }

 private:
  [[nodiscard]] auto control_place() const { return curve_->control.begin() + first_; }
  [[nodiscard]] auto knot_place() const {
    return curve_->knots.begin() + first_ + 1 + static_cast<std::ptrdiff_t>(curve_->degree);
  }

  void write(const std::vector<Vec<Dim>>& control) {
    extend_knots(curve_->knots, curve_->degree, curve_->closed);
    for (std::size_t j = 0; j < control.size(); ++j)
      curve_->control[(static_cast<std::size_t>(first_) + j) % curve_->size()] = control[j];
    curve_->repeat_control();
  }

  Spline<Dim>* curve_;
  std::ptrdiff_t first_;  // Of the control points whose basis functions the break shapes.
  double knot_;
  std::vector<Vec<Dim>> old_;  // Those control points.
};

/// The section with only every `stride`-th point, and the last.
template <int Dim>
Section<Dim> with_fewer_points(Section<Dim> section, std::size_t stride) {
  const Observations<Dim> all = std::exchange(section.data, {});
  const std::size_t last = all.points.size() - 1;
  for (std::size_t k = 0; k < last + stride; k += stride) {
    const std::size_t i = std::min(k, last);
    section.data.add(all.points[i], all.parameters[i], all.weights[i]);
  }
  return section;
}

/// Takes over the curve of such a section. The feet of the points between are spread evenly.
template <int Dim>
void take_over(Section<Dim>& section, const Section<Dim>& few, std::size_t stride) {
  section.curve = few.curve;
  const std::vector<double>& t = few.data.parameters;
  const std::size_t last = section.data.points.size() - 1;
  for (std::size_t i = 0; i < last; ++i) {
    const std::size_t k = i / stride;
    const double share = static_cast<double>(i % stride) / static_cast<double>(std::min(stride, last - k * stride));
    section.data.parameters[i] = std::lerp(t[k], t[k + 1], share);
  }
}

/// Takes out the knots of a fit that the promise does not need.
template <int Dim>
class KnotRemoval {
 public:
  /// The fit keeps the promise. All four must outlive this.
  KnotRemoval(const Task<Dim>& problem, const Controls& settings, const std::vector<double>& weights,
              Solution<Dim>& fit)
      : problem_(&problem),
        settings_(&settings),
        fit_(&fit),
        splicer_(problem, weights, fit),
        distances_(measure_points(problem, Piecewise<Dim>(fit.curve), fit.parameters).distances),
        needed_(fit.curve.spans()) {
    for (std::size_t i = 0; i < distances_.size(); ++i) {
      allowance_ += problem.weight(i);
      load_ += load_of(i, distances_[i]);
    }
  }

  /// Tries each knot that has not failed yet, but none that is next to one just removed. Returns whether any went.
  bool sweep() {
    const std::size_t before = fit_->curve.spans();
    const std::size_t fewest = fewest_control_points(problem_->degree, problem_->options.closed);
    for (std::size_t b = 1; b < needed_.size() && fit_->curve.size() > fewest && !problem_->should_stop(); ++b) {
      if (needed_[b] != 0) continue;
      const Attempt outcome = try_removal(b);
      if (outcome == Attempt::removed) {
        needed_.erase(needed_.begin() + static_cast<std::ptrdiff_t>(b));
      } else {
        needed_[b] = 1;
        if (outcome == Attempt::far_off && b + 1 < needed_.size()) needed_[b + 1] = 1;
      }
    }
    return fit_->curve.spans() < before;
  }

 private:
  enum class Attempt { removed, near_miss, far_off };

  /// The control points of the merged span and of the one before it move, and this many more on each side.
  static constexpr std::ptrdiff_t margin = 1;
  /// After a miss by this factor the next knot is not tried, since it seldom does better. That saves a fifth of the
  /// time.
  static constexpr double far_miss = 1.5;

  Attempt try_removal(std::size_t index) {
    BreakRemoval<Dim> removal(fit_->curve, index);
    Section<Dim> section = splicer_.around(removal.knot(), margin);
    const double miss = refit(section);
    if ((miss <= 1 || !bounds_each()) && confirm(section)) {
      splicer_.put_back(section);
      return Attempt::removed;
    }
    removal.undo();
    return miss > far_miss ? Attempt::far_off : Attempt::near_miss;
  }

  [[nodiscard]] bool bounds_each() const { return problem_->options.norm == Norm::max; }

  /// Whether an error that goes on falling as it has would stay above 1. `errors` has the least so far at each step.
  static bool is_hopeless(const std::vector<double>& errors) {
    constexpr std::size_t window = 5;  // In steps. BFGS often gains nothing in a few, and then goes on.
    constexpr double horizon = 8;      // In windows. Twice as many save 0.5% of the control points, in 10% more time.
    if (errors.size() <= window) return false;
    return errors.back() * std::pow(errors.back() / errors[errors.size() - 1 - window], horizon) > 1;
  }

  /// Most removals fail, and a few of the points show that as well as all do. Returns as `optimise` does.
  double refit(Section<Dim>& section) const {
    constexpr std::size_t points_per_span = 6;  // More take longer, and save no control points.
    solve_held(section);
    const std::size_t stride = section.data.points.size() / (points_per_span * section.curve.spans());
    if (!bounds_each() || stride < 2) return optimise(section);
    Section<Dim> few = with_fewer_points(section, stride);
    if (const double miss = optimise(few); miss > 1) return miss;
    take_over(section, few, stride);
    return optimise(section);
  }

  /// Returns the largest distance, in tolerances. Under a mean it is compared with that before the removal instead.
  double optimise(Section<Dim>& section) const {
    constexpr double well_within = 0.97;  // The rest of the tolerance is for the curve between the points.
    const double unit = bounds_each() ? problem_->options.tolerance : largest_before(section);
    double error = 0;
    std::vector<double> errors;
    minimize(section, *settings_, unit, settings_->insertion_iterations, [&] {
      error = largest_distance(section) / unit;
      errors.push_back(errors.empty() ? error : std::min(error, errors.back()));
      return !is_hopeless(errors) && !(bounds_each() && error < well_within);
    });
    return error;
  }

  [[nodiscard]] std::size_t index(const Section<Dim>& section, std::size_t k) const {
    return static_cast<std::size_t>(wrap(section.first_point + static_cast<std::ptrdiff_t>(k), std::ssize(distances_)));
  }

  [[nodiscard]] double largest_before(const Section<Dim>& section) const {
    double largest = problem_->options.tolerance;
    for (std::size_t k = 0; k < section.data.points.size(); ++k)
      largest = std::max(largest, distances_[index(section, k)]);
    return largest;
  }

  /// What a point adds to a norm that is a sum.
  [[nodiscard]] double load_of(std::size_t i, double distance) const {
    const double ratio = distance / problem_->tolerance(i);
    return problem_->weight(i) * (problem_->options.norm == Norm::rms ? ratio * ratio : ratio);
  }

  /// A section's points as a problem of their own.
  [[nodiscard]] Task<Dim> problem_of(const Section<Dim>& section) const {
    const Options& all = problem_->options;
    Task<Dim> part{.points = section.data.points,
                   .options = {.tolerance = all.tolerance, .norm = all.norm, .bulge = all.bulge},
                   .rounding = problem_->rounding,
                   .degree = problem_->degree};
    part.options.keep_shape = all.keep_shape;
    for (std::size_t k = 0; k < part.points.size() && !all.constraints.tolerances.empty(); ++k)
      part.options.constraints.tolerances.push_back(problem_->tolerance(index(section, k)));
    part.course = course_of(part);
    return part;
  }

  /// Whether the section keeps the promise and the data's shape. If so, its errors are taken on.
  bool confirm(const Section<Dim>& section) {
    const std::vector<double>& t = section.data.parameters;
    const double from = std::max(t.front(), section.curve.start());
    const double to = std::min(t.back(), section.curve.end());
    if (!(from < to)) return false;
    const Task<Dim> part = problem_of(section);
    const Piecewise<Dim> curve(trim(section.curve, from, to));
    const Verdict verdict = check_promise(part, curve, t);
    double added = 0;
    for (std::size_t k = 1; k + 1 < t.size(); ++k) {
      const std::size_t i = index(section, k);
      added += load_of(i, verdict.distances[k]) - load_of(i, distances_[i]);
    }
    const bool close = bounds_each() ? verdict.excess <= 1 : added <= price();
    if (!close || !verdict.strays.empty() || !check_shape(part, curve, t).empty()) return false;
    load_ += added;
    for (std::size_t k = 1; k + 1 < t.size(); ++k) distances_[index(section, k)] = verdict.distances[k];
    return true;
  }

  /// The most that one removal may add to a sum. The error goes as the spans' width to the power degree + 1, so a
  /// typical removal adds about this much, and a dearer one would use up the room of several.
  [[nodiscard]] double price() const {
    const auto order = static_cast<double>((problem_->degree + 1) * (problem_->options.norm == Norm::rms ? 2 : 1));
    return std::min(allowance_ - load_, allowance_ * order / static_cast<double>(fit_->curve.size()));
  }

  const Task<Dim>* problem_;
  const Controls* settings_;
  Solution<Dim>* fit_;
  Splicer<Dim> splicer_;
  std::vector<double> distances_;
  std::vector<char> needed_;  // For each break, whether its removal has failed.
  double allowance_ = 0;      // Under a norm that is a sum: the most that it may be,
  double load_ = 0;           // and what it is.
};

}  // namespace batten::detail::lu_milios
