#include <batten/io/svg_options.hpp>

#include "command.hpp"
#include "constraint_flags.hpp"
#include "driving_flags.hpp"
#include "fit_files.hpp"
#include "sections.hpp"
#include "tolerance_flags.hpp"

namespace cli {
namespace {

class FitCommand : public Command {
 public:
  Usage usage() override {
    return {"fit",
            "Fit a curve to each file's points, or to each of its outlines",
            {input_flags(), tolerance_flags(request_, has_tolerance_, "How far a point may be from the curve"),
             curve_flags(), constraints_.flags(options().constraints), driving_.flags(request_), font_flags(),
             section_flags(), method_flags()},
            "Examples:\n"
            "  batten fit coast.csv --closed -t 0.5 -o coast.svg\n"
            "  batten fit glyph.csv --closed -t 2 --corner-angle 30 --extrema --grid 1 --plain -o glyph.svg\n"
            "  batten fit contours.csv --closed --split level -t 0.5 -o contours.dxf\n"
            "  batten fit countries.geojson -t 0.02 -o smooth.geojson\n"
            "  batten fit track.csv -t auto --outliers 0.05 --parameters time -o track.svg\n"
            "  batten fit plan.csv -t 0.8 --min-radius 1.5 --avoid walls.csv --clearance 0.4 -o drive.svg\n"
            "  batten fit root.dat tip.dat --compatible -t 1e-4 -o wing.dxf\n"
            "  batten fit poses.txt --columns 2,3,4 --parameters 1 -t 0.01 > flight.json"};
  }

  [[nodiscard]] std::vector<std::string> inputs() const override {
    std::vector<std::string> all = files_;
    if (start_) all.push_back(*start_);
    for (const std::string& file : driving_.files()) all.push_back(file);
    return all;
  }

  batten::Options& options() override { return request_.options; }

  batten::Document run() override {
    require_tolerance(has_tolerance_ || constraints_.has_tolerances(), options().constraints);
    reading_.extra_columns = constraints_.columns();
    reading_.tolerance = options().tolerance;
    request_.split_at_gaps = reading_.split == "gaps";
    if (request_.split_at_gaps) reading_.split = "none";
    if (start_) request_.start = read_curve(*start_);
    std::vector<Input> inputs;
    for (const std::string& file : files_) inputs.push_back(read_input(file, reading_));
    require(request_.compatible || landmarks_.empty(), "--landmarks is for --compatible sections");
    if (request_.compatible) {
      inputs = {as_sections(inputs)};
      request_.landmarks = landmarks_in(inputs.front(), landmarks_);
    }
    driving_.read(request_, reading_);
    batten::Document document = fit_files(inputs, [&] {
      std::vector<std::vector<double>> coordinates;
      std::vector<batten::CurveRequest> requests;
      requests.reserve(inputs.size());
      for (Input& input : inputs)
        requests.push_back(request_for(input, coordinates.emplace_back(coordinates_of(input))));
      return batten::fit_many(requests);
    });
    document.obstacles = driving_.obstacles();
    document.origin = reading_.origin;
    return document;
  }

 private:
  /// Takes over the input's other columns.
  batten::CurveRequest request_for(Input& input, std::span<const double> coordinates) const {
    require(!input.loops || (!request_.unordered && !request_.split_at_gaps), input.name,
            ": its outlines are apart and in order: leave out --unordered and --split");
    batten::CurveRequest request = request_with(request_, input, coordinates, bulge_);
    constraints_.fill(request.options.constraints, std::move(input.table.extra));
    return request;
  }

  Section input_flags() {
    return {
        "Input",
        {
            {"FILE", "", onto(files_), "Tables, airfoils, PLY, GPX, GeoJSON or SVG; - is standard input", true, true},
            columns_flag(reading_, false),
            decimal_flag(reading_),
            {"--split", "blank|gaps|none|COLUMN", into(reading_.split),
             "What parts a table into outlines, to be fitted together"},
        }};
  }

  Section curve_flags() {
    return {"Curve",
            {{"--closed", "", into(options().closed), "Make a periodic loop"},
             {"--unordered", "", into(request_.unordered), "The points are in no order, perhaps a noisy band"},
             {"--degree", "K", into(request_.degree), "From 1 to 5 (default 3)"},
             {"--bulge", "B", into(bulge_), "Stay within T + B * length of each chord (default 0.25; maps 0)"},
             {"--convex", "", into(request_.convex), "Turn only one way, with no inflection"},
             {"--any-shape", "", [this](const std::string&) { options().keep_shape = false; },
              "Allow folds, kinks and crossings that the points lack"}}};
  }

  Section font_flags() {
    return {"Fonts",
            {{"--extrema", "", into(request_.extrema),
              "Put a node at each extremum in x and y, and keep stems exactly straight"},
             {"--grid", "STEP", into(request_.grid), "Put each node and handle on a multiple of STEP"}}};
  }

  Section section_flags() {
    const auto add_landmarks = [this](const std::string& word) { into(landmarks_.emplace_back())(word); };
    return {"Sections",
            {{"--compatible", "", into(request_.compatible),
              "Give all curves one knot vector, with like places at like parameters"},
             {"--landmarks", "I,J,...", add_landmarks, "Points that correspond, counted from 0; once for each section",
              false, true}}};
  }

  Section method_flags() {
    return {"Method",
            {{"--method", "NAME", into(request_.method),
              "free-knots (default), dominant-points, sdm, lu-milios, drivable, even-speed, font-outline or convex"},
             {"--foot", "NAME", into(request_.foot), "How feet are found: newton (default), laguerre or fast-marching"},
             {"--as-published", "", into(request_.as_published), "Leave out what we add to a published method"},
             {"--start", "FILE", into(start_), "For sdm and lu-milios: start from the curve in this JSON file"},
             effort_flag(options().effort),
             fewest_flag(options().fewest)}};
  }

  std::vector<std::string> files_;
  std::optional<std::string> start_;
  std::vector<std::vector<std::size_t>> landmarks_;
  Reading reading_;
  batten::CurveRequest request_;
  bool has_tolerance_ = false;
  std::optional<double> bulge_;
  ConstraintFlags constraints_;
  DrivingFlags driving_;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace cli
