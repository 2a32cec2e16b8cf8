#pragma once

// Bytes to lines of UTF-8, a block at a time, so that a file is never in memory as a whole.

#include <algorithm>
#include <batten/io/read/signatures.hpp>
#include <istream>

namespace batten::detail::io {

inline constexpr std::size_t longest_line = std::size_t{1} << 20;

/// The plain character that a word processor or an input method has replaced with this one.
inline char32_t plain_character(char32_t code) {
  if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000) return U' ';
  if (code == 0x2212 || code == 0x2013) return U'-';
  if (code == 0x201C || code == 0x201D) return U'"';
  if (code == 0x2019) return U'\'';
  return code >= 0xFF01 && code <= 0xFF5E ? code - 0xFEE0 : code;  // Full-width forms.
}

/// The text with plain characters, and without the invisible ones: byte-order marks, zero-width spaces,
/// and the Ctrl-Z that ends a DOS file.
inline std::string plain_text(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const char32_t code = take_character(text);
    if (code != 0xFEFF && code != 0x200B && code != 0x1A) append_utf8(out, plain_character(code));
  }
  return out;
}

/// The lines of a stream, whatever its encoding and its line ends.
class Lines {
 public:
  explicit Lines(std::istream& in) : in_(&in) {}

  /// Moves to the next line, if there is one.
  bool next() {
    line_.clear();
    if (after_return_ && fill() && block_[at_] == '\n') ++at_;
    if (!fill()) return false;
    ++number_;
    while (fill() && !take_to_line_end()) {
    }
    if (std::any_of(line_.begin(), line_.end(), [](unsigned char byte) { return byte >= 0x80 || byte == 0x1A; })) {
      line_ = plain_text(line_);
    }
    return true;
  }

  [[nodiscard]] const std::string& line() const { return line_; }
  [[nodiscard]] std::size_t number() const { return number_; }

 private:
  static constexpr std::size_t block_size = 1 << 16;

  /// Adds to the line from this block. Returns whether the line ended in it.
  bool take_to_line_end() {
    std::size_t end = at_;
    while (end < block_.size() && block_[end] != '\n' && block_[end] != '\r' && block_[end] != 0) ++end;
    line_.append(block_, at_, end - at_);
    require(line_.size() <= longest_line, "line ", number_, " is longer than the limit of ", longest_line, " bytes");
    at_ = end;
    if (end == block_.size()) return false;
    require(block_[end] != 0, "line ", number_, " holds a zero byte: this is not a text file");
    after_return_ = block_[at_++] == '\r';
    return true;
  }

  /// Returns whether there are bytes left.
  bool fill() {
    if (at_ < block_.size()) return true;
    at_ = 0;
    block_.resize(block_size);
    in_->read(block_.data(), block_size);
    require(!in_->bad(), "reading failed after line ", number_);
    block_.resize(static_cast<std::size_t>(in_->gcount()));
    if (number_ == 0) {
      require_table(block_);
      decoder_.encoding = encoding_of(block_);
    }
    require(block_.size() % decoder_.encoding.unit == 0,
            "the file ends in the middle of a character: it is cut short, or is not text");
    if (decoder_.encoding.unit > 1) block_ = decoder_(block_);
    return !block_.empty();
  }

  std::istream* in_;
  Decoder decoder_;
  std::string block_;
  std::size_t at_ = 0;
  std::string line_;
  std::size_t number_ = 0;
  bool after_return_ = false;
};

}  // namespace batten::detail::io
