// Whatever the library's own parser reads, the C library reads to the same double.

#include <batten/io/number/by_strtod.hpp>

#include "fuzz/fuzz.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text = fuzz::text_of(data, size);
  double value = 0;
  const auto [end, error] = batten::detail::io::parse_by_strtod(text.data(), text.data() + size, value);
  if (error != std::errc() || std::isnan(value)) return 0;
  const std::string number(text.data(), end);
  char* their_end = nullptr;
  fuzz::expect(std::strtod(number.c_str(), &their_end) == value && *their_end == '\0', "the value of " + number);
  return 0;
}
