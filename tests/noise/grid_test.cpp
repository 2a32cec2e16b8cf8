#include <batten/fit_graph.hpp>
#include <batten/fit_noisy.hpp>
#include <batten/strategy/dominant_points.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::Graph;
using batten::Noisy;
using batten::Unordered;
using Eigen::Vector2d;
using Eigen::Vector3d;
using namespace support;

namespace {

const double rounding_noise = 1 / std::sqrt(12.0);  // In steps.

/// The cells of a unit grid that close samples of a curve pass through.
template <class Vector>
std::vector<Vector> cells_of(std::vector<Vector> points) {
  for (Vector& point : points) point = point.array().round();
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

/// Values of a function on [0, 1] with noise of `dither` steps, rounded to a grid and printed with five decimals.
struct Rounded {
  double (*truth)(double);
  std::vector<double> x{};
  std::vector<double> y{};

  Rounded(double (*function)(double), double step, double dither = 0) : truth(function) {
    Noise noise(dither);
    for (int i = 0; i < 2000; ++i) {
      x.push_back(i / 1999.0);
      y.push_back(std::round(1e5 * step * std::round(truth(x.back()) / step + noise())) / 1e5);
    }
  }

  [[nodiscard]] batten::GraphResult fit(double outliers = 0) const { return batten::fit(Noisy{Graph{x, y}, outliers}); }

  [[nodiscard]] double rms_from_truth(const batten::SplineFunction& function) const {
    double squares = 0;
    for (const double at : x) squares += std::pow(function(at) - truth(at), 2);
    return std::sqrt(squares / static_cast<double>(x.size()));
  }
};

double swing(double x) { return std::sin(9 * x); }
double kink(double x) { return std::abs(x - 0.4); }
double peak(double x) { return x + std::exp(-5000 * (x - 0.5) * (x - 0.5)); }

}  // namespace

TEST_CASE("a graph does not follow the stairs of rounded values, and keeps what is larger") {
  const double step = GENERATE(0.1, 0.02, 1.0 / 255);
  const int shape = GENERATE(0, 1, 2);
  CAPTURE(step, shape);
  const Rounded data(std::array{swing, kink, peak}[static_cast<std::size_t>(shape)], step);
  const auto result = data.fit();
  REQUIRE(result.ok());
  CHECK(result.function.coefficients().size() <= 24);
  CHECK(data.rms_from_truth(result.function) < 0.12 * step);
  CHECK_THAT(result.report.noise, WithinRel(rounding_noise * step, 0.1));
  CHECK(result.report.notes.empty());
}

TEST_CASE("the edges of stairs are not outliers") { CHECK(Rounded(swing, 0.1).fit(0.1).report.outliers.empty()); }

TEST_CASE("where noise hides the stairs, detail below one step is kept") {
  const Rounded data([](double x) { return x + 0.008 * std::sin(60 * x); }, 0.02, 0.5);
  CHECK(data.rms_from_truth(data.fit().function) < 0.003);
}

TEST_CASE("a fit that follows no stairs keeps its accuracy") {
  const Rounded data(swing, 0.005, 0.25);
  CHECK(data.rms_from_truth(data.fit().function) < 0.055 * 0.005);
}

TEST_CASE("the two states of a switch are not stairs") {
  const Rounded data([](double x) { return std::round(0.5 + 0.4 * std::sin(20 * x)); }, 1);
  CHECK(data.rms_from_truth(data.fit().function) < 0.05);
}

TEST_CASE("a coordinate that was only chosen evenly is exact") {
  const Points2 points = trace(200, false, [](double s) {
    return Vector2d(std::round(199 * s), 30 * std::sin(3 * s) + 0.2 * std::sin(60 * s));
  });
  CHECK(batten::fit(Noisy{points}).report.max_error < 0.02);
}

TEST_CASE("pixels get the outline that they were taken from, in order or not") {
  const Points2 truth = circle(40'000, 200, {0.3, 0.1});
  const Points2 pixels = cells_of(truth);
  const auto result = GENERATE(true, false) ? batten::fit(Noisy{pixels}, {.closed = true})
                                            : batten::fit(Noisy{Unordered{pixels}}, {.closed = true});
  REQUIRE(result.ok());
  CHECK(result.curve.size() <= 16);
  CHECK(departure(result.curve, truth) < 0.25);
}

TEST_CASE("voxels get their centre line, also from a strategy that takes no count") {
  const Points3 truth = trace(200, false, [](double s) { return Vector3d(5 * std::sin(3 * s), 8 * s * s, 199 * s); });
  const Points3 voxels = cells_of(truth);
  const auto result = batten::fit(Noisy{voxels});
  REQUIRE(result.ok());
  CHECK(result.curve.size() <= 8);
  CHECK(std::ranges::max(distances(result.curve, to_cloud(truth))) < 0.5);
  CHECK_THAT(result.report.noise, WithinRel(rounding_noise, 0.15));
  for (const auto& other : {batten::fit(Noisy{voxels}, {}, batten::DominantPoints{}),
                            batten::fit(Noisy{voxels}, {.fewest = batten::Fewest::segments})}) {
    CHECK(other.ok());
    CHECK(other.curve.size() <= 20);
  }
}
