#include <batten/io/formula.hpp>
#include <batten/numeric/bivariate_polynomial.hpp>
#include <batten/numeric/exact_polynomial.hpp>
#include <batten/numeric/finite_differences.hpp>
#include <random>

#include "support/catch.hpp"

using namespace batten;
using namespace batten::detail;

namespace {

const auto mixed = [](auto x, auto y) {
  using std::abs, std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt, std::tan;
  return sin(3 * x) * cos(x * y) + tan(y / 3) - exp(x - y) / (2 + x * x) + log(3 + y) * sqrt(x + 3) + pow(x - y, 5) +
         abs(x - 0.25) + pow(y + 3, x);
};

bool holds(Interval range, long double value) { return range.low <= value && value <= range.high; }

TaylorModel model_of(const Recording& f, Interval x, Interval y) {
  std::vector<TaylorModel> memory;
  return f.run(TaylorModel::variable(x, 0), TaylorModel::variable(y, 1), memory);
}

}  // namespace

TEST_CASE("intervals hold the results of longer arithmetic") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> number(-8, 8);
  for (int trial = 0; trial < 2000; ++trial) {
    const double p = number(random);
    const double q = number(random);
    const Interval a = trial % 2 == 0 ? Interval(p) : hull(p, p + number(random) / 4);
    const Interval b = trial % 2 == 0 ? Interval(q) : hull(q, number(random));
    const long double x = trial % 4 < 2 ? p : a.middle();
    const long double y = q;
    REQUIRE((holds(a + b, x + y) && holds(a - b, x - y) && holds(a * b, x * y) && holds(a / b, x / y)));
    REQUIRE((holds(sin(a), std::sin(x)) && holds(cos(a), std::cos(x)) && holds(tan(a), std::tan(x))));
    REQUIRE((holds(exp(a), std::exp(x)) && holds(square(a), x * x) && holds(abs(a), std::abs(x))));
    if (x > 0) REQUIRE((holds(log(a), std::log(x)) && holds(pow(a, -1.5), std::pow(x, -1.5L))));
  }
}

TEST_CASE("intervals survive underflow, overflow and poles") {
  CHECK((Interval(1e-200) * Interval(1e-200)).high > 0);
  CHECK((square(Interval(-1, 1)) + square(Interval(0, 1e-200))).low == 0);
  CHECK(std::isfinite(exp(Interval(800, 900)).low));
  CHECK((Interval::entire() * Interval(0)).magnitude() == 0);
  CHECK_FALSE(tan(Interval(1.5, 1.6)).bounded());
  CHECK(sin(Interval::entire()).magnitude() == 1);
}

TEST_CASE("automatic derivatives agree with finite differences") {
  std::vector<Taylor<2>> memory;
  const Taylor<2> exact = Recording(mixed).run(Taylor<2>{{0.7, 1, 0}}, Taylor<2>{{-0.4, 0, 1}}, memory);
  const Taylor<2> sampled = central_differences(mixed, 0.7, -0.4, 1e-3);
  for (std::size_t k = 0; k < exact.c.size(); ++k) CHECK_THAT(exact.c[k], WithinAbs(sampled.c[k], 1e-6));
  const double h = 1e-6;
  CHECK_THAT(exact.c[2], WithinAbs((mixed(0.7, -0.4 + h) - mixed(0.7, -0.4 - h)) / (2 * h), 1e-7));
}

TEST_CASE("a Taylor model and its parts enclose the function") {
  const Recording f(mixed);
  std::mt19937 random(2);
  std::uniform_real_distribution<double> share(-1, 1);
  for (int trial = 0; trial < 400; ++trial) {
    const double x = share(random);
    const double y = share(random);
    const double radius = std::ldexp(1.0, -(trial % 20));
    const Interval xs(x - radius, x + radius);
    const Interval ys(y - radius, y + radius);
    const TaylorModel whole = model_of(f, xs, ys);
    const TaylorModel part = whole.part({0, 1}, {-1, 0});
    for (int k = 0; k < 10; ++k) {
      const double u = k == 0 ? 1 : share(random);
      const double v = k == 0 ? -1 : share(random);
      const auto value = [&](long double s, long double t) {
        return mixed(xs.middle() + s * (xs - xs.middle()).magnitude(),
                     ys.middle() + t * (ys - ys.middle()).magnitude());
      };
      REQUIRE(std::abs(value(u, v) - whole.polynomial(u, v)) <= whole.remainder);
      REQUIRE(holds(whole.range, value(0.999 * u, 0.999 * v)));
      REQUIRE(std::abs(value((u + 1.0L) / 2, (v - 1.0L) / 2) - part.polynomial(u, v)) <= part.remainder);
    }
  }
}

TEST_CASE("a Taylor model is of fifth order, and knows where the function is undefined") {
  const Recording f(mixed);
  CHECK(model_of(f, {0.6, 0.61}, {0, 0.01}).remainder < model_of(f, {0.6, 0.62}, {0, 0.02}).remainder / 25);
  const Recording root(Formula("sqrt(x) + sqrt(x^2 + y^2)"));
  CHECK(model_of(root, {0, 1}, {-1, 1}).defined == Defined::everywhere);
  CHECK(model_of(root, {-1, 1}, {-1, 1}).defined == Defined::perhaps);
  CHECK(model_of(root, {-2, -1}, {-1, 1}).defined == Defined::nowhere);
}

