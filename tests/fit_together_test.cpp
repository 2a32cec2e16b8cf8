#include <batten/fit_many.hpp>
#include <batten/fit_together.hpp>
#include <batten/split_at_gaps.hpp>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/maps.hpp"
#include "support/misshape.hpp"

using batten::Options;
using batten::Outline;
using batten::Status;
using batten::Together;
using batten::Unordered;
using Eigen::Vector2d;
using namespace support;

namespace {

Points2 circle(double radius, const Vector2d& centre = {0, 0}, int count = 120) {
  return trace(count, true,
               [&](double s) { return Vector2d(centre + radius * Vector2d(std::cos(tau * s), std::sin(tau * s))); });
}

/// Nested flowers, 0.02 to 0.04 apart, whose points do not line up.
std::vector<Points2> contours(int count) {
  std::vector<Points2> rings;
  for (int k = 0; k < count; ++k) {
    Points2& ring = rings.emplace_back(flower(150 + 7 * k));
    std::rotate(ring.begin(), ring.begin() + 11 * k, ring.end());
    for (Vector2d& point : ring) point *= 1 + 0.03 * k;
  }
  return rings;
}

double side(const Cloud& line, Eigen::Index i, double x, double y) {
  return (line(i + 1, 0) - line(i, 0)) * (y - line(i, 1)) - (line(i + 1, 1) - line(i, 1)) * (x - line(i, 0));
}

bool cross(const batten::CurveData& first, const batten::CurveData& second) {
  const Cloud a = sample(first, 24);
  const Cloud b = sample(second, 24);
  for (Eigen::Index i = 0; i + 1 < a.rows(); ++i) {
    for (Eigen::Index j = 0; j + 1 < b.rows(); ++j) {
      if (side(a, i, b(j, 0), b(j, 1)) * side(a, i, b(j + 1, 0), b(j + 1, 1)) < 0 &&
          side(b, j, a(i, 0), a(i, 1)) * side(b, j, a(i + 1, 0), a(i + 1, 1)) < 0)
        return true;
    }
  }
  return false;
}

/// By the winding number.
bool holds(const batten::CurveData& loop, const Eigen::VectorXd& point) {
  const Cloud line = sample(loop, 64);
  int winding = 0;
  for (Eigen::Index i = 0; i + 1 < line.rows(); ++i) {
    const bool up = line(i + 1, 1) > point[1];
    if ((line(i, 1) > point[1]) != up && (side(line, i, point[0], point[1]) > 0) == up) winding += up ? 1 : -1;
  }
  return winding != 0;
}

double area(const batten::CurveData& loop) {
  const Cloud line = sample(loop, 64);
  double sum = 0;
  for (Eigen::Index i = 0; i + 1 < line.rows(); ++i) sum += side(line, i, 0, 0) / 2;
  return sum;
}

double farthest(const batten::CurveData& curve, const Cloud& points) {
  const std::vector<double> each = distances(curve, points);
  return *std::max_element(each.begin(), each.end());
}

/// The result is `ok`, and each point's foot is within the tolerance, as the report says.
template <class Vector, class Result>
void check_feet(const std::vector<std::vector<Vector>>& outlines, double tolerance, const Result& result) {
  INFO(result.report.message);
  REQUIRE(result.ok());
  REQUIRE(result.curves.size() == outlines.size());
  double largest = 0;
  for (std::size_t k = 0; k < outlines.size(); ++k) {
    const batten::CurveData curve = result.curves[k];
    REQUIRE(result.parameters[k].size() == outlines[k].size());
    for (std::size_t i = 0; i < outlines[k].size(); ++i) {
      largest = std::max(largest, (evaluate(curve, result.parameters[k][i]) - outlines[k][i]).norm());
    }
  }
  CHECK(largest <= tolerance);
  CHECK_THAT(result.report.max_error, WithinAbs(largest, 1e-9));
}

/// Some points of a curve between two parameters.
Cloud stretch(const batten::CurveData& curve, double from, double to) {
  return to_cloud(trace(20, false, [&](double s) { return Vector2d(evaluate(curve, std::lerp(from, to, s))); }));
}

/// An arch from (0, 0) to (10, 0), whose chords sag by up to 0.002.
Points2 arch(double height) {
  return trace(41, false, [&](double s) { return Vector2d(10 * s, 4 * height * s * (1 - s)); });
}

}  // namespace

