#pragma once

#include <batten/strategy/drivable/post.hpp>
#include <batten/strategy/drivable/slopes.hpp>
#include <batten/verify/drivable.hpp>

// The objective, and the limits on curvature and speed, at a few nodes in each span.
//
// The objective is half the integral by length of k^2 + c k^4 + tension + w (v' / v^2)^2, where k is the curvature and
// v the speed of the parameter. The first term is the bending energy, and the second lowers the peaks. These alone
// would make each bend as long as the room allows, and bow the straights to do so; the tension holds them taut. The
// last term keeps the parameter in step with the length.

namespace batten::detail::drivable {

/// What the optimiser asks of the curve's derivatives.
struct Handling {
  Band curvature{.margin = 1};
  Band speed{tuned.min_speed, 1 / tuned.min_speed, tuned.min_speed / 4};
  double peak_weight = 0;
  double tension = 0;
};

template <int Dim>
class Steering {
 public:
  /// Places the nodes, by Boole's rule. The curve must outlive it, and keep its knots.
  Steering(const Spline<Dim>& curve, const Handling& handling) : curve_(curve), handling_(handling) {
    constexpr double weights[]{7.0 / 90, 32.0 / 90, 12.0 / 90, 32.0 / 90, 7.0 / 90};
    nodes_.reserve(std::size(weights) * curve.spans());
    basis_.reserve(3 * order() * nodes_.capacity());
    for (std::size_t span = 0; span < curve.spans(); ++span) {
      for (std::size_t k = 0; k < std::size(weights); ++k) {
        const double weight = weights[k] * curve.width(span);
        // Above degree 2 the curvature is continuous, and two spans share a node.
        if (k == 0 && span > 0 && curve.degree > 2) {
          nodes_.back().weight += weight;
        } else {
          add_node(span, static_cast<double>(k) / 4, weight);
        }
      }
    }
  }

  /// Measures the curve at the nodes, and returns the objective.
  double measure() {
    double energy = 0;
    excess_ = 1;
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      Node& node = nodes_[k];
      const Vec<Dim> velocity = blend(k, 1, curve_.control);
      node.speed = std::max(velocity.norm(), least_speed);
      node.tangent = velocity / node.speed;
      const Vec<Dim> turn = blend(k, 2, curve_.control) / (node.speed * node.speed);
      node.unevenness = turn.dot(node.tangent);
      node.bend = turn - node.tangent * node.unevenness;
      node.curvature = node.bend.norm();
      node.normal = normal_for(node.bend, node.tangent, node.normal, handling_.curvature);
      excess_ = std::max(excess_, handling_.curvature.excess(node.curvature));
      energy += load(node) + tuned.speed_weight * node.weight * node.speed * node.unevenness * node.unevenness / 2;
    }
    return energy;
  }

