#pragma once

#include <array>
#include <batten/foot/contact.hpp>
#include <batten/foot/span_locator.hpp>
#include <batten/numeric/eikonal.hpp>

// One grid of `FastMarching`, and the points of the curve that its front sets out from.

namespace batten::detail {

/// Points of a curve about one cell apart. A place is an index into them, with a fraction.
struct Stations {
  std::vector<Vec<2>> points;
  std::vector<double> parameters;
  double cell = 1;

  [[nodiscard]] double parameter(double place) const {
    const std::size_t i = floor_within(place, points.size() - 2);
    return std::lerp(parameters[i], parameters[i + 1], std::clamp(place - static_cast<double>(i), 0.0, 1.0));
  }

  /// The curve's speed by its parameter.
  [[nodiscard]] double speed(double place) const {
    const std::size_t i = floor_within(place, points.size() - 2);
    return (points[i + 1] - points[i]).norm() / (parameters[i + 1] - parameters[i]);
  }
};

/// The most cells along a curve, and along its mean span. They bound the memory at any tolerance.
inline constexpr std::size_t most_band_cells = 32768;
inline constexpr std::size_t most_band_cells_per_span = 32;

/// Stations `cell` apart, or as near to that as the limits allow.
inline Stations stations_along(const Piecewise<2>& curve, double cell) {
  constexpr double fewest_cells = 8;
  constexpr double least_gap = 0.75;  // In cells. Candidates come every half cell, so gaps are about one.
  std::vector<double> lengths;        // Of the pieces' Bézier polygons, which are no shorter than they are.
  double total = 0;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const Hull<2> hull = curve[i].hull();
    double& length = lengths.emplace_back();
    for (std::size_t k = 1; k <= hull.degree(); ++k) length += (hull.points[k] - hull.points[k - 1]).norm();
    total += length;
  }
  const auto most = static_cast<double>(std::min(most_band_cells, most_band_cells_per_span * lengths.size()));
  Stations stations{
      {curve[0].at(0)}, {curve.start()}, total > 0 ? std::clamp(cell, total / most, total / fewest_cells) : 1};
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const Piece<2> piece = curve[i];
    const int steps = 1 + static_cast<int>(2 * lengths[i] / stations.cell);
    for (int k = 1; k <= steps; ++k) {
      const Vec<2> point = piece.at(static_cast<double>(k) / steps);
      const bool last = i + 1 == lengths.size() && k == steps;
      if (!last && (point - stations.points.back()).norm() < least_gap * stations.cell) continue;
      stations.points.push_back(point);
      stations.parameters.push_back(std::lerp(piece.start, piece.end, static_cast<double>(k) / steps));
    }
  }
  return stations;
}

/// The signed distance to a run of stations, and the nearest place on it, on a grid around it, by fast marching.
class MarchedGrid {
 public:
  /// `axis` is the side of a cell along the rows. The grid reaches `margin` cells beyond the stations, which must
  /// outlive it.
  MarchedGrid(const Stations& stations, std::size_t first, std::size_t last, const Vec<2>& axis, double margin)
      : stations_(&stations),
        first_(static_cast<double>(first)),
        last_(static_cast<double>(last)),
        origin_(stations.points[first]),
        axis_(axis),
        cell_(axis.norm()),
        inverse_(axis / axis.squared_norm()),
        places_per_cell_(cell_ / stations.cell) {
    Bounds<2> box;
    for (std::size_t i = first; i <= last; ++i) box.add(to_grid(stations.points[i]));
    shift_ = Vec<2>(margin + 1, margin + 1) - box.min;
    const auto nodes = [&](int d) { return static_cast<std::size_t>(box.size()[d] + 2 * margin) + 4; };
    Eikonal eikonal(nodes(0), nodes(1));
    const auto label = [&](std::size_t i) { return static_cast<double>(i) / places_per_cell_; };
    for (std::size_t i = first; i < last; ++i) {
      eikonal.add_segment(to_grid(stations.points[i]), to_grid(stations.points[i + 1]), label(i), label(i + 1));
    }
    Arrivals arrivals = std::move(eikonal).march();
    labels_ = {nodes(0), nodes(1), std::move(arrivals.origins)};
    distances_ = std::move(arrivals.distances);
  }

  /// The place nearest to a point, by bilinear interpolation; nothing if the point is off the grid.
  [[nodiscard]] std::optional<double> place(const Vec<2>& point) const {
    const Vec<2> at = to_grid(point);
    if (!labels_.inside(at)) return std::nullopt;
    return labels_(at.x(), at.y()) * places_per_cell_;
  }

  /// The places nearest to the four corners of the point's cell, which may be on different branches.
  [[nodiscard]] std::array<double, 4> corner_places(const Vec<2>& point) const {
    const double* const low = &labels_.values[labels_.cell(to_grid(point))];
    const double* const high = low + labels_.columns;
    return {low[0] * places_per_cell_, low[1] * places_per_cell_, high[0] * places_per_cell_,
            high[1] * places_per_cell_};
  }

