#include <batten/fit_curve.hpp>
#include <batten/fit_unordered.hpp>
#include <batten/strategy/drivable.hpp>

#include "support/aisles.hpp"
#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/laws.hpp"
#include "support/misshape.hpp"

using namespace support;
using batten::Drivable;
using batten::Obstacles;
using batten::Options;
using batten::Status;
using Eigen::Vector2d;
using Code = batten::Remark::Code;

namespace {

/// The least distance from close samples of the curve to any obstacle.
double clearance_of(const batten::CurveData& curve, const Obstacles& obstacles) {
  const Cloud samples = sample(curve, 150);
  double least = 1e9;
  for (const auto& [x0, y0, x1, y1] : obstacles.segments()) {
    const Vector2d way(x1 - x0, y1 - y0);
    for (Eigen::Index i = 0; i < samples.rows(); ++i) {
      const Vector2d offset(samples(i, 0) - x0, samples(i, 1) - y0);
      const double along = way.isZero(0) ? 0 : std::clamp(offset.dot(way) / way.squaredNorm(), 0.0, 1.0);
      least = std::min(least, (offset - along * way).norm());
    }
  }
  return least;
}

double radius_of(const batten::CurveData& curve) { return 1 / peak_curvature(curve, 200); }

/// A fit that has passed the brute-force checks of the promise and of both limits.
template <int Degree = 3, class Point>
auto driven(const std::vector<Point>& path, const Options& options, const Drivable& vehicle) {
  auto result = batten::fit<Degree>(path, options, vehicle);
  INFO(result.report.message);
  check_promise(path, options, result);
  CHECK(radius_of(result.curve) >= vehicle.min_radius);
  if (!vehicle.obstacles.empty()) CHECK(clearance_of(result.curve, vehicle.obstacles) > vehicle.clearance);
  return result;
}

Options along(const Aisle& aisle, double tolerance = 0.8) {
  return {.tolerance = tolerance, .constraints = {.start_tangent = {1, 0}, .end_tangent = aisle.last_heading}};
}

Drivable vehicle_in(const Aisle& aisle) { return {Aisle::radius, aisle.walls, Aisle::clearance}; }

Points2 straight() {
  return trace(301, false, [](double s) { return Vector2d(30 * s, 0); });
}

/// Two legs of 12, with a turn by this angle between them.
Points2 corner(double angle) {
  return trace(121, false, [=](double s) {
    return s < 0.5 ? Vector2d(24 * s - 12, 0) : Vector2d((24 * s - 12) * Vector2d(std::cos(angle), std::sin(angle)));
  });
}

/// The number after these words in a message.
double number_after(const std::string& words, const std::string& message) {
  const std::size_t at = message.find(words);
  REQUIRE(at != std::string::npos);
  return std::stod(message.substr(at + words.size()));
}

}  // namespace

TEST_CASE("A grid planner's path becomes a small curve that is gentler than a known drivable one") {
  double sizes = 0;
  double gains = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    const Aisle made = aisle(seed);
    const auto result = driven(made.path, along(made), vehicle_in(made));
    CHECK((batten::tangent(result.curve, 0) - Vector2d(1, 0)).norm() < 1e-12);
    CHECK((batten::tangent(result.curve, 1) - made.last_heading).norm() < 1e-12);
    const double gain = radius_of(result.curve) * peak_curvature(to_cloud(made.known));
    CHECK(gain > 1);
    gains += gain / 12;
    sizes += double(result.curve.size()) / 12;
  }
  CHECK(gains > 1.25);
  CHECK(sizes < 13);
}

TEST_CASE("More effort saves control points") {
  std::size_t sizes[3]{};
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Aisle made = aisle(seed);
    for (const int effort : {0, 1, 2}) {
      Options options = along(made);
      options.effort = batten::Effort(effort);
      sizes[effort] += driven(made.path, options, vehicle_in(made)).curve.size();
    }
  }
  CHECK(sizes[1] < sizes[0]);
  CHECK(sizes[2] < sizes[1]);
}

TEST_CASE("A way is found where there is hardly any room for one") {
  const unsigned seed = GENERATE(range(0U, 6U));
  const AisleShape shape = GENERATE(AisleShape{.play = 0.05, .slack = 1.03}, AisleShape{.play = 0.015, .slack = 1.1});
  CAPTURE(seed, shape.play);
  const Aisle made = aisle(seed, shape);
  driven(made.path, along(made), vehicle_in(made));
}

