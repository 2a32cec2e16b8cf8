#pragma once

#include <batten/core/arc_path.hpp>
#include <batten/core/option_types.hpp>
#include <complex>
#include <random>

#include "catch.hpp"
#include "shapes.hpp"

// Brute-force checks of lines and arcs, from their centres and angles alone.

namespace support {

using Complex = std::complex<double>;

inline Complex complex_of(const batten::Move::Place& place) { return {place[0], place[1]}; }

inline Complex place_on(const batten::Move& move, double share) {
  const Complex from = complex_of(move.from);
  const Complex centre = complex_of(move.centre);
  return move.sweep == 0 ? from + (complex_of(move.to) - from) * share
                         : centre + (from - centre) * std::polar(1.0, share * move.sweep);
}

inline Points2 samples_of(const batten::ArcPath& path, int per_move) {
  Points2 samples;
  samples.reserve(path.size() * std::size_t(per_move + 1));
  for (const batten::Move& move : path.moves) {
    for (int k = 0; k <= per_move; ++k)
      samples.emplace_back(place_on(move, double(k) / per_move).real(), place_on(move, double(k) / per_move).imag());
  }
  return samples;
}

/// The largest turn at a joint, in degrees, among those that turn by less than `corner`.
inline double largest_turn(const batten::ArcPath& path, double corner = 181) {
  const auto heading = [](const batten::Move& move, double share) {
    return move.sweep == 0 ? complex_of(move.to) - complex_of(move.from)
                           : Complex(0, move.sweep) * (place_on(move, share) - complex_of(move.centre));
  };
  double largest = 0;
  for (std::size_t k = 0; k + (path.closed ? 0 : 1) < path.size(); ++k) {
    const double turn =
        std::abs(std::arg(heading(path.moves[(k + 1) % path.size()], 0) / heading(path.moves[k], 1))) * 360 / tau;
    if (turn < corner) largest = std::max(largest, turn);
  }
  return largest;
}

/// How far the farthest of the places is from the corridors of a polyline, which widen by the bulge.
inline double farthest_from(const Points2& line, bool closed, double bulge, const Points2& places) {
  double farthest = 0;
  for (const Eigen::Vector2d& place : places) {
    double least = 1e300;
    for (std::size_t i = 0; i + (closed ? 0 : 1) < line.size(); ++i) {
      const double x = line[(i + 1) % line.size()].x() - line[i].x();
      const double y = line[(i + 1) % line.size()].y() - line[i].y();
      const double u = place.x() - line[i].x();
      const double v = place.y() - line[i].y();
      const double along = x == 0 && y == 0 ? 0 : std::clamp((u * x + v * y) / (x * x + y * y), 0.0, 1.0);
      least = std::min(least, std::hypot(u - along * x, v - along * y) - bulge * std::hypot(x, y));
    }
    farthest = std::max(farthest, least);
  }
  return farthest;
}

/// The moves join up, the points are near them in order, and they stay near the chords.
inline void check_path(const Points2& points, const batten::Options& options, const batten::ArcPath& path,
                       const std::vector<double>& t) {
  const double allowed = 1.0001 * options.tolerance;
  for (std::size_t k = 1; k < path.size(); ++k) REQUIRE(path.moves[k].from == path.moves[k - 1].to);
  CHECK(path.closed == options.closed);
  CHECK(path.moves.back().to ==
        (path.closed ? path.moves[0].from : batten::Move::Place{points.back().x(), points.back().y()}));
  REQUIRE(t.size() == points.size());
  CHECK(std::ranges::is_sorted(t));
  CHECK(t.back() - t.front() <= double(path.size()) + 1e-9);
  double largest = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto [x, y] = path(t[i]);
    largest = std::max(largest, std::hypot(x - points[i].x(), y - points[i].y()));
  }
  CHECK(largest <= allowed);
  CHECK(farthest_from(points, options.closed, options.bulge, samples_of(path, 12)) <= allowed);
}

/// A regular plate 40 across, whose corners have fillets of this radius: so many facets for each.
inline Points2 filleted_plate(int sides, double radius, int facets) {
  Points2 points;
  points.reserve(std::size_t(sides) * std::size_t(facets + 1));
  for (int side = 0; side < sides; ++side) {
    for (int k = 0; k <= facets; ++k) {
      const Complex place =
          std::polar(20.0, tau * side / sides) + std::polar(radius, tau * (side - 0.5 + double(k) / facets) / sides);
      points.emplace_back(place.real(), place.imag());
    }
  }
  return points;
}

/// A loop at even steps, from anywhere, with noise up to this size in each coordinate.
inline Points2 scan_of(const Points2& loop, double step, double noise, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution jitter(-noise, noise);
  Points2 scan;
  double along = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Eigen::Vector2d way = loop[(i + 1) % loop.size()] - loop[i];
    for (; along < way.norm(); along += step)
      scan.emplace_back(loop[i] + way.normalized() * along + Eigen::Vector2d{jitter(random), jitter(random)});
    along -= way.norm();
  }
  std::rotate(scan.begin(), scan.begin() + std::ptrdiff_t(random() % scan.size()), scan.end());
  return scan;
}

}  // namespace support
