#include <batten/fit.hpp>
#include "support/catch.hpp"
#include "support/hard_cases.hpp"
#include "support/misshape.hpp"

using batten::FreeKnots;
using support::check_hard_cases;
using support::fitter;

TEST_CASE("FreeKnots keeps the promise on hard cases") { check_hard_cases(fitter<2, 3>(FreeKnots{}), {}); }

TEST_CASE("FreeKnots keeps the promise on hard cases in float") {
  check_hard_cases(fitter<2, 3, float>(FreeKnots{}), {.in_float = true});
}

TEST_CASE("FreeKnots keeps the promise on hard cases with constraints, or says that it does not") {
  check_hard_cases(fitter<2, 3>(FreeKnots{}), {.constrained = true, .must_reach = false});
}

TEST_CASE("FreeKnots keeps the promise on hard cases at other degrees, and in space") {
  check_hard_cases(fitter<2, 1>(FreeKnots{}), {});
  check_hard_cases(fitter<2, 2>(FreeKnots{}), {.constrained = true, .must_reach = false});
  check_hard_cases(fitter<3, 5>(FreeKnots{}), {.dimension = 3});
}

TEST_CASE("A sliver that is little thicker than rounding does not come to cross itself") {
  check_hard_cases(fitter<2, 1>(FreeKnots{}), {.seeds = {3579}});
  check_hard_cases(fitter<2, 3>(FreeKnots{}), {.seeds = {6979, 11707}});
  check_hard_cases(fitter<2, 2>(FreeKnots{}), {.seeds = {21609}});
}

TEST_CASE("A mean does not hide a marked corner that has left its point") {
  check_hard_cases(fitter<2, 2>(FreeKnots{}), {.constrained = true, .seeds = {13092, 15920, 15948, 16289}});
}

TEST_CASE("Refinement ends where the feet change their pace in a leap") {
  check_hard_cases(fitter<2, 3, float>(FreeKnots{}), {.in_float = true, .seeds = {18220}});
  support::HardCase input = support::hard_case(18470, 2, false);
  input.options.constraints.control_points = 5;
  CHECK(fitter<2, 3>(FreeKnots{})(input.points, input.options).curve.size() == 5);
}

TEST_CASE("A sliver whose knots pile up stays simple in float") {
  check_hard_cases(fitter<2, 3, float>(FreeKnots{}), {.in_float = true, .seeds = {46591}});
  support::HardCase input = support::hard_case(18220, 2, true);
  for (int step = 0; step < 12; ++step, input.options.tolerance *= 1.05) {
    const batten::Report report = fitter<2, 3, float>(FreeKnots{})(input.points, input.options).report;
    CAPTURE(step, report.message);
    CHECK(report.status == batten::Status::ok);
  }
}

TEST_CASE("A count, a cap or knots, with any other constraints, is ok only if all of them hold") {
  const support::Fitter fit = fitter<2, 3>(FreeKnots{});
  for (const unsigned seed : support::hard_seeds()) {
    support::HardCase input = support::hard_case(seed, 2, false);
    if (input.points.rows() < 12 || input.options.tolerance == 0) continue;
    support::constrain(input, seed);
    support::limit_count(input, seed, 3);
    INFO(input.description);
    const support::Outcome result = fit(input.points, input.options);
    const batten::Constraints& c = input.options.constraints;
    CHECK(result.curve.control_points.allFinite());
    CHECK(result.report.message.empty() == (result.report.status == batten::Status::ok));
    if (c.max_control_points > 0 && c.corners.empty() && c.through.empty())
      CHECK(result.curve.size() <= c.max_control_points);
    if (result.report.status == batten::Status::ok)
      CHECK_THAT(support::breach(input.points, input.options, result), Catch::Matchers::Equals(""));
  }
}

