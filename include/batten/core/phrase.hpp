#pragma once

#include <array>
#include <batten/core/hints.hpp>
#include <batten/core/remark.hpp>
#include <charconv>
#include <type_traits>

// Joins words, numbers, settings and points to a text or a `Remark`.

namespace batten::detail {

using Code = Remark::Code;

/// Names a setting as C++ spells it, or its value for one point. A front end puts its own word in that place.
struct Setting {
  std::string_view name;
  std::size_t point = Remark::Mention::no_point;
};

/// The index of one of the caller's points. It is renumbered on the way out, and a front end may add its line.
struct PointIndex {
  std::size_t index;
};

template <class T>
concept Printable = std::is_arithmetic_v<T> || std::convertible_to<const T&, std::string_view> ||
    std::same_as<T, Setting> || std::same_as<T, PointIndex> || std::same_as<T, Remark>;

/// A number takes its shortest form that reads back exactly, in any locale.
template <class T>
requires std::is_arithmetic_v<T> BATTEN_COLD void append(Remark& out, T number) {
  std::array<char, 48> digits;
  const char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  out.text.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

BATTEN_COLD inline void append(Remark& out, const Setting& setting) {
  const std::size_t begin = out.text.size();
  out.text += setting.name;
  if (setting.point != Remark::Mention::no_point) {
    if (!setting.name.empty()) out.text += '[';
    append(out, setting.point);
    if (!setting.name.empty()) out.text += ']';
    out.points.push_back(setting.point);
  }
  out.mentions.push_back({begin, out.text.size() - begin, setting.name.size(), setting.point});
}

inline void append(Remark& out, PointIndex point) { append(out, Setting{"", point.index}); }

BATTEN_COLD inline void append(Remark& out, const Remark& other) {
  for (const auto& [begin, size, setting_size, point] : other.mentions)
    out.mentions.push_back({out.text.size() + begin, size, setting_size, point});
  for (const std::size_t point : other.points) out.points.push_back(point);
  out.text += other.text;
}

/// A part of a message. It has one type, so that all messages share the code that joins them.
class Phrase {
 public:
  template <Printable T>
  Phrase(const T& part) {
    if constexpr (std::same_as<T, char>) {
      words_ = {&part, 1};
    } else if constexpr (std::convertible_to<const T&, std::string_view>) {
      words_ = part;
    } else {
      value_ = &part;
      append_ = [](Remark& out, const void* value) { append(out, *static_cast<const T*>(value)); };
    }
  }

  void append_to(Remark& out) const {
    if (append_ != nullptr) return append_(out, value_);
    out.text += words_;
  }

 private:
  std::string_view words_;
  const void* value_ = nullptr;
  void (*append_)(Remark&, const void*) = nullptr;
};

BATTEN_NOINLINE inline Remark compose(Code code, std::initializer_list<Phrase> phrases) {
  Remark out{code};
  for (const Phrase& phrase : phrases) phrase.append_to(out);
  return out;
}

BATTEN_NOINLINE inline std::string join(std::initializer_list<Phrase> phrases) {
  return compose(Code::none, phrases).text;
}

/// Joins words and numbers.
template <Printable... Parts>
BATTEN_INLINE std::string text(const Parts&... parts) {
  return join({parts...});
}

/// The same for a remark, which keeps track of the settings and points among its parts.
template <Printable... Parts>
BATTEN_INLINE Remark remark(Code code, const Parts&... parts) {
  return compose(code, {parts...});
}

/// Both remarks as one, with the code of the first. Either may be empty.
BATTEN_COLD inline Remark both(const Remark& first, const Remark& second) {
  return remark(first.empty() ? second.code : first.code, first, first.empty() || second.empty() ? "" : "; ", second);
}

/// A measured value to a few significant digits, for messages.
BATTEN_COLD inline std::string rounded(double value, int precision = 3) {
  std::array<char, 32> digits{};
  char* const last = digits.data() + digits.size();
  return {digits.data(), std::to_chars(digits.data(), last, value, std::chars_format::general, precision).ptr};
}

BATTEN_COLD inline std::vector<std::string> texts_of(const std::vector<Remark>& remarks) {
  std::vector<std::string> texts(remarks.size());
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = remarks[i].text;
  return texts;
}

/// The remark with each index `i` of a point replaced by `number(i)`, in its text too.
template <std::invocable<std::size_t> Number>
Remark renumbered(const Remark& given, const Number& number) {
  Remark out = reworded(given, [&](Remark::Wording& wording) {
    if (wording.point == Remark::Mention::no_point) return;
    wording.point = number(wording.point);
    wording.rest = text(Setting{wording.setting, wording.point}).substr(wording.setting.size());
  });
  for (std::size_t& point : out.points) point = number(point);
  return out;
}

}  // namespace batten::detail
