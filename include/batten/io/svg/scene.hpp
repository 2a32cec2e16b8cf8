#pragma once

// The main panel of the diagnostic picture.

#include <batten/io/summary.hpp>
#include <batten/io/svg/comb.hpp>
#include <batten/io/svg/style.hpp>
#include <batten/io/svg/view.hpp>
#include <batten/numeric/segments.hpp>
#include <set>

namespace batten::detail::svg {

/// With more control points than this, the polygon and the comb would only hide the curve.
inline constexpr std::size_t most_shown_control_points = 1500;

inline bool is_outlier(const Report& report, std::size_t index) {
  return std::binary_search(report.outliers.begin(), report.outliers.end(), index);
}

/// Calls `visit` with each of the sources' points that is no outlier.
template <std::invocable<const Vec<3>&> Visit>
void visit_points(const Document& document, const Visit& visit) {
  std::size_t index = 0;
  for (const Source& source : document.sources) {
    for (Eigen::Index i = 0; i < source.points.rows(); ++i) {
      if (!is_outlier(document.report, index++)) visit(io::row_of(source.points, i));
    }
  }
}

/// Calls `visit` with each point that the picture must show, besides the curves.
template <std::invocable<const Vec<3>&> Visit>
void visit_marks(const Document& document, const Visit& visit) {
  visit_points(document, visit);
  for (const SingularPoint& point : document.singular_points) visit(io::in_space(point.at));
  for (const Box<>& box : document.doubtful) {
    visit(io::in_space(box.min));
    visit(io::in_space(box.max));
  }
}

/// The ends of a segment's part in a box, as seen from above, if it has any.
inline std::optional<std::pair<Vec<3>, Vec<3>>> clipped(const Vec<3>& from, const Vec<3>& to, const Bounds<3>& box) {
  const Vec<3> way = to - from;
  SegmentPart part;
  for (int d = 0; d < 2; ++d) {
    part.keep_positive(from[d] - box.min[d], way[d]);
    part.keep_positive(box.max[d] - from[d], -way[d]);
  }
  if (part.empty() || !way.is_finite()) return {};
  return std::pair(from + way * part.low, from + way * part.high);
}

/// A document placed on the page.
class Scene {
 public:
  /// The document must outlive the scene, as must the paths that its last curves stand in for.
  Scene(const Document& document, double top, bool graph, std::span<const ArcPath> paths)
      : document_(&document), paths_(paths), top_(top) {
    io::Extent data;
    visit_marks(document, [&](const Vec<3>& point) { data.add(point); });
    for (const CurveData& curve : document.curves) data.add_rows(curve.control_points);
    view_.origin = data.centre();
    view_.scale = 1 / data.radius();
    spatial_ = io::dimension_of(document, "SVG") == 3 && data.half_sides().z() > 0;
    if (spatial_) view_.tilt();
    if (graph) stretch(data.half_sides());
    frame(seen());
    for (const CurveData& curve : document.curves) curves_.push_back(view_(curve));
  }

  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] const std::vector<std::vector<Arc<3>>>& curves() const { return curves_; }
  [[nodiscard]] double bottom() const { return top_ + height_; }
  [[nodiscard]] bool spatial() const { return spatial_; }
  [[nodiscard]] bool detailed() const {
    return !curves_.empty() && paths_.empty() && io::count_control_points(*document_) <= most_shown_control_points;
  }

  /// Whether it marks the lines and the joints of paths.
  [[nodiscard]] bool shows_moves() const { return !paths_.empty(); }

  /// The point that the report names as the worst.
  [[nodiscard]] std::optional<Vec<3>> worst() const {
    return document_->report.max_error > 0 ? source_point(document_->report.worst_point) : std::nullopt;
  }

  /// The points that the report's notes speak of, as far as the document has them.
  [[nodiscard]] std::vector<Vec<3>> noted() const { return source_points(document_->report.noted_points); }

