#include <batten/verify/curvature.hpp>
#include <random>

#include "support/catch.hpp"

using namespace batten::detail;

namespace {

struct RandomPiece {
  std::vector<Vec<3>> coefficients;

  RandomPiece(std::size_t degree, std::mt19937& random) : coefficients(degree + 1) {
    for (Vec<3>& coefficient : coefficients) {
      for (double& value : coefficient.values) value = static_cast<double>(random()) / 0x1p31 - 1;
    }
  }

  [[nodiscard]] Piece<3> piece() const { return {coefficients.data(), coefficients.size() - 1, 0, 1}; }

  /// The curvature, or else the acceleration, by central differences.
  [[nodiscard]] double peak(bool curvature, double from = 0, double to = 1) const {
    constexpr double step = 1e-4;
    double largest = 0;
    for (int k = 0; k <= 4000; ++k) {
      const double u = std::lerp(from, to, k / 4000.0);
      const Vec<3> v = (piece().at(u + step) - piece().at(u - step)) / (2 * step);
      const Vec<3> a = (piece().at(u + step) - 2 * piece().at(u) + piece().at(u - step)) / (step * step);
      const Vec<3> across = a - v * (a.dot(v) / v.squared_norm());
      largest = std::max(largest, curvature ? across.norm() / v.squared_norm() : a.norm());
    }
    return largest;
  }
};

}  // namespace

TEST_CASE("The proof of a limit passes just above the true peak, and fails just below it") {
  std::mt19937 random(2);
  for (std::size_t trial = 0; trial < 200; ++trial) {
    const RandomPiece made(2 + trial % 4, random);
    const bool curvature = trial % 3 > 0;
    const auto excess = [&](double limit) {
      const auto within = [&](double, double) { return limit; };
      return find_excess<3>({limit, within}, made.piece(), curvature ? curvature_along<3> : acceleration_along<3>, 16);
    };
    CHECK_FALSE(excess(1.01 * made.peak(curvature)));
    CHECK(excess(0.999 * made.peak(curvature)));
  }
}

TEST_CASE("A limit that varies is held where it applies") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 50; ++trial) {
    const RandomPiece made(3, random);
    const auto excess = [&](double low) {
      const auto within = [&](double u0, double u1) { return u1 >= 0.4 && u0 <= 0.41 ? low : unlimited; };
      return find_excess<3>({low, within}, made.piece(), curvature_along<3>, 16);
    };
    CHECK_FALSE(excess(1.01 * made.peak(true, 0.4, 0.41)));
    CHECK_THAT(excess(0.99 * made.peak(true, 0.4, 0.41)).value_or(-1), WithinAbs(0.405, 0.006));
  }
}
