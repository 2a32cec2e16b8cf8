#pragma once

#include <batten/io/file.hpp>
#include <batten/io/write_json.hpp>

namespace batten {

/// Writes the document in the format that the path's extension names.
inline void save(const std::filesystem::path& path, const Document& document) {
  detail::require(path.extension() == ".json", path.string(), ": the name must end in .json");
  detail::io::replace_file(path, [&](std::ostream& out) { write_json(out, document); });
}

}  // namespace batten
