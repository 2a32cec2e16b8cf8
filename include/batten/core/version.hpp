#pragma once

#include <string_view>

/// batten's version, for the preprocessor. It is written only here: CMake reads these three lines.
#define BATTEN_VERSION_MAJOR 1
#define BATTEN_VERSION_MINOR 2
#define BATTEN_VERSION_PATCH 0

#define BATTEN_QUOTE(major, minor, patch) #major "." #minor "." #patch
#define BATTEN_QUOTE_VALUES(major, minor, patch) BATTEN_QUOTE(major, minor, patch)

namespace batten {

/// batten's version as text: major, minor and patch, with dots between them.
inline constexpr std::string_view version =
    BATTEN_QUOTE_VALUES(BATTEN_VERSION_MAJOR, BATTEN_VERSION_MINOR, BATTEN_VERSION_PATCH);

}  // namespace batten

#undef BATTEN_QUOTE
#undef BATTEN_QUOTE_VALUES
