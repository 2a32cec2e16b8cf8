#pragma once

#include <batten/spline/arc_length.hpp>
#include <batten/spline/blossom.hpp>
#include <batten/strategy/drivable/optimiser.hpp>
#include <batten/strategy/drivable/start.hpp>
#include <batten/strategy/drivable/survey.hpp>

// The search for a drivable curve: it adds knots until the optimiser can meet the limits, and then tries with only
// those knots that the shape needs. Until the end, the parameter is about the length along the curve.

namespace batten::detail::drivable {

/// The sum of the shares by which a curve misses the tolerance, the radius and the clearance. It is 0 if all are
/// proved.
template <int Dim>
double shortfall_of(const Task<Dim>& problem, const DrivingLimits& limits, const Solution<Dim>& made) {
  const Piecewise<Dim> curve(made.curve);
  const Verdict verdict = check_promise(problem, curve, made.parameters, problem.rounding);
  double sum = verdict.holds() ? 0 : std::max(std::log(verdict.excess), tuned.margin);
  if (const std::optional<TightTurn> turn = limits.radius > 0 ? tightest_turn(curve, limits.radius) : std::nullopt)
    sum += 1 - turn->radius / limits.radius;
  if constexpr (Dim == 2) {
    const double least = std::max(limits.clearance, problem.rounding);
    if (const std::optional<ClosePass> pass = ClearanceProof(curve, least).closest(limits.obstacles))
      sum += 1 - pass->distance / least;
  }
  return is_finite(sum) ? sum : unlimited;
}

/// What to ask of the derivatives of a curve that starts as this one.
template <int Dim>
Handling handling_for(const Piecewise<Dim>& curve, double radius) {
  Handling handling;
  if (radius > 0) handling.curvature = band_within(1 / radius, unlimited);
  double squares = tuned.min_turning * tuned.min_turning / curve.period();
  double fourth_powers = squares * squares / curve.period();
  for (std::size_t k = 0; k < curve.size(); ++k) {
    const auto tangent = [&](double u) { return curve[k].jet(u).first.normalized(); };
    const double turn = (tangent(0.5) - tangent(0)).norm() + (tangent(1) - tangent(0.5)).norm();
    const double width = curve[k].width();
    const double curvature = std::min(turn / width, handling.curvature.high);
    squares += std::pow(curvature, 2) * width;
    fourth_powers += std::pow(curvature, 4) * width;
  }
  handling.peak_weight =
      tuned.peak_weight / std::max(fourth_powers / squares, std::pow(tuned.min_bend / curve.period(), 2));
  handling.tension = tuned.tension * (squares + 3 * handling.peak_weight * fourth_powers) / curve.period();
  return handling;
}

/// The spans on which the optimiser has left a band broken.
struct Breaches {
  std::vector<char> spans;
  double excess = 0;       // The largest, in margins.
  bool is_coarse = false;  // Whether any of them is so wide that more knots may help, whatever the last ones did.

  void add(std::size_t span, double own_excess, bool is_wide) {
    if (own_excess <= tuned.max_excess) return;
    spans[span] = 1;
    excess = std::max(excess, own_excess);
    is_coarse = is_coarse || is_wide;
  }
};

template <int Dim>
struct Outcome {
  Solution<Dim> solution;
  bool is_met;
};

template <int Dim>
class Search {
 public:
  /// The problem and the limits must outlive it.
  Search(const Task<Dim>& problem, const DrivingLimits& limits, const Start<Dim>& start)
      : problem_(problem),
        limits_(limits),
        curve_(start.curve()),
        posts_(survey(start.lengths())),
        handling_(handling_for(Piecewise<Dim>(curve_), limits.radius)),
        best_{curve_, {start.lengths().begin(), start.lengths().begin() + std::ssize(problem.points)}} {}

  /// A curve that meets the limits, or else the one that came closest. Its domain is [0, 1].
  Outcome<Dim> run() && {
    has_dropped_ = problem_.options.effort == Effort::fast;
    bool is_met = meet_limits(tuned.first_gap, none);
    if (is_met && limits_.even_speed) is_met = even_out() && meet_limits(tuned.later_gap, none);
    if (is_met && !has_dropped_) drop_knots(energy_);
    const double length = best_.curve.period();
    for (double& knot : best_.curve.knots) knot /= length;
    extend_knots(best_.curve.knots, problem_.degree, problem_.options.closed);
    const double laps = std::floor(best_.parameters.front() / length);
    for (double& t : best_.parameters) t = t / length - laps;
    return {std::move(best_), is_met};
  }

