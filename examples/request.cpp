// Fits a pen stroke with its pressure through batten::request. This file includes no Eigen, and compiles in about a
// second with any flags. The number of coordinates, the degree and the method are values.

#include <batten/request.hpp>
#include <cmath>
#include <cstdio>
#include <vector>

int main() {
  std::vector<double> samples;  // x, y and the pressure, point after point.
  for (int i = 0; i <= 400; ++i) {
    const double t = i / 40.0;
    samples.insert(samples.end(), {4 * t + 6 * std::cos(2 * t), 8 * std::sin(2 * t), 2 + std::sin(0.3 * t)});
  }

  const batten::CurveRequest request{.points = samples, .dimension = 3, .options = {.tolerance = 0.05}, .degree = 3};
  const batten::Answer answer = batten::fit(request);

  const batten::Answer::Curve& curve = answer.curves.front();
  const std::vector<double> middle = curve(curve.parameters[200]);
  std::printf("%zu points as %zu control points, within %g\n", answer.report.points, curve.size(),
              answer.report.max_error);
  std::printf("halfway the pen is at (%g, %g), with the pressure %g\n", middle[0], middle[1], middle[2]);
  for (const batten::Remark& note : answer.report.remarks) std::printf("note: %s\n", note.text.c_str());
  return answer.ok() && std::abs(middle[2] - samples[3 * 200 + 2]) <= 0.05 ? 0 : 1;
}