TEST_CASE("A count or a cap that a free fit can meet is met, faired or not") {
  const support::Fitter fit = fitter<2, 3>(FreeKnots{});
  std::size_t tried = 0;
  std::vector<unsigned> seeds = support::hard_seeds();
  seeds.insert(seeds.end(), {360, 712, 874});  // Closed and faired, with pins or narrow corridors.
  for (const unsigned seed : seeds) {
    support::HardCase input = support::hard_case(seed, 2, false);
    if (input.points.rows() < 4) continue;
    support::constrain(input, seed);
    batten::Options& options = input.options;
    options.fewest = batten::Fewest::control_points;
    options.constraints.fair = false;
    const support::Outcome free = fit(input.points, options);
    if (options.tolerance == 0 || free.report.status != batten::Status::ok) continue;
    (seed % 3 == 0 ? options.constraints.max_control_points : options.constraints.control_points) =
        free.curve.size() + seed % 5;
    options.constraints.fair = seed % 2 == 0;
    INFO(input.description << ", from " << free.curve.size() << " control points");
    support::check_promise(input.points, options, fit(input.points, options));
    ++tried;
  }
  CHECK(2 * tried > seeds.size());
}

TEST_CASE("A motion keeps the promise on hard cases, with a continuous velocity") {
  check_hard_cases(fitter<2, 3>(FreeKnots{}), {.timed = true});
  check_hard_cases(fitter<2, 2>(FreeKnots{}), {.timed = true});
  check_hard_cases(fitter<3, 5>(FreeKnots{}), {.dimension = 3, .timed = true});
}

TEST_CASE("A motion's acceleration is no more than a few times that of stopping at every point") {
  for (const unsigned seed : support::hard_seeds()) {
    support::HardCase input = support::hard_case(seed, 2, false);
    if (input.points.rows() < 4) continue;
    support::stamp(input, seed);
    input.options.constraints.fair = seed % 4 == 0;
    const std::vector<double>& times = input.options.constraints.parameters;
    double stopping = 0;  // A cubic from rest to rest peaks at 6 times the way over the squared time.
    for (std::size_t i = 0; i + 1 < times.size(); ++i) {
      const auto from = static_cast<Eigen::Index>(i);
      const double way = (input.points.row((from + 1) % input.points.rows()) - input.points.row(from)).norm();
      stopping = std::max(stopping, 6 * way / std::pow(times[i + 1] - times[i], 2));
    }
    INFO(input.description);
    CHECK(support::peak_acceleration(fitter<2, 3>(FreeKnots{})(input.points, input.options).curve, 4) < 3 * stopping);
  }
}

TEST_CASE("Fairing keeps the promise on hard cases, and makes no bend much tighter") {
  const support::Fitter fit = fitter<2, 3>(FreeKnots{});
  for (const unsigned seed : support::hard_seeds()) {
    support::HardCase input = support::hard_case(seed, 2, false);
    if (input.points.rows() < 4) continue;
    const support::Outcome plain = fit(input.points, input.options);
    if (plain.report.status != batten::Status::ok) continue;
    input.options.constraints.fair = true;
    INFO(input.description);
    const support::Outcome faired = fit(input.points, input.options);
    if (faired.report.status == batten::Status::beyond_precision) continue;
    support::check_promise(input.points, input.options, faired);
    // Samples cannot measure a bend that is under a thousandth of the curve's size.
    const double size = (input.points.colwise().maxCoeff() - input.points.colwise().minCoeff()).maxCoeff();
    const double before = support::peak_curvature(plain.curve, 200) * size;
    if (before < 1e3) CHECK(support::peak_curvature(faired.curve, 200) * size < 1.5 * before + 1);
  }
}

TEST_CASE("A fixed count gives that count on hard cases") {
  for (const unsigned seed : support::hard_seeds()) {
    support::HardCase input = support::hard_case(seed, 2, false);
    if (input.points.rows() < 12) continue;
    INFO(input.description);
    if (seed % 3 == 0) input.options.tolerance = 0;
    const std::size_t count = input.options.constraints.control_points = 4 + seed % 23;
    const support::Outcome result = fitter<2, 3>(FreeKnots{})(input.points, input.options);
    CHECK(result.curve.size() == count);
    if (input.options.tolerance > 0 && result.report.status == batten::Status::ok) {
      CHECK_THAT(support::breach(input.points, input.options, result), Catch::Matchers::Equals(""));
    }
  }
}
