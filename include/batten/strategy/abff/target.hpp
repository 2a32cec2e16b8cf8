#pragma once

#include <batten/foot/distance_field.hpp>
#include <batten/numeric/normal_equations.hpp>
#include <batten/spline/tensor_field.hpp>
#include <batten/verify/outlines.hpp>

// The outlines as one grid sees them, and the plain fit to their signed distance. Distances here are in
// cells, so that an oblong shape is fitted as well as a square one.

namespace batten::detail::abff {

/// A point at which the field should vanish.
template <std::size_t MaxDegree>
struct OutlineSample {
  Vec<2> point;
  Stencil<MaxDegree> stencil;
  double weight;  // About the length, in cells, that it stands for.
  std::size_t outline;
};

/// The signed distance at the nodes of a lattice over the domain, row by row.
struct DistanceLattice {
  static constexpr std::size_t per_cell = 4;  // More nodes resolve thinner necks, in more time.

  std::size_t side = 0;
  std::vector<double> values;

  /// A node's position, in cells.
  [[nodiscard]] Vec<2> at(std::size_t node) const { return Vec<2>{node % side, node / side} / per_cell; }
};

template <std::size_t MaxDegree>
struct GridTarget {
  KnotGrid<MaxDegree> grid;
  std::vector<OutlineSample<MaxDegree>> samples;  // In order along each outline.
  DistanceLattice distances;
  std::size_t outlines;
  const OutlineCorridors<2>* corridors;
};

/// A square grid of coefficients over the points, with room for the field to turn positive around them.
template <std::size_t MaxDegree>
KnotGrid<MaxDegree> grid_around(const std::vector<Vec<2>>& points, std::size_t degree, std::size_t coefficients) {
  // The room in cells, and as a share of a small grid. More of it leaves fewer cells for the shape.
  constexpr double widest_margin = 0.4;
  constexpr double widest_share = 1.0 / 8;
  Bounds<2> box;
  for (const Vec<2>& point : points) box.add(point);
  const auto cells = static_cast<double>(coefficients - degree);
  const double margin = std::min(widest_margin, widest_share * cells);
  const Vec<2> room = box.size() * (margin / (cells - 2 * margin));
  return KnotGrid<MaxDegree>::over({box.min - room, box.max + room}, degree, coefficients, coefficients);
}

/// Takes points about `least_gap` apart or more. A chord longer than a cell also gets light samples
/// along it, or nothing would hold the zero set there.
template <std::size_t MaxDegree>
void sample_outline(GridTarget<MaxDegree>& target, const std::vector<Vec<2>>& outline, std::size_t index,
                    double least_gap) {
  constexpr double chord_weight = 0.02;  // Heavier ones would flatten a curve that is sparsely sampled.
  constexpr double chord_gap = 0.25;     // In cells.
  const auto add = [&](const Vec<2>& at, double weight) {
    target.samples.push_back({target.grid.from_cells(at), target.grid.stencil(at), weight, index});
  };
  double travelled = least_gap;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec<2>& from = outline[i];
    const Vec<2> chord = outline[(i + 1) % outline.size()] - from;
    const double length = chord.norm();
    if (travelled + length / 2 >= least_gap) {
      add(from, 1);
      travelled = 0;
    }
    travelled += length;
    const int parts = length > 1 ? static_cast<int>(length / std::max(least_gap, chord_gap)) : 1;
    for (int k = 1; k < parts; ++k) add(from + chord * (static_cast<double>(k) / parts), chord_weight);
  }
}

/// The outlines are in cells. Rough ones, however long, get only so many samples.
template <std::size_t MaxDegree>
void sample_outlines(GridTarget<MaxDegree>& target, const Outlines<2>& outlines) {
  // Samples to a cell's length, and in all to each row of the grid. Both trade time for the use of dense points.
  constexpr double per_cell = 24;
  constexpr double per_row = 400;
  const double length = total_length(outlines);
  const double least_gap = std::max(1 / per_cell, length / (per_row * static_cast<double>(target.grid.nx)));
  for (std::size_t i = 0; i < outlines.size(); ++i) sample_outline(target, outlines[i], i, least_gap);
  double weight = 0;
  for (const OutlineSample<MaxDegree>& sample : target.samples) weight += sample.weight;
  for (OutlineSample<MaxDegree>& sample : target.samples) sample.weight *= length / weight;
}

template <std::size_t MaxDegree>
DistanceLattice sample_distance(const KnotGrid<MaxDegree>& grid, const Outlines<2>& outlines) {
  const std::size_t steps = (grid.nx - grid.degree) * DistanceLattice::per_cell;
  std::vector<std::vector<Point<double, 2>>> polygons(outlines.size());
  for (std::size_t i = 0; i < outlines.size(); ++i) polygons[i] = to_points(outlines[i]);
  const DistanceField field(polygons, {static_cast<int>(steps), Box<>{{0, 0}, to_point(grid.extent())}});
  DistanceLattice distances{steps + 1, std::vector<double>((steps + 1) * (steps + 1))};
  for (std::size_t node = 0; node < distances.values.size(); ++node) {
    distances.values[node] = field.distance(to_point(distances.at(node)));
  }
  return distances;
}

template <std::size_t MaxDegree>
GridTarget<MaxDegree> make_target(const OutlineTask& task, const OutlineCorridors<2>& corridors, std::size_t degree,
                                  std::size_t coefficients) {
  Outlines<2> outlines = task.outlines;
  GridTarget<MaxDegree> target{
      grid_around<MaxDegree>(task.points, degree, coefficients), {}, {}, outlines.size(), &corridors};
  for (std::vector<Vec<2>>& outline : outlines) {
    for (Vec<2>& point : outline) point = target.grid.to_cells(point);
  }
  sample_outlines(target, outlines);
  target.distances = sample_distance(target.grid, outlines);
  return target;
}

/// Fits a spline on a square grid's knots to each run of `side` values by least squares, and transposes.
template <std::size_t MaxDegree>
std::vector<double> fit_rows(const KnotGrid<MaxDegree>& grid, const std::vector<double>& values, std::size_t side) {
  const std::size_t p = grid.degree;
  const std::size_t count = grid.nx;
  std::vector<AxisWeights<MaxDegree>> nodes(side);
  NormalEquations<double> normal({count}, p);  // All runs share its matrix.
  for (std::size_t k = 0; k < side; ++k) {
    const AxisWeights<MaxDegree>& node = nodes[k] = grid.stencil(Vec<2>{k, 0} / DistanceLattice::per_cell).x;
    normal.add(node.first, {&node.values[0], p + 1}, 1, 0);
  }
  normal.matrix.factorize();
  const std::size_t rows = values.size() / side;
  std::vector<double> out(count * rows);
  for (std::size_t row = 0; row < rows; ++row) {
    std::vector<double> sums(count);
    for (std::size_t k = 0; k < side; ++k) {
      for (std::size_t a = 0; a <= p; ++a) sums[nodes[k].first + a] += nodes[k].values[a] * values[row * side + k];
    }
    normal.matrix.solve(sums);
    for (std::size_t i = 0; i < count; ++i) out[i * rows + row] = sums[i];
  }
  return out;
}

/// Least squares to the signed distance (the paper's eq. 6), which on a lattice splits by direction.
template <std::size_t MaxDegree>
TensorField<MaxDegree> fit_distance(const GridTarget<MaxDegree>& target) {
  const std::size_t side = target.distances.side;
  return {target.grid, fit_rows(target.grid, fit_rows(target.grid, target.distances.values, side), side)};
}

}  // namespace batten::detail::abff
