// Calls batten::request with flags that the library lacks, beside its own use of Eigen and of batten's headers.

#include <batten/request.hpp>
#include <cmath>
#include <cstdio>
#include <vector>

#ifdef WITH_HEADERS
#include <batten/io/answer.hpp>
#endif

int main() {
  std::vector<double> points;
  for (int i = 0; i < 100; ++i) points.insert(points.end(), {std::cos(0.0628 * i), std::sin(0.0628 * i)});
  int steps = 0;
  batten::CurveRequest request{.points = points, .options = {.tolerance = 1e-3, .closed = true}};
  request.options.observer = [&steps](const batten::Iteration& /*iteration*/) { return ++steps > 0; };
  const batten::Answer answer = batten::fit(request);
  const batten::Answer shape = batten::fit(batten::AlgebraicRequest{.points = points, .coefficients = 5});
  const batten::Answer::Curve& curve = answer.curves[0];
  bool right = answer.ok() && shape.ok() && steps > 0 && std::abs(curve(curve.parameters[0])[0] - 1) < 2e-3;
#ifdef WITH_HEADERS
  right = right && batten::to_document(answer).curves[0].size() == answer.curves[0].size();
#else
  request.degree = 7;
  right = right && batten::fit(request).report.cause.code == batten::Remark::Code::invalid_input;
#endif
  std::printf("a request: %zu control points\n", answer.curves[0].size());
  return right ? 0 : 1;
}
