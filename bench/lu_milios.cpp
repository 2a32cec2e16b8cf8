// Lu and Milios's table 1, on another tracing of Africa at the same size: the first spline, that spline
// optimised, and the spline within one pixel.

#include <batten/strategy/lu_milios.hpp>
#include <batten/strategy/run.hpp>
#include <cstdio>

#include "support.hpp"

namespace {

void row(const char* label, const batten::Observer& observer, const char* paper, double tolerance = 1) {
  const batten::Options options{.tolerance = tolerance, .closed = true, .observer = observer};
  batten::detail::Monitor monitor(options);
  const auto result = batten::detail::run<double, 3>(bench::load("africa"), options, batten::LuMilios{}, monitor);
  std::printf("%-20s %14zu %8.2f %8.2f   %s\n", label, result.curve.size(), result.report.max_error,
              result.report.rms_error, paper);
}

}  // namespace

int main() {
  std::size_t iterations = 0;
  const auto stop_at_once = [](const batten::Iteration&) { return false; };
  const auto stop_at_insertion = [&](const batten::Iteration& iteration) {
    if (iteration.stage == "optimise") iterations = iteration.index;
    return iteration.stage == "optimise";
  };
  std::printf("%-20s %14s %8s %8s   %s\n", "spline", "control points", "max", "rms", "in the paper");
  row("first", stop_at_once, "28, 5.59, 1.36");
  row("optimised", stop_at_insertion, "28, 1.77, 0.66");
  row("within 1 pixel", {}, "43, 0.99, 0.36");
  row("within 1.25 pixels", {}, "", 1.25);
  row("within 1.5 pixels", {}, "", 1.5);
  std::printf("The first optimisation took %zu iterations; in the paper it takes 100 to 300.\n", iterations);
}
