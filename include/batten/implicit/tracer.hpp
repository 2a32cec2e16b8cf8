#pragma once

#include <batten/core/monitor.hpp>
#include <batten/implicit/zeros.hpp>

// Traces the branch through a zero by prediction and correction, with points close enough for the polyline
// through them to stand for it.

namespace batten::detail::implicit {

/// The zero that Newton's method along the gradient reaches from `p`.
template <PlaneField F>
std::optional<ScalarJet> project(const F& field, Vec<2> p, int most_steps) {
  for (int step = 0; step < most_steps; ++step) {
    const ScalarJet f = field.local(p);
    const Vec<2> move = (-f.value / f.gradient.squared_norm()) * f.gradient;
    if (!f.finite() || !is_finite(move.norm())) break;
    if (const std::optional<ScalarJet> zero = arrival(f, move, field.scales())) return zero;
    p += move;
  }
  return std::nullopt;
}

/// How well the place of a kink is known: a trace stops within a few of its least steps from one.
inline double kink_size(const Scales& scales) { return std::min(1000 * scales.blur, scales.sag / 16); }

/// One way along a branch, from a zero to the edge of the box, a singular point, or back to the start.
template <PlaneField F>
class Tracer {
 public:
  /// With `way` 1 positive f is on the left, and with -1 on the right.
  Tracer(BoxChart<F>& chart, const ScalarJet& start, double way)
      : field_(chart.field), chart_(&chart), here_(start), way_(way), vertices_{{start.at, start.tangent()}} {}

  void run(Monitor& monitor) {
    for (; chart_->vertices < BoxChart<F>::most_vertices; ++chart_->vertices) {
      if (vertices_.size() % 256 == 0 && monitor.should_stop()) return;
      if (reaches_node() || !(advance() || turn_corner()) || leaves_box() || closes()) return;
    }
  }

  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }
  [[nodiscard]] std::optional<std::size_t> node() const { return node_; }
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  /// A kink that the trace has passed, and the zero by which it left.
  struct TurnedCorner {
    std::size_t vertex;
    ScalarJet exit;
  };

  static constexpr double least_corner = 0.01;  // In radians. A smaller turn is not worth a multiple knot.

  [[nodiscard]] double sag() const { return field_->scales().sag; }

  [[nodiscard]] double step_from(const ScalarJet& f) const {
    double step = safe_step(f, sag());
    for (const Hazard& hazard : chart_->hazards)
      step = std::min(step, std::max(hazard.step, distance(hazard.at, f.at) / 3));
    return step;
  }

  /// The zero a step ahead, predicted on the osculating parabola, if it is surely on the same branch.
  [[nodiscard]] std::optional<ScalarJet> ahead(const ScalarJet& from, double step) const {
    const std::optional<ScalarJet> to = project(*field_, predict(from, way_ * step), 5);
    const bool same_branch = to && continues(from, *to, way_ * step, sag(), field_->scales().grain);
    return same_branch && step <= 2.5 * step_from(*to) ? to : std::nullopt;
  }

  void move_to(const ScalarJet& zero) {
    before_ = std::exchange(here_, zero);
    vertices_.push_back({zero.at, zero.tangent()});
  }

  bool advance() {
    for (step_ = std::min(2 * step_, step_from(here_)); step_ > field_->scales().blur; step_ /= 2) {
      if (const std::optional<ScalarJet> next = ahead(here_, step_)) {
        move_to(*next);
        return true;
      }
    }
    return false;
  }

  bool end_at(std::optional<std::size_t> node) {
    if (!node) return false;
    node_ = node;
    land_on(*chart_, *node, here_, vertices_);
    return true;
  }

