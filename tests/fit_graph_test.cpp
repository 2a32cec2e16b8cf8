#include <batten/fit_graph.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::Graph;
using batten::Monotone;
using batten::Noisy;
using batten::Norm;
using batten::Status;
using namespace support;

namespace {

/// A steep step, in unlike units.
double step(double x) { return 1000 / (1 + std::exp(-6e4 * (x - 4e-4))); }

/// Values of `step`, in no order, and with some x twice.
struct Readings {
  std::vector<double> x;
  std::vector<double> y;

  explicit Readings(double deviation, double sign = 1) {
    for (int i = 0; i < 300; ++i) x.push_back(1e-3 * (i % 251) / 250);
    x = shuffled(x);
    Noise noise(deviation);
    for (const double at : x) y.push_back(sign * step(at) + noise());
  }

  [[nodiscard]] Eigen::ArrayXd errors(const batten::SplineFunction& function) const {
    Eigen::ArrayXd each(std::ssize(x));
    for (std::size_t i = 0; i < x.size(); ++i) each.data()[i] = std::abs(evaluate(function, x[i])[0] - y[i]);
    return each;
  }
};

bool never_falls(const batten::SplineFunction& function, double sign) {
  const Eigen::ArrayXd values = sign * sample(function, 50).array();
  return (values.tail(values.size() - 1) >= values.head(values.size() - 1) - 1e-9).all();
}

}  // namespace

TEST_CASE("a graph keeps its tolerance along y, in each norm and either way up") {
  const Norm norm = GENERATE(Norm::max, Norm::rms, Norm::mean);
  const Monotone way = GENERATE(Monotone::no, Monotone::increasing, Monotone::decreasing);
  const double sign = way == Monotone::decreasing ? -1 : 1;
  const Readings data(0.5, sign);
  const double tolerance = norm == Norm::max ? 2 : 0.7;
  const auto result = batten::fit(Graph{data.x, data.y, way}, {.tolerance = tolerance, .norm = norm});
  REQUIRE(result.ok());
  const Eigen::ArrayXd errors = data.errors(result.function);
  const double rms = std::sqrt(errors.square().mean());
  CHECK((norm == Norm::max ? errors.maxCoeff() : norm == Norm::rms ? rms : errors.mean()) <= tolerance);
  CHECK_THAT(result.report.rms_error, WithinRel(rms, 1e-6));
  CHECK(errors.data()[result.report.worst_point] == errors.maxCoeff());
  CHECK(result.function.size() <= 16);
  CHECK(result.function.start() == 0);
  CHECK(result.function.end() == 1e-3);
  if (way != Monotone::no) CHECK(never_falls(result.function, sign));
}

TEST_CASE("a graph's noise is estimated, and its strays are listed as the caller counts") {
  Readings data(2);
  data.y[17] += 150;
  data.y[200] -= 90;
  const Monotone way = GENERATE(Monotone::no, Monotone::increasing);
  const auto result = batten::fit(Noisy{Graph{data.x, data.y, way}, 0.05});
  REQUIRE(result.ok());
  CHECK(result.report.outliers == std::vector<std::size_t>{17, 200});
  CHECK_THAT(result.report.noise, WithinRel(2.0, 0.15));
  double squares = 0;
  for (const double x : data.x) squares += std::pow(result.function(x) - step(x), 2);
  CHECK(std::sqrt(squares / 300) < 1);
  if (way != Monotone::no) CHECK(never_falls(result.function, 1));
}

TEST_CASE("a wild first or last reading is left out, and a steep end is not") {
  Noise noise(0.04);
  for (std::size_t trial = 0; trial < 12; ++trial) {
    std::vector<double> x;
    std::vector<double> level;
    std::vector<double> steep;
    for (int i = 0; i < 200; ++i) {
      x.push_back(i / 199.0);
      level.push_back(std::tanh(8 * x.back() - 4) + noise());
      steep.push_back(10 * std::sqrt(x.back()) + noise());
    }
    const std::size_t wild = trial % 2 == 0 ? 0 : 199;
    level[wild] += 1;
    CHECK(batten::fit(Noisy{Graph{x, level}, 0.05}).report.outliers == std::vector{wild});
    CHECK(batten::fit(Noisy{Graph{x, steep}, 0.05}).report.outliers.empty());
  }
}

TEST_CASE("a monotone graph goes on rising through a wide gap") {
  Noise noise(1.5);
  for (int trial = 0; trial < 8; ++trial) {
    std::vector<double> x;
    std::vector<double> y;
    for (int i = 0; i < 21; ++i) {
      x.push_back(std::pow(10, std::floor(i / 3.0) - 3));
      y.push_back(100 * x.back() / (x.back() + 1) + noise());
    }
    const auto result = batten::fit(Noisy{Graph{x, y, Monotone::increasing}});
    REQUIRE(result.ok());
    CHECK(result.function(5) > 62);  // The readings are 50 at 1 and 91 at 10, so their chord has 68 here.
  }
}

