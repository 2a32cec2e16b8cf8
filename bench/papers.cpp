// Each paper's headline figure, beside ours as published and ours by default.

#include <batten/batten.hpp>
#include <batten/fit_implicit.hpp>
#include <batten/io/formula.hpp>
#include <cstdio>

#include "abff_shapes.hpp"

namespace {

using batten::detail::rounded;
using batten::detail::text;

/// Prints a row. `measure` gives a figure, as published or not.
template <std::invocable<bool> Measure>
void row(const char* method, const char* figure, const char* paper, const Measure& measure) {
  std::printf("| `%s` | %s | %s | %s | %s |\n", method, figure, paper, measure(true).c_str(), measure(false).c_str());
}

void require_ok(const batten::Report& report) {
  if (report.status != batten::Status::ok) throw std::runtime_error(report.message);
}

template <batten::Strategy S>
batten::Result<double, 2, 3> checked_fit(const bench::Outline& points, const batten::Options& options,
                                         const S& strategy) {
  auto result = batten::fit(points, options, strategy);
  require_ok(result.report);
  return result;
}

/// The least and the most control points over tolerances within 3% of one pixel, since a single count is partly chance.
std::string africa(const char* name, bool as_published) {
  std::vector<std::size_t> counts;
  counts.reserve(7);
  for (int percent = 97; percent <= 103; ++percent) {
    const batten::Options options{.tolerance = percent / 100.0, .closed = true};
    counts.push_back(
        checked_fit(bench::load(name), options, batten::LuMilios<>{.as_published = as_published}).curve.size());
  }
  return text(counts[3], " (", std::ranges::min(counts), " to ", std::ranges::max(counts), ')');
}

/// The horse, scaled to the unit square.
auto horse(bool as_published) {
  const bench::Outline points = batten::detail::to_points(
      batten::detail::abff::from_outlines({batten::detail::gather(bench::load("horse"))}, true).points);
  return checked_fit(points, {.tolerance = 1e-3, .closed = true, .norm = batten::Norm::mean},
                     batten::Sdm<>{.as_published = as_published});
}

std::string letter(bool as_published) {
  return text(checked_fit(bench::load("serif-S"), {.tolerance = 0.92, .closed = true},
                          batten::DominantPoints{.as_published = as_published})
                  .curve.size());
}

std::string example_6(bool as_published) {
  const batten::ZeroSet zeros{batten::Formula("(x^2+y^2-3*x)^2-4*x^2*(2-x)"), {{-1.25, -2.5}, {3.75, 2.5}}};
  const auto result = batten::fit(zeros, {.tolerance = 1e-3}, batten::Evolution{.as_published = as_published});
  require_ok(result.report);
  return text(result.curves.at(0).size());
}

template <int Degree>
std::string mean_squared_distance(bool as_published) {
  double log_mean = 0;
  for (const bench::Outline& outline : bench::abff_shapes()) {
    const auto result = batten::fit<Degree>(outline, {}, batten::Abff{.as_published = as_published});
    require_ok(result.report);
    log_mean += 2 * std::log(1e3 * result.report.rms_error) / bench::shape_names.size();
  }
  return rounded(std::exp(log_mean), 2);
}

}  // namespace

int main() {
  std::puts("| Method | Figure | The paper | Ours, as published | Ours, by default |\n|---|---|---|---|---|");
  row("LuMilios", "Control points for Africa within one pixel, on our tracing without spurs", "43",
      [](bool as_published) { return africa("africa-retraced", as_published); });
  row("LuMilios", "The same on our tracing with spurs", "",
      [](bool as_published) { return africa("africa", as_published); });
  row("Evolution", "Control points for example 6 within 1e-3", "19", example_6);
  row("Sdm", "Control points at a mean error of 1e-3. The paper fits the outline of a hand, and we that of a horse",
      "57", [](bool as_published) { return text(horse(as_published).curve.size()); });
  row("Sdm", "The largest error of those fits, in units of 1e-3", "4.9",
      [](bool as_published) { return rounded(1e3 * horse(as_published).report.max_error, 2); });
  row("DominantPoints", "Control points at about 1/1000 of the size. Theirs is the profile of a face, ours a letter S",
      "37", letter);
  row("Abff", "Mean squared distance in 1e-6 at degree 2. Theirs is over 16 shapes, ours over 9 others", "0.39",
      mean_squared_distance<2>);
  row("Abff", "The same at degree 3", "0.16", mean_squared_distance<3>);
}
