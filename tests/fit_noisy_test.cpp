#include <batten/fit_noisy.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::Noisy;
using batten::Norm;
using batten::Options;
using batten::Status;
using batten::Unordered;
using Eigen::Vector2d;
using namespace support;

namespace {

using Indices = std::vector<std::size_t>;

/// Lone strays, a pair and a run of three.
const Indices planted{40, 111, 112, 180, 260, 261, 262, 330};

Points2 with_strays(Points2 points, double leap) {
  for (const std::size_t i : planted) {
    const Vector2d along = (points[i + 8] - points[i - 8]).normalized();
    points[i] += leap * (i % 2 == 0 ? 1 : 1.3) * Vector2d(along.y(), -along.x());
  }
  return points;
}

/// The distances of the points that were not left out, by brute force.
Eigen::ArrayXd kept_distances(const Points2& points, const batten::Result<double, 2, 3>& result) {
  std::vector<double> all = distances(result.curve, to_cloud(points));
  const Indices& out = result.report.outliers;
  for (auto i = out.rbegin(); i != out.rend(); ++i) all.erase(all.begin() + static_cast<std::ptrdiff_t>(*i));
  return Eigen::Map<Eigen::ArrayXd>(all.data(), std::ssize(all));
}

}  // namespace

TEST_CASE("without a tolerance the noise is estimated, and the curve is nearer to the truth than the points are") {
  const bool closed = GENERATE(false, true);
  const bool ordered = GENERATE(true, false);
  const double deviation = GENERATE(0.003, 0.03);
  CAPTURE(closed, ordered, deviation);
  const Points2 points = Noise(deviation).on(closed ? flower(600) : wave(600));
  const auto result = ordered ? batten::fit(Noisy{points}, {.closed = closed})
                              : batten::fit(Noisy{Unordered{shuffled(points)}}, {.closed = closed});
  REQUIRE(result.ok());
  CHECK_THAT(result.report.noise, WithinRel(deviation, 0.1));
  CHECK(result.curve.size() <= 45);
  CHECK(result.report.notes.empty());
  CHECK(result.report.outliers.empty());
  const Points2 inner = closed ? flower(200) : trace(200, false, [&, all = wave(1001)](double s) {
    return all[static_cast<std::size_t>(20 + 960 * s)];
  });
  const std::vector<double> off = distances(result.curve, to_cloud(inner));
  CHECK(std::sqrt(std::inner_product(off.begin(), off.end(), off.begin(), 0.0) / 200) <
        (ordered ? 0.4 : 0.6) * deviation);
}

TEST_CASE("the noise is estimated in space, at any scale, and on any number of threads alike") {
  const double scale = GENERATE(1e-100, 1e100);
  Points3 points = Noise(0.01).on(helix(500));
  for (Eigen::Vector3d& point : points) point *= scale;
  const auto result = batten::fit(Noisy{points});
  CHECK(result.ok());
  CHECK_THAT(result.report.noise, WithinRel(0.01 * scale, 0.1));
  CHECK(result.curve == batten::fit(Noisy{points}, {.threads = 3}).curve);
}

TEST_CASE("the two sides of a hairpin in a cloud are not taken for one noisy row") {
  const Points2 hairpin =
      joined(joined(segment(600, {1, 0}, {0, 0}), segment(48, {0, 0}, {0, 0.08})), segment(600, {0, 0.08}, {1, 0.08}));
  const auto result = batten::fit(Noisy{Unordered{Noise(0.004).on(hairpin)}});
  CHECK(result.ok());
  CHECK_THAT(result.report.noise, WithinRel(0.004, 0.1));
  CHECK(departure(result.curve, hairpin) < 0.012);
}

TEST_CASE("noise that is ten times the spacing is not forced into order") {
  constexpr double deviation = 0.008;
  const Points2 points = Noise(deviation).on(circle(8000, 1));
  const auto result = batten::fit(Noisy{points}, {.tolerance = 1.1 * deviation, .closed = true, .norm = Norm::rms});
  REQUIRE(result.ok());
  CHECK(result.curve.size() <= 10);
  CHECK(departure(result.curve, circle(8000, 1)) < deviation);
  double squares = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    squares += (evaluate(result.curve, result.parameters[i]) - points[i]).squaredNorm();
  CHECK_THAT(result.report.rms_error, WithinRel(std::sqrt(squares / 8000), 1e-9));
  CHECK(result.report.rms_error <= 1.1 * deviation);
}