 private:
  /// The posts of the path and of the obstacles, for the curve that has the points at `t`.
  [[nodiscard]] Posts<Dim> survey(const std::vector<double>& t) const {
    const Piecewise<Dim> pieces(curve_);
    Posts<Dim> posts(problem_, pieces, t, limits_.obstacles.size() + 32 * pieces.size());
    if constexpr (Dim == 2) {
      if (!limits_.obstacles.empty())
        Survey(problem_, pieces, t, clearance_band(problem_, limits_)).add(limits_.obstacles, posts.all);
    }
    return posts;
  }

  /// Optimises, and halves the spans that break a band, until the limits are proved to hold or that stops helping. It
  /// gives up at `too_many` control points, and on a curve whose objective is above `most_energy`.
  bool meet_limits(double gap, std::size_t too_many, double most_energy = unlimited) {
    double last_excess = unlimited;
    bool has_surveyed = false;
    bool has_stuck = false;
    for (int round = 0; round < tuned.max_rounds && curve_.size() < too_many; ++round, gap = tuned.later_gap) {
      Optimiser<Dim> optimiser(problem_, curve_, posts_, handling_);
      const double first_energy = optimiser.approach(gap);
      // A curve that nearly meets the limits need not be finished, if one on fewer knots meets them.
      if (!limits_.even_speed && !has_dropped_ && breaches(optimiser).excess < tuned.max_rough_excess &&
          drop_knots(first_energy))
        return true;
      const double energy = optimiser.finish();
      Breaches found = breaches(optimiser);
      if (found.excess == 0) found = last_breaches(optimiser);
      const bool is_wanted = too_many == none || (found.excess == 0 && energy <= most_energy);
      if (is_wanted && keep_if_closer(energy)) return true;
      if (!proceed(too_many == none ? "refine" : "prune")) break;
      if (found.excess == 0) {
        // Only the proof found a breach, so the posts have lost track of something.
        if (!is_wanted || std::exchange(has_surveyed, true)) break;
        std::vector<double> t = posts_.parameters();
        if (curve_.closed) t.push_back(t.front() + curve_.period());
        posts_ = survey(t);
        continue;
      }
      const bool is_stuck = found.excess > (found.is_coarse ? std::max(last_excess, tuned.wild_excess)
                                                            : tuned.min_progress * last_excess);
      if (is_stuck && (found.excess > tuned.near_miss || std::exchange(has_stuck, true))) break;
      last_excess = found.excess;
      curve_ = with_breaks(
          curve_, halved(breaks_of(curve_.knots, curve_.degree), found.spans, curve_.closed, posts_.parameters()));
    }
    return false;
  }

  bool proceed(std::string_view stage) const {
    if (!problem_.observed()) return !problem_.should_stop();
    return problem_.proceed(stage, curve_,
                            measure_points(problem_, Piecewise<Dim>(curve_), posts_.parameters()).largest);
  }

  [[nodiscard]] Breaches breaches(const Optimiser<Dim>& optimiser) const {
    Breaches found{std::vector<char>(curve_.spans())};
    optimiser.steering().for_each_node(
        [&](std::size_t span, double excess) { found.add(span, excess, curve_.width(span) > limits_.radius / 2); });
    const double chord = curve_.period() / static_cast<double>(chord_count(problem_));
    const double fine = std::max({limits_.clearance, problem_.options.tolerance, chord / 2});
    for (const Post<Dim>& post : posts_.all)
      found.add(post.span, post.band.excess(post.offset), curve_.width(post.span) > fine);
    return found;
  }

  /// For a curve that is in its bands: puts it through the pins, and finds where it misses one or its speed is uneven.
  Breaches last_breaches(Optimiser<Dim>& optimiser) const {
    Breaches found{std::vector<char>(curve_.spans())};
    optimiser.hit_pins();
    const Piecewise<Dim> pieces(curve_);
    for (const Post<Dim>& post : posts_.all) {
      if (post.is_pin() && (pieces.jet(post.t).point - post.position).norm() > problem_.rounding)
        found.add(post.span, 1, false);
    }
    for (std::size_t span = 0; is_even_ && span < pieces.size(); ++span) {
      if (!has_speed(pieces[span], 1, even_speed_band)) found.add(span, 1, curve_.width(span) > limits_.radius / 2);
    }
    return found;
  }

  /// Keeps the curve if it is closer to the limits than any before. Returns whether it is proved to meet them.
  bool keep_if_closer(double energy) {
    Solution<Dim> made{curve_, posts_.parameters()};
    const double shortfall = shortfall_of(problem_, limits_, made);
    const bool is_met = shortfall == 0 && (!is_even_ || fault_in_speed(Piecewise<Dim>(curve_)).empty());
    if (!is_met && !least_shortfall_) least_shortfall_ = shortfall_of(problem_, limits_, best_);
    if (!is_met && shortfall >= least_shortfall_) return false;
    best_ = std::move(made);
    least_shortfall_ = shortfall;
    energy_ = energy;
    return is_met;
  }

