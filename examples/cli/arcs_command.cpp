#include <batten/request.hpp>

#include "command.hpp"
#include "console.hpp"
#include "fit_files.hpp"
#include "input.hpp"
#include "setters.hpp"

namespace cli {
namespace {

class ArcsCommand : public Command {
 public:
  Usage usage() override {
    return {"arcs",
            "Fit lines and circular arcs to each file's points, or to each of its outlines",
            {input_flags(), path_flags()},
            "Examples:\n"
            "  batten arcs part.csv --closed -t 0.02 --bulge 0 -o part.dxf\n"
            "  batten arcs cam.csv --closed -t 0.005 --smooth --feed 300 -o cam.nc\n"
            "  batten arcs logo.svg -t 0.1 --before \"M3 S1000\" --after M5 -o logo.gcode"};
  }

  [[nodiscard]] std::vector<std::string> inputs() const override { return files_; }
  [[nodiscard]] bool makes_paths() const override { return true; }

  batten::Options& options() override { return request_.options; }

  batten::Document run() override {
    require(tolerance_.has_value(),
            "--tolerance is required: it is how far a point may be from the path, in the points' units");
    reading_.tolerance = options().tolerance = tolerance_.value_or(0);
    request_.lines_and_arcs = asked_;
    request_.split_at_gaps = reading_.split == "gaps";
    if (request_.split_at_gaps) reading_.split = "none";
    std::vector<Input> inputs;
    std::vector<std::vector<double>> coordinates;
    std::vector<batten::CurveRequest> requests;
    inputs.reserve(files_.size());
    requests.reserve(files_.size());
    for (const std::string& file : files_) {
      Input& input = inputs.emplace_back(read_input(file, reading_));
      require(!input.loops || !request_.split_at_gaps, input.name, ": its outlines are apart: leave out --split");
      if (input.from_svg && input.unit == 0 && !unit_)
        tell(input.name + ": the drawing has no physical size, so a unit is taken as 1 mm: see --units");
      input.unit = unit_.value_or(input.from_gpx ? 1000 : input.unit > 0 ? input.unit : 1);
      require(input.unit == inputs.front().unit, "the files have different units: fit them one at a time");
      requests.push_back(request_with(request_, input, coordinates.emplace_back(coordinates_of(input)), bulge_));
    }
    batten::Document document = fit_files(inputs, [&] { return batten::fit_many(requests); });
    document.origin = reading_.origin;
    return document;
  }

 private:
  Section input_flags() {
    return {"Input",
            {{"FILE", "", onto(files_), "Tables, airfoils, GeoJSON or SVG; - is standard input", true, true},
             columns_flag(reading_, true),
             decimal_flag(reading_),
             {"--split", "blank|gaps|none|COLUMN", into(reading_.split), "What parts a table into outlines"},
             {"--units", "mm|cm|m|inch|px",
              one_of(unit_, {{"mm", 1}, {"cm", 10}, {"m", 1000}, {"inch", 25.4}, {"px", 25.4 / 96}}),
              "Those of the points (default: an SVG's own, m for GPX, or else mm)"}}};
  }

  Section path_flags() {
    batten::Constraints& constraints = options().constraints;
    return {"Path",
            {{"-t,--tolerance", "T", into(tolerance_), "How far a point may be from the path"},
             {"--closed", "", into(options().closed), "Make a loop"},
             {"--bulge", "B", into(bulge_), "Stay within T + B * length of each chord (default 0.25; maps 0)"},
             {"--smooth", "", into(asked_.smooth), "Make the path tangent at every joint but the corners"},
             {"--corner-angle", "DEGREES", into(constraints.corner_angle),
              "Keep a corner where the points turn by more (with --smooth: 60)"},
             {"--corners", "I,J,...", into(constraints.corners), "Keep a corner exactly on these points"},
             {"--effort", "fast|normal|best", effort_flag(options().effort).set,
              "Less time, or fewer moves (default normal)"}}};
  }

  std::vector<std::string> files_;
  Reading reading_;
  batten::CurveRequest request_;
  batten::LinesAndArcs asked_;
  std::optional<double> tolerance_;
  std::optional<double> bulge_;
  std::optional<double> unit_;
};

}  // namespace

std::unique_ptr<Command> arcs_command() { return std::make_unique<ArcsCommand>(); }

}  // namespace cli
