#include <batten/numeric/banded.hpp>

#include <Eigen/Core>
#include <random>

#include "support/catch.hpp"

using batten::detail::BandedMatrix;

TEST_CASE("a band system, plain or cyclic, gives back the vector that made its right side") {
  const bool cyclic = GENERATE(false, true);
  const std::size_t size = GENERATE(1U, 2U, 5U, 7U, 400U);
  const std::size_t bandwidth = GENERATE(0U, 1U, 3U);
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<Eigen::Vector2d> wanted(size);
  for (Eigen::Vector2d& value : wanted) value = {uniform(engine), uniform(engine)};

  BandedMatrix matrix(3, 2, !cyclic);
  matrix(2, 0) = 7;
  matrix.reset(size, bandwidth, cyclic);
  std::vector<Eigen::Vector2d> x(size, Eigen::Vector2d::Zero());
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t k = i; k <= i + bandwidth && (cyclic || k < size); ++k) {
      const std::size_t j = k % size;
      const double entry = k == i ? 7 : uniform(engine);
      matrix(i, j) += entry;
      x[i] += entry * wanted[j];
      if (j != i) x[j] += entry * wanted[i];
    }
  }
  REQUIRE(matrix.factorize());
  matrix.solve(x);
  for (std::size_t i = 0; i < size; ++i) CHECK((x[i] - wanted[i]).norm() < 1e-13);
}

TEST_CASE("an unknown that the equations leave open is 0") {
  BandedMatrix matrix(3, 1, false);
  matrix(0, 0) = matrix(0, 1) = matrix(1, 1) = 2;
  matrix(2, 2) = 4;
  CHECK_FALSE(matrix.factorize());
  std::vector<double> x{6, 6, 8};
  matrix.solve(x);
  CHECK(x == std::vector<double>{3, 0, 2});
}
