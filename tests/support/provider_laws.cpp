#include "support/provider_laws.hpp"

#include <random>

#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace support {
namespace {

using batten::CurveData;
using Eigen::Index;

constexpr double tolerance = 1e-3;

/// A curve on [0, 1] over these control points. Each span is `growth` times as wide as the one before.
CurveData curve_over(const Provider& provider, Points2 control, bool closed, double growth = 1) {
  const auto p = static_cast<std::size_t>(provider.degree);
  for (std::size_t i = 0; closed && i < p; ++i) control.push_back(Eigen::Vector2d(control[i]));
  std::vector<double> breaks{0, 1};
  while (breaks.size() + p <= control.size()) breaks.push_back(breaks.back() * growth + 1);
  for (double& value : breaks) value /= breaks.back();
  Cloud lifted = Cloud::Zero(std::ssize(control), provider.dimension);
  lifted.leftCols(2) = to_cloud(control);
  if (provider.dimension > 2) lifted.col(2) = lifted.col(0) / 2;
  return {provider.degree, closed, batten::detail::knots_over(breaks, p, closed), lifted};
}

Points2 scribble(int count, std::mt19937& random) {
  std::uniform_real_distribution<double> coordinate(-1, 1);
  Points2 points(static_cast<std::size_t>(count));
  for (Eigen::Vector2d& point : points) point = {coordinate(random), coordinate(random)};
  return points;
}

/// Repeating a control point makes a corner with no speed, and then a span of no length.
Points2 repeated(const Points2& points, int times) {
  Points2 out;
  for (const Eigen::Vector2d& point : points) out.insert(out.end(), static_cast<std::size_t>(times), point);
  return out;
}

/// Out along y = 0 and back along y = gap.
Points2 hairpin(double gap) {
  return trace(24, false, [gap](double s) { return Eigen::Vector2d(1 - std::abs(2 * s - 1), s < 0.5 ? 0 : gap); });
}

Points2 shrinking_spiral() {
  return trace(20, false, [](double s) {
    return Eigen::Vector2d(std::pow(1e-4, s) * std::cos(20 * s), std::pow(1e-4, s) * std::sin(20 * s));
  });
}

std::vector<std::pair<const char*, CurveData>> curves(const Provider& p, std::mt19937& random) {
  const Points2 triangle{{0, 0}, {1, 0.1}, {0.2, 0.7}};
  return {{"open scribble", curve_over(p, scribble(12, random), false)},
          {"closed scribble", curve_over(p, scribble(9, random), true)},
          {"one span", curve_over(p, scribble(p.degree + 1, random), false)},
          {"uneven knots", curve_over(p, scribble(10, random), false, 5)},
          {"uneven spans", curve_over(p, shrinking_spiral(), false)},
          {"figure of eight", curve_over(p, figure_eight(14), true)},
          {"close branches", curve_over(p, hairpin(1e-3), false)},
          {"fold", curve_over(p, hairpin(0), false)},
          {"corners", curve_over(p, repeated(triangle, p.degree), true)},
          {"spans of no length", curve_over(p, repeated(triangle, p.degree + 1), false)}};
}

/// Points from on the curve to far from it.
Cloud queries(const CurveData& curve, std::mt19937& random) {
  std::uniform_real_distribution<double> share(0, 1);
  Cloud points(60, curve.dimension());
  for (Index i = 0; i < points.rows(); ++i) {
    points.row(i) = evaluate(curve, share(random));
    const double reach = i % 6 == 0 ? 0 : std::pow(10.0, static_cast<double>(i % 6 - 4));
    for (Index d = 0; d < points.cols(); ++d) points(i, d) += reach * (share(random) - 0.5);
  }
  return points;
}

void check_consistent(const CurveData& curve, const Eigen::VectorXd& point, const AnyFoot& foot, double accuracy) {
  CHECK((foot.parameter >= 0 && foot.parameter <= 1));
  CHECK((evaluate(curve, foot.parameter) - foot.point).norm() <= accuracy);
  CHECK_THAT(foot.distance, WithinAbs((point - foot.point).norm(), accuracy));
}

/// From any hint the foot is no farther than the hint, and no small move improves it.
void check_hinted(const CurveData& curve, const Locator& locator, const Eigen::VectorXd& point, double hint,
                  double accuracy) {
  const auto gap = [&](double t) { return (evaluate(curve, t) - point).norm(); };
  const AnyFoot foot = locator(point, hint);
  INFO("hint " << hint << ", foot " << foot.parameter);
  check_consistent(curve, point, foot, accuracy);
  CHECK(foot.distance <= gap(hint) + accuracy);
  CHECK(foot.distance <= std::min(gap(foot.parameter - 1e-8), gap(foot.parameter + 1e-8)) + accuracy);
}

void check_curve(const CurveData& curve, const Locator& locator, std::mt19937& random, double accuracy) {
  const Cloud points = queries(curve, random);
  const std::vector<double> nearest = distances(curve, points);
  std::uniform_real_distribution<double> anywhere(-0.2, 1.2);
  for (Index i = 0; i < points.rows(); ++i) {
    const Eigen::VectorXd point = points.row(i);
    INFO("point " << points.row(i));
    const AnyFoot foot = locator(point, std::nullopt);
    check_consistent(curve, point, foot, accuracy);
    CHECK(foot.distance <= nearest[static_cast<std::size_t>(i)] + accuracy);
    check_hinted(curve, locator, point, anywhere(random), accuracy);
    check_hinted(curve, locator, point, curve.knots[random() % curve.knots.size()], accuracy);
  }
}

void check_branches(const Provider& provider, double accuracy) {
  const double gap = 2 * tolerance;
  const CurveData curve = curve_over(provider, hairpin(gap), false);
  const Locator locator = provider.over(curve, tolerance);
  for (const double t : {0.1, 0.2, 0.3}) {
    const Eigen::VectorXd on_the_way_back = evaluate(curve, 1 - t);
    CHECK_THAT(locator(on_the_way_back, t + 0.05).distance, WithinAbs(gap, accuracy));
    CHECK_THAT(locator(on_the_way_back, 0.95 - t).distance, WithinAbs(0, accuracy));
  }
}

}  // namespace

void check_provider(const Provider& provider, double accuracy) {
  std::mt19937 random(11);
  for (const auto& [name, curve] : curves(provider, random)) {
    INFO(name << ", dimension " << provider.dimension << ", degree " << provider.degree);
    check_curve(curve, provider.over(curve, tolerance), random, accuracy);
  }
  check_branches(provider, accuracy);
}

}  // namespace support
