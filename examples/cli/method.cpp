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

}  // namespace

void add_fit(const Method& method, OrderedFit fit) { entries().push_back({method, fit}); }

OrderedFit find_fit(const Method& wanted) {
  std::vector<Entry> found = entries();
  narrow(found, &Method::name, wanted.name, text("--method is ", wanted.name, ": it must be "));
  std::string method = text("--method ", wanted.name);
  if (found.front().method.foot.empty()) {
    require(wanted.foot.empty() || wanted.foot == "newton", "--foot is ", wanted.foot, ": ", method,
            " takes only newton");
  } else {
    const std::string_view foot = wanted.foot.empty() ? "newton" : wanted.foot;
    narrow(found, &Method::foot, foot, text("--foot is ", foot, ": ", method, " takes "));
    method += text(" --foot ", foot);
  }
  narrow(found, &Method::degree, wanted.degree, text("--degree is ", wanted.degree, ": ", method, " takes "));
  narrow(found, &Method::dimension, wanted.dimension,
         text("the points have ", wanted.dimension, " coordinates: ", method, " takes "));
  return found.front().fit;
}

}  // namespace cli
