#include "constraint_flags.hpp"

#include "setters.hpp"

namespace cli {

Section ConstraintFlags::flags(batten::Constraints& c) {
  return {
      "Constraints (points count from 0)",
      {{"--start-tangent", "X,Y,...", into(c.start_tangent), "The direction in which the curve starts"},
       {"--end-tangent", "X,Y,...", into(c.end_tangent), "The direction in which it ends"},
       {"--start-curvature", "K", into(c.start_curvature), "With a tangent, the curvature there; positive to the left"},
       {"--end-curvature", "K", into(c.end_curvature), "The same at the end"},
       {"--start-velocity", "X,Y,...", into(c.start_velocity), "With --parameters, the velocity at the start"},
       {"--end-velocity", "X,Y,...", into(c.end_velocity), "The same at the end"},
       {"--start-acceleration", "X,Y,...", into(c.start_acceleration),
        "With --parameters, the acceleration at the start"},
       {"--end-acceleration", "X,Y,...", into(c.end_acceleration), "The same at the end"},
       {"--free-ends", "", into(c.free_ends), "End near the first and last point, not on them"},
       {"--through", "I,J,...", into(c.through), "Hit these points exactly"},
       {"--corners", "I,J,...", into(c.corners), "Make true corners at these points"},
       {"--corner-angle", "DEGREES", into(c.corner_angle), "Make a corner wherever the points turn by more"},
       {"--weights", "COLUMN", into(columns_[weights]), "A weight for each point"},
       {"--tolerances", "COLUMN", into(columns_[tolerances]), "A tolerance for each point, in place of T"},
       {"--parameters", "COLUMN", into(columns_[parameters]), "Each point's parameter, such as its time"},
       {"--control-points", "N", into(c.control_points), "Use exactly N, for the least error; T is optional"},
       {"--max-control-points", "N", into(c.max_control_points), "Use at most N"},
       {"--knots", "U,V,...", into(c.knots), "Use this whole knot vector; T is optional"},
       {"--fair", "", into(c.fair), "Spend spare tolerance on smoother curvature"}}};
}

Section ConstraintFlags::graph_flags(batten::Constraints& constraints) {
  Section section = flags(constraints);
  for (const char* start : {"--start-", "--end-", "--free-ends", "--corner-angle", "--parameters", "--fair"}) {
    std::erase_if(section.flags, [start](const Flag& flag) { return flag.names.starts_with(start); });
  }
  return section;
}

std::vector<std::string> ConstraintFlags::columns() const {
  std::vector<std::string> names;
  for (const std::optional<std::string>& column : columns_) {
    if (column) names.push_back(*column);
  }
  return names;
}

void ConstraintFlags::fill(batten::Constraints& constraints, std::vector<std::vector<double>> values) const {
  auto next = values.begin();
  if (columns_[weights]) constraints.weights = std::move(*next++);
  if (columns_[tolerances]) constraints.tolerances = std::move(*next++);
  if (columns_[parameters]) constraints.parameters = std::move(*next);
}

}  // namespace cli
