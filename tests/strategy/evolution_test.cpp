#include <batten/fit.hpp>
#include <batten/fit_implicit.hpp>
#include <batten/io/formula.hpp>
#include <complex>
#include <random>

#include "support/brute_force.hpp"
#include "support/catch.hpp"

using namespace batten;
using Complex = std::complex<double>;
using Curves = ZeroSetResult<>;

namespace {

constexpr double pi = std::numbers::pi;

Box<> square(double half) { return {{-half, -half}, {half, half}}; }

std::string kinds(const Curves& result) {
  std::string names;
  for (const SingularPoint& point : result.singular_points)
    names += detail::text(names.empty() ? "" : " ", to_string(point.kind));
  return names;
}

/// The result of `Evolution`, with which `Tracing` must agree in all but the splines themselves.
Curves zeros_of(const std::string& formula, const Box<>& box = square(1), double tolerance = 1e-3) {
  const ZeroSet zeros{Formula(formula), box};
  Curves evolved = fit(zeros, {.tolerance = tolerance});
  const Curves traced = fit(zeros, {.tolerance = tolerance}, Tracing{});
  CHECK(traced.report.status == evolved.report.status);
  CHECK(kinds(traced) == kinds(evolved));
  CHECK(traced.curves.size() == evolved.curves.size());
  CHECK(traced.report.traced == traced.curves.size());
  return evolved;
}

/// The largest distance from the curve `path(0)` to `path(1)` to the nearest spline.
double missed(const Curves& result, const std::function<Complex(double)>& path) {
  support::Cloud points(61, 2);
  for (int i = 0; i <= 60; ++i)
    std::tie(points(i, 0), points(i, 1)) = std::pair(path(i / 60.0).real(), path(i / 60.0).imag());
  std::vector<double> nearest(61, 1e300);
  for (const auto& curve : result.curves) {
    const std::vector<double> distances = support::distances(curve, points);
    for (std::size_t i = 0; i < nearest.size(); ++i) nearest[i] = std::min(nearest[i], distances[i]);
  }
  return *std::max_element(nearest.begin(), nearest.end());
}

/// The largest `distance` over a curve.
double strayed(const CurveData& curve, const std::function<double(Complex)>& distance) {
  const support::Cloud samples = support::sample(curve, 12);
  double worst = 0;
  for (Eigen::Index i = 0; i < samples.rows(); ++i) worst = std::max(worst, distance({samples(i, 0), samples(i, 1)}));
  return worst;
}

/// The zeros of a |z|^2 + b.z + c: a circle if a is 1, and a line if it is 0.
struct Factor {
  double a;
  Complex b;
  double c;

  [[nodiscard]] Complex centre() const { return -b / 2.0; }
  [[nodiscard]] double radius() const { return std::sqrt(std::norm(b) / 4 - c); }
  [[nodiscard]] double side(Complex z) const { return ((z * std::conj(b)).real() + c) / std::abs(b); }
  [[nodiscard]] double distance(Complex z) const {
    return std::abs(a == 0 ? side(z) : std::abs(z - centre()) - radius());
  }
};

/// Circles inside the unit square, then lines through it.
std::vector<Factor> random_factors(std::mt19937& random) {
  const auto uniform = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random()) / 0x1p32;
  };
  std::vector<Factor> factors;
  for (auto circles = 1 + random() % 4; circles > 0; --circles) {
    const Complex centre{uniform(-0.5, 0.5), uniform(-0.5, 0.5)};
    factors.push_back({1, -2.0 * centre, std::norm(centre) - std::pow(uniform(0.02, 0.48), 2)});
  }
  for (auto lines = random() % 4; lines > 0; --lines)
    factors.push_back({0, std::polar(1.0, uniform(0, 2 * pi)), uniform(-0.9, 0.9)});
  return factors;
}

/// How often two factors cross inside the unit square. `p` is a circle if `q` is.
std::size_t crossings(const Factor& p, const Factor& q) {
  if (p.a == 0) {
    const Complex z = Complex(0, 1) * (p.c * q.b - q.c * p.b) / (std::conj(p.b) * q.b).imag();
    return std::max(std::abs(z.real()), std::abs(z.imag())) < 1 ? 1 : 0;
  }
  const Factor line = q.a == 0 ? q : Factor{0, q.b - p.b, q.c - p.c};
  return line.distance(p.centre()) < p.radius() ? 2 : 0;
}

}  // namespace