TEST_CASE("contours closer than the tolerance stay nested, where alone they cross") {
  const std::vector<Points2> rings = contours(4);
  const Options options{.tolerance = 0.15, .closed = true};
  const auto alone = batten::fit_many(rings, options);
  const auto result = batten::fit(Together{rings}, options);
  check_feet(rings, 0.15, result);
  bool cross_alone = false;
  for (std::size_t k = 1; k < rings.size(); ++k) {
    cross_alone = cross_alone || cross(alone[k - 1].curve, alone[k].curve);
    CHECK_FALSE(cross(result.curves[k - 1], result.curves[k]));
    CHECK(holds(result.curves[k], evaluate(result.curves[k - 1], 0)));
  }
  CHECK(cross_alone);
}

TEST_CASE("conflicts among many close and sparse rings are settled in few rounds") {
  std::vector<Points2> rings(40, circle(1, {0, 0}, 60));
  for (std::size_t k = 0; k < rings.size(); ++k) {
    for (Vector2d& point : rings[k])
      point *= static_cast<double>(1500 + k) * (1 + 0.2 * std::cos(3 * std::atan2(point.y(), point.x())));
  }
  int rounds = 0;
  const auto count = [&](const batten::Iteration& /*iteration*/) { return ++rounds > 0; };
  const auto result = batten::fit(Together{rings}, {.tolerance = 2, .closed = true, .observer = count});
  check_feet(rings, 2, result);
  CHECK(rounds <= 12);
  for (const auto& curve : result.curves) CHECK(curve.size() <= 20);
}

TEMPLATE_TEST_CASE_SIG("neighbours share their border, and junctions stay", "", ((int Degree), Degree), 1, 2, 3, 5) {
  const std::vector<Points2> map = grid_map(3, 2, 40);
  const auto result = batten::fit<Degree>(Together{map}, {.tolerance = 0.03, .closed = true});
  check_feet(map, 0.03, result);
  for (std::size_t k = 0; k < map.size(); ++k) {
    const std::vector<double>& feet = result.parameters[k];
    CHECK(std::is_sorted(feet.begin(), feet.end()));
    if (k % 3 == 2) continue;
    CHECK((evaluate(result.curves[k], feet[40]) - map[k][40]).norm() < 1e-12);
    CHECK(farthest(result.curves[k + 1], stretch(result.curves[k], feet[40], feet[80])) < 1e-7);
  }
}

TEST_CASE("an enclave is the same loop as its hole, from any start and in either sense") {
  Points2 hole = flower();
  std::reverse(hole.begin(), hole.end());
  std::rotate(hole.begin(), hole.begin() + 37, hole.end());
  const std::vector<Points2> rings{flower(), hole};
  const auto result = batten::fit(Together{rings}, {.tolerance = 0.05, .closed = true});
  check_feet(rings, 0.05, result);
  CHECK(farthest(result.curves[0], sample(result.curves[1], 4)) < 1e-7);
  CHECK_THAT(area(result.curves[1]), WithinRel(-area(result.curves[0]), 1e-9));
}

