#pragma once

#include <batten/corners/detect.hpp>
#include <batten/knots/fewest.hpp>
#include <batten/knots/form.hpp>
#include <batten/strategy/convex/hull.hpp>
#include <batten/verify/convexity.hpp>

// The default engine, held to control polygons that turn one way.

namespace batten::detail::convex {

class ConvexRule final : public SpanRule<2> {
 public:
  explicit ConvexRule(double sense) : sense_(sense) {}

  [[nodiscard]] bool holds(const SplineModel<2>& model, std::size_t span) const override {
    // The span before it holds the triples that end here, if it is empty or a line.
    const std::size_t first = span - std::min(span, model.degree - (model.degree > 1 ? 1 : 0));
    for (std::size_t own = first; own <= span; ++own) {
      if (least_height(model, own, sense_) < -model.problem->rounding / 2) return false;
    }
    return true;
  }

  /// Each control point moves across the polygon. A height is nearly linear in those moves, so few rounds are enough.
  void enforce(SplineModel<2>& model) const override {
    constexpr int most_rounds = 4;
    const double unit = model.problem->options.tolerance;
    for (int round = 0; round < most_rounds; ++round) {
      qp::Rows bounds(form_width(model.degree));
      bool kept = true;
      for (std::size_t i = 1; i <= model.size(); ++i) {
        if (!is_vertex(model, i) || i + 2 <= model.front.fixed() || i + model.back.fixed() > model.size()) continue;
        kept = kept && height(model, i) >= 0;
        add_bound(model, i, unit, bounds);
      }
      if (kept) return;
      std::vector<Vec<2>> control = model.control;
      const std::vector<double> moves = least_moves(model, bounds, margin);
      for (std::size_t i = 0; i < moves.size(); ++i) control[i] += unit * moves[i] * outward(model, i);
      model.control = std::move(control);
      model.repeat_control();
      model.update_pieces();
    }
  }

 private:
  /// In tolerances: the height at which the solver aims. It leaves room for what is not linear.
  static constexpr double margin = 1e-4;

  /// Of a closed polygon, any index counts.
  static const Vec<2>& at(const SplineModel<2>& model, std::size_t i) { return model.control[i % model.size()]; }
  static bool is_vertex(const SplineModel<2>& model, std::size_t i) {
    return model.closed || (i > 0 && i + 1 < model.size());
  }

  [[nodiscard]] double height(const SplineModel<2>& model, std::size_t i) const {
    return height_of(at(model, i + model.size() - 1), at(model, i), at(model, i + 1), sense_);
  }

  [[nodiscard]] Vec<2> outward(const SplineModel<2>& model, std::size_t i) const {
    const Vec<2> chord = at(model, model.closed || i + 1 < model.size() ? i + 1 : i) -
                         at(model, model.closed || i > 0 ? i + model.size() - 1 : i);
    return sense_ * Vec<2>{chord.y(), -chord.x()}.normalized();
  }

  /// Twice a triangle's area changes with a vertex as the side opposite to that.
  void add_bound(const SplineModel<2>& model, std::size_t i, double unit, qp::Rows& bounds) const {
    const Vec<2> corners[]{at(model, i - 1), at(model, i), at(model, i + 1)};
    const double base = (corners[2] - corners[0]).norm();
    if (!(base > 0)) return;
    std::array<double, 3> slopes{};
    for (std::size_t k = 0; k < 3; ++k)
      slopes[k] = sense_ * cross(outward(model, i - 1 + k), corners[(k + 1) % 3] - corners[(k + 2) % 3]) / base;
    bounds.add(i - 1, slopes, sense_ * cross(corners[1] - corners[0], corners[2] - corners[1]) / base / unit - margin);
  }

  double sense_;
};

/// Whether some convex curve has room within the tolerance. It passes half way between a dent and the hull.
inline double least_level(const Task<2>& problem, const Dents& dents) {
  double level = 0;
  for (std::size_t i = 0; i < dents.ways.size(); ++i)
    level = std::max(level, dents.ways[i].norm() / 2 / problem.tolerance(i));
  return level;
}

/// Moves each point to the middle of the room that a convex curve has there, with that room for its tolerance. If a
/// dent leaves none, all tolerances are widened first.
inline Task<2> centred(Task<2> problem, const Dents& dents) {
  constexpr double room = 1.1;  // Over the least error that is possible. Less takes many more knots.
  const double level = least_level(problem, dents);
  if (problem.options.norm != Norm::max || problem.interpolates()) return problem;
  std::vector<double> tolerances(problem.points.size());
  for (std::size_t i = 0; i < tolerances.size(); ++i) {
    problem.points[i] += dents.ways[i] / 2;
    tolerances[i] = (level < 1 ? 1 : room * level) * problem.tolerance(i) - dents.ways[i].norm() / 2;
  }
  problem.options.tolerance = std::ranges::max(tolerances);
  problem.options.constraints.tolerances = std::move(tolerances);
  if (level >= 1) problem.course = course_of(problem);
  return problem;
}

/// The hull as a polyline, which is convex whatever the points are.
inline Solution<2> trace_hull(Task<2> problem, const Dents& dents) {
  const std::vector<double> t = chord_parameters(problem);
  for (std::size_t i = 0; i < dents.ways.size(); ++i) problem.points[i] += dents.ways[i];
  return trace_polyline(problem, t);
}

inline Solution<2> fit_convex(const Task<2>& given, const Kernels<2>& kernels) {
  const Dents dents = dents_of(given);
  const ConvexRule rule(dents.sense);
  Task<2> problem = centred(given, dents);
  problem.rule = &rule;
  const std::size_t most = tuning.fallback.spare_control_points + 8 * problem.degree * problem.points.size();
  ModelPointer<2> model = refined_model(problem, kernels, find_corners(given), most);
  if (!model) return trace_hull(given, dents);
  const bool prunes = problem.options.effort != Effort::fast && !problem.interpolates();
  if (!prunes) return solution_of(*model);
  return fewest_from(std::move(model), tuning.pacing.min_leg)->solution();
}

}  // namespace batten::detail::convex
