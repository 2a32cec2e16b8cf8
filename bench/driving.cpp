// `Drivable` beside a plain fit of the same path, as the path and the obstacles grow. With any argument it prints the
// first problems instead, for compare/driving.py.

#include <batten/fit.hpp>
#include <batten/strategy/drivable.hpp>
#include <cstdio>

#include "../tests/support/aisles.hpp"
#include "support.hpp"

namespace {

using support::Aisle;

constexpr double tolerance = 0.8;
constexpr int runs = 15;

batten::Options options_for(const Aisle& aisle) {
  return {.tolerance = tolerance, .constraints = {.start_tangent = {1, 0}, .end_tangent = aisle.last_heading}};
}

/// Prints the means over several aisles, and returns the time. A `first` time of 0 makes this one the first. The aisles
/// take turns, since a processor learns the branches of a short fit that is repeated, and a planner repeats none.
double measure(const char* name, const support::AisleShape& shape, double radius, double first) {
  constexpr unsigned count = 24;
  std::vector<std::pair<Aisle, batten::Drivable>> cases;
  double sums[3]{};
  unsigned reached = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    const Aisle made = support::aisle(seed, shape);
    const auto& [aisle, vehicle] = cases.emplace_back(made, batten::Drivable{radius, made.walls, Aisle::clearance});
    const auto result = batten::fit(aisle.path, options_for(aisle), vehicle);
    reached += result.ok() ? 1U : 0U;
    sums[0] += static_cast<double>(aisle.path.size());
    sums[1] += static_cast<double>(vehicle.obstacles.segments().size());
    sums[2] += static_cast<double>(result.curve.size());
  }
  const double time = bench::best_time(runs, [&] {
    for (const auto& [aisle, vehicle] : cases) (void)batten::fit(aisle.path, options_for(aisle), vehicle);
  });
  const double plain = bench::best_time(runs, [&] {
    for (const auto& [aisle, vehicle] : cases) (void)batten::fit(aisle.path, options_for(aisle));
  });
  std::printf("| %s | %.0f | %.0f | %u of %u | %.1f | %.2f ms | %.1f | %.1f |\n", name, sums[0] / count,
              sums[1] / count, reached, count, sums[2] / count, 1e3 * time / count, time / plain,
              first > 0 ? time / first : 1);
  return time;
}

void print(const support::Points2& points) {
  for (const Eigen::Vector2d& point : points) std::printf("%.17g %.17g ", point.x(), point.y());
  std::puts("");
}

/// A line of numbers each for the settings with our result, the path and the two walls.
void print_problem(const Aisle& aisle) {
  const batten::Drivable vehicle{Aisle::radius, aisle.walls, Aisle::clearance};
  const auto result = batten::fit(aisle.path, options_for(aisle), vehicle);
  const double seconds = bench::best_time(runs, [&] { (void)batten::fit(aisle.path, options_for(aisle), vehicle); });
  double peak = 0;
  for (int k = 0; k <= 4000; ++k) peak = std::max(peak, std::abs(batten::curvature(result.curve, k / 4000.0)));
  std::printf("%g %g %g %.17g %.17g %zu %g %g\n", tolerance, Aisle::radius, Aisle::clearance, aisle.last_heading.x(),
              aisle.last_heading.y(), result.curve.size(), result.ok() ? 1 / peak : 0, seconds);
  print(aisle.path);
  for (const support::Points2& wall : aisle.walls) print(wall);
}

}  // namespace

int main(int count, char** /*words*/) {
  if (count > 1) {
    for (unsigned seed = 0; seed < 8; ++seed) print_problem(support::aisle(seed, {.spacing = 10}));
    return 0;
  }
  std::puts(
      "| Aisles | Points | Segments | Drivable | Control points | Time | Over a plain fit | Over the first row |");
  std::puts("|---|---|---|---|---|---|---|---|");
  const double first = measure("Three bends", {.spacing = 10}, Aisle::radius, 0);
  measure("Ten times the path and its walls", {.sections = 10, .spacing = 10}, Aisle::radius, first);
  measure("Ten times the obstacles", {.spacing = 1}, Aisle::radius, first);
  measure("5 cm to spare, and 3% of the radius", {.play = 0.05, .slack = 1.03, .spacing = 10}, Aisle::radius, first);
  measure("A radius of 8 m, which is impossible", {.spacing = 10}, 8, first);
}
