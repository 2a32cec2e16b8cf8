#pragma once

// The library names settings as C++ does, and points by their index. The program names its flags, and adds lines.

#include <batten/core/remark.hpp>

namespace cli {

/// Puts a flag in place of a setting.
void as_flag(batten::Remark::Wording& wording);

/// Adds a point's line in its file, as in "point 7 (line 9)". `lines` has each point's, or 0 if it has none.
void add_line(batten::Remark::Wording& wording, const std::vector<std::size_t>& lines);

/// What the library said, in the program's words.
inline std::string in_flags(const batten::Remark& remark) { return batten::reworded(remark, as_flag).text; }

}  // namespace cli