TEST_CASE("The limits hold alone, for bare points, and whatever the tolerance reaches") {
  const unsigned seed = GENERATE(range(0U, 5U));
  CAPTURE(seed);
  const Aisle made = aisle(seed);
  driven(made.path, along(made, 0.5), {.min_radius = Aisle::radius});
  driven(made.path, along(made), {.obstacles = made.walls, .clearance = Aisle::clearance});
  driven(made.path, {.tolerance = 10}, vehicle_in(made));
  driven(made.path, {.tolerance = 2}, {.min_radius = Aisle::radius, .obstacles = made.walls});
  Obstacles scan = Obstacles::points(made.walls[0]);
  scan.add_points(made.walls[1]);
  driven(made.path, along(made), {Aisle::radius, scan, Aisle::clearance});
}

TEST_CASE("Other degrees, float, and map coordinates") {
  const Aisle made = aisle(20);
  driven<2>(made.path, along(made), vehicle_in(made));
  driven<5>(made.path, along(made), vehicle_in(made));
  std::vector<Eigen::Vector2f> narrow(made.path.size());
  std::ranges::transform(made.path, narrow.begin(), [](const Vector2d& point) { return point.cast<float>(); });
  driven(narrow, along(made), vehicle_in(made));
  Aisle moved = made;
  for (Points2* const line : {&moved.path, moved.walls.data(), &moved.walls[1]}) {
    for (Vector2d& point : *line) point += Vector2d(5e5, 4e6);
  }
  CHECK(batten::fit(moved.path, along(moved), vehicle_in(moved)).ok());
}

TEST_CASE("A corner is taken with just the room that a circular arc needs") {
  const double angle = GENERATE(0.4, 1.0, 1.6, 2.2, 2.6);
  CAPTURE(angle);
  const double room = 1.5 * (1 / std::cos(angle / 2) - 1);
  driven(corner(angle), {.tolerance = room}, {.min_radius = 1.5});
  const Points2 sparse{corner(angle).front(), {0, 0}, corner(angle).back()};
  driven(sparse, {.tolerance = room, .bulge = 0}, {.min_radius = 1.5});
}

TEST_CASE("A straight path stays straight, and the gentlest loop in a ring is its outer circle") {
  const auto line = driven(straight(), {.tolerance = 1}, {.min_radius = 2});
  CHECK(line.curve.size() == 4);
  CHECK(sample(line.curve, 20).col(1).cwiseAbs().maxCoeff() < 1e-9);
  const auto circle = [](double radius) {
    return trace(400, true, [=](double s) { return Vector2d(radius * std::cos(tau * s), radius * std::sin(tau * s)); });
  };
  Obstacles wall;
  wall.add_line(circle(6), true);
  const auto loop = driven(circle(4.6), {.tolerance = 2, .closed = true}, {5.2, wall, 0.5});
  CHECK(sample(loop.curve, 20).rowwise().norm().minCoeff() > 5.2);
}

TEST_CASE("The curve goes round what stands on the path") {
  const double shift = GENERATE(0.0, 0.2, -0.2);
  Obstacles crate;
  crate.add_line(Points2{{14, shift - 0.6}, {17, shift - 0.6}, {17, shift + 0.6}, {14, shift + 0.6}}, true);
  const auto round = driven(straight(), {.tolerance = 1.1}, {1.5, crate, 0.4});
  CHECK(round.curve(0.5).y() * shift <= 0);
  const Points2 cones{{5, 0.1}, {8, -0.1}, {11, 0.1}, {14, -0.1}, {17, 0.1}, {20, shift}};
  driven(straight(), {.tolerance = 1.2}, {1.5, Obstacles::points(cones), 0.5});
}

TEST_CASE("A vehicle that faces away from the path turns round") {
  const double angle = GENERATE(1.0, 2.0, 2.8, tau / 2);
  CAPTURE(angle);
  const batten::Constraints ends{.start_tangent = {std::cos(angle), std::sin(angle)},
                                 .end_tangent = {std::cos(angle), -std::sin(angle)}};
  driven(straight(), {.tolerance = 4, .constraints = ends}, {.min_radius = 1.5});
}