TEST_CASE("the evolution alone finds the paper's examples") {
  struct Example {
    const char* formula;
    double half;
    std::size_t curves;
    const char* kinds;
  };
  for (const Example& example : std::vector<Example>{
           {"4*y^4+17*x^2*y^2-20*y^2+4*x^4-20*x^2+17", 2.75, 4, ""},
           {"x^3+3*x^2*y+x^2-y^2", 1, 2, "crunode"},
           {"x^3-x*y^2-3*x^2+2*y^2+3*x-1", 3.55, 3, "cusp"},
           {"3*x^3-5*x*y^2-4*x^2-10*x*y+10*y^2-6*x+20*y+12", 6, 3, "acnode"},
           {"(x^2+y^2-0.7225)*((x+0.45)^2+y^2-0.04)*(x^2+(y-0.45)^2-0.09)*(((x-0.75)^2+y^2)*((x+0.75)^2+y^2)-0.3136)",
            1, 5, "crunode crunode crunode crunode"},
           {"-3+12*y^2+2*y^4-12*y^6+y^8+12*x^2-28*y^2*x^2+12*y^4*x^2+4*y^6*x^2-18*x^4+20*y^2*x^4+2*y^4*x^4+12*x^6"
            "-4*x^6*y^2-3*x^8",
            5, 4, "higher higher"},
           {"(x^2+y^2-0.72)*(x^2+y^2-0.68)*(x^2+y^2-0.64)*(x^2+2*y^2-0.4)", 1, 4, ""},
       }) {
    CAPTURE(example.formula);
    const Curves result = zeros_of(example.formula, square(example.half));
    CHECK(result.proved);
    CHECK(result.restarts == 0);
    CHECK(result.report.traced == 0U);
    CHECK(result.curves.size() == example.curves);
    CHECK(kinds(result) == example.kinds);
  }
}

TEST_CASE("the paper's example 6 is one curve of at most its 19 control points") {
  const Curves result = zeros_of("(x^2+y^2-3*x)^2 = 4*x^2*(2-x)", {{-1.25, -2.5}, {3.75, 2.5}});
  REQUIRE(result.curves.size() == 1);
  CHECK(result.curves[0].closed());
  CHECK(result.curves[0].size() <= 19);
  CHECK(result.report.traced == 0U);
  CHECK(kinds(result) == "tacnode crunode");
}

TEST_CASE("as published, the curves are the evolved splines, or a note says why not") {
  const Evolution published{.as_published = true};
  const ZeroSet ellipse{Formula("x^2+4*y^2-1"), square(1.5)};
  std::vector<CurveData> shown;
  const auto keep = [&](const Iteration& step) {
    if (step.stage == "refine") shown.push_back(step.curves[0]);
    return true;
  };
  const Curves result = fit(ellipse, {.tolerance = 1e-4, .effort = Effort::best, .observer = keep}, published);
  CHECK(result.proved);
  CHECK(result.report.notes.empty());
  // The last call shows the result, and the one before it the last step of the evolution.
  CHECK(shown.back().control_points.isApprox(shown.at(shown.size() - 2).control_points, 1e-12));
  CHECK(result.curves.at(0).size() > fit(ellipse, {.tolerance = 1e-4}).curves.at(0).size());

  const Curves kinked = fit(ZeroSet{Formula("abs(x)-y-0.5"), square(1)}, {.tolerance = 1e-3}, published);
  CHECK(kinked.ok());
  CHECK(kinked.report.remarks.at(0).code == Remark::Code::not_as_published);
}

