#pragma once

#include <batten/core/option_types.hpp>

#include "usage.hpp"

namespace cli {

/// Unlike a `Command`, it makes no document: it gives back the user's own file.
class SimplifyCommand {
 public:
  /// Its flags store into its members.
  Usage usage();

  /// It reads only the threads and the time limit.
  batten::Options& options() { return options_; }

  /// Returns the exit status.
  [[nodiscard]] int run() const;

 private:
  std::string file_;
  std::string output_ = "-";
  std::optional<double> tolerance_;
  bool in_metres_ = false;
  batten::Options options_;
};

}  // namespace cli
