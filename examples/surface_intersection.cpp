// Cuts a parametric surface S(u, v) with an implicit one, F(x, y, z) = 0. The cut is the zero set of F(S(u, v)) in the
// plane of the parameters, and each branch of that is then lifted to a spline in space.

#include <batten/batten.hpp>
#include <batten/fit_implicit.hpp>
#include <batten/io/save.hpp>
#include <iostream>

namespace {

using SpaceCurve = batten::BSpline<double, 3>;

constexpr double pitch = 0.2;  // The helicoid rises by this much in a radian.
constexpr double ball_x = 0.9;
constexpr double ball_radius = 1.3;

/// A helicoid: a ramp that winds about the z axis. It is generic, so that the fit can prove that no branch is missing.
template <std::copyable Number>
std::array<Number, 3> ramp(Number u, Number v) {
  return {u * cos(v), u * sin(v), pitch * v};
}

/// Negative inside a ball beside the axis.
template <std::copyable Number>
Number ball(const std::array<Number, 3>& p) {
  return pow(p[0] - ball_x, 2) + pow(p[1], 2) + pow(p[2], 2) - ball_radius * ball_radius;
}

/// The curves where the ramp meets the ball, each within the tolerance of the true cut, and all of the cut within the
/// tolerance of them. It has none if a fit falls short.
std::vector<SpaceCurve> intersect(const batten::Box<>& patch, double tolerance) {
  // A step in (u, v) moves S by at most this many times its length. Each of the two fits gets half the tolerance.
  const double stretch = std::max(1.0, std::hypot(patch.max.x(), pitch));
  const auto f = [](auto u, auto v) { return ball(ramp(u, v)); };
  const auto cut = batten::fit(batten::ZeroSet{f, patch}, {.tolerance = tolerance / 2 / stretch});
  if (!cut.ok()) return {};

  std::vector<SpaceCurve> curves;
  curves.reserve(cut.curves.size());
  for (const auto& branch : cut.curves) {
    const auto lifted = [&](double t) { return ramp(branch(t).x(), branch(t).y()); };
    const auto space = batten::fit(batten::Parametric{lifted, branch.start(), branch.end()},
                                   {.tolerance = tolerance / 2, .closed = branch.closed()});
    if (!space.ok()) return {};
    curves.push_back(space.curve);
  }
  return curves;
}

/// How far the true cut goes from the curves. This pair of surfaces has it in closed form: F(S(u, v)) is quadratic in
/// u.
double largest_miss(const std::vector<SpaceCurve>& curves, const batten::Box<>& patch) {
  constexpr int steps = 4000;
  double largest = 0;
  for (int i = 0; i <= steps; ++i) {
    const double v = std::lerp(patch.min.y(), patch.max.y(), static_cast<double>(i) / steps);
    const double square = ball_radius * ball_radius - pow(ball_x * sin(v), 2) - pow(pitch * v, 2);
    if (square < 0) continue;
    for (const double u : {ball_x * cos(v) - std::sqrt(square), ball_x * cos(v) + std::sqrt(square)}) {
      if (u < patch.min.x() || u > patch.max.x()) continue;
      double nearest = std::numeric_limits<double>::max();
      for (const SpaceCurve& curve : curves)
        nearest = std::min(nearest, closest_point(curve, Eigen::Vector3d(ramp(u, v).data())).distance);
      largest = std::max(largest, nearest);
    }
  }
  return largest;
}

}  // namespace

int main() {
  constexpr double tolerance = 1e-4;
  const batten::Box<> patch{{0.2, -8}, {2.5, 8}};
  const std::vector<SpaceCurve> curves = intersect(patch, tolerance);
  for (const SpaceCurve& curve : curves)
    std::cout << (curve.closed() ? "a loop of " : "an open curve of ") << curve.size() << " control points\n";
  const double miss = largest_miss(curves, patch);
  std::cout << "the true cut is within " << miss << " of them\n";
  if (miss > tolerance) return 1;
  batten::save("intersection.dxf", {.curves = {curves.begin(), curves.end()}});
}
