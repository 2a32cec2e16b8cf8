#include <array>
#include <batten/batten.hpp>
#include <cmath>
#include <iostream>
#include <vector>

int main() {
  std::vector<std::array<double, 2>> points;
  points.reserve(100);
  for (int i = 0; i < 100; ++i) points.push_back({0.05 * i, std::sin(0.05 * i)});
  const auto result = batten::fit(points, {.tolerance = 1e-3});
  std::cout << "batten " << batten::version << ": " << result.curve.size() << " control points\n";
  return result.report.status == batten::Status::ok ? 0 : 1;
}
