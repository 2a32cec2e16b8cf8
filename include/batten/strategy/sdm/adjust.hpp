#pragma once

#include <batten/strategy/sdm/regrid.hpp>
#include <batten/strategy/sdm/start.hpp>
#include <batten/strategy/sdm/window.hpp>
#include <batten/strategy/shared/count_search.hpp>

namespace batten::detail::sdm {

/// The indices, in the order of their keys.
inline std::vector<std::size_t> in_rank(std::vector<std::pair<double, std::size_t>> ranked) {
  std::sort(ranked.begin(), ranked.end());
  std::vector<std::size_t> indices(ranked.size());
  for (std::size_t i = 0; i < ranked.size(); ++i) indices[i] = ranked[i].second;
  return indices;
}

/// The paper's algorithm (section 3.1): minimise, insert control points until the promise holds, then
/// remove those that it does not need.
///
/// An edit moves only a window of spans. Each round takes the most urgent edit, then the next whose
/// window is free, and so on, which keeps the whole cost in proportion to the curve.
template <int Dim>
class Adjustment {
 public:
  Adjustment(const Target<Dim>& target, const Settings& settings, Budget budget, Strip<Dim> start)
      : target_(&target),
        settings_(settings),
        budget_(budget),
        limit_(load_limit(problem())),
        whole_(std::move(start)) {
    forget_setbacks();
  }

  [[nodiscard]] Solution<Dim> run() && {
    if (!settings_.adjust && (budget_.exact ? size() != budget_.count : budget_.is_exceeded_by(size())))
      respan_to_count(whole_);
    if (minimise() && settings_.adjust) adjust();
    if (settings_.adjust && budget_.exact && !problem().should_stop()) grow();
    return to_solution(whole_);
  }

 private:
  /// Inserts or removes a control point at a span of a strip.
  using Edit = StripErrors (*)(const Target<Dim>&, Strip<Dim>&, std::size_t span, const Settings&);

  /// An edit at one span, and how it came out.
  struct Attempt {
    std::size_t span;
    Splice<Dim> splice;
    double added_load = 0;
    bool valid = false;
  };

  static constexpr int most_rounds = 400;
  static constexpr std::size_t headroom = 20;  // Spans beyond the polyline's, so that a few points may be rounded off.
  static constexpr int most_failures = 3;      // Insertions all along the curve that may fail to pay, in a row.
  static constexpr double paying_order = 1.5;  // The error falls as the first power at corners, and faster elsewhere.
  static constexpr double least_gain_alone = 1e-4;  // `least_gain`, when no adjustment is to follow.
  static constexpr double far_off = 3;              // The points' mean distance, in tolerances.
  static constexpr double jolt = 4;  // The growth of the error at which single insertions do more harm than good.

  [[nodiscard]] const Task<Dim>& problem() const { return target_->problem(); }
  [[nodiscard]] bool holds(const StripErrors& errors) const { return errors.load <= limit_ && !errors.stray(); }

  [[nodiscard]] std::size_t size() const { return whole_.size(); }

  void forget_setbacks() { whole_.setbacks.assign(whole_.spans(), 0); }

  bool proceed(std::string_view stage) const {
    if (!problem().observed()) return !problem().should_stop();
    return problem().proceed(stage, whole_.curve(), errors_.worst() * target_->tolerance());
  }

  /// To interpolate, the points pull from the start, and no control point is spare.
  void adjust() {
    if (problem().interpolates() && problem().options.bulge == 0) {
      trace_chords();
    } else if (problem().interpolates()) {
      errors_ = relax(*target_, whole_, settings_);
      insert();
    } else if (refine() && insert()) {
      remove();
    }
  }

  /// With no tolerance and no bulge the curve must be the polyline. Insertion could only imitate that, at so uneven a
  /// speed that rounding a parameter would move the curve off its point.
  void trace_chords() {
    if (!whole_.closed()) start_again(start_from_segment(*target_, settings_.samples_per_span));
    if (whole_.closed() || !holds(errors_)) start_again(start_from_polyline(*target_, settings_.samples_per_span));
    proceed("insert");
  }

  void start_again(Strip<Dim> start) {
    whole_ = std::move(start);
    forget_setbacks();
    errors_ = measure(*target_, whole_);
  }

  /// This and the next two stages return whether to go on.
  bool minimise() {
    Descent<Dim> descent(*target_, whole_, settings_.fairness);
    bool going = true;
    for (int i = 0; going && i < settings_.max_iterations; ++i) {
      const double gain = descent.step();
      going = problem().proceed("minimise", whole_.curve(), descent.mean_error());
      if (gain < (settings_.adjust ? least_gain : least_gain_alone)) break;
    }
    errors_ = remeasure(*target_, whole_);
    return going;
  }

  /// Whether the error has fallen much faster than the curve has grown, as it does only on a smooth target.
  [[nodiscard]] bool pays(const Strip<Dim>& finer, const StripErrors& errors) const {
    return errors_.worst() > errors.worst() * std::pow(finer.length() / whole_.length(), paying_order);
  }

