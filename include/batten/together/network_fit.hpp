#pragma once

#include <batten/together/swerve.hpp>
#include <memory>

namespace batten::detail::together {

/// Fits each border alone, then tightens and refits those in conflict until none is.
template <int Dim>
class NetworkFit {
 public:
  using Conflicts = Separation::Conflicts;

  /// All must outlive the fit. The options have no observer, and nothing that counts points.
  NetworkFit(Network<Dim>& network, const Plane<Dim>& plane, const Options& options, const Recipe<Dim>& recipe,
             Monitor& monitor)
      : network_(&network),
        plane_(&plane),
        options_(&options),
        recipe_(&recipe),
        monitor_(&monitor),
        separation_(separation_of(network, plane, options, monitor)),
        solutions_(network.borders.size()),
        reports_(network.borders.size()),
        strikes_(network.borders.size()),
        records_(network.borders.size()) {}

  [[nodiscard]] const std::vector<Solution<Dim>>& solutions() const { return solutions_; }
  [[nodiscard]] const std::vector<Report>& reports() const { return reports_; }
  [[nodiscard]] const Separation& separation() const { return separation_; }

  /// If a border had a smooth curve and has lost it to the polyline, the last conflict that it was blamed for.
  [[nodiscard]] std::optional<Conflict> flattened_by(std::size_t border) const {
    const std::unique_ptr<Record>& record = records_[border];
    return record && record->was_smooth && has_polyline(border) ? std::optional(record->conflict) : std::nullopt;
  }

  [[nodiscard]] bool has_polyline(std::size_t border) const {
    const Border<Dim>& given = records_[border] ? records_[border]->given : network_->borders[border];
    return is_polyline(solutions_[border].curve, given.chords(), 0);
  }

  /// Returns the conflicts that are left, or if the monitor is overdue, some of them. `proceed` is asked after each
  /// round. `loops` are the closed outlines.
  Conflicts run(const std::vector<std::size_t>& loops, FunctionRef<bool()> proceed) {
    std::vector<std::size_t> all(solutions_.size());
    std::iota(all.begin(), all.end(), std::size_t{0});
    share_out(all, [&](std::size_t border, int threads) { fit(border, *recipe_, threads); });
    // Each round but the last gives some border a strike.
    for (std::size_t round = 0;; ++round) {
      if (monitor_->is_overdue()) return {};
      Conflicts conflicts = separation_.find_crossings();
      // These look at all borders, so they do not follow a chain of conflicts round by round.
      if (conflicts.empty() || round == 0) {
        separation_.add_side_changes(conflicts);
        for (const std::size_t loop : loops) separation_.add_if_shrunk(network_->sections[loop], conflicts);
      }
      if (!proceed() || conflicts.empty() || monitor_->should_stop() || !mend(conflicts, round)) return conflicts;
    }
  }

 private:
  /// A refit moves all of a curve, and may bring a conflict elsewhere. After so many, all its narrow places are
  /// tightened at once. More save control points, and cost refits.
  static constexpr std::size_t local_strikes = 3;
  /// After so many, the bulge of its curve is limited too. This comes last, because each neighbour that bulges across
  /// its chords must then be limited as well.
  static constexpr std::size_t smooth_strikes = local_strikes + 3;
  /// After so many, a border becomes its polyline.
  static constexpr std::size_t most_strikes = 14;

  /// What is kept of a border from its first strike on.
  struct Record {
    Border<Dim> given;
    std::size_t first_size;  // Of its curve when it was fitted alone.
    bool was_smooth;
    Conflict conflict{};
    int swerves = 0;
    bool swerved = false;  // Whether its present curve is.
  };

  static Separation separation_of(const Network<Dim>& network, const Plane<Dim>& plane, const Options& options,
                                  Monitor& monitor) {
    std::vector<PlaneLine> lines;
    std::vector<char> closed;
    for (const Border<Dim>& border : network.borders) {
      lines.push_back(options.keep_shape ? plane.line_of(border) : PlaneLine());
      closed.push_back(border.closed ? 1 : 0);
    }
    return {std::move(lines), closed,          options.tolerance / plane.frame().scale,
            plane.rounding(), options.threads, monitor};
  }

