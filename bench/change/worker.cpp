// Makes the fits for `scripts/bench change`. It uses only the public interface, so it also builds with the headers of
// another revision. It prints the number of cases, and then answers each index on its input with one line.

#include <batten/fit.hpp>
#include <batten/spline/frenet.hpp>
#include <ctime>
#include <functional>
#include <iostream>
#include <string_view>

#include "cases.hpp"

namespace {

template <class Value>
std::size_t hash_of(const std::vector<Value>& values) {
  return std::hash<std::string_view>{}({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
}

template <int Dim>
double peak_curvature(const batten::BSpline<double, Dim, 3>& curve) {
  constexpr int steps = 16;
  const std::vector<double>& knots = curve.knots();
  double peak = 0;
  for (std::size_t i = 3; i + 4 < knots.size(); ++i) {
    for (int k = 0; k < steps; ++k)
      peak = std::max(peak, std::abs(batten::curvature(curve, std::lerp(knots[i], knots[i + 1], 1.0 * k / steps))));
  }
  return peak;
}

/// Prints the status, a hash of the curve, the processor time, and what the fit should make low, with its name.
template <int Dim>
void answer(const Eigen::MatrixXd& points, const batten::Options& options) {
  const std::clock_t start = std::clock();
  const auto result = batten::fit(points.leftCols<Dim>(), options);
  const double seconds = static_cast<double>(std::clock() - start + 1) / CLOCKS_PER_SEC;
  std::cout << to_string(result.report.status) << ','
            << (hash_of(result.curve.knots()) ^ hash_of(result.curve.control_points())) << ',' << seconds << ',';
  // The floors keep an exact fit or a straight line from making a ratio out of rounding errors.
  if (options.constraints.control_points > 0) {
    std::cout << std::max(result.report.max_error, 1e-3 * options.tolerance) << ",largest error";
  } else if (options.constraints.fair) {
    std::cout << std::max(peak_curvature(result.curve), 1e-6) << ",peak curvature";
  } else {
    std::cout << result.curve.size() << ",control points";
  }
}

}  // namespace

int main(int count, char** arguments) {
  const auto shapes = change::shapes(count > 1 ? static_cast<unsigned>(std::stoul(arguments[1])) : 0);
  std::vector<change::Case> cases;
  for (const change::Shape& shape : shapes) change::add_cases(shape, cases);
  std::cout << cases.size() << std::endl;
  for (std::size_t index = 0; std::cin >> index;) {
    const change::Case& c = cases.at(index);
    const Eigen::MatrixXd points = change::points_of(c);
    std::cout << c.shape->name << ',' << c.kind << ',' << c.share << ',';
    (points.cols() == 2 ? answer<2> : answer<3>)(points, change::options_of(c, points));
    std::cout << std::endl;
  }
}