TEST_CASE("Points that jitter along the path stay in order") {
  const unsigned seed = GENERATE(range(0U, 6U));
  const Aisle made = aisle(seed);
  std::mt19937 random(seed);
  const auto jitter = [&] { return 0.3 * double(random()) / 0x1p32 - 0.15; };
  Points2 path{made.known.front()};
  for (std::size_t i = 3; i + 3 < made.known.size(); i += 3) {
    const double x = jitter();
    path.emplace_back(made.known[i] + Vector2d(x, jitter()));
  }
  path.push_back(made.known.back());
  driven(path, {.tolerance = 0.25}, {.min_radius = Aisle::radius});
}

TEST_CASE("Exact points, curvatures at the ends and an even speed go with the limits") {
  const Aisle made = aisle(3, {.slack = 1.6});
  Points2 waypoints;
  for (std::size_t i = 0; i < made.known.size(); i += 90) waypoints.push_back(made.known[i]);
  CHECK(driven(waypoints, {}, {.min_radius = Aisle::radius}).curve.size() <= waypoints.size() + 4);

  Options options = along(made);
  options.constraints.through = {20};
  options.constraints.start_curvature = 0.3;
  options.constraints.end_curvature = 0;
  Drivable vehicle = vehicle_in(made);
  vehicle.even_speed = true;
  const auto curve = driven(made.path, options, vehicle).curve;
  CHECK_THAT(batten::curvature(curve, 0), WithinAbs(0.3, 1e-10));
  CHECK_THAT(batten::curvature(curve, 1), WithinAbs(0, 1e-10));
  CHECK(speed_ratio(curve) <= 1.1);
}

TEST_CASE("The radius holds in space") {
  const Points3 route = trace(241, false, [](double s) {
    return Eigen::Vector3d(std::min(24 * s, 8.0), std::clamp(24 * s - 8, 0.0, 8.0), std::max(24 * s - 16, 0.0));
  });
  const batten::Constraints ends{.start_tangent = {1, 0, 0.2}, .end_tangent = {0, 0, 1}};
  const auto flown = driven(route, {.tolerance = 0.7, .constraints = ends}, {.min_radius = 2});
  CHECK(flown.curve.size() <= 14);
  CHECK(batten::fit(route, {.tolerance = 0.1}, Drivable{.min_radius = 2}).report.cause.code == Code::radius_missed);
}

TEST_CASE("A radius that cannot be met is named with its place, and the curve still keeps clear") {
  const Aisle made = aisle(1);
  Drivable vehicle = vehicle_in(made);
  vehicle.min_radius = 8;
  const auto result = batten::fit(made.path, along(made), vehicle);
  CHECK(result.report.status == Status::not_reached);
  CHECK(result.report.cause.code == Code::radius_missed);
  CHECK(result.report.max_error <= 0.8);
  CHECK(clearance_of(result.curve, vehicle.obstacles) >= Aisle::clearance);
  vehicle.min_radius = number_after("radius is only ", result.report.message);
  CHECK_THAT(vehicle.min_radius, WithinRel(radius_of(result.curve), 0.01));
  const double there = batten::curvature(result.curve, result.parameters.at(result.report.cause.points.at(0)));
  CHECK_THAT(1 / std::abs(there), WithinRel(vehicle.min_radius, 0.1));
  driven(made.path, along(made), vehicle);
}

TEST_CASE("A gate that is too narrow is named, with the clearance that its middle has") {
  const Obstacles gate(std::vector<Points2>{{{12, 0.45}, {12, 5}}, {{12, -0.15}, {12, -5}}});
  const auto result = batten::fit(straight(), {.tolerance = 1}, Drivable{1.5, gate, 0.4});
  CHECK(result.report.cause.code == Code::clearance_missed);
  CHECK_THAT(number_after("at only ", result.report.message), WithinAbs(0.3, 0.02));
  CHECK_THAT(number_after(" at (", result.report.message), WithinAbs(12, 0.1));
  const Obstacles wall(std::vector<Points2>{{{12, 5}, {12, -5}}});
  CHECK_THAT(batten::fit(straight(), {.tolerance = 1}, Drivable{.obstacles = wall}).report.message,
             mentions("runs into"));
}

TEST_CASE("A start that is too close to an obstacle is named as the cause") {
  const auto result =
      batten::fit(straight(), {.tolerance = 1}, Drivable{1.5, Obstacles::points(Points2{{0, 0.3}}), 0.4});
  CHECK(result.report.cause.code == Code::clearance_missed);
  CHECK_THAT(result.report.message, mentions("the path itself starts too close"));
}

