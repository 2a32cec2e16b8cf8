#include "support/laws.hpp"

#include <random>

#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace support {
namespace {

using batten::Norm;
using batten::Options;
using Eigen::Index;

/// In 3D, plane shapes are bent out of their plane.
Cloud lift(const Points2& points, int dimension) {
  Cloud cloud = Cloud::Zero(static_cast<Index>(points.size()), dimension);
  cloud.leftCols(2) = to_cloud(points);
  if (dimension > 2) cloud.col(2) = 0.5 * (cloud.col(0) + cloud.col(1)).array().sin();
  return cloud;
}

/// On a grid of 2^-16, so that float holds the same points as double.
Cloud snapped(const Cloud& cloud) { return (cloud.array() * 65536).round() / 65536; }

Points2 noisy(Points2 points, double amplitude) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> noise(-amplitude, amplitude);
  for (Eigen::Vector2d& point : points) {
    for (double& coordinate : point) coordinate += noise(random);
  }
  return points;
}

struct Shape {
  const char* name;
  Points2 points;
  bool closed;
  double tolerance;
};

std::vector<Shape> shapes() {
  return {
      {"loose wave", wave(120), false, 0.1},
      {"tight wave", wave(120), false, 0.002},
      {"noisy wave", noisy(wave(120), 0.02), false, 0.04},
      {"flower", flower(120), true, 0.005},
      {"figure of eight", figure_eight(100), true, 0.003},
      {"noise above the tolerance", noisy(flower(30), 0.05), true, 0.005},
      {"tolerance above the size", flower(40), true, 10},
      {"two points", {{0, 0}, {3, 4}}, false, 0.01},
      {"three points, closed", {{0, 0}, {4, 0}, {1, 3}}, true, 0.01},
      {"repeats", {{0, 0}, {0, 0}, {1, 1}, {2, 1}, {2, 1}, {2, 1}, {3, 0}, {4, 0}, {4, 0}}, false, 0.01},
      {"first point repeated", {{0, 0}, {2, -2}, {4, 0}, {2, 2}, {0, 0}}, true, 0.01},
      {"fold", {{8, 1}, {16, 0}, {0, 0}}, false, 0.5},
      {"spike", {{0, 0}, {1, 3}, {3.5, 5.5}, {5.5, 3}, {5.7, 1.8}, {5.5, 3}, {6.5, 6}, {8, 7}}, false, 0.05},
      {"uneven steps", {{0, 0}, {0.001, 0}, {1, 0.2}, {1.001, 0.2}, {90, 5}, {90.5, 6}}, false, 0.01},
  };
}

void check_case(const Fitter& fit, const Cloud& points, const Options& options) {
  check_promise(points, options, fit(points, options));
}

void check_options(const Fitter& fit, int dimension) {
  for (const Norm norm : {Norm::rms, Norm::mean}) {
    INFO("norm " << static_cast<int>(norm));
    check_case(fit, snapped(lift(noisy(wave(120), 0.02), dimension)), {.tolerance = 0.02, .norm = norm});
    check_case(fit, snapped(lift(flower(100), dimension)), {.tolerance = 0.005, .closed = true, .norm = norm});
  }
  const Cloud house = snapped(lift({{0, 0}, {10, 0}, {10, 4}, {5, 7}, {0, 4}}, dimension));
  for (const bool closed : {false, true}) {
    INFO("the house, closed " << closed);
    check_case(fit, house, {.tolerance = 0.05, .closed = closed, .bulge = 0});
    check_case(fit, house, {.tolerance = 0, .closed = closed});
  }
}

void check_units(const Fitter& fit, int dimension) {
  const Cloud points = snapped(lift(wave(120), dimension));
  const Outcome plain = fit(points, {.tolerance = 0.01});
  const Outcome again = fit(points, {.tolerance = 0.01, .threads = 2});
  REQUIRE(again.curve.knots == plain.curve.knots);
  CHECK(again.curve.control_points == plain.curve.control_points);
  // A power of two changes no digit, so the fit must be the same to the bit.
  for (const double factor : {0x1p-27, 0x1p27}) {
    const Outcome scaled = fit(points * factor, {.tolerance = 0.01 * factor});
    REQUIRE(scaled.curve.knots == plain.curve.knots);
    CHECK(scaled.curve.control_points == plain.curve.control_points * factor);
  }
  const double far = plain.epsilon < 1e-10 ? 5e6 : 64;
  check_case(fit, points.array() + far, {.tolerance = 0.01});
}

void check_observer(const Fitter& fit, int dimension) {
  const Cloud points = snapped(lift(flower(120), dimension));
  std::size_t seen = 0;
  Options options{.tolerance = 0.002, .closed = true};
  options.observer = [&](const batten::Iteration& iteration) {
    CHECK(iteration.index == seen++);
    REQUIRE(iteration.curves.size() == 1);
    CHECK(iteration.control_points == iteration.curves[0].size());
    CHECK(std::isfinite(iteration.error));
    return false;
  };
  const Outcome stopped = fit(points, options);
  CHECK(seen == 1);
  CHECK(stopped.report.status == batten::Status::stopped);
  if (stopped.report.promise_kept) CHECK(breach(points, options, stopped).empty());
}

}  // namespace

void check_promise(const Cloud& points, const Options& options, const Outcome& result) {
  INFO(result.report.message);
  CHECK(to_string(result.report.status) == "ok");
  CHECK_THAT(breach(points, options, result), Catch::Matchers::Equals(""));
}

void check_shapes(const Fitter& fit, int dimension) {
  for (const Shape& shape : shapes()) {
    INFO(shape.name);
    check_case(fit, snapped(lift(shape.points, dimension)), {.tolerance = shape.tolerance, .closed = shape.closed});
  }
}

void check_laws(const Fitter& fit, int dimension) {
  check_shapes(fit, dimension);
  check_options(fit, dimension);
  check_units(fit, dimension);
  check_observer(fit, dimension);
}

}  // namespace support