  /// Where the gradient fades, looks ahead for a singular point. Ends the trace once that is near.
  bool reaches_node() {
    const double horizon = horizon_of(here_, way_);
    if (!(horizon > 0 && horizon < longest_step)) {
      looked_from_ = 1;
      return false;
    }
    // Beside a repeated factor there is no point to end at, and the steps would shrink for ever.
    if (!resolved(*field_, here_))
      return end_at(chart_->seek_node(here_.at, lookahead * horizon)) || chart_->smeared(here_.at);
    if (horizon < looked_from_ / 8) {
      looked_from_ = horizon;
      chart_->seek_node(here_.at, lookahead * horizon);
    }
    const std::optional<std::size_t> node = chart_->node_near(here_.at, field_->scales().landing);
    return node && way_ * (chart_->nodes[*node].at - here_.at).dot(here_.tangent()) > 0 && end_at(node);
  }

  /// The directions in which exits are sought, in turns from the way back, and the first again. They crowd towards the
  /// way back, since that is where the other side of a sharp kink lies.
  static std::vector<double> exit_rays() {
    constexpr int even_rays = 128;  // More would tell closer branches apart.
    constexpr int halvings = 6;     // The sharpest kink that can be turned is then about 0.02 degrees.
    std::vector<double> turns;
    for (int k = halvings; k > 0; --k) turns.push_back(std::ldexp(0.5, -k) / even_rays);
    for (int k = 0; k < even_rays; ++k) turns.push_back((k + 0.5) / even_rays);
    for (int k = 1; k <= halvings; ++k) turns.push_back(1 - std::ldexp(0.5, -k) / even_rays);
    turns.push_back(1 + turns.front());
    return turns;
  }

  /// The zeros on a small circle from which a branch leads outwards, by the signs of f alone.
  [[nodiscard]] std::vector<ScalarJet> exits(double radius) const {
    const double back = angle({1, 0}, -way_ * here_.tangent()) / (2 * std::numbers::pi);
    const auto on_circle = [&](double turns) { return here_.at + radius * heading(back + turns); };
    const std::vector<double> rays = exit_rays();
    std::vector<ScalarJet> found;
    for (std::size_t k = 0; k + 1 < rays.size(); ++k) {
      if (!(way_ * field_->value(on_circle(rays[k])) < 0 && way_ * field_->value(on_circle(rays[k + 1])) >= 0))
        continue;
      const std::optional<ScalarJet> zero = project(*field_, on_circle((rays[k] + rays[k + 1]) / 2), 8);
      if (zero && distance(zero->at, on_circle(rays[k])) < radius / 4 && resolved(*field_, *zero))
        found.push_back(*zero);
    }
    return found;
  }

  /// No step succeeds: f has a kink here, as abs makes, or a singular point that was not foreseen.
  bool turn_corner() {
    if (end_at(chart_->node_near(here_.at, sag())) || end_at(chart_->seek_node(here_.at, sag()))) return false;
    // The small circle cannot pass over the next kink. The large one reaches out of the noise at a singular point.
    std::vector<ScalarJet> ways_on = exits(8 * kink_size(field_->scales()));
    if (ways_on.size() != 1) ways_on = exits(sag() / 2);
    if (ways_on.size() > 1 && field_->continuous_at(here_.at) && chart_->nodes.size() < BoxChart<F>::most_nodes) {
      chart_->nodes.push_back({Singularity::higher, here_.at, sag() / 4});
      end_at(chart_->nodes.size() - 1);
    }
    if (ways_on.size() != 1 || corners_.size() >= BoxChart<F>::most_nodes || closes_at_corner(ways_on[0])) return false;
    corners_.push_back({vertices_.size() - 1, ways_on[0]});
    if (std::abs(angle(here_.gradient, ways_on[0].gradient)) > least_corner) vertices_.back().tangent = {};
    move_to(ways_on[0]);
    step_ = sag();
    return true;
  }