TEST_CASE("the strays are left out and listed, and the promise holds for the rest") {
  const bool closed = GENERATE(false, true);
  const Points2 points = with_strays(Noise(0.005).on(closed ? circle(400, 1) : wave(400)), 0.45);
  const Options options{.tolerance = GENERATE(0.0, 0.025), .closed = closed};
  const auto result = GENERATE(true, false) ? batten::fit(Noisy{points, 0.05}, options)
                                            : batten::fit(Noisy{Unordered{points}, 0.05}, options);
  REQUIRE(result.ok());
  CHECK(result.report.outliers == planted);
  CHECK(result.report.points == points.size() - planted.size());
  CHECK(result.parameters.size() == points.size());
  if (options.tolerance > 0) CHECK(kept_distances(points, result).maxCoeff() <= options.tolerance);
  CHECK_THAT(result.report.max_error, WithinAbs(kept_distances(points, result).maxCoeff(), 1e-3));
}

TEST_CASE("no more points are left out than were allowed, and never one that must be hit") {
  const Points2 points = with_strays(Noise(0.005).on(wave(400)), 0.25);
  const double share = GENERATE(0.0, 0.01);
  const auto result = batten::fit(Noisy{points, share}, {.tolerance = 0.025});
  CHECK(result.ok());
  CHECK(result.report.outliers.size() == (share > 0 ? 4U : 0U));
  CHECK(kept_distances(points, result).maxCoeff() <= 0.025);
  const auto pinned = batten::fit(Noisy{points, 0.05}, {.tolerance = 0.025, .constraints = {.through = {40}}});
  CHECK(pinned.report.outliers == Indices(planted.begin() + 1, planted.end()));
  CHECK(distances(pinned.curve, to_cloud(points))[40] < 1e-6);
}

TEST_CASE("corners, and points that cost nothing to keep, are not outliers") {
  const Points2 wedge = Noise(0.001).on(joined(segment(100, {0, 0}, {1, 1}), segment(100, {1, 1}, {1.5, 0})));
  CHECK(batten::fit(Noisy{wedge, 0.1}, {.tolerance = 0.005}).report.outliers.empty());
  Points2 line = segment(100, {0, 0}, {1, 0});
  line[50].y() = 0.013;
  CHECK(batten::fit(Noisy{line, 0.1}, {.tolerance = 0.01}).report.outliers.empty());
}

TEST_CASE("precise points are not outliers where they bend, and are followed as closely as without an allowance") {
  const Points2 spiral = trace(200, false, [](double s) {
    return Vector2d((0.1 + s) * std::cos(3 * tau * s), (0.1 + s) * std::sin(3 * tau * s));
  });
  const Points2 peak =
      trace(200, false, [](double s) { return Vector2d(s, 0.3 * std::exp(-400 * std::pow(s - 0.5, 2))); });
  for (const Points2& points : {spiral, peak}) {
    const auto result = batten::fit(Noisy{points, 0.05});
    REQUIRE(result.ok());
    CHECK(result.report.outliers.empty());
    CHECK(kept_distances(points, result).maxCoeff() < 2 * batten::fit(Noisy{points}).report.max_error);
  }
}

TEST_CASE("strays in a cloud do not pass for a smooth bend") {
  constexpr double deviation = 0.008;
  std::mt19937 random(GENERATE(range(1U, 41U)));
  Points2 points = Noise(deviation).on(circle(400, 1));
  for (const std::size_t i : planted) {
    const double angle = static_cast<double>(random() % 360) / 360 * tau;
    points[i] += deviation * static_cast<double>(15 + random() % 45) * Vector2d(std::cos(angle), std::sin(angle));
  }
  const auto result = batten::fit(Noisy{Unordered{points}, 0.05}, {.tolerance = 4.5 * deviation, .closed = true});
  REQUIRE(result.ok());
  const Points2 drawn = trace(1000, true, [&](double s) { return result.curve(s); });
  for (const Vector2d& point : drawn) REQUIRE_THAT(point.norm(), WithinAbs(1, 7 * deviation));
}

