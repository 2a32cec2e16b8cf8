#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <chrono>
#include <concepts>
#include <fstream>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

namespace bench {

/// A bundled data set, such as "africa": a header line, then comma-separated points.
template <int Dim = 2>
std::vector<Eigen::Matrix<double, Dim, 1>> load(const std::string& name) {
  const std::string path = std::string(BATTEN_DATA_DIR) + "/" + name + ".csv";
  std::ifstream file(path);
  std::string header;
  if (!std::getline(file, header)) throw std::runtime_error("cannot read " + path);
  std::vector<Eigen::Matrix<double, Dim, 1>> points;
  for (Eigen::Matrix<double, Dim, 1> point; file >> point[0]; points.push_back(point)) {
    for (int d = 1; d < Dim; ++d) file.ignore(1) >> point[d];
  }
  return points;
}

/// The least time of several runs, in seconds.
template <std::invocable Run>
double best_time(int runs, const Run& run) {
  double best = std::numeric_limits<double>::infinity();
  for (int i = 0; i < runs; ++i) {
    const auto start = std::chrono::steady_clock::now();
    run();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

}  // namespace bench
