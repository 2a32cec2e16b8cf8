// Fits the pixels of an outline of Africa to within one pixel, prints the result and draws it.

#include <batten/fit.hpp>
#include <batten/io/read_points.hpp>
#include <batten/io/save.hpp>
#include <iostream>

int main() {
  const Eigen::MatrixXd pixels = batten::read_points(BATTEN_DATA_DIR "/africa.csv").points;

  const auto result = batten::fit(pixels.leftCols<2>(), {.tolerance = 1, .closed = true});

  std::cout << "Africa: " << pixels.rows() << " points, tolerance 1 pixel\n"
            << "  status          " << to_string(result.report.status) << '\n'
            << "  control points  " << result.curve.size() << '\n'
            << "  largest error   " << result.report.max_error << '\n'
            << "  milliseconds    " << 1000 * result.report.seconds << '\n';

  batten::save("africa.svg", {.title = "Africa",
                              .curves = {result.curve},
                              .report = result.report,
                              .sources = {{pixels, result.parameters}},
                              .tolerance = 1});
  std::cout << "  picture         " << std::filesystem::absolute("africa.svg").string() << '\n';
  return result.report.status == batten::Status::ok ? 0 : 1;
}
