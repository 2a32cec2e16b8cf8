#pragma once

#include <batten/core/monitor.hpp>
#include <batten/numeric/parallel.hpp>
#include <batten/together/path.hpp>
#include <map>
#include <set>
#include <tuple>

// Where outlines touch, gives them the same node. A road that ends on another's chord then has a junction, and two
// fields that list different points of one straight fence share it.

namespace batten::detail::together {

/// A node of one path that lies on another: on its node `index` if `along` is 0, and else on the chord after that.
struct Contact {
  std::size_t path;
  std::size_t index;
  double along;
  std::size_t other_path;
  std::size_t other_index;

  friend bool operator<(const Contact& a, const Contact& b) {
    return std::tie(a.path, a.index, a.along, a.other_path) < std::tie(b.path, b.index, b.along, b.other_path);
  }
};

/// Whether a point is the node just before a chord or just after it. At a sharp turn that may lie on the chord too.
template <int Dim>
bool has_next_to(const Path<Dim>& path, std::size_t chord, const Vec<Dim>& point) {
  return ((path.closed || chord > 0) && path[chord + path.nodes.size() - 1].point == point) ||
         ((path.closed || chord + 1 < path.chords()) && path[chord + 2].point == point);
}

/// Adds the ends of `other` that lie on `chord`, unless both paths already have that node.
template <int Dim>
void add_contacts(const std::vector<Path<Dim>>& paths, const PlaneChord& chord, const PlaneChord& other, double margin,
                  std::vector<Contact>& contacts) {
  const Path<Dim>& path = paths[chord.line];
  for (const std::size_t k : {other.index, other.index + 1}) {
    const Vec<2>& point = k == other.index ? other.from : other.to;
    if (chord.squared_distance(point) > margin * margin) continue;
    const double from = (point - chord.from).norm();
    const double to = (point - chord.to).norm();
    const std::size_t nearer = (chord.index + (to < from ? 1 : 0)) % path.nodes.size();
    if (std::min(from, to) > margin) {
      if (has_next_to(path, chord.index, paths[other.line][k].point)) continue;
      contacts.push_back({chord.line, chord.index, from / (from + to), other.line, k});
    } else if (other.line < chord.line && !(path[nearer].point == paths[other.line][k].point)) {
      contacts.push_back({chord.line, nearer, 0, other.line, k});
    }
  }
}

template <int Dim>
std::vector<Contact> find_contacts(const std::vector<Path<Dim>>& paths, const Plane<Dim>& plane, int threads,
                                   Monitor* monitor) {
  std::vector<PlaneLine> lines;
  lines.reserve(paths.size());
  for (const Path<Dim>& path : paths) lines.push_back(plane.line_of(path));
  const ChordIndex chords(std::move(lines));
  const double margin = plane.rounding();
  std::vector<std::vector<Contact>> found(paths.size());
  parallel_for(paths.size(), threads, [&](std::size_t line) {
    if (monitor != nullptr && monitor->is_overdue()) return;
    chords.pairs(line, margin, [&](const PlaneChord& a, const PlaneChord& b) {
      add_contacts(paths, a, b, margin, found[line]);
      add_contacts(paths, b, a, margin, found[line]);
    });
  });
  std::vector<Contact> contacts;
  for (const std::vector<Contact>& some : found) contacts.insert(contacts.end(), some.begin(), some.end());
  std::sort(contacts.begin(), contacts.end());
  return contacts;
}

/// Merges each run of equal nodes, a loop's return to its first among them.
template <int Dim>
void merge_repeats(Path<Dim>& path) {
  std::vector<Node<Dim>>& nodes = path.nodes;
  const auto absorbs = [](Node<Dim>& kept, const Node<Dim>& node) {
    if (!(kept.point == node.point)) return false;
    kept.tolerance = std::min(kept.tolerance, node.tolerance);
    kept.corner = kept.corner || node.corner;
    return true;
  };
  std::size_t count = 0;
  for (const Node<Dim>& node : nodes) {
    if (count == 0 || !absorbs(nodes[count - 1], node)) nodes[count++] = node;
  }
  if (path.closed && count > 1 && absorbs(nodes[0], nodes[count - 1])) --count;
  nodes.resize(count);
}

/// Points that are to be one, each with the lesser point that it is joined to. The least of them stands for all.
template <int Dim>
class Twins {
 public:
  /// Joins the ends of each chord no longer than `reach`, but for those of a path that would be left with too few.
  Twins(const std::vector<Path<Dim>>& paths, double reach) {
    std::vector<std::pair<Vec<Dim>, Vec<Dim>>> pairs;
    std::set<Vec<Dim>, Before> needed;
    for (const Path<Dim>& path : paths) {
      const std::size_t first = pairs.size();
      for (std::size_t i = 0; i < path.chords(); ++i) {
        if ((path[i + 1].point - path[i].point).max_norm() <= reach)
          pairs.emplace_back(path[i].point, path[i + 1].point);
      }
      if (path.chords() - (pairs.size() - first) >= (path.closed ? 3U : 1U)) continue;
      for (const Node<Dim>& node : path.nodes) needed.insert(node.point);
    }
    for (const auto& [a, b] : pairs) {
      const Vec<Dim> low = std::min((*this)(a), (*this)(b), Before());
      const Vec<Dim> high = std::max((*this)(a), (*this)(b), Before());
      const bool joins = low != high && (high - low).max_norm() <= reach && !needed.contains(a) && !needed.contains(b);
      if (joins) lesser_.emplace(high, low);
    }
  }

