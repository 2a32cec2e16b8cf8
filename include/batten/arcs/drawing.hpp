#pragma once

#include <batten/arcs/apart.hpp>
#include <batten/arcs/run.hpp>

// Lines and arcs for all the outlines of a drawing.

namespace batten::detail::arcs {

/// What is said of one of several outlines, with its points counted through them all.
inline Remark said_of(std::size_t outline, std::size_t first, const Remark& said) {
  return remark(said.code, "outline ", outline, ": ", renumbered(said, [&](std::size_t i) { return first + i; }));
}

inline void add_outline(ArcsResult& all, ArcResult own, std::size_t first) {
  Report& total = all.report;
  if (all.ok() && !own.ok()) {
    total.status = own.report.status;
    set_cause(total, said_of(all.paths.size(), first, own.report.cause));
  }
  total.promise_kept = total.promise_kept && own.report.promise_kept;
  total.max_bulge = std::max(total.max_bulge, own.report.max_bulge);
  add_errors(total, own.report, first);
  for (const Remark& note : own.report.remarks) add_note(total, said_of(all.paths.size(), first, note));
  all.paths.push_back(std::move(own.path));
  all.parameters.push_back(std::move(own.parameters));
}

/// Applies the rules for one outline, which `Gaps` relies on.
template <int Dim>
void admit_outline(const Stroke& stroke, [[maybe_unused]] std::size_t outline, [[maybe_unused]] std::size_t first) {
#if BATTEN_HAS_EXCEPTIONS
  try {
    (void)admit<Dim>(stroke.points, stroke.options, 3);
  } catch (const InvalidInput& error) {
    throw InvalidInput(said_of(outline, first, error.remark()));
  }
#else
  (void)admit<Dim>(stroke.points, stroke.options, 3);
#endif
}

/// `options` has the threads and the time limit of the whole call.
template <int Dim>
ArcsResult fit_drawing(std::vector<Stroke> strokes, const Options& options, const LinesAndArcs& asked) {
  const Monitor clock(options);
  validate_for_arcs(strokes.empty() ? options : strokes.front().options);
  require(!strokes.empty(), "there are no outlines");
  std::vector<std::size_t> firsts{0};
  firsts.reserve(strokes.size() + 1);
  for (const Stroke& stroke : strokes) {
    admit_outline<Dim>(stroke, firsts.size() - 1, firsts.back());
    firsts.push_back(firsts.back() + stroke.points.size());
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
  for (std::size_t k = 0; k < results.size(); ++k) add_outline(all, std::move(results[k]), firsts[k]);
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
