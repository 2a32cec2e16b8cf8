#include <batten/strategy/drivable.hpp>
#include <batten/strategy/even_speed.hpp>

#include "support/catch.hpp"
#include "support/hard_cases.hpp"

using namespace support;

TEST_CASE("EvenSpeed keeps the promise on hard cases") {
  check_hard_cases(fitter<2, 3>(batten::EvenSpeed{}), {});
  check_hard_cases(fitter<3, 3>(batten::EvenSpeed{}), {.dimension = 3, .constrained = true, .must_reach = false});
}

TEST_CASE("Drivable keeps the promise on hard cases, or says that it does not") {
  const auto drive = []<int Dim>(const Cloud& points, const batten::Options& options) {
    const double size = (points.colwise().maxCoeff() - points.colwise().minCoeff()).maxCoeff();
    batten::Drivable vehicle{.min_radius = size / 200, .clearance = size / 100};
    if (Dim == 2)
      vehicle.obstacles.add(
          {points.col(0).mean(), points.col(1).mean(), points.col(0).mean() + size / 9, points.col(1).mean()});
    return fitter<Dim, 3>(vehicle)(points, options);
  };
  const auto in_plane = [&](const Cloud& points, const batten::Options& options) {
    return drive.operator()<2>(points, options);
  };
  const auto in_space = [&](const Cloud& points, const batten::Options& options) {
    return drive.operator()<3>(points, options);
  };
  check_hard_cases(in_plane, {.must_reach = false, .short_share = 0.0});
  check_hard_cases(in_space, {.dimension = 3, .must_reach = false, .short_share = 0.0});
}
