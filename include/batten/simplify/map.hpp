#pragma once

// Thins and rounds the lines of a map together. Each border is thinned once. Where sides then meet, or a vertex has
// changed sides, vertices and decimals are put back until the map fits together as it did.

#include <batten/simplify/border.hpp>
#include <batten/together/borders.hpp>
#include <batten/together/weld.hpp>

namespace batten::detail::simplify {

/// A value with so many decimals, or as it is if a double has no more than those.
inline double with_decimals(double value, int decimals) {
  constexpr int exact_powers = 22;
  constexpr double whole_numbers = 1e15;
  const double power = std::pow(10.0, std::min(decimals, exact_powers));
  if (decimals > exact_powers || !(std::abs(value) * power < whole_numbers)) return value;
  return std::round(value * power) / power;
}

inline Vec<2> with_decimals(const Vec<2>& point, int decimals) {
  return {with_decimals(point.x(), decimals), with_decimals(point.y(), decimals)};
}

/// How far the vertices of a map may move.
struct MapTolerance {
  double least;  // In the map's units, along the axis and at the place where that is least.
  /// `Vertex::scale`, for all places in a box.
  FunctionRef<Vec<2>(const Bounds<2>&)> scale;

  /// The fewest with which rounding takes about a third of the tolerance. A larger share costs more positions than
  /// the shorter numbers save.
  [[nodiscard]] int decimals() const {
    constexpr double share = 0.36;
    return static_cast<int>(std::clamp(std::ceil(-std::log10(std::numbers::sqrt2 * share * least)), 0.0, 400.0));
  }

  /// The points as vertices that are not rounded.
  [[nodiscard]] std::vector<Vertex> line_of(std::span<const Vec<2>> points) const {
    std::vector<Vertex> line(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      Bounds<2> chords;
      for (const std::size_t k : {i - (i > 0 ? 1 : 0), i, std::min(i + 1, points.size() - 1)}) chords.add(points[k]);
      line[i] = {points[i], points[i], scale(chords)};
    }
    return line;
  }
};

class MapThinning {
 public:
  using Path = together::Path<2>;

  /// The paths that are `held` keep all their vertices, to the last digit. Nodes that are corners are kept too.
  MapThinning(std::vector<Path> paths, const Indices& held, const MapTolerance& tolerance, int threads,
              Monitor& monitor)
      : paths_(std::move(paths)), decimals_(tolerance.decimals()), monitor_(monitor) {
    const together::Plane<2> plane(paths_);
    for (const Path& path : paths_) {
      for (const together::Node<2>& node : path.nodes) box_.add(node.point);
    }
    margin_ = plane.rounding() * plane.frame().scale / tolerance.least;
    together::weld(paths_, plane, threads);
    for (const std::size_t k : held) {
      for (together::Node<2>& node : paths_[k].nodes) {
        node.corner = true;
        finer_[key_of(node.point)] = all_decimals;
      }
    }
    network_ = together::Cutter<2>(paths_).cut();
    borders_.resize(network_.borders.size());
    for (std::size_t k = 0; k < borders_.size(); ++k) lay_out(k, tolerance);
    find_crossings();
    parallel_for(borders_.size(), threads, [&](std::size_t k) { thin(borders_[k]); });
    // Each round keeps a vertex or adds a decimal, and from `most_rounds` on it restores a border whole.
    for (int round = 0; !monitor.should_stop() && find_faults(); ++round) mend(round >= most_rounds);
  }

  /// The nodes that a path keeps, at their rounded places. A loop does not repeat its first.
  [[nodiscard]] std::vector<together::Node<2>> nodes_of(std::size_t path) const {
    std::vector<together::Node<2>> nodes;
    for (const together::Section& section : network_.sections[path]) {
      const ThinBorder& border = borders_[section.border];
      const std::size_t chords = border.line.size() - 1;
      if (!nodes.empty()) nodes.pop_back();
      for (std::size_t k = 0; k < border.kept.size(); ++k) {
        const std::size_t i = border.kept[section.reversed ? border.kept.size() - 1 - k : k];
        const std::size_t along = section.reversed ? 2 * chords - i - border.shift : chords + i + border.shift;
        const std::size_t lap = network_.borders[section.border].closed ? 0 : chords;
        nodes.push_back(paths_[path].nodes[(section.first + along - lap) % paths_[path].nodes.size()]);
        nodes.back().point = border.line[i].written;
      }
    }
    if (paths_[path].closed) nodes.pop_back();
    return nodes;
  }

 private:
  static constexpr int most_rounds = 40;  // Each about halves a side, so only a tangle needs more.
  static constexpr int all_decimals = 1000;

  using Key = std::pair<double, double>;
  using Pair = std::pair<std::size_t, std::size_t>;

  static Key key_of(const Vec<2>& point) { return {point.x(), point.y()}; }

