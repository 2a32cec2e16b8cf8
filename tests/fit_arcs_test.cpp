#include <batten/check.hpp>
#include <batten/fit_arcs.hpp>

#include "support/arc_paths.hpp"
#include "support/hard_cases.hpp"

using namespace support;
using batten::ArcPath;
using batten::LinesAndArcs;
using batten::Move;
using batten::Options;
using Eigen::Vector2d;

namespace {

ArcPath cut(const Points2& points, const Options& options, bool smooth = false) {
  const batten::ArcResult result = batten::fit(points, options, LinesAndArcs{smooth});
  INFO(result.report.message);
  REQUIRE(result.ok());
  check_path(points, options, result.path, result.parameters);
  return result.path;
}

void check_plate(const ArcPath& path, int sides, double radius, double precision) {
  CHECK(std::ssize(path.moves) == 2 * sides);
  CHECK(std::ranges::count_if(path.moves, &Move::is_line) == sides);
  for (const Move& move : path.moves) {
    if (!move.is_line()) CHECK_THAT(move.radius(), WithinRel(radius, precision));
  }
}

Points2 circle(double radius, int count) {
  return trace(count, true, [=](double s) { return Vector2d(radius * std::cos(tau * s), radius * std::sin(tau * s)); });
}

/// Whether any chord of one polyline crosses one of the other. If they are the same, neighbours do not count.
bool cross(const Points2& a, const Points2& b) {
  const auto side = [](const Vector2d& from, const Vector2d& to, const Vector2d& point) {
    return (to.x() - from.x()) * (point.y() - from.y()) - (to.y() - from.y()) * (point.x() - from.x());
  };
  for (std::size_t i = 0; i + 1 < a.size(); ++i) {
    for (std::size_t j = &a == &b ? i + 3 : 0; j + 1 < b.size(); ++j) {
      if (side(a[i], a[i + 1], b[j]) * side(a[i], a[i + 1], b[j + 1]) < -1e-24 &&
          side(b[j], b[j + 1], a[i]) * side(b[j], b[j + 1], a[i + 1]) < -1e-24)
        return true;
    }
  }
  return false;
}

}  // namespace

TEST_CASE("A plate comes back as it was drawn, from facets or from a scan") {
  const int sides = GENERATE(3, 4, 5, 6);
  const double radius = GENERATE(3.0, 8.0);
  CAPTURE(sides, radius);
  check_plate(cut(filleted_plate(sides, radius, 12), {.tolerance = 0.06, .closed = true, .bulge = 0}), sides, radius,
              0.02);
  const Points2 scan = scan_of(filleted_plate(sides, radius, 200), 0.1, 0.01, unsigned(sides));
  const ArcPath smooth = cut(scan, {.tolerance = 0.03, .closed = true, .bulge = 0}, true);
  check_plate(smooth, sides, radius, 0.03);
  CHECK(largest_turn(smooth) < 1e-3);
  check_plate(cut(scan, {.tolerance = 0.03, .closed = true}), sides, radius, 0.03);
}

TEST_CASE("A polygon's sides are not taken for samples of arcs, whatever the bulge") {
  const auto lines = [](const Points2& points, bool closed) {
    return std::ranges::count_if(cut(points, {.tolerance = 0.01, .closed = closed}).moves, &Move::is_line);
  };
  CHECK(lines({{0, 0}, {60, 0}, {60, 40}, {0, 40}}, false) == 3);
  CHECK(lines(circle(10, 6), true) == 6);
  Points2 shaft = circle(5, 72);
  shaft.resize(63);
  CHECK(lines(shaft, true) == 1);
}