TEST_CASE("a note says when the readings go against the monotone way") {
  const Readings data(2);
  CHECK(batten::fit(Noisy{Graph{data.x, data.y, Monotone::increasing}}).report.notes.empty());
  const auto result = batten::fit(Noisy{Graph{data.x, data.y, Monotone::decreasing}});
  REQUIRE(result.report.notes.size() == 1);
  CHECK_THAT(result.report.notes[0], mentions("may not be decreasing"));
}

TEST_CASE("five free knots fit a sharp peak at least as well as the spline that it was drawn from") {
  const batten::CurveData peak{3,
                               false,
                               {0, 0, 0, 0, 25, 28, 30, 32, 36, 48, 48, 48, 48},
                               Eigen::MatrixXd{{6}, {7}, {6}, {9}, {26}, {11}, {5}, {7}, {6}}};
  Noise noise(0.1);
  std::vector<double> x(49);
  std::vector<double> y(49);
  double drawn = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double error = noise();
    x[i] = static_cast<double>(i);
    y[i] = evaluate(peak, x[i])[0] + error;
    drawn += error * error;
  }
  const auto result = batten::fit(Graph{x, y}, {.norm = Norm::rms, .constraints = {.control_points = 9}});
  CHECK(result.function.size() == 9);
  double squares = 0;
  for (std::size_t i = 0; i < x.size(); ++i) squares += std::pow(evaluate(result.function, x[i])[0] - y[i], 2);
  CHECK(squares <= drawn);
}

TEST_CASE("repeated readings give their weighted mean") {
  const std::vector<double> x{1, 0, 1, 0};
  const std::vector<double> y{10, 0, 14, 4};
  const auto line =
      batten::fit<1>(Graph{x, y}, {.norm = Norm::rms, .constraints = {.weights = {1, 3, 3, 1}, .control_points = 2}});
  CHECK_THAT(line.function(0), WithinAbs(1, 1e-4));
  CHECK_THAT(line.function(1), WithinAbs(13, 1e-4));
}

TEST_CASE("many readings at two places are enough to tell the noise") {
  Noise noise(0.1);
  std::vector<double> x(200);
  std::vector<double> y(200);
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = static_cast<double>(i % 2);
    y[i] = x[i] + noise();
  }
  const auto result = batten::fit(Noisy{Graph{x, y}});
  CHECK_THAT(result.report.noise, WithinRel(0.1, 0.15));
  CHECK_THAT(result.function(1) - result.function(0), WithinAbs(1, 0.05));
}

TEST_CASE("a function has values, derivatives and an integral") {
  // (x - 1)^2 on [1, 4], with a needless knot at 2: its coefficients are the blossom's values.
  const batten::SplineFunction square({2, false, {1, 1, 1, 2, 4, 4, 4}, Eigen::MatrixXd{{0}, {0}, {3}, {9}}});
  for (const double x : {1.0, 1.5, 2.0, 3.25, 4.0}) {
    CHECK_THAT(square(x), WithinAbs((x - 1) * (x - 1), 1e-14));
    CHECK_THAT(square.derivative(x), WithinAbs(2 * (x - 1), 1e-14));
    CHECK_THAT(square.derivative(x, 2), WithinAbs(2, 1e-14));
    CHECK(square.derivative(x, 3) == 0);
    CHECK_THAT(square.integral(1.5, x), WithinAbs((std::pow(x - 1, 3) - 0.125) / 3, 1e-14));
  }
  CHECK(square(7) == square(4));
  CHECK_THAT(square.integral(-5, 50), WithinAbs(9, 1e-14));
}

TEST_CASE("a graph that cannot be met says why") {
  const Readings data(0.5);
  const auto falling = batten::fit(Graph{data.x, data.y, Monotone::decreasing}, {.tolerance = 2});
  CHECK(falling.report.status == Status::not_reached);
  CHECK_THAT(falling.report.message, mentions("the values rise"));
  CHECK(never_falls(falling.function, -1));
  const auto strict = batten::fit(Graph{data.x, data.y}, {.tolerance = 0.01});
  CHECK(strict.report.status == Status::not_reached);
  CHECK_THAT(strict.report.message, mentions("shares its x"));
}

TEST_CASE("a bad graph is refused by name") {
  const auto fit = [](const std::vector<double>& x, const std::vector<double>& y, const batten::Options& options = {}) {
    return batten::fit(Graph{x, y}, options);
  };
  CHECK_THROWS_WITH(fit({}, {}), mentions("no points"));
  CHECK_THROWS_WITH(fit({1, 2}, {1}), mentions("2 values of x and 1 of y"));
  CHECK_THROWS_WITH(fit({1, 1}, {1, 2}), mentions("all x are 1"));
  CHECK_THROWS_WITH(fit({1, 2}, {1, std::nan("")}), mentions("point 1"));
  CHECK_THROWS_WITH(fit({1, 2, 3}, {1, 2, 1}, {.closed = true}), mentions("closed"));
}

