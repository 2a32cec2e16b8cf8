#include "console.hpp"

#include <chrono>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "text.hpp"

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

std::size_t progress_width = 0;

/// The number of bytes of the character beyond ASCII that starts a text, or 0 if they are not valid UTF-8.
std::size_t sequence_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (std::size_t k = 1; k < length; ++k) {
    // The second byte rules out overlong forms, surrogates and codes beyond Unicode.
    const int least = k == 1 && lead == 0xE0 ? 0xA0 : k == 1 && lead == 0xF0 ? 0x90 : 0x80;
    const int most = k == 1 && lead == 0xED ? 0x9F : k == 1 && lead == 0xF4 ? 0x8F : 0xBF;
    const int byte = k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0;
    if (byte < least || byte > most) return 0;
  }
  return length;
}

/// A file's name may hold any bytes. Those that are not UTF-8 are taken as Latin-1, and control characters become
/// spaces.
std::string safe_to_show(std::string_view line) {
  std::string out;
  while (!line.empty()) {
    const auto byte = static_cast<unsigned char>(line[0]);
    const std::size_t length = sequence_length(line);
    std::string character(line.substr(0, std::max<std::size_t>(length, 1)));
    line.remove_prefix(character.size());
    if (length == 0 && byte >= 0x80) character = {static_cast<char>(0xC0 | byte >> 6), static_cast<char>(byte & 0xBF)};
    out += character < " " || (character >= "\x7F" && character < "\xC2\xA0") ? " " : character;
  }
  return out;
}

/// Prints over the progress line, if there is one.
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

volatile std::sig_atomic_t held_signal = 0;

void hold(int signal) { held_signal = signal; }

/// While it lives, it holds back the signals that end a program. Then it passes on the last that came.
class HeldSignals {
 public:
  HeldSignals() {
    for (std::size_t k = 0; k < std::size(signals); ++k) handlers_[k] = std::signal(signals[k], hold);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() {
    for (std::size_t k = 0; k < std::size(signals); ++k) std::signal(signals[k], handlers_[k]);
    const int signal = held_signal;
    held_signal = 0;
    if (signal != 0) std::raise(signal);
  }

 private:
#ifdef SIGHUP
  static constexpr int signals[]{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGALRM};
#else
  static constexpr int signals[]{SIGINT, SIGTERM};
#endif
  void (*handlers_[std::size(signals)])(int){};
};

}  // namespace

void warn(std::string_view line) { overwrite(safe_to_show(line) + '\n'); }

void tell(std::string_view line) {
  if (!quiet) warn(line);
}

void be_quiet() { quiet = true; }

batten::Observer progress() {
  if (quiet || !BATTEN_CLI_TERMINAL) return {};
  return [due = Clock::now() + std::chrono::milliseconds(500)](const batten::Iteration& iteration) mutable {
    if (Clock::now() < due) return true;
    due = Clock::now() + std::chrono::milliseconds(100);

    overwrite(text(iteration.stage, ": ", iteration.control_points, " control points, error ", rounded(iteration.error),
                   " (Ctrl-C stops)"));
    return true;
  };
}

const std::atomic<bool>* catch_interrupt() {
  handle_interrupt(on_interrupt);
  return &interrupted;
}

void release_interrupt() { handle_interrupt(SIG_DFL); }

void writing(const std::string& file, const std::function<void()>& work) {
#ifdef SIGXFSZ
  std::signal(SIGXFSZ, SIG_IGN);  // A write beyond the limit on a file's size then fails, with a message.
#endif
  std::error_code ignored;
  if (std::filesystem::is_other(file, ignored)) return work();
  const HeldSignals held;
  work();
}

}  // namespace cli