TEST_CASE("random products of circles and lines get a curve for each factor, and all crossings") {
  const bool tracing = GENERATE(false, true);
  std::mt19937 random(4);
  for (int trial = 0; trial < 25; ++trial) {
    CAPTURE(tracing, trial);
    const std::vector<Factor> factors = random_factors(random);
    const auto product = [&](auto x, auto y) {
      decltype(x) value = 1;
      for (const Factor& f : factors) value *= f.a * (x * x + y * y) + f.b.real() * x + f.b.imag() * y + f.c;
      return value;
    };
    const ZeroSet zeros{product, square(1)};
    const Curves result = tracing ? fit(zeros, {.tolerance = 1e-3}, Tracing{}) : fit(zeros, {.tolerance = 1e-3});
    REQUIRE(result.proved);
    REQUIRE(result.curves.size() == factors.size());
    std::size_t expected = 0;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      const Factor& f = factors[i];
      for (std::size_t j = 0; j < i; ++j) expected += crossings(factors[j], f);
      const auto follows = [&](const auto& curve) {
        return curve.closed() == (f.a == 1) && strayed(curve, [&](Complex z) { return f.distance(z); }) <= 1e-3;
      };
      CHECK(std::count_if(result.curves.begin(), result.curves.end(), follows) == 1);
    }
    CHECK(result.singular_points.size() == expected);
    for (const SingularPoint& point : result.singular_points) {
      const auto through = [&](const Factor& f) { return f.distance({point.at.x(), point.at.y()}) < 1e-9; };
      CHECK((point.kind == Singularity::crunode && std::count_if(factors.begin(), factors.end(), through) == 2));
    }
  }
}

TEST_CASE("a cusp is a true corner, however f is given") {
  const auto generic = [](auto x, auto y) { return x * x * x - y * y; };
  const auto plain = [](double x, double y) { return x * x * x - y * y; };
  const Curves proved = fit(ZeroSet{generic, square(1)}, {.tolerance = 1e-4});
  const Curves polynomial = fit(ZeroSet{BivariatePolynomial{{{1, 3, 0}, {-1, 0, 2}}}, square(1)}, {.tolerance = 1e-4});
  const Curves sampled = fit(ZeroSet{plain, square(1)}, {.tolerance = 1e-4});
  CHECK((proved.proved && polynomial.proved && !sampled.proved));
  for (const Curves& result : {proved, polynomial, sampled}) {
    REQUIRE((result.ok() && result.curves.size() == 1 && kinds(result) == "cusp"));
    CHECK(result.singular_points[0].at.norm() < 1e-6);
    CHECK(missed(result, [](double t) { return Complex(std::pow(2 * t - 1, 2), std::pow(2 * t - 1, 3)); }) <= 1e-4);
    const std::vector<double>& knots = result.curves[0].knots();
    const auto at_cusp = [&](double knot) { return result.curves[0](knot).norm() < 1e-6; };
    CHECK(std::count_if(knots.begin(), knots.end(), at_cusp) == 3);
  }
}

TEST_CASE("hard zero sets get the right curves and singular points") {
  const auto [formula, curves, names] = GENERATE(table<std::string, std::size_t, std::string>({
      {"(y-2*x)^2+0.3*(y-2*x)*(x+y)^2-0.18*(x+y)^4", 2, "tacnode"},  // The paper's test calls it a cusp.
      {"(y-0.3*x)*(y-0.301*x)", 2, "crunode"},
      {"(x^2+y^2)^2-0.9*(x^3-3*x*y^2)", 1, "higher"},
      {"(x^2+y^2)^3-4*x^2*y^2", 1, "higher"},
      {"(x^2+y^2-1)^3+27*x^2*y^2", 1, "cusp cusp cusp cusp"},  // All on the edge.
      {"(x+1)*(y+1)", 2, "crunode"},                           // Along the edge.
      {"(y+1)^2-x^4", 1, "tacnode"},                           // One branch is outside.
      {"x^2+y^2-1", 1, ""},
      {"x^2+y^2-1.0001", 4, ""},
      {"x*y-1e-12", 2, ""},
      {"(x-0.3)^2+(y-0.2)^2-1e-10", 1, ""},
      {"(x-0.3)^4+(y-0.2)^2", 0, "acnode"},
      {"x^2+y^2+1e-12", 0, ""},
      {"x*y*(x+y-0.0001)", 3, "crunode crunode crunode"},  // Closer than the tolerance.
      {"(x^2+y^2-0.25)^2", 1, ""},
      {"abs(x)+abs(y)-0.5", 1, ""},
      {"abs(-x^2-y^2)-1e-4", 1, ""},
      {"1e-200*x^3-1e-200*y^2", 1, "cusp"},
  }));
  CAPTURE(formula);
  const Curves result = zeros_of(formula);
  CHECK(result.proved);
  CHECK(result.curves.size() == curves);
  CHECK(kinds(result) == names);
}

