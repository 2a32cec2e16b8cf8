// Several fits to one answer.

#include <batten/core/monitor.hpp>
#include <batten/numeric/parallel.hpp>

#include "answers.hpp"

namespace batten::detail::request {
namespace {

/// The status is that of the first part that fell short.
void add_report(Report& total, const Report& own, const Part& part, Counting counting) {
  if (total.status == Status::ok && own.status != Status::ok) {
    total.status = own.status;
    set_cause(total, said_by(part, own.cause, counting));
  }
  total.promise_kept = total.promise_kept && own.promise_kept;
  total.max_bulge = std::max(total.max_bulge, own.max_bulge);
  add_errors(total, own, part.first);
  for (const Remark& note : own.remarks) total.remarks.push_back(said_by(part, note, counting));
  for (const std::size_t point : own.noted_points) total.noted_points.push_back(part.first + point);
  for (const std::size_t point : own.outliers) total.outliers.push_back(part.first + point);
}

}  // namespace

Remark said_by(const Part& part, const Remark& said, Counting counting) {
  const auto shifted = [&](std::size_t point) { return part.first + point; };
  Remark out = counting == Counting::through_all ? renumbered(said, shifted) : said;
  if (counting == Counting::within_part) {
    for (std::size_t& point : out.points) point = shifted(point);
    for (Remark::Mention& mention : out.mentions) {
      if (mention.point != Remark::Mention::no_point) mention.point = shifted(mention.point);
    }
  }
  return remark(said.code, part.name, part.name.empty() ? "" : ": ", out);
}

Answer fit_parts(const std::vector<Part>& parts, const Options& options, Counting counting, PartFit fit) {
  const Monitor clock(options);
  const auto threads = static_cast<int>(std::max<std::size_t>(thread_count(options.threads) / parts.size(), 1));
  std::vector<Answer> answers(parts.size());
  parallel_for(parts.size(), options.threads, [&](std::size_t k) {
    answers[k] = complaining_as([&](const Remark& said) { return said_by(parts[k], said, counting); },
                                [&] { return fit(k, threads, std::max(options.time_limit - clock.seconds(), 0.0)); });
  });
  Answer all;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    add_report(all.report, answers[k].report, parts[k], counting);
    all.parts.push_back({answers[k].curves.size(), std::move(answers[k].report)});
    for (Answer::Curve& curve : answers[k].curves) all.curves.push_back(std::move(curve));
  }
  set_notes(all.report, std::move(all.report.remarks));
  all.report.seconds = clock.seconds();
  if (parts.size() == 1) all.report = all.parts.front().report;
  return all;
}

}  // namespace batten::detail::request
