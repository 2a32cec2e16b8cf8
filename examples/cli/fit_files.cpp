#include "fit_files.hpp"

#include <batten/io/answer.hpp>
#include <filesystem>

#include "console.hpp"
#include "text.hpp"
#include "wording.hpp"

namespace cli {
namespace {

using Wording = batten::Remark::Wording;

/// A complaint counts the points as the files have them.
batten::Answer answer_or_complain(const std::vector<Input>& inputs, const std::function<batten::Answer()>& fit) {
  try {
    return fit();
  } catch (const batten::InvalidInput& error) {
    std::vector<std::size_t> lines;
    for (const Input& input : inputs) lines.insert(lines.end(), input.table.lines.begin(), input.table.lines.end());
    throw batten::InvalidInput(batten::reworded(error.remark(), [&](Wording& wording) { add_line(wording, lines); }));
  }
}

void tell_of(const Input& input, const batten::Report& report, std::span<const batten::Answer::Curve> curves) {
  std::size_t size = 0;
  for (const batten::Answer::Curve& curve : curves) size += curve.moves.empty() ? curve.size() : curve.moves.size();
  tell(text(input.name, ": ", to_string(report.status), ": ", counted(report.points, "point"), ", ",
            counted(size, curves.empty() || curves[0].moves.empty() ? "control point" : "move"), ", max error ",
            rounded(report.max_error)));
  if (input.features) tell(input.name + ": among several files, a map loses its features and properties");
}

}  // namespace

batten::Document fit_files(const std::vector<Input>& inputs, const std::function<batten::Answer()>& fit) {
  batten::Answer answer = answer_or_complain(inputs, fit);
  batten::Document document = batten::to_document(answer);
  std::vector<std::size_t> lines;  // A report counts the points through the curves.
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const batten::PointTable& table = inputs[k].table;
    const auto curves = std::span(answer.curves).subspan(document.sources.size(), answer.parts[k].curves);
    for (batten::Answer::Curve& curve : curves) {
      document.sources.push_back({table.points(curve.points, Eigen::all), std::move(curve.parameters)});
      for (const std::size_t point : curve.points) lines.push_back(table.lines[point]);
    }
    if (inputs.size() > 1) tell_of(inputs[k], answer.parts[k].report, curves);
    document.title += (k == 0 ? "" : ", ") + std::filesystem::path(inputs[k].name).filename().string();
  }
  batten::reword(document.report, [&](Wording& wording) { add_line(wording, lines); });
  if (inputs.size() == 1) document.features = inputs.front().features;
  const auto has_same_unit = [&](const Input& input) { return input.unit == inputs.front().unit; };
  if (std::ranges::all_of(inputs, has_same_unit)) {
    document.unit = inputs.front().unit;
  } else {
    tell("the files have different units, so their physical sizes are not kept");
  }
  return document;
}

}  // namespace cli
