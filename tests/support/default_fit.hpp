#pragma once

#include <batten/fit.hpp>

// The default strategy for plane cubics, and its steps that other fits share, compiled once for all the tests.
extern template batten::Candidate<2, 3> batten::FreeKnots::fit<3, 2>(const batten::Problem<2>&) const;
extern template batten::Candidate<2, 3> batten::detail::tighten(const batten::Problem<2>&,
                                                                const batten::Candidate<2, 3>&);
extern template batten::Candidate<2, 3> batten::detail::shed(const batten::Problem<2>&, const batten::Candidate<2, 3>&);