TEST_CASE("branches that touch keep their own sides") {
  const int power = GENERATE(2, 3);
  const Curves result = zeros_of(detail::text("y^2 - x^", 2 * power), {{-0.9, -1}, {0.9, 1}});
  REQUIRE(result.curves.size() == 2);
  for (const auto& curve : result.curves) {
    CHECK_THAT(curve(0).y() * curve(1).y(), WithinAbs(std::pow(-0.81, power), 1e-6));
  }
}

TEST_CASE("a multiplied-out tacnode is placed within a fine tolerance") {
  const Curves result = zeros_of("y^2-0.6*y+0.09-x^4+2.8*x^3-2.94*x^2+1.372*x-0.2401", {{0.6, 0.2}, {0.8, 0.4}}, 1e-6);
  REQUIRE((result.ok() && kinds(result) == "tacnode"));
  CHECK((result.singular_points[0].at - Eigen::Vector2d(0.7, 0.3)).norm() < 1e-6);
}

TEST_CASE("a multiplied-out cusp with exact coefficients is placed exactly, and proved to a fine tolerance") {
  const Curves result = zeros_of("y^2+2*y+1 = x^3-3*x^2+3*x-1", {{0.5, -1.5}, {1.5, -0.5}}, 1e-6);
  REQUIRE((result.proved && result.curves.size() == 1 && kinds(result) == "cusp"));
  CHECK(result.singular_points[0].at == Eigen::Vector2d(1, -1));
  CHECK(missed(result, [](double t) { return Complex(1 + std::pow(t - 0.5, 2), -1 + std::pow(t - 0.5, 3)); }) <= 1e-6);
}

TEST_CASE("a narrow valley beside a singular point is no cause for doubt") {
  CHECK(zeros_of("(y-x^2)^2-x^5", square(1), 1e-5).proved);
  CHECK(zeros_of("x^4+x^2*y^2-2*x^2*y-x*y^2+y^2", square(2), 1e-4).proved);
  CHECK(zeros_of("x^2+y^6+x^5*y-2*x^3*y^2", square(0.5), 1e-4).proved);
}

TEST_CASE("a multiplied-out point of order four is named, far from the origin") {
  const auto rose = [](auto x, auto y) {  // About (3, 0).
    const auto xx = x * x - 6 * x + 9;
    const auto cube = pow(x, 6) - 18 * pow(x, 5) + 135 * pow(x, 4) - 540 * pow(x, 3) + 1215 * x * x - 1458 * x + 729;
    return cube + 3 * xx * xx * y * y + 3 * xx * pow(y, 4) + pow(y, 6) - 4 * xx * y * y;
  };
  const Curves result = fit(ZeroSet{rose, {{2, -1}, {4, 1}}}, {.tolerance = 1e-4});
  CHECK((result.proved && result.curves.size() == 1 && kinds(result) == "higher"));
}

TEST_CASE("a cusp that rounding blurs for more than the tolerance is in doubt") {
  // (y - 0.3)^2 = (x - 0.7)^5. Rounding these coefficients moves the tip by about 1e-3.
  const Curves result =
      zeros_of("y^2-0.6*y+0.09-x^5+3.5*x^4-4.9*x^3+3.43*x^2-1.2005*x+0.16807", {{0.2, -0.2}, {1.2, 0.8}}, 1e-4);
  CHECK((result.report.status == Status::uncertain && !result.proved && result.curves.size() == 1));
  for (const Box<>& box : result.doubtful) CHECK((box.min - Eigen::Vector2d(0.7, 0.3)).norm() < 0.01);
}

