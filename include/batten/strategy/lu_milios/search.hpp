#pragma once

#include <batten/spline/subdivide.hpp>
#include <batten/strategy/lu_milios/given.hpp>
#include <batten/strategy/lu_milios/removal.hpp>
#include <batten/strategy/lu_milios/start.hpp>
#include <batten/strategy/shared/count_search.hpp>
#include <batten/strategy/shared/given_start.hpp>

namespace batten::detail::lu_milios {

/// Start, optimise, insert at the worst points until the promise holds, remove what it does not need, and optimise to
/// the end.
template <int Dim>
class KnotInsertion {
 public:
  using Fit = Solution<Dim>;

  KnotInsertion(const Task<Dim>& problem, const Controls& settings, const AnyProvider<Dim>& provider, Budget budget)
      : problem_(&problem), settings_(settings), provider_(&provider), budget_(budget), t_(chord_parameters(problem)) {
    settings_.penalty.unit = problem.options.tolerance;
  }

  /// `given` is the caller's start, if any.
  Fit run(const std::optional<Fit>& given) {
    if (problem_->interpolates()) return padded(interpolate(*problem_, t_));
    Fit fit = start(given);
    if (!Inspection<Dim>(*problem_, fit).verdict().holds()) fit = optimised(fit, "optimise");
    while (true) {
      const Inspection<Dim> inspection(*problem_, fit);
      if (!problem_->proceed("insert", fit.curve, inspection.verdict().largest)) return fit;
      if (inspection.verdict().holds()) return polished(grown(pruned(std::move(fit))));
      const std::vector<double> knots = new_knots(fit, inspection, std::numeric_limits<std::size_t>::max());
      if (is_too_large(fit.curve.size() + knots.size())) return fit;
      if (knots.empty() || fit.curve.size() + knots.size() > most_control_points(fit)) break;
      fit = with_knots(fit, knots, !inspection.verdict().strays.empty());
    }
    return padded(interpolate(*problem_, t_));
  }

 private:
  /// After an insertion, the control points of the two new spans move, and this many more on each side.
  static constexpr std::ptrdiff_t margin = 3;
  /// Insertions farther apart than this hardly affect each other, so they share a round.
  static constexpr std::size_t independent_spans = 12;

  [[nodiscard]] bool is_too_large(std::size_t size) const {
    return settings_.as_published ? budget_.is_exceeded_by(size) : budget_.is_hopeless(size);
  }

  /// The weights always come from the points' own first spline.
  Fit start(const std::optional<Fit>& given) {
    Fit fit = first_spline();
    if (given) fit = at_feet(*given);
    return is_too_large(fit.curve.size()) ? thinned(fit) : fit;
  }

  /// With the budget's count, which is less than its own.
  [[nodiscard]] Fit thinned(const Fit& fit) const {
    const std::size_t spans = budget_.count - (problem_->options.closed ? 0 : problem_->degree);
    return at_feet(on_fewer_spans(*problem_, fit, spans));
  }

  /// A first spline that is nearly good enough has taken noise for shape, so the scale grows until it is not.
  Fit first_spline() {
    constexpr double first_scale = 6;   // In tolerances: well over any noise that the promise allows.
    constexpr double least_excess = 3;  // In tolerances. More leaves more to insert, and so takes longer.
    for (double scale = first_scale * problem_->options.tolerance;; scale *= 2) {
      const Outline<Dim> outline(*problem_, scale);
      std::vector<double> nodes = outline.nodes();
      pad_nodes(*problem_, nodes);
      Fit fit = fit_on_nodes(*problem_, outline.parameters(), nodes);
      const double excess = measure_points(*problem_, Piecewise<Dim>(fit.curve), fit.parameters).excess;
      if (excess <= least_excess && !outline.coarsest() && !problem_->should_stop()) continue;
      weigh(outline.weights(settings_.weight_ratio));
      return at_feet(std::move(fit));
    }
  }

