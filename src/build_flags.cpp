#include <batten/core/build_flags.hpp>

namespace batten::detail {

bool batten_compiled_has_other_flags_than_its_caller_build_both_with_the_same(BuildFlags /*callers*/) noexcept {
  return true;
}

}  // namespace batten::detail
