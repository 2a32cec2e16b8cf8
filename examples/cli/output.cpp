#include "output.hpp"

#include <batten/io/save.hpp>
#include <cerrno>
#include <iostream>
#include <sstream>

#include "console.hpp"
#include "setters.hpp"
#include "wording.hpp"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

namespace cli {
namespace {

namespace fs = std::filesystem;

void write_as(const std::string& format, std::ostream& out, const batten::Document& document,
              const batten::SaveOptions& options) {
  if (format == "json") batten::write_json(out, document);
  if (format == "svg") (options.plain ? batten::write_svg : batten::write_picture)(out, document);
  if (format == "dxf") batten::write_dxf(out, document, {options.edges});
  if (format == "csv") batten::write_csv(out, document, options.samples);
  if (format == "geojson") batten::write_geojson(out, document);
  if (format == "gcode") batten::write_gcode(out, document, options.gcode);
}

void require_known_format(const std::string& file, bool paths) {
  const std::string format = format_of(file);
  require(paths || format != "gcode", "cannot write ", file, ": G-code holds no splines: use batten arcs");
  require(format != "gpx", "cannot write ", file, ": GPX holds no curves: batten simplify thins a track");
  require(format == "gcode" || format == "json" || format == "svg" || format == "dxf" || format == "csv" ||
              format == "geojson",
          "cannot write ", file, ": the name must end in ", paths ? ".nc, .ngc, .gcode, " : "",
          ".json, .svg, .dxf, .csv or .geojson");
}

std::string size_of(const std::vector<batten::CurveData>& curves, const std::vector<batten::ArcPath>& paths) {
  std::size_t control_points = 0;
  for (const batten::CurveData& curve : curves) control_points += curve.size();
  std::size_t lines = 0;
  std::size_t arcs = 0;
  for (const batten::ArcPath& path : paths) {
    for (const batten::Move& move : path.moves) ++(move.is_line() ? lines : arcs);
  }
  return paths.empty() ? counted(control_points, "control point")
                       : counted(lines, "line") + ", " + counted(arcs, "arc");
}

}  // namespace

std::string format_of(const std::string& file) {
  std::string format = fs::path(file).extension().string().erase(0, 1);
  for (char& c : format) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return format == "nc" || format == "ngc" ? "gcode" : format;
}

void require_writable(const std::string& file, const std::vector<std::string>& inputs) {
  std::error_code ignored;
  const fs::path folder = fs::path(file).parent_path();
  require(folder.empty() || fs::is_directory(folder, ignored), "cannot write ", file, ": there is no folder ",
          folder.string());
  require(!fs::is_directory(file, ignored), "cannot write ", file, ": it is a folder");
  for (const std::string& input : inputs) {
    // Where the system has this name for standard input, it leads to the file that was redirected there.
    require(!fs::equivalent(file, input == "-" ? "/dev/stdin" : input, ignored), file,
            " is an input: choose another name for the output");
  }
}

void write_to_standard_output(const std::function<void(std::ostream&)>& write) {
#ifdef _WIN32
  _setmode(1, _O_BINARY);  // Windows would change line ends, which breaks UTF-16.
#endif
  errno = 0;
  write(std::cout);
  if (std::cout.flush()) return;
  throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(), "cannot write to standard output");
}

Section Output::flags(bool paths) {
  std::vector<std::pair<std::string, std::optional<std::string>>> formats{
      {"json", "json"}, {"svg", "svg"}, {"dxf", "dxf"}, {"csv", "csv"}, {"geojson", "geojson"}};
  if (paths) formats.emplace_back("gcode", "gcode");
  return {
      "Output",
      {{"-o,--output", "FILE", onto(files_),
        text("Write ", paths ? ".nc, .gcode, " : "", ".json, .svg, .dxf, .csv or .geojson; may be repeated"), false,
        true},
       {"--format", text("json|svg|dxf|csv|geojson", paths ? "|gcode" : ""), one_of(format_, std::move(formats)),
        "Write to standard output (default without -o: json)"},
       {"--plain", "", into(plain_), "SVG: only the paths, not the diagnostic picture"},
       {"--edges", "", into(edges_),
        paths ? "DXF: a LINE or an ARC for each move, not polylines"
              : "DXF: an entity for each side between corners, a LINE if straight"},
       {"--samples", "N", into(samples_), "CSV: N evenly spaced points, not a close polyline"},
       {"--title", "TEXT", into(title_), paths ? "The title in G-code, SVG and JSON" : "The title in SVG and JSON"}}};
}

