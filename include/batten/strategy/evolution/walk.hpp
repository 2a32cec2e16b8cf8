#pragma once

#include <batten/core/monitor.hpp>
#include <batten/strategy/evolution/chart.hpp>

// Projects points onto a branch that a front has found, closely enough for the polyline through them to
// stand for it. A front is too stiff to enter a cusp or a narrow crossing, so the points are placed
// along the branch itself, each predicted from the one before.

namespace batten::detail::evolution {

/// The zero that Newton's method along the gradient reaches from `p`.
inline std::optional<Local> project(const Field& field, Xy p, int most_steps) {
  const Scales& scales = field.scales();
  for (int step = 0; step < most_steps; ++step) {
    Local f = field.local(p);
    const Xy move = (-f.value / dot(f.gradient, f.gradient)) * f.gradient;
    if (!f.finite() || !std::isfinite(length(move))) break;
    p = p + move;
    if (length(move) > std::max(0.01 * std::min(scales.sag, f.clearance()), 2 * scales.grain)) continue;
    f.at = p;
    f.gradient = f.gradient + f.hessian(move);
    return f;
  }
  return std::nullopt;
}

/// Whether the noise in f leaves a zero well placed, and distinct from the next branch.
inline bool resolved(const Field& field, const Local& zero) {
  return field.noise(zero.at) <= length(zero.gradient) * std::min(field.scales().sag / 4, zero.clearance() / 8);
}

inline constexpr double longest_step = 1.0 / 48;

/// The step from a zero over which the chord sags by under half its allowance, and the gradient changes
/// by a third. Towards a singular point these steps shrink geometrically, so none passes over it.
inline double safe_step(const Local& f, double sag) {
  const Xy tangent = f.tangent();
  const double slope = length(f.gradient);
  return std::min(
      {longest_step, std::sqrt(3 * sag * slope / std::abs(f.bend(tangent))), slope / (3 * length(f.hessian(tangent)))});
}

/// One way along a branch, from a zero to the edge of the box, a singular point, or back to the start.
template <class = void>
class Walk {
 public:
  /// With `way` 1 positive f is on the left, and with -1 on the right.
  Walk(const Field& field, Chart& chart, const Local& start, double way)
      : field_(&field), chart_(&chart), here_(start), way_(way), vertices_{{start.at, start.tangent()}} {}

  void run(Monitor& monitor) {
    for (; chart_->vertices < Chart::most_vertices; ++chart_->vertices) {
      if (vertices_.size() % 256 == 0 && monitor.should_stop()) return;
      if (reaches_node() || !(advance() || turn_corner()) || leaves_box() || closes()) return;
    }
  }

  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }
  [[nodiscard]] std::optional<std::size_t> node() const { return node_; }
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  [[nodiscard]] double sag() const { return field_->scales().sag; }

  [[nodiscard]] double step_from(const Local& f) const {
    double step = safe_step(f, sag());
    for (const Hazard& hazard : chart_->hazards)
      step = std::min(step, std::max(hazard.step, distance(hazard.at, f.at) / 3));
    return step;
  }

  /// The zero a step ahead, predicted on the osculating parabola, if it is surely on the same branch.
  [[nodiscard]] std::optional<Local> ahead(const Local& from, double step) const {
    const Xy tangent = way_ * from.tangent();
    const double drop = step * step / 2 * from.bend(tangent) / dot(from.gradient, from.gradient);
    const Xy guess = from.at + step * tangent - drop * from.gradient;
    const std::optional<Local> to = project(*field_, guess, 5);
    if (!to) return to;
    const double room = std::min({step / 8, from.clearance() / 4, to->clearance() / 4}) + 2 * field_->scales().grain;
    const Xy chord = to->at - from.at;
    const double sagitta = std::max(std::abs(cross(chord, tangent)), std::abs(cross(chord, to->tangent()))) / 4;
    const bool same_branch = distance(to->at, guess) <= room && step <= 2.5 * step_from(*to) &&
                             distance(to->gradient, from.gradient) <= length(from.gradient) / 2;
    return same_branch && sagitta <= sag() / 2 ? to : std::nullopt;
  }

  void move_to(const Local& zero) {
    before_ = std::exchange(here_, zero);
    vertices_.push_back({zero.at, zero.tangent()});
  }

  bool advance() {
    for (step_ = std::min(2 * step_, step_from(here_)); step_ > field_->scales().blur; step_ /= 2) {
      if (const std::optional<Local> next = ahead(here_, step_)) {
        move_to(*next);
        return true;
      }
    }
    return false;
  }

  bool end_at(std::optional<std::size_t> node) {
    if (!node) return false;
    node_ = node;
    Node& end = chart_->nodes[*node];
    if (end.kind == Singularity::higher)
      end.radius = std::max(end.radius, distance(end.at, here_.at) - field_->scales().landing);
    bridge_to(end.at);
    return true;
  }

  /// Within the noise, branches with one tangent cannot be told apart, but the valley between them can
  /// still be followed.
  void bridge_to(Xy end) {
    const auto floor_at = [&](double share) {
      return valley_floor(*field_, between(here_.at, end, share), right_of(unit(end - here_.at))).at;
    };
    const double gap = distance(here_.at, end);
    const double bulge = gap > 4 * sag() ? distance_to_chord(floor_at(0.5), here_.at, end) : 0;
    const double parts = bulge < gap / 16 ? std::ceil(std::sqrt(2 * bulge / sag())) : 1;
    for (int k = 1; k < parts; ++k) {
      const Xy floor = floor_at(k / parts);
      if (distance_to_chord(floor, here_.at, end) < 2 * bulge) vertices_.push_back({floor, here_.tangent(), true});
    }
    vertices_.push_back({end, {}});
  }

