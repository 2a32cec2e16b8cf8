// The time of lines and arcs over that of the default spline, on the same points, up to a million.

#include <Eigen/Geometry>
#include <batten/fit_arcs.hpp>
#include <cstdio>

#include "support.hpp"

namespace {

/// A wavy line whose waves never repeat, with 200 points to each.
std::vector<Eigen::Vector2d> waves(std::size_t count) {
  std::vector<Eigen::Vector2d> points(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double x = static_cast<double>(i) / 32;
    points[i] = {x, std::sin(x) + 0.4 * std::sin(1.618 * x) + 0.1 * std::sin(3.7 * x)};
  }
  return points;
}

void measure(const char* name, const std::vector<Eigen::Vector2d>& points, const batten::Options& options) {
  const int runs = points.size() < 100'000 ? 9 : 1;
  const double spline = bench::best_time(runs, [&] { (void)batten::fit(points, options); });
  std::printf("| %s | %zu |", name, points.size());
  for (const bool smooth : {false, true}) {
    batten::ArcResult result;
    const double time =
        bench::best_time(runs, [&] { result = batten::fit(points, options, batten::LinesAndArcs{smooth}); });
    std::printf(" %zu%s | %.1f ms | %.2f |", result.path.size(), result.ok() ? "" : " (not ok)", 1e3 * time,
                time / spline);
  }
  std::puts("");
}

}  // namespace

int main() {
  std::puts("| Data | Points | Moves | Time | Over the spline's | Smooth moves | Time | Over the spline's |");
  std::puts("|---|---|---|---|---|---|---|---|");
  for (const char* const name : {"flower", "heart", "serif-S", "serif-ampersand", "madagascar"}) {
    const std::vector<Eigen::Vector2d> points = bench::load(name);
    Eigen::AlignedBox2d box;
    for (const Eigen::Vector2d& point : points) box.extend(point);
    measure(name, points, {.tolerance = 2e-4 * box.sizes().maxCoeff(), .closed = true});
  }
  for (const std::size_t count : {1'000U, 10'000U, 100'000U, 1'000'000U})
    measure("waves", waves(count), {.tolerance = 1e-3});
}