  /// Combines the weights from curvature with the caller's weights and tolerances.
  void weigh(std::vector<double> weights) {
    constexpr double most_strictness = 1e3;  // These two keep the equations well conditioned.
    constexpr double least_weight = 1e-9;
    const Task<Dim>& problem = *problem_;
    double mean = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) mean += problem.weight(i) / static_cast<double>(weights.size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double strictness = std::min(problem.options.tolerance / problem.tolerance(i), most_strictness);
      weights[i] *= std::max(problem.weight(i) / mean, least_weight) * strictness * strictness;
    }
    weights_ = std::move(weights);
  }

  [[nodiscard]] Fit at_feet(Fit fit) const {
    move_to_feet(*problem_, *provider_, fit);
    return fit;
  }

  /// With all control points free.
  [[nodiscard]] Fit optimised(Fit fit, std::string_view stage) const {
    Splicer<Dim> splicer(*problem_, weights_, fit);
    Section<Dim> section = splicer.whole();
    minimize(section, settings_, largest_distance(section), settings_.max_iterations, [&] {
      if (!problem_->observed()) return !problem_->should_stop();
      splicer.put_back(section);
      return problem_->proceed(stage, fit.curve, largest_distance(section));
    });
    splicer.put_back(section);
    return at_feet(std::move(fit));
  }

  /// Without the knots that the promise does not need. A sweep checks only the spans that it changes, and under a mean
  /// the corridors depend on all the points, so the whole curve is checked after each.
  [[nodiscard]] Fit pruned(Fit fit) const {
    if (settings_.as_published) return fit;
    Fit fewer = fit;
    KnotRemoval<Dim> removal(*problem_, settings_, weights_, fewer);
    while (!(budget_.exact && fit.curve.size() <= budget_.count) && removal.sweep()) {
      const Verdict verdict = Inspection<Dim>(*problem_, fewer).verdict();
      if (!verdict.holds()) break;
      fit = fewer;
      if (!problem_->proceed("remove", fit.curve, verdict.largest)) break;
    }
    if (!budget_.is_exceeded_by(fit.curve.size())) return fit;
    // Removal keeps the data's shape, which the count may not allow.
    const Fit few = optimised(thinned(fit), "optimise");
    return Inspection<Dim>(*problem_, few).verdict().holds() ? few : fit;
  }

  /// With the count that the budget asks for. Insertion goes on at the points with over half the present error.
  [[nodiscard]] Fit grown(Fit fit) const {
    constexpr int most_rounds = 200;  // By then a curve has many times the control points that its error can use.
    Fit best = fit;
    Verdict least = Inspection<Dim>(*problem_, fit).verdict();
    double excess = least.excess;
    for (int round = 0; round < most_rounds && budget_.exact && fit.curve.size() < budget_.count; ++round) {
      const Task<Dim> stricter = at_tolerance(*problem_, excess * problem_->options.tolerance / 2);
      if (stricter.interpolates()) break;
      const std::vector<double> knots = new_knots(fit, {stricter, fit}, budget_.count - fit.curve.size());
      if (knots.empty()) break;
      fit = with_knots(fit, knots, false);
      const Verdict verdict = Inspection<Dim>(*problem_, fit).verdict();
      excess = verdict.excess;
      if (verdict.holds() && excess <= least.excess) std::tie(best, least) = std::tie(fit, verdict);
      if (!problem_->proceed("insert", fit.curve, verdict.largest)) break;
    }
    return padded(std::move(best));
  }

  /// With knots that do not change the curve, up to the count that the budget asks for.
  [[nodiscard]] Fit padded(Fit fit) const {
    if (!budget_.exact || fit.curve.size() >= budget_.count) return fit;
    const std::vector<double> breaks = breaks_of(fit.curve.knots, fit.curve.degree);
    fit.curve = with_breaks(fit.curve, subdivided(breaks, fit.curve.spans() + budget_.count - fit.curve.size()));
    return fit;
  }

  /// The last run lowers the objective, which may yet raise the distances or fold the curve. Then it is not kept.
  [[nodiscard]] Fit polished(const Fit& fit) const {
    const Verdict before = Inspection<Dim>(*problem_, fit).verdict();
    const Fit converged = optimised(fit, "polish");
    const Verdict after = Inspection<Dim>(*problem_, converged).verdict();
    const bool nearer = after.holds() && after.excess < before.excess;
    return nearer && (has_shape(*problem_, converged) || !has_shape(*problem_, fit)) ? converged : fit;
  }

