#pragma once

#include <batten/spline/tensor_spline.hpp>
#include <numeric>
#include <vector>

namespace support {

/// The branches of a zero set, by brute force: each one parts the domain into one more region of one sign.
template <int Degree>
std::size_t count_branches(const batten::TensorSpline<Degree>& spline, std::size_t columns, std::size_t rows) {
  const std::size_t stride = columns + 1;
  std::vector<bool> negative(stride * (rows + 1));
  std::vector<std::size_t> parent(negative.size());
  std::iota(parent.begin(), parent.end(), std::size_t{0});
  const auto root = [&](std::size_t node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  std::size_t regions = negative.size();
  const auto join = [&](std::size_t a, std::size_t b) {
    if (negative[a] != negative[b] || root(a) == root(b)) return;
    parent[root(a)] = root(b);
    --regions;
  };
  const batten::Box<>& box = spline.domain();
  for (std::size_t node = 0; node < negative.size(); ++node) {
    const std::size_t row = node / stride;
    const double u = static_cast<double>(node % stride) / static_cast<double>(columns);
    const double v = static_cast<double>(row) / static_cast<double>(rows);
    negative[node] = spline({std::lerp(box.min.x(), box.max.x(), u), std::lerp(box.min.y(), box.max.y(), v)}) < 0;
    if (node % stride > 0) join(node, node - 1);
    if (row > 0) join(node, node - stride);
  }
  return regions - 1;
}

}  // namespace support
