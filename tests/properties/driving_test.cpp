#include <batten/strategy/drivable.hpp>
#include <batten/strategy/even_speed.hpp>
#include <batten/strategy/free_knots.hpp>

#include "support/catch.hpp"
#include "support/hard_cases.hpp"

using namespace support;

TEST_CASE("EvenSpeed keeps the promise on hard cases") {
  check_hard_cases(fitter<2, 3>(batten::EvenSpeed{}), {.must_reach = false});
  const auto constrained = [](const Cloud& points, batten::Options options) {
    options.fewest = batten::Fewest::control_points;
    // It cannot take parameters. The check still looks for them, so such a case goes to the default strategy.
    return options.constraints.parameters.empty() ? fitter<3, 3>(batten::EvenSpeed{})(points, options)
                                                  : fitter<3, 3>(batten::FreeKnots{})(points, options);
  };
  check_hard_cases(constrained, {.dimension = 3, .constrained = true, .must_reach = false});
}

TEST_CASE("A motion has the states at its ends on hard cases") {
  const auto with_states = [](const Cloud& points, batten::Options options) {
    batten::Constraints& c = options.constraints;
    const Eigen::Vector2d pace = (points.row(1) - points.row(0)) / (c.parameters[1] - c.parameters[0]);
    const auto kind = points.rows();
    if (!options.closed && kind % 2 == 0) c.start_velocity = pace;
    if (!options.closed && kind % 3 != 0) c.end_velocity = {0, 0};
    if (!options.closed && kind % 5 < 3) c.start_acceleration = c.end_acceleration = {0, 0};
    return fitter<2, 3>(batten::FreeKnots{})(points, options);
  };
  check_hard_cases(with_states, {.timed = true});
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
  // Many of these turn straight back, which no vehicle can.
  check_hard_cases(fitter<2, 3>(batten::Drivable{}), {.must_reach = false, .short_share = 0.3});
  check_hard_cases(in_plane, {.must_reach = false, .short_share = 0.6});
  check_hard_cases(in_space, {.dimension = 3, .must_reach = false, .short_share = 0.5});
}
