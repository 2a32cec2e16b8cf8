#pragma once

// New subpaths for all the figures of an artwork, with each shared run simplified once.

#include <batten/io/simplify/svg/gaps.hpp>
#include <batten/io/simplify/svg/search.hpp>

namespace batten::detail::simplify {

class Rewrite {
 public:
  /// The artwork must outlive this.
  Rewrite(Artwork& art, int threads, Monitor& monitor)
      : art_(art), nodes_(settled(art, monitor)), run_of_(art.edges.size()) {
    for (const Contour& contour : art.contours) {
      if (art.figures[contour.figure].editable) cut(contour);
    }
    segments_.resize(runs_.size());
    parallel_for(runs_.size(), threads, [&](std::size_t k) {
      if (leader_of(k) == k && !monitor.should_stop())
        segments_[k] = RunSearch(art_, nodes_, runs_[k], monitor).segments();
    });
  }

  /// There are none if a run could not be written within the tolerance.
  [[nodiscard]] std::vector<Subpath> subpaths_of(const Figure& figure) const {
    std::vector<Subpath> subpaths;
    for (std::size_t k = 0; k < figure.subpaths.size(); ++k) {
      const Contour& contour = art_.contours[figure.first_contour + k];
      Subpath& subpath = subpaths.emplace_back(Subpath{{}, {}, contour.closed});
      if (contour.first == contour.end) subpath = dot_of(figure.subpaths[k], figure);
      for (std::size_t edge = contour.first; edge < contour.end; edge = runs_[run_of_[edge]].end) {
        const std::vector<Segment>& own = segments_[leader_of(run_of_[edge])];
        if (own.empty()) return {};
        for (std::size_t i = 0; i < own.size(); ++i)
          subpath.segments.push_back(art_.edges[edge].reversed ? own[own.size() - 1 - i].reversed() : own[i]);
      }
      subpath.start = subpath.segments.front().from;
    }
    return subpaths;
  }

  /// Whether it has a node in common with another contour, so that it must be rewritten if that is.
  [[nodiscard]] bool is_tied(const Figure& figure) const {
    for (const Contour& contour : std::span(art_.contours).subspan(figure.first_contour, figure.subpaths.size())) {
      for (std::size_t k = contour.first; k < contour.end; ++k) {
        if (nodes_.is_pinned(art_.node_of(k)) || nodes_.is_pinned(art_.node_of(k) + 1)) return true;
      }
    }
    return false;
  }

 private:
  static Nodes settled(Artwork& art, Monitor& monitor) {
    find_twins(art);
    Gaps(art).narrow(monitor);
    for (const Contour& contour : art.contours) steady_strokes(art, contour);
    for (const Edge& edge : art.edges)
      art.edges[edge.leader].tolerance = std::min(art.edges[edge.leader].tolerance, edge.tolerance);
    for (const Contour& contour : art.contours) bridge_specks(art, contour);
    return Nodes(art);
  }

  /// Where a speck was left out, the edges on its two sides need the room to meet.
  static void bridge_specks(Artwork& art, const Contour& contour) {
    constexpr double room = 8;
    for (std::size_t k = contour.first + (contour.closed ? 0 : 1); k < contour.end; ++k) {
      Edge& before = art.edges[k > contour.first ? k - 1 : contour.end - 1];
      const double least = room * (art.edges[k].segment.from - before.segment.to).norm();
      for (Edge* const edge : {&before, &art.edges[k]}) edge->tolerance = std::max(edge->tolerance, least);
    }
  }

  /// A small move of a short edge turns it, and so swings the cap or the miter of a wide stroke.
  static void steady_strokes(Artwork& art, const Contour& contour) {
    const Figure& figure = art.figures[contour.figure];
    const auto steady = [&](Edge& edge, double lever) {
      // Both its ends may move, and the stroke gets half the tolerance.
      if (lever > 0)
        edge.tolerance =
            std::min(edge.tolerance, figure.tolerance * std::max(edge.segment.reach() / (3 * lever), svg_tuning::held));
    };
    for (std::size_t k = contour.first; k < contour.end; ++k) {
      Edge& before = art.edges[k > contour.first ? k - 1 : contour.end - 1];
      Edge& after = art.edges[k];
      const bool is_end = !contour.closed && k == contour.first;
      if (!is_end && !after.corner) continue;
      const double lever = is_end ? figure.stroke.lever_at_end()
                                  : figure.stroke.lever_at(before.segment.arriving().normalized(),
                                                           after.segment.leaving().normalized(), figure.tolerance);
      steady(before, lever);
      steady(after, lever);
    }
  }

  /// A subpath too small to have a form shows only its caps. It keeps its place, and its direction if it is open.
  static Subpath dot_of(const Subpath& old, const Figure& figure) {
    const auto rounded = [&](const Vec<2>& v, double reach) {
      return Vec<2>{figure.ticks.shortest(v.x(), reach), figure.ticks.shortest(v.y(), reach)};
    };
    const Vec<2> start = rounded(old.start, figure.tolerance / 2);
    const Vec<2> way = old.segments.back().to - old.start;
    return {start, {Segment::line(start, start + rounded(way, way.norm() * svg_tuning::smooth_turn))}, old.closed};
  }

  void cut(const Contour& contour) {
    const Figure& figure = art_.figures[contour.figure];
    for (std::size_t k = contour.first; k < contour.end; ++k) {
      if (k == contour.first || nodes_.is_pinned(art_.node_of(k)))
        runs_.push_back({k, k, figure.stroke, figure.only_lines});
      runs_.back().end = k + 1;
      run_of_[k] = runs_.size() - 1;
      Run& leader = runs_[run_of_[art_.edges[k].leader]];
      leader.stroke.add(figure.stroke);
      leader.only_lines = leader.only_lines || figure.only_lines;
    }
  }

  [[nodiscard]] std::size_t leader_of(std::size_t run) const { return run_of_[art_.edges[runs_[run].first].leader]; }

  const Artwork& art_;
  Nodes nodes_;
  std::vector<Run> runs_;
  Indices run_of_;                              // For each edge.
  std::vector<std::vector<Segment>> segments_;  // For each run that leads.
};

}  // namespace batten::detail::simplify
