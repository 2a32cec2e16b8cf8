#pragma once

#include <batten/core/monitor.hpp>
#include <batten/implicit/zeros.hpp>
#include <batten/spline/piecewise.hpp>

// The foot points of an evolved spline on the zero set.

namespace batten::detail::evolution {

using namespace implicit;

/// The zero within `range` of `p` on a line, at which f rises along the line's unit vector. Each step goes to the
/// rising root of f's parabola. Neighbouring branches rise in opposite ways, so this keeps to one of them where the
/// nearest zero would not: beside a cusp, a tacnode or a narrow crossing.
template <PlaneField F>
std::optional<ScalarJet> rising_zero(const F& field, Vec<2> p, Vec<2> across, double range) {
  constexpr int most_steps = 12;  // Two or three are enough, but at a triple root each only halves the distance.
  double offset = 0;
  for (int step = 0; step < most_steps && std::abs(offset) <= range; ++step) {
    const ScalarJet f = field.local(p + offset * across);
    if (!f.finite()) break;
    const double slope = f.gradient.dot(across);
    const double bend = f.bend(across);
    const double discriminant = slope * slope - 2 * bend * f.value;
    const double root = std::sqrt(std::max(discriminant, 0.0));  // With no root, the step goes to the vertex.
    const bool rises = discriminant > 0 && slope > 0;
    const double move = rises ? -2 * f.value / (slope + root) : (root - slope) / bend;
    if (const auto zero = rises ? arrival(f, move * across, field.scales()) : std::nullopt) return zero;
    offset += move;
  }
  return std::nullopt;
}

/// The zero on a spline's normal at `t`.
struct FootPoint {
  double t = 0;
  ScalarJet zero;
};

/// The foot points of a spline that has positive f on its left.
template <PlaneField F>
class FootPoints {
 public:
  /// The chord between two that follow one another sags by under half of `sag`.
  FootPoints(const F& field, const Spline<2>& curve, double sag) : field_(&field), curve_(curve), sag_(sag) {}

  [[nodiscard]] const Piecewise<2>& curve() const { return curve_; }

  /// About the length of the span at `t`.
  [[nodiscard]] double span_length(double t) const {
    const Piece<2> piece = span_at(t);
    return distance(piece.at(0), piece.at(1));
  }

  /// Nothing, if there is none in the box within a span's length.
  [[nodiscard]] std::optional<FootPoint> at(double t) const {
    const Jet<2> x = curve_.jet(t, cursor_);
    const auto zero = rising_zero(*field_, x.point, -right_of(x.first.normalized()), span_length(t));
    return zero && field_->inside(zero->at) ? std::optional(FootPoint{t, *zero}) : std::nullopt;
  }

