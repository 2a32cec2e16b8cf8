#include <Eigen/Core>
#include <batten/noise/sum_of_squares.hpp>
#include <batten/numeric/normal_equations.hpp>
#include <random>
#include <support/catch.hpp>

using batten::detail::NormalEquations;

TEST_CASE("the solution leaves residuals that are orthogonal to each column of the dense problem") {
  constexpr std::size_t width = 4;
  const bool cyclic = GENERATE(false, true);
  const bool scattered = GENERATE(false, true);
  const std::size_t count = GENERATE(1U, 3U, 4U, 7U, 12U);  // A row passes a cycle of under 4 more than once.
  const std::size_t held = cyclic ? 0 : 2;                  // At each end.
  const std::size_t starts = cyclic ? count : count + 2 * held + 1 - width;
  CAPTURE(cyclic, scattered, count);
  std::mt19937_64 random(count);
  std::uniform_real_distribution<double> number(-1, 1);
  NormalEquations<double> equations({count, cyclic, held}, width - 1);
  Eigen::MatrixXd dense =
      Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(6 * starts), static_cast<Eigen::Index>(count));
  Eigen::VectorXd wanted(dense.rows());
  for (Eigen::Index row = 0; row < dense.rows(); ++row) {
    const std::size_t first = static_cast<std::size_t>(row) % starts;
    const double root_weight = 1.5 + number(random);
    const double value = number(random);
    double slopes[width];
    std::size_t which[width];
    for (std::size_t a = 0; a < width; ++a) {
      const std::size_t variable = first + (scattered ? (3 * a + 1) % width : a);
      slopes[a] = number(random);
      which[a] = cyclic ? variable % count : variable - held;
      if (which[a] < count) dense(row, static_cast<Eigen::Index>(which[a])) += root_weight * slopes[a];
    }
    wanted[row] = root_weight * value;
    if (scattered) equations.add(which, slopes, root_weight * root_weight, value);
    if (!scattered) equations.add(first, slopes, root_weight * root_weight, value);
  }
  equations.damp(0.25);
  const Eigen::Map<const Eigen::VectorXd> x(equations.solve().data(), dense.cols());
  const Eigen::VectorXd residuals = dense.lazyProduct(x) - wanted;
  for (Eigen::Index j = 0; j < x.size(); ++j) CHECK(std::abs(dense.col(j).dot(residuals) + 0.25 * x[j]) < 1e-12);
}

TEST_CASE("a sum of squares foretells the residuals of the changed curve, on short cycles too") {
  using batten::detail::Vec;
  const bool closed = GENERATE(false, true);
  const std::size_t spans = GENERATE(4U, 5U, 6U, 7U, 12U);
  std::mt19937_64 random(spans);
  std::uniform_real_distribution<double> number(-1, 1);
  batten::detail::Observations<1> data;
  for (int i = 0; i < 50; ++i) data.add(number(random), i / 50.0, 1.5 + number(random));
  auto curve = batten::detail::spline_over<1>(batten::detail::uniform_breaks(spans), 3, closed, {});
  const batten::detail::noise::SumOfSquares<1> before(data, curve);
  std::vector<Vec<1>> change(curve.size());
  for (std::size_t i = 0; i < change.size(); ++i) curve.control[i] += change[i] = number(random);
  curve.repeat_control();
  CHECK(std::abs(before.squares_after(change) - batten::detail::noise::SumOfSquares<1>(data, curve).squares) < 1e-11);
}
