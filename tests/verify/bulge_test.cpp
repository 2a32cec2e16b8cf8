#include <batten/fit.hpp>

#include "support/catch.hpp"
#include "support/hard_cases.hpp"
#include "support/shapes.hpp"

using Eigen::Vector2d;
using support::Cloud;

namespace {

/// The largest distance from samples of the curve to the nearest of all chords.
double sampled_bulge(const batten::CurveData& curve, const Cloud& points, int per_span) {
  const Eigen::Matrix2Xd line = support::sample(curve, per_span).transpose();
  const Eigen::Matrix2Xd vertices = points.transpose();
  double largest = 0;
  for (Eigen::Index k = 0; k < line.cols(); ++k) {
    double nearest = 1e300;
    for (Eigen::Index i = 0; i < points.rows() - (curve.closed ? 0 : 1) && nearest > largest; ++i) {
      const Vector2d chord = vertices.col((i + 1) % points.rows()) - vertices.col(i);
      const Vector2d offset = line.col(k) - vertices.col(i);
      const double along = std::clamp(offset.dot(chord) / (chord.squaredNorm() + 1e-300), 0.0, 1.0);
      nearest = std::min(nearest, (offset - along * chord).norm());
    }
    largest = std::max(largest, nearest);
  }
  return largest;
}

}  // namespace

TEST_CASE("The bulge of a circle through a polygon's corners is its sagitta") {
  const auto circle = [](double s) {
    return Vector2d(50 * std::cos(support::tau * s), 50 * std::sin(support::tau * s));
  };
  const batten::Report report = batten::fit(support::trace(24, true, circle), {.closed = true}).report;
  const double sagitta = 50 * (1 - std::cos(support::tau / 48));
  CHECK(report.max_bulge > 0.99 * sagitta);
  CHECK(report.max_bulge < 1.1 * sagitta);
}

TEST_CASE("The reported bulge is at least the true one, and at most a tenth more") {
  for (unsigned seed = 0; seed < 48; ++seed) {
    support::HardCase input = support::hard_case(seed, 2, false);
    if (input.points.rows() < 4) continue;
    if (seed % 5 == 0) support::stamp(input, seed);
    INFO(input.description);
    const support::Outcome result = support::fitter<2, 3>(batten::FreeKnots{})(input.points, input.options);
    const double sampled = sampled_bulge(result.curve, input.points, 1500);
    const double rounding = 1e-11 * input.points.cwiseAbs().maxCoeff();
    CHECK(result.report.max_bulge >= sampled - rounding);
    CHECK(result.report.max_bulge <= 1.1 * sampled + rounding);
  }
}
