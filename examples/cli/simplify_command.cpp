#include "simplify_command.hpp"

#include <batten/io/simplify.hpp>

#include "console.hpp"
#include "input.hpp"
#include "output.hpp"
#include "setters.hpp"
#include "wording.hpp"

namespace cli {
namespace {

/// A name with the extension of another format would hide what the file is.
void require_same_format(const std::string& output, const std::string& format) {
  const std::string named = format_of(output);
  const bool is_other = named == "svg" || named == "gpx" || named == "geojson" || named == "dxf" || named == "csv" ||
                        named == "gcode" || (named == "json" && format != "geojson");
  require(named == format || !is_other, "cannot write ", output, ": the result is a .", format,
          " file, as the input is; batten fit converts");
}

std::string summary_of(const batten::Simplified& result) {
  const std::string noun = result.format == "svg" ? "node" : result.format == "gpx" ? "point" : "position";
  const bool smaller = result.bytes.size() < result.bytes_before;
  return text(to_string(result.report.status), ": ", result.nodes_after, " of ", counted(result.nodes_before, noun),
              ", ", result.bytes.size(), " of ", counted(result.bytes_before, "byte"), ", ",
              duration(result.report.seconds), result.ok() ? "" : "; " + result.report.message,
              smaller ? "" : "; the file is unchanged");
}

}  // namespace

Usage SimplifyCommand::usage() {
  const auto set_tolerance = [this](const std::string& word) {
    in_metres_ = word.size() > 1 && word.ends_with('m') && !word.ends_with("mm");
    const bool in_kilometres = word.size() > 2 && word.ends_with("km");
    tolerance_ = (in_kilometres ? 1000 : 1) * value_of<double>(word.substr(0, word.size() - (in_kilometres ? 2
                                                                                             : in_metres_  ? 1
                                                                                                           : 0)));
  };
  return {"simplify",
          "Give back an SVG, GeoJSON or GPX file with fewer nodes, and all else as it was",
          {{"Input", {{"FILE", "", into(file_), "SVG, GeoJSON or GPX; - is standard input", true}}},
           {"Tolerance",
            {{"-t,--tolerance", "T", set_tolerance,
              "How far a line may move: in the file's units, or in metres for GPX and, as in 50m, for a map"}}},
           {"Output", {{"-o,--output", "FILE", into(output_), "Write the file here (default: standard output)"}}}},
          "Examples:\n"
          "  batten simplify logo.svg -t 0.1 -o small.svg\n"
          "  batten simplify countries.geojson -t 500m -o small.geojson\n"
          "  batten simplify ride.gpx -t 3 -o small.gpx"};
}

int SimplifyCommand::run() const {
  require(tolerance_.has_value(),
          "--tolerance is required: it is how far a line may move, such as a thousandth of a drawing's width");
  if (output_ != "-") require_writable(output_, {file_});
  batten::Simplified result;
  read_file(file_, [&](std::istream& source) {
    result = batten::simplify(source, {tolerance_.value_or(0), in_metres_, options_.threads, options_.time_limit});
  });
  if (output_ == "-") {
    write_to_standard_output([&](std::ostream& out) { out << result.bytes; });
  } else {
    require_same_format(output_, result.format);
    writing(output_, [&] { batten::save(output_, result); });
  }
  for (const batten::Remark& note : result.report.remarks) tell("note: " + in_flags(note));
  (result.ok() ? tell : warn)(summary_of(result));
  return result.ok() ? 0 : 1;
}

}  // namespace cli
