#pragma once

#include <batten/noise/strays.hpp>
#include <batten/ordering/arrange.hpp>

// The points that a strategy is given in place of the caller's.

namespace batten::detail::noise {

/// The norm of distance over tolerance, as points are added. The promise is that it is at most 1.
class Excess {
 public:
  /// The options must outlive it.
  explicit Excess(const Options& options) : options_(&options) {}

  /// For the caller's point `i`.
  void add(std::size_t i, double distance) {
    const double ratio = distance > 0 ? distance / asked_tolerance(*options_, i) : 0;
    const double weight = weight_of(*options_, i);
    if (ratio > largest_) worst_ = i;
    largest_ = std::max(largest_, ratio);
    mass_ += weight;
    mean_ += weight / mass_ * ((options_->norm == Norm::rms ? ratio * ratio : ratio) - mean_);
  }

  [[nodiscard]] double value() const {
    if (options_->norm == Norm::max || !is_finite(largest_)) return largest_;
    return options_->norm == Norm::rms ? std::sqrt(mean_) : mean_;
  }

  [[nodiscard]] std::size_t worst() const { return worst_; }

 private:
  const Options* options_;
  double largest_ = 0;
  double mean_ = 0;
  double mass_ = 0;
  std::size_t worst_ = 0;
};

/// Some of the caller's points, perhaps moved and in another order, with the options restated for them.
template <int Dim>
struct Selection {
  std::vector<Vec<Dim>> points{};
  Indices sources{};
  Options options{};
  Remark fault{};  // Why no curve can keep the tolerance.
};

/// Where points that share a parameter are best served: the middle of their box, or for a mean their centroid.
template <int Dim>
Vec<Dim> centre_of(const Selection<Dim>& all, std::size_t begin, std::size_t end) {
  Bounds<Dim> box;
  Vec<Dim> centroid = all.points[begin];
  double mass = 0;
  for (std::size_t k = begin; k < end; ++k) {
    box.add(all.points[k]);
    mass += weight_of(all.options, k);
    centroid += (all.points[k] - centroid) * (weight_of(all.options, k) / mass);
  }
  const std::vector<std::size_t>& through = all.options.constraints.through;
  const auto exact = std::lower_bound(through.begin(), through.end(), begin);
  if (exact != through.end() && *exact < end) return all.points[*exact];
  return all.options.norm == Norm::max ? box.centre() : centroid;
}

/// Puts one point in the place of those that share a parameter, and takes their spread off the tolerance.
template <int Dim>
Selection<Dim> merge_repeats(Selection<Dim> all) {
  const Options& asked = all.options;
  const std::vector<double>& times = asked.constraints.parameters;
  if (std::adjacent_find(times.begin(), times.end()) == times.end()) return all;
  std::sort(all.options.constraints.through.begin(), all.options.constraints.through.end());
  const bool by_largest = asked.norm == Norm::max;
  Selection<Dim> merged{.options = asked};
  Constraints& c = merged.options.constraints;
  c.parameters = c.weights = c.tolerances = {};
  Indices places;
  Excess spread(asked);
  for (std::size_t begin = 0, end = 0; begin < all.points.size(); begin = end) {
    while (end < all.points.size() && times[end] == times[begin]) ++end;
    const Vec<Dim> centre = centre_of(all, begin, end);
    double tolerance = unlimited;
    double weight = 0;
    for (std::size_t k = begin; k < end; ++k) {
      const Vec<Dim> offset = all.points[k] - centre;
      const double distance = offset.max_norm() > 0 ? (offset / offset.max_norm()).norm() * offset.max_norm() : 0;
      const double own = asked_tolerance(asked, k);
      spread.add(k, distance);
      tolerance = std::min(tolerance, by_largest && distance <= own ? own - distance : own);
      weight = by_largest ? std::max(weight, weight_of(asked, k)) : weight + weight_of(asked, k);
      places.push_back(merged.points.size());
    }
    merged.points.push_back(centre);
    merged.sources.push_back(all.sources[begin]);
    c.parameters.push_back(times[begin]);
    if (bounds_error(asked) && (by_largest || !asked.constraints.tolerances.empty())) c.tolerances.push_back(tolerance);
    if (!bounds_error(asked) || !by_largest) c.weights.push_back(weight);
  }
  if (times.size() > all.points.size()) c.parameters.push_back(times.back());
  c.through = pick(places, c.through);
  c.corners = pick(places, c.corners);
  if (!bounds_error(asked)) return merged;
  const double used = spread.value();
  if (used > 1) {
    merged.fault = remark(Code::conflicting_points, "point ", PointIndex{all.sources[spread.worst()]}, " shares its ",
                          Dim == 1 ? "x" : "parameter", " with others that are too far from it for the tolerance");
  } else if (!by_largest) {
    scale_tolerances(merged.options, asked.norm == Norm::rms ? std::sqrt(1 - used * used) : 1 - used);
  }
  return merged;
}

/// `points` stand for the caller's `sources`, of `count` in all. Those that constraints name must be among them.
template <int Dim>
Selection<Dim> select(std::vector<Vec<Dim>> points, Indices sources, Options options, std::size_t count) {
  order::restate(options.constraints, sources, count, 0);
  std::vector<double>& times = options.constraints.parameters;
  if (times.empty()) return {std::move(points), std::move(sources), std::move(options)};
  const double end = times.back() + (times[sources.front()] - times.front());
  times = pick(times, sources);
  if (options.closed && times.back() < end) times.push_back(end);
  if (options.closed && times.size() == points.size()) points.back() = points.front();
  return merge_repeats<Dim>({std::move(points), std::move(sources), std::move(options)});
}

}  // namespace batten::detail::noise
