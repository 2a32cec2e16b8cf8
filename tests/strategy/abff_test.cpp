#include <batten/fit_algebraic.hpp>
#include <map>
#include <random>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/raster.hpp"

using batten::Abff;
using batten::Status;
using Eigen::Vector2d;
using support::blurred;
using support::Points2;
using support::shuffled;
namespace detail = batten::detail;
using Field = detail::TensorField<detail::shared_field_degree>;
using Result = batten::AlgebraicResult<2>;

namespace {

Result fit(const Points2& outline, const batten::Options& options = {}, const Abff& strategy = {}) {
  return batten::fit<2>(outline, options, strategy);
}

Points2 circle(double radius, const Vector2d& centre = {0, 0}, int count = 120) {
  return support::circle(count, radius, centre);
}

/// A polygon's sides, sampled about every `step`.
Points2 along(const Points2& corners, double step) {
  Points2 points;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vector2d side = corners[(i + 1) % corners.size()] - corners[i];
    const int count = static_cast<int>(std::ceil(side.norm() / step));
    for (int k = 0; k < count; ++k) points.emplace_back(corners[i] + side * k / count);
  }
  return points;
}

const Points2 crown{{0, 0}, {4, 0}, {4.5, 3}, {3, 1.5}, {2, 3.5}, {1, 1.5}, {-0.5, 3}};

/// Two squares on a bar that is a third of a cell wide.
Points2 dumbbell() {
  return along({{0, 0}, {1, 0}, {1, 0.4}, {2, 1.4}, {3, 1.4}, {3, 2.4}, {2, 2.4}, {2, 1.48}, {1, 0.48}, {1, 1}, {0, 1}},
               0.03);
}

std::size_t raster_branches(const Result& result) { return support::count_branches(result.shape.field(), 480, 480); }

/// The radius of the smallest circle around the point on which the field changes its sign.
double distance_by_circles(const Result& result, const Vector2d& point, double step) {
  for (int k = 1; k < 1000; ++k) {
    for (const Vector2d& probe : circle(k * step, point, 90)) {
      if (result.shape.contains(probe) != result.shape.contains(point)) return k * step;
    }
  }
  return INFINITY;
}

/// The error that the observer sees at the end of each stage, and the number of branches there.
std::map<std::string, std::pair<double, std::size_t>> stages(const Points2& outline, const Abff& strategy) {
  std::map<std::string, std::pair<double, std::size_t>> seen;
  const auto note = [&](const batten::Iteration& iteration) {
    seen[std::string(iteration.stage)] = {iteration.error, iteration.curves.size()};
    return true;
  };
  CHECK(fit(outline, {.observer = note}, strategy).ok());
  return seen;
}

/// One round on a field that is near a flower's, without the check of the branches.
struct Bench {
  detail::OutlineTask task = detail::abff::from_outlines({detail::gather(support::flower())}, false);
  detail::OutlineCorridors<2> corridors{task.outlines, 0.25};
  detail::abff::GridTarget<detail::shared_field_degree> target =
      detail::abff::make_target<detail::shared_field_degree>(task, corridors, 2, 12);
  Field before = fit_distance(target);

  [[nodiscard]] Field after(const Abff::Round& round) const {
    std::mt19937 random(1);
    return detail::abff::Calibration(target, before, round, std::vector<bool>(144)).run(random);
  }

  [[nodiscard]] double algebraic_error(const Field& field) const {
    double sum = 0;
    for (const auto& sample : target.samples) sum += sample.weight * std::pow(field(sample.stencil), 2);
    return sum;
  }
};

}  // namespace

TEST_CASE("an outline becomes one branch, far nearer than the distance fit's") {
  const Points2 outline =
      GENERATE(support::flower(400), along(crown, 0.05), along({{0, 0}, {9, 0}, {9, 1}, {0, 1}}, 0.05));
  const Result result = batten::fit<2>(batten::Unordered{shuffled(outline)}, {}, Abff{.coefficients = 17});
  REQUIRE(result.ok());
  CHECK(result.shape.field().coefficients().size() == 17 * 17);
  CHECK(raster_branches(result) == 1);
  CHECK(result.report.rms_error < 0.2 * fit(outline, {}, {.schedule = {}, .joint_iterations = 0}).report.rms_error);
}

TEST_CASE("cubics work too, from float points") {
  std::vector<Eigen::Vector2f> outline;
  for (const Vector2d& point : support::flower()) outline.emplace_back(point.cast<float>());
  const batten::AlgebraicResult<3> result = batten::fit(outline, {}, Abff{});
  CHECK(result.ok());
  CHECK(result.report.max_error < 1e-3);
  CHECK(support::count_branches(result.shape.field(), 448, 448) == 1);
}

