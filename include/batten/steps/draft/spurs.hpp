#pragma once

#include <batten/steps/draft/draft.hpp>

// A spur is a tight turn after which the curve heads where its points do not. It stays within the
// tolerance, so no distance shows it, but the eye does.

namespace batten::detail {

/// Whether `velocity` is within a set angle of the way that the points take to or from the start of a
/// chord, over a few tolerances.
template <int Dim>
bool follows_points(const Problem<Dim>& problem, std::size_t chord, const Vec<Dim>& velocity) {
  constexpr double tolerances = 3;
  constexpr double least_cosine = 0.8;
  const auto count = static_cast<std::ptrdiff_t>(problem.points.size());
  const double far = tolerances * problem.tolerance(chord);
  for (const std::ptrdiff_t sign : {1, -1}) {
    Vec<Dim> way = Vec<Dim>::Zero();
    for (std::ptrdiff_t step = 1; step < count && way.squaredNorm() < far * far; step += step / 4 + 1) {
      const std::ptrdiff_t i = static_cast<std::ptrdiff_t>(chord) + sign * step;
      const std::ptrdiff_t other =
          problem.options.closed ? wrap(i, count) : std::clamp<std::ptrdiff_t>(i, 0, count - 1);
      way = problem.points[static_cast<std::size_t>(other)] - problem.points[chord];
    }
    if (static_cast<double>(sign) * way.dot(velocity) > least_cosine * way.norm() * velocity.norm()) return true;
  }
  return false;
}

/// How many spans have a spur.
template <int Dim, int Degree>
int count_spurs(const Draft<Dim, Degree>& draft) {
  constexpr int steps = 5;
  constexpr double radius = 3;  // In tolerances: wider turns are not looked at.
  const double* const t = draft.samples[Samples<Dim>::t];
  const double tight = radius * draft.problem->options.tolerance;
  int spurs = 0;
  for (std::size_t span = 0; span < draft.spans(); ++span) {
    for (int k = 0; k <= steps && draft.width(span) > 0; ++k) {
      const double u = static_cast<double>(k) / steps;
      const Jet<Dim> jet = draft.pieces[span].jet(u);
      const double speed2 = jet.first.squaredNorm();
      if (speed2 * speed2 >= tight * tight * jet.second.squaredNorm()) continue;
      const double at = draft.pieces[span].start + u * draft.width(span);
      const auto next =
          static_cast<std::size_t>(std::upper_bound(t + draft.first[span], t + draft.first[span + 1], at) - t);
      if (follows_points(*draft.problem, draft.samples.chord(next > 0 ? next - 1 : 0), jet.first)) continue;
      ++spurs;
      break;
    }
  }
  return spurs;
}

}  // namespace batten::detail
