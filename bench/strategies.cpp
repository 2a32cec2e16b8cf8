// Every strategy with every foot-point provider, on the same points and under the same promise.

#include <batten/batten.hpp>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "support.hpp"

namespace {

struct Case {
  const char* name;
  bool closed;
  double tolerance;
  std::vector<Eigen::Vector2d> points = bench::load(name);
  double default_seconds = 0;
};

/// Prints control points, largest error in tolerances, and time over that of the first row.
/// Returns whether every fit kept the promise.
template <batten::Strategy S>
bool row(const char* label, std::vector<Case>& cases) {
  bool ok = true;
  std::printf("| %-24s |", label);
  for (Case& c : cases) {
    std::size_t count = 0;
    batten::Report report;
    const double seconds = bench::best_time(3, [&] {
      const auto result = batten::fit(c.points, {.tolerance = c.tolerance, .closed = c.closed}, S{});
      count = result.curve.size();
      report = result.report;
    });
    if (c.default_seconds == 0) c.default_seconds = seconds;
    ok = ok && report.status == batten::Status::ok;
    std::printf(" %3zu, %.2f, %5.1f |", count, report.max_error / c.tolerance, seconds / c.default_seconds);
  }
  std::printf("\n");
  return ok;
}

}  // namespace

int main() {
  using namespace batten;
  std::vector<Case> cases{
      {"africa", true, 1}, {"serif-S", true, 0.92}, {"lissajous", true, 0.0014}, {"tight-spiral", false, 0.001}};
  std::printf("Control points, largest error in tolerances, and time over that of FreeKnots.\n\n| %-24s |", "Strategy");
  for (const Case& c : cases) std::printf(" %-16s |", c.name);
  std::printf("\n|---|---|---|---|---|\n");
  bool ok = row<FreeKnots>("FreeKnots", cases);
  ok &= row<DominantPoints>("DominantPoints", cases);
  ok &= row<Sdm<Newton>>("Sdm<Newton>", cases);
  ok &= row<Sdm<Laguerre>>("Sdm<Laguerre>", cases);
  ok &= row<Sdm<FastMarching>>("Sdm<FastMarching>", cases);
  ok &= row<LuMilios<Newton>>("LuMilios<Newton>", cases);
  ok &= row<LuMilios<Laguerre>>("LuMilios<Laguerre>", cases);
  ok &= row<LuMilios<FastMarching>>("LuMilios<FastMarching>", cases);
  for (const Case& c : cases) std::printf("FreeKnots on %s: %.1f ms\n", c.name, 1000 * c.default_seconds);
  if (!ok) std::printf("A fit did not keep the promise.\n");
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
