#pragma once

#include <batten/noise/diagnosis.hpp>
#include <batten/noise/drift.hpp>
#include <batten/noise/fitted.hpp>

// Fits points that are not all to be believed. The strategy is given their trend where that serves, and otherwise
// the points themselves, less the outliers.

namespace batten::detail::noise {

/// The options with a bound on each distance in place of one on their mean.
inline Options evenly(Options options) {
  if (options.norm != Norm::max) options.constraints.weights.clear();
  options.norm = Norm::max;
  return options;
}

template <int Dim>
class NoisyFit {
 public:
  /// All must outlive the fit.
  NoisyFit(const Measurements<Dim>& data, Monitor& monitor, order::OrderedFit<Dim> fit_ordered)
      : data_(data), diagnosis_(data, monitor), monitor_(monitor), fit_ordered_(fit_ordered) {}

  Fitted<Dim> run() {
    if (diagnosis_.has_trend()) return data_.automatic() ? fit_automatically() : fit_to_tolerance();
    require(!data_.automatic() || !bounds_error(data_.options), "the noise cannot be told from ", data_.count(),
            " points: give a tolerance, or at least ", fewest_to_smooth, " distinct points");
    return fit_as_given(Marks(data_.count()));
  }

 private:
  static constexpr std::size_t any_size = std::numeric_limits<std::size_t>::max();

  Fitted<Dim> fit_automatically() {
    Fitted<Dim> fitted = follow_trend();
    fitted.result.report.noise = diagnosis_.trend().noise * data_.frame.scale;
    const Marks left_out = diagnosis_.outliers(Suspects::strays);
    const bool free_size = bounds_error(data_.options) && diagnosis_.fault().empty();
    if (free_size && fitted.result.ok() && diagnosis_.stair() > 0) level_stairs(fitted, left_out);
    if (!diagnosis_.fault().empty()) fall_short(fitted.result.report, Status::not_one_curve, diagnosis_.fault());
    fitted = concluded(std::move(fitted), data_, left_out);
    advise_on_strays(fitted, data_);
    if (free_size && fitted.result.ok()) advise_on_drift(fitted.result);
    return fitted;
  }

  /// The options for keeping within a distance of the trend, in the unit frame.
  [[nodiscard]] Options within(double distance) const {
    Options even = evenly(data_.options);
    even.constraints.weights.clear();
    even.tolerance = distance * data_.frame.scale;
    return even;
  }

  /// The least-squares fit to the trend, with so many control points.
  Fitted<Dim> fit_count(std::size_t control_points) {
    Options counted = data_.options;
    counted.norm = Norm::rms;
    counted.constraints.control_points = control_points;
    return fit_selection(diagnosis_.trend_points(counted), true);
  }

  /// The strategy follows the trend to a part of the trend's own standard error.
  Fitted<Dim> follow_trend() {
    constexpr double part = 0.6;      // Half takes a quarter more control points, and twice is farther from the truth.
    constexpr double finest = 1e-10;  // For points without noise.
    constexpr int most_tries = 8;
    constexpr double wider = 8;
    if (!bounds_error(data_.options)) return fit_count(data_.constraints().control_points);
    const double error =
        diagnosis_.trend().noise * std::sqrt(diagnosis_.trend().fit.freedom / static_cast<double>(data_.count()));
    Options even = within(std::max(part * error, finest));
    Fitted<Dim> fitted = fit_selection(diagnosis_.trend_points(even), true);
    const Report& report = fitted.result.report;
    for (int k = 0; k < most_tries && report.status == Status::beyond_precision; ++k) {
      even.tolerance *= wider;
      fitted = fit_selection(diagnosis_.trend_points(even), true);
    }
    const std::size_t cap = data_.constraints().max_control_points;
    return report.status == Status::not_reached && cap > 0 ? fit_count(cap) : fitted;
  }

  /// The true curve passes within half a step of points that were rounded. If a curve that does so is far simpler, the
  /// rest of the control points went into the stairs.
  void level_stairs(Fitted<Dim>& fitted, const Marks& left_out) {
    constexpr double reach = 0.6;       // Of a step. At a half, the curve would have to hit the edge of every stair.
    constexpr std::size_t simpler = 2;  // A fit that follows no stairs seldom has twice the control points.
    constexpr double spare = 1.3;  // The fewest control points use up the whole reach, and many more find stairs again.
    Fitted<Dim> level = fit_selection(diagnosis_.trend_points(within(reach * diagnosis_.stair())), true);
    const std::size_t size = level.result.curve.size();
    if (!level.result.ok() || simpler * size >= fitted.result.curve.size()) return;
    if (data_.provenance.takes_count && data_.options.fewest != Fewest::segments) {
      Fitted<Dim> closer = fit_count(static_cast<std::size_t>(std::lround(spare * static_cast<double>(size))));
      if (closer.result.ok()) level = std::move(closer);
    }
    level.result.report.noise = noise_about(level, data_, left_out);
    fitted = std::move(level);
  }

