#include <batten/fit_noisy.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::Norm;
using Eigen::Vector2d;
using namespace support;

namespace {

std::string joined_notes(const batten::Report& report) {
  return std::accumulate(report.notes.begin(), report.notes.end(), std::string());
}

std::string notes(const Points2& points, batten::Options options) {
  options.effort = batten::Effort::fast;
  return joined_notes(batten::fit(points, options).report);
}

}  // namespace

TEST_CASE("strays that land beside other parts of the curve do not make it look unordered") {
  Points2 points = Noise(0.005).on(circle(400, 1));
  for (std::size_t i = 10; i < 400; i += 26) points[i] *= -0.9;
  const batten::Report report = batten::fit(batten::Noisy{points, 0.05}, {.closed = true}).report;
  CHECK(report.outliers.size() == 15);
  CHECK(report.notes.empty());
}

TEST_CASE("a note names the cure for input that was probably meant otherwise") {
  CHECK_THAT(notes(Noise(0.01).on(wave(400)), {.tolerance = 0.005}), mentions("use Noisy"));
  CHECK_THAT(notes(Noise(0.03).on(circle(2000, 1)), {.tolerance = 0.033, .norm = Norm::rms}), mentions("Noisy"));
  CHECK_THAT(notes(shuffled(circle(100, 1)), {.tolerance = 0.01}), mentions("Unordered"));
  CHECK_THAT(notes(joined(circle(60, 1), circle(60, 1, {5, 0})), {.tolerance = 0.01}), mentions("split_at_gaps"));
  const Points2 sigmoid = trace(100, false, [](double s) { return Vector2d(s, 1000 / (1 + std::exp(10 - 20 * s))); });
  CHECK_THAT(notes(sigmoid, {.tolerance = 2}), mentions("with Graph"));
}

TEST_CASE("a stray that spoils an automatic fit is named") {
  Points2 points = Noise(0.005).on(wave(400));
  points[123].y() += 1;
  const batten::Report report = batten::fit(batten::Noisy{points}).report;
  CHECK_THAT(joined_notes(report), mentions("point 123") && mentions("Noisy::outliers"));
  CHECK(report.remarks.back().code == batten::Remark::Code::strays);
  CHECK(report.remarks.back().points == std::vector<std::size_t>{123});
  CHECK(batten::fit(batten::Noisy{points, 0.02}).report.notes.empty());
}

TEST_CASE("ordinary input gets no note") {
  const Points2 zigzag = trace(101, false, [](double s) { return Vector2d(s, std::abs(std::sin(25 * tau * s)) / 20); });
  const Points2 star = trace(24, true, [](double s) -> Vector2d {
    return (1.2 + std::cos(12 * tau * s)) * Vector2d(std::cos(tau * s), std::sin(tau * s));
  });
  // It starts with a long side, and has another on the way back.
  const auto end_of_slot = [](double s) {
    return Vector2d(30 + 5 * std::sin(tau * s / 2), -5 * std::cos(tau * s / 2));
  };
  const auto other_end = [&](double s) { return Vector2d(-end_of_slot(s)); };
  const Points2 slot = joined(joined({{-28, -5}}, trace(20, false, end_of_slot)), trace(20, false, other_end));
  CHECK(notes(slot, {.tolerance = 0.01, .closed = true}).empty());
  CHECK(notes(wave(), {.tolerance = 1e-7}).empty());
  CHECK(notes(figure_eight(), {.tolerance = 1e-3, .closed = true}).empty());
  CHECK(notes(Noise(0.01).on(wave(400)), {.tolerance = 0.04}).empty());
  CHECK(notes(zigzag, {.tolerance = 1e-3}).empty());
  CHECK_THAT(notes(star, {.tolerance = 1e-3, .closed = true}), !mentions("look"));  // It is a polyline, and says so.
  CHECK(notes(segment(50, {0, 0}, {1, 1000}), {.tolerance = 0.1}).empty());
}
