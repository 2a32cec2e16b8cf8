#include "fits.hpp"

namespace batten::detail::request {

template Fitter fitter_for<most_coordinates>();

}  // namespace batten::detail::request
