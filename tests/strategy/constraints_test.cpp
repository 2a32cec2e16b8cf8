#include <batten/fit.hpp>

#include "support/catch.hpp"
#include "support/checked_fit.hpp"
#include "support/shapes.hpp"

using batten::Effort;
using batten::Norm;
using batten::Options;
using Eigen::Vector2d;
using support::checked_fit;
using support::noisy_wave;
using support::Points2;
using Curve = batten::BSpline<double, 2>;

namespace {

std::vector<double> distances(const Curve& curve, const Points2& points) {
  return support::distances(curve, support::to_cloud(points));
}

double angle_between(const Vector2d& a, const Vector2d& b) {
  return std::abs(std::atan2(a.x() * b.y() - a.y() * b.x(), a.dot(b)));
}

const Curve known({2, 2, 2, 2, 2.5, 3, 4.5, 5, 5, 5, 5}, {{0, 0}, {1, 3}, {4, 4}, {5, 0}, {8, -2}, {10, 1}, {12, 4}});

}  // namespace

TEST_CASE("End tangents are followed") {
  const Effort effort = GENERATE(Effort::fast, Effort::normal);
  const Curve curve = checked_fit(support::wave(), {.tolerance = 0.02,
                                                    .effort = effort,
                                                    .constraints = {.start_tangent = {2, 0}, .end_tangent = {1, 1}}})
                          .curve;
  CHECK(angle_between(support::evaluate(curve, 1e-9) - support::evaluate(curve, 0), {1, 0}) < 1e-5);
  CHECK(angle_between(support::evaluate(curve, 1) - support::evaluate(curve, 1 - 1e-9), {1, 1}) < 1e-5);
}

TEST_CASE("Free ends are not dragged to noisy end points") {
  Points2 points = support::trace(50, false, [](double s) { return Vector2d(s, 0); });
  points.front().y() = 0.02;
  const Curve curve =
      checked_fit(points, {.tolerance = 0.004, .norm = Norm::rms, .constraints = {.free_ends = true}}).curve;
  CHECK(curve.size() == 4);
  CHECK(std::abs(curve(0.0).y()) < 0.01);
}

TEST_CASE("Chosen points are hit exactly") {
  const Norm norm = GENERATE(Norm::max, Norm::rms);
  const bool closed = GENERATE(false, true);
  const Points2 points = closed ? support::flower(150) : noisy_wave(150, 0.03);
  const auto result = checked_fit(
      points, {.tolerance = 0.05, .closed = closed, .norm = norm, .constraints = {.through = {31, 32, 100}}});
  for (const std::size_t i : {31U, 32U, 100U}) {
    CHECK((support::evaluate(result.curve, result.parameters[i]) - points[i]).norm() < 1e-11);
  }
  CHECK(result.curve.size() < 30);
}

TEST_CASE("Corners are true corners, with straight sides") {
  const auto house = batten::BSpline<double, 2, 1>::periodic({{0, 0}, {4, 0}, {4, 3}, {2, 5}, {0, 3}});
  const auto outline = [&](int count) { return support::trace(count, true, [&](double t) { return house(t); }); };
  const bool marked = GENERATE(true, false);
  Options options{.tolerance = 0.02, .closed = true};
  if (marked) options.constraints.corners = {0, 20, 40, 60, 80};
  if (!marked) options.constraints.corner_angle = 30;
  // With 503 points the corners fall between them.
  const Curve curve = checked_fit(outline(marked ? 100 : 503), options).curve;
  CHECK(curve.size() == 15);
  for (const auto& piece : curve.bezier_pieces()) {
    const auto& c = piece.control_points;
    CHECK(support::distances(house, c[0].transpose())[0] < 1e-3);
    CHECK(support::distance_to_segment(piece(0.5), c[0], c[3]) < 1e-3);
  }
}

TEST_CASE("Each point keeps its own tolerance, given or from its weight") {
  const Points2 points = support::wave();
  std::vector<double> tolerances(points.size(), 0.1);
  std::vector<double> weights(points.size(), 1);
  std::fill_n(tolerances.begin(), 50, 0.0005);
  std::fill_n(weights.begin(), 50, 200);
  const std::size_t everywhere = batten::fit(points, {.tolerance = 0.0005}).curve.size();
  for (const Options& options : {Options{.constraints = {.tolerances = tolerances}},
                                 Options{.tolerance = 0.1, .constraints = {.weights = weights}}}) {
    const Curve curve = checked_fit(points, options).curve;
    const std::vector<double> found = distances(curve, points);
    for (std::size_t i = 0; i < points.size(); ++i) CHECK(found[i] <= tolerances[i]);
    CHECK(curve.size() < everywhere);
  }
}

TEST_CASE("A fixed number of control points gives about the error of the tolerance that needs as many") {
  const Norm norm = GENERATE(Norm::max, Norm::rms);
  const bool closed = GENERATE(false, true);
  const Points2 points = closed ? support::flower() : support::wave();
  const std::size_t count = batten::fit(points, {.tolerance = 0.003, .closed = closed, .norm = norm}).curve.size();
  const auto result = batten::fit(points, {.closed = closed, .norm = norm, .constraints = {.control_points = count}});
  CHECK(result.ok());
  CHECK(result.curve.size() == count);
  CHECK((norm == Norm::max ? result.report.max_error : result.report.rms_error) < 0.003 * 1.25);
}

