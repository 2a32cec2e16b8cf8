#pragma once

#include <batten/core/error.hpp>

namespace batten::detail::io {

/// Does the work, and puts its subject, such as a file's name, before any complaint.
template <std::invocable Work>
auto about(std::string_view subject, const Work& work) {
  try {
    return work();
  } catch (const InvalidInput& error) {
    throw InvalidInput(text(subject, ": ", error.what()));
  }
}

}  // namespace batten::detail::io