TEST_CASE("small islands keep their area and their side of the coast") {
  // One lies in each bay, and one just inside each cape. A circle would pass all ten on the wrong side.
  std::vector<Points2> rings{flower()};
  for (int k = 0; k < 10; ++k) {
    const Vector2d direction(std::cos(tau * k / 10), std::sin(tau * k / 10));
    rings.push_back(circle(0.01, (k % 2 == 0 ? 1.25 : 0.75) * direction, 12));
  }
  const auto result = batten::fit(Together{rings}, {.tolerance = 0.5, .closed = true});
  check_feet(rings, 0.5, result);
  for (std::size_t k = 1; k < rings.size(); ++k) {
    CHECK(holds(result.curves[0], evaluate(result.curves[k], 0)) == (k % 2 == 1));
    CHECK_FALSE(cross(result.curves[0], result.curves[k]));
    CHECK(area(result.curves[k]) > 1.5e-4);
  }
}

TEST_CASE("a road that ends on another's chord still ends on its curve") {
  const Points2 main_road = wave(60);
  const Vector2d end = (main_road[20] + main_road[21]) / 2;
  const std::vector<Points2> roads{main_road, {end + Vector2d(0, 4), end + Vector2d(0.1, 2), end}};
  const auto result = batten::fit(Together{roads}, {.tolerance = 0.2});
  check_feet(roads, 0.2, result);
  CHECK((evaluate(result.curves[1], 1) - end).norm() < 1e-12);
  CHECK(farthest(result.curves[0], to_cloud(Points2{end})) < 1e-7);
}

TEST_CASE("borders along the axes, level with each other's ends, are not taken to have changed sides") {
  const std::vector<Points2> lines{{{3, 25}, {3, 26}, {4, 26}, {5, 26}},
                                   {{5, 26}, {6, 26}, {6, 25}, {5, 25}, {5, 24}, {4, 24}, {3, 24}, {3, 25}}};
  int rounds = 0;
  const auto count = [&](const batten::Iteration&) { return ++rounds > 0; };
  const auto result = batten::fit<1>(Together{lines}, {.tolerance = 0.1, .bulge = 0, .observer = count});
  check_feet(lines, 0.1, result);
  CHECK(rounds == 1);
}

TEST_CASE("outlines that already cross get a note") {
  const std::vector<Points2> rings{circle(1), circle(1, {0.7, 0.1})};
  const auto result = batten::fit(Together{rings}, {.tolerance = 0.01, .closed = true});
  check_feet(rings, 0.01, result);
  REQUIRE(result.report.notes.size() == 1);
  CHECK_THAT(result.report.notes[0], mentions("outlines 0 and 1 already cross"));
}

TEST_CASE("an outline that passes through one of its own corners is fitted") {
  // A figure of eight, with a corner at only one of its two visits to the middle.
  Points2 eight = trace(80, true, [](double s) { return Vector2d(std::sin(tau * s), std::sin(2 * tau * s) / 2); });
  eight[40] = eight[0];
  const auto result =
      batten::fit(Together{std::vector<Outline>{{to_cloud(eight), true, {0, 60}}}}, {.tolerance = 0.01});
  check_feet(std::vector<Points2>{eight}, 0.01, result);
  CHECK(result.curves[0].size() <= 20);
}

TEST_CASE("two edges that nearly coincide each keep to their free side, and stay small") {
  const double gap = GENERATE(1e-7, 1e-4);
  const std::vector<Points2> edges{arch(3), arch(3 + gap)};
  const auto result = batten::fit(Together{edges}, {.tolerance = 0.04, .bulge = 0});
  check_feet(edges, 0.04, result);
  CHECK(result.report.notes.empty());
  CHECK(result.curves[0].size() + result.curves[1].size() <= 16);
  const Cloud lower = sample(result.curves[0], 200);
  const std::vector<double> gaps = distances(result.curves[1], lower.middleRows(1, lower.rows() - 2));
  CHECK(*std::min_element(gaps.begin(), gaps.end()) > 0);
  CHECK_FALSE(cross(result.curves[0], result.curves[1]));
  CHECK(evaluate(result.curves[0], result.parameters[0][20])[1] <
        evaluate(result.curves[1], result.parameters[1][20])[1]);
}