  /// Adds the terms of the measured nodes. `damping` scales those that keep a step short, and `pressure` is the force
  /// of the posts on each span.
  void add_to(InteriorPoint& solver, double damping, const std::vector<double>& pressure) {
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const Node& node = nodes_[k];
      // A step leaves out the second derivatives of all that pushes on the node. Damping stands in for them.
      const double forces = node.turning[0].total_force() * node.curvature +
                            tuned.pressure_damping * pressure[node.span] * node.weight * node.speed;
      const double inertia = damping * (load(node) + forces) / (node.speed * node.speed);
      add_bending(solver, k, inertia);
      add_pace(solver, k, inertia);
    }
  }

  /// Adds a node wherever the curvature is too high between the nodes, although not at them. Returns whether it did.
  bool watch_peaks(const Piecewise<Dim>& curve) {
    const Band& band = handling_.curvature;
    if (!is_finite(band.high)) return false;
    std::vector<char> broken(curve.size() + 1);
    for (const Node& node : nodes_) {
      if (band.excess(node.curvature) > tuned.max_excess)
        broken[node.span] = broken[node.span + (node.u == 1 ? 1 : 0)] = 1;
    }
    const std::size_t before = nodes_.size();
    for (std::size_t span = 0; span < curve.size(); ++span) {
      const double limit = band.high + (1 + tuned.max_excess) / 2 * band.margin;
      if (const std::optional<double> u = broken[span] == 0 ? tight_turn(curve[span], limit) : std::nullopt)
        add_node(span, *u, 0);
    }
    return nodes_.size() > before;
  }

  /// Calls `visit(span, excess)` for each measured node, with how far its curvature is out of its band, in margins.
  void for_each_node(FunctionRef<void(std::size_t, double)> visit) const {
    for (const Node& node : nodes_) visit(node.span, handling_.curvature.excess(node.curvature));
  }

  /// The largest share of a step that changes no velocity by much. The linear model holds no farther.
  [[nodiscard]] double safe_share(const std::vector<Vec<Dim>>& changes) const {
    double largest = tuned.max_velocity_change * tuned.max_velocity_change;
    for (std::size_t k = 0; k < nodes_.size(); ++k)
      largest = std::max(largest, blend(k, 1, changes).squared_norm() / (nodes_[k].speed * nodes_[k].speed));
    return tuned.max_velocity_change / std::sqrt(largest);
  }

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

 private:
  static constexpr double least_speed = 1e-6;  // It keeps a cusp from dividing by zero.

  /// With the tangent T, the speed v and the second derivative a, the vector a / v^2 is unevenness T + bend.
  struct Node {
    std::size_t span;
    double u;
    double weight;  // In an integral by the parameter.
    double speed = 1;
    double unevenness = 0;
    double curvature = 0;
    Vec<Dim> tangent{};
    Vec<Dim> bend{};
    Vec<Dim> normal{};
    Multipliers turning[Dim - 1]{};
    Multipliers pace{};
  };

  [[nodiscard]] std::size_t order() const { return curve_.degree + 1; }
  [[nodiscard]] std::span<const double> weights_of(std::size_t node, std::size_t derivative) const {
    return {&basis_[(3 * node + derivative) * order()], order()};
  }

  /// A derivative at a node, of the curve that has these control points.
  [[nodiscard]] BATTEN_INLINE Vec<Dim> blend(std::size_t node, std::size_t derivative,
                                             const std::vector<Vec<Dim>>& control) const {
    const std::span<const double> weights = weights_of(node, derivative);
    const Vec<Dim>* const points = &control[nodes_[node].span];
    Vec<Dim> sum = weights[0] * points[0];
    up_to_degree(curve_.degree, [&](std::size_t j) { sum += weights[j] * points[j]; });
    return sum;
  }

  /// A node's part of the bending energy and of the tension.
  [[nodiscard]] double load(const Node& node) const {
    const double squared = node.curvature * node.curvature;
    return node.weight * node.speed * (squared * (1 + handling_.peak_weight * squared) + handling_.tension) / 2;
  }

  void add_node(std::size_t span, double u, double weight) {
    const double t = curve_.knots[span + curve_.degree] + u * curve_.width(span);
    basis_.resize(basis_.size() + 3 * order());
    for (std::size_t k = 0; k < 3; ++k)
      basis(&curve_.knots[span + 1], curve_.degree, t, k, &basis_[(3 * nodes_.size() + k) * order()]);
    nodes_.push_back({span, u, weight});
  }

  /// The curvature along a normal n is k = n . a / v^2. A step changes it by
  /// n . da / v^2 - (unevenness n + 2 k T) . dv / v.
  void add_bending(InteriorPoint& solver, std::size_t index, double inertia) {
    Node& node = nodes_[index];
    const Band& band = handling_.curvature;
    const double usual = is_finite(band.high) ? curve_.width(node.span) / 4 * band.high : 0;
    const Spring spring{tuned.first_force * usual, tuned.max_turn_force * usual / (band.margin * excess_)};
    const double length = node.weight * node.speed;
    const auto normals = normals_of(node.tangent, node.normal);
    for (std::size_t k = 0; k < normals.size(); ++k) {
      const double curvature = node.bend.dot(normals[k]);
      Slopes<Dim> slopes(weights_of(index, 2), normals[k] / (node.speed * node.speed));
      slopes.add(weights_of(index, 1), (normals[k] * node.unevenness + node.tangent * (2 * curvature)) / -node.speed);
      const double extra = handling_.peak_weight * node.curvature * node.curvature;
      const Cost cost{
          length * (1 + 2 * extra) * curvature,
          k == 0 ? length * (1 + 6 * extra) : length * (1 + 2 * extra) + round_stiffness(node.turning[0], band)};
      solver.add_band({node.span * Dim, slopes.values, curvature}, cost, band, spring, node.turning[k]);
      solver.add_square({node.span * Dim, Slopes<Dim>(weights_of(index, 1), normals[k]).values, 0}, inertia);
    }
  }

  /// The terms along the tangent. A step changes the unevenness by T . da / v^2 + (bend - 2 unevenness T) . dv / v.
  void add_pace(InteriorPoint& solver, std::size_t index, double inertia) {
    Node& node = nodes_[index];
    const std::size_t first = node.span * Dim;
    const double width = curve_.width(node.span);
    Slopes<Dim> slopes(weights_of(index, 2), node.tangent / (node.speed * node.speed));
    slopes.add(weights_of(index, 1), (node.bend - node.tangent * (2 * node.unevenness)) / node.speed);
    solver.add_square({first, slopes.values, node.unevenness}, tuned.speed_weight * node.weight * node.speed);
    const Band& band = handling_.speed;
    const Spring spring{tuned.first_force / width, tuned.max_post_force / (width * band.margin)};
    solver.add_band({first, Slopes<Dim>(weights_of(index, 1), node.tangent).values, node.speed},
                    {load(node) / node.speed, tuned.speed_damping * inertia}, band, spring, node.pace);
    if (node.u != 0.5) return;
    solver.add_square({first, Slopes<Dim>(weights_of(index, 0), node.tangent).values, 0},
                      tuned.slide_damping * inertia / (width * width));
  }

  const Spline<Dim>& curve_;
  Handling handling_;
  std::vector<Node> nodes_;
  std::vector<double> basis_;  // For each node, the values of the basis functions and then two derivatives.
  double excess_ = 1;          // The most that any curvature is out of its band, in margins, and at least 1.
};

}  // namespace batten::detail::drivable
