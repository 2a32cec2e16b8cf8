#pragma once

#include <algorithm>
#include <batten/core/task.hpp>
#include <batten/numeric/kd_tree.hpp>
#include <batten/numeric/parallel.hpp>
#include <numeric>
#include <span>
#include <vector>

namespace batten::detail::order {

using Indices = std::vector<std::size_t>;

/// So many searches in a tree are worth a thread.
inline constexpr std::size_t searches_per_task = 2048;

/// 0, 1, ..., count - 1.
inline Indices first_indices(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  return indices;
}

template <std::copyable T>
std::vector<T> pick(const std::vector<T>& values, const Indices& indices) {
  std::vector<T> picked;
  picked.reserve(indices.size());
  for (const std::size_t i : indices) picked.push_back(values[i]);
  return picked;
}

/// The indices in the order of increasing keys. Equal keys keep their order.
template <std::floating_point Key>
Indices order_by(const std::vector<Key>& keys) {
  std::vector<std::pair<Key, std::size_t>> pairs(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) pairs[i] = {keys[i], i};
  // Keys often come nearly in order, and merging gains from that.
  std::stable_sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  Indices order(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) order[i] = pairs[i].second;
  return order;
}

/// The indices in the order of decreasing keys. Equal keys keep their order.
template <std::floating_point Key>
Indices order_by_largest(std::vector<Key> keys) {
  for (Key& key : keys) key = -key;
  return order_by(keys);
}

/// A cloud's distinct points, in the unit frame. They are sorted by their coordinates, so nothing
/// that is computed from them can depend on the order of the input.
template <int Dim>
struct Sites {
  UnitFrame<Dim> frame;
  std::vector<Vec<Dim>> points;
  Indices sources;  // The caller's indices, site by site.
  Indices starts;   // Where each site begins in `sources`, and where the last ends.

  explicit Sites(const std::vector<Vec<Dim>>& cloud, Require require = {})
      : frame(frame_of(cloud, require)), sources(first_indices(cloud.size())) {
    if (frame.scale == 0) frame.scale = 1;
    std::sort(sources.begin(), sources.end(), [&](std::size_t a, std::size_t b) {
      for (int d = 0; d < Dim; ++d) {
        if (cloud[a][d] != cloud[b][d]) return cloud[a][d] < cloud[b][d];
      }
      return a < b;
    });
    constexpr double last_place = 1e-31;  // Squared, of a coordinate in the unit frame.
    for (std::size_t k = 0; k < sources.size(); ++k) {
      const Vec<Dim> point = frame.to_unit(cloud[sources[k]]);
      if (k > 0 && (point - points.back()).squared_norm() <= last_place) continue;
      points.push_back(point);
      starts.push_back(k);
    }
    starts.push_back(sources.size());
  }

  /// The caller's points that lie at a site.
  [[nodiscard]] std::span<const std::size_t> sources_of(std::size_t site) const {
    return std::span(sources).subspan(starts[site], starts[site + 1] - starts[site]);
  }
};

/// Each point's nearest others, nearest first. There must be a point.
class Neighbours {
 public:
  template <int Dim>
  Neighbours(const KdTree<Dim>& tree, std::size_t count) : count_(std::min(count, tree.points().size() - 1)) {
    const std::vector<Vec<Dim>>& points = tree.points();
    table_.reserve(points.size() * count_);
    for (std::size_t i = 0; i < points.size(); ++i) {
      Indices found = tree.nearest(points[i], count_ + 1);
      std::erase(found, i);
      table_.insert(table_.end(), found.begin(), found.begin() + static_cast<std::ptrdiff_t>(count_));
    }
  }

  [[nodiscard]] std::span<const std::size_t> of(std::size_t i) const {
    return std::span(table_).subspan(i * count_, count_);
  }

 private:
  std::size_t count_;
  Indices table_;
};

}  // namespace batten::detail::order
