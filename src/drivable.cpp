#include <batten/strategy/drivable/search.hpp>

namespace batten::detail::drivable {

BATTEN_INSTANTIATE(drive<2>);
BATTEN_INSTANTIATE(drive<3>);

}  // namespace batten::detail::drivable
