#pragma once

#include <batten/core/options.hpp>
#include <batten/io/document.hpp>
#include <memory>

#include "setters.hpp"

namespace cli {

/// One of the program's commands. It keeps its arguments as members, and makes a document of them.
/// The program adds the flags for output, threads and time, writes the document and sums it up.
class Command {
 public:
  virtual ~Command() = default;

  /// The command's own flags, which store into its members.
  virtual Usage usage() = 0;

  /// The files that it will read, which no output may replace.
  [[nodiscard]] virtual std::vector<std::string> inputs() const { return {}; }

  /// Those of its request. The program sets the threads, the time limit, the cancel flag and the observer.
  virtual batten::Options& options() = 0;

  /// Whether it makes lines and arcs, which can be written as G-code.
  [[nodiscard]] virtual bool makes_paths() const { return false; }

  virtual batten::Document run() = 0;
};

std::unique_ptr<Command> fit_command();
std::unique_ptr<Command> arcs_command();
std::unique_ptr<Command> graph_command();
std::unique_ptr<Command> algebraic_command();
std::unique_ptr<Command> implicit_command();

}  // namespace cli