  /// The point that stands for this one. Each step leads to a lesser point, so the steps end.
  Vec<Dim> operator()(Vec<Dim> point) const {
    for (auto found = lesser_.find(point); found != lesser_.end(); found = lesser_.find(point)) point = found->second;
    return point;
  }

 private:
  struct Before {
    bool operator()(const Vec<Dim>& a, const Vec<Dim>& b) const {
      return std::ranges::lexicographical_compare(a.values, b.values);
    }
  };

  std::map<Vec<Dim>, Vec<Dim>, Before> lesser_;
};

/// Merges neighbouring nodes that differ only in their last digits, in every path that has either. No curve could turn
/// between them, and whether other outlines touch them would be decided by rounding.
template <int Dim>
void merge_twins(std::vector<Path<Dim>>& paths, const Plane<Dim>& plane) {
  constexpr double roundings = 1e4;  // As in `Plane::carried`: no fit can keep to a narrower gap.
  constexpr double share = 1e-3;     // Of the least tolerance, from which the move is taken.
  double reach = roundings * plane.rounding() * plane.frame().scale;
  for (const Path<Dim>& path : paths) {
    for (const Node<Dim>& node : path.nodes) reach = std::min(reach, share * node.tolerance);
  }
  const Twins<Dim> twins(paths, reach);
  for (Path<Dim>& path : paths) {
    for (Node<Dim>& node : path.nodes) {
      const Vec<Dim> twin = twins(node.point);
      const double move = Dim * (twin - node.point).max_norm();
      if (2 * move > node.tolerance) continue;
      node.point = twin;
      node.tolerance -= move;
    }
    merge_repeats(path);
  }
}

/// A node that only rounding keeps from one of an earlier path moves onto it, and a chord gains the nodes that lie on
/// it. An overdue `monitor` leaves that unfinished.
template <int Dim>
void weld(std::vector<Path<Dim>>& paths, const Plane<Dim>& plane, int threads, Monitor* monitor = nullptr) {
  merge_twins(paths, plane);
  const std::vector<Contact> contacts = find_contacts(paths, plane, threads, monitor);
  const auto point_of = [&](const Contact& contact) { return paths[contact.other_path][contact.other_index].point; };
  for (const Contact& contact : contacts) {
    if (contact.along == 0) paths[contact.path][contact.index].point = point_of(contact);
  }
  std::vector<Path<Dim>> welded(paths.size());
  auto contact = contacts.begin();
  for (std::size_t k = 0; k < paths.size(); ++k) {
    const Path<Dim>& path = paths[k];
    welded[k].closed = path.closed;
    welded[k].nodes.reserve(path.nodes.size());
    for (std::size_t i = 0; i < path.nodes.size(); ++i) {
      welded[k].nodes.push_back(path[i]);
      for (; contact != contacts.end() && contact->path == k && contact->index == i; ++contact) {
        if (contact->along == 0) continue;
        const double tolerance = std::max(path[i].tolerance, path[i + 1].tolerance);
        welded[k].nodes.push_back({point_of(*contact), tolerance, path[i].source, false, true});
      }
    }
    merge_repeats(welded[k]);
  }
  paths = std::move(welded);
}

}  // namespace batten::detail::together