  /// Says so if the curve follows noise that is correlated.
  void advise_on_drift(Outcome<Dim>& result) {
    const std::optional<Drift> drift =
        find_drift(diagnosis_.trend(), result.curve.size(), data_.options.threads, monitor_);
    if (!drift) return;
    constexpr double room = 1.2;  // With none, the curve would still bend to the largest wiggles.
    add_note(result.report,
             remark(Code::correlated_noise, "the noise looks correlated over about ", rounded(drift->length, 2),
                    " points, so it is underestimated and the curve follows it: unless those wiggles are real, ",
                    "give a tolerance of about ", rounded(room * drift->farthest * data_.frame.scale, 2)));
  }

  /// Leaves out all suspects, and then takes back each kind whose keeping costs little.
  Fitted<Dim> fit_to_tolerance() {
    constexpr double dear = 1.18;    // Times the control points. Ordinary noise is left out only to save more.
    constexpr double chance = 1.03;  // A stray is kept if it costs no more than two fits differ by anyway.
    if (data_.options.norm != Norm::max) return fit_without(diagnosis_.outliers(Suspects::strays), any_size);
    Fitted<Dim> best = fit_without(diagnosis_.outliers(Suspects::tail), any_size);
    for (const Suspects suspects : {Suspects::strays, Suspects::wild}) {
      const Marks left_out = diagnosis_.outliers(suspects);
      const auto stays_out = [&](std::size_t i) { return left_out[i] != 0; };
      if (std::ranges::all_of(best.result.report.outliers, stays_out) || monitor_.should_stop()) continue;
      // Only a curve that winds through the noise could keep those.
      if (best.result.ok() && diagnosis_.serves(left_out) && diagnosis_.excess(left_out) >= 1) break;
      const auto size = static_cast<double>(best.result.curve.size());
      const auto most = static_cast<std::size_t>(suspects == Suspects::strays ? dear * (size + 1) : chance * size);
      Fitted<Dim> other = fit_without(left_out, best.result.ok() ? most : any_size);
      if (!other.result.ok() || (best.result.ok() && other.result.curve.size() > most)) break;
      best = std::move(other);
    }
    return best;
  }

  /// It may give up on a curve that needs more than `most` control points.
  Fitted<Dim> fit_without(const Marks& left_out, std::size_t most) {
    const double excess = diagnosis_.excess(left_out);
    const bool serves = diagnosis_.serves(left_out);
    if (serves && excess < 1) {
      Fitted<Dim> fitted = fit_trend(left_out, excess, most);
      if (fitted.result.ok() || most != any_size || monitor_.should_stop()) return fitted;
    }
    Fitted<Dim> fitted = fit_as_given(left_out);
    if (!serves || !data_.provenance.unordered || data_.options.norm == Norm::max) return fitted;
    if (fitted.result.report.status == Status::not_one_curve && diagnosis_.count_strays(left_out) > 0)
      return blame_strays(left_out);
    if (excess >= 1) refuse_thick_band(fitted, left_out, excess);
    return fitted;
  }

  /// A cloud that is one curve but for strays, which the tolerance cannot pay for, gets that curve.
  Fitted<Dim> blame_strays(const Marks& left_out) {
    Fitted<Dim> fitted = fit_selection(diagnosis_.trend_points(evenly(data_.options)), true);
    const double reached = data_.excess(fitted.distances, left_out).value();
    if (reached > 1) {
      fall_short(fitted.result.report, Status::not_reached,
                 remark(Code::strays, "the error is ", rounded(reached),
                        " times the tolerance, with strays that lie far from the curve: ",
                        "widen it, or leave them out with ", Setting{"Noisy::outliers"}));
    }
    return concluded(std::move(fitted), data_, left_out);
  }

  /// Follows the trend with what its `excess` leaves of the tolerance, and then more closely until the points are
  /// within it. An even bound on the departure keeps the curve from spending all that is left in one place.
  Fitted<Dim> fit_trend(const Marks& left_out, double excess, std::size_t most) {
    constexpr int most_tries = 8;
    constexpr double peak = 1.3;  // A curve's largest error is about 1.5 times its rms.
    const bool by_largest = data_.options.norm == Norm::max;
    const double closer = by_largest ? 0.5 : 0.7;  // A mean falls with the square of the departure.
    Selection<Dim> selection = diagnosis_.trend_points(evenly(data_.options));
    scale_tolerances(selection.options, by_largest ? 1 - excess / 2 : peak * std::sqrt(1 - excess * excess));
    for (int tries = 1;; ++tries) {
      Fitted<Dim> fitted = fit_selection(selection, true);
      const double reached = data_.excess(fitted.distances, left_out).value();
      const bool hopeless = !fitted.result.ok() || fitted.result.curve.size() > most;
      if (reached > 1 && tries < most_tries && !hopeless && !monitor_.should_stop()) {
        scale_tolerances(selection.options, closer);
        continue;
      }
      if (reached > 1)
        fall_short(fitted.result.report, Status::not_reached,
                   remark(Code::tolerance_missed, "the error is ", rounded(reached), " times the tolerance"));
      return concluded(std::move(fitted), data_, left_out);
    }
  }