TEST_CASE("an edge with no room on either side becomes its polyline, and a note says why") {
  std::vector<Points2> edges;
  edges.reserve(5);
  for (int k = 0; k < 5; ++k) edges.push_back(arch(3 + 1e-7 * k));
  // Edges with like points would get like curves, which fit side by side. So every other one has a point more.
  for (const std::size_t k : {1U, 3U}) edges[k].insert(edges[k].begin() + 9, (edges[k][8] + edges[k][9]).eval() / 2);
  const auto result = batten::fit(Together{edges}, {.tolerance = 0.04, .bulge = 0});
  check_feet(edges, 0.04, result);
  CHECK(result.curves[2].size() == 3 * 40 + 1);
  REQUIRE(result.report.notes.size() == 1);
  CHECK_THAT(result.report.notes[0], mentions("is a polyline near point") && mentions("keep_shape"));
  const auto free = batten::fit(Together{edges}, {.tolerance = 0.04, .bulge = 0, .keep_shape = false});
  CHECK(free.curves[1].size() <= 6);
  CHECK(batten::fit<1>(Together{edges}, {.tolerance = 0.04, .bulge = 0}).report.notes.empty());
}

TEST_CASE("neighbours with vertices that differ only in their last digits stay simple and apart") {
  const double step = GENERATE(3e-14, 1e-13, 2e-13, 1e-12);
  const Vector2d top(49, 12);
  const Vector2d twin(49 - step, 12);
  // The first ring ends on the twin of its first point.
  const std::vector<Points2> rings{{top, {48.99, 11.98}, {48.9, 11}, {49, 10}, {47, 9}, {47, 11}, {48.4, 11.9}, twin},
                                   {{49, 10}, {48.9, 11}, {48.99, 11.98}, top, twin, {49.3, 12.02}, {51, 11}, {50, 9}}};
  const auto result = batten::fit(Together{rings}, {.tolerance = 0.05, .closed = true, .bulge = 0});
  check_feet(rings, 0.05, result);
  CHECK(result.report.notes.empty());
  for (const auto& curve : result.curves) {
    const Cloud line = sample(curve, 8);
    CHECK_FALSE(touches_itself(line.topRows(line.rows() - 1), true, 1e-9));
  }
}

TEST_CASE("a sliver keeps twin vertices that it cannot do without, and each only once") {
  const Vector2d top(49, 12);
  const Vector2d twin(49 - 1e-13, 12);
  const std::vector<Points2> rings{{twin, top, {48.99, 11.98}, {49, 10}, {47, 11}},
                                   {{49, 10}, {48.99, 11.98}, top, twin, {49.3, 12.02}, {51, 11}},
                                   {top, twin, {49, 14}}};
  const auto result = batten::fit<1>(Together{rings}, {.tolerance = 1e-3, .closed = true, .bulge = 0});
  check_feet(rings, 1e-3, result);
  for (std::size_t k = 0; k < rings.size(); ++k) CHECK(result.curves[k].size() <= rings[k].size());
}

TEST_CASE("in space, contours of one height stay apart") {
  std::vector<Points3> rings;
  for (const Points2& ring : contours(3)) {
    rings.emplace_back();
    for (const Vector2d& point : ring) rings.back().emplace_back(point.x(), point.y(), 7);
  }
  rings.push_back(helix());
  const auto result = batten::fit(Together{rings}, {.tolerance = 0.15, .closed = true});
  check_feet(rings, 0.15, result);
  CHECK_FALSE(cross(result.curves[0], result.curves[1]));
  CHECK_FALSE(cross(result.curves[1], result.curves[2]));
}

TEST_CASE("an Outline brings its own closing and corners") {
  const std::vector<Outline> outlines{{to_cloud(circle(1)), true, {30}}, {to_cloud(Points2{{2, 0}, {3, 1}, {4, 0}})}};
  const auto result = batten::fit(Together{outlines}, {.tolerance = 0.01});
  REQUIRE(result.ok());
  CHECK(result.curves[0].closed());
  CHECK_FALSE(result.curves[1].closed());
  const auto& knots = result.curves[0].knots();
  bool corner = false;
  for (std::size_t i = 2; i < knots.size(); ++i) corner = corner || knots[i] == knots[i - 2];
  CHECK(corner);
  CHECK((evaluate(result.curves[0], result.parameters[0][30]) - circle(1)[30]).norm() < 1e-12);
}

