// The velocities that are estimated for a motion, as they show in the fit of a graph.

#include <batten/fit_graph.hpp>
#include <cmath>

#include "support/brute_force.hpp"
#include "support/catch.hpp"

TEST_CASE("Noise over a short step is not magnified by the long steps beside it") {
  constexpr double noise = 0.02;
  const auto truth = [](double x) { return std::sin(x / 2); };
  std::vector<double> x(30);
  std::vector<double> y(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    // Every third step is a fiftieth of the others, starting with the first.
    x[i] = i == 0 ? 0 : x[i - 1] + (i % 3 == 1 ? 0.02 : 1);
    y[i] = truth(x[i]) + (i % 2 == 0 ? 0.8 : -0.8) * noise;
  }
  const auto result = batten::fit(batten::Graph{x, y}, {.tolerance = noise});
  REQUIRE(result.ok());
  double farthest = 0;
  for (int k = 0; k <= 380; ++k)
    farthest = std::max(farthest, std::abs(support::evaluate(result.function, k / 20.0)[0] - truth(k / 20.0)));
  CHECK(farthest < 2.5 * noise);
}