  /// Calls `work(border, threads)`. A border that has more than a thread's share of the nodes gets all the threads.
  void share_out(const std::vector<std::size_t>& borders, FunctionRef<void(std::size_t, int)> work) const {
    const auto size = [&](std::size_t border) { return network_->borders[border].nodes.size(); };
    std::size_t total = 0;
    for (const std::size_t border : borders) total += size(border);
    const std::size_t most = std::max(total / thread_count(options_->threads), points_per_task);
    std::vector<std::size_t> rest;
    for (const std::size_t border : borders) {
      if (size(border) > most) {
        work(border, options_->threads);
      } else {
        rest.push_back(border);
      }
    }
    parallel_for(rest.size(), options_->threads, [&](std::size_t k) { work(rest[k], 1); });
  }

  Solution<Dim> fitted(const Border<Dim>& border, const Recipe<Dim>& recipe, int threads, Report& report) const {
    Options options = *options_;
    options.threads = threads;
    return fit_border(border, options, recipe, *monitor_, report);
  }

  void set(std::size_t k, Solution<Dim> solution) {
    solutions_[k] = std::move(solution);
    const PlaneLine& line = separation_.chords()[k];
    if (!line.empty()) separation_.set(k, plane_curve_of(solutions_[k], network_->borders[k], *plane_, line));
  }

  void fit(std::size_t k, const Recipe<Dim>& recipe, int threads) {
    set(k, fitted(network_->borders[k], recipe, threads, reports_[k]));
  }

  /// Returns whether there was any border left to change.
  bool mend(const Conflicts& conflicts, std::size_t round) {
    std::vector<Conflicts> own(solutions_.size());
    std::vector<std::size_t> blamed;
    for (const Conflict& conflict : conflicts) {
      // One that keeps to its half everywhere is not to blame, until the other does too.
      const std::size_t strikes = strikes_[conflict.border];
      if (strikes > most_strikes || (strikes > local_strikes && strikes > strikes_[conflict.other])) continue;
      if (own[conflict.border].empty()) blamed.push_back(conflict.border);
      own[conflict.border].push_back(conflict);
    }
    share_out(blamed, [&](std::size_t border, int threads) {
      // A conflict in so late a round has mostly come down a chain of neighbours, which local refits would only pass
      // on.
      if (round > local_strikes) strikes_[border] = std::max(strikes_[border], local_strikes);
      if (!monitor_->should_stop()) mend(border, own[border], threads);
    });
    return !blamed.empty();
  }

  void mend(std::size_t k, const Conflicts& conflicts, int threads) {
    if (!records_[k])
      records_[k] =
          std::make_unique<Record>(Record{network_->borders[k], solutions_[k].curve.size(), !has_polyline(k)});
    Record& record = *records_[k];
    record.conflict = conflicts.front();
    if (strikes_[k]++ >= most_strikes || has_polyline(k)) return flatten(k, threads);
    if (!tighten(k, conflicts) && !record.swerved) return;
    refit(k, threads);
    record.swerved = swerve(k, threads);
    if (has_polyline(k)) flatten(k, threads);
  }

  /// Gives a border its polyline, for good. The notes of its last fit still hold, or give way to that of the conflict.
  void flatten(std::size_t k, int threads) {
    std::vector<Remark> notes = std::move(reports_[k].remarks);
    network_->borders[k] = records_[k]->given;
    strikes_[k] = most_strikes + 1;
    fit(k, polyline_recipe(*recipe_), threads);
    set_notes(reports_[k], std::move(notes));
  }