  /// In order, a knot in each of the `most` worst spans: at the place in its middle third that is nearest to its worst
  /// point. A knot at that point itself often cuts off a sliver, which costs 5% more control points.
  [[nodiscard]] std::vector<double> new_knots(const Fit& fit, const Inspection<Dim>& inspection,
                                              std::size_t most) const {
    const std::vector<double> breaks = breaks_of(fit.curve.knots, fit.curve.degree);
    std::vector<double> knots;
    for (const Fault& fault : inspection.faults(fit.parameters, breaks, independent_spans)) {
      const std::size_t span = span_to_split(breaks, fault.cell);
      const double width = breaks[span + 1] - breaks[span];
      if (width > narrowest_step && knots.size() < most)
        knots.push_back(breaks[span] + std::clamp(fault.at - breaks[span], width / 3, 2 * width / 3));
    }
    std::sort(knots.begin(), knots.end());
    return knots;
  }

  /// Knots that pile up beside a wide span gain nothing: then that one is split.
  [[nodiscard]] std::size_t span_to_split(const std::vector<double>& breaks, std::size_t span) const {
    constexpr double most_uneven = 6;  // Less would split wide spans whose points are near enough.
    const std::size_t spans = breaks.size() - 1;
    const bool closed = problem_->options.closed;
    const auto width = [&](std::size_t s) { return breaks[s + 1] - breaks[s]; };
    const std::size_t before = closed || span > 0 ? (span + spans - 1) % spans : span;
    const std::size_t after = closed || span + 1 < spans ? (span + 1) % spans : span;
    const std::size_t wider = width(before) > width(after) ? before : after;
    return width(wider) > most_uneven * width(span) ? wider : span;
  }

  [[nodiscard]] Fit with_knots(const Fit& old, const std::vector<double>& knots, bool strays) const {
    const std::vector<double> breaks = breaks_of(old.curve.knots, old.curve.degree);
    std::vector<double> finer(breaks.size() + knots.size());
    std::merge(breaks.begin(), breaks.end(), knots.begin(), knots.end(), finer.begin());
    Fit fit{subdivide(old.curve, finer), old.parameters};
    Splicer<Dim> splicer(*problem_, weights_, fit);
    const GoOn go_on = [this] { return !problem_->should_stop(); };
    for (const double knot : knots) {
      if (go_on()) splicer.put_back(mended(splicer.around(knot, margin), settings_, knot, strays, go_on));
    }
    return at_feet(std::move(fit));
  }

  /// There is no use in more than interpolation needs. That is worked out once it could matter.
  std::size_t most_control_points(const Fit& fit) {
    if (fit.curve.size() < problem_->points.size()) return most_nodes(*problem_);
    if (interpolation_size_ == 0) {
      Task<Dim> unobserved = *problem_;
      unobserved.monitor = nullptr;
      interpolation_size_ = interpolate(unobserved, t_).curve.size();
    }
    return interpolation_size_;
  }

  const Task<Dim>* problem_;
  Controls settings_;
  const AnyProvider<Dim>* provider_;
  Budget budget_;
  std::vector<double> t_;  // By chord length.
  std::vector<double> weights_;
  std::size_t interpolation_size_ = 0;
};

template <int Dim>
Solution<Dim> insert_and_fit(const Task<Dim>& problem, const Controls& settings, const std::optional<CurveData>& start,
                             const AnyProvider<Dim>& provider) {
  validate(settings);
  std::optional<Solution<Dim>> given;
  if (start) given = start_from_curve(problem, chord_parameters(problem), unit_start(problem, *start));
  const auto run = [&](const Task<Dim>& task, Budget budget) {
    return KnotInsertion<Dim>(task, settings, provider, budget).run(given);
  };
  return CountSearch<Dim>(problem, run).run();
}

BATTEN_COMPILED_ONCE(insert_and_fit<2>);
BATTEN_COMPILED_ONCE(insert_and_fit<3>);

}  // namespace batten::detail::lu_milios
