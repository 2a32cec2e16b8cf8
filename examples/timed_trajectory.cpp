// Compresses a drone's flight log. With the time stamps as parameters, the curve says where the drone was
// at any moment, and its derivatives are the velocity and the acceleration.

#include <batten/fit.hpp>
#include <cmath>
#include <iostream>
#include <random>
#include <vector>

int main() {
  // A climbing turn, logged for 30 s at 100 Hz with up to 2 mm of noise.
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-0.002, 0.002);
  std::vector<double> times;
  std::vector<Eigen::Vector3d> positions;
  for (int i = 0; i <= 3000; ++i) {
    const double t = times.emplace_back(i / 100.0);
    const Eigen::Vector3d error{noise(random), noise(random), noise(random)};
    positions.emplace_back(Eigen::Vector3d(8 * std::cos(t / 2), 8 * std::sin(t / 2), 0.3 * t) + error);
  }

  const auto result = batten::fit(positions, {.tolerance = 0.01, .constraints = {.parameters = times}});

  const double speed = result.curve.derivative(12.5).norm();
  const double true_speed = std::hypot(4, 0.3);
  std::cout << positions.size() << " positions as " << result.curve.size() << " control points, each within "
            << result.report.max_error << " m at its own time\n"
            << "at 12.5 s: height " << result.curve(12.5).z() << " m, speed " << speed << " m/s (truly " << true_speed
            << "), acceleration " << result.curve.derivative(12.5, 2).norm() << " m/s^2 (truly 2)\n";
  return result.ok() && std::abs(speed - true_speed) < 0.05 ? 0 : 1;
}