TEST_CASE("an open curve meets the edge in the direction of its branch") {
  const Curves result = zeros_of("y^2 = x^3 + x^2", square(GENERATE(1.5, 2.0)));
  REQUIRE(result.curves.size() == 1);
  for (const double end : {0.0, 1.0}) {
    const Eigen::Vector2d p = result.curves[0](end);
    const Eigen::Vector2d inward = (result.curves[0](std::abs(end - 1e-7)) - p).normalized();
    CHECK(inward.dot(p) < 0);
    CHECK(std::abs(inward.dot(Eigen::Vector2d((3 * p.x() + 2) * p.x(), -2 * p.y()).normalized())) < 1e-4);
  }
}

TEST_CASE("the proof sends the evolution to what it missed") {
  const Curves oval = zeros_of("(x^2+y^2-4)*((x-0.7)^2+(y-0.3)^2-1e-6)", square(3), 1e-4);
  CHECK((oval.proved && oval.restarts == 1 && oval.curves.size() == 2));
  CHECK(oval.report.traced == 0U);
  CHECK(missed(oval, [](double t) { return Complex(0.7, 0.3) + std::polar(1e-3, 2 * pi * t); }) <= 1e-4);

  const Curves spike = zeros_of("y = 0.1*exp(-1e6*(x-0.3)^2)");
  CHECK((spike.proved && spike.curves.size() == 1));
  CHECK(missed(spike, [](double t) { return Complex(0.3 + t / 500, 0.1 * std::exp(-4 * t * t)); }) <= 1e-3);
}

TEST_CASE("a branch that touches the edge from inside stays one curve") {
  const double waves = GENERATE(2, 5, 8);
  const Curves result = zeros_of(detail::text("y = sin(", waves, "*x)"));
  CHECK((result.proved && result.curves.size() == 1));
  CHECK(missed(result, [&](double t) { return Complex(2 * t - 1, std::sin(waves * (2 * t - 1))); }) <= 1e-3);
}

TEST_CASE("the evolution finds a branch that cuts a small corner off the box") {
  const Curves result = zeros_of("x + 2*y = 2.99");
  CHECK((result.proved && result.curves.size() == 1 && result.report.traced == 0U));
  CHECK(missed(result, [](double t) { return Complex(1 - t / 100, 0.995 + t / 200); }) <= 1e-3);
}

TEST_CASE("only the branch that the evolution cannot finish is traced") {
  // No smooth spline has foot points all round the diamond's kinks.
  const Curves result = zeros_of("(abs(x)+abs(y)-0.4) * (x^2+y^2-0.64)");
  CHECK((result.proved && result.curves.size() == 2 && result.report.traced == 1U));
  CHECK(missed(result, [](double t) { return Complex(0.4 * t, 0.4 - 0.4 * t); }) <= 1e-3);
}

TEST_CASE("position, size and shape of the box do not matter") {
  const Curves far = zeros_of("(x-1e6)^2+(y+2e6)^2-0.25", {{1e6 - 1, -2e6 - 1}, {1e6 + 1, -2e6 + 1}}, 1e-5);
  const Curves tiny = zeros_of("x^2+y^2-1e-24", square(2e-12), 1e-15);
  const Curves oblong = zeros_of("x^2+y^2-0.25", {{-1000, -1}, {1000, 1}});
  CHECK((far.proved && tiny.proved && oblong.proved));
  CHECK(missed(far, [](double t) { return Complex(1e6, -2e6) + std::polar(0.5, 2 * pi * t); }) <= 1e-5);
  CHECK(missed(tiny, [](double t) { return std::polar(1e-12, 2 * pi * t); }) <= 1e-15);
  CHECK(missed(oblong, [](double t) { return std::polar(0.5, 2 * pi * t); }) <= 1e-3);
  CHECK(zeros_of("y-1e6", {{0, 1e6 - 1}, {1, 1e6 + 1}}, 1e-12).report.status == Status::beyond_precision);
}

