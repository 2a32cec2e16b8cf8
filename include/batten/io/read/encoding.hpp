#pragma once

#include <batten/io/unicode.hpp>

namespace batten::detail::io {

struct Encoding {
  std::size_t unit = 1;  // Bytes in a code unit: 1, 2 or 4.
  bool big_endian = false;

  /// The code unit that starts at this byte.
  [[nodiscard]] char32_t code_at(std::string_view bytes, std::size_t at) const {
    char32_t code = 0;
    for (std::size_t k = 0; k < unit; ++k) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : unit - 1 - k)]);
    }
    return code;
  }

  void append(std::string& bytes, char32_t code) const {
    for (std::size_t k = 0; k < unit; ++k)
      bytes += static_cast<char>(code >> 8 * (big_endian ? unit - 1 - k : k) & 0xFF);
  }
};

/// From the byte-order mark or, without one, from where the zero bytes of the first characters fall.
inline Encoding encoding_of(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.size() < 4) return {start.starts_with("\xFF\xFE") ? 2U : 1U};
  if (start.substr(0, 2) == "\0\0"sv) return {4, true};
  if (start.substr(2, 2) == "\0\0"sv) return {4, false};
  if (start.starts_with("\xFE\xFF") || start[0] == 0) return {2, true};
  return {start.starts_with("\xFF\xFE") || start[1] == 0 ? 2U : 1U, false};
}

/// Turns UTF-16 or UTF-32 into UTF-8, a block at a time. What is no character becomes the replacement character.
struct Decoder {
  Encoding encoding;
  char32_t high_surrogate = 0;  // That the last block ended with.

  /// Bytes that do not fill a code unit are left out.
  std::string operator()(std::string_view bytes) {
    std::string out;
    for (std::size_t at = 0; at + encoding.unit <= bytes.size(); at += encoding.unit) {
      char32_t code = encoding.code_at(bytes, at);
      if (code >= 0xDC00 && code <= 0xDFFF && high_surrogate != 0) {
        code = 0x10000 + ((high_surrogate - 0xD800) << 10) + (code - 0xDC00);
      }
      high_surrogate = code >= 0xD800 && code < 0xDC00 ? code : 0;
      if (high_surrogate == 0) append_utf8(out, is_surrogate(code) || code > 0x10FFFF ? replacement_character : code);
    }
    return out;
  }
};

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// A file's text without a byte-order mark. UTF-16 and UTF-32 become UTF-8, and other bytes stay as they are.
inline std::string decoded(std::string bytes) {
  if (const Encoding encoding = encoding_of(bytes); encoding.unit > 1) bytes = Decoder{encoding}(bytes);
  if (bytes.starts_with(byte_order_mark)) bytes.erase(0, byte_order_mark.size());
  return bytes;
}

/// The reverse of `decoded`: the text in the encoding of a file, with its byte-order mark if it has one.
inline std::string encoded_like(std::string_view file, std::string_view text) {
  const Encoding encoding = encoding_of(file);
  if (encoding.unit == 1) return std::string(file.starts_with(byte_order_mark) ? byte_order_mark : "").append(text);
  std::string bytes;
  if (encoding.code_at(file, 0) == 0xFEFF) encoding.append(bytes, 0xFEFF);
  while (!text.empty()) {
    const char32_t code = take_character(text);
    const bool pair = encoding.unit == 2 && code >= 0x10000;
    if (pair) encoding.append(bytes, 0xD800 + ((code - 0x10000) >> 10));
    encoding.append(bytes, pair ? 0xDC00 + (code & 0x3FF) : code);
  }
  return bytes;
}

}  // namespace batten::detail::io
