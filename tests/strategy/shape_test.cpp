#include <batten/fit.hpp>
#include <batten/io/read_points.hpp>
#include <random>

#include "support/catch.hpp"
#include "support/laws.hpp"
#include "support/misshape.hpp"
#include "support/shapes.hpp"

using batten::Effort;
using batten::Options;
using Eigen::Vector2d;
using support::Points2;
using support::tau;
using support::to_cloud;

namespace {

/// Straights and arcs with a point every `step` metres. Each bend is a radius and an angle.
Points2 road(const std::vector<std::pair<double, double>>& bends, double step) {
  Points2 points{{0, 0}};
  double heading = 0;
  const auto drive = [&](double metres, double curvature) {
    for (long k = std::lround(metres / step); k > 0; --k, heading += curvature * step) {
      const double middle = heading + curvature * step / 2;
      points.emplace_back(points.back() + step * Vector2d(std::cos(middle), std::sin(middle)));
    }
  };
  for (const auto& [radius, angle] : bends) {
    drive(60, 0);
    drive(radius * std::abs(angle), (angle > 0 ? 1 : -1) / radius);
  }
  drive(60, 0);
  return points;
}

/// Two half circles of radius 5, with no point on the straight sides between them. Each may stop `short_by` radians
/// before it is tangent to a side.
Points2 slot(double length, int facets, double short_by = 0) {
  Points2 points;
  for (const double side : {1.0, -1.0}) {
    for (int k = 0; k <= facets; ++k) {
      const double angle = short_by + (tau / 2 - 2 * short_by) * k / facets;
      points.emplace_back(side * (length / 2 + 5 * std::sin(angle)), -side * 5 * std::cos(angle));
    }
  }
  return points;
}

/// A closed winding band of the given width.
Points2 ribbon(int count, double step, double width, double phase) {
  Points2 points;
  for (int k = 0; k < 2 * count; ++k) {
    const double x = step * (k < count ? k : 2 * count - 1 - k);
    points.emplace_back(x, 3 * std::sin(x / 4 + phase) + (k < count ? 0 : width));
  }
  return points;
}

Points2 steep_decay(double rate) {
  return support::trace(60, false, [=](double s) { return Vector2d(10 * s, 8 * std::exp(-10 * rate * s) + s); });
}

bool crosses(const batten::CurveData& curve) {
  const support::Cloud line = support::sample(curve, 200);
  return support::touches_itself(line.topRows(line.rows() - (curve.closed ? 1 : 0)), curve.closed, 0);
}

/// How far the curve goes from the line y = `height`, above the x axis and within `half` of the y axis.
double bow(const batten::CurveData& curve, double half, double height) {
  const Eigen::ArrayXXd line = support::sample(curve, 200);
  return (line.col(0).abs() < half && line.col(1) > 1).select((line.col(1) - height).abs(), 0).maxCoeff();
}

/// Returns the curve that it was given, with evenly spaced parameters.
struct Given {
  static constexpr std::string_view name = "Given";
  Points2 control;

  template <int Degree, int Dim>
  batten::Candidate<Dim, Degree> fit(const batten::Problem<Dim>& problem) const {
    std::vector<double> t;
    for (std::size_t i = 0; i < problem.points.size(); ++i) t.push_back(double(i) / double(problem.points.size() - 1));
    return {problem.frame.to_unit(batten::BSpline<double, Dim, Degree>::clamped(control)), t};
  }
};

}  // namespace

TEST_CASE("A steep start gets no hook, at any effort or count") {
  for (const double rate : {1.5, 1.9, 2.3, 2.7, 3.0}) {
    const Points2 points = steep_decay(rate);
    for (const Options& options : {Options{.tolerance = 0.003}, Options{.tolerance = 0.01, .effort = Effort::fast},
                                   Options{.constraints = {.control_points = 8}},
                                   Options{.tolerance = 0.003, .constraints = {.control_points = 14, .fair = true}}}) {
      INFO("rate " << rate << ", count " << options.constraints.control_points);
      const auto result = batten::fit(points, options);
      CHECK((result.ok() && result.report.notes.empty()));
      CHECK(support::total_turning(support::sample(result.curve, 300)) < support::total_turning(to_cloud(points)) + 1);
    }
  }
}

