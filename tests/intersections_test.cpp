#include <batten/intersections.hpp>
#include <batten/spline/edit.hpp>
#include <batten/spline/features.hpp>
#include <batten/spline/joined.hpp>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/curves.hpp"

using namespace support;

namespace {

using Cubic = batten::BSpline<double, 2>;
using Parabola = batten::BSpline<double, 2, 2>;
using Polyline = batten::BSpline<double, 2, 1>;

/// How often the chords of dense samples cross. Given one curve twice, it counts each crossing twice.
std::size_t crossings(const Cubic& first, const Cubic& second) {
  const Cloud a = sample(first, 100);
  const Cloud b = sample(second, 100);
  const auto parts = [](const Cloud& line, Eigen::Index i, const Cloud& other, Eigen::Index k) {
    const auto side = [&](Eigen::Index j) {
      return (line(i + 1, 0) - line(i, 0)) * (other(j, 1) - line(i, 1)) -
             (line(i + 1, 1) - line(i, 1)) * (other(j, 0) - line(i, 0));
    };
    return side(k) * side(k + 1) < -1e-25;
  };
  std::size_t count = 0;
  for (Eigen::Index i = 0; i + 1 < a.rows(); ++i) {
    for (Eigen::Index k = 0; k + 1 < b.rows(); ++k) count += parts(a, i, b, k) && parts(b, k, a, i) ? 1U : 0U;
  }
  return count;
}

}  // namespace

TEST_CASE("random curves meet where their dense chords do") {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    const Cubic a = random_curve<double, 2, 3>(8, seed % 2 == 0, seed);
    const Cubic b = random_curve<double, 2, 3>(7, seed % 3 == 0, seed + 100);
    CHECK(intersections(a, b).size() == crossings(a, b));
    CHECK(2 * intersections(a).size() == crossings(a, a));
    for (const auto& found : intersections(a, b)) {
      CHECK((evaluate(a, found.first) - evaluate(b, found.second)).norm() < 1e-10);
      CHECK((evaluate(a, found.first) - found.point).norm() < 1e-12);
      CHECK(!found.overlaps());
    }
    for (const auto& found : intersections(a))
      CHECK((evaluate(a, found.first) - evaluate(a, found.second)).norm() < 1e-10);
  }
}

TEST_CASE("a tangency, and a crossing at a knot or a seam, is given once") {
  const auto bowl = Parabola::clamped({{-1, 1}, {0, -1}, {1, 1}});  // y = x^2
  const auto level = [](double y) { return Polyline::clamped({{-2, y}, {0, y}, {3, y}}); };
  REQUIRE(intersections(bowl, level(0)).size() == 1);
  CHECK_THAT(intersections(bowl, level(0))[0].first, WithinAbs(0.5, 1e-6));
  CHECK(intersections(bowl, level(-1e-9)).empty());
  REQUIRE(intersections(bowl, level(1e-8)).size() == 2);
  CHECK_THAT(intersections(bowl, level(1e-8))[1].point.x(), WithinAbs(1e-4, 1e-8));
  const auto diamond = Polyline::periodic({{1, 0}, {0, 1}, {-1, 0}, {0, -1}});
  CHECK(intersections(diamond, level(0)).size() == 2);
  CHECK(intersections(level(0), diamond).size() == 2);
  CHECK(intersections(diamond).empty());
  const auto eight = Polyline::periodic({{0, 0}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}});
  CHECK(intersections(eight).size() == 1);
  CHECK(intersections(Cubic::clamped({{0, 0}, {2, 2}, {0, 2}, {2, 0}})).empty());  // A cusp.
  CHECK(intersections(Cubic::clamped({{0, 0}, {3, 2}, {-1, 2}, {2, 0}})).size() == 1);
}

TEST_CASE("a shared stretch is one intersection, with its ends") {
  const auto whole = Cubic::clamped({{0, 0}, {1, 2}, {2, -1}, {3, 3}, {4, 0}, {5, 1}, {6, 0}});
  const auto found = intersections(whole, reversed(trimmed(whole, 0.2, 0.9)));
  REQUIRE(found.size() == 1);
  CHECK(found[0].overlaps());
  CHECK(std::abs(found[0].first - 0.2) + std::abs(found[0].first_end - 0.9) < 1e-9);
  CHECK(std::abs(found[0].second - 0.9) + std::abs(found[0].second_end - 0.2) < 1e-9);
  const auto loop = Cubic::periodic({{1, 0}, {0, 1}, {-1, 0}, {0, -1}});
  const auto same = intersections(loop, loop);
  REQUIRE(same.size() == 1);
  CHECK_THAT(same[0].first_end - same[0].first, WithinAbs(1, 1e-9));
}

TEST_CASE("extrema are where dense samples turn back") {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    const Cubic curve = random_curve<double, 2, 3>(9, false, seed);
    const Cloud samples = sample(curve, 2000);
    const Eigen::ArrayXXd steps = samples.bottomRows(samples.rows() - 1) - samples.topRows(samples.rows() - 1);
    CHECK(std::ssize(extrema(curve)) ==
          (steps.topRows(steps.rows() - 1) * steps.bottomRows(steps.rows() - 1) < 0).count());
    for (const auto& [t, axis, is_maximum] : extrema(curve)) {
      for (const double step : {-1e-6, 1e-6})
        CHECK((evaluate(curve, t + step)[axis] < evaluate(curve, t)[axis]) == is_maximum);
    }
  }
  const auto square = Polyline::periodic({{0, 0}, {1, 0}, {1, 1}, {0, 1}});
  REQUIRE(extrema(square).size() == 4);
  CHECK(square(extrema(square)[0].parameter) == Eigen::Vector2d(0.5, 0));
  CHECK(corners(square) == std::vector{0.0, 0.25, 0.5, 0.75});
  CHECK(corners(square, 91).empty());
}

TEST_CASE("joined curves keep their shapes, and have a corner only if they turn") {
  const Cubic whole = random_curve<double, 2, 3>(9, false);
  const auto [front, back] = split(whole, 3.25);
  CHECK(corners(joined(front, back), 1e-6).empty());
  const Cubic there_and_back = joined(front, reversed(front));
  CHECK(corners(there_and_back, 179) == std::vector{3.25});
  for (const double t : steps(whole.start(), 3.25, 9)) {
    CHECK((evaluate(there_and_back, t) - evaluate(whole, t)).norm() < 1e-12);
    CHECK((evaluate(there_and_back, 6.5 - t) - evaluate(whole, t)).norm() < 1e-12);
  }
  CHECK(std::ranges::any_of(intersections(there_and_back), [](const auto& found) { return found.overlaps(); }));
  CHECK_THROWS_WITH(joined(back, front), mentions("from the end of the first"));
  CHECK(joined(back, front, 100).size() == front.size() + back.size() - 1);
  CHECK_THROWS_WITH(joined(front, random_curve<double, 2, 3>(5, true)), mentions("closed"));
}
