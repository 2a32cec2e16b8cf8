#include "output.hpp"

#include <batten/io/save.hpp>
#include <iostream>

#include "setters.hpp"

namespace cli {

Section Output::flags() {
  return {"Output",
          {{.names = "-o,--output", .value = "FILE", .set = onto(files_), .help = "Write this file", .repeats = true}}};
}

void Output::check(const std::vector<std::string>& inputs) const {
  for (const std::string& file : files_) {
    for (const std::string& input : inputs) {
      std::error_code missing;
      require(!std::filesystem::equivalent(file, input, missing), file,
              " is an input: choose another name for the output");
    }
  }
}

void Output::write(const batten::Document& document) const {
  for (const std::string& file : files_) batten::save(file, document);
  if (files_.empty()) batten::write_json(std::cout, document);
}

std::string summary(const batten::Document& document) {
  std::size_t control_points = 0;
  for (const batten::CurveData& curve : document.curves) control_points += curve.size();
  const batten::Report& report = document.report;
  return text(to_string(report.status), ": ", document.curves.size(), " curves, ", control_points,
              " control points, max error ", batten::detail::rounded(report.max_error), ' ', report.message);
}

}  // namespace cli