TEST_CASE("A bore is one circle, in the direction of its points") {
  Points2 scan = scan_of(circle(25, 2000), 0.15, 0.02, 1);
  for (const double sweep : {tau, -tau}) {
    const ArcPath bore = cut(scan, {.tolerance = 0.032, .closed = true});
    REQUIRE(bore.size() == 1);
    CHECK(bore.moves[0].sweep == sweep);
    CHECK_THAT(bore.moves[0].radius(), WithinAbs(25, 0.003));
    std::ranges::reverse(scan);
  }
  CHECK_THAT(cut(circle(5, 24), {.tolerance = 0.001, .closed = true}).moves.at(0).radius(), WithinAbs(5, 1e-3));
  CHECK(cut(circle(5, 24), {.tolerance = 0.001, .closed = true, .bulge = 0}).size() == 24);
}

TEST_CASE("A spiral takes about as few arcs as any path can, smooth or not") {
  // An arc of length L is off by at least k' L^3 / 192 where the curvature changes by k' in a unit of length.
  Points2 clothoid{{0, 0}};
  clothoid.reserve(3001);
  for (int i = 0; i < 3000; ++i) {
    const double heading = std::pow((i + 0.5) / 1000, 2) / 2;
    clothoid.emplace_back(clothoid.back() + Vector2d(std::cos(heading), std::sin(heading)) / 1000);
  }
  const double fewest = 3 / std::cbrt(192 * 1e-5);
  CHECK(double(cut(clothoid, {.tolerance = 1e-5}).size()) <= 1.25 * fewest);
  const ArcPath smooth = cut(clothoid, {.tolerance = 1e-5}, true);
  CHECK(double(smooth.size()) <= 1.3 * fewest);
  CHECK(largest_turn(smooth) < 1e-3);
}

TEST_CASE("More effort saves moves") {
  const auto size = [](batten::Effort effort) {
    return cut(flower(), {.tolerance = 1e-3, .closed = true, .effort = effort}).size() +
           cut(wave(), {.tolerance = 1e-3, .effort = effort}).size();
  };
  CHECK(size(batten::Effort::normal) < size(batten::Effort::fast));
  CHECK(size(batten::Effort::best) <= size(batten::Effort::normal));
}

TEST_CASE("Corners stay sharp on a smooth path, and marked ones stay on their points") {
  const Points2 roof =
      trace(201, false, [](double s) { return Vector2d(s, -std::abs(s - 0.3) + std::sin(5 * s) / 9); });
  const ArcPath path = cut(roof, {.tolerance = 1e-4}, true);
  CHECK(largest_turn(path) > 60);
  CHECK(largest_turn(path, 60) < 1e-3);
  CHECK(largest_turn(batten::fit(roof, {.tolerance = 1e-4, .time_limit = 0}, LinesAndArcs{true}).path, 60) < 1e-3);
  const ArcPath marked = cut(roof, {.tolerance = 1e-3, .constraints = {.corners = {130}}});
  CHECK(std::ranges::any_of(
      marked.moves, [&](const Move& move) { return (Vector2d(move.to[0], move.to[1]) - roof[130]).norm() < 1e-12; }));
}

TEST_CASE("No radius is absurdly large") {
  const Points2 bowed = trace(100, false, [](double s) { return Vector2d(s, 4e-4 * s * (1 - s)); });
  const ArcPath path = cut(bowed, {.tolerance = 1.2e-4, .bulge = 0});
  REQUIRE(path.size() == 1);
  CHECK(path.moves[0].is_line());
}

