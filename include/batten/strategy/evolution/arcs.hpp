#pragma once

#include <array>
#include <batten/strategy/evolution/plane.hpp>
#include <bit>
#include <concepts>
#include <optional>
#include <utility>
#include <vector>

namespace batten::detail::evolution {

/// A point of the zero set.
struct Vertex {
  Xy at;
  Xy tangent;            // With positive f on its left; zero at a corner or a singular point.
  bool blurred = false;  // In the noise around a singular point, so the tangent is a guess.
};

/// A stretch of the zero set without singular points inside, as a polyline with positive f on its left.
/// It ends at a singular point or at the edge of the box, or it is closed and repeats its first vertex.
class Arc {
 public:
  using Ends = std::array<std::optional<std::size_t>, 2>;

  /// `nodes` are the indices of the singular points at its start and its end.
  Arc(std::vector<Vertex> vertices, Ends nodes) : vertices_(std::move(vertices)), nodes_(nodes) {
    leaves_ = std::bit_ceil((vertices_.size() + run - 2) / run);
    bounds_.assign(2 * leaves_, around(vertices_.back().at));
    for (std::size_t i = 0; i + 1 < vertices_.size(); ++i) {
      Rect& leaf = bounds_[leaves_ + i / run];
      leaf = (i % run == 0 ? around(vertices_[i].at) : leaf).joined(around(vertices_[i + 1].at));
    }
    for (std::size_t k = leaves_; k-- > 1;) bounds_[k] = bounds_[2 * k].joined(bounds_[2 * k + 1]);
  }

  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }
  [[nodiscard]] const Ends& nodes() const { return nodes_; }
  [[nodiscard]] const Rect& bounds() const { return bounds_[1]; }
  [[nodiscard]] bool closed() const { return !nodes_[0] && vertices_.front().at == vertices_.back().at; }

  /// Calls `visit(from, to)` for each chord that meets `window`, and perhaps for some beside it.
  template <std::invocable<Xy, Xy> Visit>
  void chords_in(const Rect& window, const Visit& visit, std::size_t k = 1) const {
    if (!bounds_[k].meets(window)) return;
    if (k < leaves_) {
      chords_in(window, visit, 2 * k);
      chords_in(window, visit, 2 * k + 1);
      return;
    }
    const std::size_t first = (k - leaves_) * run;
    for (std::size_t i = first; i < first + run && i + 1 < vertices_.size(); ++i) {
      visit(vertices_[i].at, vertices_[i + 1].at);
    }
  }

  /// Whether the arc comes `within` a distance of a zero, and the same way. The branches on either side of
  /// one run the other way, so this tells them apart however close they are.
  [[nodiscard]] bool passes(const Vertex& zero, double within) const {
    bool found = false;
    chords_in(around(zero.at, within), [&](Xy from, Xy to) {
      found = found || (dot(to - from, zero.tangent) > 0 &&
                        distance_to_chord(zero.at, from, to) <= std::min(within, distance(from, to) / 4));
    });
    return found;
  }

 private:
  static constexpr std::size_t run = 4;  // Chords in each leaf.

  std::vector<Vertex> vertices_;
  Ends nodes_;
  std::size_t leaves_ = 1;
  std::vector<Rect> bounds_;  // A binary tree: entry k holds entries 2k and 2k + 1.
};

/// Arcs, filed by the tiles of the plane that they come near.
class Arcs {
 public:
  [[nodiscard]] std::size_t size() const { return arcs_.size(); }
  [[nodiscard]] const Arc& operator[](std::size_t i) const { return arcs_[i]; }

  void add(Arc arc) {
    const Rect reach = arc.bounds().grown(tile);
    for (long long i = tile_of(reach.min.x); i <= tile_of(reach.max.x); ++i) {
      for (long long j = tile_of(reach.min.y); j <= tile_of(reach.max.y); ++j)
        tiles_[index(i, j)].push_back(arcs_.size());
    }
    arcs_.push_back(std::move(arc));
  }

  /// Removes the arcs that pass the test, and returns whether there were any.
  template <std::predicate<Arc> Test>
  bool remove(const Test& test) {
    if (std::erase_if(arcs_, test) == 0) return false;
    for (std::vector<std::size_t>& list : tiles_) list.clear();
    for (Arc& arc : std::exchange(arcs_, {})) add(std::move(arc));
    return true;
  }

  /// Calls `visit(arc)` for each arc that meets `window`, and perhaps for others.
  template <std::invocable<Arc> Visit>
  void visit_near(const Rect& window, const Visit& visit) const {
    if (window.radius() > tile) {
      for (const Arc& arc : arcs_) visit(arc);
    } else {
      for (const std::size_t i : tiles_[index(tile_of(window.centre().x), tile_of(window.centre().y))]) visit(arcs_[i]);
    }
  }

  /// As `Arc::chords_in`, for all arcs.
  template <std::invocable<Xy, Xy> Visit>
  void chords_in(const Rect& window, const Visit& visit) const {
    visit_near(window, [&](const Arc& arc) { arc.chords_in(window, visit); });
  }

 private:
  // The box is under 2 wide, so its tiles can be numbered modulo `side`.
  static constexpr double tile = 1.0 / 16;
  static constexpr std::size_t side = 64;

  static long long tile_of(double coordinate) { return std::llround(coordinate / tile); }

  static std::size_t index(long long i, long long j) {
    return static_cast<std::size_t>(i) % side * side + static_cast<std::size_t>(j) % side;
  }

  std::vector<Arc> arcs_;
  std::vector<std::vector<std::size_t>> tiles_{side * side};
};

}  // namespace batten::detail::evolution
