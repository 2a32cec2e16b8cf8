#pragma once

// The syntax of CSS: declarations, and the selectors that drawing programs write.

#include <array>
#include <batten/io/read/xml.hpp>
#include <utility>

namespace batten::detail::svg_in {

using io::trim_space;

/// Removes and returns the text up to the first of some marks that is not in brackets or quotes.
inline std::string_view take_until(std::string_view& rest, std::string_view marks) {
  std::size_t at = 0;
  for (std::size_t depth = 0; at < rest.size(); ++at) {
    const char c = rest[at];
    if (depth == 0 && marks.find(c) != std::string_view::npos) break;
    if (c == '"' || c == '\'') at = std::min(rest.find(c, at + 1), rest.size() - 1);
    if (c == '(' || c == '[' || c == '{') ++depth;
    if ((c == ')' || c == ']' || c == '}') && depth > 0) --depth;
  }
  return std::exchange(rest, rest.substr(at)).substr(0, at);
}

/// The same, and the mark is removed too.
inline std::string_view take_item(std::string_view& rest, std::string_view marks) {
  const std::string_view item = take_until(rest, marks);
  rest.remove_prefix(rest.empty() ? 0 : 1);
  return trim_space(item);
}

inline std::string without_comments(std::string_view css) {
  std::string plain;
  for (std::size_t start = css.find("/*"); start != std::string_view::npos; start = css.find("/*")) {
    plain.append(css.substr(0, start)) += ' ';
    const std::size_t end = css.find("*/", start + 2);
    css.remove_prefix(end == std::string_view::npos ? css.size() : end + 2);
  }
  return plain.append(css);
}

struct Declaration {
  std::string property;  // In lower case.
  std::string value;
  bool important = false;
};

/// The text must have no comments.
inline std::vector<Declaration> parse_declarations(std::string_view css) {
  std::vector<Declaration> found;
  while (!css.empty()) {
    std::string_view entry = take_item(css, ";");
    const std::string_view property = take_item(entry, ":");
    const std::string_view value = take_item(entry, "!");
    if (!value.empty()) found.push_back({io::lower_case(property), std::string(value), !entry.empty()});
  }
  return found;
}

/// What a selector asks of one element.
struct Compound {
  std::vector<std::string> keys{};  // Its name, "#id" and ".class".
  bool is_child = false;            // Of the element before, and not just below it.
};

struct Selector {
  std::vector<Compound> compounds{};  // The last is for the element that is selected.
  std::array<int, 3> specificity{};   // How many ids, classes and names it has.
  bool partial = false;               // Whether it asks for more than is kept here, such as `:hover`.
};

inline Compound parse_compound(std::string_view text, Selector& selector) {
  Compound compound;
  while (!text.empty()) {
    const char mark = text[0];
    if (mark == '[') take_item(text = text.substr(1), "]");
    const std::string name(mark == '[' ? "" : take_until(text = text.substr(1), ".#:["));
    if (mark == '[' || mark == ':') {
      selector.partial = true;
    } else if (mark != '*') {
      compound.keys.push_back(mark + name);
      ++selector.specificity[mark == '#' ? 0 : mark == '.' ? 1 : 2];
    }
  }
  return compound;
}

inline Selector parse_selector(std::string_view text) {
  Selector selector;
  for (bool is_child = false; !(text = io::after_space(text)).empty();) {
    if (text[0] == '+' || text[0] == '~') {  // Siblings are not compared.
      selector.compounds.clear();
      selector.partial = true;
    }
    if (text[0] == '+' || text[0] == '~' || text[0] == '>') {
      is_child = text[0] == '>';
      text.remove_prefix(1);
      continue;
    }
    selector.compounds.push_back(parse_compound(take_until(text, " \t\r\n\f>+~"), selector));
    selector.compounds.back().is_child = std::exchange(is_child, false);
  }
  return selector;
}

}  // namespace batten::detail::svg_in