TEST_CASE("A dozen printed values of a hump get no hook at either end") {
  for (int trial = 0; trial < 60; ++trial) {
    const auto hump = [&](double x) {
      return 5 * (1 - std::exp(-(3 + trial / 10.0) * x)) - (1 + trial % 4) * x * x * x;
    };
    std::vector<double> x;
    std::vector<double> y;
    for (int i = 0, last = 10 + trial % 5; i <= last; ++i) {
      x.push_back(static_cast<double>(i) / last);
      y.push_back(std::round(100 * hump(x.back())) / 100);
    }
    const batten::SplineFunction function = batten::fit(Graph{x, y}, {.tolerance = 0.005}).function;
    double worst = 0;
    for (int k = 0; k <= 400; ++k)
      worst = std::max(worst, std::abs(evaluate(function, k / 400.0)[0] - hump(k / 400.0)));
    CHECK(worst < 0.05);
  }
}

TEST_CASE("A peak between two values keeps its height, and a step does not overshoot") {
  const std::vector<double> x{0, 0.1, 0.16, 0.27, 0.33, 0.42, 0.58, 0.64, 0.75, 0.8, 0.92, 1};
  std::vector<double> wave;
  std::vector<double> cliff;
  for (const double at : x) {
    wave.push_back(std::cos(8 * (at - 0.5)));
    cliff.push_back(at > 0.5 ? 1 : 0);
  }
  CHECK_THAT(evaluate(batten::fit(Graph{x, wave}, {.tolerance = 0.002}).function, 0.5)[0], WithinAbs(1, 0.015));
  const Eigen::ArrayXd values = sample(batten::fit(Graph{x, cliff}, {.tolerance = 0.002}).function, 100);
  CHECK((values - 0.5).abs().maxCoeff() < 0.52);
}

TEST_CASE("A decay that is sampled ever more sparsely gets no hump") {
  const std::vector<double> x{0, 0.25, 0.5, 1, 2, 4, 8, 12, 24, 48};
  const auto level = [](double at) { return 10 * (std::exp(-0.2 * at) - std::exp(-1.5 * at)); };
  std::vector<double> y(x.size());
  std::ranges::transform(x, y.begin(), level);
  const batten::SplineFunction function = batten::fit(Graph{x, y}, {.tolerance = GENERATE(0.01, 0.05)}).function;
  for (int at = 24; at <= 48; ++at) CHECK_THAT(evaluate(function, at)[0], WithinAbs(level(at), 0.15));
}

TEST_CASE("Noisy values go on smoothly through a gap") {
  Noise noise(0.025);
  std::vector<double> x;
  std::vector<double> y;
  for (int i = 0; i < 200; ++i) {
    if (i > 64 && i < 130) continue;
    x.push_back(i / 20.0);
    y.push_back(std::sin(x.back()) + noise());
  }
  CHECK_THAT(evaluate(batten::fit(Graph{x, y}, {.tolerance = 0.1}).function, 4.7)[0], WithinAbs(-1, 0.5));
}

namespace {

/// Values at even steps from 0 to `end`, with a little noise.
template <class Function>
Readings read_off(Function function, double end = 1) {
  Readings data(0);
  Noise noise(2e-3);
  data.x = trace(300, false, [&](double s) { return end * s; });
  data.y = trace(300, false, [&](double s) { return function(end * s) + noise(); });
  return data;
}

}  // namespace

TEST_CASE("bounds hold between the points, for few more coefficients") {
  const Readings data = read_off([](double x) { return std::min(2 * std::exp(-200 * (x - 0.4) * (x - 0.4)), 1.0); });
  const auto free = batten::fit(Graph{data.x, data.y}, {.tolerance = 0.02});
  const auto result = batten::fit(Graph{.x = data.x, .y = data.y, .at_least = 0, .at_most = 1}, {.tolerance = 0.02});
  REQUIRE(result.ok());
  CHECK(data.errors(result.function).maxCoeff() <= 0.02);
  CHECK(sample(free.function, 100).minCoeff() < 0);
  CHECK(sample(result.function, 100).minCoeff() >= 0);
  CHECK(sample(result.function, 100).maxCoeff() <= 1 + 1e-15);
  CHECK(2 * result.function.coefficients().size() <= 3 * free.function.coefficients().size());
  const auto missed = batten::fit(Graph{.x = data.x, .y = data.y, .at_most = 0.5}, {.tolerance = 0.02});
  CHECK(missed.report.cause.code == batten::Remark::Code::form_missed);
  CHECK(data.y[missed.report.cause.points.at(0)] > 0.99);
  CHECK(sample(missed.function, 100).maxCoeff() <= 0.5 + 1e-15);
}

