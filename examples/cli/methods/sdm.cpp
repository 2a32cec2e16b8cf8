#include <batten/foot/fast_marching.hpp>
#include <batten/foot/laguerre.hpp>
#include <batten/strategy/sdm.hpp>

#include "enrol.hpp"

using batten::Sdm;

// The providers share one file, so that the strategy is compiled once for all of them.
[[maybe_unused]] static const bool enrolled =
    cli::enrol<Sdm<batten::Newton>, cli::Limits{.lowest_degree = 2}>("sdm", "newton") &&
    cli::enrol<Sdm<batten::Laguerre>, cli::Limits{.lowest_degree = 2}>("sdm", "laguerre") &&
    cli::enrol<Sdm<batten::FastMarching>, cli::Limits{.lowest_degree = 2, .highest_dimension = 2}>("sdm",
                                                                                                   "fast-marching");
