#include "command.hpp"
#include "input.hpp"
#include "method.hpp"

namespace cli {
namespace {

class FitCommand : public Command {
 public:
  Usage usage() override {
    return {"fit", "Fit a curve to the points of each file", {input_flags(), curve_flags(), method_flags()}};
  }

  [[nodiscard]] std::vector<std::string> inputs() const override { return files_; }

  batten::Document run(batten::Options options) override {
    options_.threads = options.threads;
    options_.time_limit = options.time_limit;
    options_.cancel = options.cancel;
    options_.observer = std::move(options.observer);
    batten::PointTable table = read_input(files_.front(), reading_);
    Fitted fitted = fit(table.points, options_);
    return {.title = name_of(files_.front()),
            .curves = {fitted.curve},
            .report = fitted.report,
            .sources = {{std::move(table.points), std::move(fitted.parameters)}},
            .tolerance = options_.tolerance};
  }

 private:
  Section input_flags() {
    return {
        "Input",
        {
            {.names = "FILE", .set = onto(files_), .help = "Columns of numbers; - is standard input", .required = true},
            columns_flag(reading_),
        }};
  }

  Section curve_flags() {
    using batten::Norm;
    return {"Curve",
            {{"-t,--tolerance", "T", into(options_.tolerance), "How far a point may be from the curve; 0 interpolates",
              true},
             {"--closed", "", into(options_.closed), "Make a periodic loop"},
             {"--degree", "K", into(degree_), "From 1 to 5 (default 3)"},
             {"--norm", "max|rms|mean",
              one_of(options_.norm, {{"max", Norm::max}, {"rms", Norm::rms}, {"mean", Norm::mean}}),
              "Which measure of the distances T bounds (default max)"},
             {"--bulge", "B", into(options_.bulge), "Stay within T + B * length of each chord (default 0.25)"}}};
  }

  Section method_flags() {
    using batten::Effort;
    return {"Method",
            {{"--method", "NAME", into(method_), "free-knots (default), dominant-points, sdm or lu-milios"},
             {"--foot", "NAME", into(foot_), "How feet are found: newton (default), laguerre or fast-marching"},
             {"--effort", "fast|normal", one_of(options_.effort, {{"fast", Effort::fast}, {"normal", Effort::normal}}),
              "Less time, or fewer control points (default normal)"}}};
  }

  [[nodiscard]] Fitted fit(const Eigen::MatrixXd& points, const batten::Options& options) const {
    const OrderedFit ordered = find_fit({method_, foot_, static_cast<int>(points.cols()), degree_});
    return ordered(points, options);
  }

  std::vector<std::string> files_;
  batten::ReadOptions reading_;
  batten::Options options_;
  std::string method_ = "free-knots";
  std::string foot_;
  int degree_ = 3;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace cli