TEST_CASE("a function can be monotone, concave and bounded at once") {
  const Readings data = read_off([](double x) { return std::min(3 * x, 1.0); });
  const Graph graph{.x = data.x,
                    .y = data.y,
                    .monotone = Monotone::increasing,
                    .convexity = batten::Convexity::concave,
                    .at_most = 1};
  for (const auto& result : {batten::fit(graph, {.tolerance = 0.015}), batten::fit(Noisy{graph})}) {
    REQUIRE(result.ok());
    const auto at = [&](int k) { return evaluate(result.function, k / 2000.0)[0]; };
    double most_bend = -1;
    for (int k = 1; k < 2000; ++k) most_bend = std::max(most_bend, at(k - 1) - 2 * at(k) + at(k + 1));
    CHECK(most_bend < 1e-12);
    CHECK(never_falls(result.function, 1));
    CHECK(at(2000) <= 1);
    CHECK(data.errors(result.function).maxCoeff() <= 0.015);
    CHECK(result.function.coefficients().size() <= 16);
  }
}

TEST_CASE("values that bend the other way get their best straight line") {
  const int count = GENERATE(60, 400, 5000);
  const Eigen::ArrayXd at = Eigen::ArrayXd::LinSpaced(count, 0, 10);
  const std::vector<double> x(at.begin(), at.end());
  std::vector<double> y(x.size());
  Noise noise(1.5);
  for (std::size_t i = 0; i < x.size(); ++i) y[i] = 100 * x[i] / (1 + x[i]) + noise();
  const Eigen::ArrayXd centred = Eigen::ArrayXd::Map(y.data(), count) - Eigen::ArrayXd::Map(y.data(), count).mean();
  const Eigen::ArrayXd residuals = centred - (at - 5) * (centred * (at - 5)).sum() / (at - 5).square().sum();
  const Graph graph{.x = x, .y = y, .convexity = batten::Convexity::convex};
  CHECK(batten::fit(Noisy{graph}).report.rms_error < 1.01 * std::sqrt(residuals.square().mean()));
  const auto missed = batten::fit(graph, {.tolerance = 5});
  CHECK(missed.report.cause.code == batten::Remark::Code::form_missed);
  CHECK(missed.function.size() < 10);
}

TEST_CASE("a concave function passes a wild reading with few coefficients") {
  std::vector<double> x(300);
  std::vector<double> y(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) y[i] = 100 - 100 / (1 + (x[i] = static_cast<double>(i) / 30));
  y[150] += GENERATE(-40, 40);
  const auto result = batten::fit(Graph{.x = x, .y = y, .convexity = batten::Convexity::concave}, {.tolerance = 5});
  CHECK(result.report.status == Status::not_reached);
  CHECK(result.report.max_error < 24);  // Half way is the best that can be done.
  CHECK(result.function.size() < 20);
}

TEST_CASE("a periodic function takes many periods, and is smooth across its seam") {
  const Readings data = read_off([](double x) { return 1 + std::sin(tau * x / 7); }, 23);
  const auto result = batten::fit(Graph{.x = data.x, .y = data.y, .at_least = 0, .period = 7}, {.tolerance = 0.015});
  REQUIRE(result.ok());
  const batten::SplineFunction& f = result.function;
  CHECK(f.end() - f.start() == 7);
  CHECK(data.errors(f).maxCoeff() <= 0.015);
  CHECK(sample(f, 100).minCoeff() >= 0);
  CHECK_THAT(f(-5.25), WithinAbs(2, 0.015));
  CHECK_THAT(f.derivative(7 - 1e-9), WithinAbs(f.derivative(1e-9), 1e-6));
  CHECK_THAT(f.integral(-7, 14), WithinAbs(21, 0.2));
  CHECK_THROWS_WITH(batten::fit(Graph{.x = data.x, .y = data.y, .monotone = Monotone::increasing, .period = 7}, {}),
                    mentions("period"));
}

TEST_CASE("a graph takes fewer keyframes if it is asked for the fewest segments") {
  const Readings data = read_off([](double x) { return std::sin(30 * x * x) + 0.3 * std::abs(std::sin(11 * x)); });
  const auto keyframes = [&](batten::Fewest fewest) {
    const auto result = batten::fit(Graph{data.x, data.y}, {.tolerance = 0.015, .fewest = fewest});
    CHECK(data.errors(result.function).maxCoeff() <= 0.015);
    std::vector<double> knots = result.function.knots();
    return std::unique(knots.begin(), knots.end()) - knots.begin();
  };
  CHECK(keyframes(batten::Fewest::segments) < keyframes(batten::Fewest::control_points));
}
