// Several fits to one answer.

#include <batten/core/monitor.hpp>
#include <batten/numeric/parallel.hpp>

#include "answers.hpp"

namespace batten::detail::request {

Answer fit_parts(const std::vector<Part>& parts, const Options& options, Counting counting, PartFit fit) {
  const Monitor clock(options);
  const auto threads = static_cast<int>(std::max<std::size_t>(thread_count(options.threads) / parts.size(), 1));
  std::vector<Answer> answers(parts.size());
  parallel_for(parts.size(), options.threads, [&](std::size_t k) {
    answers[k] = as_part(
        parts[k], [&] { return fit(k, threads, std::max(options.time_limit - clock.seconds(), 0.0)); }, counting);
  });
  Answer all;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    add_report(all.report, answers[k].report, parts[k], counting);
    all.parts.push_back({answers[k].curves.size(), std::move(answers[k].report)});
    for (Answer::Curve& curve : answers[k].curves) all.curves.push_back(std::move(curve));
  }
  all.report.seconds = clock.seconds();
  if (parts.size() == 1) all.report = all.parts.front().report;
  return all;
}

}  // namespace batten::detail::request
