#pragma once

#include <batten/core/arc_path.hpp>
#include <batten/spline/spline.hpp>

namespace batten::detail {

inline Vec<2> vec_of(const Move::Place& place) { return {place[0], place[1]}; }

/// The derivative of a move by its share.
inline Vec<2> velocity_of(const Move& move, double share) {
  if (move.is_line()) return vec_of(move.to) - vec_of(move.from);
  const Vec<2> spoke = vec_of(move(share)) - vec_of(move.centre);
  return Vec<2>{-spoke.y(), spoke.x()} * move.sweep;
}

/// A cubic spline that stands in for a path, within `error` at each parameter.
/// What is written for splines, such as the proofs and the picture, then serves lines and arcs too.
inline Spline<2> stand_in_for(const ArcPath& path, double error) {
  constexpr double most_parts = 8192;  // They are then within 1e-15 of the radius.
  std::vector<double> breaks;
  std::vector<Vec<2>> control;
  for (std::size_t k = 0; k < path.size(); ++k) {
    const Move& move = path.moves[k];
    // Hermite's cubic is within R a^4 / 384 of an arc of a radians, at the same parameter.
    const double widest = move.is_line() ? 1 : std::min(std::pow(384 * error / move.radius(), 0.25), 0.5);
    const int parts = static_cast<int>(std::clamp(std::ceil(std::abs(move.sweep) / widest), 1.0, most_parts));
    const double handle = 1.0 / (3 * parts);
    for (int part = 0; part < parts; ++part) {
      const double from = static_cast<double>(part) / parts;
      const double to = static_cast<double>(part + 1) / parts;
      breaks.insert(breaks.end(), breaks.empty() && !path.closed ? 1 : 3, static_cast<double>(k) + from);
      control.push_back(vec_of(move(from)));
      control.push_back(control.back() + velocity_of(move, from) * handle);
      control.push_back(vec_of(move(to)) - velocity_of(move, to) * handle);
    }
  }
  breaks.push_back(static_cast<double>(path.size()));
  if (path.closed) {
    std::rotate(control.begin(), control.end() - 2, control.end());  // The repeated knots stand at the start.
  } else {
    control.push_back(vec_of(path.moves.back().to));
  }
  return spline_over(breaks, 3, path.closed, std::move(control));
}

}  // namespace batten::detail
