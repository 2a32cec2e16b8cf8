#pragma once

#include <batten/fit.hpp>

// The default strategy for plane cubics, compiled once for all the tests.
extern template batten::Candidate<2, 3> batten::FreeKnots::fit<3, 2>(const batten::Problem<2>&) const;
