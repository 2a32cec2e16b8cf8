#pragma once

#include <string>
#include <string_view>

namespace batten::detail::io {

inline constexpr char32_t replacement_character = 0xFFFD;

inline bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

inline void append_utf8(std::string& out, char32_t code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const char32_t lead = tail == 0 ? 0 : 0xFF80U >> tail;
  out += static_cast<char>((lead | code >> (6 * tail)) & 0xFF);
  for (int k = tail; k-- > 0;) out += static_cast<char>(0x80 | (code >> (6 * k) & 0x3F));
}

/// Removes the first character of a text that is not empty. A byte that does not start valid UTF-8 is
/// taken as Latin-1, which the code pages of Western Europe follow in their letters and signs.
inline char32_t take_character(std::string_view& text) {
  const auto byte = [&](std::size_t i) -> char32_t {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const char32_t lead = byte(0);
  const std::size_t tail = lead >= 0xF8 ? 0 : lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC0 ? 1 : 0;
  char32_t code = lead & (0x3FU >> tail);
  bool valid = tail > 0;
  for (std::size_t k = 1; k <= tail; ++k) {
    valid = valid && (byte(k) & 0xC0) == 0x80;
    code = code << 6 | (byte(k) & 0x3F);
  }
  const char32_t least = tail == 1 ? 0x80 : tail == 2 ? 0x800 : 0x10000;
  valid = valid && code >= least && code <= 0x10FFFF && !is_surrogate(code);
  text.remove_prefix(valid ? tail + 1 : 1);
  return valid ? code : lead;
}

inline bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

/// Valid UTF-8 that is safe to show: no control characters, and cut short after `most` characters.
inline std::string printable(std::string_view text, std::size_t most = std::string::npos) {
  std::string out;
  for (std::size_t count = 0; !text.empty() && count < most; ++count) {
    const char32_t code = take_character(text);
    append_utf8(out, is_control(code) ? U' ' : code == 0xFFFE || code == 0xFFFF ? replacement_character : code);
  }
  return text.empty() ? out : out + "...";
}

}  // namespace batten::detail::io
