// Zero sets whose branches touch, and so run closer than the tolerance for a long way.

#include <batten/fit_implicit.hpp>
#include <batten/io/formula.hpp>
#include <random>

#include "support/brute_force.hpp"
#include "support/catch.hpp"

using namespace batten;
using Graph2 = std::function<double(double)>;

TEST_CASE("contact of high order is proved at a fine tolerance, with few cells") {
  const auto [formula, one, other] = GENERATE(table<std::string, Graph2, Graph2>({
      {"(y-sin(x))*(y-x)", [](double x) { return std::sin(x); }, [](double x) { return x; }},
      {"(y-x)^2-x^6", [](double x) { return x + x * x * x; }, [](double x) { return x - x * x * x; }},
      {"(x^2+y^2-1)*(y-1+x^2/2)", [](double x) { return std::sqrt(1 - x * x); },
       [](double x) { return 1 - x * x / 2; }},
  }));
  CAPTURE(formula);
  constexpr double tolerance = 1e-6;
  const auto result =
      fit(ZeroSet{Formula(formula), {{-3, -3}, {3, 3}}}, {.tolerance = tolerance}, Evolution{.max_cells = 200'000});
  CHECK(result.proved);
  REQUIRE(result.curves.size() == 2);
  support::Cloud zeros(402, 2);
  for (int i = 0; i < zeros.rows(); ++i) {
    const double x = 0.9 * std::pow((i - 201) / 201.0, 3);
    zeros.row(i) << x, (i % 2 == 0 ? one : other)(x);
  }
  const std::vector<double> first = support::distances(result.curves[0], zeros);
  const std::vector<double> second = support::distances(result.curves[1], zeros);
  for (std::size_t i = 0; i < first.size(); ++i) CHECK(std::min(first[i], second[i]) <= tolerance);
}

TEST_CASE("branches that rounding cannot part for a long way meet at one point, in its true place") {
  const auto [formula, branches] =
      GENERATE(table<std::string, std::size_t>({{"(y-sin(x))*(y-x+x^3/6)", 2}, {"(y-sin(x))*(y-x)*(y-tan(x))", 3}}));
  CAPTURE(formula);
  const auto result = fit(ZeroSet{Formula(formula), {{-1, -1}, {1, 1}}}, {.tolerance = 1e-3});
  CHECK(result.proved);
  CHECK(result.curves.size() == branches);
  REQUIRE(result.singular_points.size() == 1);
  CHECK(result.singular_points[0].at.norm() == 0);
}

TEST_CASE("a valley is covered only if its zeros are truly near the chords") {
  namespace implicit = detail::implicit;
  using Vec2 = detail::Vec<2>;
  // The chart is of two branches that touch. The models are of functions whose branches lie more or less beside those.
  const auto height = [](auto x, double branch) { return 0.5 * x + x * x + branch * x * x * x; };
  detail::Recording charted([&](auto x, auto y) { return (y - height(x, 1)) * (y - height(x, -1)); });
  implicit::AnyField field({&charted, nullptr}, {{-0.5, -0.5}, {0.5, 0.5}}, 1e-3);
  implicit::BoxChart<implicit::AnyField> chart{&field};
  const Options options;
  detail::Monitor monitor(options);
  const auto trace = [&](const detail::Bounds<2>& region) { return trace_missed(chart, region, monitor); };
  REQUIRE(chart_zeros(
              field, chart, [] {}, trace, 1'000'000, monitor)
              .doubts.empty());

  std::mt19937 random(3);
  const auto any = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  int covered = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    const std::array branches{1 + 0.5 * std::pow(any(), 3), -1 + 2 * std::pow(any(), 3)};
    const double lift = 2e-4 * any();
    detail::Recording other(
        [&](auto x, auto y) { return (y - lift - height(x, branches[0])) * (y - height(x, branches[1])); });
    const double x = 0.2 * any();
    const double radius = 0.004 * (1.1 + any());
    const detail::Bounds<2> cell = implicit::around(Vec2{x, height(x, 0) + radius * any()}, radius);
    const double allowed = 1.5e-4 * (1.1 + any());
    const detail::TaylorModel model = implicit::AnyField({&other, nullptr}, field.box(), 1e-3).model(cell);
    if (!implicit::ValleyCover<implicit::AnyField>(chart, cell, model).holds(allowed)) continue;
    ++covered;
    double farthest = 0;
    for (int i = 0; i <= 40; ++i) {
      const double at = x + radius * (i / 20.0 - 1);
      for (const Vec2 zero : {Vec2{at, lift + height(at, branches[0])}, Vec2{at, height(at, branches[1])}}) {
        double nearest = 1;
        chart.chords_in(cell.widened(1), [&](Vec2 from, Vec2 to) {
          nearest = std::min(nearest, std::sqrt(detail::squared_distance_to_segment(zero, from, to)));
        });
        if (cell.contains(zero)) farthest = std::max(farthest, nearest);
      }
    }
    CHECK(farthest <= allowed);
  }
  CHECK(covered > 300);
}