TEST_CASE("the report's errors are true distances") {
  const Points2 outline = along(crown, 0.2);
  const Result result = fit(outline, {}, {.coefficients = 7});
  const double step = result.report.max_error / 100;
  double sum = 0;
  double squares = 0;
  for (const Vector2d& point : outline) {
    const double distance = distance_by_circles(result, point, step) - step / 2;
    CHECK_THAT((result.shape.closest_point(point) - point).norm(), WithinAbs(distance, 2 * step));
    sum += distance;
    squares += distance * distance;
  }
  const auto count = static_cast<double>(outline.size());
  CHECK(result.report.points == outline.size());
  CHECK_THAT(result.report.mean_error, WithinAbs(sum / count, step));
  CHECK_THAT(result.report.rms_error, WithinAbs(std::sqrt(squares / count), step));
  CHECK_THAT(distance_by_circles(result, outline[result.report.worst_point], step), WithinRel(100 * step, 0.03));
}

TEST_CASE("every kind of round keeps the signs, and lowers the algebraic error") {
  const Bench bench;
  const auto choice = static_cast<Abff::Choice>(GENERATE(range(0, 10)));
  const auto overshoot = GENERATE(Abff::Overshoot::discard, Abff::Overshoot::modify);
  const auto order = GENERATE(Abff::Order::static_error, Abff::Order::dynamic_error);
  const auto objective = GENERATE(Abff::Objective::influenced, Abff::Objective::point);
  const Field after = bench.after({choice, overshoot, order, objective});
  CHECK(after.coefficients != bench.before.coefficients);
  for (std::size_t k = 0; k < after.coefficients.size(); ++k) {
    REQUIRE(after.coefficients[k] * bench.before.coefficients[k] >= 0);
    if (overshoot == Abff::Overshoot::discard) REQUIRE(after.coefficients[k] != 0);
  }
  if (objective == Abff::Objective::influenced)
    CHECK(bench.algebraic_error(after) < bench.algebraic_error(bench.before));
}

TEST_CASE("the 1-1 mode puts its point on the zero set") {
  Bench bench;
  bench.target.samples.resize(1);
  REQUIRE(bench.algebraic_error(bench.before) > 1e-6);
  CHECK(bench.algebraic_error(bench.after({.choice = Abff::Choice::highest, .objective = Abff::Objective::point})) <
        1e-30);
}

TEST_CASE("coefficients are chosen by their place about the point") {
  // The field is x - 3.1, and coefficient (i, j) is centred on (i - 1, j - 1).
  Field field{detail::KnotGrid<detail::shared_field_degree>::over({{0, 0}, {7, 7}}, 3, 10, 10), {}};
  for (int k = 0; k < 100; ++k) field.coefficients.push_back(k % 10 - 4.1);
  const auto chosen = [&](Abff::Choice choice) {
    std::mt19937 random(1);
    std::vector<std::size_t> indices = detail::abff::Neighbourhood(field, {3.3, 2.1}).choose(choice, random);
    std::sort(indices.begin(), indices.end());
    return indices;
  };
  using Indices = std::vector<std::size_t>;
  CHECK(chosen(Abff::Choice::highest) == Indices{34});
  CHECK(chosen(Abff::Choice::outer) == Indices{35});
  CHECK(chosen(Abff::Choice::inner) == Indices{34});
  CHECK(chosen(Abff::Choice::inner_outer) == Indices{34, 35});
  CHECK(chosen(Abff::Choice::two_inner_two_outer) == Indices{33, 34, 35, 36});
  CHECK(chosen(Abff::Choice::surrounding) == Indices{34, 35, 44, 45});
  CHECK(chosen(Abff::Choice::multiple) == Indices{23, 24, 25, 33, 34, 35, 43, 44, 45});
}

TEST_CASE("each stage gains on the one before") {
  const auto seen = stages(support::flower(400), {});
  CHECK(seen.at("calibrate").first < seen.at("distance").first / 3);
  CHECK(seen.at("joint").first < seen.at("calibrate").first / 2);
  CHECK(stages(support::flower(), {.schedule = {}, .joint_iterations = 0}).size() == 1);
}

TEST_CASE("as published, the answer is the calibrated field") {
  const double calibrated = fit(support::flower(), {}, {.joint_iterations = 0}).report.rms_error;
  CHECK(fit(support::flower(), {}, {.as_published = true}).report.rms_error == calibrated);
  CHECK(fit(support::flower()).report.rms_error < calibrated / 2);
}