TEST_CASE("No bend of a road is made twice as tight") {
  std::mt19937 random(3);
  const auto between = [&](double low, double high) { return low + (high - low) * double(random()) / 0x1p32; };
  for (int trial = 0; trial < 12; ++trial) {
    const double radius = between(10, 30);
    const Points2 points = road({{radius, between(0.6, 1.5)}, {1.3 * radius, -between(0.6, 1.5)}, {radius, 1}}, 2.5);
    for (const Effort effort : {Effort::fast, Effort::normal}) {
      INFO("trial " << trial);
      const Options options{.tolerance = trial % 2 == 0 ? 0.5 : 0.1, .effort = effort};
      const auto result = batten::fit(points, options);
      support::check_promise(points, options, result);
      CHECK(support::peak_curvature(support::sample(result.curve, 300)) < 2 / radius);
    }
  }
}

TEST_CASE("A slot's sides are straight, and its ends round") {
  const Effort effort = GENERATE(Effort::fast, Effort::normal);
  const auto result =
      batten::fit(slot(GENERATE(30.0, 200.0), GENERATE(15, 30)), {.tolerance = 0.01, .closed = true, .effort = effort});
  REQUIRE(result.ok());
  const support::Cloud line = support::sample(result.curve, 200);
  const double half = line.col(0).maxCoeff() - 5;
  double worst = 0;
  for (Eigen::Index i = 0; i < line.rows(); ++i) {
    worst =
        std::max(worst, std::abs(support::distance_to_segment(line.row(i), Vector2d(-half, 0), Vector2d(half, 0)) - 5));
  }
  CHECK(worst < 0.03);
}

TEST_CASE("A side stays straight where its bends meet it a few degrees off their tangents") {
  const double short_by = GENERATE(-0.1, 0.06, 0.12, 0.25);
  const Effort effort = GENERATE(Effort::fast, Effort::normal);
  const auto result = batten::fit(slot(60, 24, short_by), {.tolerance = 0.01, .closed = true, .effort = effort});
  REQUIRE(result.ok());
  CHECK(bow(result.curve, 29, 5 * std::cos(short_by)) < 0.011);
}

TEST_CASE("A side stays straight from a corner to an uneven bend") {
  Points2 points{{-30, -5}, {-30, 5}};
  for (const double angle : {0.1, 0.25, 0.32, 0.5, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6})
    points.emplace_back(30 + 5 * std::sin(angle), 5 * std::cos(angle) + 5 * (1 - std::cos(0.1)));
  Options options{.tolerance = 0.01};
  SECTION("marked") { options.constraints.corners = {1}; }
  SECTION("found") { options.constraints.corner_angle = 30; }
  const auto result = batten::fit(points, options);
  REQUIRE(result.ok());
  CHECK(bow(result.curve, 29, 5) < 0.011);
}

TEST_CASE("A gap in a circle is no straight side") {
  Points2 points = support::trace(100, true, [](double s) { return Vector2d(std::cos(tau * s), std::sin(tau * s)); });
  points.erase(points.begin() + 20, points.begin() + 30);
  const support::Cloud line = support::sample(batten::fit(points, {.tolerance = 1e-3, .closed = true}).curve, 50);
  CHECK((line.rowwise().norm().array() - 1).abs().maxCoeff() < 0.01);
}

TEST_CASE("An airfoil gets no needle of curvature") {
  // A made-up section, whose radius behind the nose is above 0.14.
  const support::Cloud points = batten::read_points(BATTEN_DATA_DIR "/../../tests/strategy/airfoil.csv").points;
  for (const double tolerance : {0.9e-4, 1e-4, 1.1e-4}) {
    const support::Cloud line =
        support::sample(batten::fit(points.leftCols<2>(), {.tolerance = tolerance}).curve, 2000);
    double peak = 0;
    for (Eigen::Index i = 0; i + 3 <= line.rows(); ++i) {
      if (line(i, 0) > 0.03) peak = std::max(peak, support::peak_curvature(line.middleRows(i, 3)));
    }
    CHECK(peak < 2 / 0.14);
  }
}

TEST_CASE("A fit that falls back to the polyline says why") {
  const Points2 points{{0, 0}, {1, 2}, {3, 3}, {5, 2}, {6, 0}};
  const auto result = batten::fit(points, {.bulge = 0});
  CHECK(result.ok());
  REQUIRE(result.report.notes.size() == 1);
  CHECK_THAT(result.report.notes[0], mentions("polyline") && mentions("widen the tolerance or the bulge"));
  CHECK(batten::fit<1>(points, {.bulge = 0}).report.notes.empty());
  CHECK(batten::fit(points, {.bulge = 0, .constraints = {.corners = {1, 2, 3}}}).report.notes.empty());
}

TEST_CASE("For a drawing, a line that runs into a bend is far straighter than the tolerance") {
  const auto result = batten::fit(slot(60, 20), {.tolerance = 0.3, .closed = true, .fewest = batten::Fewest::segments});
  REQUIRE(result.ok());
  const support::Cloud line = support::sample(result.curve, 200);
  const Eigen::ArrayXd off = (line.col(1).array().abs() - 5).abs();
  CHECK((line.col(0).array().abs() < 30).select(off, 0).maxCoeff() < 0.05);
}

