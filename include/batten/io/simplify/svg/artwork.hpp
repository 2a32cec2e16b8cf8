#pragma once

// All the segments of a drawing in one list, each with what is asked of it.

#include <batten/io/read/svg/corners.hpp>
#include <batten/io/simplify/svg/spelling.hpp>
#include <batten/io/simplify/svg/survey.hpp>
#include <batten/io/simplify/svg/tuning.hpp>
#include <batten/simplify/thinning.hpp>

namespace batten::detail::simplify {

/// A shape in its own coordinates, counted in ticks.
struct Figure {
  Ticks ticks;
  double tolerance;
  std::vector<Transform> transforms;  // To the root's coordinates, counted in the drawing's tolerances.
  Stroke stroke;
  bool editable;
  bool only_lines;
  std::vector<Subpath> subpaths{};
  std::size_t first_contour = 0;

  /// Whether a stroke hides any gap between it and its neighbours.
  [[nodiscard]] bool is_thickly_stroked() const { return stroke.half_width >= tolerance; }

  /// Whether equal numbers are at equal places in both.
  [[nodiscard]] bool has_frame_of(const Figure& other) const {
    return editable && other.editable && transforms == other.transforms && tolerance == other.tolerance;
  }
};

struct Edge {
  Segment segment;
  std::size_t contour;
  double tolerance;
  double across = unlimited;  // A level line may have a finer one for the coordinate that stays the same.
  bool corner = false;        // At its start.
  // Edges that coincide are twins, and the first of them is their leader.
  std::size_t leader = 0;
  bool reversed = false;  // Beside the leader.
  std::size_t twins = 1;  // Of a leader: how many there are, with itself.
};

/// A subpath's edges. Segments too short to have a direction are left out, so there may be gaps up to `snap` between
/// them. One that is only a dot has none.
struct Contour {
  std::size_t figure;
  std::size_t first;
  std::size_t end;
  bool closed;
};

struct Artwork {
  std::vector<Figure> figures;
  std::vector<Contour> contours;
  std::vector<Edge> edges;

  [[nodiscard]] const Figure& figure_of(std::size_t edge) const {
    return figures[contours[edges[edge].contour].figure];
  }

  /// Each contour has a node more than it has edges. This is the one at an edge's start, and the next is at its end.
  [[nodiscard]] std::size_t node_of(std::size_t edge) const { return edge + edges[edge].contour; }

  void add(Figure figure) {
    figure.first_contour = contours.size();
    for (const Subpath& subpath : figure.subpaths) add_contour(subpath, figure.tolerance);
    figures.push_back(std::move(figure));
  }

 private:
  void add_contour(const Subpath& subpath, double tolerance) {
    constexpr double least_size = 8;  // In tolerances. A smaller subpath gets a finer one, so that it keeps its form.
    Bounds<2> box{subpath.start, subpath.start};
    for (const Segment& segment : subpath.segments) {
      for (const double u : {0.25, 0.5, 0.75, 1.0}) box.add(segment.at(u));
    }
    const double own = std::clamp(box.size().norm() / least_size, svg_tuning::held * tolerance, tolerance);
    Contour contour{figures.size(), edges.size(), edges.size(), subpath.closed};
    if (box.size().norm() > svg_tuning::held * tolerance) add_edges(subpath.segments, own, svg_tuning::snap * own);
    contour.end = edges.size();
    contours.push_back(contour);
    mark_corners(contour, own);
  }

  /// Relative coordinates seldom bring a loop back to its start exactly, which leaves a speck of a closing line.
  void add_edges(const std::vector<Segment>& segments, double tolerance, double snap) {
    constexpr double contrast = 8;  // Among its like, a tiny segment is part of a finely flattened curve.
    double skipped = 0;
    for (std::size_t k = 0; k < segments.size(); ++k) {
      const double reach = segments[k].reach();
      const auto dwarfs = [&](std::size_t other) {
        return other < segments.size() && segments[other].reach() > contrast * reach;
      };
      const bool is_speck = reach == 0 || (skipped + reach <= snap && (dwarfs(k - 1) || dwarfs(k + 1)));
      skipped = is_speck ? skipped + reach : 0;
      if (!is_speck)
        edges.push_back(
            {.segment = segments[k], .contour = contours.size(), .tolerance = tolerance, .leader = edges.size()});
    }
  }

  /// By the rule with which `fit` reads a drawing.
  void mark_corners(const Contour& contour, double tolerance) {
    const double least = svg_tuning::snap * tolerance;
    std::vector<svg_in::Join> joins;
    double length = 0;
    for (std::size_t k = contour.first; k < contour.end; ++k) {
      const Segment& before = edges[k > contour.first ? k - 1 : contour.end - 1].segment;
      const Segment& own = edges[k].segment;
      if (k > contour.first || contour.closed)
        joins.push_back({k, length, before.arriving(least).normalized(), own.leaving(least).normalized(),
                         !before.is_line() || !own.is_line()});
      length += own.reach();
    }
    for (const std::size_t k : svg_in::find_corners(std::move(joins), length, contour.closed, tolerance))
      edges[k].corner = true;
  }
};

}  // namespace batten::detail::simplify
