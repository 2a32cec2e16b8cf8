#pragma once

#include <batten/foot/distance_field.hpp>
#include <batten/numeric/banded.hpp>
#include <batten/spline/field.hpp>
#include <batten/strategy/abff/corridors.hpp>
#include <vector>

// The outlines as one grid sees them, and the plain fit to their signed distance. Distances here are in
// cells, so that an oblong shape is fitted as well as a square one.

namespace batten::detail::abff {

/// A point at which the field should vanish.
template <int Degree>
struct Sample {
  Vec<2> point;
  Stencil<Degree> stencil;
  double weight;  // About the length, in cells, that it stands for.
  std::size_t outline;
};

/// The signed distance at the nodes of a lattice over the domain, row by row.
struct Distances {
  static constexpr std::size_t per_cell = 4;

  std::size_t side = 0;
  std::vector<double> values;

  /// A node's position, in cells.
  [[nodiscard]] Vec<2> at(std::size_t node) const {
    const std::size_t row = node / side;
    return {static_cast<double>(node % side) / per_cell, static_cast<double>(row) / per_cell};
  }
};

template <int Degree>
struct Target {
  KnotGrid<Degree> grid;
  std::vector<Sample<Degree>> samples;  // In order along each outline.
  Distances distances;
  std::size_t outlines;
  const Corridors<2>* corridors;
};

/// A square grid of coefficients over the box, with room for the field to turn positive around it.
template <int Degree>
KnotGrid<Degree> grid_around(const Box<>& box, std::size_t coefficients) {
  const auto cells = static_cast<double>(coefficients - Degree);
  const double margin = std::min(0.4, cells / 8);
  const Vec<2> room = (box.max - box.min) * (margin / (cells - 2 * margin));
  return KnotGrid<Degree>::over({box.min - room, box.max + room}, coefficients, coefficients);
}

/// Takes points about `least_gap` apart or more. A chord longer than a cell also gets light samples
/// along it, or nothing would hold the zero set there.
template <int Degree>
void sample_outline(Target<Degree>& target, const std::vector<Vec<2>>& outline, std::size_t index, double least_gap) {
  constexpr double chord_weight = 0.02;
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
    const int parts = length > 1 ? static_cast<int>(length / std::max(least_gap, 0.25)) : 1;
    for (int k = 1; k < parts; ++k) add(from + chord * (static_cast<double>(k) / parts), chord_weight);
  }
}

/// The outlines are in cells. Rough ones, however long, get only so many samples.
template <int Degree>
void sample_outlines(Target<Degree>& target, const Outlines& outlines) {
  const double length = total_length(outlines);
  const double least_gap = std::max(1.0 / 24, length / (400 * static_cast<double>(target.grid.nx)));
  for (std::size_t i = 0; i < outlines.size(); ++i) sample_outline(target, outlines[i], i, least_gap);
  double weight = 0;
  for (const Sample<Degree>& sample : target.samples) weight += sample.weight;
  for (Sample<Degree>& sample : target.samples) sample.weight *= length / weight;
}

template <int Degree>
Distances sample_distance(const KnotGrid<Degree>& grid, const Outlines& outlines) {
  const std::size_t steps = (grid.nx - Degree) * Distances::per_cell;
  const DistanceField field(outlines, {static_cast<int>(steps), Box<>{{0, 0}, grid.extent()}});
  Distances distances{steps + 1, std::vector<double>((steps + 1) * (steps + 1))};
  for (std::size_t node = 0; node < distances.values.size(); ++node) {
    distances.values[node] = field.distance(distances.at(node));
  }
  return distances;
}

template <int Degree>
Target<Degree> make_target(Outlines outlines, const Box<>& box, const Corridors<2>& corridors,
                           std::size_t coefficients) {
  Target<Degree> target{grid_around<Degree>(box, coefficients), {}, {}, outlines.size(), &corridors};
  for (std::vector<Vec<2>>& outline : outlines) {
    for (Vec<2>& point : outline) point = target.grid.to_cells(point);
  }
  sample_outlines(target, outlines);
  target.distances = sample_distance(target.grid, outlines);
  return target;
}

/// Fits a spline of `count` coefficients to each run of `side` values by least squares, and transposes.
template <int Degree>
std::vector<double> fit_rows(const std::vector<double>& values, std::size_t side, std::size_t count) {
  std::vector<Weights<Degree>> nodes(side);
  BandedMatrix normal(count, Degree, false);
  for (std::size_t k = 0; k < side; ++k) {
    const Weights<Degree>& node = nodes[k] = weights_at<Degree>(static_cast<double>(k) / Distances::per_cell, count);
    for (std::size_t a = 0; a <= Degree; ++a) {
      for (std::size_t b = 0; b <= a; ++b) normal(node.first + a, node.first + b) += node.values[a] * node.values[b];
    }
  }
  normal.factorize();
  const std::size_t rows = values.size() / side;
  std::vector<double> out(count * rows);
  for (std::size_t row = 0; row < rows; ++row) {
    std::vector<double> sums(count);
    for (std::size_t k = 0; k < side; ++k) {
      for (std::size_t a = 0; a <= Degree; ++a) sums[nodes[k].first + a] += nodes[k].values[a] * values[row * side + k];
    }
    normal.solve(sums);
    for (std::size_t i = 0; i < count; ++i) out[i * rows + row] = sums[i];
  }
  return out;
}

/// Least squares to the signed distance (the paper's eq. 6), which on a lattice splits by direction.
template <int Degree>
Field<Degree> fit_distance(const Target<Degree>& target) {
  const std::size_t side = target.distances.side;
  const std::vector<double> across = fit_rows<Degree>(target.distances.values, side, target.grid.nx);
  return {target.grid, fit_rows<Degree>(across, side, target.grid.ny)};
}

}  // namespace batten::detail::abff
