#include <batten/fit.hpp>
#include <batten/io/read_points.hpp>
#include <batten/strategy/font_outline.hpp>

#include "support/catch.hpp"
#include "support/laws.hpp"
#include "support/shapes.hpp"

using namespace support;
using batten::FontOutline;

namespace {

using Xy = Eigen::Vector2d;

Points2 bundled(const std::string& name) {
  const Eigen::MatrixXd table = batten::read_points(BATTEN_DATA_DIR "/" + name).points;
  Points2 points;
  for (const auto& row : table.rowwise()) points.emplace_back(row(0), row(1));
  return points;
}

/// The Bézier points of each segment of a fit that has passed the brute-force check of the promise.
template <int Degree = 3>
std::vector<Points2> drawn(const Points2& points, batten::Options options, const FontOutline& strategy) {
  const auto result = batten::fit<Degree>(points, options, strategy);
  options.constraints.free_ends = !options.closed && strategy.grid > 0;
  options.constraints.corner_angle = 30;  // Each node has the knot of a corner.
  check_promise(points, options, result);
  std::vector<Points2> segments;
  const std::vector<double>& knots = result.curve.knots();
  const Points2& control = result.curve.control_points();
  for (std::size_t span = 0; span + 2 * Degree + 1 < knots.size(); ++span) {
    const auto at = [&](std::size_t k) { return control[(span + k) % control.size()]; };
    if (knots[span + Degree] == knots[span + Degree + 1]) continue;
    segments.emplace_back();
    for (std::size_t k = 0; k <= Degree; ++k) segments.back().push_back(at(k));
  }
  return segments;
}

bool is_on_grid(const std::vector<Points2>& segments, double step) {
  return std::ranges::all_of(segments, [&](const Points2& segment) {
    return std::ranges::all_of(
        segment, [&](const Xy& point) { return point == step * (point / step).array().round().matrix(); });
  });
}

/// Whether no segment goes beyond its nodes.
bool has_extrema_at_nodes(const std::vector<Points2>& segments) {
  return std::ranges::all_of(segments, [](const Points2& segment) {
    return std::ranges::all_of(segment, [&](const Xy& point) {
      return ((point - segment.front()).array() * (segment.back() - point).array() >= 0).all();
    });
  });
}

bool is_straight(const Points2& segment) {
  const Xy chord = segment.back() - segment.front();
  return std::ranges::all_of(segment, [&](const Xy& point) {
    return (point - segment[0]).x() * chord.y() == (point - segment[0]).y() * chord.x();
  });
}

/// A stem 400 high between two round ends, sheared by a slope.
Points2 stem(double slope) {
  return trace(600, true, [&](double s) {
    const double along = std::fmod(2 * s, 1) * (400 + 25 * tau) - 400;
    const Xy half = along < 0 ? Xy(50, along + 200) : Xy(50 * std::cos(along / 50), 200 + 50 * std::sin(along / 50));
    const Xy point = s < 0.5 ? half : -half;
    return Xy(point.x() + slope * point.y() + 0.2, point.y() + 0.3);
  });
}

}  // namespace

TEST_CASE("an o is four balanced segments, with level and upright handles") {
  const Points2 o = trace(
      300, true, [](double s) { return Xy(300 + 250 * std::cos(tau * s + 0.3), 260 + 270 * std::sin(tau * s + 0.3)); });
  const std::vector<Points2> segments = drawn(o, {.tolerance = 2, .closed = true}, {.grid = 1});
  REQUIRE(segments.size() == 4);
  for (const Points2& segment : segments) {
    const Xy chord = (segment[3] - segment[0]).cwiseAbs();
    CHECK((chord - Xy(250, 270)).norm() <= 3);
    for (const Xy& handle : {Xy(segment[1] - segment[0]), Xy(segment[2] - segment[3])}) {
      CHECK(handle.x() * handle.y() == 0);
      CHECK_THAT(handle.cwiseQuotient(chord).norm(), WithinAbs(0.5523, 0.02));
    }
  }
}

TEST_CASE("an ellipse of any width is four segments") {
  const double width = GENERATE(300, 480, 600, 660, 750, 900, 1200);
  const Points2 oval =
      trace(200, true, [&](double s) { return Xy(width * std::cos(tau * s), 300 * std::sin(tau * s)); });
  CHECK(drawn(oval, {.tolerance = 2, .closed = true}, {.grid = 1}).size() == 4);
}

