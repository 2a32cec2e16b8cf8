#pragma once

#include <batten/core/error.hpp>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>

namespace fuzz {

inline std::string text_of(const std::uint8_t* data, std::size_t size) { return {data, data + size}; }

inline void expect(bool holds, const std::string& what) {
  if (holds) return;
  std::cerr << "Expected: " << what << '\n';
  std::abort();
}

/// Runs one input. It may be refused with a message; any other exception is a finding.
template <class Run>
int unless_refused(const Run& run) {
  try {
    run();
  } catch (const batten::InvalidInput& error) {
    expect(*error.what() != '\0', "a message");
  }
  return 0;
}

}  // namespace fuzz