Section Output::gcode_flags() {
  return {
      "G-code",
      {{"--feed", "F", into(feed_), "The speed of a cut, for each minute (default 600 mm, or 24 inches)"},
       {"--before", "LINE", onto(before_), "A line for the start of each cut, such as M3; may be repeated", false,
        true},
       {"--after", "LINE", onto(after_), "A line for the end of each cut, such as M5; may be repeated", false, true}}};
}

void Output::check(const std::vector<std::string>& inputs, bool paths) const {
  std::ostringstream trial;
  batten::write_csv(trial, {}, samples_);   // Throws if the number of samples will not do.
  batten::write_gcode(trial, {}, {feed_});  // Likewise for the feed.
  for (const std::string& file : files_) {
    if (file == "-") continue;
    require_known_format(file, paths);
    require_writable(file, inputs);
  }
  if (plain_ && !writes("svg")) tell("--plain has no effect without SVG: add -o FILE.svg or --format svg");
  if (edges_ && !writes("dxf")) tell("--edges has no effect without DXF: add -o FILE.dxf or --format dxf");
  if (samples_ > 0 && !writes("csv")) tell("--samples has no effect without CSV: add -o FILE.csv or --format csv");
  if ((feed_ > 0 || !before_.empty() || !after_.empty()) && !writes("gcode"))
    tell("--feed, --before and --after have no effect without G-code: add -o FILE.nc or --format gcode");
}

bool Output::writes(const std::string& format) const {
  const auto has_it = [&](const std::string& file) { return format_of(file) == format; };
  return format_ == format || std::any_of(files_.begin(), files_.end(), has_it);
}

void Output::write(batten::Document& document) const {
  if (title_) document.title = *title_;
  if (writes("dxf")) {
    for (const batten::Remark& note : batten::dxf_remarks(document, {edges_})) {
      document.report.notes.push_back(document.report.remarks.emplace_back(batten::reworded(note, as_flag)).text);
    }
  }
  const batten::SaveOptions options{plain_, samples_, edges_, {feed_, before_, after_}};
  for (const std::string& file : files_) {
    if (file != "-") writing(file, [&] { batten::save(file, document, options); });
  }
  if (!files_.empty() && !format_ && std::count(files_.begin(), files_.end(), "-") == 0) return;
  write_to_standard_output([&](std::ostream& out) { write_as(format_.value_or("json"), out, document, options); });
}

std::string summary(const batten::Document& document) {
  const batten::Report& report = document.report;
  std::string line = text(to_string(report.status), ": ");
  const auto add = [&](bool wanted, const std::string& part) { line += wanted ? part + ", " : ""; };
  add(!document.sources.empty() && report.points > 0, counted(report.points, "point"));
  add(!report.outliers.empty(), counted(report.outliers.size(), "outlier"));
  add(report.noise > 0, "noise " + rounded(report.noise));
  add(document.curves.size() != 1 && document.paths.empty(), counted(document.curves.size(), "curve"));
  add(document.paths.size() > 1, counted(document.paths.size(), "path"));
  add(true, size_of(document.curves, document.paths));
  add(!document.singular_points.empty(), counted(document.singular_points.size(), "singular point"));
  add(report.points > 0, "max error " + rounded(report.max_error) + ", rms " + rounded(report.rms_error));
  // Between sparse points a curve may go far beyond the tolerance, which the errors at the points do not show.
  add(report.max_bulge > 2 * std::max(document.tolerance, report.max_error),
      "up to " + rounded(report.max_bulge) + " from the polyline (--bulge sets the limit)");
  line += duration(report.seconds);
  return report.message.empty() ? line : line + "; " + report.message;
}

}  // namespace cli
