// Lu and Milios's table 1, on another tracing of Africa at the same size: the first spline, that spline
// optimised, and the spline within one pixel. Then what their prediction of a moved foot (eq. 11) is worth, and what
// our removal of control points is.

#include <batten/strategy/lu_milios.hpp>
#include <cstdio>
#include <random>
#include <span>

#include "support.hpp"

namespace {

namespace detail = batten::detail;

void row(const char* label, const batten::Observer& observer, const char* paper) {
  const batten::Options options{.tolerance = 1, .closed = true, .observer = observer};
  detail::Monitor monitor(options);
  const auto result = detail::run<double, 3>(detail::to_vecs(bench::load("africa-retraced")), options,
                                             batten::LuMilios<>{.as_published = true}, monitor);
  std::printf("%-20s %14zu %8.2f %8.2f   %s\n", label, result.curve.size(), result.report.max_error,
              result.report.rms_error, paper);
}

using Curve = batten::BSpline<double, 2>;
using Jet = detail::Jet<2>;

double median(std::span<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

Curve shaken(const Curve& curve, double move) {
  std::mt19937 random(1);
  std::vector<Eigen::Vector2d> control = curve.control_points();
  control.resize(curve.size());
  for (Eigen::Vector2d& point : control) {
    for (double& coordinate : point) coordinate += move * (static_cast<double>(random()) / 0x1p31 - 1);
  }
  return Curve::periodic(detail::breaks_of(curve.knots(), 3), control);
}

/// Eq. 11: the change in a foot's parameter, to first order in the curve's move from `before` to `after`.
double predicted_step(const Eigen::Vector2d& point, const Jet& before, const Jet& after) {
  const detail::Vec<2> offset = before.point - detail::to_vec(point);
  return -((after.point - before.point).dot(before.first) + offset.dot(after.first - before.first)) /
         (before.first.squared_norm() + offset.dot(before.second));
}

/// Moves each control point by up to `move`, and finds the feet again, with and without the prediction.
void prediction_row(const std::vector<Eigen::Vector2d>& points, const Curve& curve, double move) {
  const Curve moved = shaken(curve, move);
  const detail::Piecewise<2> pieces(detail::to_spline(moved));
  const auto locator = batten::Newton{}.over(moved);
  std::vector<double> old;
  std::vector<Jet> before;
  std::array<std::vector<double>, 3> misses;
  for (const Eigen::Vector2d& point : points) {
    const double t = old.emplace_back(batten::closest_point(curve, point).parameter);
    before.push_back(detail::Piecewise<2>(detail::to_spline(curve)).jet(t));
    const std::array steps{0.0, predicted_step(point, before.back(), pieces.jet(t)),
                           detail::newton_step(pieces.jet(t), detail::to_vec(point))};
    for (std::size_t k = 0; k < steps.size(); ++k) {
      misses[k].push_back((pieces.jet(t + steps[k]).point - detail::to_vec(locator.foot(point, t).point)).norm());
    }
  }
  const auto time = [&](bool predict) {
    return bench::best_time(10, [&] {
      for (std::size_t i = 0, cursor = 0; i < points.size(); ++i) {
        const double step = predict ? predicted_step(points[i], before[i], pieces.jet(old[i], cursor)) : 0;
        (void)locator.foot(points[i], old[i] + step);
      }
    });
  };
  std::printf("%-8g", move);
  for (std::vector<double>& miss : misses) std::printf(" %12.1e", median(miss));
  std::array<double, 51> ratios{};
  for (double& ratio : ratios) ratio = time(true) / time(false);
  std::printf(" %12.2f\n", median(ratios));
}

void compare_prediction() {
  const std::vector<Eigen::Vector2d> points = bench::load("africa");
  const batten::Options options{.tolerance = 1, .closed = true};
  detail::Monitor monitor(options);
  const Curve curve = detail::run<double, 3>(detail::to_vecs(points), options, batten::LuMilios{}, monitor).curve;
  std::printf("\nThe median miss of a moved foot in pixels, and Newton's time with eq. 11 over that without\n");
  std::printf("%-8s %12s %12s %12s %12s\n", "move", "old foot", "eq. 11", "Newton step", "time");
  for (const double move : {0.01, 0.1, 1.0}) prediction_row(points, curve, move);
}

/// The default over the method as published, as geometric means.
void compare_removal() {
  const std::vector<std::pair<const char*, double>> outlines{{"africa", 1},
                                                             {"horse", 2},
                                                             {"madagascar", 0.046},
                                                             {"iceland", 0.05},
                                                             {"serif-S", 0.92},
                                                             {"serif-ampersand", 1.1},
                                                             {"superellipse", 0.0014},
                                                             {"lissajous", 0.0014},
                                                             {"flower", 0.001},
                                                             {"heart", 0.002},
                                                             {"peanut", 0.001},
                                                             {"circle", 0.0003}};
  constexpr std::array factors{0.7, 1.0, 1.6};
  const auto fits = static_cast<double>(outlines.size() * factors.size());
  double log_count = 0;
  double log_time = 0;
  for (const auto& [name, tolerance] : outlines) {
    const std::vector<detail::Vec<2>> points = detail::to_vecs(bench::load(name));
    for (const double factor : factors) {
      const batten::Options options{.tolerance = factor * tolerance, .closed = true};
      for (const bool as_published : {false, true}) {
        std::size_t count = 0;
        const double seconds = bench::best_time(3, [&] {
          detail::Monitor monitor(options);
          count = detail::run<double, 3>(points, options, batten::LuMilios<>{.as_published = as_published}, monitor)
                      .curve.size();
        });
        log_count += (as_published ? -1 : 1) * std::log(static_cast<double>(count)) / fits;
        log_time += (as_published ? -1 : 1) * std::log(seconds) / fits;
      }
    }
  }
  std::printf("\nOver %.0f fits, the default has %.2f of the control points as published, in %.2f of the time\n", fits,
              std::exp(log_count), std::exp(log_time));
}

}  // namespace

int main() {
  std::size_t iterations = 0;
  const auto stop_at_once = [](const batten::Iteration&) { return false; };
  const auto stop_at_insertion = [&](const batten::Iteration& iteration) {
    if (iteration.stage == "optimise") iterations = iteration.index;
    return iteration.stage == "optimise";
  };
  std::printf("%-20s %14s %8s %8s   %s\n", "spline", "control points", "max", "rms", "in the paper");
  row("first", stop_at_once, "28, 5.59, 1.36");
  row("optimised", stop_at_insertion, "28, 1.77, 0.66");
  row("within 1 pixel", {}, "43, 0.99, 0.36");
  std::printf("The first optimisation took %zu iterations; in the paper it takes 100 to 300.\n", iterations);
  compare_prediction();
  compare_removal();
}
