#include "output.hpp"

#include <batten/io/save.hpp>
#include <iostream>

#include "console.hpp"
#include "setters.hpp"

namespace cli {
namespace {

namespace fs = std::filesystem;
namespace io = batten::detail::io;

void require_writable(const fs::path& file, const std::vector<std::string>& inputs) {
  std::error_code ignored;
  io::format_of(file);
  const fs::path folder = file.parent_path();
  require(folder.empty() || fs::is_directory(folder, ignored), "cannot write ", file.string(), ": there is no folder ",
          folder.string());
  require(!fs::is_directory(file, ignored), "cannot write ", file.string(), ": it is a folder");
  for (const std::string& input : inputs) {
    // Where the system has this name for standard input, it leads to the file that was redirected there.
    require(!fs::equivalent(file, input == "-" ? "/dev/stdin" : input, ignored), file.string(),
            " is an input: choose another name for the output");
  }
}

}  // namespace

Section Output::flags() {
  return {"Output",
          {{"-o,--output", "FILE", onto(files_), "Write .json, .svg, .dxf or .csv; may be repeated", false, true},
           {"--format", "json|svg|dxf|csv",
            one_of(format_, {{"json", "json"}, {"svg", "svg"}, {"dxf", "dxf"}, {"csv", "csv"}}),
            "Write to standard output (default without -o: json)"},
           {"--plain", "", into(plain_), "SVG: only the paths, not the diagnostic picture"},
           {"--samples", "N", into(samples_), "CSV: N evenly spaced points, not a close polyline"},
           {"--title", "TEXT", into(title_), "The title in SVG and JSON"}}};
}

void Output::check(const std::vector<std::string>& inputs) const {
  io::require_samples(samples_);
  for (const std::string& file : files_) {
    if (file != "-") require_writable(file, inputs);
  }
  if (plain_ && !writes("svg")) tell("--plain has no effect without SVG: add -o FILE.svg or --format svg");
  if (samples_ > 0 && !writes("csv")) tell("--samples has no effect without CSV: add -o FILE.csv or --format csv");
}

bool Output::writes(const std::string& format) const {
  const auto has_it = [&](const fs::path& file) { return io::lower_case(file.extension().string()) == '.' + format; };
  return format_ == format || std::any_of(files_.begin(), files_.end(), has_it);
}

void Output::write(batten::Document& document) const {
  if (title_) document.title = *title_;
  const batten::SaveOptions options{plain_, samples_};
  for (const std::string& file : files_) {
    if (file != "-") batten::save(file, document, options);
  }
  if (!files_.empty() && !format_ && std::count(files_.begin(), files_.end(), "-") == 0) return;
  errno = 0;
  io::write_as(io::format_of("output." + format_.value_or("json")), std::cout, document, options);
  if (!std::cout.flush()) throw std::system_error(io::last_error(), "cannot write to standard output");
}

std::string summary(const batten::Document& document) {
  using batten::detail::rounded;
  const batten::Report& report = document.report;
  const std::string time =
      report.seconds < 0.999 ? rounded(1e3 * report.seconds) + " ms" : rounded(report.seconds) + " s";
  return text(to_string(report.status), ": ", io::summary(document), ", ", time, report.message.empty() ? "" : "; ",
              report.message);
}

}  // namespace cli
