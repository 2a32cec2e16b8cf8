#pragma once

#include <batten/ordering/faults.hpp>
#include <batten/ordering/tour.hpp>

// A cloud's spine is the line that it lies along.

namespace batten::detail::order {

/// What the caller asks of the curve, in the unit frame. The tolerance may be infinite.
struct Demand {
  double tolerance = 0;
  Norm norm = Norm::max;
  bool closed = false;
  int threads = 1;
  double strays = 0;  // The share of the points that the curve may pass by.
};

/// The tour's charge for turning, over a whole line. Over the length, it is about the mean angle at a node.
template <int Dim>
double total_turning(const Line<Dim>& line) {
  double sum = 0;
  for (std::size_t k = 0; k < line.nodes.size(); ++k) {
    sum += turning_cost(line.nodes[line.ahead(k, -1)], line.nodes[k], line.nodes[line.ahead(k, 1)]);
  }
  return sum;
}

/// The mean angle at the nodes of a smooth line, in radians. Less only costs more radii; more stops inside the noise.
inline constexpr double smooth_angle = 0.08;

/// A line through a cloud, and how the cloud lies about it.
template <int Dim>
struct Spine {
  Line<Dim> line;
  Indices tour{};    // The site at each node; empty if the cloud was thinned.
  double rms = 0;    // Of the distances from the sites.
  double error = 0;  // The same distances, in the caller's norm.
  double length = 0;
  double turning = 0;
  bool blob = false;
  bool between_rows = false;  // Only a search without a tolerance looks for that.

  /// Whether there is no noise left for a larger radius to remove.
  [[nodiscard]] bool smooth() const { return turning < smooth_angle * length; }
};

/// Whether a curve near this spine could keep the tolerance. A free curve fits better than a line.
template <int Dim>
bool near_enough(const Spine<Dim>& spine, const Demand& demand) {
  constexpr double gain_in_mean = 1.1;  // Larger gains let a curve buy the rest by following the noise.
  constexpr double gain_in_largest = 1.3;
  constexpr double fullest = 0.6;  // The rms of points spread evenly over the tolerance is 0.58 of it.
  if (spine.between_rows) return false;
  if (demand.norm != Norm::max) return spine.error <= gain_in_mean * demand.tolerance;
  return spine.error <= gain_in_largest * demand.tolerance && spine.rms <= fullest * demand.tolerance;
}

/// Sorts the sites along a band's line. An open line's ends then move out to where the band ends.
template <int Dim>
Indices sort_along(Line<Dim>& line, const std::vector<Vec<Dim>>& sites, int threads = 1) {
  std::vector<double> places;
  for (const Station<Dim>& at : Projector<Dim>(line).project(sites, threads))
    places.push_back(static_cast<double>(at.link) + at.share);
  Indices order = order_by(places);
  if (line.closed) return order;
  const Vec<Dim> last_link = line.link(line.links() - 1);
  line.nodes.front() += std::min(places[order.front()], 0.0) * line.link(0);
  line.nodes.back() += std::max(places[order.back()] - static_cast<double>(line.links()), 0.0) * last_link;
  return order;
}

}  // namespace batten::detail::order