  /// Where the gradient fades, looks ahead for a singular point. Ends the walk once that is near.
  bool reaches_node() {
    const double fading = -way_ * dot(unit(here_.gradient), here_.hessian(here_.tangent()));
    const double horizon = length(here_.gradient) / fading;  // The gradient would vanish this far on.
    if (!(horizon > 0 && horizon < longest_step)) {
      looked_from_ = 1;
      return false;
    }
    // Beside a repeated factor there is no point to end at, and the steps would shrink for ever.
    if (!resolved(*field_, here_))
      return end_at(chart_->seek_node(*field_, here_.at, 16 * horizon)) || chart_->smeared(here_.at);
    if (horizon < looked_from_ / 8) {
      looked_from_ = horizon;
      chart_->seek_node(*field_, here_.at, 16 * horizon);
    }
    const std::optional<std::size_t> node = chart_->node_near(here_.at, field_->scales().landing);
    return node && way_ * dot(chart_->nodes[*node].at - here_.at, here_.tangent()) > 0 && end_at(node);
  }

  /// The zeros on a small circle from which a branch leads outwards, by the signs of f alone.
  [[nodiscard]] std::vector<Local> exits() const {
    constexpr int rays = 128;
    const auto on_circle = [&](double ray) { return here_.at + sag() / 2 * heading((ray + 0.3) / rays); };
    std::vector<Local> found;
    for (int k = 0; k < rays; ++k) {
      if (!(way_ * field_->value(on_circle(k)) < 0 && way_ * field_->value(on_circle(k + 1)) >= 0)) continue;
      const std::optional<Local> zero = project(*field_, on_circle(k + 0.5), 8);
      if (zero && distance(zero->at, on_circle(k)) < sag() / 8 && resolved(*field_, *zero)) found.push_back(*zero);
    }
    return found;
  }

  /// No step succeeds: f has a kink here, as abs makes, or a singular point that was not foreseen.
  bool turn_corner() {
    if (end_at(chart_->node_near(here_.at, sag())) || end_at(chart_->seek_node(*field_, here_.at, sag()))) return false;
    const std::vector<Local> ways_on = exits();
    if (ways_on.size() > 1 && field_->continuous_at(here_.at) && chart_->nodes.size() < Chart::most_nodes) {
      chart_->nodes.push_back({Singularity::higher, here_.at, sag() / 4});
      end_at(chart_->nodes.size() - 1);
    }
    if (ways_on.size() != 1 || ++corners_ > Chart::most_nodes) return false;
    if (std::abs(angle(here_.gradient, ways_on[0].gradient)) > 0.01) vertices_.back().tangent = {};
    move_to(ways_on[0]);
    step_ = sag();
    return true;
  }

  /// If the last step left the box, shortens it to end on the edge.
  bool leaves_box() {
    if (field_->inside(here_.at)) return false;
    vertices_.pop_back();
    std::optional<Local> last;
    for (double reached = 0, step = step_ / 2; step > field_->scales().slack / 4; step /= 2) {
      const std::optional<Local> next = ahead(before_, reached + step);
      if (!next || !field_->inside(next->at)) continue;
      last = next;
      reached += step;
    }
    if (last) vertices_.push_back({last->at, last->tangent()});
    return true;
  }

  /// If the last step passed the start, shortens it to end there.
  bool closes() {
    const Vertex start = vertices_.front();
    const Xy chord = here_.at - before_.at;
    closed_ = vertices_.size() > 3 && way_ * dot(chord, start.tangent) > 0 && dot(start.at - before_.at, chord) > 0 &&
              dot(start.at - here_.at, chord) <= 0 &&
              distance_to_chord(start.at, before_.at, here_.at) <= std::min(sag(), length(chord) / 4);
    if (closed_) vertices_.back() = start;
    return closed_;
  }

  const Field* field_;
  Chart* chart_;
  Local here_;
  Local before_;
  double way_;
  std::vector<Vertex> vertices_;
  double step_ = longest_step;
  double looked_from_ = 1;
  std::size_t corners_ = 0;
  std::optional<std::size_t> node_;
  bool closed_ = false;
};

/// The whole arc through a zero, unless it has no length.
template <class = void>
std::optional<Arc> arc_through(const Field& field, Chart& chart, const Local& zero, Monitor& monitor) {
  Walk forward(field, chart, zero, 1);
  forward.run(monitor);
  if (forward.closed()) return Arc(forward.vertices(), {});
  Walk backward(field, chart, zero, -1);
  backward.run(monitor);
  std::vector<Vertex> vertices(backward.vertices().rbegin(), backward.vertices().rend());
  if (backward.closed()) return Arc(std::move(vertices), {});
  vertices.insert(vertices.end(), forward.vertices().begin() + 1, forward.vertices().end());
  if (vertices.size() < 2) return std::nullopt;
  return Arc(std::move(vertices), {backward.node(), forward.node()});
}

}  // namespace batten::detail::evolution
