#include <batten/knots/gauss_newton.hpp>
#include <batten/knots/kernels/kernels.hpp>
#include <batten/knots/linear_fit.hpp>
#include <batten/knots/project.hpp>
#include <batten/knots/thinning.hpp>
#include <batten/spline/knots.hpp>
#include <batten/spline/spline.hpp>
#include <random>

#include "support/catch.hpp"

using namespace batten::detail;
using S = Samples<2>;

namespace {

/// Random control points on uneven knots, with samples of random weight that lie off the curve.
SplineModel<2> random_model(std::size_t degree, std::size_t count, double mobility) {
  static const Kernels<2>* const kernels[]{&kernels_for<2, 1>(), &kernels_for<2, 2>(), &kernels_for<2, 3>(),
                                           &kernels_for<2, 4>(), &kernels_for<2, 5>()};
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> uniform(0.5, 1.5);
  SplineModel<2> model;
  model.kernels = kernels[degree - 1];
  model.degree = degree;
  model.knots = knots_over<double>({0, 0.11, 0.31, 0.36, 0.71, 0.83, 1}, degree, false);
  model.control.resize(model.knots.size() - degree - 1);
  for (Vec<2>& point : model.control) point = {uniform(engine), uniform(engine)};
  model.samples.reset(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double t = (static_cast<double>(i) + 0.377) / static_cast<double>(count);
    model.samples.set(i, {.position = {uniform(engine), uniform(engine)}, .t = t, .mass = 1, .mobility = mobility});
    model.samples[S::weight][i] = uniform(engine);
    model.samples[S::curvature][i] = 1;
  }
  model.find_spans();
  model.update_pieces();
  measure(model);
  return model;
}

/// The derivative of the point at `t` by the knot or coordinate in one row, by central differences.
Vec<2> slope(Spline<2> curve, std::size_t row, double t) {
  constexpr double step = 1e-6;
  const std::size_t knots = curve.knots.size();
  const std::size_t controls = curve.control.size();
  double& value = row < knots ? curve.knots[row] : curve.control[(row - knots) % controls][(row - knots) / controls];
  value += step;
  const Vec<2> ahead = point_at(curve, t);
  value -= 2 * step;
  return (ahead - point_at(curve, t)) / (2 * step);
}

}  // namespace

TEST_CASE("a span's polynomial has the values of the spline") {
  const SplineModel<2> model = random_model(GENERATE(1U, 2U, 3U, 4U, 5U), 41, 0);
  for (std::size_t span = 0; span < model.spans(); ++span) {
    const Piece<2> piece = model.piece(span);
    for (const double u : {0.0, 0.3, 0.8})
      CHECK((piece.at(u) - point_at(model, piece.start + u * piece.width())).norm() < 1e-13);
  }
}

TEST_CASE("at fixed feet, the normal equations in knots and control points are those of finite differences") {
  const std::size_t degree = GENERATE(1U, 2U, 3U, 4U, 5U);
  const SplineModel<2> model = random_model(degree, 41, 0);
  const std::size_t rows = model.knots.size() + 2 * model.control.size();
  std::vector<std::size_t> free{degree + 1, degree + 2, degree + 3, degree + 5};
  for (std::size_t row = model.knots.size(); row < rows; ++row) free.push_back(row);
  std::vector<std::size_t> unknown(rows, NormalSums::fixed);
  for (const std::size_t row : free) unknown[row] = row;
  const std::size_t stride = rows + block_width(degree);
  std::vector<double> entries(stride * (rows + 1));
  const NormalSums sums{entries.data(), &entries[stride * rows], unknown.data(),
                        stride,         model.knots.size(),      model.control.size()};
  for (std::size_t span = 0; span < model.spans(); ++span) {
    model.kernels->add_span(model, span, 0, sums, {});
  }

  const double* const t = model.samples[S::t];
  const auto product = [&](std::size_t row, const auto& other) {
    double sum = 0;
    for (std::size_t i = 0; i < model.samples.size(); ++i)
      sum += model.samples[S::weight][i] * slope(model, row, t[i]).dot(other(i));
    return Approx(sum).epsilon(1e-6).margin(1e-6);
  };
  for (const std::size_t j : free) {
    CAPTURE(degree, j);
    CHECK(sums.right_side[j] ==
          product(j, [&](std::size_t i) { return model.samples.position(i) - point_at(model, t[i]); }));
    for (const std::size_t k : free) {
      if (k >= j) CHECK(sums.column(j)[k] == product(j, [&](std::size_t i) { return slope(model, k, t[i]); }));
    }
  }
}

TEST_CASE("thinning keeps the worst sample and the fixed ones, and the rest come back in order") {
  constexpr std::size_t count = 1000;
  constexpr std::size_t fixed = 417;
  SplineModel<2> model = random_model(3, count, 1);
  const SplineModel<2> whole = random_model(3, count, 1);
  model.samples[S::mobility][fixed] = 0;
  Thinning<2> thinning;
  thinning.thin(model, 1);
  REQUIRE(thinning.is_thin());
  CHECK(model.samples.size() < count / 10);
  CHECK(largest_distance(model.samples) == largest_distance(whole.samples));

  double* const t = model.samples[S::t];
  for (std::size_t i = 0; i < model.samples.size(); ++i) t[i] += model.samples[S::mobility][i] * 1e-4;
  thinning.restore(model);
  REQUIRE(model.samples.size() == count);
  CHECK(std::is_sorted(model.samples[S::t], model.samples[S::t] + count));
  CHECK(model.samples[S::t][fixed] == whole.samples[S::t][fixed]);
  CHECK(model.samples[S::t][count / 2] == Approx(whole.samples[S::t][count / 2] + 1e-4).epsilon(1e-12));
  for (std::size_t i = 0; i < count; ++i) CHECK(model.samples.position(i) == whole.samples.position(i));
}

#if BATTEN_DISPATCHES
TEST_CASE("the kernels that are chosen for the processor give the same bits as the built-in ones") {
  const auto stepped = [](const Kernels<2>& kernels) {
    SplineModel<2> model = random_model(3, 41, 1);
    model.kernels = &kernels;
    LinearFit<2>().solve(model);
    GaussNewton<2> newton;
    newton.prepare(model, std::vector<char>(model.knots.size(), 1));
    newton.step(model, {}, {.motion = 0.1, .spacing = 0.1});
    project(model, 0.3);
    measure(model);
    std::vector<double> values(model.samples[S::error], model.samples[S::error] + 41);
    values.resize(41 + std::size(curvature_nodes));
    kernels.curvatures(model, 2, &values[41]);
    return values;
  };
  CHECK(stepped(kernels_for<2, 3>()) == stepped(built_in_kernels<2, 3>()));
}
#endif
