#pragma once

#include <batten/core/error.hpp>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <functional>
#include <random>
#include <system_error>

namespace batten::detail::io {

using Writer = std::function<void(std::ostream&)>;

/// The reason that the system gave for a stream's failure, if it gave one.
inline std::error_code last_error() {
  return errno != 0 ? std::error_code(errno, std::generic_category()) : std::make_error_code(std::errc::io_error);
}

/// All that is left of a stream. `format` is what a complaint of its size calls it.
inline std::string read_all(std::istream& in, std::string_view format, std::size_t limit) {
  constexpr std::size_t block = 1 << 16;
  std::string bytes;
  while (in) {
    const std::size_t size = bytes.size();
    bytes.resize(size + block);
    in.read(&bytes[size], block);
    bytes.resize(size + static_cast<std::size_t>(in.gcount()));
    require(!in.bad(), "reading failed");
    require(bytes.size() <= limit, "the ", format, " is larger than the limit of ", limit, " bytes");
  }
  return bytes;
}

/// What `read` makes of the file. Its complaints get the file's name.
template <std::invocable<std::istream&> Read>
auto read_file(const std::filesystem::path& path, const Read& read) {
  std::error_code ignored;
  require(!std::filesystem::is_directory(path, ignored), "cannot read ", path.string(), ": it is a folder");
  errno = 0;
  std::ifstream in(path, std::ios::binary);
  if (!in) throw InvalidInput(text("cannot read ", path.string(), ": ", last_error().message()));
  return about(path.string(), [&] { return read(in); });
}

inline std::error_code write_directly(const std::filesystem::path& path, const Writer& write,
                                      std::ios::openmode mode = std::ios::trunc) {
  errno = 0;
  std::ofstream out(path, std::ios::binary | mode);
  if (out) write(out);
  if (out) out.close();
  return out ? std::error_code() : last_error();
}

/// A name in the same folder as a file, so that one can be renamed to the other. Whatever still has
/// that name is removed at the end of the scope.
class TemporaryFile {
 public:
  explicit TemporaryFile(const std::filesystem::path& target) {
    std::random_device random;
    path_ = target.parent_path() / text(".batten-", random(), '-', random(), ".tmp");
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

inline std::error_code write_and_rename(const std::filesystem::path& path, const Writer& write) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_status old = fs::status(path, error);
  // A pipe or a device has no contents to keep, and must not be replaced by a file.
  if (fs::exists(old) && !fs::is_regular_file(old)) return write_directly(path, write);
  // Renaming would get around a file's write protection, so ask for the right to append nothing.
  error = fs::exists(old) ? write_directly(
                                path, [](std::ostream&) {}, std::ios::app)
                          : std::error_code();
  if (error) return error;
  const fs::path target = fs::exists(old) ? fs::canonical(path, error) : path;
  if (error) return error;
  const TemporaryFile temporary(target);
  error = write_directly(temporary.path(), write);
  if (error) return error;
  if (fs::exists(old)) fs::permissions(temporary.path(), old.permissions(), error);
  fs::rename(temporary.path(), target, error);
  return error;
}

/// Writes a file whole or not at all: after any failure, a file that was there is as it was.
inline void replace_file(const std::filesystem::path& path, const Writer& write) {
  if (const std::error_code error = write_and_rename(path, write)) {
    throw std::system_error(error, "cannot write " + path.string());
  }
}

}  // namespace batten::detail::io