  /// Where tightening has cost many control points, tries a curve that keeps to the free side. It is checked against
  /// the border as it was given. Returns whether it was taken.
  bool swerve(std::size_t k, int threads) {
    constexpr std::size_t costly = 2;  // Times the first count. Half the tolerance costs far less.
    constexpr int most_swerves = 3;    // Each has half the tolerance of the last, and so keeps farther away.
    Record& record = *records_[k];
    const std::size_t size = solutions_[k].curve.size();
    if (size <= costly * record.first_size || record.swerves == most_swerves || record.given.chords() < 2) return false;
    const double share = std::ldexp(1.0, -record.swerves++);
    Report report;
    const Solution<Dim> aside =
        fitted(swerved(record.given, k, separation_, *plane_, share), *recipe_, threads, report);
    if (aside.curve.size() >= size || is_polyline(aside.curve, record.given.chords(), 0)) return false;
    Solution<Dim> checked = fitted(record.given, checking_recipe(*recipe_, aside), threads, report);
    if (report.status != Status::ok) return false;
    reports_[k] = std::move(report);
    set(k, std::move(checked));
    return true;
  }

  /// Tolerances that differ by orders of magnitude can leave the strategy with no better curve than the polyline. The
  /// wide ones are then brought down to the error that the border had before.
  void refit(std::size_t k, int threads) {
    constexpr std::size_t leap = 4;  // A short border may need as many control points as its polyline by rights.
    const double error = plane_->carried(reports_[k].max_error);
    Border<Dim>& border = network_->borders[k];
    const std::size_t too_many = std::max(recipe_->degree * border.chords(), leap * solutions_[k].curve.size());
    fit(k, *recipe_, threads);
    if (solutions_[k].curve.size() < too_many || error == 0) return;
    for (Node<Dim>& node : border.nodes) node.tolerance = std::min(node.tolerance, error);
    fit(k, *recipe_, threads);
  }

  /// The share of a gap that a border may use where it is in conflict. It is halved with each strike after the local
  /// ones, and starts again when the chords are divided.
  static double share_at(std::size_t strikes) {
    const std::size_t stage_start = (strikes > smooth_strikes ? smooth_strikes : local_strikes) + 1;
    const std::size_t halvings = strikes > stage_start ? strikes - stage_start : 0;
    return std::ldexp(Tightener<Dim>::usual_share, -static_cast<int>(halvings));
  }

  bool tighten(std::size_t k, const Conflicts& conflicts) {
    constexpr double usual = Tightener<Dim>::usual_share;
    const bool divides = strikes_[k] > smooth_strikes;
    // The first strike after the local ones tightens all narrow places, and not only those in conflict.
    std::vector<double> shares(separation_.chords()[k].size() - 1, strikes_[k] == local_strikes + 1 ? usual : 0);
    double width = unlimited;
    for (const Conflict& conflict : conflicts) {
      std::fill(&shares[conflict.begin], shares.data() + conflict.end, share_at(strikes_[k]));
      width = std::min(width, conflict.width);
    }
    // Curves seldom need all of their half, so the first strikes only ask for a half, a quarter and an eighth of the
    // error.
    const double error = strikes_[k] <= local_strikes ? reports_[k].max_error / plane_->frame().scale : 0;
    const double narrowest = std::ldexp(error / usual, -static_cast<int>(strikes_[k]));
    const auto must_part = [&](std::size_t other) { return separation_.must_part(k, other); };
    DistanceProbe gap(separation_.chords(), must_part);
    return Tightener<Dim>(network_->borders[k], *plane_, gap, options_->bulge)
        .tighten(shares, narrowest, width, divides);
  }

  Network<Dim>* network_;
  const Plane<Dim>* plane_;
  const Options* options_;
  const Recipe<Dim>* recipe_;
  Monitor* monitor_;
  Separation separation_;
  std::vector<Solution<Dim>> solutions_;
  std::vector<Report> reports_;
  std::vector<std::size_t> strikes_;  // How often each border has been blamed.
  std::vector<std::unique_ptr<Record>> records_;
};

}  // namespace batten::detail::together
