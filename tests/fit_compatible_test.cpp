#include <batten/fit_compatible.hpp>
#include <batten/spline/features.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/laws.hpp"

using batten::Compatible;
using namespace support;

namespace {

using Xy = Eigen::Vector2d;
using Sections = std::vector<Points2>;
using Curves = batten::TogetherResult<2>;

/// From the tail over the nose and back, with a chord of 1. The nose is the point `upper`.
Points2 airfoil(double thickness, double camber, int upper, int lower) {
  Points2 points;
  for (int i = -upper; i <= lower; ++i) {
    const double x = (1 - std::cos(tau / 2 * i / (i < 0 ? upper : lower))) / 2;
    const double half =
        5 * thickness * (0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))));
    points.emplace_back(x, 4 * camber * x * (1 - x) + (i < 0 ? half : -half));
  }
  return points;
}

/// `start` is a share of the way round.
Points2 egg(double width, int count, double start) {
  return trace(count, true, [&](double s) {
    const double angle = tau * (s + start);
    return Xy(width * std::cos(angle), std::sin(angle) * (1 + 0.3 * std::cos(angle)));
  });
}

/// With `steps` points on each side, from a corner on. `offset` moves them all by a share of a step.
Points2 rectangle(double width, int steps, double offset = 0) {
  const Points2 ends{{width, 1}, {-width, 1}, {-width, -1}, {width, -1}, {width, 1}};
  Points2 points;
  for (std::size_t side = 0; side < 4; ++side) {
    for (int k = 0; k < steps; ++k)
      points.emplace_back(ends[side] + (k + offset) / steps * (ends[side + 1] - ends[side]));
  }
  return points;
}

/// A fit whose curves have the same knots, and have each point within the tolerance at its own parameter.
Curves compatible(const Sections& sections, const batten::Options& options,
                  const std::vector<std::vector<std::size_t>>& landmarks = {}) {
  Curves result = batten::fit(Compatible{sections, landmarks}, options);
  REQUIRE(result.report.message.empty());
  for (std::size_t k = 0; k < sections.size(); ++k) {
    CHECK(result.curves[k].knots() == result.curves[0].knots());
    double worst = 0;
    for (std::size_t i = 0; i < sections[k].size(); ++i)
      worst = std::max(worst, (Xy(evaluate(result.curves[k], result.parameters[k][i])) - sections[k][i]).norm());
    CHECK(worst <= options.tolerance);
  }
  return result;
}

double area(const Cloud& loop) {
  double sum = 0;
  for (Eigen::Index i = 1; i < loop.rows(); ++i) sum += loop(i - 1, 0) * loop(i, 1) - loop(i, 0) * loop(i - 1, 1);
  return sum / 2;
}

/// The area half way between two curves, over the area that their mean size would give.
double kept_area(const Curves& result, std::size_t k) {
  const Cloud a = sample(result.curves[k], 20);
  const Cloud b = sample(result.curves[k + 1], 20);
  return area((a + b) / 2) / std::pow((std::sqrt(area(a)) + std::sqrt(area(b))) / 2, 2);
}

}  // namespace

TEST_CASE("a wing keeps its chord between its sections, for few more control points") {
  const Sections wing{airfoil(0.18, 0.04, 90, 30), airfoil(0.12, 0.02, 60, 60), airfoil(0.08, 0, 40, 100),
                      airfoil(0.1, 0.06, 80, 80)};
  const batten::Options options{.tolerance = 1e-4};
  const Curves result = compatible(wing, options);
  std::size_t alone = 0;
  for (std::size_t k = 0; k < wing.size(); ++k) {
    check_promise(
        wing[k], options,
        batten::Result<double, 2, 3>{
            result.curves[k], result.parameters[k], {.points = wing[k].size(), .max_error = result.report.max_error}});
    alone = std::max(alone, batten::fit(wing[k], options).curve.size());
    const Cloud blend = (sample(result.curves[k], 50) + sample(result.curves[(k + 1) % 4], 50)) / 2;
    CHECK(blend.col(0).maxCoeff() - blend.col(0).minCoeff() > 0.999);
  }
  CHECK(2 * result.curves[0].size() <= 3 * alone);
}

