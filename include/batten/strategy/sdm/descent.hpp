#pragma once

#include <batten/strategy/sdm/measure.hpp>
#include <batten/strategy/sdm/quadratic.hpp>

namespace batten::detail::sdm {

/// Squared distance minimisation on one strip, a step at a time. The objective is the paper's (3): the
/// samples' squared distances to the target, and fairness.
///
/// Samples cannot see a part of the target that the curve cuts off, so some of the points may be named
/// as anchors. These pull on the curve in the same way, samples between sparse ones count for less, and
/// under `Norm::max` whatever is nearly too far away pulls much harder.
///
/// Steps are damped after Levenberg and Marquardt, and one that gains much less than expected is undone.
template <int Dim>
class Descent {
 public:
  Descent(const Target<Dim>& target, Strip<Dim>& strip, double fairness, std::vector<std::size_t> anchors = {})
      : target_(&target),
        strip_(&strip),
        anchors_(std::move(anchors)),
        m_(strip.samples_per_span()),
        knots_(strip.knots()),
        weights_(knots_, strip.degree, m_),
        bends_(knots_, strip.degree, bend_samples, 0.5, 2) {
    double length = 0;
    for (std::size_t k = 0; k + 1 < strip.feet.size(); ++k) {
      now_.feet.push_back(target.at(strip.feet[k]));
      leeways_.push_back(anchors_.empty() ? target.tolerance() : target.leeway(strip.feet[k]));
      length += now_.feet[k].jet.first.norm() * (strip.feet[k + 1] - strip.feet[k]);
    }
    // Measured in spans, a bend of one radian costs `fairness` squared tolerances.
    const double span_length = std::max(length / strip.length(), target.tolerance());
    fairness_ = fairness * square(target.tolerance() / span_length) / bend_samples;
    sample(now_);
    evaluate();
    std::swap(now_, next_);
  }

  /// Takes a step, and returns the share of the objective that it removed: 0 if none would help.
  double step() {
    const std::vector<Vec<Dim>> control = strip_->control;
    const std::vector<double> feet = strip_->feet;
    assemble();
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      const double expected = move_to_minimum(terms_, *strip_, damping_);
      evaluate();
      if (now_.objective - next_.objective > std::max(least_ratio * expected, 0.0)) {
        damping_ = std::max(damping_ / damping_fall, least_damping);
        std::swap(now_, next_);
        return 1 - now_.objective / next_.objective;
      }
      damping_ *= damping_rise;
      strip_->control = control;
      strip_->feet = feet;
    }
    return 0;
  }

  /// The samples' mean distance from the target: the paper's error (5).
  [[nodiscard]] double mean_error() const {
    double sum = 0;
    for (std::size_t k = 0; k < now_.feet.size(); ++k) sum += (now_.samples[k] - now_.feet[k].jet.point).norm();
    return sum / static_cast<double>(now_.feet.size());
  }

  /// Under `Norm::max`, the largest distance of a sample or an anchor, as a share of what it is allowed.
  [[nodiscard]] double worst() const { return now_.worst; }
  [[nodiscard]] double worst_anchor() const { return now_.worst_anchor; }

 private:
  struct State {
    std::vector<Vec<Dim>> samples;
    std::vector<Contact<Dim>> feet;     // Of the samples, on the target.
    std::vector<Contact<Dim>> anchors;  // Their feet on the strip.
    double objective = 0;
    double worst = 0;
    double worst_anchor = 0;
  };

  static constexpr std::size_t bend_samples = 2;
  // Damping weighs a control point's squared move against a sample's squared distance. More is safer, and slower.
  static constexpr double first_damping = 0.003;
  static constexpr double least_damping = 1e-10;
  static constexpr double damping_fall = 6;     // After a step that is kept,
  static constexpr double damping_rise = 10;    // and after one that is undone.
  static constexpr int most_attempts = 7;       // By then a step is too short to matter.
  static constexpr double least_ratio = 0.25;   // Of a step's gain to that expected, for it to be kept.
  static constexpr double least_speed2 = 0.25;  // A floor on the target's squared speed, which falls at its corners.
  static constexpr double hinge = 0.85;         // The share of an allowed distance beyond which it costs more,
  static constexpr double excess_weight = 10;   // and how much more.

  static double square(double x) { return x * x; }

  void sample(State& state) const {
    state.samples.resize(leeways_.size());
    for (std::size_t span = 0; span < strip_->spans(); ++span) {
      for (std::size_t k = 0; k < m_; ++k) state.samples[span * m_ + k] = weights_.blend(strip_->control, span, k);
    }
  }