  /// Makes the curve's length its parameter, and from now on holds its speed close to 1. Returns whether to go on.
  bool even_out() {
    const Piecewise<Dim> pieces(curve_);
    const ArcLength<double, Dim> ruler(to_data(curve_));
    for (Post<Dim>& post : posts_.all) {
      const double laps = curve_.closed ? std::floor(post.t / pieces.period()) : 0;
      const double length = ruler.length_at(post.t - laps * pieces.period()) + laps * ruler.total();
      post.home += length - post.t;
      post.t = length;
    }
    std::vector<double> breaks = breaks_of(curve_.knots, curve_.degree);
    for (double& t : breaks) t = ruler.length_at(t);
    follow(breaks, [&](double length) { return pieces.jet(ruler.parameter_at(length)).point; });
    handling_.speed = {1 / even_speed_band + tuned.speed_margin, even_speed_band - tuned.speed_margin,
                       tuned.speed_margin};
    is_even_ = true;
    return !problem_.should_stop();
  }

  void follow(const std::vector<double>& breaks, FunctionRef<Vec<Dim>(double)> target) {
    curve_ = approximate(problem_, breaks, target);
    impose_ends(problem_, curve_);
  }

  /// Tries only the knots that the curve's shape needs, and returns whether the limits could be met with them. Normal
  /// effort is content with the first success. Otherwise the curve, whose objective is `energy`, and the posts stay as
  /// they are.
  bool drop_knots(double energy) {
    has_dropped_ = true;
    const Spline<Dim> fine = curve_;
    const Piecewise<Dim> pieces(fine);
    std::optional<Posts<Dim>> posts;
    std::size_t too_many = fine.size();
    const auto meets_limits = [&](double looseness) {
      const std::vector<double> breaks =
          subdivided(needed_breaks(fine, problem_.options.tolerance, looseness), fewest_spans(problem_));
      if (breaks.size() - 1 + fine.size() - fine.spans() >= too_many || problem_.should_stop()) return false;
      if (!posts) posts = posts_;
      std::size_t cursor = 0;
      follow(breaks, [&](double t) { return pieces.jet(t, cursor).point; });
      const bool is_met = meet_limits(tuned.later_gap, too_many, tuned.max_energy_ratio * energy);
      if (is_met) too_many = curve_.size();
      if (!is_met || problem_.options.effort == Effort::best) posts_ = *posts;
      return is_met;
    };
    if (!meets_limits(1)) meets_limits(0.5);
    for (const double looseness : {1.4, 2.0, 3.0, 5.0, 10.0}) {
      if (problem_.options.effort == Effort::best) meets_limits(looseness);
    }
    curve_ = fine;
    return too_many < fine.size();
  }

  const Task<Dim>& problem_;
  const DrivingLimits& limits_;
  Spline<Dim> curve_;
  Posts<Dim> posts_;
  Handling handling_;
  bool is_even_ = false;
  bool has_dropped_ = false;  // Whether fewer knots have been tried, or are not wanted.
  Solution<Dim> best_;
  std::optional<double> least_shortfall_;  // Of the best curve, once that is needed.
  double energy_ = 0;                      // Likewise.
};

/// A tolerance that reaches across several aisles brings in obstacles that are on no clear side of the path. So if the
/// search fails with one, it is tried with less.
template <int Dim>
Solution<Dim> drive(const Task<Dim>& problem, const DrivingLimits& limits) {
  const auto search = [&](const Task<Dim>& own) { return Search<Dim>(own, limits, Start<Dim>(own, limits)).run(); };
  Outcome<Dim> first = search(problem);
  const double enough = tuned.enough_room * std::max(limits.radius, 2 * limits.clearance);
  const bool has_spare = !limits.obstacles.empty() && enough > 0 && problem.options.tolerance > 2 * enough;
  if (first.is_met || !has_spare || problem.should_stop()) return std::move(first.solution);
  Task<Dim> narrow = problem;
  narrow.options.tolerance = enough;
  for (double& tolerance : narrow.options.constraints.tolerances) tolerance = std::min(tolerance, enough);
  Outcome<Dim> second = search(narrow);
  return std::move(second.is_met ? second.solution : first.solution);
}

BATTEN_COMPILED_ONCE(drive<2>);
BATTEN_COMPILED_ONCE(drive<3>);

}  // namespace batten::detail::drivable
