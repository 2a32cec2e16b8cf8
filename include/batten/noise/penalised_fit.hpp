#pragma once

#include <batten/noise/sum_of_squares.hpp>
#include <optional>

// A penalised regression spline (Eilers and Marx's P-spline, on any knots): least squares, plus lambda times the
// squares of the spans' highest derivatives. Generalised cross-validation chooses lambda.

namespace batten::detail::noise {

/// A curve through noisy observations.
template <int Dim>
struct Smoothed {
  Spline<Dim> curve{};
  double freedom = 0;        // The trace of the hat matrix: how many numbers of each coordinate the data decided.
  double squares = 0;        // The weighted sum of squared residuals.
  double whiteness = 1;      // See `PenalisedFit`.
  double score = unlimited;  // Of the cross-validation. Lower is better.
};

/// Residuals of less whiteness hold detail that the fit missed. Lower overlooks fine detail; higher is met by chance.
inline constexpr double least_whiteness = 0.8;

/// The normal equations on one set of knots. After they are set up, no step depends on the number of observations.
template <int Dim>
class PenalisedFit {
 public:
  /// The weights' mean must be about 1. `shape` gives the knots. `redundancy` observations tell as much as one.
  PenalisedFit(const Observations<Dim>& data, Spline<Dim> shape, double redundancy)
      : base_(std::move(shape)),
        order_(base_.degree + 1),
        count_(static_cast<double>(data.points.size())),
        redundancy_(redundancy),
        misfit_(data, base_) {
    set_penalty();
    // Sums of squares about a close curve keep their digits, however small the noise is.
    assemble();
    base_ = changed(solve(least_lambda).change);
    misfit_ = {data, base_};
    assemble();
  }

  /// The mean squared step between neighbouring residuals, over what it is for independent noise. Far below 1, these
  /// knots are too few for the data.
  [[nodiscard]] double whiteness() const { return misfit_.squares > 0 ? misfit_.steps / (2 * misfit_.squares) : 1; }

  /// The fit with the least cross-validation score. Long strides through lambda find the deepest valley, and single
  /// steps its floor.
  [[nodiscard]] Smoothed<Dim> best() const {
    constexpr std::size_t stride = 4;  // It changes the smoothing length by half, and a valley is wider than that.
    constexpr double hopeless = 4;     // Times the best score: no stiffer curve will be better.
    Ladder ladder(last_rung + 1);
    std::size_t at = 1;
    double least = unlimited;
    for (std::size_t rung = 0; rung <= last_rung; rung += stride) {
      const double score = rate(ladder, rung, stride).score;
      if (is_finite(score) && score > hopeless * least) break;
      if (!(score <= least)) continue;
      least = score;
      at = std::clamp<std::size_t>(rung, 1, last_rung - 1);
    }
    const auto score = [&](std::size_t rung) { return rate(ladder, rung, 1).score; };
    while (at + 1 < last_rung && score(at + 1) <= score(at)) ++at;
    while (at > 1 && score(at - 1) < score(at)) --at;
    const Rating rating = rate(ladder, at, 1);
    const bool rated = is_finite(rating.score);
    const Trial& own = trial(ladder, rated ? at : 1);
    return {changed(own.change), rated ? rating.freedom : count_, own.squares, whiteness(), rating.score};
  }