  /// If the trace has left this kink by the same exit before, keeps only the loop since then. A trace that starts on a
  /// kink never steps over its start, so this is how it closes.
  bool closes_at_corner(const ScalarJet& exit) {
    const double size = kink_size(field_->scales());
    const auto is_same = [&](const TurnedCorner& corner) {
      return vertices_.size() > corner.vertex + 3 && distance(vertices_[corner.vertex].at, here_.at) < size &&
             distance(corner.exit.at, exit.at) < size && corner.exit.gradient.dot(exit.gradient) > 0;
    };
    const auto first = std::find_if(corners_.begin(), corners_.end(), is_same);
    closed_ = first != corners_.end();
    if (!closed_) return false;
    vertices_.erase(vertices_.begin(), vertices_.begin() + static_cast<std::ptrdiff_t>(first->vertex));
    if (std::abs(angle(here_.gradient, exit.gradient)) > least_corner) vertices_.front().tangent = {};
    vertices_.back() = vertices_.front();
    return true;
  }

  /// If the last step left the box, shortens it to end on the edge.
  bool leaves_box() {
    if (field_->inside(here_.at)) return false;
    vertices_.pop_back();
    std::optional<ScalarJet> last;
    for (double reached = 0, step = step_ / 2; step > field_->scales().slack / 4; step /= 2) {
      const std::optional<ScalarJet> next = ahead(before_, reached + step);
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
    const Vec<2> chord = here_.at - before_.at;
    closed_ = vertices_.size() > 3 && way_ * chord.dot(start.tangent) > 0 && (start.at - before_.at).dot(chord) > 0 &&
              (start.at - here_.at).dot(chord) <= 0 &&
              distance_to_chord(start.at, before_.at, here_.at) <= std::min(sag(), chord.norm() / 4);
    if (closed_) vertices_.back() = start;
    return closed_;
  }

  const F* field_;
  BoxChart<F>* chart_;
  ScalarJet here_;
  ScalarJet before_;
  double way_;
  std::vector<Vertex> vertices_;
  double step_ = longest_step;
  double looked_from_ = 1;
  std::vector<TurnedCorner> corners_;
  std::optional<std::size_t> node_;
  bool closed_ = false;
};

/// Leaves one vertex at each kink: from a seed beside one, both ways turn it. A loop is made to start at a kink, so
/// that its seam does not divide a side.
inline std::vector<Vertex> with_clean_kinks(std::vector<Vertex> vertices, bool closed, double size) {
  const auto is_kink = [](const Vertex& vertex) { return vertex.tangent == Vec<2>{}; };
  const auto last_kink = std::find_if(vertices.rbegin() + 1, vertices.rend(), is_kink);
  if (closed && last_kink != vertices.rend()) {
    std::rotate(vertices.begin(), last_kink.base() - 1, vertices.end() - 1);
    vertices.back() = vertices.front();
  }
  std::vector<Vertex> kept{vertices.front()};
  for (std::size_t i = 1; i + 1 < vertices.size(); ++i) {
    const auto repeats = [&](const Vertex& kink) { return is_kink(kink) && distance(kink.at, vertices[i].at) < size; };
    const bool after_kink = (closed || kept.size() > 1) && repeats(kept.back());
    if (!after_kink && !(closed && repeats(vertices.back()))) kept.push_back(vertices[i]);
  }
  kept.push_back(vertices.back());
  return closed && kept.size() < 4 ? vertices : kept;  // A loop needs three vertices and its return.
}

/// The whole contour through a zero, unless it has no length.
template <PlaneField F>
std::optional<Contour> contour_through(BoxChart<F>& chart, const ScalarJet& zero, Monitor& monitor) {
  const double size = kink_size(chart.field->scales());
  Tracer<F> forward(chart, zero, 1);
  forward.run(monitor);
  if (forward.closed()) return Contour(with_clean_kinks(forward.vertices(), true, size));
  Tracer<F> backward(chart, zero, -1);
  backward.run(monitor);
  std::vector<Vertex> vertices(backward.vertices().rbegin(), backward.vertices().rend());
  if (backward.closed()) return Contour(with_clean_kinks(std::move(vertices), true, size));
  if (forward.vertices().front().tangent == Vec<2>{}) vertices.back().tangent = {};  // The seed is on a kink.
  vertices.insert(vertices.end(), forward.vertices().begin() + 1, forward.vertices().end());
  if (vertices.size() < 2) return std::nullopt;
  return Contour(with_clean_kinks(std::move(vertices), false, size), backward.node(), forward.node());
}

/// Charts the contour through the zero nearest to `seed`, unless it is known. Returns whether it was new.
template <PlaneField F>
bool trace_from(BoxChart<F>& chart, Vec<2> seed, Monitor& monitor) {
  const F& field = *chart.field;
  const Scales& scales = field.scales();
  const std::optional<ScalarJet> zero = monitor.should_stop() ? std::nullopt : project(field, seed, 30);
  if (!zero || !field.inside(zero->at) || chart.node_near(zero->at, scales.landing)) return false;
  // A branch that touches the edge from outside, at a singular point, is no part of the zero set.
  if (!field.box().contains(zero->at) && chart.node_near(zero->at, 8 * std::sqrt(scales.slack))) return false;
  if (chart.knows(*zero) || !resolved(field, *zero)) return false;

  auto contour = contour_through(chart, *zero, monitor);
  if (!contour) return false;
  const auto passed = [&](const Vertex& v) { return v.tangent == Vec<2>{} || contour->passes(v, scales.sag); };
  const auto retraced = [&](const Contour& old) {
    return (old.evolved() || old.vertices().size() > 4) &&
           std::all_of(old.vertices().begin(), old.vertices().end(), passed);
  };
  // An old contour that lies on the new one stopped short, or stepped over a narrow feature here. Later ones take
  // smaller steps.
  if (chart.contours.remove(retraced)) chart.hazards.push_back({zero->at, safe_step(*zero, scales.sag)});
  chart.contours.add(std::move(*contour));
  return true;
}

/// Traces from where f changes sign between the corners of a grid over a region. Returns whether a contour was new.
template <PlaneField F>
bool trace_in(BoxChart<F>& chart, const Bounds<2>& region, int cells, Monitor& monitor) {
  bool added = false;
  for (int i = 0; i <= cells; ++i) {
    for (int j = 0; j <= cells; ++j) {
      const Vec<2> corner = point_in(region, Vec<2>{i, j} / cells);
      const double here = chart.field->value(corner);
      for (const Vec<2> next : {Vec<2>{std::min(i + 1, cells), j}, Vec<2>{i, std::min(j + 1, cells)}}) {
        const Vec<2> neighbour = point_in(region, next / cells);
        const double share = here / (here - chart.field->value(neighbour));
        if (share >= 0 && share <= 1) added |= trace_from(chart, between(corner, neighbour, share), monitor);
      }
    }
  }
  return added;
}

/// Traces the branch that the proof has found in a region, where it is nearly straight. Returns whether it was new.
template <PlaneField F>
bool trace_missed(BoxChart<F>& chart, const Bounds<2>& region, Monitor& monitor) {
  constexpr int cells = 4;  // The proof's own cell is the middle of the region, and the branch may only graze it.
  return trace_from(chart, region.centre(), monitor) || trace_in(chart, region, cells, monitor);
}

/// Charts the contours between singular points that are closer than the tolerance. The proof has no need
/// of them, but without them branches could not be joined.
template <PlaneField F>
void trace_around_nodes(BoxChart<F>& chart, Monitor& monitor) {
  constexpr int seeds = 11;  // A prime, so that they do not share a symmetry of the branches.
  for (std::size_t i = 0; i < chart.nodes.size(); ++i) {
    const ChartNode node = chart.nodes[i];
    const double radius = 2 * (node.radius + chart.field->scales().landing);
    for (int k = 0; k < seeds; ++k) trace_from(chart, node.at + radius * heading(k / double{seeds}), monitor);
  }
}

}  // namespace batten::detail::implicit
