#include <batten/strategy/even_speed/by_length.hpp>
#include <batten/strategy/free_knots/search.hpp>

namespace batten::detail {

BATTEN_INSTANTIATE(fit_free_knots<2>);
BATTEN_INSTANTIATE(fit_free_knots<3>);
BATTEN_INSTANTIATE(refit<2>);

// These share the engine, which takes most of the time to compile.
namespace even_speed {

BATTEN_INSTANTIATE(fit_evenly<2>);
BATTEN_INSTANTIATE(fit_evenly<3>);

}  // namespace even_speed
}  // namespace batten::detail