TEST_CASE("A path does not cross itself or its neighbours where the points do not") {
  const auto row = [](double height) {
    return trace(200, false,
                 [=](double s) { return Vector2d(s * (1 + height), height + 0.05 * std::sin(25 * s * (1 + height))); });
  };
  const std::vector<Points2> rows{row(0), row(0.004), row(0.008)};
  const batten::ArcsResult all = batten::fit(batten::Together{rows}, {.tolerance = 0.03}, LinesAndArcs{});
  REQUIRE(all.ok());
  CHECK(all.report.points == 600);
  for (std::size_t k = 0; k < 3; ++k) {
    check_path(rows[k], {.tolerance = 0.03}, all.paths[k], all.parameters[k]);
    CHECK(!cross(samples_of(all.paths[k], 20), samples_of(all.paths[(k + 1) % 3], 20)));
  }
  const Points2 strip{{0, 0}, {30, 0}, {30, 0.05}, {0, 0.05}};
  const Options marked{.tolerance = 0.1, .closed = true, .bulge = 0, .constraints = {.corners = {0, 2}}};
  CHECK(batten::fit(strip, marked, LinesAndArcs{}).report.notes.empty());
  Points2 folded = rows[0];
  folded.insert(folded.end(), rows[1].rbegin(), rows[1].rend());
  const Points2 samples = samples_of(cut(folded, {.tolerance = 0.03}), 20);
  CHECK(!cross(samples, samples));
  const auto touching =
      batten::fit(batten::Together{std::vector{rows[0], rows[0]}}, {.tolerance = 0.03}, LinesAndArcs{});
  CHECK(touching.report.remarks.at(0).code == batten::Remark::Code::fitted_alone);
}

TEST_CASE("A curve can be the target") {
  const auto ellipse = [](double t) { return Vector2d(3 * std::cos(t), std::sin(t)); };
  const Points2 truth = trace(3000, true, [&](double s) { return ellipse(tau * s); });
  const auto check = [&](const batten::ArcResult& result) {
    REQUIRE(result.ok());
    CHECK(result.path.size() <= 22);
    CHECK(farthest_from(truth, true, 0, samples_of(result.path, 10)) <= 1.01e-3);
  };
  check(batten::fit(batten::Parametric{ellipse, 0, tau}, {.tolerance = 1e-3, .closed = true}, LinesAndArcs{}));
  check(batten::fit(batten::fit(truth, {.tolerance = 1e-6, .closed = true}).curve, {.tolerance = 1e-3},
                    LinesAndArcs{true}));
  CHECK_THROWS_WITH(batten::fit(batten::Parametric{ellipse, 0, 3}, {.tolerance = 1e-3, .closed = true}, LinesAndArcs{}),
                    mentions("has a gap"));
}

TEST_CASE("What lines and arcs cannot do is refused by name") {
  const auto fit = [](const Options& options) { return batten::fit(wave(), options, LinesAndArcs{}); };
  CHECK_THROWS_WITH(fit({}), mentions("tolerance above 0"));
  CHECK_THROWS_WITH(fit({.tolerance = 0.1, .norm = batten::Norm::rms}), mentions("norm"));
  CHECK_THROWS_WITH(fit({.tolerance = 0.1, .constraints = {.control_points = 8}}), mentions("control_points"));
  CHECK_THROWS_WITH(
      batten::fit(batten::Together{std::vector{wave(), Points2{{0, 0}}}}, {.tolerance = 0.1}, LinesAndArcs{}),
      mentions("outline 1"));
}

TEST_CASE("On hard cases a path keeps the promise by brute force, or says that it does not") {
  const bool smooth = GENERATE(false, true);
  std::size_t tried = 0;
  std::size_t short_of = 0;
  for (const unsigned seed : hard_seeds()) {
    const HardCase input = hard_case(seed, 2, false);
    CAPTURE(seed, smooth, input.description);
    Points2 points(std::size_t(input.points.rows()));
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = input.points.row(Eigen::Index(i));
    Options options = input.options;
    options.norm = batten::Norm::max;
    if (options.tolerance < 1e-8 * input.points.cwiseAbs().maxCoeff()) continue;
    if (batten::check(points, options)) continue;
    const batten::ArcResult result = batten::fit(points, options, LinesAndArcs{smooth});
    ++tried;
    if (result.ok()) {
      check_path(points, options, result.path, result.parameters);
    } else {
      UNSCOPED_INFO(seed << ": " << result.report.message);
      ++short_of;
    }
  }
  CHECK(tried > 0);
  CHECK(short_of <= tried / 20);
}
