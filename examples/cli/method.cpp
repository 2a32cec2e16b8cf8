#include "method.hpp"

#include <set>

#include "setters.hpp"

namespace cli {
namespace {

struct Entry {
  Method method;
  OrderedFit fit;
};

std::vector<Entry>& entries() {
  static std::vector<Entry> all;
  return all;
}

/// Keeps the entries that have the wanted value in one field. If none has, throws with the values they do have.
template <class T>
void narrow(std::vector<Entry>& found, T Method::*field, T wanted, const std::string& rule) {
  std::set<T> values;
  for (const Entry& entry : found) values.insert(entry.method.*field);
  std::string choices;
  for (const T& value : values)
    choices += text(choices.empty() ? "" : value == *values.rbegin() ? " or " : ", ", value);
  require(values.contains(wanted), rule, choices);
  std::erase_if(found, [&](const Entry& entry) { return entry.method.*field != wanted; });
}

std::string flags_of(const Method& method) {
  return text("--method ", method.name, method.foot.empty() ? "" : " --foot ", method.foot);
}

/// The fits that are as wanted in all but the dimension.
std::vector<Entry> candidates(const Method& wanted) {
  std::vector<Entry> found = entries();
  narrow(found, &Method::name, wanted.name, text("--method is ", wanted.name, ": it must be "));
  const std::string_view foot = wanted.foot.empty() ? "newton" : wanted.foot;
  const std::string rule = text("--foot is ", foot, ": --method ", wanted.name, " takes ");
  if (found.front().method.foot.empty()) {
    require(foot == "newton", rule, "only newton");
  } else {
    narrow(found, &Method::foot, foot, rule);
  }
  narrow(found, &Method::degree, wanted.degree, text("--degree is ", wanted.degree, ": ", flags_of(wanted), " takes "));
  return found;
}

}  // namespace

void add_fit(const Method& method, OrderedFit fit) { entries().push_back({method, fit}); }

void require_method(const Method& wanted) { candidates(wanted); }

OrderedFit find_fit(const Method& wanted) {
  std::vector<Entry> found = candidates(wanted);
  narrow(found, &Method::dimension, wanted.dimension,
         text("the points have ", wanted.dimension, " coordinates: ", flags_of(wanted), " takes "));
  return found.front().fit;
}

}  // namespace cli