TEST_CASE("the joint solve goes on from the calibrated field") {
  const Points2 outline = GENERATE(support::flower(400), along(crown, 0.05));
  // A solve that started afresh would get as far in one step with the calibration as without it.
  const double calibrated = fit(outline, {}, {.joint_iterations = 1}).report.rms_error;
  CHECK(calibrated < 0.7 * fit(outline, {}, {.schedule = {}, .joint_iterations = 1}).report.rms_error);

  // The default's zero set, too, depends on the calibration, by a fair share of its error.
  const Result with = fit(outline);
  const Result without = fit(outline, {}, {.schedule = {}});
  double apart = 0;
  for (const Vector2d& point : outline) {
    apart = std::max(apart, (with.shape.closest_point(point) - without.shape.closest_point(point)).norm());
  }
  CHECK(apart > 0.5 * with.report.rms_error);
}

TEST_CASE("the check judges a field by its coefficients alone") {
  // The signed distance to a disc at the origin and one in a corner, sampled at the coefficients' centres.
  const auto discs = [](double radius, double second_radius) {
    Field field{detail::KnotGrid<detail::shared_field_degree>::over({{-1, -1}, {1, 1}}, 2, 62, 62), {}};
    for (std::size_t k = 0; k < field.grid.size(); ++k) {
      const detail::Vec<2> at = field.grid.from_cells(field.grid.centre(k));
      field.coefficients.push_back(
          std::min(at.norm() - radius, (at - detail::Vec<2>{0.8, 0.8}).norm() - second_radius));
    }
    return field;
  };
  const detail::OutlineTask task = detail::abff::from_outlines({detail::gather(circle(0.5))}, false);
  const auto judge = [&](const Field& field) {
    return detail::conclude_field(task, {.tolerance = 0.01}, field).report;
  };
  CHECK(judge(discs(0.5, 0)).status == Status::ok);
  CHECK_THAT(judge(discs(0.5, 0.1)).message, mentions("the zero set has 2"));
  CHECK_THAT(judge(discs(0.45, 0)).message, mentions("for the tolerance"));
  CHECK_THAT(judge(discs(0.45, 0)).max_error, WithinAbs(0.05, 1e-3));
}

TEST_CASE("a neck that the distance fit breaks is mended") {
  const auto seen = stages(dumbbell(), {});
  CHECK(seen.at("distance").second > 1);
  CHECK(seen.at("mend").second == 1);
  const Result result = fit(dumbbell());
  CHECK(raster_branches(result) == 1);
  CHECK(result.shape.contains({1.5, 0.94}));
}

TEST_CASE("several outlines and holes share one field") {
  const std::vector<Points2> outlines{circle(2, {0, 0}, 200), circle(1.2), circle(0.5), circle(0.6, {3, 0})};
  Points2 cloud;
  for (const Points2& outline : outlines) cloud.insert(cloud.end(), outline.begin(), outline.end());
  for (const Result& result :
       {batten::fit<2>(outlines, {}, Abff{}), batten::fit<2>(batten::Unordered{shuffled(cloud)}, {}, Abff{})}) {
    CHECK(result.ok());
    CHECK(result.shape.branches() == 4);
    CHECK(raster_branches(result) == 4);
    for (const double x : {0.0, 1.6, 3.0}) CHECK(result.shape.contains({x, 0}));
    for (const double x : {0.8, 2.2, 40.0}) CHECK(!result.shape.contains({x, 0}));
  }
}

TEST_CASE("each noisy band gets one branch down its middle") {
  const Points2 rings = support::joined(circle(1, {0, 0}, 1000), circle(0.5, {0, 0}, 500));
  const batten::Options options{.tolerance = GENERATE(0.0, 0.033), .norm = batten::Norm::rms};
  const Result result = batten::fit<2>(batten::Unordered{blurred(rings, 0.05)}, options, Abff{});
  REQUIRE(result.ok());
  CHECK(raster_branches(result) == 2);
  for (const Vector2d& point : rings) REQUIRE((result.shape.closest_point(point) - point).norm() < 0.04);
}

TEST_CASE("the zero set does not wind through a sparse band") {
  const Result result = batten::fit<2>(batten::Unordered{blurred(circle(1, {0, 0}, 250), 0.06)}, {}, Abff{});
  REQUIRE(result.ok());
  for (const Vector2d& point : circle(1, {0, 0}, 500)) {
    REQUIRE(result.shape.gradient(result.shape.closest_point(point)).dot(point) > 0);  // It never turns back.
  }
}

TEST_CASE("a noisy band with a gap is not closed") {
  Points2 arc = circle(1, {0, 0}, 1000);
  arc.resize(850);
  const Result result = batten::fit<2>(batten::Unordered{blurred(arc, 0.04)}, {}, Abff{});
  CHECK(result.report.status == Status::not_one_curve);
  CHECK_THAT(result.report.message, mentions("not closed"));
}

