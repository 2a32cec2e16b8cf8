#pragma once

#include <batten/request.hpp>

#include "setters.hpp"

namespace cli {

template <class R>
concept PointRequest = std::same_as<R, batten::CurveRequest> || std::same_as<R, batten::GraphRequest>;

/// The flags that say how near the points a fit must be. `help` explains T, and `given` is set if there is one.
template <PointRequest R>
Section tolerance_flags(R& request, bool& given, const std::string& help) {
  const auto set = [&](const std::string& word) {
    given = true;
    request.auto_tolerance = word == "auto";
    request.options.tolerance = request.auto_tolerance ? 0 : value_of<double>(word);
  };
  return {"Tolerance",
          {{"-t,--tolerance", "T|auto", set, help + "; 0 interpolates, and auto estimates the noise"},
           norm_flag(request.options.norm),
           {"--outliers", "SHARE", into(request.outliers), "Leave out up to this share of the points, such as 0.05"}}};
}

/// The library would take a missing tolerance for 0, and interpolate.
inline void require_tolerance(bool given, const batten::Constraints& constraints) {
  require(given || constraints.control_points > 0 || !constraints.knots.empty(),
          "--tolerance is required: it is how far a point may be from the curve, in the points' units, or auto");
}

}  // namespace cli
