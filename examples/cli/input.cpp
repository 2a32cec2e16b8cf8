#include "input.hpp"

#include <batten/io/read_points.hpp>
#include <iostream>

#include "console.hpp"
#include "setters.hpp"

namespace cli {

Flag columns_flag(batten::ReadOptions& options) {
  return {"--columns", "X,Y[,Z]", into(options.columns), "The coordinates' columns, by name or by number from 1"};
}

std::string name_of(const std::string& file) { return file == "-" ? "standard input" : file; }

batten::PointTable read_input(const std::string& file, const batten::ReadOptions& options) {
  batten::PointTable table;
  try {
    table = file == "-" ? batten::read_points(std::cin, options) : batten::read_points(file, options);
  } catch (const batten::InvalidInput& error) {
    if (file != "-") throw;
    throw batten::InvalidInput(text(name_of(file), ": ", error.what()));
  }
  for (const std::string& note : table.notes) tell(text(name_of(file), ": ", note));
  return table;
}

}  // namespace cli