  /// If the curve is far off, inserts all along it for as long as that pays. The mean decides, since a long
  /// curve is always far off somewhere.
  bool refine() {
    if (errors_.mean() < far_off) return true;
    Strip<Dim> finer = whole_;
    StripErrors errors = errors_;
    for (int failures = 0;
         failures < most_failures && errors.load > limit_ && finer.spans() < problem().points.size();) {
      if (budget_.is_hopeless(finer.size())) break;
      errors = insert_everywhere(*target_, finer, errors, settings_);
      const bool paid = errors.load <= limit_ || pays(finer, errors);
      failures = paid ? 0 : failures + 1;
      if (paid) std::tie(whole_, errors_) = std::tie(finer, errors);
      if (paid ? !proceed("insert") : problem().should_stop()) return false;
    }
    return true;
  }

  /// Insertion gives way to the polyline itself once that would be no larger, as with `bulge` 0 and a
  /// tiny tolerance. Removal then starts from there.
  bool insert() {
    const std::size_t most_spans = whole_.spans() + whole_.degree * problem().points.size() + headroom;
    bool may_halve = true;
    for (int round = 0; !holds(errors_) && round < most_rounds && whole_.spans() < most_spans; ++round) {
      if (budget_.is_hopeless(size())) return false;
      Strip<Dim> next = inserted(needy_spans(), insert_control_point<Dim>);
      if (problem().should_stop()) return false;
      StripErrors errors = measure(*target_, next);
      const bool jolted = errors.worst() > jolt * errors_.worst();
      if (jolted && may_halve) may_halve = halve();
      if (!jolted || !may_halve) std::tie(whole_, errors_) = std::tie(next, errors);
      if (!proceed("insert")) return false;
    }
    if (holds(errors_)) return true;
    start_again(start_from_polyline(*target_, settings_.samples_per_span));
    return proceed("insert");
  }

  /// Halves every span, if that pays. Returns whether it did.
  bool halve() {
    Strip<Dim> finer = whole_;
    StripErrors errors = halve_every_span(*target_, finer, settings_);
    if (!holds(errors) && !pays(finer, errors)) return false;
    whole_ = std::move(finer);
    errors_ = std::move(errors);
    return true;
  }

  /// The spans that break the promise, worst first. Under a summed norm they are those that add most.
  [[nodiscard]] std::vector<std::size_t> needy_spans() const {
    const double most = std::ranges::max(errors_.spans);
    const double bar = target_->bounded() ? limit_ : errors_.load > limit_ ? most / 2 : most;
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t j = 0; j < whole_.spans(); ++j) {
      if (errors_.spans[j] > bar || errors_.strays[j] != 0) ranked.emplace_back(-errors_.spans[j], j);
    }
    return in_rank(std::move(ranked));
  }

  void remove() {
    const std::size_t fewest = whole_.closed() ? fewest_control_points(whole_.degree, true) : 1;
    forget_setbacks();
    while (whole_.spans() > fewest && !(budget_.exact && size() <= budget_.count)) {
      std::vector<Attempt> attempts = try_edits(spare_spans(), 2, remove_control_point<Dim>);
      if (attempts.empty() || problem().should_stop()) return;
      confirm(std::move(attempts));
      if (!proceed("remove")) return;
    }
  }

  /// The weighted error (6) of the control points of `span` and the next: each span that they move
  /// counts by how many of them move it.
  [[nodiscard]] double group_error(std::size_t span) const {
    const auto degree = static_cast<std::ptrdiff_t>(whole_.degree);
    double sum = 0;
    double weights = 0;
    for (std::ptrdiff_t k = -degree; k <= degree + 1; ++k) {
      const auto [turns, other] = unroll(static_cast<std::ptrdiff_t>(span) + k, whole_.spans());
      const double weight = turns == 0 || whole_.closed() ? static_cast<double>(degree + std::min(k + 1, 2 - k)) : 0.0;
      sum += weight * errors_.spans[other];
      weights += weight;
    }
    return sum / weights;
  }

