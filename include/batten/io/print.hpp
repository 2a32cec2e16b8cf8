#pragma once

#include <batten/core/error.hpp>
#include <ostream>

namespace batten::detail::io {

/// Writes words and numbers as `text` joins them, whatever the stream's locale and flags.
template <Printable... Parts>
void print(std::ostream& out, const Parts&... parts) {
  const std::string joined = text(parts...);
  out.write(joined.data(), static_cast<std::streamsize>(joined.size()));
}

}  // namespace batten::detail::io