  [[nodiscard]] int decimals_at(const Vec<2>& point) const {
    const auto found = finer_.find(key_of(point));
    return found == finer_.end() ? decimals_ : found->second;
  }

  [[nodiscard]] Vec<2> rounded(const Vec<2>& point) const { return with_decimals(point, decimals_at(point)); }

  /// A loop starts at the vertex farthest from its first, which is a corner if it has any.
  void lay_out(std::size_t k, const MapTolerance& tolerance) {
    const together::Border<2>& given = network_.borders[k];
    ThinBorder& border = borders_[k];
    const auto reach = [&](std::size_t i) { return (given[i].point - given[0].point).squared_norm(); };
    for (std::size_t i = 0; given.closed && i < given.nodes.size(); ++i) {
      if (reach(i) > reach(border.shift)) border.shift = i;
    }
    std::vector<Vec<2>> points(given.chords() + 1);
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = given[i + border.shift].point;
    border.line = tolerance.line_of(points);
    border.checked.resize(points.size());
  }

  /// Borders that cross already cannot be kept apart.
  void find_crossings() {
    std::vector<PlaneLine> lines;
    for (const ThinBorder& border : borders_) {
      lines.emplace_back();
      for (const Vertex& vertex : border.line) lines.back().push_back(vertex.point);
    }
    const ChordIndex chords(std::move(lines));
    const auto side_of = [&](const PlaneChord& chord) { return side(chord.line, chord.index, chord.index + 1); };
    for (std::size_t k = 0; k < chords.size(); ++k) {
      const auto is_open = [&](std::size_t other) { return other >= k && !crossing_.contains({k, other}); };
      for (std::size_t i = 0; i + 1 < chords[k].size() && !monitor_.should_stop(); ++i) {
        const PlaneChord own = chords.chord(k, i);
        chords.overlaps(own.bounds(), is_open, [&](const PlaneChord& other) {
          if ((other.line > k || other.index > i) && side_of(own).meets(side_of(other), 0))
            crossing_.emplace(k, other.line);
        });
      }
    }
  }

  /// Gives a vertex its places to the left and the right, as far out as rounding allows. None is beyond the map's box,
  /// and a vertex on that stays there, since maps are cut along it.
  void set_aside(Vertex& vertex, const Vec<2>& direction) const {
    const Vec<2> along = vertex.scaled(direction).normalized();
    const Vec<2> left{-along.y() / vertex.scale.x(), along.x() / vertex.scale.y()};
    const auto is_inside = [&](const Vec<2>& at) {
      return std::min((at - box_.min).min(box_.max - at).x(), (at - box_.min).min(box_.max - at).y()) > 0;
    };
    for (const std::size_t k : {0U, 1U}) {
      vertex.aside[k] = vertex.written;
      for (const double share : {0.95, 0.7}) {
        const Vec<2> at = with_decimals(vertex.point + (k == 0 ? share : -share) * left, decimals_);
        const bool fits =
            is_inside(vertex.point) && is_inside(at) && vertex.scaled(at - vertex.point).squared_norm() < 1;
        if (fits && vertex.aside[k] == vertex.written) vertex.aside[k] = at;
      }
    }
  }

  void thin(ThinBorder& border) const {
    std::vector<Vertex>& line = border.line;
    for (Vertex& vertex : line) vertex.written = rounded(vertex.point);
    for (std::size_t i = 1; i + 1 < line.size(); ++i) set_aside(line[i], line[i + 1].point - line[i - 1].point);
    border.kept = {0};
    monitor_.should_stop() ? border.kept.push_back(line.size() - 1) : border.thin_to(line.size() - 1);
  }

  [[nodiscard]] Side side(std::size_t border, std::size_t first, std::size_t last) const {
    return {border, first, std::span(borders_[border].line).subspan(first, last - first + 1)};
  }

  void add_sides(std::size_t border, std::vector<Side>& sides) const {
    const Indices& kept = borders_[border].kept;
    for (std::size_t k = 1; k < kept.size(); ++k) sides.push_back(side(border, kept[k - 1], kept[k]));
  }

  /// Of sides that are at fault together, marks what has moved most: a side to be split, or an end to be rounded
  /// again. One that is aside first goes back, and then gets a decimal more.
  void blame(std::span<const Side> sides) {
    double most = 0;
    const Side* worst = nullptr;
    const Vertex* moved = nullptr;
    for (const Side& own : sides) {
      constexpr double any = 1e-300;  // A side that leaves out vertices can be split, even if they lie on it.
      const double error = Thinning(own.line).farthest(0, own.line.size() - 1).second + (own.line.size() > 2 ? any : 0);
      if (error > most) std::tie(most, worst, moved) = std::tuple(error, &own, nullptr);
      for (const Vertex* const end : {&own.from(), &own.to()}) {
        const double shift = end->scaled(end->written - end->point).squared_norm();
        if (shift > most) std::tie(most, worst, moved) = std::tuple(shift, &own, end);
      }
    }
    if (worst != nullptr) at_fault_.insert(worst->border);
    if (moved != nullptr)
      to_refine_[key_of(moved->point)] = decimals_at(moved->point) + (moved->written == rounded(moved->point) ? 1 : 0);
    if (moved == nullptr && worst != nullptr) to_split_.emplace(worst->border, worst->first);
  }