  void draw(std::ostream& out) const {
    print(out, R"(<clipPath id="scene"><rect y=")", top_, "\" width=\"", page_width, "\" height=\"", height_,
          "\"/></clipPath>\n<g clip-path=\"url(#scene)\">\n");
    if (detailed()) comb_of(curves_).draw(out, style::comb);
    if (!document_->obstacles.empty()) obstacles().draw(out, style::obstacles);
    dots().draw(out, style::points);
    if (detailed()) polygons().draw(out, style::polygon);
    for (std::size_t i = 0; i < curves_.size(); ++i) {
      Path path;
      path.curve(curves_[i], document_->curves[i].closed, detailed() ? 0.02 : 0.4, true);
      path.draw(out, style::curve);
    }
    if (detailed()) draw_control_points(out);
    if (shows_moves()) draw_moves(out);
    doubts().draw(out, style::doubtful);
    draw_singular_points(out);
    if (const std::optional<Vec<3>> point = worst()) circle(out, *point, 8, style::worst);
    noted_marks().draw(out, style::noted);
    outlier_marks().draw(out, style::outlier);
    print(out, "</g>\n");
  }

 private:
  /// A point on the page, counting through all sources.
  [[nodiscard]] std::optional<Vec<3>> source_point(std::size_t index) const {
    for (const Source& source : document_->sources) {
      const auto rows = static_cast<std::size_t>(source.points.rows());
      if (index < rows) return view_(io::row_of(source.points, static_cast<Eigen::Index>(index)));
      index -= rows;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<Vec<3>> source_points(const std::vector<std::size_t>& indices) const {
    std::vector<Vec<3>> points;
    for (const std::size_t index : indices) {
      if (const std::optional<Vec<3>> point = source_point(index)) points.push_back(*point);
    }
    return points;
  }

  /// A graph's x is stretched to suit the page. Distances along y keep the view's scale.
  void stretch(const Vec<3>& half_sides) {
    constexpr double aspect = 2;
    const double height = half_sides.y() > 1e-300 ? half_sides.y() : 1;
    view_.scale = 1 / height;
    view_.axes[0][0] = std::min(aspect * height / half_sides.x(), std::numeric_limits<double>::max());
  }

  /// All that must show, and the control points, outliers and obstacles as far as they are near it.
  [[nodiscard]] io::Extent seen() const {
    io::Extent extent;
    visit_marks(*document_, [&](const Vec<3>& point) { extent.add(view_(point)); });
    for (const CurveData& curve : document_->curves) extent.add(bounds_of(view_(curve)));
    constexpr double widest_margin = 0.6;  // Of the radius. More shows more of the polygon, and the curve smaller.
    const double radius = extent.radius();
    const Bounds<3> limits = extent.box().widened(widest_margin * radius);
    for (const CurveData& curve : document_->curves) {
      for (Eigen::Index i = 0; i < curve.control_points.rows(); ++i) {
        extent.add(limits.clamp(view_(io::row_of(curve.control_points, i))));
      }
    }
    for (const Vec<3>& point : source_points(document_->report.outliers)) extent.add(limits.clamp(point));
    constexpr double obstacle_margin = 0.15;  // Likewise. A map may be far larger than the path.
    const Bounds<3> nearby = limits.widened((obstacle_margin - widest_margin) * radius);
    for (const auto& [x0, y0, x1, y1] : document_->obstacles.segments()) {
      if (const auto part = clipped(view_({x0, y0, 0.0}), view_({x1, y1, 0.0}), nearby)) {
        extent.add(part->first);
        extent.add(part->second);
      }
    }
    return extent;
  }

  /// Zooms to fill the panel, which is as high as the drawing needs.
  void frame(const io::Extent& extent) {
    constexpr double lowest = 160;
    constexpr double highest = 640;
    constexpr double border = longest_tooth + 6;
    const Vec<3> sides = 2 * extent.half_sides().max(Bounds<3>::filled(1e-6 * extent.radius()));
    const double zoom = std::min((page_width - 2 * border - margin) / sides.x(), (highest - 2 * border) / sides.y());
    height_ = std::max(lowest, std::round(zoom * sides.y() + 2 * border));
    view_.scale *= zoom;
    view_.place = Vec<3>(page_width / 2, top_ + height_ / 2, 0) - zoom * extent.centre();
  }

  /// One dot in each small cell of the page, so that a million points make a small file.
  [[nodiscard]] Path dots() const {
    constexpr double cell = 2;
    const auto index = [](double at, double most) {
      return static_cast<std::size_t>(std::clamp(at, 0.0, most) / cell);
    };
    const std::size_t columns = index(page_width, page_width) + 1;
    std::vector<bool> taken(columns * (index(bottom(), bottom()) + 1));
    Path path(1);
    visit_points(*document_, [&](const Vec<3>& own) {
      const Vec<3> point = view_(own);
      const std::size_t at = index(point.y(), bottom()) * columns + index(point.x(), page_width);
      if (!taken[at]) path.dot(point);
      taken[at] = true;
    });
    return path;
  }

  /// Their parts that are in the panel. A point that is drawn already is left out, so that a large scan makes a small
  /// file.
  [[nodiscard]] Path obstacles() const {
    const Bounds<3> panel{{0.0, top_, 0.0}, {page_width, bottom(), 0.0}};
    std::set<std::pair<double, double>> taken;
    Path path(1);
    for (const auto& [x0, y0, x1, y1] : document_->obstacles.segments()) {
      const auto part = clipped(view_({x0, y0, 0.0}), view_({x1, y1, 0.0}), panel);
      if (!part) continue;
      const auto& [from, to] = *part;
      if ((to - from).max_norm() >= 1) {
        path.move(from).line(to);
      } else if (taken.emplace(std::round(from.x()), std::round(from.y())).second) {
        path.dot(from);
      }
    }
    return path;
  }

  /// An outlier beyond the panel is marked at its edge.
  [[nodiscard]] Path outlier_marks() const {
    constexpr double radius = 3.5;
    const Bounds<3> panel{{2 * radius, top_ + 2 * radius, 0.0}, {page_width - 2 * radius, bottom() - 2 * radius, 0.0}};
    Path path(1);
    for (const Vec<3>& point : source_points(document_->report.outliers)) path.cross(panel.clamp(point), radius);
    return path;
  }

  [[nodiscard]] Path polygons() const {
    Path path;
    for (const CurveData& curve : document_->curves) {
      const auto count = static_cast<Eigen::Index>(curve.size()) + (curve.closed ? 1 : 0);
      path.move(view_(io::row_of(curve.control_points, 0)));
      for (Eigen::Index i = 1; i < count; ++i) path.line(view_(io::row_of(curve.control_points, i)));
    }
    return path;
  }

  void draw_control_points(std::ostream& out) const {
    const double radius = io::count_control_points(*document_) > 200 ? 1.6 : 2.6;
    print(out, "<g ", style::control, ">\n");
    for (const CurveData& curve : document_->curves) {
      for (Eigen::Index i = 0; i < static_cast<Eigen::Index>(curve.size()); ++i) {
        circle(out, view_(io::row_of(curve.control_points, i)), radius, "");
      }
    }
    print(out, "</g>\n");
  }

  void draw_moves(std::ostream& out) const {
    Path lines;
    std::vector<Vec<3>> joints;
    for (const ArcPath& path : paths_) {
      for (const Move& move : path.moves) {
        joints.push_back(view_(io::in_space(move.from)));
        if (move.is_line()) lines.move(joints.back()).line(view_(io::in_space(move.to)));
      }
    }
    lines.draw(out, style::line);
    if (joints.size() > most_shown_control_points) return;
    print(out, "<g ", style::control, ">\n");
    for (const Vec<3>& joint : joints) circle(out, joint, 2.6, "");
    print(out, "</g>\n");
  }

  /// The doubtful boxes, a little larger than they are so that the smallest can be seen.
  [[nodiscard]] Path doubts() const {
    Path path(1);
    for (const Box<>& box : document_->doubtful) {
      const Vec<3> low = view_(io::in_space(box.min)) + Vec<3>(-2, 2, 0);
      const Vec<3> high = view_(io::in_space(box.max)) + Vec<3>(2, -2, 0);
      path.move(low).line({high.x(), low.y(), 0.0}).line(high).line({low.x(), high.y(), 0.0}).line(low);
    }
    return path;
  }

  [[nodiscard]] Path noted_marks() const {
    constexpr double radius = 14;  // Clear of the worst point's ring, which is often at the same place.
    Path path;
    for (const Vec<3>& point : noted()) path.diamond(point, radius);
    return path;
  }

  void draw_singular_points(std::ostream& out) const {
    constexpr std::size_t most_named = 12;
    for (const SingularPoint& point : document_->singular_points) {
      const Vec<3> at = view_(io::in_space(point.at));
      circle(out, at, 4.5, style::singular);
      if (document_->singular_points.size() <= most_named) label(out, at.x() + 9, at.y() - 8, to_string(point.kind));
    }
  }

  const Document* document_;
  std::span<const ArcPath> paths_;
  View view_;
  std::vector<std::vector<Arc<3>>> curves_;
  double top_;
  double height_ = 0;
  bool spatial_ = false;
};

}  // namespace batten::detail::svg
