#pragma once

#include <batten/numeric/bfgs.hpp>
#include <batten/strategy/lu_milios/objective.hpp>
#include <batten/strategy/lu_milios/restart.hpp>

namespace batten::detail::lu_milios {

/// The strategy's settings, without its provider.
struct Controls {
  int max_iterations;
  int insertion_iterations;
  int memory;
  double weight_ratio;
  Penalties penalty;
  bool as_published = false;
};

BATTEN_COLD inline void validate(const Controls& settings) {
  require_within("max_iterations", settings.max_iterations, 0, 1e6);
  require_within("insertion_iterations", settings.insertion_iterations, 1, 1e6);
  require_within("memory", settings.memory, 1, 1000);
  require_within("weight_ratio", settings.weight_ratio, 1, 1e6);
  require_within("spacing_weight", settings.penalty.weight, 0, 1e6);
  require_within("spacing", settings.penalty.gap, 1e-3, 1e6);
  require_within("spacing_power", settings.penalty.power, 2, 20);
}

/// Asked after each iteration.
using GoOn = std::function<bool()>;

template <int Dim>
double largest_distance(const Section<Dim>& section) {
  const std::vector<CurvePoint<Dim>> feet = Spans<Dim>(section).at(section.data.parameters);
  double largest = 0;
  for (std::size_t i = 0; i < feet.size(); ++i) {
    largest = std::max(largest, (feet[i].jet.point - section.data.points[i]).squared_norm());
  }
  return std::sqrt(largest);
}

/// Runs BFGS, with the penalties at the scale `unit` or that of the tolerance, whichever is larger: while the curve
/// is still far off, its own error is the scale at which to judge it. Returns the value reached.
template <int Dim>
double minimize(Section<Dim>& section, const Controls& settings, double unit, int iterations, const GoOn& go_on) {
  constexpr double stall = 1e-3;   // A run has converged when a step gains less than this share of the value.
  constexpr double slide = 0.003;  // Sliding hardly changes a distance. A little cost keeps the first steps short.
  Penalties penalty = settings.penalty;
  penalty.unit = std::max(penalty.unit, unit);
  SectionCost<Dim> cost(section, penalty);
  struct Preconditioned {
    SectionCost<Dim>& cost;
    FirstHessian<Dim> hessian;
    const GoOn& go_on;

    double evaluate(const std::vector<double>& x, std::vector<double>& gradient) { return cost.evaluate(x, gradient); }
    void precondition(std::vector<double>& vector) const { hessian.solve(vector); }
    bool accept() {
      cost.accept();
      return go_on();
    }
  };
  std::vector<double> x = section.coordinates();
  Bfgs bfgs(Preconditioned{cost, {section, cost.spans(), cost.feet(), slide}, go_on},
            static_cast<std::size_t>(settings.memory));
  return bfgs.minimize(x, iterations, stall);
}

/// Whether the feet around the farthest point are crowded together, as where the curve cuts across an inlet.
template <int Dim>
bool stuck(const Section<Dim>& section) {
  // The feet's distance over that of their points. Nearer to 1, smooth data gets second runs that gain nothing.
  constexpr double crowded = 0.8;
  const std::vector<CurvePoint<Dim>> feet = Spans<Dim>(section).at(section.data.parameters);
  const std::vector<Vec<Dim>>& points = section.data.points;
  const auto distance2 = [&](std::size_t i) { return (feet[i].jet.point - points[i]).squared_norm(); };
  std::size_t worst = 0;
  for (std::size_t i = 1; i < feet.size(); ++i) worst = distance2(i) > distance2(worst) ? i : worst;
  const std::size_t before = worst > 0 ? worst - 1 : 0;
  const std::size_t after = std::min(worst + 1, feet.size() - 1);
  const double walked = (points[worst] - points[before]).norm() + (points[after] - points[worst]).norm();
  return (feet[after].jet.point - feet[before].jet.point).norm() < crowded * walked;
}

/// The section around a new knot, optimised from where it is and, if that leaves it stuck, from a fresh start.
template <int Dim>
Section<Dim> mended(Section<Dim> section, const Controls& settings, double knot, bool stray, const GoOn& go_on) {
  constexpr double little_gain = 0.8;  // With this share of the error left, a second run is worth its time.
  constexpr double near_miss = 1.3;    // In tolerances. From farther off, a last run seldom gets within one.
  const double unit = std::max(settings.penalty.unit, largest_distance(section));
  const int iterations = settings.insertion_iterations;
  const double value = minimize(section, settings, unit, iterations, go_on);
  if (stray || (largest_distance(section) >= little_gain * unit && stuck(section))) {
    Section<Dim> fresh = restarted(section, knot);
    if (minimize(fresh, settings, unit, iterations, go_on) < value) section = std::move(fresh);
  }
  // So far the penalties have been at the scale of the old error. At that of the tolerance, they may save a knot.
  const double miss = largest_distance(section) / settings.penalty.unit;
  if (miss > 1 && miss < near_miss && !settings.as_published) minimize(section, settings, 0, iterations, go_on);
  return section;
}

}  // namespace batten::detail::lu_milios
