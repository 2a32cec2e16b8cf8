#include <batten/fit_graph.hpp>
#include <batten/fit_noisy.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::Graph;
using batten::Noisy;
using Eigen::Vector2d;
using namespace support;

namespace {

using Values = std::vector<double>;

enum class Kind { independent, autoregressive, averaged, upsampled };

/// Noise with a standard deviation of about 1.
Values errors(Kind kind, std::size_t count, unsigned seed) {
  Noise noise(1, seed);
  Values white(count + 8);
  for (double& value : white) value = noise();
  Values made(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double along = static_cast<double>(i % 6) / 6;
    made[i] = kind == Kind::averaged    ? std::accumulate(&white[i], &white[i + 5], 0.0) / std::sqrt(5.0)
              : kind == Kind::upsampled ? 1.2 * std::lerp(white[i / 6], white[i / 6 + 1], along)
                                        : white[i];
    if (kind == Kind::autoregressive && i > 0) made[i] = 0.8 * made[i - 1] + 0.6 * white[i];
  }
  return made;
}

struct Table {
  Values x{};
  Values y{};

  Table(double (*truth)(double), const Values& noise, double deviation) {
    for (const double error : noise) {
      x.push_back(static_cast<double>(x.size()) / static_cast<double>(noise.size()));
      y.push_back(truth(x.back()) + deviation * error);
    }
  }
};

double bump(double x, double middle, double width) { return std::exp(-std::pow((x - middle) / width, 2) / 2); }

/// The note on correlated noise, or nothing.
std::string note_in(const batten::Report& report) {
  for (const std::string& note : report.notes) {
    if (note.find("correlated") != std::string::npos) return note;
  }
  return {};
}

}  // namespace

TEST_CASE("correlated noise in a graph gets a note, whose tolerance is the cure") {
  const Kind kind = GENERATE(Kind::autoregressive, Kind::averaged, Kind::upsampled);
  const std::size_t count = GENERATE(800U, 3000U);
  CAPTURE(kind, count);
  const auto peaks = [](double x) { return bump(x, 0.3, 0.06) + 0.5 * bump(x, 0.7, 0.08); };
  const Table data(peaks, errors(kind, count, 1), 0.01);
  const auto result = batten::fit(Noisy{Graph{data.x, data.y}});
  CHECK(result.ok());
  const std::string note = note_in(result.report);
  REQUIRE_FALSE(note.empty());
  const auto cured = batten::fit(Graph{data.x, data.y}, {.tolerance = std::stod(note.substr(note.rfind(' ')))});
  CHECK(cured.function.coefficients().size() <= 16);
  for (const double x : data.x) REQUIRE_THAT(cured.function(x), WithinAbs(peaks(x), 0.05));
}

TEST_CASE("noise on a curve gets that note only if it is correlated") {
  const Kind kind = GENERATE(Kind::independent, Kind::autoregressive, Kind::averaged, Kind::upsampled);
  CAPTURE(kind);
  Points2 points = circle(800, 1);
  const Values x = errors(kind, 800, 1);
  const Values y = errors(kind, 800, 2);
  for (std::size_t i = 0; i < points.size(); ++i) points[i] += 0.01 * Vector2d(x[i], y[i]);
  CHECK(note_in(batten::fit(Noisy{points}, {.closed = true}).report).empty() == (kind == Kind::independent));
}

TEST_CASE("fine detail in a graph is not called correlated noise") {
  const std::array<double (*)(double), 7> shapes{
      [](double x) { return std::sin(4 * x) + 0.03 * (std::sin(170 * x) + std::sin(290 * x)); },
      [](double x) { return std::sin(4 * x) + 0.05 * std::sin(100 * x + 150 * x * x); },
      [](double x) { return std::sqrt(x * (1 - x)) * std::sin(6.6 / (x + 0.05)); },
      [](double x) { return bump(std::fmod(170 * x * x * x + 9 * x, 8), 4, 0.3); },
      [](double x) { return bump(std::fmod(25 * x + std::sin(37 * x) / 2 + std::sin(11 * x) + 2, 1), 0.5, 0.08); },
      [](double x) { return 0.37 * std::floor(3.3 * x) + 0.1 * x; },
      [](double x) { return std::abs(x - 0.4); }};
  const std::size_t shape = GENERATE(range(0U, 7U));
  const double deviation = GENERATE(0.0, 0.003, 0.03, 0.1);
  CAPTURE(shape, deviation);
  const Table data(shapes[shape], errors(Kind::independent, 800, 3), deviation);
  CHECK(note_in(batten::fit(Noisy{Graph{data.x, data.y}}).report).empty());
}

TEST_CASE("the corners that a stiff curve would cut are not called correlated noise") {
  const Points2 square = joined(joined(segment(750, {0, 0}, {1, 0.2}), segment(750, {1, 0.2}, {0.8, 1.2})),
                                joined(segment(750, {0.8, 1.2}, {-0.2, 1}), segment(750, {-0.2, 1}, {0, 0})));
  const double deviation = GENERATE(0.003, 0.03);
  CHECK(note_in(batten::fit(Noisy{Noise(deviation).on(square)}, {.closed = true}).report).empty());
  CHECK(note_in(batten::fit(Noisy{batten::Unordered{blurred(square, deviation)}}, {.closed = true}).report).empty());
}

TEST_CASE("petals that are sampled unevenly are not called correlated noise") {
  const Points2 petals = trace(1500, true, [](double s) -> Vector2d {
    const double angle = tau * s + 0.35 * std::sin(2 * tau * s);
    return (1 + 0.3 * std::cos(12 * angle)) * Vector2d(std::cos(angle), std::sin(angle));
  });
  CHECK(note_in(batten::fit(Noisy{batten::Unordered{Noise(0.015).on(petals)}}, {.closed = true}).report).empty());
}
