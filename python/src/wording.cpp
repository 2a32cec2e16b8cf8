// What the library says, in Python's terms.

#include <map>
#include <system_error>

#include "binding.hpp"

namespace batten::python {

void as_keyword(Remark::Wording& wording) {
  // Every other keyword is its field's name.
  static const std::map<std::string, std::string> keywords{
      {"auto_tolerance", "tolerance=\"auto\""},   {"split_at_gaps", "split=\"gaps\""},
      {"keep_shape = false", "keep_shape=False"}, {"unordered", "unordered=True"},
      {"compatible", "compatible=True"},          {"lines_and_arcs", "batten.arcs"},
      {"GraphRequest", "batten.graph"},           {"DxfOptions::edges", "edges=True"}};
  if (const auto found = keywords.find(wording.setting); found != keywords.end()) wording.setting = found->second;
  if (wording.setting == "method" && !wording.rest.empty()) wording.rest = "=\"" + wording.rest.substr(1) + '"';
}

void translate_errors() {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const InvalidInput& error) {
      PyErr_SetObject(PyExc_ValueError, to_text(reworded(error.remark(), as_keyword).text).ptr());
    } catch (const std::system_error& error) {
      PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().value(), to_text(error.what())).ptr());
    }
  });
}

}  // namespace batten::python