  /// A ring must keep its sense, and enough of its area to be seen.
  void check_area(std::size_t path) {
    constexpr double least_share = 1.0 / 3;  // The best triangle in a circle has 0.41.
    std::vector<Side> sides;
    const Vertex& origin = borders_[network_.sections[path][0].border].line[0];
    const auto swept = [&](const Vec<2>& a, const Vec<2>& b) {
      return cross(origin.scaled(a - origin.point), origin.scaled(b - origin.point));
    };
    double before = 0;
    double after = 0;
    for (const together::Section& section : network_.sections[path]) {
      const double sign = section.reversed ? -1 : 1;
      const std::size_t first = sides.size();
      add_sides(section.border, sides);
      for (const Side& own : std::span(sides).subspan(first)) {
        after += sign * swept(own.from().written, own.to().written);
        for (std::size_t i = 1; i < own.line.size(); ++i)
          before += sign * swept(own.line[i - 1].point, own.line[i].point);
      }
    }
    if (after * before < least_share * before * before) blame(sides);
  }

  [[nodiscard]] bool conflict(const Side& a, const Side& b) const {
    if (crossing_.contains({std::min(a.border, b.border), std::max(a.border, b.border)})) return false;
    return a.meets(b, margin_) || a.has_passed(b.from()) || a.has_passed(b.to()) || b.has_passed(a.from()) ||
           b.has_passed(a.to());
  }

  /// Tests the sides that have changed. Returns whether there is anything to mend.
  bool find_faults() {
    std::vector<Side> sides;
    for (std::size_t k = 0; k < borders_.size(); ++k) add_sides(k, sides);
    std::vector<Bounds<2>> boxes(sides.size());
    std::ranges::transform(sides, boxes.begin(), &Side::bounds);
    const BoxIndex index(boxes);
    const auto checked = [&](const Side& own) -> char& { return borders_[own.border].checked[own.first]; };
    for (std::size_t k = 0; k < sides.size() && !monitor_.should_stop(); ++k) {
      const Side& own = sides[k];
      if (std::exchange(checked(own), 1) != 0) continue;
      if (!own.is_sound()) blame({&own, 1});
      index.overlaps(boxes[k], [&](std::size_t other) {
        if (other != k && conflict(own, sides[other])) blame(std::array{own, sides[other]});
      });
    }
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      if (paths_[k].closed) check_area(k);
    }
    return !at_fault_.empty();
  }

  void mend(bool whole) {
    for (const std::size_t k : std::exchange(at_fault_, {})) whole ? restore(borders_[k]) : split_sides(k);
    for (const auto& [key, decimals] : to_refine_) finer_[key] = decimals;
    for (ThinBorder& border : borders_) {
      for (std::size_t k = 0; k < border.kept.size(); ++k) {
        Vertex& vertex = border.line[border.kept[k]];
        if (!to_refine_.contains(key_of(vertex.point))) continue;
        vertex.written = rounded(vertex.point);
        border.checked[border.kept[k]] = border.checked[border.kept[k > 0 ? k - 1 : 0]] = 0;
      }
    }
    to_split_.clear();
    to_refine_.clear();
  }

  void split_sides(std::size_t k) {
    ThinBorder& border = borders_[k];
    for (const std::size_t last : std::exchange(border.kept, {})) {
      if (border.kept.empty() || !to_split_.contains({k, border.kept.back()})) {
        border.kept.push_back(last);
        continue;
      }
      border.checked[border.kept.back()] = 0;
      border.thin_to(Thinning(border.line).farthest(border.kept.back(), last).first);
      border.thin_to(last);
    }
  }

  void restore(ThinBorder& border) {
    border.kept.resize(border.line.size());
    std::iota(border.kept.begin(), border.kept.end(), std::size_t{0});
    for (const Vertex& vertex : border.line) to_refine_[key_of(vertex.point)] = all_decimals;
  }

  std::vector<Path> paths_;
  int decimals_;
  Monitor& monitor_;
  double margin_ = 0;  // In tolerances: rounding could bring sides together that are as close as this.
  Bounds<2> box_;
  together::Network<2> network_;
  std::vector<ThinBorder> borders_;
  std::map<Key, int> finer_;  // The points that have more decimals.
  std::set<Pair> crossing_;
  // What the last tests found.
  std::set<std::size_t> at_fault_;
  std::set<Pair> to_split_;       // A border, and the first vertex of a side.
  std::map<Key, int> to_refine_;  // With the decimals that each is to get.
};

}  // namespace batten::detail::simplify
