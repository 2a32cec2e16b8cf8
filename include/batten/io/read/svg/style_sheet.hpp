#pragma once

// Which declarations of a drawing's style sheets apply to an element.

#include <batten/io/read/svg/css.hpp>
#include <map>

namespace batten::detail::svg_in {

/// The CSS of one element.
struct Style {
  std::vector<Declaration> declarations{};  // The one that wins comes last.
  std::vector<std::string> doubtful{};      // Properties that rules may set, such as those for `:hover` or `@media`.
};

class StyleSheet {
 public:
  void add(std::string_view css) { add_rules(without_comments(css), 0); }

  /// By the cascade of the sheets and the element's own `style`.
  Style style_of(pugi::xml_node node) {
    Style style;
    for (const Rule* const rule : rules_for(node)) {
      for (const Declaration& declaration : blocks_[rule->block]) {
        spend(declaration.property.size() + declaration.value.size());
        if (rule->selector.partial) style.doubtful.push_back(declaration.property);
        if (!rule->selector.partial) style.declarations.push_back(declaration);
      }
    }
    const std::string_view own = node.attribute("style").value();
    // An entity, which is not expanded, may stand for any paint.
    if (trim_space(own).starts_with('&')) style.doubtful.emplace_back("stroke");
    for (Declaration& declaration : parse_declarations(without_comments(own)))
      style.declarations.push_back(std::move(declaration));
    std::stable_partition(style.declarations.begin(), style.declarations.end(),
                          [](const Declaration& declaration) { return !declaration.important; });
    return style;
  }

 private:
  static constexpr int deepest_rule = 8;
  static constexpr std::size_t most_steps = 500'000'000;  // A few seconds. Rules times elements have no other bound.

  struct Rule {
    Selector selector;
    std::size_t block;
  };

  void add_rules(std::string_view css, int depth) {
    while (!css.empty()) {
      std::string_view selectors = trim_space(take_until(css, "{;"));
      const bool has_block = css.starts_with('{');
      css.remove_prefix(css.empty() ? 0 : 1);
      const std::string_view block = has_block ? take_item(css, "}") : "";
      if (selectors.starts_with('@')) {
        if (depth < deepest_rule && selectors.find("keyframes") == std::string_view::npos) add_rules(block, depth + 1);
        continue;
      }
      blocks_.push_back(parse_declarations(block));
      while (has_block && !selectors.empty()) add_rule(parse_selector(take_item(selectors, ",")), depth > 0);
    }
  }

  void add_rule(Selector selector, bool conditional) {
    if (selector.compounds.empty() || std::ssize(selector.compounds) > io::deepest_xml) return;
    selector.partial = selector.partial || conditional;
    const std::vector<std::string>& keys = selector.compounds.back().keys;
    const std::string key = keys.empty() ? "*" : keys.back();
    rules_.emplace(key, Rule{std::move(selector), blocks_.size() - 1});
  }

  void spend(std::size_t steps) {
    require((steps_ += steps + 1) <= most_steps, "the style sheets take more steps to apply than the limit of ",
            most_steps);
  }

  /// Its name, "#id" and each ".class", in order.
  std::vector<std::string> keys_of(pugi::xml_node node) {
    constexpr std::size_t cost = 16;  // Of making a key, beside that of a byte.
    std::vector<std::string> keys{"*", std::string(io::local_name(node.name())),
                                  text('#', node.attribute("id").value())};
    for (std::string_view names = node.attribute("class").value(); !names.empty();)
      keys.push_back(text('.', take_item(names, io::white_space)));
    for (const std::string& key : keys) spend(cost + key.size());
    std::sort(keys.begin(), keys.end());
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return keys;
  }

  /// Whether the first `count` compounds select the node.
  bool matches(const Selector& selector, std::size_t count, pugi::xml_node node) {
    const Compound& last = selector.compounds[count - 1];
    const std::vector<std::string> keys = keys_of(node);
    spend(last.keys.size());
    const auto has = [&](const std::string& key) { return std::binary_search(keys.begin(), keys.end(), key); };
    if (!std::all_of(last.keys.begin(), last.keys.end(), has)) return false;
    if (count == 1) return true;
    for (node = node.parent(); node.type() == pugi::node_element; node = node.parent()) {
      if (matches(selector, count - 1, node)) return true;
      if (last.is_child) break;
    }
    return false;
  }

  /// The weakest comes first.
  std::vector<const Rule*> rules_for(pugi::xml_node node) {
    std::vector<const Rule*> found;
    if (rules_.empty() || node.type() != pugi::node_element) return found;
    for (const std::string& key : keys_of(node)) {
      for (auto [rule, end] = rules_.equal_range(key); rule != end; ++rule) {
        const Selector& selector = rule->second.selector;
        if (matches(selector, selector.compounds.size(), node)) found.push_back(&rule->second);
      }
    }
    std::sort(found.begin(), found.end(), [](const Rule* a, const Rule* b) {
      return std::tie(a->selector.specificity, a->block) < std::tie(b->selector.specificity, b->block);
    });
    return found;
  }

  std::multimap<std::string, Rule> rules_;  // By a key that the selected element must have.
  std::vector<std::vector<Declaration>> blocks_;
  std::size_t steps_ = 0;
};

}  // namespace batten::detail::svg_in
