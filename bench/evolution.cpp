// The eight examples of Yang, Jüttler and González-Vega at their tolerance, 1e-3, beside their times.
// Theirs are from a 2.2 GHz Opteron, and leave out the final refinement. Ours have it, and the proof.

#include <batten/fit_implicit.hpp>
#include <batten/io/formula.hpp>
#include <cstdio>

#include "support.hpp"

namespace {

struct Example {
  const char* name;
  const char* formula;
  batten::Box<> box;
  const char* paper_milliseconds;
};

batten::Box<> square(double half) { return {{-half, -half}, {half, half}}; }

std::vector<Example> examples() {
  return {
      {"1 four ovals", "4*y^4+17*x^2*y^2-20*y^2+4*x^4-20*x^2+17", square(2.75), "32"},
      {"2 crunode", "x^3+3*x^2*y+x^2-y^2", square(1), "15"},
      {"3 cusp", "x^3-x*y^2-3*x^2+2*y^2+3*x-1", square(3.55), "47"},
      {"4 acnode", "3*x^3-5*x*y^2-4*x^2-10*x*y+10*y^2-6*x+20*y+12", square(6), "31"},
      {"5 nested",
       "(x^2+y^2-0.7225)*((x+0.45)^2+y^2-0.04)*(x^2+(y-0.45)^2-0.09)*(((x-0.75)^2+y^2)*((x+0.75)^2+y^2)-0.3136)",
       square(1), "125"},
      {"6 crunode and tacnode", "(x^2+y^2-3*x)^2-4*x^2*(2-x)", {{-1.25, -2.5}, {3.75, 2.5}}, "67"},
      {"7 degree eight",
       "-3+12*y^2+2*y^4-12*y^6+y^8+12*x^2-28*y^2*x^2+12*y^4*x^2+4*y^6*x^2-18*x^4+20*y^2*x^4+2*y^4*x^4+12*x^6"
       "-4*x^6*y^2-3*x^8",
       square(5), "57"},
      {"8 close circles", "(x^2+y^2-0.72)*(x^2+y^2-0.68)*(x^2+y^2-0.64)*(x^2+2*y^2-0.4)", square(1), "fails"},
  };
}

}  // namespace

int main() {
  std::puts("example                 curves  control points  singular  restarts  proved     ms  paper's ms");
  bool proved = true;
  for (const Example& example : examples()) {
    const batten::ZeroSet zeros{batten::Formula(example.formula), example.box};
    batten::ZeroSetResult<> result;
    const double seconds = bench::best_time(9, [&] { result = batten::fit(zeros, {.tolerance = 1e-3}); });
    std::size_t control_points = 0;
    for (const auto& curve : result.curves) control_points += curve.size();
    std::printf("%-22s %7zu %15zu %9zu %9zu %7s %6.1f %11s\n", example.name, result.curves.size(), control_points,
                result.singular_points.size(), result.restarts, result.proved ? "yes" : "no", 1e3 * seconds,
                example.paper_milliseconds);
    proved = proved && result.proved;
  }
  return proved ? 0 : 1;
}