TEST_CASE("the curves do not depend on the threads, and a stopped fit says so") {
  std::vector<Points2> map = grid_map(4, 3, 30);
  for (Points2& ring : contours(3)) {
    for (Vector2d& point : ring) point.x() -= 3;
    map.push_back(ring);
  }
  const auto one = batten::fit(Together{map}, {.tolerance = 0.15, .closed = true});
  const auto four = batten::fit(Together{map}, {.tolerance = 0.15, .closed = true, .threads = 4});
  CHECK(one.parameters == four.parameters);
  for (std::size_t k = 0; k < map.size(); ++k) CHECK(one.curves[k].knots() == four.curves[k].knots());
  const auto stopped = batten::fit(Together{map}, {.tolerance = 0.15, .closed = true, .time_limit = 0});
  CHECK(stopped.report.status == Status::stopped);
  CHECK(stopped.curves.size() == map.size());
}

TEST_CASE("bad outlines are refused by their number") {
  const auto fit = [](const std::vector<Points2>& outlines, const Options& options) {
    return batten::fit(Together{outlines}, options);
  };
  CHECK_THROWS_WITH(fit({}, {}), mentions("no outlines"));
  CHECK_THROWS_WITH(fit({wave(), {}}, {}), mentions("outline 1: a curve needs at least 2"));
  CHECK_THROWS_WITH(fit({wave(), {{0, 0}, {NAN, 1}}}, {}), mentions("outline 1: point 201"));
  CHECK_THROWS_WITH(fit({wave()}, {.constraints = {.control_points = 9}}), mentions("control_points"));
}

TEST_CASE("ordered points split at leaps, and where a loop closes") {
  Points2 points = circle(1, {0, 0}, 40);
  points.push_back(points.front());
  for (const Points2& ring : {circle(1.05, {0, 0}, 40), circle(1, {5, 0}, 40)})
    points.insert(points.end(), ring.begin(), ring.end());
  const std::vector<std::size_t> outlines = batten::split_at_gaps(points);
  for (std::size_t i = 0; i < points.size(); ++i) CHECK(outlines[i] == (i == 0 ? 0 : (i - 1) / 40));
}

TEST_CASE("a cloud splits into its loops or lines, which are fitted together") {
  const double noise = GENERATE(0.0, 0.01);
  const bool closed = GENERATE(true, false);
  std::vector<Points2> parts{circle(3, {0, 0}, 500), circle(1, {0, 0}, 500), circle(2, {7, 1}, 500)};
  for (std::size_t k = 0; !closed && k < 3; ++k) {
    parts[k] = trace(500, false, [&](double s) { return Vector2d(10 * s, std::sin(10 * s) + static_cast<double>(k)); });
  }
  std::mt19937 random(5);
  const auto jitter = [&] { return noise * (static_cast<double>(random() % 2001) / 500 - 2); };
  Points2 cloud;
  for (std::size_t i = 0; i < 1500; ++i) {
    const double x = jitter();
    cloud.push_back(parts[i % 3][i / 3 * 171 % 500] + Vector2d(x, jitter()));
  }
  const Options options{.tolerance = 0.05, .closed = closed};
  const std::vector<std::size_t> outlines = batten::split_at_gaps(Unordered{cloud}, options);
  std::vector<Points2> found(3);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    REQUIRE(outlines[i] == i % 3);
    found[outlines[i]].push_back(cloud[i]);
  }
  const std::vector<Unordered<Points2>> clouds{{found[0]}, {found[1]}, {found[2]}};
  check_feet(found, 0.05, batten::fit(Together{clouds}, options));
}
