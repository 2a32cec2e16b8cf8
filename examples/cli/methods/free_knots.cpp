#include <batten/strategy/free_knots.hpp>

#include "enrol.hpp"

[[maybe_unused]] static const bool enrolled = cli::enrol<batten::FreeKnots>("free-knots");
