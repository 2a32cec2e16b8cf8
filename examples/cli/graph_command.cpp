

#include "command.hpp"
#include "constraint_flags.hpp"
#include "fit_files.hpp"
#include "tolerance_flags.hpp"

namespace cli {
namespace {

class GraphCommand : public Command {
 public:
  Usage usage() override {
    return {
        "graph",
        "Fit a function y(x) to the values of each file",
        {input_flags(), tolerance_flags(request_, has_tolerance_, "How far a value may be from the function, along y"),
         function_flags(), constraints_.graph_flags(options().constraints)},
        "Examples:\n"
        "  batten graph heat.csv -t auto -o heat.svg\n"
        "  batten graph dose.csv -t 2 --monotone increasing > dose.json\n"
        "  batten graph light.csv --columns hour,lux -t auto --at-least 0 --period 24 -o day.svg\n"
        "  batten graph log.csv --columns time,level --control-points 12 --norm rms"};
  }

  [[nodiscard]] std::vector<std::string> inputs() const override { return files_; }

  batten::Options& options() override { return request_.options; }

  batten::Document run() override {
    require_tolerance(has_tolerance_ || constraints_.has_tolerances(), options().constraints);
    reading_.split = "none";
    reading_.extra_columns = constraints_.columns();
    std::vector<Input> inputs;
    std::vector<batten::GraphRequest> requests;
    inputs.reserve(files_.size());
    requests.reserve(files_.size());
    for (const std::string& file : files_)
      requests.push_back(request_for(inputs.emplace_back(read_input(file, reading_))));
    return fit_files(inputs, [&] { return batten::fit_many(requests); });
  }

 private:
  /// Takes over the input's other columns.
  batten::GraphRequest request_for(Input& input) const {
    const Eigen::MatrixXd& points = input.table.points;
    require(!input.loops, input.name, ": it holds outlines: a graph needs a table of x and y");
    require(points.cols() == 2, input.name, ": the points have ", points.cols(),
            " coordinates: a graph needs 2, which --columns can pick");
    batten::GraphRequest request = request_;
    request.name = input.name;
    request.x = {points.col(0).data(), input.table.lines.size()};
    request.y = {points.col(1).data(), input.table.lines.size()};
    constraints_.fill(request.options.constraints, std::move(input.table.extra));
    return request;
  }

  Section input_flags() {
    return {"Input",
            {{"FILE", "", onto(files_), "Tables of x and y, in any order; - is standard input", true, true},
             columns_flag(reading_, true),
             decimal_flag(reading_)}};
  }

  Setter bends(batten::Convexity way) {
    return [this, way](const std::string&) {
      require(request_.convexity == batten::Convexity::no, "a function cannot be both convex and concave");
      request_.convexity = way;
    };
  }

  Setter period() {
    return [this](const std::string& word) {
      request_.period = value_of<double>(word);
      require(request_.period != 0, "a period must be above 0");
    };
  }

  Section function_flags() {
    using batten::Monotone;
    return {"Function",
            {{"--degree", "K", into(request_.degree), "From 1 to 5 (default 3)"},
             {"--monotone", "increasing|decreasing",
              one_of(request_.monotone, {{"increasing", Monotone::increasing}, {"decreasing", Monotone::decreasing}}),
              "Never fall, or never rise"},
             {"--convex", "", bends(batten::Convexity::convex), "The slope never falls"},
             {"--concave", "", bends(batten::Convexity::concave), "The slope never rises"},
             {"--at-least", "Y", into(request_.at_least), "Never go below Y"},
             {"--at-most", "Y", into(request_.at_most), "Never go above Y"},
             {"--period", "P", period(), "Repeat after P, in the unit of x: seconds, if x is dates"},
             fewest_flag(options().fewest),
             effort_flag(options().effort)}};
  }

  std::vector<std::string> files_;
  Reading reading_;
  batten::GraphRequest request_;
  bool has_tolerance_ = false;
  ConstraintFlags constraints_;
};

}  // namespace

std::unique_ptr<Command> graph_command() { return std::make_unique<GraphCommand>(); }

}  // namespace cli
