#include <batten/io/answer.hpp>
#include <batten/request.hpp>

#include "command.hpp"
#include "input.hpp"

namespace cli {
namespace {

class AlgebraicCommand : public Command {
 public:
  Usage usage() override {
    return {"algebraic",
            "Fit a function of x and y whose zero set is the closed outlines",
            {input_flags(), field_flags()},
            "Examples:\n"
            "  batten algebraic cloud.csv -o shape.json\n"
            "  batten algebraic rim.csv hole.csv --ordered --tolerance 0.01 -o shape.svg"};
  }

  [[nodiscard]] std::vector<std::string> inputs() const override { return files_; }

  batten::Options& options() override { return request_.options; }

  batten::Document run() override {
    require(ordered_ || !options().closed,
            "--closed joins an outline's last point to its first, so it needs --ordered");
    reading_.split = "none";
    reading_.tolerance = options().tolerance;
    for (const std::string& file : files_) add_points(read_input(file, reading_));
    request_.points = coordinates_;
    request_.unordered = !ordered_;
    if (ordered_) request_.outlines = outlines_;
    batten::Document document = batten::to_document(batten::fit(request_));
    document.title = title_;
    document.sources = std::move(sources_);
    document.origin = reading_.origin;
    return document;
  }

 private:
  Section input_flags() {
    return {
        "Input",
        {{.names = "FILE",
          .set = onto(files_),
          .help = "Columns of x and y, in any order; - is standard input",
          .required = true,
          .repeats = true},
         columns_flag(reading_, true),
         decimal_flag(reading_),
         {"--ordered", "", into(ordered_), "Each file is one outline, with its points in order"},
         {"--closed", "", into(options().closed), "With --ordered: a gap from the last point to the first is a side"}}};
  }

  Section field_flags() {
    return {"Field",
            {{"--coefficients", "N", into(request_.coefficients), "N by N of them (default 17, or as few as T needs)"},
             {"--degree", "K", into(request_.degree), "From 2 (default) to 5"},
             {"-t,--tolerance", "T", into(options().tolerance),
              "How far a point may be from the zero set (default: no bound)"},
             norm_flag(options().norm),
             {"--seed", "N", into(request_.seed), "For the calibration's random choices (default 1)"},
             {"--as-published", "", into(request_.as_published), "End with the calibration, without our joint solve"}}};
  }

  /// A table is one outline, and a map or a drawing has its own.
  void add_points(Input input) {
    require(input.table.points.cols() == 2, input.name, " has points with ", input.table.points.cols(),
            " coordinates: an outline needs 2, which --columns can pick");
    const std::vector<double> own = coordinates_of(input);
    coordinates_.insert(coordinates_.end(), own.begin(), own.end());
    const std::size_t first = outlines_.empty() ? 0 : outlines_.back() + 1;
    for (std::size_t i = 0; i < own.size() / 2; ++i)
      outlines_.push_back(first + (input.loops ? input.table.outlines[i] : 0));
    if (sources_.empty()) title_ = input.name;
    sources_.push_back({std::move(input.table.points)});
  }

  std::vector<std::string> files_;
  Reading reading_;
  batten::AlgebraicRequest request_;
  bool ordered_ = false;
  std::vector<double> coordinates_;
  std::vector<std::size_t> outlines_;
  std::vector<batten::Source> sources_;
  std::string title_;
};

}  // namespace

std::unique_ptr<Command> algebraic_command() { return std::make_unique<AlgebraicCommand>(); }

}  // namespace cli
