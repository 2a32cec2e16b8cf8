// Curves to and from SVG path data, in their own coordinates.

#include <batten/io/geometry.hpp>
#include <batten/io/read/svg/path_data.hpp>
#include <batten/io/svg/markup.hpp>

#include "binding.hpp"

namespace batten::python {
namespace {

using detail::Arc;
using detail::Vec;

/// The share of a curve's size, or of an arc's, that stands for a tolerance of 0.
constexpr double usual_share = 1e-7;

std::string path_data_of(const Document& document, double tolerance) {
  constexpr double most_decimals = 300;  // Their power of ten must be finite.
  constexpr double for_cubics = 0.9;     // Of the tolerance. Rounding takes the rest.
  const CurveData& curve = document.curves.at(0);
  detail::require(curve.dimension() == 2, "the curve has ", curve.dimension(), " coordinates: SVG path data has 2");
  if (tolerance == 0) tolerance = usual_share * detail::io::extent_of(document).radius();
  detail::svg::Path path(static_cast<int>(std::clamp(std::ceil(-std::log10(tolerance)) + 1, 0.0, most_decimals)));
  path.curve(detail::arcs_of<3>(curve), curve.closed, for_cubics * tolerance);
  return path.data();
}

/// Makes a spline of each subpath, with a span for each of its segments.
class SplinePen {
 public:
  explicit SplinePen(double tolerance) : tolerance_(tolerance) {}

  [[nodiscard]] const std::vector<CurveData>& curves() const { return curves_; }
  [[nodiscard]] const Vec<2>& at() const { return at_; }

  void move(const Vec<2>& to) {
    lift();
    at_ = start_ = to;
  }

  void line(const Vec<2>& to) { bezier({to}); }

  void bezier(std::initializer_list<Vec<2>> control) {
    if (std::ranges::count(control, at_) == std::ssize(control)) return;
    std::vector<Vec<2>>& points = segments_.emplace_back().points;
    points.push_back(at_);
    points.insert(points.end(), control);
    at_ = points.back();
  }

  void arc(const Vec<2>& radii, double rotation, bool large, bool positive, const Vec<2>& to) {
    constexpr double most_parts = 8192;  // They are then within 1e-15 of the radius.
    const detail::svg_in::EllipticalArc curve({radii, rotation, large, positive}, at_, to);
    if (curve.is_line()) return line(to);
    detail::require(detail::is_finite(curve.reach()) && curve.reach() > 0, "an arc's radii are out of range");
    // Hermite's cubic is within R a^4 / 384 of an arc of a radians.
    const double error = tolerance_ > 0 ? tolerance_ : usual_share * curve.reach();
    const double widest = std::min(std::pow(384 * error * curve.angle() / curve.reach(), 0.25), 1.0);
    const double parts = std::clamp(std::ceil(curve.angle() / widest), 1.0, most_parts);
    const double handle = curve.angle() / (3 * parts);
    for (int k = 1; k <= static_cast<int>(parts); ++k) {
      const Vec<2> end = k == parts ? to : curve.at(k / parts);
      bezier({at_ + handle * curve.tangent((k - 1) / parts), end - handle * curve.tangent(k / parts), end});
    }
  }

  void close() {
    // Relative coordinates seldom bring a loop back to its start exactly.
    constexpr double rounding = 1e-12;
    if (!segments_.empty() && (at_ - start_).max_norm() <= rounding * detail::largest_coordinate(segments_.back()))
      at_ = segments_.back().points.back() = start_;
    line(start_);
    finish(true);
  }

  void lift() { finish(false); }

 private:
  void finish(bool closed) {
    if (segments_.empty()) return;
    // A periodic spline needs more control points than its degree.
    if (closed && segments_.size() == 1) segments_.insert(segments_.begin(), segments_.back().cut(0.5));
    const std::size_t degree = std::ranges::max(segments_, {}, &Arc<2>::degree).degree();
    std::vector<double> breaks;
    std::vector<Vec<2>> control;
    for (std::size_t k = 0; k < segments_.size(); ++k) {
      while (segments_[k].degree() < degree) elevate(segments_[k]);
      breaks.insert(breaks.end(), k == 0 && !closed ? 1 : degree,
                    static_cast<double>(k) / static_cast<double>(segments_.size()));
      control.insert(control.end(), segments_[k].points.begin(), segments_[k].points.end() - 1);
    }
    breaks.push_back(1);
    if (closed) {
      // The repeated knots stand at the start.
      std::rotate(control.begin(), control.end() - static_cast<std::ptrdiff_t>(degree - 1), control.end());
    } else {
      control.push_back(at_);
    }
    curves_.push_back(to_data(spline_over(breaks, degree, closed, std::move(control))));
    segments_.clear();
  }

  double tolerance_;
  Vec<2> at_{};
  Vec<2> start_{};
  std::vector<Arc<2>> segments_;  // Of the subpath so far.
  std::vector<CurveData> curves_;
};

nb::list curves_of_path_data(const nb::bytes& data, double tolerance) {
  SplinePen pen(tolerance);
  detail::svg_in::PathData({data.c_str(), data.size()}, pen).draw();
  pen.lift();
  nb::list curves;
  for (const CurveData& curve : pen.curves()) curves.append(to_tuple(curve));
  return curves;
}

}  // namespace

void bind_svg_paths(nb::module_& module) {
  module.def("path_data_of", path_data_of);
  module.def("curves_of_path_data", curves_of_path_data);
}

}  // namespace batten::python
