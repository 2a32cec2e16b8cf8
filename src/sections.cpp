#include <batten/sections/fit_sections.hpp>

namespace batten::detail::sections {

BATTEN_INSTANTIATE(fit_sections<2>);
BATTEN_INSTANTIATE(fit_sections<3>);

}  // namespace batten::detail::sections
