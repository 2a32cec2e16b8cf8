#pragma once

#include <batten/corners/detect.hpp>
#include <batten/knots/fair.hpp>
#include <batten/knots/fewest.hpp>
#include <batten/spline/arc_length.hpp>
#include <batten/spline/least_squares.hpp>
#include <batten/verify/speed.hpp>

// An even speed by way of the default engine. A refined curve keeps the promise, and so does the same curve with its
// length for the parameter. A spline close to that is pruned with each point held near its length, and a window is
// refused if its speed leaves a band.

namespace batten::detail::even_speed {

/// Before pruning, the speed is within this factor of the curve's length. That leaves pruning room to work in.
inline constexpr double first_band = 1.03;

/// The share of the way to its foot that a sample's parameter goes in a step. Held fast, samples take 7% more control
/// points; left free, they make the speed drift out of its band.
inline constexpr double mobility = 0.1;

/// Gives a refined model the share of its length for a parameter.
template <int Dim>
class ByLength {
 public:
  /// The model must outlive it.
  explicit ByLength(SplineModel<Dim>& model) : model_(model), guide_(model), ruler_(to_data<Dim>(model)) {}

  [[nodiscard]] double speed() const { return ruler_.total(); }

  /// Adds knots until the model keeps the promise at an even speed, and returns whether it does. At a cusp it cannot.
  bool run() {
    const Task<Dim>& problem = *model_.problem;
    const std::size_t most_spans = 16 * model_.degree * problem.points.size() + 64;  // Far more than the polyline has.
    std::vector<double> breaks = restate();
    std::optional<bool> simple;
    for (int round = 0; round < tuning.refinement.max_rounds && breaks.size() <= most_spans; ++round) {
      lay_out(model_, breaks);
      follow_guide();
      SpanErrors<Dim> errors(model_, false);
      for (std::size_t span = 0; span < model_.spans(); ++span) {
        if (model_.width(span) > 0 && !has_speed(model_.piece(span), speed(), first_band)) errors.mark_misshapen(span);
      }
      if constexpr (Dim == 2) {
        if (errors.holds() && problem.keeps_geometry()) mark_crossings(model_, errors, simple, is_ring(problem));
      }
      if (errors.holds()) return true;
      breaks = errors.split_bad_spans();
      if (breaks.size() == model_.spans()) break;
    }
    return false;
  }

  /// Fills the gaps between the samples with pseudo-samples on the curve, and keeps all near their parameters.
  void hold_samples() {
    add_pseudo_samples(model_);
    S& samples = model_.samples;
    const Piecewise<Dim> curve(model_);
    for (std::size_t i = 0, cursor = 0; i < samples.size(); ++i) {
      samples[S::mobility][i] *= mobility;
      if (!samples.is_pseudo(i)) continue;
      const Vec<Dim> point = curve.jet(samples[S::t][i], cursor).point;
      for (std::size_t d = 0; d < Dim; ++d) samples[d][i] = point[d];
    }
  }

 private:
  using S = Samples<Dim>;

  [[nodiscard]] double share_at(double t) const { return t < guide_.end() ? ruler_.length_at(t) / speed() : 1; }

  /// Moves the samples and the joints to the new parameter, and returns the breaks in it.
  std::vector<double> restate() {
    double reached = 0;
    for (std::size_t i = 0; i < model_.samples.size(); ++i) {
      reached = std::max(reached, share_at(model_.samples[S::t][i]));
      model_.samples[S::t][i] = model_.samples[S::base][i] = reached;
    }
    for (Joint<Dim>& joint : model_.joints) joint.knot = share_at(joint.knot);
    std::vector<double> breaks = breaks_of(model_.knots, model_.degree);
    for (double& t : breaks) t = share_at(t);
    return breaks;
  }

  /// Makes the model the least-squares curve to the guide, through the pins, and measures it. An error changes the
  /// speed by its share of the span, and is weighted so. Otherwise that of a wide span would spoil narrow ones nearby.
  void follow_guide() {
    const Task<Dim>& problem = *model_.problem;
    const std::size_t per_span = model_.degree + 2;
    Observations<Dim> data;
    for (std::size_t span = 0, cursor = 0; span < model_.spans(); ++span) {
      for (std::size_t k = 0; k < per_span && model_.width(span) > 0; ++k) {
        const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(per_span);
        const double t = model_.knots[span + model_.degree] + share * model_.width(span);
        data.add(guide_.jet(ruler_.parameter_at(t * speed()), cursor).point, t, 1 / std::pow(model_.width(span), 2));
      }
    }
    correct_control<Dim>(data, model_);
    if (!model_.closed && problem.options.constraints.free_ends) {
      model_.control.front() = guide_.jet(guide_.start()).point;
      model_.control.back() = guide_.jet(guide_.end()).point;
    }
    correct_control<Dim>(data, model_);
    model_.impose_ends();
    model_.update_pieces();
    const double tolerance = problem.options.tolerance;
    const bool fine = tolerance < tuning.refinement.interpolation_tolerance;
    if (fine || may_have_pins(problem)) linear_.snap(model_, fine ? tolerance * tolerance : pin_limit(problem));
    measure(model_);
  }

  SplineModel<Dim>& model_;
  Piecewise<Dim> guide_;
  ArcLength<double, Dim> ruler_;
  LinearFit<Dim> linear_;
};

template <int Dim>
class SpeedRule final : public SpanRule<Dim> {
 public:
  explicit SpeedRule(double speed) : speed_(speed) {}

  [[nodiscard]] bool holds(const SplineModel<Dim>& model, std::size_t span) const override {
    return has_speed(model.piece(span), speed_, even_speed_band);
  }

 private:
  double speed_;
};

template <int Dim>
Solution<Dim> fit_evenly(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  ModelPointer<Dim> model = refined_model(problem, kernels, find_corners(problem));
  if (!model) return trace_polyline(problem, chord_parameters(problem));
  ByLength<Dim> by_length(*model);
  if (!by_length.run()) return trace_polyline(problem, chord_parameters(problem));
  const bool prunes = problem.options.effort != Effort::fast && !problem.interpolates();
  if (!prunes && !problem.options.constraints.fair) return solution_of(*model);
  by_length.hold_samples();
  const SpeedRule<Dim> rule(by_length.speed());
  model->rule = &rule;
  ListPointer<Dim> list = list_of(std::move(model));
  if (prunes) prune_further(*(list = pruned(std::move(list))));
  if (problem.options.constraints.fair) fair(*list, 1);
  return list->solution();
}

BATTEN_COMPILED_ONCE(fit_evenly<2>);
BATTEN_COMPILED_ONCE(fit_evenly<3>);

}  // namespace batten::detail::even_speed