TEST_CASE("A ring that is thinner than the tolerance does not cross itself") {
  int crossed_without_rules = 0;
  for (int trial = 0; trial < 8; ++trial) {
    const Points2 points = ribbon(25 + 4 * trial, 1, 0.15 + 0.03 * trial, trial);
    Options options{.tolerance = 0.5, .closed = true};
    for (const batten::Constraints& constraints :
         {batten::Constraints{}, {.control_points = 12}, {.control_points = 24, .fair = true}}) {
      options.constraints = constraints;
      const auto result = batten::fit(points, options);
      CHECK(result.report.notes.empty());
      CHECK_FALSE(crosses(result.curve));
    }
    CHECK_FALSE(crosses(batten::fit(points, {.tolerance = 0.5, .closed = true, .effort = Effort::fast}).curve));
    const auto free = batten::fit(points, {.tolerance = 0.5, .closed = true, .keep_shape = false});
    CHECK((free.ok() && free.report.notes.empty()));
    crossed_without_rules += crosses(free.curve) ? 1 : 0;
  }
  CHECK(crossed_without_rules > 0);
}

TEST_CASE("Blocks that are pruned side by side do not come to cross") {
  const Points2 points = ribbon(3000, 1, 0.15, 0);
  const auto one = batten::fit(points, {.tolerance = 0.4, .closed = true});
  REQUIRE(one.ok());
  CHECK_FALSE(crosses(one.curve));
  CHECK(one.curve == batten::fit(points, {.tolerance = 0.4, .closed = true, .threads = 2}).curve);
  CHECK(one.curve.size() <
        batten::fit(points, {.tolerance = 0.4, .closed = true, .effort = Effort::fast}).curve.size());
}

TEST_CASE("An open outline that ends where it starts does not cross itself at its sharp tail") {
  for (const double thickness : {0.02, 0.04, 0.06, 0.1}) {
    Points2 points = support::trace(61, false, [=](double s) {
      const double x = (1 + std::cos(tau * s)) / 2;
      return Vector2d(x, 0.2 * x * (1 - x) + thickness * std::sin(tau * s) * (1 - x));
    });
    points.back() = points.front();
    for (const Effort effort : {Effort::fast, Effort::normal}) {
      const auto result = batten::fit(points, {.tolerance = 3e-4, .effort = effort});
      CHECK(result.ok());
      CHECK_FALSE(crosses(result.curve));
    }
  }
}

TEST_CASE("Points that cross themselves may have a curve that does") {
  const auto result = batten::fit(support::figure_eight(), {.tolerance = 0.01, .closed = true});
  CHECK((result.ok() && result.report.notes.empty() && crosses(result.curve)));
}

TEST_CASE("Another strategy's breach of shape leaves its status, and adds a note") {
  const Points2 line{{0, 0}, {1, 0}, {2, 0}, {3, 0}};
  const Options options{.tolerance = 0.3};
  SECTION("none") { CHECK(batten::fit(line, options, Given{line}).report.notes.empty()); }
  SECTION("a hook past the end") {
    const Given hooked{{{0, 0}, {0.6, 0}, {1.5, 0}, {3.2, 0.1}, {3, 0}}};
    const auto result = batten::fit(line, options, hooked);
    CHECK(result.ok());
    REQUIRE(result.report.notes.size() == 1);
    CHECK_THAT(result.report.notes[0], mentions("turns back near point 2"));
    CHECK(result.report.noted_points == std::vector<std::size_t>{2});
    CHECK(batten::fit(line, {.tolerance = 0.3, .keep_shape = false}, hooked).report.notes.empty());
  }
  SECTION("a loop within the tolerance") {
    const auto result = batten::fit(line, {.tolerance = 2}, Given{{{0, 0}, {5, 1}, {-2, 1}, {3, 0}}});
    CHECK(result.ok());
    REQUIRE_FALSE(result.report.notes.empty());
    CHECK_THAT(result.report.notes.back(), mentions("crosses itself"));
  }
}

TEST_CASE("With too few control points for the shape, a crossing is noted") {
  for (const std::size_t count : {std::size_t{4}, std::size_t{5}, std::size_t{12}}) {
    const auto result = batten::fit(ribbon(60, 1, 0.05, 1), {.closed = true, .constraints = {.control_points = count}});
    CHECK((result.ok() && result.curve.size() == count));
    const auto says_so = [](const std::string& note) { return note.find("crosses itself") != std::string::npos; };
    CHECK(std::ranges::any_of(result.report.notes, says_so) == crosses(result.curve));
  }
}