TEST_CASE("a tolerance picks the grid") {
  const Points2 outline = support::flower(600);
  const Result loose = fit(outline, {.tolerance = 2e-2});
  const Result tight = fit(outline, {.tolerance = 2e-4});
  CHECK(loose.ok());
  CHECK(tight.ok());
  CHECK(loose.report.max_error <= 2e-2);
  CHECK(tight.report.max_error <= 2e-4);
  CHECK(loose.shape.field().coefficients().rows() < tight.shape.field().coefficients().rows());
  CHECK(fit(outline, {.tolerance = 2e-4, .norm = batten::Norm::rms}).shape.field().coefficients().rows() <
        tight.shape.field().coefficients().rows());
  const Result fixed = fit(outline, {.tolerance = 2e-4}, {.coefficients = 9});
  CHECK(fixed.report.status == Status::not_reached);
  CHECK_THAT(fixed.report.message, mentions("9 by 9 coefficients is too coarse for the tolerance"));
  CHECK(fit(outline, {.tolerance = 1e-20}).report.status == Status::beyond_precision);
}

TEST_CASE("a polygon's corners alone hold its sides") {
  const Result result = fit(crown);
  CHECK(result.ok());
  for (const Vector2d& point : along(crown, 0.3)) CHECK((result.shape.closest_point(point) - point).norm() < 0.03);
}

TEST_CASE("units, position and threads do not matter, and the seed does") {
  const Abff random_round{.schedule = {{Abff::Choice::random}}, .joint_iterations = 0};
  const Result base = fit(support::flower(), {}, random_round);
  for (const double scale : {1e-200, 1e200}) {
    Points2 moved = support::flower();
    for (Vector2d& point : moved) point = scale * (point + Vector2d(100, -50));
    CHECK_THAT(fit(moved).report.rms_error / scale, WithinRel(fit(support::flower()).report.rms_error, 0.05));
  }
  CHECK(fit(support::flower(), {.threads = 2}, random_round).report.rms_error == base.report.rms_error);
  Abff reseeded = random_round;
  reseeded.seed = 2;
  CHECK(fit(support::flower(), {}, reseeded).report.rms_error != base.report.rms_error);
}

TEST_CASE("an open outline or too coarse a grid gets a status that says so") {
  Points2 arc = circle(1);
  arc.resize(90);
  for (const Result& result : {fit(arc), batten::fit<2>(batten::Unordered{arc}, {}, Abff{})}) {
    CHECK(result.report.status == Status::not_one_curve);
    CHECK_THAT(result.report.message, mentions("not closed"));
  }
  CHECK(fit(arc, {.closed = true}).ok());
  std::vector<Points2> beads;
  beads.reserve(6);
  for (int k = 0; k < 6; ++k) beads.push_back(circle(0.3, {k, k % 2}));
  const Result coarse = batten::fit<2>(beads, {}, Abff{.coefficients = 4});
  CHECK(coarse.report.status == Status::not_reached);
  CHECK_THAT(coarse.report.message, mentions("too coarse to hold each outline in one branch"));
  CHECK_THAT(fit(dumbbell(), {}, {.coefficients = 4}).report.message, mentions("too coarse to hold"));
}

TEST_CASE("a stopped fit returns its field so far") {
  const Result result = fit(support::flower(), {.observer = [](const batten::Iteration& i) { return i.index < 2; }});
  CHECK(result.report.status == Status::stopped);
  CHECK(result.report.promise_kept);
  CHECK(result.shape.branches() == 1);
  CHECK(fit(support::flower(), {.tolerance = 1e-9, .time_limit = 0}).report.status == Status::stopped);
}

TEST_CASE("bad input is refused by name") {
  const Points2 good = circle(1);
  CHECK_THROWS_WITH(fit(good, {}, {.coefficients = 3}), mentions("coefficients is 3"));
  CHECK_THROWS_WITH(fit(good, {}, {.coefficients = 257}), mentions("to 256"));
  CHECK_THROWS_WITH(fit(good, {}, {.joint_iterations = -1}), mentions("joint_iterations is -1"));
  CHECK_THROWS_WITH(fit(good, {.tolerance = -1}), mentions("tolerance is -1"));
  CHECK_THROWS_WITH(fit(good, {.constraints = {.corners = {1}}}),
                    mentions("Abff does not honour the constraint corners"));
  CHECK_THROWS_WITH(fit({{0, 0}, {1, 1}}), mentions("at least 3"));
  CHECK_THROWS_WITH(fit({{1, 1}, {1, 1}, {1, 1}}), mentions("are equal"));
  CHECK_THROWS_WITH(fit({{0, 0}, {1, 1}, {3, 3}}), mentions("encloses no area"));
  CHECK_THROWS_WITH(fit({{0, 0}, {1, NAN}, {3, 3}}), mentions("point 1"));
  CHECK_THROWS_WITH(batten::fit<2>(std::vector<Points2>{good, {}}, {}, Abff{}), mentions("outline 1 has 0 points"));
}
