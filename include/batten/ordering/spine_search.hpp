#pragma once

#include <batten/ordering/outlook.hpp>
#include <batten/ordering/spine.hpp>
#include <optional>

// The width of a band is not known, so the cloud is thinned at growing radii. While the radius is below the width, the
// tour meanders and each step shortens it much; beyond the width, a step only wears the shape down.

namespace batten::detail::order {

template <int Dim>
class SpineSearch {
 public:
  /// There must be enough sites for a curve. `zoom` multiplies the radii, for another view of the same cloud.
  SpineSearch(const std::vector<Vec<Dim>>& sites, const Demand& demand, Monitor& monitor, double zoom = 1)
      : sites_(&sites),
        demand_(demand),
        monitor_(&monitor),
        tree_(sites),
        grains_{tree_, std::vector<double>(sites.size(), 1.0)},
        radius_(zoom * std::max(typical_spacing(grains_.centres), 1e-15)) {}

  /// The best spine within the tolerance. Failing that the best beyond it, or else a blob's.
  Spine<Dim> run() {
    const double roundness = sites_->size() > many ? typical_roundness(grains_.centres) : 0.0;
    const bool deferred = roundness > in_a_row;
    if (!deferred) consider(tree_, false);
    while (!settled() && coarsen()) {
      if (too_fine()) {
        if (grains_.size() <= many) skipped_.emplace_back(grains_, radius_);
        continue;
      }
      const KdTree<Dim> nodes = thinned(grains_, radius_);
      if (nodes.points().size() < fewest_nodes) break;
      if (nodes.points().size() <= many || typical_roundness(nodes) < over_an_area) consider(nodes, true);
    }
    try_waiting();
    if (!found()) try_skipped();
    if (!best_ || (deferred && !found() && roundness < over_an_area)) offer(through_sites());
    return *std::move(best_);
  }

 private:
  /// Nodes that have no tour yet.
  struct Candidate {
    KdTree<Dim> nodes;
    bool thinned;
    double least_price;
  };

  /// Longer links must pay for themselves in cost, and more so where every point has to be reached anyway.
  [[nodiscard]] double price(double length, double turning, std::size_t links) const {
    return (length + turning) * std::pow(length / static_cast<double>(links), demand_.norm == Norm::max ? 0.45 : 0.15);
  }

  /// Lower is better.
  [[nodiscard]] std::tuple<bool, bool, double> rank(const Spine<Dim>& spine) const {
    return {spine.blob, !spine.blob && !near_enough(spine, demand_),
            price(spine.length, spine.turning, spine.line.links())};
  }

  [[nodiscard]] bool found() const { return best_ && !best_->blob && near_enough(*best_, demand_); }

  /// A tour that may be smooth can end the search, and is found at once. A rough one is slow to find and seldom the
  /// best, so it waits until there is a price to beat.
  void consider(const KdTree<Dim>& nodes, bool thinned) {
    constexpr double doubt = 0.95;  // The outlook is from a sample.
    constexpr double rough = 1.25 * smooth_angle;
    const std::size_t count = nodes.points().size();
    const Outlook outlook = count < fewest_nodes ? Outlook{} : outlook_of(nodes, demand_.closed);
    const Candidate candidate{nodes, thinned, doubt * price(outlook.length, outlook.turning, count)};
    if (outlook.turning > rough * outlook.length && !monitor_->should_stop()) {
      waiting_.push_back(candidate);
    } else if (std::optional<Spine<Dim>> spine = through(candidate)) {
      too_coarse_ = near_enough(*spine, demand_) ? 0 : too_coarse_ + 1;
      offer(*std::move(spine));
    }
  }

  [[nodiscard]] bool may_win(double least_price) const {
    return !found() || least_price < std::get<double>(rank(*best_));
  }

  [[nodiscard]] double price(const Line<Dim>& line) const {
    return price(line.length(), total_turning(line), line.links());
  }

  /// The most promising go first, and most of the others then cannot win.
  void try_waiting() {
    std::vector<double> prices;
    for (const Candidate& candidate : waiting_) prices.push_back(candidate.least_price);
    for (const std::size_t k : order_by(prices)) {
      if (best_ && monitor_->should_stop()) break;
      if (std::optional<Spine<Dim>> spine = through(waiting_[k])) offer(*std::move(spine));
    }
    waiting_.clear();
  }

  /// Bands that lie close together look like one area at every radius, until they are thinned.
  void try_skipped() {
    constexpr std::size_t sites_per_node = 16;  // The nodes of a meander through the noise stand for fewer.
    for (const auto& [grains, radius] : skipped_) {
      if (monitor_->should_stop()) break;
      const KdTree<Dim> nodes = thinned(grains, radius);
      const std::size_t count = nodes.points().size();
      if (count >= fewest_nodes && sites_per_node * count <= sites_->size()) consider(nodes, true);
    }
    try_waiting();
  }

  void offer(Spine<Dim> spine) {
    if (!best_ || rank(spine) < rank(*best_)) best_ = std::move(spine);
  }

  /// Whether larger radii have nothing to add. That is known only once the waiting tours have been tried.
  bool settled() {
    if (best_ && monitor_->should_stop()) return true;
    if (too_coarse_ < 2 && !(best_ && !best_->blob && best_->smooth())) return false;
    try_waiting();
    return !best_->blob && (best_->smooth() || (too_coarse_ >= 2 && found()));
  }