  /// Makes the curve supple where a first fit bends, and stiff where it does not. The least mean squared error asks for
  /// a local lambda that falls a little slower than the squared derivative rises.
  void adapt(const Smoothed<Dim>& pilot) {
    constexpr double power = 0.85;
    constexpr double floor = 0.1;  // Of the mean. Lower would trust a pilot that is flat by chance.
    constexpr double softest = 1e-4;
    const std::size_t spans = base_.spans();
    std::vector<double> rough(spans);
    double mean = 0;
    for (std::size_t span = 0; span < spans; ++span) {
      rough[span] = derivative(pilot.curve.control, span).squared_norm();
      mean += rough[span] / static_cast<double>(spans);
    }
    if (!(mean > 0)) return;
    // Each pass spreads a value by a variance of half a span squared, until that is the pilot's smoothing length.
    constexpr double widening = 1.5;  // The pilot's derivative is noisy at its own length.
    constexpr double most_passes = 200;
    const double length = widening * static_cast<double>(spans) / std::max(pilot.freedom, 1.0);
    for (int pass = 0; pass < std::min(2 * length * length, most_passes); ++pass) blur(rough);
    for (std::size_t span = 0; span < spans; ++span) {
      stiffness_[span] = std::max(std::pow(1 + rough[span] / (floor * mean), -power), softest);
    }
    assemble();
  }

 private:
  // In units of a span's observations. Below the least lambda the fit is least squares, and beyond the last rung, near
  // 1e11, the equations lose their digits.
  static constexpr double least_lambda = 1e-5;
  static constexpr double step = 2;  // From one rung to the next. It changes the smoothing length by a tenth.
  static constexpr std::size_t last_rung = 53;

  struct Trial {
    std::vector<Vec<Dim>> change;  // To the control points.
    double squares;
    double log_det;
  };

  struct Rating {
    double freedom;
    double score;
  };

  /// The trials that have been made, by rung.
  using Ladder = std::vector<std::optional<Trial>>;

  const Trial& trial(Ladder& ladder, std::size_t rung) const {
    std::optional<Trial>& made = ladder[rung];
    return made ? *made : made.emplace(solve(least_lambda * std::pow(step, static_cast<double>(rung))));
  }

  /// The derivative of log det(A + lambda P) by log lambda is the number of unknowns less the freedom. It is taken over
  /// `reach` rungs to either side.
  [[nodiscard]] Rating rate(Ladder& ladder, std::size_t rung, std::size_t reach) const {
    constexpr double inflation = 1.4;  // Kim and Gu's factor on the freedom, against following noise by chance.
    const std::size_t low = rung - std::min(rung, reach);
    const std::size_t high = std::min(rung + reach, last_rung);
    const double rise = trial(ladder, high).log_det - trial(ladder, low).log_det;
    // Too few distinct parameters make the matrix singular, and that derivative rounding noise.
    const auto unknowns = static_cast<double>(base_.size());
    const double freedom =
        std::clamp(unknowns - rise / (static_cast<double>(high - low) * std::log(step)), 1.0, unknowns);
    const double left = count_ - inflation * redundancy_ * freedom;
    return {freedom, left > 0 ? trial(ladder, rung).squares / (left * left) : unlimited};
  }

  /// Each span's highest derivative as a row of length 1, so that the smoothing length follows the spans' widths.
  void set_penalty() {
    stiffness_.assign(base_.spans(), 1.0);
    penalty_.resize(base_.spans() * order_);
    for (std::size_t span = 0; span < base_.spans(); ++span) {
      double* const row = &penalty_[span * order_];
      basis(&base_.knots[span + 1], base_.degree, 0.0, base_.degree, row);
      double squares = 0;
      for (std::size_t j = 0; j < order_; ++j) squares += row[j] * row[j];
      for (std::size_t j = 0; j < order_; ++j) row[j] /= std::sqrt(squares);
    }
  }

  [[nodiscard]] Vec<Dim> derivative(const std::vector<Vec<Dim>>& control, std::size_t span) const {
    Vec<Dim> sum{};
    for (std::size_t j = 1; j < order_; ++j) sum += penalty_[span * order_ + j] * (control[span + j] - control[span]);
    return sum;
  }

  void blur(std::vector<double>& values) const {
    const std::size_t last = values.size() - 1;
    const double after_last = values[base_.closed ? 0 : last];
    double before = values[base_.closed ? last : 0];
    for (std::size_t i = 0; i <= last; ++i) {
      const double mean = (before + 2 * values[i] + (i < last ? values[i + 1] : after_last)) / 4;
      before = std::exchange(values[i], mean);
    }
  }

