#pragma once

// XML within limits, by pugixml. That parser opens no other file, and expands only the five entities of XML itself and
// numbered characters, so nothing is fetched and no text grows.

#include <batten/io/file.hpp>
#include <batten/io/read/signatures.hpp>
#include <pugixml.hpp>
#include <set>
#include <vector>

namespace batten::detail::io {

inline constexpr std::size_t largest_xml = std::size_t{1} << 28;
inline constexpr std::size_t most_xml_marks = 16'000'000;  // Of '<' and '='. Each takes about 60 bytes of memory.
inline constexpr int deepest_xml = 256;

/// Calls `visit(node, depth)` for all that is below `root`, in the file's order and without recursion.
template <std::invocable<pugi::xml_node, int> Visit>
void visit_below(pugi::xml_node root, const Visit& visit) {
  int depth = 1;
  for (pugi::xml_node node = root.first_child(); !node.empty();) {
    visit(node, depth);
    if (!node.first_child().empty()) {
      node = node.first_child();
      ++depth;
      continue;
    }
    for (; node.next_sibling().empty() && node != root; --depth) node = node.parent();
    node = node == root ? pugi::xml_node() : node.next_sibling();
  }
}

inline std::string_view prefix_of(std::string_view name) {
  return name.substr(0, name.find(':') == std::string_view::npos ? 0 : name.find(':'));
}

/// The size of the tag, comment or CDATA section that starts well-formed XML.
inline std::size_t size_of_markup(std::string_view xml) {
  constexpr std::pair<std::string_view, std::string_view> brackets[]{
      {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
  for (const auto& [open, close] : brackets) {
    if (xml.starts_with(open)) return xml.find(close, open.size()) + close.size();
  }
  std::size_t at = xml.find_first_of("\"'>");
  while (xml[at] != '>') at = xml.find_first_of("\"'>", xml.find(xml[at], at + 1) + 1);
  return at + 1;
}

class Xml {
 public:
  /// `root` is the name that the outermost element must have.
  Xml(std::istream& in, std::string_view root) : Xml(decoded(read_all(in, "XML", largest_xml)), root) {}

  /// The text must be `decoded`.
  Xml(std::string whole, std::string_view root) : text_(std::move(whole)) {
    require(text_.size() <= largest_xml, "the XML is larger than the limit of ", largest_xml, " bytes");
    const auto marks = std::count_if(text_.begin(), text_.end(), [](char c) { return c == '<' || c == '='; });
    require(static_cast<std::size_t>(marks) <= most_xml_marks,
            "the XML has more tags and attributes than the limit of ", most_xml_marks);
    constexpr unsigned flags = pugi::parse_escapes | pugi::parse_cdata | pugi::parse_doctype | pugi::parse_trim_pcdata;
    const pugi::xml_parse_result parsed = tree_.load_buffer(text_.data(), text_.size(), flags, pugi::encoding_utf8);
    if (!parsed) refuse({"line ", line_at(parsed.offset), " is not valid XML: ", lower_case(parsed.description())});
    const std::string_view name = this->root().name();
    const std::string prefix(prefix_of(name));
    const std::string_view own_namespace =
        this->root().attribute((prefix.empty() ? "xmlns" : "xmlns:" + prefix).c_str()).value();
    prefixes_.insert(prefix_of(name));
    visit_below(tree_, [&](pugi::xml_node node, int depth) {
      require(depth <= deepest_xml, "the XML nests deeper than the limit of ", deepest_xml);
      take_prefixes(node, own_namespace);
      if (depth > 1 || node.type() != pugi::node_element || node == this->root()) return;
      refuse({"line ", line_of(node), " starts a second document: give each a file of its own"});
    });
    require(local_name(name) == root, "the outermost element is <", printable(name, 40), ">, not <", root, '>');
  }

  [[nodiscard]] pugi::xml_node root() const { return tree_.document_element(); }
  [[nodiscard]] std::string_view source() const { return text_; }

  /// An element's name without its prefix. One of another namespace than the root's keeps that, and so is of no known
  /// kind.
  [[nodiscard]] std::string_view name_of(pugi::xml_node node) const {
    const std::string_view name = node.name();
    return prefixes_.contains(prefix_of(name)) ? local_name(name) : name;
  }

  /// An attribute's value as the source spells it. The parser leaves the start of each string where it was.
  [[nodiscard]] std::string_view source_of(pugi::xml_node node, pugi::xml_attribute attribute) const {
    const auto begin = static_cast<std::size_t>(node.offset_debug() + (attribute.value() - node.name()));
    return source().substr(begin, text_.find(text_[begin - 1], begin) - begin);
  }

  /// An element as the source spells it, with the white space before it.
  [[nodiscard]] std::string_view source_of(pugi::xml_node node) const {
    const auto start = static_cast<std::size_t>(node.offset_debug() - 1);
    std::size_t end = start;
    for (int open = 0; end == start || open > 0;) {
      const std::string_view rest = source().substr(end = text_.find('<', end));
      const std::string_view tag = rest.substr(0, size_of_markup(rest));
      if (tag[1] != '!' && tag[1] != '?' && !tag.ends_with("/>")) open += tag[1] == '/' ? -1 : 1;
      end += tag.size();
    }
    const std::size_t begin = text_.find_last_not_of(white_space, start - 1) + 1;
    return source().substr(begin, end - begin);
  }

  /// Quick for nodes in the file's order.
  std::size_t line_of(pugi::xml_node node) { return line_at(node.offset_debug()); }

  /// What the user should hear of the file as XML.
  [[nodiscard]] std::vector<std::string> notes() const {
    for (const pugi::xml_node node : tree_) {
      if (node.type() != pugi::node_doctype) continue;
      if (std::string_view(node.value()).find("<!ENTITY") == std::string_view::npos) continue;
      return {"the entities that the DOCTYPE declares are not expanded"};
    }
    return {};
  }

 private:
  /// Keeps the prefixes that an element binds to the root's namespace.
  void take_prefixes(pugi::xml_node node, std::string_view own_namespace) {
    for (const pugi::xml_attribute attribute : node.attributes()) {
      const std::string_view name = attribute.name();
      if (attribute.value() != own_namespace) continue;
      if (name == "xmlns") prefixes_.insert("");
      if (name.starts_with("xmlns:")) prefixes_.insert(local_name(name));
    }
  }

  std::size_t line_at(std::ptrdiff_t offset) {
    offset = std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text_));
    if (offset < counted_) counted_ = line_ends_ = 0;
    line_ends_ += std::count(text_.begin() + counted_, text_.begin() + offset, '\n');
    counted_ = offset;
    return static_cast<std::size_t>(line_ends_) + 1;
  }

  std::string text_;
  pugi::xml_document tree_;
  std::set<std::string_view> prefixes_;
  std::ptrdiff_t counted_ = 0;    // So many bytes
  std::ptrdiff_t line_ends_ = 0;  // hold so many line ends.
};

}  // namespace batten::detail::io