TEST_CASE("unlike airfoils meet at their noses, whatever pace the leader's fit has") {
  const Sections wing = GENERATE(Sections{airfoil(0.06, 0, 30, 30), airfoil(0.2, 0.08, 40, 40)},
                                 Sections{airfoil(0.18, 0.04, 90, 30), airfoil(0.08, 0, 40, 100)});
  const Curves result = compatible(wing, {.tolerance = GENERATE(5e-5, 7e-5, 1e-4, 1.5e-4)});
  const Cloud root = sample(result.curves[0], 100);
  const Cloud tip = sample(result.curves[1], 100);
  const double mean_nose = (root.col(0).minCoeff() + tip.col(0).minCoeff()) / 2;
  CHECK((root + tip).col(0).minCoeff() / 2 - mean_nose < 3e-4);
}

TEST_CASE("the blend of a straight thin tail and a hooked one does not cross itself") {
  const auto foil = [](double hook) {
    return trace(161, false, [&](double s) {
      const double x = (1 + std::cos(tau * s)) / 2;
      const double half = 0.15 * std::sqrt(x) * (1 - x) * (1.03 - x);
      return Xy(x, s < 0.5 ? half + hook * x * (1 - std::pow(x, 12)) : hook * x * (1 - std::pow(x, 4)) - half);
    });
  };
  const Curves result = compatible({foil(0), foil(0.06)}, {.tolerance = 1e-4});
  const Cloud blend = (sample(result.curves[0], 40) + sample(result.curves[1], 40)) / 2;
  Eigen::Index nose = 0;
  blend.col(0).minCoeff(&nose);
  double thinnest = 1;
  for (Eigen::Index upper = 1, lower = blend.rows() - 1; upper < nose - 1; ++upper) {
    while (blend(lower - 1, 0) > blend(upper, 0)) --lower;
    const double share = (blend(upper, 0) - blend(lower, 0)) / (blend(lower - 1, 0) - blend(lower, 0));
    thinnest = std::min(thinnest, blend(upper, 1) - std::lerp(blend(lower, 1), blend(lower - 1, 1), share));
  }
  CHECK(thinnest > 0);
}

TEST_CASE("closed sections may start anywhere and run either way") {
  Sections slices{egg(1, 200, 0), egg(1.3, 150, 0.4), egg(1.6, 333, 0.85)};
  std::ranges::reverse(slices[2]);
  const Curves result = compatible(slices, {.tolerance = 1e-3, .closed = true});
  for (const std::size_t k : {0U, 1U}) CHECK(kept_area(result, k) > 0.99);
  REQUIRE(result.report.remarks.size() == 1);
  CHECK(result.report.remarks[0].code == batten::Remark::Code::reversed);
  CHECK_THAT(result.report.notes[0], mentions("section 2"));
  CHECK(std::ranges::is_sorted(result.parameters[1]));
  CHECK(std::ranges::is_sorted(result.parameters[2], std::greater<>()));
}

TEST_CASE("like corners share a knot, and a round section stays round there") {
  for (const double offset : {0.0, 0.5}) {
    Sections duct{rectangle(1, 20), rectangle(2, 31, offset), egg(1.5, 200, 0.7)};
    std::rotate(duct[1].begin(), duct[1].begin() + 47, duct[1].end());
    const Curves result = compatible(duct, {.tolerance = 2e-3, .closed = true, .constraints = {.corner_angle = 30}});
    CHECK(corners(result.curves[0]).size() == 4);
    CHECK(corners(result.curves[1]) == corners(result.curves[0]));
    CHECK(corners(result.curves[2], 1e-3).empty());
    CHECK(kept_area(result, 0) > 0.99);
    CHECK(result.curves[0].size() <= 2 * 12);  // A rectangle alone has 12.
  }
}

TEST_CASE("the corners of a light and a bold letter are paired one to one") {
  // An E, with its points evenly spaced. The bold one's arms take a much smaller share of the way round.
  const auto letter = [](double stem, double width, double offset) {
    const double bar = stem * 0.8;
    const Points2 ends{{0, 0},
                       {width, 0},
                       {width, bar},
                       {stem, bar},
                       {stem, 5 - bar / 2},
                       {0.9 * width, 5 - bar / 2},
                       {0.9 * width, 5 + bar / 2},
                       {stem, 5 + bar / 2},
                       {stem, 10 - bar},
                       {width, 10 - bar},
                       {width, 10},
                       {0, 10},
                       {0, 0}};
    Points2 points;
    for (std::size_t side = 0; side + 1 < ends.size(); ++side) {
      const int steps = static_cast<int>(std::ceil((ends[side + 1] - ends[side]).norm() / 0.05));
      for (int k = 0; k < steps; ++k)
        points.emplace_back(ends[side] + (k + offset) / steps * (ends[side + 1] - ends[side]));
    }
    return points;
  };
  Sections masters{letter(0.5, 8, 0), letter(3.2, 4.6, GENERATE(0.0, 0.5))};
  std::rotate(masters[1].begin(), masters[1].begin() + 333, masters[1].end());
  if (GENERATE(false, true)) std::ranges::reverse(masters[1]);
  const Curves result = compatible(masters, {.tolerance = 0.01, .closed = true, .constraints = {.corner_angle = 30}});
  REQUIRE(corners(result.curves[0]).size() == 12);
  CHECK(corners(result.curves[1]) == corners(result.curves[0]));
  for (const double t : corners(result.curves[0]))
    CHECK((result.curves[0].derivative(t + 1e-4).normalized() - result.curves[1].derivative(t + 1e-4).normalized())
              .norm() < 0.2);
}

