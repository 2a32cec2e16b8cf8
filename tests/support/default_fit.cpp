#include "support/default_fit.hpp"

template batten::Candidate<2, 3> batten::FreeKnots::fit<3, 2>(const batten::Problem<2>&) const;
template batten::Candidate<2, 3> batten::detail::tighten(const batten::Problem<2>&, const batten::Candidate<2, 3>&);
template batten::Candidate<2, 3> batten::detail::shed(const batten::Problem<2>&, const batten::Candidate<2, 3>&);
