#include <batten/core/version.hpp>

#include "binding.hpp"

namespace batten::python {

NB_MODULE(_core, module) {
  // Objects that a program still holds when it ends are no fault of its own.
  nb::set_leak_warnings(false);
  module.attr("version") = version;
  translate_errors();
  bind_documents(module);
  bind_curves(module);
  bind_functions(module);
  bind_svg_paths(module);
  bind_fits(module);
}

}  // namespace batten::python
