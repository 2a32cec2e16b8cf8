#include <batten/fit.hpp>
#include <batten/fit_together.hpp>
#include <random>
#include <thread>

#include "support/catch.hpp"
#include "support/shapes.hpp"

// Long curves that run close beside themselves, or are rough at every scale.

using Eigen::Vector2d;
using support::Points2;

namespace {

/// Its turns are 1 apart.
Points2 spiral(int turns) {
  return support::trace(60 * turns, false, [&](double s) {
    const double angle = support::tau * turns * s;
    return Vector2d((100 + turns * s) * Vector2d(std::cos(angle), std::sin(angle)));
  });
}

/// A random walk across a steady drift. It turns sharply at most points, and never crosses itself.
Points2 coast(std::size_t count) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> step(-4, 4);
  Points2 points(count, Vector2d::Zero());
  for (std::size_t i = 1; i < count; ++i) points[i] = points[i - 1] + Vector2d(0.3, step(engine));
  return points;
}

/// Makes the time limit of 0.2 s pass long ago.
bool sleep_once(const batten::Iteration& iteration) {
  if (iteration.index == 0) std::this_thread::sleep_for(std::chrono::milliseconds(500));
  return true;
}

double largest_miss(const Points2& points, const batten::Result<double, 2, 3>& result) {
  double largest = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    largest = std::max(largest, (result.curve(result.parameters[i]) - points[i]).norm());
  return largest;
}

}  // namespace

TEST_CASE("The turns of a spiral stay apart, though the tolerance would let them cross") {
  constexpr int turns = 80;
  const auto result = batten::fit(spiral(turns), {.tolerance = 0.9});
  REQUIRE(result.ok());
  // On each ray from the centre, the curve must be farther out each time that it comes round.
  std::vector<double> radii(180);
  Vector2d before = result.curve(0);
  const auto sector = [&](const Vector2d& point) {
    return static_cast<std::size_t>((std::atan2(point.y(), point.x()) / support::tau + 0.5) * 180) % 180;
  };
  int crossings = 0;
  for (int k = 1; k <= 4000 * turns; ++k) {
    const Vector2d point = result.curve(k / (4000.0 * turns));
    if (sector(point) != sector(before))
      crossings += std::exchange(radii[sector(point)], point.norm()) < point.norm() ? 0 : 1;
    before = point;
  }
  CHECK(crossings == 0);
  CHECK(result.curve.size() < 12 * turns);
}

TEST_CASE("One point that crosses the next turn of a spiral is found") {
  Points2 points = spiral(80);
  const auto is_simple = [&] {
    std::vector<batten::detail::Vec<2>> line(points.size());
    for (std::size_t i = 0; i < line.size(); ++i) line[i] = {points[i].x(), points[i].y()};
    return batten::detail::PolylineTest(line, false, 1e-9).is_simple();
  };
  CHECK(is_simple());
  points[2000] += 1.2 * points[2000].normalized();
  CHECK(!is_simple());
}

TEST_CASE("A span that was empty when a crowded tree was built is found once it has a length") {
  using namespace batten::detail;
  constexpr std::size_t count = 400;
  constexpr std::size_t empty = 200;
  std::vector<Vec<2>> lines(2 * count, Vec<2>{1000, 1000});  // A slanted hatch: each line's start, and its way.
  for (std::size_t k = 0; k < count; ++k) lines[2 * k] = Vec<2>{1, -1} * static_cast<double>(k);
  const auto line = [&](std::size_t k) { return Piece<2>{&lines[2 * k], 1, 0, 1}; };
  const auto piece = [&](std::size_t k) { return k == empty ? Piece<2>{&lines[2 * k], 1, 0, 0} : line(k); };
  SpanTree tree(piece, count, false, 0, count);
  REQUIRE(tree.is_crowded());
  tree.put({line(empty), empty, empty + 1});
  tree.refit(empty);
  for (const std::size_t k : {empty, empty + 1})
    CHECK(tree.any_beside(line(k).hull(), 0, [&](std::size_t number) { return number == k; }));
}

TEST_CASE("A long rough curve takes few passes over all its points") {
  const Points2 points = coast(20'000);
  int rounds = 0;
  const auto count = [&](const batten::Iteration& /*iteration*/) { return ++rounds > 0; };
  const auto result = batten::fit(points, {.tolerance = 1, .effort = batten::Effort::fast, .observer = count});
  CHECK(result.ok());
  CHECK(result.curve.size() < points.size());
  CHECK(largest_miss(points, result) <= 1);
  CHECK(rounds <= 25);
}

TEST_CASE("Refinement of a long hatch does not halve spans that have lost their samples") {
  using namespace batten::detail;
  std::vector<Vec<2>> points(600);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t across = i / 2;
    const std::size_t along = (i + 1) / 2 % 2 * 1000;
    points[i] = (Vec<2>{along, along} + Vec<2>{1, -1} * static_cast<double>(across)) / std::sqrt(2.0);
  }
  const Task<2> problem = prepare(points, {.tolerance = 0.3}, 3, std::numeric_limits<double>::epsilon());
  const ModelPointer<2> model = empty_model(problem, kernels_for<2, 3>(), first_parameters(problem), {});
  lay_out(*model, seed_breaks(*model));
  CHECK(refine(*model, tuning.refinement.redistribution_rounds));
  CHECK(model->size() <= 30 * points.size());
}

TEST_CASE("A fit that is long past its time limit gives the polyline") {
  const Points2 points = coast(500);
  const auto result = batten::fit(points, {.tolerance = 1, .time_limit = 0.2, .observer = sleep_once});
  CHECK(result.report.status == batten::Status::stopped);
  CHECK(result.report.promise_kept);
  CHECK(result.curve.size() == 3 * points.size() - 2);
  CHECK(largest_miss(points, result) < 1e-9);
  REQUIRE(!result.report.remarks.empty());
  CHECK(result.report.remarks[0].code == batten::Remark::Code::polyline);
}

TEST_CASE("Outlines that are long past their time limit are not claimed to be apart") {
  const std::vector<Points2> lines{support::wave(), spiral(1)};
  const auto result =
      batten::fit(batten::Together{lines}, {.tolerance = 0.1, .time_limit = 0.2, .observer = sleep_once});
  CHECK(result.report.status == batten::Status::stopped);
  CHECK(!result.report.promise_kept);
  CHECK(result.curves.size() == 2);
}
