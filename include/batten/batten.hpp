#pragma once

// The whole library except `io/`. Each of these headers can also be included alone.

#include <batten/fit.hpp>
#include <batten/foot/distance_field.hpp>