TEST_CASE("glyphs get a node at each extremum, on the grid") {
  const Points2 points = bundled(GENERATE("serif-S.csv", "serif-ampersand.csv"));
  const double grid = GENERATE(0.0, 0.5, 1.0);
  const std::vector<Points2> cubics = drawn(points, {.tolerance = 2, .closed = true}, {.grid = grid});
  const std::vector<Points2> quadratics = drawn<2>(points, {.tolerance = 2, .closed = true}, {.grid = grid});
  CHECK((has_extrema_at_nodes(cubics) && has_extrema_at_nodes(quadratics)));
  CHECK((grid == 0 || (is_on_grid(cubics, grid) && is_on_grid(quadratics, grid))));
  CHECK((cubics.size() <= 25 && quadratics.size() <= 34));
  const std::vector<Points2> free = drawn(points, {.tolerance = 2, .closed = true}, {.extrema = false, .grid = grid});
  CHECK((free.size() < cubics.size() && !has_extrema_at_nodes(free)));
}

TEST_CASE("stems are exactly straight, and upright if the points are") {
  const double slope = GENERATE(0.0, 0.21);
  std::vector<Points2> segments = drawn(stem(slope), {.tolerance = 2, .closed = true}, {.grid = 1});
  CHECK(has_extrema_at_nodes(segments));
  std::erase_if(segments, [](const Points2& segment) { return !is_straight(segment); });
  REQUIRE(segments.size() == 2);
  for (const Points2& segment : segments) {
    const Xy chord = segment[3] - segment[0];
    CHECK_THAT(std::abs(chord.y()), WithinAbs(400, 6));
    CHECK_THAT(chord.x() / chord.y(), WithinAbs(slope, slope / 50));
  }
}

TEST_CASE("a scanned stem is one line, and a slope of pixels is none") {
  Points2 scan = stem(0);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-0.6, 0.6);
  for (Xy& point : scan) point.x() += noise(random);
  CHECK(std::ranges::count_if(drawn(scan, {.tolerance = 2, .closed = true}, {.grid = 1}), is_straight) == 2);
  CHECK(drawn(bundled("horse.csv"), {.tolerance = 1.5, .closed = true}, {}).size() < 80);
}

TEST_CASE("an open stroke ends on the grid") {
  Points2 points = wave(300);
  for (Xy& point : points) point = 90 * point + Xy(0.3, 0.4);
  const std::vector<Points2> segments = drawn(points, {.tolerance = 1.5}, {.grid = 1});
  CHECK((is_on_grid(segments, 1) && has_extrema_at_nodes(segments) && segments[0][0] == Xy(0, 0)));
}

TEST_CASE("a grid that is too coarse falls short, and bad settings are refused") {
  const Points2 points = stem(0.1);
  const auto fit = [&](double tolerance, double grid) {
    return batten::fit(points, {.tolerance = tolerance, .closed = true}, FontOutline{.grid = grid});
  };
  CHECK(fit(0.1, 10).report.status == batten::Status::not_reached);
  CHECK_THROWS_WITH(fit(1, -1), mentions("grid is -1"));
  CHECK_THROWS_WITH(fit(1, 1e-14), mentions("too fine"));
  CHECK_THROWS_WITH(fit(0, 1), mentions("tolerance above 0"));
}

TEST_CASE("a quadratic with both end tangents is one piece where one suffices") {
  const Points2 points = trace(40, false, [](double s) { return Xy(100 * s * s + 20 * s, 160 * s * (1 - s)); });
  batten::Options options{.tolerance = 0.01, .constraints = {.start_tangent = {1, 8}, .end_tangent = {11, -8}}};
  const auto one = batten::fit<2>(points, options);
  check_promise(points, options, one);
  CHECK(one.curve.size() == 3);
  options.constraints.end_tangent = {1, -1};
  const auto more = batten::fit<2>(points, options);
  check_promise(points, options, more);
  CHECK(more.curve.size() > 3);
}

TEST_CASE("one long chord from a round to a corner is a stem") {
  Points2 points = trace(
      20, false, [](double s) { return Xy(200 + 100 * std::sin(tau * s / 4), 300 + 100 * std::cos(tau * s / 4)); });
  points.insert(points.end(), {{300, 0}, {-400, 0}, {-400, 400}});
  const std::vector<Points2> segments = drawn(points, {.tolerance = 1.5, .closed = true, .bulge = 0}, {.grid = 1});
  CHECK(std::ranges::count_if(segments, is_straight) == 4);
  CHECK(segments.size() == 5);
}
