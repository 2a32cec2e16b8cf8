#pragma once

#include <batten/knots/ends.hpp>
#include <batten/knots/velocity.hpp>
#include <batten/spline/blossom.hpp>
#include <batten/verify/distances.hpp>

// The last resort for a motion: a cubic Hermite spline, or its like at another degree. It passes through each point at
// its time with a continuous velocity, and slows down wherever it must to stay in the corridors.

namespace batten::detail::free_knots {

/// A control point lies this share of a chord's time along the velocity. At degree 2 a chord has two spans.
constexpr double handle_share(std::size_t degree) { return 1 / static_cast<double>(degree == 2 ? 4 : degree); }

/// It keeps the promise for any points at any tolerance. The velocity jumps only at the `corners`.
template <int Dim>
BATTEN_COLD Solution<Dim> motion_through_points(const Task<Dim>& problem, const std::vector<Corner<Dim>>& corners) {
  const std::size_t p = problem.degree;
  const bool closed = problem.options.closed;
  const std::size_t inner = std::max<std::size_t>(p - 1, 2);
  std::vector<double> t = problem.options.constraints.parameters;
  std::vector<Joint<Dim>> joints;
  joints.reserve(corners.size());
  for (const Corner<Dim>& corner : corners) joints.push_back({{corner.point}});
  std::vector<double> breaks;
  std::vector<Vec<Dim>> control;
  for (std::size_t i = 0; i < chord_count(problem); ++i) {
    const double time = handle_share(p) * chord_time(problem, i);
    const Vec<Dim> first = problem.points[i] + velocity_at(problem, joints, i, false, true).value * time;
    const Vec<Dim> last =
        problem.points[next_point(problem, i)] - velocity_at(problem, joints, i, true, true).value * time;
    const bool sharp = joint_on(joints, i) != nullptr;
    const bool starts = i == 0 && !closed;
    if (starts || sharp) control.push_back(problem.points[i]);
    for (std::size_t k = 0; k < inner; ++k)
      control.push_back(first + (last - first) * (static_cast<double>(k) / static_cast<double>(inner - 1)));
    breaks.insert(breaks.end(), starts ? 1 : sharp ? p : p - 1, t[i]);
    if (p == 2) breaks.push_back(t[i] + chord_time(problem, i) / 2);
  }
  breaks.push_back(t.back());
  if (closed) {
    // The repeated knots stand at the start, as in `trace_polyline`.
    std::rotate(control.begin(), control.end() - static_cast<std::ptrdiff_t>(p - 1), control.end());
  } else {
    control.push_back(problem.points.back());
  }
  t.resize(problem.points.size());
  return {spline_over(breaks, p, closed, std::move(control)), std::move(t), true};
}

/// Gives a motion the derivatives that were asked for at its ends. Three more knots confine the change to a time that
/// is halved until the promise holds again.
template <int Dim>
BATTEN_COLD Solution<Dim> with_end_states(const Task<Dim>& problem, Solution<Dim> motion) {
  constexpr int most_halvings = 40;  // A shorter time would have few numbers in it.
  for (const bool back : {false, true}) {
    const End<Dim> end = end_of(problem, back);
    if (!end.has_state()) continue;
    const Spline<Dim> plain = motion.curve;
    double step = (back ? -plain.width(plain.spans() - 1) : plain.width(0)) / 4;
    for (int halvings = 0; halvings < most_halvings; ++halvings, step /= 2) {
      std::vector<double> breaks = breaks_of(plain.knots, plain.degree);
      const double from = back ? plain.end() : plain.start();
      if (from + step == from) break;
      for (const double k : {3, 2, 1}) breaks.insert(back ? breaks.end() - 1 : breaks.begin() + 1, from + k * step);
      motion.curve = with_breaks(plain, breaks);
      EndView<Dim>(motion.curve, end, back).impose(problem.rounding);
      if (check_promise(problem, Piecewise<Dim>(motion.curve), motion.parameters).holds()) break;
    }
  }
  return motion;
}

}  // namespace batten::detail::free_knots
