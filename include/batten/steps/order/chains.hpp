#pragma once

#include <array>
#include <batten/steps/order/sites.hpp>
#include <limits>
#include <tuple>

namespace batten::detail::order {

/// Points linked into chains, each with at most two links. A chain may close into a loop.
class Chains {
 public:
  explicit Chains(std::size_t count)
      : links_(count, {none, none}), far_end_(first_indices(count)), lengths_(count, 0.0) {}

  [[nodiscard]] bool is_end(std::size_t i) const { return links_[i][1] == none; }

  /// The other end, and the length, of the chain that ends at `end`.
  [[nodiscard]] std::size_t far_end(std::size_t end) const { return far_end_[end]; }
  [[nodiscard]] double length(std::size_t end) const { return lengths_[end]; }

  [[nodiscard]] Indices ends() const {
    Indices found;
    for (std::size_t i = 0; i < links_.size(); ++i) {
      if (is_end(i)) found.push_back(i);
    }
    return found;
  }

  /// Links two ends that are `distance` apart.
  void link(std::size_t a, std::size_t b, double distance) {
    links_[a][links_[a][0] == none ? 0 : 1] = b;
    links_[b][links_[b][0] == none ? 0 : 1] = a;
    const std::size_t first = far_end_[a];
    const std::size_t last = far_end_[b];
    lengths_[first] = lengths_[last] = lengths_[a] + distance + lengths_[b];
    far_end_[first] = last;
    far_end_[last] = first;
  }

  /// The points in order from an end, or from any point of a loop.
  [[nodiscard]] Indices walk(std::size_t start) const {
    Indices chain{start};
    for (std::size_t at = links_[start][0]; at != none && at != start;) {
      const std::size_t next = links_[at][links_[at][0] == chain.back() ? 1 : 0];
      chain.push_back(std::exchange(at, next));
    }
    return chain;
  }

 private:
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  std::vector<std::array<std::size_t, 2>> links_;
  Indices far_end_;
  std::vector<double> lengths_;
};

/// Links each of `ends` to its nearest others, shortest links first. A chain closes on itself only
/// with a link shorter than `closing` times its length. Returns whether any link was made.
template <int Dim>
bool link_round(Chains& chains, const std::vector<Vec<Dim>>& points, const Indices& ends, const Neighbours& near,
                double closing) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> links;
  for (std::size_t k = 0; k < ends.size(); ++k) {
    for (const std::size_t other : near.of(k).first(std::min<std::size_t>(3, near.of(k).size()))) {
      links.emplace_back((points[ends[k]] - points[ends[other]]).norm(), ends[k], ends[other]);
    }
  }
  std::sort(links.begin(), links.end());
  bool linked = false;
  for (const auto& [distance, a, b] : links) {
    if (!chains.is_end(a) || !chains.is_end(b)) continue;
    if (chains.far_end(a) == b && distance >= closing * chains.length(a)) continue;
    chains.link(a, b, distance);
    linked = true;
  }
  return linked;
}

/// Links ends until none can be linked. Each round takes a fixed share of the ends that are left.
template <int Dim>
void link_ends(Chains& chains, const std::vector<Vec<Dim>>& points, double closing) {
  for (Indices ends = chains.ends(); ends.size() >= 2; ends = chains.ends()) {
    if (!link_round(chains, points, ends, Neighbours(KdTree<Dim>(pick(points, ends)), 3), closing)) break;
  }
}

/// One path through all the points, made of the shortest links that keep it a path.
template <int Dim>
Indices greedy_path(const std::vector<Vec<Dim>>& points, const Neighbours& near) {
  Chains chains(points.size());
  link_round(chains, points, chains.ends(), near, 0);
  link_ends(chains, points, 0);
  return chains.walk(chains.ends().front());
}

}  // namespace batten::detail::order
