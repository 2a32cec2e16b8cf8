#include <batten/foot/fast_marching.hpp>
#include <batten/foot/laguerre.hpp>
#include <batten/strategy/lu_milios.hpp>

#include "enrol.hpp"

// The providers share one file, so that the strategy is compiled once for all of them.
[[maybe_unused]] static const bool enrolled =
    cli::enrol<batten::LuMilios<batten::Newton>, cli::Limits{.lowest_degree = 2}>("lu-milios", "newton") &&
    cli::enrol<batten::LuMilios<batten::Laguerre>, cli::Limits{.lowest_degree = 2}>("lu-milios", "laguerre") &&
    cli::enrol<batten::LuMilios<batten::FastMarching>, cli::Limits{.lowest_degree = 2, .highest_dimension = 2}>(
        "lu-milios", "fast-marching");