TEST_CASE("More control points than points interpolate") {
  const auto result = batten::fit(support::wave(GENERATE(6, 8, 13, 21)), {.constraints = {.control_points = 30}});
  CHECK(result.curve.size() == 30);
  CHECK(result.report.max_error < 1e-10);
}

TEST_CASE("A cap matters only when it binds, and then the status says so") {
  const Points2 points = support::wave();
  const Curve uncapped = batten::fit(points, {.tolerance = 0.001}).curve;
  CHECK((checked_fit(points, {.tolerance = 0.001, .constraints = {.max_control_points = 50}}).curve == uncapped));
  const auto capped = batten::fit(points, {.tolerance = 0.001, .constraints = {.max_control_points = 9}});
  CHECK(capped.curve.size() == 9);
  CHECK(capped.report.status == batten::Status::not_reached);
  CHECK(capped.report.max_error < 0.1);
}

TEST_CASE("A cap holds on a star, whose corners nobody marked") {
  const Points2 points = support::trace(40, true, [](double s) {
    const double radius = 550 + 450 * std::cos(20 * support::tau * s);
    return Vector2d(radius * std::cos(support::tau * s), radius * std::sin(support::tau * s));
  });
  Options options{.tolerance = GENERATE(0.0, 1.0), .closed = true, .bulge = GENERATE(0.0, 0.25)};
  options.constraints = {.corner_angle = GENERATE(0.0, 30.0), .max_control_points = 40};
  const auto result = batten::fit(points, options);
  CHECK(result.curve.size() <= 40);
  CHECK_THAT(result.report.message, !mentions("corners"));
}

TEST_CASE("On the caller's knots and parameters, the rms fit is plain least squares") {
  const Points2 points = noisy_wave(40, 0.1);
  Options options{.norm = Norm::rms, .constraints = {.free_ends = true, .knots = known.knots()}};
  Eigen::MatrixXd basis(40, 7);
  for (Eigen::Index i = 0; i < basis.rows(); ++i) {
    options.constraints.parameters.push_back(2 + 3 * static_cast<double>(i) / 39);
    basis.row(i) = support::evaluate({3, false, known.knots(), Eigen::MatrixXd::Identity(7, 7)},
                                     options.constraints.parameters.back());
  }
  const batten::CurveData curve = batten::fit(points, options).curve;
  CHECK(curve.knots == known.knots());
  CHECK((basis.transpose() * (basis * curve.control_points - support::to_cloud(points))).norm() < 1e-6);
}

TEST_CASE("On the caller's knots alone, the feet are free to find a spline's own shape") {
  const Points2 points = support::trace(GENERATE(195, 200, 205), false, [](double s) { return known(2 + 3 * s); });
  const auto result = batten::fit(points, {.constraints = {.knots = known.knots()}});
  CHECK(result.curve.knots() == known.knots());
  CHECK(result.report.max_error < 1e-3);
}

TEST_CASE("Time stamps are kept, and errors are measured at them") {
  const bool closed = GENERATE(false, true);
  Points2 points;
  Options options{.tolerance = 0.002, .closed = closed};
  for (int i = 0; i < 200; ++i) {
    // It stands still from 80 to 120.
    const double s = (i - std::clamp(i - 80, 0, 40)) / 160.0;
    points.emplace_back(std::cos(support::tau * s), std::sin(support::tau * s));
    options.constraints.parameters.push_back(1.7e9 + 0.05 * i);
  }
  const std::vector<double> stamps = options.constraints.parameters;
  if (closed) options.constraints.parameters.push_back(1.7e9 + 10);
  const auto result = checked_fit(points, options);
  CHECK(result.parameters == stamps);
  CHECK(result.curve.start() == stamps.front());
  CHECK(result.curve.end() == options.constraints.parameters.back());
  CHECK(result.curve.size() < 30);
}

TEST_CASE("A straight side stays exactly straight beside curved ones, with a free or a fixed count") {
  // The letter D, sampled evenly so that both corners fall between points.
  const Points2 points = support::trace(301, true, [](double s) {
    const double way = std::fmod(s + 0.123, 1.0) * (2 + std::numbers::pi);
    return way < 2 ? Vector2d(0, 1 - way) : Vector2d(std::sin(way - 2), -std::cos(way - 2));
  });
  Options options{.tolerance = 0.01, .closed = true, .constraints = {.corner_angle = 40}};
  const auto pieces = checked_fit(points, options).curve.bezier_pieces();
  const auto stem =
      std::ranges::min_element(pieces, {}, [](const auto& piece) { return piece(0.5).x(); })->control_points;
  CHECK((stem[0] - Vector2d(0, 1)).norm() < 0.004);
  CHECK((stem[3] - Vector2d(0, -1)).norm() < 0.004);
  CHECK(support::distance_to_segment(stem[1], stem[0], stem[3]) < 1e-14);
  CHECK(support::distance_to_segment(stem[2], stem[0], stem[3]) < 1e-14);

  options.constraints.control_points = 30;
  CHECK(checked_fit(points, options).curve.size() == 30);
  options.constraints.control_points = 4;
  CHECK(batten::fit(points, options).curve.size() == 4);
  options.constraints = {.corners = {0, 100}, .control_points = 4};
  CHECK_THAT(batten::fit(points, options).report.message,
             mentions("has 6 control points, not 4: more are needed for the corners"));
}