  /// The first span of each pair that has not been tried since it last changed, least error first.
  [[nodiscard]] std::vector<std::size_t> spare_spans() const {
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t j = 0; j + (whole_.closed() ? 0 : 1) < whole_.spans(); ++j) {
      if (whole_.setbacks[j] == 0) ranked.emplace_back(group_error(j), j);
    }
    return in_rank(std::move(ranked));
  }

  /// Keeps the removals that leave the promise whole, cheapest first, and undoes the others.
  void confirm(std::vector<Attempt> attempts) {
    std::vector<std::pair<double, std::size_t>> ranked(attempts.size());
    for (std::size_t i = 0; i < attempts.size(); ++i) ranked[i] = {attempts[i].added_load, i};
    std::vector<Splice<Dim>> splices;
    double load = errors_.load;
    for (const std::size_t i : in_rank(std::move(ranked))) {
      Attempt& attempt = attempts[i];
      whole_.setbacks[attempt.span] = 1;
      if (!attempt.valid || (!target_->bounded() && load + attempt.added_load > limit_)) continue;
      load += attempt.added_load;
      splices.push_back(std::move(attempt.splice));
    }
    if (splices.empty()) return;
    Strip<Dim> next = spliced(whole_, std::move(splices));
    StripErrors errors = measure(*target_, next);
    if (!holds(errors)) return;
    whole_ = std::move(next);
    errors_ = std::move(errors);
  }

  /// Lays a whole curve out with the budget's count, and its spans graded as they are.
  void respan_to_count(Strip<Dim>& strip) const {
    respan(*target_, strip, {0, strip.spans(), strip.spans() + budget_.count - strip.size()}, Spread::as_before);
  }

  /// Inserts up to the budget's count, and minimises. Splitting the worst spans suits a rough target, but jolts the
  /// speed. So new spans all along the curve are tried too, and the closer curve is kept.
  void grow() {
    Strip<Dim> even = whole_;
    if (size() < budget_.count) respan_to_count(even);
    StripErrors even_errors = converge(even, size() < budget_.count ? remeasure(*target_, even) : errors_);
    const bool splits = size() < budget_.count && budget_.count < 2 * size();
    while (splits && size() < budget_.count && !problem().should_stop()) split_worst_spans();
    if (splits) errors_ = converge(whole_, errors_);
    if (!splits || is_closer(even_errors, errors_)) std::tie(whole_, errors_) = std::tie(even, even_errors);
    proceed("minimise");
  }

  void split_worst_spans() {
    std::vector<std::pair<double, std::size_t>> ranked(whole_.spans());
    for (std::size_t j = 0; j < ranked.size(); ++j) ranked[j] = {-errors_.spans[j], j};
    std::vector<std::size_t> spans = in_rank(std::move(ranked));
    spans.resize(std::min(spans.size(), budget_.count - size()));
    whole_ = inserted(spans, split_span<Dim>);
    errors_ = measure(*target_, whole_);
  }

  [[nodiscard]] bool is_closer(const StripErrors& errors, const StripErrors& other) const {
    return holds(errors) == holds(other) ? errors.load < other.load : holds(errors);
  }

  /// Minimises a whole curve for as long as that brings the points closer.
  StripErrors converge(Strip<Dim>& strip, StripErrors errors) const {
    constexpr int most_passes = 8;  // The gain of a pass falls by about half each time.
    for (int pass = 0; pass < most_passes; ++pass) {
      Strip<Dim> next = strip;
      StripErrors closer = relax(*target_, next, settings_);
      if (!is_closer(closer, errors)) break;
      std::tie(strip, errors) = std::tie(next, closer);
    }
    return errors;
  }

  /// The whole curve with one insertion at each of the spans whose window is free. It is unchanged if the fit is
  /// stopped.
  [[nodiscard]] Strip<Dim> inserted(const std::vector<std::size_t>& spans, Edit edit) const {
    std::vector<Splice<Dim>> splices;
    for (Attempt& attempt : try_edits(spans, 1, edit)) splices.push_back(std::move(attempt.splice));
    return problem().should_stop() ? whole_ : spliced(whole_, std::move(splices));
  }

  /// Edits `count` spans from each of the given ones, in turn, if its window is still free.
  [[nodiscard]] std::vector<Attempt> try_edits(const std::vector<std::size_t>& spans, std::ptrdiff_t count,
                                               Edit edit) const {
    std::vector<Attempt> attempts;
    std::vector<char> taken(whole_.spans());
    for (const std::size_t span : spans) {
      const SpanRange window = window_around(whole_, span, count);
      if (claim(window, taken)) attempts.push_back({span, {window, {}}});
    }
    parallel_for(attempts.size(), problem().options.threads, [&](std::size_t i) {
      if (!problem().should_stop()) try_edit(attempts[i], edit);
    });
    return attempts;
  }

  void try_edit(Attempt& attempt, Edit edit) const {
    const SpanRange& window = attempt.splice.window;
    attempt.splice.strip = slice(whole_, window);
    const auto span = static_cast<std::size_t>(static_cast<std::ptrdiff_t>(attempt.span) - window.first);
    const StripErrors errors = edit(*target_, attempt.splice.strip, span, settings_);
    attempt.valid = holds(errors);
    attempt.added_load = errors.load;
    for (std::ptrdiff_t j = window.first; j < window.end(); ++j) {
      attempt.added_load -= errors_.spans[unroll(j, whole_.spans()).second];
    }
  }

  const Target<Dim>* target_;
  Settings settings_;
  Budget budget_;
  double limit_;
  Strip<Dim> whole_;
  StripErrors errors_;
};

}  // namespace batten::detail::sdm
