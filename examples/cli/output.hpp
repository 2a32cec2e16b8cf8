#pragma once

#include <batten/io/document.hpp>

#include "usage.hpp"

namespace cli {

/// Where and how a document is written.
class Output {
 public:
  /// With `paths`, G-code is among the formats.
  Section flags(bool paths);
  Section gcode_flags();

  /// Refuses, before any work is done, files that cannot be written or that are among the inputs.
  void check(const std::vector<std::string>& inputs, bool paths) const;

  /// Gives the document the title that was asked for and any notes on its formats, and writes it.
  void write(batten::Document& document) const;

 private:
  [[nodiscard]] bool writes(const std::string& format) const;

  std::vector<std::string> files_;
  std::optional<std::string> format_;
  std::optional<std::string> title_;
  std::size_t samples_ = 0;
  bool plain_ = false;
  bool edges_ = false;
  double feed_ = 0;
  std::vector<std::string> before_;
  std::vector<std::string> after_;
};

/// A file's extension, in lower case and without its dot. All those of G-code give "gcode".
std::string format_of(const std::string& file);

/// Refuses a file that cannot be written, or that is among the inputs.
void require_writable(const std::string& file, const std::vector<std::string>& inputs);

/// Throws `std::system_error` if the system refuses.
void write_to_standard_output(const std::function<void(std::ostream&)>& write);

/// The one line that sums up a document.
std::string summary(const batten::Document& document);

}  // namespace cli
