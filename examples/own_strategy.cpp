// A strategy and a foot-point provider of one's own, which mix freely with the library's.

#include <algorithm>
#include <batten/fit.hpp>
#include <batten/foot/newton.hpp>
#include <batten/strategy/sdm.hpp>
#include <cmath>
#include <iostream>
#include <vector>

/// A provider: walks downhill along the curve, and halves its stride whenever neither way leads down.
struct Stroll {
  double stride = 1e-3;  // The first, as a share of the domain.

  template <int Dim, int Degree>
  struct Locator {
    batten::BSpline<double, Dim, Degree> curve;
    double stride;

    [[nodiscard]] batten::Foot<Dim> at(double t, const batten::Point<double, Dim>& point) const {
      const double period = curve.end() - curve.start();
      if (curve.closed()) t -= period * std::floor((t - curve.start()) / period);
      t = std::clamp(t, curve.start(), curve.end());
      return {t, curve(t), (curve(t) - point).norm()};
    }

    [[nodiscard]] batten::Foot<Dim> foot(const batten::Point<double, Dim>& point, double hint) const {
      batten::Foot<Dim> best = at(hint, point);
      for (double step = stride; step > 1e-6 * stride;) {
        const double before = best.distance;
        for (const double t : {best.parameter - step, best.parameter + step}) {
          if (const batten::Foot<Dim> other = at(t, point); other.distance < best.distance) best = other;
        }
        if (best.distance == before) step /= 2;
      }
      return best;
    }

    [[nodiscard]] batten::Foot<Dim> foot(const batten::Point<double, Dim>& point) const {
      batten::Foot<Dim> best = foot(point, curve.start());
      for (const double knot : curve.knots()) {
        if (const batten::Foot<Dim> other = foot(point, knot); other.distance < best.distance) best = other;
      }
      return best;
    }
  };

  template <int Dim, int Degree>
  [[nodiscard]] Locator<Dim, Degree> over(const batten::BSpline<double, Dim, Degree>& curve,
                                          double /*tolerance*/) const {
    return {curve, stride * (curve.end() - curve.start())};
  }
};

/// A strategy: takes evenly spaced points as control points, more and more, until all points are near.
template <batten::FootProvider Provider = batten::Newton>
struct Thinning {
  static constexpr std::string_view name = "Thinning";
  Provider provider{};

  template <int Degree, int Dim>
  [[nodiscard]] batten::Candidate<Dim, Degree> fit(const batten::Problem<Dim>& problem) const {
    for (std::size_t count = Degree + 1;; count += count / 2) {
      batten::Candidate<Dim, Degree> candidate{thinned<Degree>(problem, count), {}};
      const auto locator = provider.over(candidate.curve, problem.options.tolerance);
      double error = 0;
      double last = 0;
      for (const auto& point : problem.points) {
        const batten::Foot<Dim> foot = locator.foot(point, last);
        last = std::max(last, foot.parameter);
        candidate.parameters.push_back(last);
        error = std::max(error, foot.distance);
      }
      const bool go_on = problem.proceed("thin", candidate.curve, error);
      if (!go_on || error <= problem.options.tolerance || count >= problem.points.size()) return candidate;
    }
  }

  /// This is an open curve whatever was asked. If a closed one was, `fit()` says so in the status.
  template <int Degree, int Dim>
  static batten::BSpline<double, Dim, Degree> thinned(const batten::Problem<Dim>& problem, std::size_t count) {
    std::vector<batten::Point<double, Dim>> control(count);
    for (std::size_t i = 0; i < count; ++i) control[i] = problem.points[i * (problem.points.size() - 1) / (count - 1)];
    return batten::BSpline<double, Dim, Degree>::clamped(control);
  }
};

static_assert(batten::FootProvider<Stroll> && batten::Strategy<Thinning<>>);

int main() {
  std::vector<Eigen::Vector2d> points(400);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double x = static_cast<double>(i) / 40;
    points[i] = {x, std::sin(x)};
  }
  int failures = 0;
  const auto show = [&](const char* label, const auto& strategy) {
    const auto result = batten::fit(points, {.tolerance = 0.01}, strategy);
    std::cout << label << ": " << to_string(result.report.status) << ", " << result.curve.size()
              << " control points, largest error " << result.report.max_error << '\n';
    failures += result.ok() ? 0 : 1;
  };
  show("Thinning<Newton>", Thinning<>{});
  show("Thinning<Stroll>", Thinning<Stroll>{});
  show("Sdm<Stroll>", batten::Sdm<Stroll>{});
  return failures;
}
