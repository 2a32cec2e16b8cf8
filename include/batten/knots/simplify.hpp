#pragma once

#include <batten/knots/refine.hpp>
#include <batten/knots/tuning.hpp>

// The start for degree 1: a polyline whose vertices are some of the points.

namespace batten::detail {

/// Walks the points between two vertices with feet that never go back. Writes the feet to `t`, as shares of the way
/// from `along[first]` to `along[last]`, and returns the point that is farthest in tolerances with its squared error.
template <int Dim>
BATTEN_NOINLINE std::pair<std::size_t, double> walk_side(const Task<Dim>& problem, std::size_t first, std::size_t last,
                                                         const std::vector<double>& along, std::vector<double>& t) {
  const Vec<Dim> from = problem.points[first];
  const Vec<Dim> side = problem.points[last % problem.points.size()] - from;
  const Vec<Dim> scaled = side / (side.squared_norm() + least_speed2);
  std::pair<std::size_t, double> worst{first, -1};
  double share = 0;
  for (std::size_t i = first + 1; i < last; ++i) {
    const Vec<Dim> offset = problem.points[i] - from;
    share = std::clamp(offset.dot(scaled), share, 1.0);
    t[i] = std::min(along[first] + share * (along[last] - along[first]), along[last]);
    const double error = (offset - side * share).squared_norm() / (problem.tolerance(i) * problem.tolerance(i));
    if (error > worst.second) worst = {i, error};
  }
  t[last] = along[last];
  return worst;
}

/// From each vertex, goes to the farthest point that it finds in sight: by doubling, then by halving. This gives about
/// a fifth fewer vertices than the method of Douglas and Peucker, which splits at the farthest point.
template <int Dim>
BATTEN_NOINLINE std::vector<std::size_t> greedy_vertices(const Task<Dim>& problem, const std::vector<double>& along,
                                                         std::vector<double>& t) {
  constexpr double within = 1 - 1e-6;  // The check of the corridors needs a margin.
  const std::size_t end = chord_count(problem);
  // A loop keeps three vertices.
  const std::size_t longest = problem.options.closed ? std::max<std::size_t>((end - 1) / 2, 1) : end;
  std::vector<std::size_t> vertices{0};
  for (std::size_t length = 1; vertices.back() < end;) {
    const std::size_t first = vertices.back();
    std::size_t good = 1;
    std::size_t bad = std::min(longest, end - first) + 1;
    for (bool bracketed = false; good + 1 < bad; length = bracketed ? (good + bad) / 2 : 2 * good) {
      length = std::clamp(length, good + 1, bad - 1);
      const bool fits = walk_side(problem, first, first + length, along, t).second <= within;
      (fits ? good : bad) = length;
      bracketed |= !fits;
    }
    vertices.push_back(first + good);
    length = good;
  }
  return vertices;
}

/// Whether nothing but the largest distances matters, so that the points themselves can be the vertices.
template <int Dim>
bool can_simplify(const Task<Dim>& problem) {
  const Constraints& c = problem.options.constraints;
  return problem.degree == 1 && problem.options.norm == Norm::max && c.through.empty() && c.parameters.empty() &&
         c.start_tangent.empty() && c.end_tangent.empty() && problem.rule == nullptr;
}

/// A model of degree 1 that keeps the promise, if splitting its faulty sides at their farthest points gives one.
template <int Dim>
BATTEN_COLD ModelPointer<Dim> simplified_model(const Task<Dim>& problem, const Kernels<Dim>& kernels) {
  const std::vector<double> along = chord_parameters(problem);
  std::vector<double> t = along;
  std::vector<std::size_t> vertices = greedy_vertices(problem, along, t);
  std::optional<bool> simple;
  for (int round = 0; round < tuning.refinement.max_polyline_rounds; ++round) {
    std::vector<double> breaks;
    std::vector<Vec<Dim>> control;
    std::vector<std::size_t> farthest;
    for (std::size_t k = 0; k < vertices.size(); ++k) {
      if (k > 0) farthest.push_back(walk_side(problem, vertices[k - 1], vertices[k], along, t).first);
      breaks.push_back(along[vertices[k]]);
      control.push_back(problem.points[vertices[k] % problem.points.size()]);
    }
    ModelPointer<Dim> model = empty_model(problem, kernels, t, {});
    model->knots = knots_over(breaks, 1, model->closed);
    model->control = std::move(control);
    model->find_spans();
    model->update_pieces();
    measure(*model);
    SpanErrors<Dim> errors(*model, false);
    if constexpr (Dim == 2) {
      if (errors.holds() && problem.options.keep_shape) mark_crossings(*model, errors, simple, is_ring(problem));
    }
    if (problem.observed()) problem.proceed("refine", *model, error_of(*model));
    if (errors.holds()) return model;
    std::vector<std::size_t> more{0};
    for (std::size_t span = 0; span < farthest.size(); ++span) {
      if (errors.is_bad(span) && farthest[span] > vertices[span]) more.push_back(farthest[span]);
      more.push_back(vertices[span + 1]);
    }
    if (more.size() == vertices.size()) break;
    vertices = std::move(more);
  }
  return {};
}

}  // namespace batten::detail
