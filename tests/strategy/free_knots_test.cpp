#include <batten/strategy/free_knots.hpp>

#include "support/catch.hpp"
#include "support/laws.hpp"

TEST_CASE("FreeKnots keeps the promise") { support::check_shapes(support::fitter<2, 3>(batten::FreeKnots{}), 2); }
