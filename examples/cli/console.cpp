#include "console.hpp"

#include <batten/io/unicode.hpp>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <mutex>

// Standard C++ cannot tell a terminal from a file. Where the system cannot either, no progress is shown.
#if __has_include(<unistd.h>)
#include <unistd.h>
#define BATTEN_CLI_TERMINAL (isatty(2) != 0)
#elif __has_include(<io.h>)
#include <io.h>
#define BATTEN_CLI_TERMINAL (_isatty(2) != 0)
#else
#define BATTEN_CLI_TERMINAL false
#endif

namespace cli {
namespace {

using Clock = std::chrono::steady_clock;

bool quiet = false;
std::atomic<bool> interrupted = false;
std::mutex mutex;
std::size_t progress_width = 0;

/// Prints over the progress line, if there is one. The caller holds the mutex.
void overwrite(const std::string& line) {
  if (progress_width > 0) std::fputs(('\r' + std::string(progress_width, ' ') + '\r').c_str(), stderr);
  std::fputs(line.c_str(), stderr);
  progress_width = line.ends_with('\n') ? 0 : line.size();
}

void on_interrupt(int signal) {
  interrupted = true;
  std::signal(signal, SIG_DFL);
}

/// A program that was started with interrupts ignored, as a background job is, goes on ignoring them.
void handle_interrupt(void (*handler)(int)) {
  if (std::signal(SIGINT, handler) == SIG_IGN) std::signal(SIGINT, SIG_IGN);
}

}  // namespace

void warn(std::string_view line) {
  const std::scoped_lock lock(mutex);
  overwrite(batten::detail::io::printable(line) + '\n');
}

void tell(std::string_view line) {
  if (!quiet) warn(line);
}

void be_quiet() { quiet = true; }

batten::Observer progress() {
  if (quiet || !BATTEN_CLI_TERMINAL) return {};
  return [due = Clock::now() + std::chrono::milliseconds(500)](const batten::Iteration& iteration) mutable {
    if (Clock::now() < due) return true;
    due = Clock::now() + std::chrono::milliseconds(100);
    const std::scoped_lock lock(mutex);
    overwrite(batten::detail::text(iteration.stage, ": ", iteration.control_points, " control points, error ",
                                   batten::detail::rounded(iteration.error), " (Ctrl-C stops)"));
    return true;
  };
}

const std::atomic<bool>* catch_interrupt() {
  handle_interrupt(on_interrupt);
  return &interrupted;
}

void release_interrupt() { handle_interrupt(SIG_DFL); }

}  // namespace cli
