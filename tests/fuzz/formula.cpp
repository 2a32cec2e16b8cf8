#include <batten/io/formula.hpp>
#include <cmath>

#include "fuzz/fuzz.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz::unless_refused([&] {
    const std::string text = fuzz::text_of(data, size);
    const double value = batten::Formula(text)(0.3, -0.7);
    if (text.find('=') != std::string::npos) return;
    const double negated = batten::Formula("-(" + text + ")")(0.3, -0.7);
    fuzz::expect(negated == -value || (std::isnan(negated) && std::isnan(value)), "a minus sign negates");
  });
}