  /// A tolerance below a band's noise can be met only by following that noise, which takes many more control points.
  void refuse_thick_band(Fitted<Dim>& fitted, const Marks& left_out, double excess) {
    constexpr double room = 1.1;
    constexpr std::size_t more = 2;
    if (diagnosis_.trend().fit.whiteness < least_whiteness || !is_finite(excess) || monitor_.should_stop()) return;
    // A curve that explains most of the scatter, with far too few control points to follow noise, has told apart two
    // rows that the trend took for one.
    constexpr std::size_t points_per_control = 10;
    const double explained = 1 - std::pow(data_.excess(fitted.distances, left_out).value() / excess, 2);
    const auto spent = static_cast<double>(points_per_control * fitted.result.curve.size());
    if (explained > std::max(0.5, spent / static_cast<double>(data_.count()))) return;
    Selection<Dim> selection = diagnosis_.trend_points(evenly(data_.options));
    scale_tolerances(selection.options, excess * std::sqrt(room * room - 1));
    Fitted<Dim> middle = fit_selection(selection, true);
    if (fitted.result.ok() && fitted.result.curve.size() <= more * middle.result.curve.size()) return;
    fall_short(middle.result.report, Status::not_reached,
               order::too_thick(room * excess * data_.tolerance() * data_.frame.scale));
    fitted = concluded(std::move(middle), data_, left_out);
  }

  Fitted<Dim> fit_as_given(const Marks& left_out) {
    const Indices kept = where(left_out, false);
    return concluded(fit_selection(select(pick(data_.points, kept), kept, data_.options, data_.count()), false), data_,
                     left_out);
  }

  /// Runs the strategy, and finds a foot and a distance for each of the caller's points.
  Fitted<Dim> fit_selection(Selection<Dim> selection, bool on_trend) {
    selection.options.time_limit = std::max(0.0, data_.options.time_limit - monitor_.seconds());
    Fitted<Dim> fitted;
    if constexpr (Dim > 1) {
      if (data_.provenance.unordered && !on_trend) {
        order::Attempt<Dim> best =
            order::fit_cloud(selection.points, selection.options, data_.provenance.degree, monitor_, fit_ordered_);
        fitted = {std::move(best.result), std::move(best.chosen)};
      }
    }
    if (!data_.provenance.unordered || on_trend)
      fitted.result = fit_ordered_(selection.points, selection.options, fitted.chosen);
    order::renumber(fitted.result.report, selection.sources);
    if (!selection.fault.empty()) fall_short(fitted.result.report, Status::not_reached, selection.fault);
    fitted.chosen = pick(selection.sources, fitted.chosen);
    std::sort(fitted.chosen.begin(), fitted.chosen.end());
    find_feet(fitted, data_, selection.sources, on_trend);
    return fitted;
  }

  const Measurements<Dim>& data_;
  Diagnosis<Dim> diagnosis_;
  Monitor& monitor_;
  order::OrderedFit<Dim> fit_ordered_;
};

/// Half or more could be the curve themselves.
inline constexpr double most_outliers = 0.4;

/// Throws `InvalidInput` for input that breaks a rule. The caller concludes the monitor.
template <int Dim>
Fitted<Dim> fit_readings(const std::vector<Vec<Dim>>& points, const Options& options, const Provenance& provenance,
                         Monitor& monitor, order::OrderedFit<Dim> fit_ordered) {
  const InputShape shape{points.size(), Dim, provenance.degree, true};
  validate(options);
  require(!points.empty(), "there are no points");
  require_within("outliers", provenance.outliers, 0, most_outliers);
  if (provenance.unordered) order::validate_for_cloud(options, shape);
  if (!provenance.unordered) validate_constraints(options, shape, points.front() == points.back());
  const Constraints& c = options.constraints;
  require(!provenance.noisy || has_tolerance(options) || (c.corners.empty() && c.corner_angle == 0),
          "corners need a tolerance: without one they cannot be told from the noise");
  const Measurements<Dim> data(points, options, provenance);
  return NoisyFit<Dim>(data, monitor, fit_ordered).run();
}

BATTEN_COMPILED_ONCE(fit_readings<2>);
BATTEN_COMPILED_ONCE(fit_readings<3>);

}  // namespace batten::detail::noise