TEST_CASE("a long run that is thrown aside is left out, and the points between two short runs are not") {
  Points2 points = Noise(0.002).on(circle(400, 1));
  Indices wild{50, 51, 120};
  points[50] *= 0.6;
  points[51] *= 1.2;
  points[120] *= 1.2;
  for (std::size_t i = 250; i < 280; ++i) points[wild.emplace_back(i)].x() += 0.3;
  const auto result = batten::fit(Noisy{points, 0.3}, {.tolerance = 0.01, .closed = true});
  CHECK(result.ok());
  CHECK(result.report.outliers == wild);
}

TEST_CASE("a stray that lies ahead on the path is found by its place in the sequence") {
  Points2 points = Noise(0.002).on(circle(200, 1));
  points[100] = 1.02 * circle(200, 1)[102];
  CHECK(batten::fit(Noisy{points, 0.05}, {.closed = true}).report.outliers == Indices{100});
}

TEST_CASE("two points on opposite edges of a band do not vouch for a stray that lies in line with them") {
  Points2 points = Noise(0.01).on(segment(400, {0, 0}, {4, 0}));
  const double x = 2.005;
  points[199] = {x - 0.004, -0.028};
  points[200] = {x - 0.002, 0};
  points[201] = {x, 0.028};
  points[202] = {x + 0.003, 0.1};
  const auto result = batten::fit(Noisy{Unordered{points}, 0.05}, {.tolerance = 0.04});
  CHECK(result.ok());
  CHECK(result.report.outliers == Indices{202});
}

TEST_CASE("a mean does not chase strays") {
  const Points2 points = with_strays(Noise(0.005).on(wave(400)), 0.4);
  const Options options{.tolerance = 0.018, .norm = Norm::mean};
  const auto result = GENERATE(true, false) ? batten::fit(points, options) : batten::fit(Noisy{points}, options);
  REQUIRE(result.ok());
  CHECK(result.report.outliers.empty());
  CHECK(kept_distances(points, result).mean() <= options.tolerance);
  CHECK(departure(result.curve, wave(4000)) < 0.06);
}

TEST_CASE("a log with repeated time stamps gives positions and speeds") {
  std::vector<double> times;
  Points2 track;
  for (int i = 0; i < 600; ++i) {
    const int second = i - i / 50;
    times.push_back(1.9e9 + second);
    track.emplace_back(300 * std::cos(second / 60.0), 300 * std::sin(second / 60.0));
  }
  track = Noise(2).on(track);
  const double tolerance = GENERATE(0.0, 10.0);
  const auto result = batten::fit(Noisy{track}, {.tolerance = tolerance, .constraints = {.parameters = times}});
  REQUIRE(result.ok());
  CHECK(result.parameters == times);
  for (std::size_t i = 30; i < 570; ++i) {
    REQUIRE((evaluate(result.curve, times[i]) - track[i]).norm() <= 10);
    if (tolerance == 0) REQUIRE_THAT(result.curve.derivative(times[i]).norm(), WithinAbs(5, 0.15));
  }
  const auto strict = batten::fit(Noisy{track}, {.tolerance = 0.1, .constraints = {.parameters = times}});
  CHECK(strict.report.status == Status::not_reached);
  CHECK_THAT(strict.report.message, mentions("shares its parameter"));
  CHECK_THROWS_WITH(batten::fit(track, {.tolerance = 10, .constraints = {.parameters = times}}), mentions("Noisy"));
}

TEST_CASE("bad measurements are refused by name, and a cancelled fit still returns a curve") {
  const Points2 points = Noise(0.01).on(wave());
  CHECK_THROWS_WITH(batten::fit(Noisy{points, 0.5}), mentions("outliers is 0.5"));
  CHECK_THROWS_WITH(batten::fit(Noisy{wave(5)}), mentions("cannot be told from 5 points"));
  CHECK_THROWS_WITH(batten::fit(Noisy{Points2{}}), mentions("no points"));
  CHECK_THROWS_WITH(batten::fit(Noisy{points}, {.constraints = {.corner_angle = 30}}), mentions("need a tolerance"));
  const std::atomic<bool> cancel = true;
  const auto result = batten::fit(Noisy{points, 0.05}, {.cancel = &cancel});
  CHECK(result.report.status == Status::stopped);
  CHECK(result.parameters.size() == points.size());
}