  /// Sets up the penalty's equations.
  void assemble() {
    bending_.reset(misfit_.equations.unknowns, base_.degree);
    for (std::size_t span = 0; span < base_.spans(); ++span) {
      const double weight = stiffness_[span] * count_ / static_cast<double>(base_.size());
      bending_.add(span, {&penalty_[span * order_], order_}, weight, -derivative(base_.control, span));
    }
  }

  [[nodiscard]] Trial solve(double lambda) const {
    NormalEquations<Vec<Dim>> sum = misfit_.equations;
    sum.matrix.add(lambda, bending_.matrix);
    for (std::size_t i = 0; i < sum.pull.size(); ++i) sum.pull[i] += lambda * bending_.pull[i];
    const double squares = misfit_.squares_after(sum.solve());
    return {std::move(sum.pull), squares, sum.matrix.log_determinant()};
  }

  [[nodiscard]] Spline<Dim> changed(const std::vector<Vec<Dim>>& change) const {
    Spline<Dim> curve = base_;
    for (std::size_t i = 0; i < change.size(); ++i) curve.control[i] += change[i];
    curve.repeat_control();
    return curve;
  }

  Spline<Dim> base_;  // The curve that residuals and changes are taken from.
  std::size_t order_;
  double count_;
  double redundancy_;
  SumOfSquares<Dim> misfit_;
  std::vector<double> penalty_;        // A row for each span,
  std::vector<double> stiffness_;      // and its share of lambda.
  NormalEquations<Vec<Dim>> bending_;  // Of the penalty, for a lambda of 1.
};

/// Where the knots of a smoothing spline may go. The domain is [0, 1].
struct KnotPlan {
  bool closed = false;
  bool by_rank = false;  // Whether each span gets as many observations, or else as much of the domain.
  std::size_t least_spans = 0;
  std::size_t most_spans = 0;
  std::size_t degree = 3;  // It is also the order of the derivative that is penalised.
  double redundancy = 1;
};

/// At most `spans` spans. The parameters are in order.
inline std::vector<double> plan_breaks(const std::vector<double>& parameters, std::size_t spans, const KnotPlan& plan) {
  constexpr double narrowest = 1e-9;  // Repeated parameters must not make empty spans.
  constexpr std::size_t fewest = 6;   // A closed curve needs more spans than its degree.
  std::vector<double> breaks{0};
  for (std::size_t k = 1; plan.by_rank && k < spans; ++k) {
    const double at = parameters[k * parameters.size() / spans];
    if (at > breaks.back() + narrowest && at < 1 - narrowest) breaks.push_back(at);
  }
  breaks.push_back(1);
  return breaks.size() > fewest ? breaks : uniform_breaks(spans);
}

/// Doubles the spans until they are so many that only the penalty decides the curve.
template <int Dim>
Smoothed<Dim> smooth(const Observations<Dim>& data, const KnotPlan& plan) {
  constexpr std::size_t first_spans = 8;
  constexpr double spans_per_freedom = 3;  // More change the curve by far less than its error.
  const std::size_t most = std::max(plan.most_spans, first_spans);
  for (std::size_t spans = std::clamp(plan.least_spans, first_spans, most);; spans = std::min(2 * spans, most)) {
    const std::vector<double> breaks = plan_breaks(data.parameters, spans, plan);
    PenalisedFit<Dim> fit(data, spline_over<Dim>(breaks, plan.degree, plan.closed, {}), plan.redundancy);
    if (spans < most && fit.whiteness() < least_whiteness) continue;
    const Smoothed<Dim> pilot = fit.best();
    if (spans < most && static_cast<double>(spans) < spans_per_freedom * pilot.freedom) continue;
    fit.adapt(pilot);
    return fit.best();
  }
}

}  // namespace batten::detail::noise
