#pragma once

// Standard error, and the keyboard's interrupt.

#include <atomic>
#include <batten/core/options.hpp>
#include <string_view>

namespace cli {

/// Prints a line on standard error, unless the program was told to be quiet.
void tell(std::string_view line);

/// Prints a line on standard error even so.
void warn(std::string_view line);

/// Silences `tell` and the progress line.
void be_quiet();

/// An observer that shows a long fit's progress, or none unless standard error is a terminal.
batten::Observer progress();

/// From now on Ctrl-C sets the flag that this returns, and a second one ends the program.
const std::atomic<bool>* catch_interrupt();

/// From now on Ctrl-C ends the program.
void release_interrupt();

/// Does work that replaces a file. A signal that would end the program waits until it is done, so that no temporary
/// file is left. That does not hold for a pipe or a device, which may never take the bytes.
void writing(const std::string& file, const std::function<void()>& work);

}  // namespace cli
