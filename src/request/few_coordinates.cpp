#include "fits.hpp"

namespace batten::detail::request {

template Fitter fitter_for<2>();
template Fitter fitter_for<3>();

}  // namespace batten::detail::request