TEST_CASE("landmarks get one parameter, wherever the bends are") {
  const Sections waves{wave(100), wave(160)};
  const Curves result = compatible(waves, {.tolerance = 1e-3}, {{20, 60}, {60, 120}});
  for (const auto& [own, other] : {std::pair{20U, 60U}, {60U, 120U}}) {
    CHECK((result.curves[1](result.parameters[0][own]) - waves[1][other]).norm() < 1e-9);
  }
  const Sections eggs{egg(1, 100, 0), egg(2, 100, 0)};
  const Curves twisted = compatible(eggs, {.tolerance = 1e-3, .closed = true}, {{10}, {25}});
  CHECK((twisted.curves[0](0) - eggs[0][10]).norm() < 1e-9);
  CHECK((twisted.curves[1](0) - eggs[1][25]).norm() < 1e-9);
}

TEST_CASE("constraints count the points through all sections, and noise does not part the knots") {
  const Sections slices{Noise(3e-4).on(egg(1, 300, 0)), Noise(3e-4).on(egg(1.2, 300, 0.5))};
  const Curves result = compatible(slices, {.tolerance = 2e-3, .closed = true, .constraints = {.through = {310}}});
  CHECK((result.curves[1](result.parameters[1][10]) - slices[1][10]).norm() < 1e-12);
  CHECK(result.curves[0].size() < 20);
  compatible(slices, {.tolerance = 2e-3, .closed = true, .effort = batten::Effort::fast});
  compatible(slices, {.tolerance = 2e-3, .closed = true, .fewest = batten::Fewest::segments});
}

TEST_CASE("polylines share their knots for few more vertices") {
  const Sections slices{egg(1, 230, 0), flower(260)};
  const batten::Options options{.tolerance = 2e-3, .closed = true};
  const auto result = batten::fit<1>(Compatible{slices}, options);
  CHECK(result.ok());
  CHECK(result.curves[0].knots() == result.curves[1].knots());
  CHECK(result.curves[0].size() <= 2 * batten::fit<1>(slices[1], options).curve.size());
}

TEST_CASE("bad sections are refused by their cause") {
  const Sections waves{wave(50), wave(60)};
  const batten::Options options{.tolerance = 0.01};
  CHECK_THROWS_WITH(batten::fit(Compatible{Sections{}}, options), mentions("no sections"));
  CHECK_THROWS_WITH(batten::fit(Compatible{Sections{wave(), {{0, 0}}}}, options),
                    mentions("section 1: a curve needs at least 2"));
  CHECK_THROWS_WITH(batten::fit(Compatible{waves}, {}), mentions("above 0"));
  CHECK_THROWS_WITH(batten::fit(Compatible{waves}, {.tolerance = 1, .constraints = {.fair = true}}), mentions("fair"));
  CHECK_THROWS_WITH(batten::fit(Compatible{waves, {{1}, {1, 2}}}, options), mentions("the same number"));
  CHECK_THROWS_WITH(batten::fit(Compatible{waves, {{1}, {60}}}, options), mentions("landmarks"));
  CHECK_THROWS_WITH(batten::fit(Compatible{waves, {{5, 9, 7}, {5, 7, 9}}}, options), mentions("in their order"));
  const Sections wings{airfoil(0.1, 0.02, 40, 40), airfoil(0.12, 0.02, 40, 40)};
  CHECK_THROWS_WITH(batten::fit(Compatible{wings, {{20, 60}, {60, 20}}}, options), mentions("twist"));
  CHECK_THROWS_WITH(batten::fit(Compatible{wings, {{60, 20}, {20, 60}}}, options), mentions("twist"));
  CHECK_THROWS_WITH(batten::fit(Compatible{waves, {{0}, {30}}}, options), mentions("an end of one section"));
}
