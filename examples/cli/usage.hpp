#pragma once

// Commands describe their arguments with these types, so that only usage.cpp has to compile CLI11.

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

/// Takes one word of the command line. Throws `batten::InvalidInput` if the word will not do.
using Setter = std::function<void(const std::string&)>;

/// An option or a positional argument.
struct Flag {
  std::string names{};  ///< As "-o,--output"; a name without dashes is positional.
  std::string value{};  ///< What --help calls the value; empty for a switch.
  Setter set{};
  std::string help{};
  bool required = false;
  bool repeats = false;
};

/// Flags that --help lists under one heading.
struct Section {
  std::string heading{};
  std::vector<Flag> flags{};
};

/// A command, as the parser and --help see it.
struct Usage {
  std::string name{};
  std::string summary{};
  std::vector<Section> sections{};
  std::string examples{};
  /// Picks out the words that start with a dash and yet are values. May be empty.
  std::function<bool(std::string_view)> is_value{};
};

/// What the command line asks for: a command, or else only an exit status, as after --help.
struct Parsed {
  std::optional<std::size_t> command{};
  int status = 0;
};

/// Calls the setters of the flags that were given. Prints help, the version or what is wrong.
Parsed parse(int argc, const char* const* argv, const std::vector<Usage>& commands);

}  // namespace cli