TEST_CASE("Waypoints may be far apart for the aisle and the radius") {
  const double leg = GENERATE(100.0, 1000.0);
  const Points2 path{{0, 0}, {leg, 0}, {leg, leg}};
  const auto wall = [&](double left) { return Points2{{0, left}, {leg - left, left}, {leg - left, leg}}; };
  driven(path, {.tolerance = 1.5}, {1.5, std::vector{wall(1.2), wall(-1.2)}, 0.4});
  driven(path, {.tolerance = 1, .bulge = 0}, {.min_radius = 2});
}

TEST_CASE("A recorded path may start and end parked") {
  std::mt19937 random(GENERATE(range(0U, 4U)));
  std::uniform_real_distribution jitter(-0.02, 0.02);
  Points2 path = corner(tau / 4);
  path.insert(path.begin(), 200, Vector2d(path.front()));
  path.insert(path.end(), 200, Vector2d(path.back()));
  for (Vector2d& point : path) point += Vector2d{jitter(random), jitter(random)};
  driven(path, {.tolerance = 1}, {.min_radius = 1.5});
}

TEST_CASE("A vehicle that faces exactly away from its path turns round") {
  const Points2 path = trace(201, false, [](double s) { return Vector2d(20 * s, 0); });
  const auto result =
      batten::fit(path, {.tolerance = 6, .constraints = {.start_tangent = {-1, 0}}}, Drivable{.min_radius = 1.5});
  CHECK(result.ok());
  CHECK(radius_of(result.curve) >= 1.5);
}

TEST_CASE("A path that reverses is not drivable, and its curve stays near it") {
  const Points2 path = trace(401, false, [](double s) { return Vector2d(30 - std::abs(40 * s - 30), 0); });
  const auto result = batten::fit(path, {.tolerance = 0.3}, Drivable{.min_radius = 1.5});
  CHECK(result.report.cause.code == Code::radius_missed);
  CHECK_THAT(number_after(" at (", result.report.message), WithinAbs(30, 0.5));
  CHECK(result.report.max_error < 0.5);
}

TEST_CASE("Clouds, measurements and curves can be driven too") {
  const Aisle made = aisle(4);
  const Drivable vehicle = vehicle_in(made);
  const auto check = [&](const auto& result) {
    CHECK(result.ok());
    CHECK(radius_of(result.curve) >= Aisle::radius);
    CHECK(clearance_of(result.curve, vehicle.obstacles) >= Aisle::clearance);
  };
  check(batten::fit(batten::Unordered{shuffled(made.known)}, {.tolerance = 0.5}, vehicle));
  check(batten::fit(batten::Noisy{made.path, 0.02}, {.tolerance = 0.8}, vehicle));
  // This target has fewer control points than any drivable curve, and must not come back as it is.
  const auto bend = batten::BSpline<double, 2>::clamped({{0, 0}, {10, 0}, {10, 0}, {0, 3}});
  const auto eased = batten::fit(bend, {.tolerance = 0.01}, Drivable{.min_radius = 2});
  CHECK(eased.report.cause.code == Code::radius_missed);
}

TEST_CASE("Bad settings are refused by name") {
  const auto fit = [](const Options& options, const Drivable& vehicle) {
    return batten::fit(straight(), options, vehicle);
  };
  CHECK_THROWS_WITH(fit({}, {.min_radius = -1}), mentions("min_radius is -1"));
  CHECK_THROWS_WITH(fit({}, {.clearance = std::nan("")}), mentions("clearance is nan"));
  CHECK_THROWS_WITH(fit({.constraints = {.corners = {3}}}, {}), mentions("corners"));
  CHECK_THROWS_WITH(fit({.constraints = {.start_tangent = {1, 0}, .start_curvature = 1}}, {.min_radius = 2}),
                    mentions("start_curvature"));
  CHECK_THROWS_WITH(Obstacles::points(Points2{{0, 0}, {1, HUGE_VAL}}), mentions("point 1"));
  CHECK_THROWS_WITH(batten::fit(helix(), {}, Drivable{.obstacles = Obstacles::points(straight())}), mentions("plane"));
}

TEST_CASE("An observer can stop it") {
  const Aisle made = aisle(2, {.play = 0.015});
  Options options = along(made);
  int calls = 0;
  options.observer = [&](const batten::Iteration&) { return ++calls < 1; };
  CHECK(batten::fit(made.path, options, vehicle_in(made)).report.status == Status::stopped);
  CHECK(calls == 1);
}
