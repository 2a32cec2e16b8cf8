#pragma once

#include <batten/arcs/apart.hpp>
#include <batten/arcs/run.hpp>
#include <batten/core/parts.hpp>

// Lines and arcs for all the outlines of a drawing.

namespace batten::detail::arcs {

/// `options` has the threads and the time limit of the whole call.
template <int Dim>
ArcsResult fit_drawing(std::vector<Stroke> strokes, const Options& options, const LinesAndArcs& asked) {
  const Monitor clock(options);
  validate_for_arcs(strokes.empty() ? options : strokes.front().options);
  require(!strokes.empty(), "there are no outlines");
  std::vector<Part> parts;
  parts.reserve(strokes.size());
  for (std::size_t first = 0; const Stroke& stroke : strokes) {
    parts.push_back({text("outline ", parts.size()), std::exchange(first, first + stroke.points.size())});
    as_part(parts.back(), [&] { (void)admit<Dim>(stroke.points, stroke.options, 3); });  // `Gaps` relies on its rules.
  }
  const Gaps gaps(strokes);
  std::vector<ArcResult> results(strokes.size());
  parallel_for(strokes.size(), options.threads, [&](std::size_t k) {
    Options& own = strokes[k].options;
    own.threads = strokes.size() > 1 ? 1 : options.threads;
    own.time_limit = std::max(options.time_limit - clock.seconds(), 0.0);
    results[k] = run<Dim>(std::move(strokes[k].points), own, asked, gaps.shares[k]);
  });
  ArcsResult all;
  for (std::size_t k = 0; k < results.size(); ++k) {
    add_report(all.report, results[k].report, parts[k]);
    all.paths.push_back(std::move(results[k].path));
    all.parameters.push_back(std::move(results[k].parameters));
  }
  if (!gaps.touching.empty()) {
    const auto [first, second] = *gaps.touching.begin();
    add_note(all.report, remark(Code::fitted_alone, "outlines ", first, " and ", second, " touch",
                                gaps.touching.size() > 1 ? ", as do others" : "",
                                ": where they do, their paths may cross or part"));
  }
  all.report.seconds = clock.seconds();
  return all;
}

}  // namespace batten::detail::arcs