TEST_CASE("what cannot be decided is reported, with its boxes") {
  const auto [formula, curves] = GENERATE(table<std::string, std::size_t>(
      {{"y-0.1/(x-0.3)", 2}, {"x^2-0.6*x+0.09", 0}, {"y-log(x-0.31)", 1}, {"sqrt(-1-x^2)", 0}}));
  CAPTURE(formula);
  const Curves result = zeros_of(formula);
  CHECK((result.report.status == Status::uncertain && !result.proved && result.singular_points.empty()));
  CHECK(result.curves.size() == curves);
  const auto holds = [](const Box<>& box) {
    return box.min.x() <= 0.3 && 0.3 <= box.max.x() && box.min.y() <= 0.4 && 0.4 <= box.max.y();
  };
  CHECK(std::any_of(result.doubtful.begin(), result.doubtful.end(), holds));
}

TEST_CASE("a branch ends where it runs into a repeated factor") {
  const Curves result = zeros_of("x^2*y^3+2*x^3*y^2+2*x^5*y", {{-1.3, -0.7}, {1.9, 1.6}});
  CHECK(result.report.status == Status::uncertain);
  CHECK(result.report.points < 10'000);
  for (const Box<>& box : result.doubtful) CHECK(std::max(-box.min.x(), box.max.x()) < 0.05);
}

TEST_CASE("a proof that is cut short says so") {
  const Curves result = fit(ZeroSet{Formula("x^2+y^2-0.5"), square(1)}, {.tolerance = 1e-3}, Evolution{.max_cells = 9});
  CHECK(result.report.status == Status::uncertain);
  CHECK_THAT(result.report.message, mentions("limit"));
}

TEST_CASE("the observer sees one curve shrink from the box and split, and can stop it") {
  const ZeroSet ovals{Formula("((x-1)^2+y^2)*((x+1)^2+y^2)-0.5"), square(2)};
  std::vector<std::vector<CurveData>> frames;
  const auto watch = [&](const Iteration& iteration) {
    frames.emplace_back(iteration.curves.begin(), iteration.curves.end());
    return true;
  };
  const Curves result = fit(ovals, {.tolerance = 1e-3, .observer = watch});
  REQUIRE(frames.front().size() == 1);
  CHECK(strayed(frames.front()[0], [](Complex z) { return 2 - std::max(std::abs(z.real()), std::abs(z.imag())); }) <
        0.05);
  const auto on_ovals = [](const std::vector<CurveData>& frame) {
    return frame.size() == 2 &&
           strayed(frame[0], [](Complex z) { return std::abs(std::norm(z * z - 1.0) - 0.5); }) < 0.1;
  };
  CHECK(std::any_of(frames.begin(), frames.end() - 1, on_ovals));
  CHECK(fit(ovals, {.tolerance = 1e-3, .threads = 2}).curves == result.curves);

  const Curves stopped = fit(ovals, {.tolerance = 1e-3, .observer = [](const Iteration& i) { return i.index < 3; }});
  CHECK((stopped.report.status == Status::stopped && !stopped.proved && !stopped.doubtful.empty()));
}

TEST_CASE("bad input for a zero set is refused by name") {
  const ZeroSet line{Formula("x"), square(1)};
  CHECK_THROWS_WITH(zeros_of("x", {{1, -1}, {-1, 1}}), mentions("from 1 to -1 in x"));
  CHECK_THROWS_WITH(zeros_of("x", {{-1, 1}, {1, 1}}), mentions("from 1 to 1 in y"));
  CHECK_THROWS_WITH(zeros_of("(x+y)^2-x^2-2*x*y-y^2"), mentions("zero everywhere"));
  CHECK_THROWS_WITH(zeros_of("0"), mentions("zero everywhere"));
  CHECK_THROWS_WITH(fit(line, {}), mentions("tolerance is 0"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1, .closed = true}), mentions("closed"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1, .norm = Norm::rms}), mentions("norm"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1, .bulge = 0}), mentions("bulge"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1, .constraints = {.fair = true}}), mentions("fair"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1}, Evolution{.resolution = 1}), mentions("resolution"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1}, Tracing{.max_cells = 0}), mentions("max_cells"));
  CHECK_THROWS_WITH(fit(line, {.tolerance = 1, .constraints = {.fair = true}}, Tracing{}), mentions("Tracing"));
}
