#include "jobs.hpp"

#include <chrono>
#include <exception>
#include <filesystem>
#include <thread>

#include "console.hpp"
#include "text.hpp"

namespace cli {
namespace {

using Rewording = std::function<std::string(std::string)>;

/// Replaces each number after `lead` in a message, and a bracket that closes it, by what `spell` makes of them.
std::string respelled(std::string message, std::string_view lead,
                      const std::function<std::string(std::size_t, std::string_view)>& spell) {
  for (std::size_t at = message.find(lead); at != std::string::npos; at = message.find(lead, at + 1)) {
    if (std::string_view(message).substr(0, at).ends_with("control ")) continue;
    const char* const digits = message.data() + at + lead.size();
    std::size_t index = 0;
    const auto [end, error] = std::from_chars(digits, message.data() + message.size(), index);
    if (error != std::errc()) continue;
    const std::string_view bracket = *end == ']' ? "]" : "";
    message.replace(at + lead.size(), static_cast<std::size_t>(end - digits) + bracket.size(), spell(index, bracket));
  }
  return message;
}

/// The message with the line of each point that it names, as in "point 7 (line 9)" or "weights[7] (line 9)".
std::string with_lines(std::string message, const std::vector<std::size_t>& lines) {
  const auto spell = [&](std::size_t point, std::string_view bracket) {
    return text(point, bracket, point < lines.size() ? text(" (line ", lines[point], ')') : "");
  };
  return respelled(respelled(std::move(message), "point ", spell), "[", spell);
}

/// The message with its points counted from `first`.
std::string counted_from(std::string message, std::size_t first) {
  const auto spell = [&](std::size_t point, std::string_view bracket) { return text(first + point, bracket); };
  return respelled(respelled(std::move(message), "point ", spell), "[", spell);
}

/// Rewords all that a fit has to say. A refusal also gets the name.
batten::Document reworded(const std::function<batten::Document()>& fit, const std::string& name,
                          const Rewording& reword) {
  try {
    batten::Document document = fit();
    document.report.message = reword(document.report.message);
    for (std::string& note : document.report.notes) note = reword(note);
    return document;
  } catch (const batten::InvalidInput& error) {
    throw batten::InvalidInput(text(name, ": ", reword(error.what())));
  }
}

/// Calls `work` with each index below `count`, on that many threads or as many as will start, until one throws.
/// Rethrows the exception of the lowest index, so that the message does not depend on timing.
void share_out(std::size_t count, std::size_t threads, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::vector<std::exception_ptr> failures(count);
  const auto take_turns = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        failures[i] = std::current_exception();
        next = count;
      }
    }
  };
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back(take_turns);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): those that started do all the work.
  }
  take_turns();
  for (std::thread& helper : helpers) helper.join();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

/// The report over all the points. Its status is that of the first job that fell short.
batten::Report total_report(const std::vector<Job>& jobs) {
  batten::Report total;
  std::size_t rows = 0;
  for (const Job& job : jobs) total.points += job.fitted.report.points;
  for (const Job& job : jobs) {
    const batten::Report& part = job.fitted.report;
    if (total.status == batten::Status::ok && part.status != batten::Status::ok) {
      total.status = part.status;
      total.message = text(job.name, ": ", part.message);
    }
    if (part.max_error > total.max_error) {
      total.max_error = part.max_error;
      total.worst_point = rows + part.worst_point;
    }
    total.max_bulge = std::max(total.max_bulge, part.max_bulge);
    const double share = static_cast<double>(part.points) / static_cast<double>(std::max<std::size_t>(total.points, 1));
    total.rms_error = std::hypot(total.rms_error, std::sqrt(share) * part.rms_error);
    total.noise = std::hypot(total.noise, std::sqrt(share) * part.noise);
    total.mean_error += share * part.mean_error;
    total.promise_kept = total.promise_kept && part.promise_kept;
    for (const std::string& note : part.notes) total.notes.push_back(text(job.name, ": ", note));
    for (const std::size_t point : part.noted_points) total.noted_points.push_back(rows + point);
    for (const std::size_t point : part.outliers) total.outliers.push_back(rows + point);
    for (const batten::Source& source : job.fitted.sources) rows += static_cast<std::size_t>(source.points.rows());
  }
  return total;
}

std::string line_for(const Job& job) {
  const batten::Report& report = job.fitted.report;
  std::size_t size = 0;
  for (const batten::CurveData& curve : job.fitted.curves) size += curve.size();
  return text(job.name, ": ", to_string(report.status), ": ", counted(report.points, "point"), ", ",
              counted(size, "control point"), ", max error ", rounded(report.max_error));
}

/// Fits the jobs side by side. Returns the seconds that it took.
double run_jobs(std::vector<Job>& jobs, const batten::Options& options, const PartFit& fit) {
  const auto seconds = [start = std::chrono::steady_clock::now()] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  const std::size_t threads =
      options.threads > 0 ? static_cast<std::size_t>(options.threads) : std::thread::hardware_concurrency();
  share_out(jobs.size(), std::min(threads, jobs.size()), [&](std::size_t i) {
    batten::Options own = options;
    own.threads = static_cast<int>(std::max<std::size_t>(threads / jobs.size(), 1));
    own.time_limit = std::max(options.time_limit - seconds(), 0.0);
    jobs[i].fitted = fit(i, std::move(own));
  });
  return seconds();
}

batten::Document merged(std::vector<Job>& jobs, double seconds) {
  if (jobs.size() == 1) return std::move(jobs.front().fitted);
  batten::Document document{.report = total_report(jobs)};
  document.report.seconds = seconds;
  for (Job& job : jobs) {
    for (batten::CurveData& curve : job.fitted.curves) document.curves.push_back(std::move(curve));
    for (batten::Source& source : job.fitted.sources) document.sources.push_back(std::move(source));
  }
  return document;
}

}  // namespace

batten::Document fit_all(std::vector<Job> jobs, const batten::Options& options, const InputFit& fit) {
  const double seconds = run_jobs(jobs, options, [&](std::size_t i, const batten::Options& own) {
    Input& input = jobs[i].input;
    return reworded([&] { return fit(input, own); }, jobs[i].name,
                    [&](std::string message) { return with_lines(std::move(message), input.table.lines); });
  });
  std::string title;
  for (const Job& job : jobs) {
    if (jobs.size() > 1) tell(line_for(job));
    if (jobs.size() > 1 && job.fitted.features)
      tell(job.name + ": among several files, a map loses its features and properties");
    title += (title.empty() ? "" : ", ") + std::filesystem::path(job.name).filename().string();
  }
  batten::Document document = merged(jobs, seconds);
  document.title = std::move(title);
  document.tolerance = options.tolerance;
  return document;
}

batten::Document fit_each(const std::vector<std::size_t>& starts, const batten::Options& options, const PartFit& fit) {
  std::vector<Job> jobs(starts.size());
  const double seconds = run_jobs(jobs, options, [&](std::size_t i, const batten::Options& own) {
    jobs[i].name = text("outline ", i);
    return reworded([&] { return fit(i, own); }, jobs[i].name,
                    [&](std::string message) { return counted_from(std::move(message), starts[i]); });
  });
  return merged(jobs, seconds);
}

}  // namespace cli