  /// The foot O = X - d n (eq. 13 of Yang, Wang and Sun), with d and n interpolated at the point X and the curvature
  /// at O. `place` is that of the point. Gives nothing where the grid cannot show the curve to a share of `tolerance`
  /// or of d: near an end of the run, where two fronts meet, and in a bend of only a few cells.
  [[nodiscard]] std::optional<Contact<2>> contact(const Vec<2>& point, double place, double tolerance) const {
    constexpr double end_cells = 1.5;      // So near to an end, differences reach past it.
    constexpr double least_normal = 0.95;  // The length of an interpolated normal, below which the nodes' disagree.
    constexpr double error_share = 0.25;
    if (std::min(place - first_, last_ - place) < end_cells * places_per_cell_) return std::nullopt;
    const Lattice<Geometry>& geometry = geometry_->get([this] { return differentiate(); });
    const Vec<2> at = to_grid(point);
    const Geometry here = geometry(at.x(), at.y());
    const Vec<2> slope(here[normal_x], here[normal_y]);
    const double length = slope.norm();
    if (!(length > least_normal)) return std::nullopt;
    const Vec<2> foot = at - slope * (here[distance] / length);
    const double bend = geometry(foot.x(), foot.y())[curvature];
    // The chords between stations, and bilinear interpolation, each miss a bend by an eighth of it.
    if (std::abs(bend) / 4 * cell_ > error_share * std::max(std::abs(here[distance]) * cell_, tolerance))
      return std::nullopt;
    const Vec<2> step = from_cells(slope / length);
    const double speed = stations_->speed(place) / cell_;  // In cells.
    return Contact<2>{
        stations_->parameter(place),
        {point - here[distance] * step, Vec<2>(step.y(), -step.x()) * speed, step * (-bend * speed * speed)}};
  }

 private:
  /// What a node knows of the curve, in cells. The distance is positive to the left.
  using Geometry = Vec<4>;
  static constexpr int distance = 0, normal_x = 1, normal_y = 2, curvature = 3;

  [[nodiscard]] Vec<2> to_grid(const Vec<2>& point) const {
    return Vec<2>(inverse_.dot(point - origin_), cross(inverse_, point - origin_)) + shift_;
  }

  [[nodiscard]] Vec<2> from_cells(const Vec<2>& way) const {
    return way.x() * axis_ + way.y() * Vec<2>(-axis_.y(), axis_.x());
  }

  [[nodiscard]] Grid signed_distances() const {
    Grid field = distances_;
    for (std::size_t row = 0, node = 0; row < field.rows; ++row) {
      for (std::size_t column = 0; column < field.columns; ++column, ++node) {
        const double place = std::clamp(labels_.values[node] * places_per_cell_, first_, last_ - 1);
        const Vec<2>* const side = &stations_->points[static_cast<std::size_t>(place)];
        const Vec<2> way = from_cells(Vec<2>(column, row) - shift_) + (origin_ - side[0]);
        if (cross(side[1] - side[0], way) < 0) field.values[node] = -field.values[node];
      }
    }
    return field;
  }

  /// The normal and the curvature at each node (eq. 12). One whose gradient is not of length 1, as the eikonal
  /// equation has it, lies where two fronts meet. It gets no normal, and a curvature that no reading accepts.
  [[nodiscard]] Lattice<Geometry> differentiate() const {
    constexpr double most_misfit = 0.2;  // Of the gradient's squared length.
    constexpr double sharp = 1e6;
    const Grid field = signed_distances();
    Lattice<Geometry> geometry{field.columns, field.rows, {field.values.size(), {0, 0, 0, sharp}}};
    for (std::size_t row = 1; row + 1 < field.rows; ++row) {
      for (std::size_t node = row * field.columns + 1; node + 1 < (row + 1) * field.columns; ++node) {
        const Differences d(
            [&](int x, int y) { return (&field.values[node])[x + y * static_cast<std::ptrdiff_t>(field.columns)]; });
        if (std::abs(d.gradient.squared_norm() - 1) > most_misfit) continue;
        const Vec<2> normal = d.gradient.normalized();
        geometry.values[node] = {field.values[node], normal.x(), normal.y(), d.curvature()};
      }
    }
    return geometry;
  }

  const Stations* stations_;
  double first_;  // The places at the ends of the run.
  double last_;
  Vec<2> origin_;
  Vec<2> axis_;
  double cell_;
  Vec<2> inverse_;
  Vec<2> shift_{};
  double places_per_cell_;
  Grid labels_;
  Grid distances_;
  std::unique_ptr<MadeOnce<Lattice<Geometry>>> geometry_ = std::make_unique<MadeOnce<Lattice<Geometry>>>();
};

}  // namespace batten::detail