TEST_CASE("The test of a polyline for crossings agrees with brute force") {
  std::mt19937 random(5);
  int simple = 0;
  for (int trial = 0; trial < 400; ++trial) {
    Points2 points{{0, 0}};
    for (int k = 0; k < 3 + trial % 12; ++k) {
      points.emplace_back(points.back() + Vector2d(double(random() % 7) - 2, double(random() % 6) - 2.5));
    }
    const bool closed = trial % 3 == 0;
    const bool expected = !support::touches_itself(to_cloud(points), closed, 1e-9);
    CHECK(batten::detail::PolylineTest(batten::detail::to_vecs(points), closed, 1e-9).is_simple() == expected);
    simple += expected ? 1 : 0;
  }
  CHECK((simple > 50 && simple < 350));
}

TEST_CASE("The test of a curve for crossings agrees with brute force") {
  std::mt19937 random(6);
  int simple = 0;
  for (int trial = 0; trial < 300; ++trial) {
    Points2 control;
    for (int k = 0; k < 4 + trial % 5; ++k) control.emplace_back(double(random()) / 0x1p32, double(random()) / 0x1p32);
    using Curve = batten::BSpline<double, 2>;
    const Curve curve = trial % 2 == 0 ? Curve::periodic(control) : Curve::clamped(control);
    const batten::detail::Piecewise<2> pieces(batten::detail::to_spline(curve));
    const support::Cloud line = support::sample(curve, 1500);
    const bool expected = !support::touches_itself(line.topRows(line.rows() - 1), curve.closed(), 0);
    CHECK(batten::detail::SpanTree(pieces, curve.closed()).is_simple() == expected);
    simple += expected ? 1 : 0;
  }
  CHECK((simple > 50 && simple < 250));
}

TEST_CASE("A crossing is found at its place") {
  // By symmetry this cubic meets itself where x = 10 s^3 - 1.5 s is 0, with s = t - 1/2.
  const auto loop = batten::BSpline<double, 2>::clamped({{-0.5, 0}, {1.5, 1}, {-1.5, 1}, {0.5, 0}});
  const batten::detail::Piecewise<2> pieces(batten::detail::to_spline(loop));
  const auto crossings = batten::detail::SpanTree(pieces, false).crossings();
  REQUIRE(crossings.size() == 1);
  CHECK_THAT(std::abs(crossings[0].at - 0.5), WithinAbs(std::sqrt(0.15), 0.01));
}

TEST_CASE("Long data is simple unless it crosses itself, early or late") {
  const std::size_t crossing = GENERATE(0U, 500U, 5000U, 69000U);
  batten::detail::Task<2> task;
  for (int i = 0; i < 70000; ++i) task.points.emplace_back(i / 7e4, std::sin(i / 1e3) / 4);
  if (crossing > 0) task.points[crossing] = task.points[crossing - 3] + batten::detail::Vec<2>{0, 1e-3};
  if (crossing > 0) task.points[crossing + 1] = task.points[crossing - 4] - batten::detail::Vec<2>{0, 1e-3};
  CHECK(batten::detail::points_are_simple(task) == (crossing == 0));
}

TEST_CASE("A fixed count heeds a request to stop while it refines") {
  std::mt19937 random(8);
  Points2 points = support::wave(400);
  for (Vector2d& point : points) point.y() += 1e-3 * double(random()) / 0x1p32;
  const auto stop = [](const batten::Iteration&) { return false; };
  const auto result = batten::fit(points, {.constraints = {.control_points = 300}, .observer = stop});
  CHECK(result.report.status == batten::Status::stopped);
  CHECK(result.curve.size() < 100);
}

TEST_CASE("Chords that lie nearly across their leg do not make refinement go on without end") {
  // A walk that heads anywhere within 85 degrees of one direction.
  std::mt19937 engine(1);
  support::Points2 points{{0, 0}};
  for (int i = 0; i < 1000; ++i) {
    const double angle = 3 * (static_cast<double>(engine()) / 0x1p32 - 0.5);
    points.push_back(points.back() + Eigen::Vector2d(std::cos(angle), std::sin(angle)));
  }
  for (const double tolerance : {0.5, 0.6, 0.7, 0.8, 0.9, 1.0}) {
    const auto result = batten::fit(points, {.tolerance = tolerance, .effort = batten::Effort::fast});
    CHECK(result.ok());
    CHECK(result.curve.size() < points.size());  // The polyline would have three for each.
  }
}
