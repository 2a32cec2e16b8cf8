// Takes four airfoils to the control net of a wing, and prints it as a B-spline surface that a CAD kernel can take.

#include <batten/fit_compatible.hpp>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>
#include <numbers>
#include <vector>

namespace {

/// A NACA four-digit section with its crest at 40%, and its place on the wing in millimetres.
struct Rib {
  double camber;
  double thickness;
  double chord;
  double span;
  int stations;  // On each side.
};

/// From the tail over the nose and back.
std::vector<Eigen::Vector3d> points_of(const Rib& rib) {
  std::vector<Eigen::Vector3d> points;
  for (int i = -rib.stations; i <= rib.stations; ++i) {
    const double x = (1 - std::cos(std::numbers::pi * i / rib.stations)) / 2;
    const double half = (i < 0 ? 5 : -5) * rib.thickness *
                        (0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))));
    const double reach = x < 0.4 ? 0.4 : 0.6;
    const double along = (x - 0.4) / reach;
    const double slope = std::atan(-2 * rib.camber * along / reach);
    points.emplace_back(rib.chord * (x - half * std::sin(slope)), rib.span,
                        rib.chord * (rib.camber * (1 - along * along) + half * std::cos(slope)));
  }
  return points;
}

}  // namespace

int main() try {
  const std::vector<std::vector<Eigen::Vector3d>> ribs{
      points_of({0.04, 0.18, 1000, 0, 80}), points_of({0.04, 0.15, 1000, 1000, 120}),
      points_of({0.02, 0.12, 1000, 2000, 60}), points_of({0, 0.09, 1000, 3000, 100})};
  const auto result = batten::fit(batten::Compatible{ribs}, {.tolerance = 0.1});

  // Each curve's control points are a row of the net. With degree 1 across the rows, the surface is ruled between ribs.
  nlohmann::json surface{
      {"u_degree", 3}, {"u_knots", result.curves[0].knots()}, {"v_degree", 1}, {"v_knots", {0, 0, 1, 2, 3, 3}}};
  for (const auto& curve : result.curves) {
    nlohmann::json& row = surface["net"].emplace_back();
    for (const Eigen::Vector3d& point : curve.control_points()) row.push_back({point.x(), point.y(), point.z()});
  }
  std::cout << surface << '\n';
  return result.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