  /// Each search starts from where the sample's move along the tangent puts its foot.
  void find_feet() {
    const bool closed = strip_->closed();
    std::vector<double>& t = strip_->feet;
    next_.feet.resize(now_.feet.size());
    next_.feet[0] = now_.feet[0];
    for (std::size_t k = closed ? 0 : 1; k < next_.feet.size(); ++k) {
      const Vec<Dim>& velocity = now_.feet[k].jet.first;
      const double ahead =
          (next_.samples[k] - now_.samples[k]).dot(velocity) / std::max(velocity.squared_norm(), least_speed2);
      next_.feet[k] = target_->foot(next_.samples[k], t[k] + ahead);
    }
    const double low = closed ? least_parameter(next_.feet) : t.front();
    put_in_order(next_.feet, low, closed ? low + 1 : t.back(), [this](double at) { return target_->at(at).jet; });
    if (!closed) next_.feet[0] = now_.feet[0];
    for (std::size_t k = 0; k < next_.feet.size(); ++k) t[k] = next_.feet[k].parameter;
    if (closed) t.back() = t.front() + 1;
  }

  [[nodiscard]] Vec<Dim> anchor_offset(const State& state, std::size_t i) const {
    return state.anchors[i].jet.point - target_->point(strip_->point(anchors_[i]));
  }

  /// Fills `next_` for the strip's control points.
  void evaluate() {
    sample(next_);
    find_feet();
    if (!anchors_.empty()) next_.anchors = project_points(*target_, *strip_, strip_->pieces(), anchors_);
    double sum = 0;  // In squared tolerances.
    double worst2 = 0;
    const auto add = [&](const Vec<Dim>& offset, double allowed) {
      const double share2 = offset.squared_norm() / square(allowed);
      worst2 = std::max(worst2, share2);
      sum += share2 + (hinged_ && share2 > square(hinge) ? excess_weight * square(std::sqrt(share2) - hinge) : 0);
    };
    for (std::size_t i = 0; i < anchors_.size(); ++i) add(anchor_offset(next_, i), target_->tolerance());
    next_.worst_anchor = std::sqrt(worst2);
    for (std::size_t k = 0; k < leeways_.size(); ++k) add(next_.samples[k] - next_.feet[k].jet.point, leeways_[k]);
    next_.worst = std::sqrt(worst2);
    next_.objective = sum * square(target_->tolerance());
    // Fairness is the integral of |X''|^2, by the midpoint rule.
    for (std::size_t k = 0; k < bend_samples * strip_->spans(); ++k) {
      next_.objective += fairness_ * bends_.blend(strip_->control, k / bend_samples, k % bend_samples).squared_norm();
    }
  }

  /// The term of one distance. Its part beyond the hinge is a second term of the same shape, and the two are merged.
  [[nodiscard]] DistanceTerm<Dim> term(const Vec<Dim>& offset, const Jet<Dim>& foot, double allowed) const {
    DistanceTerm<Dim> merged = squared_distance(offset, foot, square(target_->tolerance() / allowed));
    if (hinged_ && offset.squared_norm() > square(hinge * allowed)) {
      merged.offset *= 1 - excess_weight / (1 + excess_weight) * hinge * allowed / offset.norm();
      merged.weight *= 1 + excess_weight;
    }
    return merged;
  }

  /// The quadratic model of the objective about `now_`.
  void assemble() {
    const std::size_t degree = strip_->degree;
    terms_.reset(strip_->control.size(), degree);
    for (std::size_t span = 0, i = 0; span < strip_->spans(); ++span) {
      for (std::size_t k = 0; k < m_; ++k, ++i) {
        const Jet<Dim>& foot = now_.feet[i].jet;
        terms_.add(span, weights_(span, k), term(now_.samples[i] - foot.point, foot, leeways_[i]));
      }
      for (std::size_t k = 0; k < bend_samples; ++k) {
        terms_.add(span, bends_(span, k), {bends_.blend(strip_->control, span, k), Vec<Dim>{}, 1, fairness_});
      }
    }
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
      const double u = into_domain(now_.anchors[i].parameter, 0.0, strip_->length(), strip_->closed());
      const std::size_t span = strip_->span_at(u);
      double weights[max_degree + 1];
      basis(&knots_[span + 1], degree, u, 0, weights);
      terms_.add(span, weights, term(anchor_offset(now_, i), now_.anchors[i].jet, target_->tolerance()));
    }
  }

  const Target<Dim>* target_;
  Strip<Dim>* strip_;
  std::vector<std::size_t> anchors_;  // Counted from the strip's first point.
  std::size_t m_;                     // Samples in a span.
  std::vector<double> knots_;
  SampleWeights weights_;
  SampleWeights bends_;
  std::vector<double> leeways_;  // For each sample, at its first foot: the objective must not jump as it slides.
  double fairness_ = 0;
  double damping_ = first_damping;
  bool hinged_ = !anchors_.empty() && target_->bounded();
  State now_;
  State next_;
  DistanceTerms<Dim> terms_;
};

}  // namespace batten::detail::sdm