  /// The next on the way to the parameter `end`, if one that is at least `shortest` on is surely on the same branch.
  [[nodiscard]] std::optional<FootPoint> after(const FootPoint& from, double end, double shortest) const {
    const double way = end > from.t ? 1 : -1;
    const double speed = curve_.jet(from.t, cursor_).first.norm();
    // A longer step than half a span could go all round a small loop, and seem to be none.
    for (double length = std::min(safe_step(from.zero, sag_), speed * span_at(from.t).width() / 2); length > shortest;
         length /= 2) {
      const std::optional<FootPoint> to =
          at(way * (end - from.t) * speed > length ? from.t + way * length / speed : end);
      if (!to) continue;
      const double step = (to->zero.at - from.zero.at).dot(from.zero.tangent());
      const bool safe =
          way * step > 0 && way * step <= 2.5 * std::min(safe_step(from.zero, sag_), safe_step(to->zero, sag_));
      if (safe && continues(from.zero, to->zero, step, sag_, field_->scales().grain)) return to;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Piece<2> span_at(double t) const { return curve_[curve_.find(curve_.into_domain(t), cursor_)]; }

  const F* field_;
  Piecewise<2> curve_;
  double sag_;
  mutable std::size_t cursor_ = 0;
};

/// Appends the foot points after `here`, up to the parameter `end` or the singular point there. Returns whether they
/// follow one another all the way.
template <PlaneField F>
bool append_feet(BoxChart<F>& chart, const FootPoints<F>& feet, FootPoint here, double end,
                 std::optional<std::size_t> node, std::vector<Vertex>& vertices, Monitor& monitor) {
  const F& field = *chart.field;
  const double way = end > here.t ? 1 : -1;
  for (; chart.vertices < BoxChart<F>::most_vertices; ++chart.vertices) {
    if (vertices.size() % 256 == 0 && monitor.should_stop()) break;
    const double horizon = horizon_of(here.zero, way);
    const bool fading = horizon > 0 && horizon < longest_step;
    const bool lost = fading && !resolved(field, here.zero);
    if (node && fading) {
      const double gap = distance(chart.nodes[*node].at, here.zero.at);
      if (gap <= (lost ? lookahead * horizon : chart.nodes[*node].radius + field.scales().landing)) {
        land_on(chart, *node, here.zero, vertices);
        return true;
      }
    }
    const std::optional<FootPoint> next = lost ? std::nullopt : feet.after(here, end, field.scales().blur);
    if (!next) break;
    here = *next;
    vertices.push_back({here.zero.at, here.zero.tangent()});
    if (here.t == end) return !node;
  }
  return false;
}

/// Whether the chart has some of these zeros already. Near a singular point, other branches would pass for theirs.
template <PlaneField F>
bool overlaps(const BoxChart<F>& chart, const std::vector<Vertex>& vertices) {
  return std::any_of(vertices.begin() + 1, vertices.end() - 1, [&](const Vertex& v) {
    return chart.knows(v) && !chart.node_near(v.at, chart.field->scales().tolerance);
  });
}

/// Whether a loop of zeros goes round more than once, as the feet of a front do that has wound itself twice around a
/// small oval. The tangent of a simple loop turns by one full circle.
inline bool laps_itself(const std::vector<Vertex>& loop) {
  double turning = 0;
  for (std::size_t i = 1; i < loop.size(); ++i) turning += angle(loop[i - 1].tangent, loop[i].tangent);
  return std::abs(turning) > 3 * std::numbers::pi;
}

/// The contour of a spline's foot points, if they are new and run along one branch from end to end. Those ends are on
/// the zero set: at the given singular points, or else on the edge of the box.
template <PlaneField F>
std::optional<Contour> contour_of(BoxChart<F>& chart, const Spline<2>& curve, std::optional<std::size_t> start,
                                  std::optional<std::size_t> end, Monitor& monitor) {
  const FootPoints<F> feet(*chart.field, curve, chart.field->scales().sag);
  const std::optional<FootPoint> first = feet.at(curve.start() + (curve.closed ? 0 : curve.period() / 2));
  if (!first || chart.knows(first->zero) || !resolved(*chart.field, first->zero)) return std::nullopt;
  std::vector<Vertex> vertices{{first->zero.at, first->zero.tangent()}};
  if (!curve.closed && !append_feet(chart, feet, *first, curve.start(), start, vertices, monitor)) return std::nullopt;
  std::reverse(vertices.begin(), vertices.end());
  if (!append_feet(chart, feet, *first, curve.end(), end, vertices, monitor)) return std::nullopt;
  const Vec<2> from = curve.closed ? vertices.front().at : curve.control.front();
  const Vec<2> to = curve.closed ? from : curve.control.back();
  const double miss = std::max(distance(vertices.front().at, from), distance(vertices.back().at, to));
  if (miss > chart.field->scales().sag / 4 || overlaps(chart, vertices)) return std::nullopt;
  if (curve.closed && laps_itself(vertices)) return std::nullopt;
  vertices.front().at = from;
  vertices.back().at = to;
  return Contour(std::move(vertices), start, end, curve);
}

}  // namespace batten::detail::evolution