  /// Goes to the next radius. Returns whether enough of the cloud is left to show a shape.
  bool coarsen() {
    if (grains_.size() < 2) return false;
    radius_ = std::max(radius_ * (deep_inside() ? 2 * std::numbers::sqrt2 : std::numbers::sqrt2),
                       typical_spacing(grains_.centres) / 2);
    grains_ = grains_.merged(radius_ / 2);
    return grains_.size() >= fewest_nodes;
  }

  /// Whether a dense band is so many radii wide that the next two would be too fine as well.
  [[nodiscard]] bool deep_inside() const {
    constexpr std::size_t dense = 4096;      // Among fewer grains, to ask takes as long as to merge.
    constexpr std::size_t wide = 8 * dozen;  // They reach as far as a dozen will after three steps.
    constexpr std::size_t sample = 32;
    constexpr double disc = 0.9;
    if (grains_.size() < dense || 4 * radius_ > demand_.tolerance) return false;
    return typical_roundness(grains_.centres, wide, sample) > disc;
  }

  /// Whether a sample shows that this radius is still inside the noise, and far inside the tolerance.
  [[nodiscard]] bool too_fine() const {
    if (2 * radius_ > demand_.tolerance) return false;
    return typical_roundness(grains_.centres) > (grains_.size() > many ? in_a_row : over_an_area);
  }

  /// Only a mean lets the curve pass a stray point by.
  [[nodiscard]] KdTree<Dim> thinned(const Grains<Dim>& grains, double radius) const {
    const Grains<Dim> row = grains.drawn_in(1.5 * radius, demand_.threads).merged(0.75 * radius);
    if (demand_.norm == Norm::max) return row.centres;
    std::vector<Vec<Dim>> kept = without_strays(row);
    return kept.size() == row.size() ? row.centres : KdTree<Dim>(std::move(kept));
  }

  /// There is none if it turns out on the way that it cannot win.
  [[nodiscard]] std::optional<Spine<Dim>> through(const Candidate& candidate) const {
    if (!may_win(candidate.least_price)) return {};
    return candidate.thinned ? through_band(candidate.nodes) : through_sites();
  }

  [[nodiscard]] Spine<Dim> through_sites() const {
    Indices tour = find_tour(tree_, demand_.closed, monitor_);
    Spine<Dim> spine{{pick(*sites_, tour), demand_.closed}, std::move(tour)};
    judge(spine);
    return spine;
  }

  [[nodiscard]] std::optional<Spine<Dim>> through_band(const KdTree<Dim>& nodes) const {
    Spine<Dim> spine{tour_line(nodes, demand_.closed, monitor_)};
    if (!may_win(price(spine.line))) return {};  // Centring widens the bends, and so raises the price.
    const std::vector<Vec<Dim>> sample = sample_of(*sites_, least_sample + sample_per_link * spine.line.links());
    for (int round = 0; round < 2; ++round) centre_line(spine.line, sample, demand_.threads);
    undo_small_loops(spine.line);
    if (!may_win(price(spine.line))) return {};
    measure(spine, sample);
    judge(spine);
    spine.blob = spine.blob || !stands_clear(spine.line, sample, spine.rms);
    spine.between_rows = !is_finite(demand_.tolerance) && straddles(spine.line, sample, demand_.strays);
    return spine;
  }

  void measure(Spine<Dim>& spine, const std::vector<Vec<Dim>>& sample) const {
    std::vector<double> distances;
    for (const Station<Dim>& at : Projector<Dim>(spine.line).project(sample, demand_.threads))
      distances.push_back(at.offset.norm());
    Report errors;
    report_errors(errors, distances, 1);
    spine.rms = errors.rms_error;
    spine.error = demand_.norm == Norm::max   ? errors.max_error
                  : demand_.norm == Norm::rms ? spine.rms
                                              : errors.mean_error;
  }

  static void judge(Spine<Dim>& spine) {
    const Line<Dim>& line = spine.line;
    spine.turning = total_turning(line);
    spine.length = line.length();
    spine.blob = fills_area(line);
  }

  static constexpr std::size_t fewest_nodes = 6;
  static constexpr std::size_t least_sample = 4096;  // The sites that centre and measure a line: more take longer,
  static constexpr std::size_t sample_per_link = 8;  // and fewer leave noise in its nodes.
  static constexpr std::size_t many = 20'000;        // A tour through more noisy points than this is slow.
  static constexpr double in_a_row = 0.02;           // Values of `typical_roundness`.
  static constexpr double over_an_area = 0.75;

  const std::vector<Vec<Dim>>* sites_;
  Demand demand_;
  Monitor* monitor_;
  KdTree<Dim> tree_;
  Grains<Dim> grains_;  // The sites, merged within half the radius.
  double radius_;
  std::optional<Spine<Dim>> best_;
  std::vector<Candidate> waiting_;
  std::vector<std::pair<Grains<Dim>, double>> skipped_;  // Those that looked too fine, with their radii.
  int too_coarse_ = 0;                                   // How many spines in a row have missed the tolerance.
};

}  // namespace batten::detail::order
