#include <batten/spline/spline.hpp>
#include <batten/verify/drivable.hpp>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/misshape.hpp"
#include "support/shapes.hpp"

using namespace batten::detail;

namespace {

Spline<2> random_curve(std::mt19937& random, std::size_t degree) {
  std::uniform_real_distribution<double> wobble(-0.4, 0.4);
  std::vector<Vec<2>> control(8);
  for (std::size_t i = 0; i < control.size(); ++i) control[i] = {double(i) + wobble(random), 2 * wobble(random)};
  return spline_over(uniform_breaks(control.size() - degree), degree, false, control);
}

}  // namespace

TEST_CASE("The proofs of radius, clearance and speed agree with close samples") {
  std::mt19937 random(GENERATE(range(0U, 12U)));
  const Spline<2> spline = random_curve(random, 2 + random() % 4);
  const Piecewise<2> curve(spline);
  const batten::CurveData data = to_data(spline);

  const double radius = 1 / support::peak_curvature(data, 2000);
  CHECK(!tightest_turn(curve, 0.99 * radius));
  CHECK(tightest_turn(curve, 1.001 * radius));
  CHECK_THAT(tightest_turn(curve, 1e3).value_or(TightTurn{}).radius, WithinRel(radius, 0.01));

  const std::vector<PlaneChord> obstacles{{0, 0, {1, 1.2}, {6, 0.9}}, {0, 1, {3, -0.9}, {3, -0.9}}};
  const support::Cloud samples = support::sample(data, 1000);
  double least = 1e9;
  for (Eigen::Index i = 0; i < samples.rows(); ++i) {
    for (const PlaneChord& obstacle : obstacles)
      least =
          std::min(least, support::distance_to_segment(samples.row(i), to_point(obstacle.from), to_point(obstacle.to)));
  }
  CHECK(!ClearanceProof(curve, 0.9999 * least).closest(obstacles));
  CHECK(ClearanceProof(curve, 1.0001 * least).closest(obstacles));
  CHECK_THAT(ClearanceProof(curve, 5).closest(obstacles).value_or(ClosePass{}).distance, WithinRel(least, 2e-3));

  SpeedRange range;
  for (std::size_t k = 0; k < curve.size(); ++k) range.add(curve[k]);
  CHECK_THAT(range.highest / range.lowest, WithinRel(support::speed_ratio(data), 5e-3));
  CHECK(range.highest / range.lowest >= support::speed_ratio(data));
}

TEST_CASE("A thin wall between two samples is found, and so is a cusp") {
  const Piecewise<2> line(spline_over<2>({0, 1}, 3, false, {{0, 0}, {1, 0}, {2, 0}, {3, 0}}));
  const ClosePass pass =
      ClearanceProof(line, 1e-12).closest({{0, 0, {1.2345, -1e-9}, {1.2345, 1e-9}}}).value_or(ClosePass{1, 0});
  CHECK(pass.distance == 0);
  CHECK_THAT(3 * pass.t, WithinAbs(1.2345, 1e-3));
  const Piecewise<2> there_and_back(spline_over<2>({0, 1}, 3, false, {{0, 0}, {2, 0}, {3, 0}, {1, 0}}));
  CHECK(tightest_turn(there_and_back, 1e-6).value_or(TightTurn{1, 0}).radius == 0);
}
