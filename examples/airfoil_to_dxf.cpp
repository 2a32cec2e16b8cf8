// Makes a NACA 2412 wing rib of 250 mm chord, and writes it as one spline for a CAD program.

#include <array>
#include <batten/fit.hpp>
#include <batten/io/save.hpp>
#include <cmath>
#include <iostream>
#include <numbers>
#include <vector>

namespace {

/// The point at the station x, from 0 to 1, of the upper (side 1) or lower (side -1) surface.
std::array<double, 2> naca_2412(double x, double side, double chord) {
  const double camber = 0.02;
  const double crest = 0.4;
  const double thickness = 0.12;
  const double half = 5 * thickness * (0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))));
  const double reach = x < crest ? crest : 1 - crest;
  const double along = (x - crest) / reach;
  const double slope = std::atan(-2 * camber * along / reach);
  return {chord * (x - side * half * std::sin(slope)),
          chord * (camber * (1 - along * along) + side * half * std::cos(slope))};
}

}  // namespace

int main() try {
  // From the tail over the nose and back, with the stations closest where the surface bends most.
  const int stations = 150;
  std::vector<std::array<double, 2>> points;
  for (int i = -stations; i <= stations; ++i) {
    points.push_back(naca_2412((1 - std::cos(std::numbers::pi * i / stations)) / 2, i < 0 ? 1 : -1, 250));
  }

  // The nose is a datum, so the curve goes through it. Fairing keeps ripples out of the curvature.
  const auto result = batten::fit(points, {.tolerance = 0.01, .constraints = {.through = {stations}, .fair = true}});

  batten::save("naca2412.dxf", {.curves = {result.curve}});
  std::cout << "naca2412.dxf: " << result.curve.size() << " control points, within " << result.report.max_error
            << " mm\n";
  return result.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
