// Any bytes give InvalidInput, or a file that is no larger and can be simplified again.

#include <batten/io/simplify.hpp>
#include <sstream>

#include "fuzz/fuzz.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::istringstream in(fuzz::text_of(data, size));
  std::string smaller;
  fuzz::unless_refused([&] { smaller = batten::simplify(in, {.tolerance = 1, .time_limit = 1}).bytes; });
  fuzz::expect(smaller.size() <= size, "no more bytes");
  std::istringstream again(smaller);
  if (!smaller.empty()) static_cast<void>(batten::simplify(again, {.tolerance = 2, .time_limit = 1}));
  return 0;
}
