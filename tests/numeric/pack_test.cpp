#include <batten/numeric/dense.hpp>
#include <batten/numeric/monotone.hpp>
#include <numeric>
#include <random>

#include "support/catch.hpp"

TEMPLATE_TEST_CASE("Sums, extremes and choices over lanes agree with loops", "", batten::detail::Lanes<4>,
                   batten::detail::Lanes<8>, batten::detail::Lanes<12>) {
  constexpr std::size_t count = sizeof(TestType) / sizeof(double);
  std::vector<double> values(2 * count);
  std::iota(values.begin(), values.end(), -3);
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    std::shuffle(values.begin(), values.end(), random);
    const auto middle = values.begin() + count;
    const TestType a = TestType::load(values.data());
    const TestType b = TestType::load(values.data() + count);
    double sums[2]{0, 7};
    TestType::add_sums(a, b, sums);
    CHECK(sums[0] == std::accumulate(values.begin(), middle, 0.0));
    CHECK(sums[1] == std::accumulate(middle, values.end(), 7.0));
    CHECK(a.sum() == sums[0]);
    CHECK(a.least() == *std::min_element(values.begin(), middle));
    CHECK(a.greatest() == *std::max_element(values.begin(), middle));
    for (std::size_t i = 0; i < count; ++i) {
      CHECK(a.unless_less(a, b, 99)[i] == (a[i] < b[i] ? 99 : a[i]));
      CHECK(a.min(b)[i] == std::min(a[i], b[i]));
      CHECK(a.max(b)[i] == std::max(a[i], b[i]));
    }
  }
}

TEST_CASE("Running extremes agree with their definition at every length") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-6, 6);
  for (std::ptrdiff_t count = 0; count < 50; ++count) {
    std::vector<double> values;
    for (std::ptrdiff_t i = 0; i < count; ++i) values.push_back(static_cast<double>(i) + noise(random));
    std::vector<double> rising(values.size());
    std::vector<double> falling(values.size());
    batten::detail::running_maximum(values.data(), rising.data(), values.size(), 3);
    batten::detail::running_minimum_backwards(values.data(), falling.data(), values.size(), 30);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      CHECK(rising.begin()[i] == std::max(3.0, *std::max_element(values.begin(), values.begin() + i + 1)));
      CHECK(falling.begin()[i] == std::min(30.0, *std::min_element(values.begin() + i, values.end())));
    }
  }
}

TEST_CASE("A dense system recovers a known solution at every size") {
  batten::detail::DenseSystem system;
  for (std::size_t size = 1; size < 20; ++size) {
    // The Lehmer matrix, min(i, j) / max(i, j), is positive definite. The solution is 1, 2, 3, ...
    system.reset(size);
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t i = 0; i < size; ++i) {
        const double entry = static_cast<double>(std::min(i, j) + 1) / static_cast<double>(std::max(i, j) + 1);
        if (i >= j) system.column(j)[i] = entry;
        system.column(j)[size] += entry * static_cast<double>(i + 1);
      }
    }
    const double* const solution = system.solve();
    for (std::size_t i = 0; i < size; ++i) CHECK_THAT(solution[i], WithinRel(static_cast<double>(i + 1), 1e-10));
  }
}