TEST_CASE("repeated factors are kept once") {
  Recording f(Formula("-7 * (x - 1)^4 * abs(y + 2)^3 * (x - 1)"));
  f.drop_repeated_factors();
  std::vector<double> memory;
  CHECK(f.run(4.0, -7.0, memory) == -15);
}

TEST_CASE("a polynomial sums its terms") {
  const BivariatePolynomial p{{{2, 3, 1}, {-1, 0, 2}, {5}, {1, 0, 2}, {4, 1, 0}}};
  std::vector<double> memory;
  CHECK(p(-2, 3) == -51);
  CHECK(Recording(p).run(-2.0, 3.0, memory) == -51);
}

TEST_CASE("formulas follow the usual precedence") {
  const auto at_2_3 = [](const char* text) { return Formula(text)(2, 3); };
  CHECK(at_2_3("-x^2") == -4);
  CHECK(at_2_3("x^y^2") == std::exp(9 * std::log(2.0)));
  CHECK(at_2_3("2^-1 - -y") == 3.5);
  CHECK(at_2_3("12 / x / 2 - y - 1") == -1);
  CHECK(at_2_3(" y * y = x + 1.5e1 ") == -8);
  CHECK(at_2_3("(-x)^3 + .5") == -7.5);
  CHECK(at_2_3("7") == 7);
  CHECK_THAT(at_2_3("sin(pi/x) + cos(0) + tan(pi/4) + log(exp(y)) + sqrt(abs(-8*x))"), WithinAbs(10, 1e-14));
  CHECK(std::isnan(at_2_3("sqrt(x - y)")));
}

TEST_CASE("a bad formula is refused, with the position") {
  CHECK_THROWS_WITH(Formula(""), mentions("position 1: expected a number, a name or '(', but found the end"));
  CHECK_THROWS_WITH(Formula("x + 2y"), mentions("position 6: expected an operator, but found 'y', in x + 2<here>y"));
  CHECK_THROWS_WITH(Formula("sin(x"), mentions("position 6: expected an operator or ')'"));
  CHECK_THROWS_WITH(Formula("x + sinh(y)"), mentions("position 5: the name 'sinh'"));
  CHECK_THROWS_WITH(Formula("x = y = 1"), mentions("position 7"));
  CHECK_THROWS_WITH(Formula("x + 1e999"), mentions("range"));
  CHECK_THROWS_WITH(Formula("x + 1/0"), mentions("constant inf"));
  CHECK_THROWS_WITH(Formula(std::string(300, '(') + "x" + std::string(300, ')')), mentions("200 levels"));
  CHECK_THROWS_WITH(Formula(std::string(70'000, ' ') + "x"), mentions("65536"));
}

TEST_CASE("the model of abs is right where its argument only touches 0") {
  const Recording f([](auto x, auto y) { return abs(-(x * x) - y * y); });
  const TaylorModel model = model_of(f, {-1, 1}, {-1, 1});
  CHECK(std::abs(model.polynomial(1, 0.5) - 1.25) <= model.remainder);
}

TEST_CASE("a polynomial is expanded about a point exactly, or not at all") {
  const Recording cusp([](auto x, auto y) { return x * x * x - 3 * x * x + 3 * x - 1 - pow(y + 0.5, 2); });
  const BivariatePolynomial expanded = detail::expand_about(cusp, 1, -0.5).value_or(BivariatePolynomial{});
  CHECK(expanded.terms.size() == 2);
  CHECK(expanded(0x1p-100, 0.0) == 0x1p-300);
  CHECK(expanded(2.0, 3.0) == -1);
  CHECK(!detail::expand_about(cusp, 0.1, 0));
  CHECK(!detail::expand_about(Recording([](auto x, auto y) { return x + 1e-20 + y; }), 1, 0));
  CHECK(!detail::expand_about(Recording([](auto x, auto y) { return x * sin(y); }), 0, 0));
  CHECK(!detail::expand_about(Recording([](auto x, auto y) { return pow(x + y, 1000); }), 0, 0));
}

TEST_CASE("a valley is called dry if its floor is clear of zero, and only then") {
  const double slant = GENERATE(0.3, -2.0);
  const double sign = GENERATE(1.0, -1.0);
  for (const double tilt : {0.0, 0.9e-6, 1.1e-6, -1.1e-6}) {
    // The floor runs from x = -1 to 1, at the height 1e-6 + tilt x.
    const Recording f([&](auto x, auto y) { return sign * (pow(y - slant * x - 0.1, 2) + 1e-6 + tilt * x); });
    CHECK(model_of(f, {-1, 1}, {-2.5, 2.5}).valley_is_dry() == (std::abs(tilt) < 1e-6));
  }
  const Recording f([&](auto x, auto y) { return sign * (pow(x - 0.1 * slant * y, 2) + 1e-6 + 1e-5 * pow(y, 3)); });
  CHECK(!model_of(f, {-1, 1}, {-1, 1}).valley_is_dry());
  const Recording g([&](auto x, auto y) { return sign * (pow(x - 0.1 * slant * y, 2) + 1e-6 + 1e-7 * y); });
  CHECK(model_of(g, {-1, 1}, {-1, 1}).valley_is_dry());
}
