#include <batten/strategy/dominant_points.hpp>

#include "enrol.hpp"

[[maybe_unused]] static const bool enrolled =
    cli::enrol<batten::DominantPoints, cli::Limits{.lowest_degree = 2}>("dominant-points");
