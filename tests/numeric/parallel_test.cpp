#include <batten/numeric/parallel.hpp>
#include <stdexcept>

#include "support/catch.hpp"

TEST_CASE("each item is visited once, in runs that do not depend on the threads") {
  const int threads = GENERATE(0, 1, 2, 5);
  const std::size_t items = GENERATE(0U, 1U, 64U, 1001U);
  std::vector<std::size_t> runs(items);
  batten::detail::parallel_runs(items, 16, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) runs[i] += begin + 1;
  });
  std::vector<std::size_t> expected(items);
  for (std::size_t i = 0; i < items; ++i) expected[i] = i / 16 * 16 + 1;
  CHECK(runs == expected);
}

TEST_CASE("the caller gets the exception of the lowest task that throws") {
  const int threads = GENERATE(1, 4);
  const auto task = [](std::size_t i) {
    if (i >= 37) throw std::runtime_error(std::to_string(i));
  };
  for (int trial = 0; trial < 20; ++trial) CHECK_THROWS_WITH(batten::detail::parallel_for(100, threads, task), "37");
}
